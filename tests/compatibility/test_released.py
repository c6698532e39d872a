"""What a release offered keeps working. Add to the files beside this one; never take from them."""

import shutil
from pathlib import Path

import pytest

from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.filing.actions import FileActions
from pipeline.workspace.review.session import Review
from pipeline.workspace.run import RunOptions
from tests.compatibility.interface import interface, pinned
from tests.support import Lab, as_csv, bolted_test, table

HERE = Path(__file__).parent
# On a Richard curve the other models have many optima alike, which rounding chooses between.
NEAR_TIES = ("models", "backbones")


@pytest.mark.xdist_group("published")
def test_no_released_name_is_lost():
    now = interface()
    lost = {place: set(names) - set(now.get(place, ())) for place, names in pinned().items()}
    assert {place: names for place, names in lost.items() if names} == {}


@pytest.mark.parametrize("stored", sorted(HERE.glob("workspace-*")), ids=lambda path: path.name)
def test_a_stored_workspace_opens_whole_and_its_history_goes_on(stored, tmp_path):
    lab = Lab(shutil.copytree(stored, tmp_path / "lab"))
    before, results = lab.outputs(), lab.json("fitted/synthetic/results.json")
    summary = lab.run()
    assert summary.problems == []
    now = lab.json("fitted/synthetic/results.json")
    assert results["settings"].items() <= now["settings"].items()
    for name, rows in results["tables"].items():
        for old, new in zip(rows, now["tables"][name], strict=True):
            for key, value in old.items():
                if name in NEAR_TIES and key != "specimen":
                    assert key in new
                    continue
                is_number = isinstance(value, float)
                assert new[key] == (pytest.approx(value, rel=1e-4) if is_number else value), key

    lab.drop("synthetic/T9.csv", bolted_test(seed=9))
    assert lab.run().revisions["synthetic"] == summary.revisions["synthetic"] + 1 >= 3
    first = {name: content for name, content in before.items() if "/r001/" in name}
    assert first.items() <= lab.outputs().items()


def test_stored_corrections_still_apply_and_an_issued_report_never_changes(tmp_path):
    lab = Lab(shutil.copytree(HERE / "workspace-2", tmp_path / "lab"))
    kept = {name: content for name, content in lab.outputs().items() if "/issued/" in name}
    assert len(kept) == 2
    lab.drop("synthetic/T9.csv", bolted_test(seed=9))
    lab.run(reports=True)
    assert lab.column("synthetic/recommended", "members") == ["T1; T2; T3; T9"]
    assert float(lab.column("synthetic/parameters", "window_end")[0]) <= 0.3
    assert kept.items() <= lab.outputs().items()
    text = " ".join(lab.pages("synthetic"))
    assert all(words in text for words in ("DRAFT", "since revision 2", "The grip failed"))


def test_a_workspace_of_1_1_keeps_its_corrections_templates_and_issued_report(tmp_path):
    lab = Lab(shutil.copytree(HERE / "workspace-3", tmp_path / "lab"))
    kept = {n: own for n, own in lab.outputs().items() if "/issued/" in n or "/history/" in n}
    assert lab.run(reports=True).problems == []
    assert lab.column("synthetic/recommended", "members") == ["T1; T2; T3"]
    assert kept.items() <= lab.outputs().items()
    text = " ".join(lab.pages("synthetic"))
    expected = ("A cover of the lab's own", "DRAFT", "since revision 2", "A new version caused")
    assert [words for words in expected if words not in text] == []

    # The first run has noted the hash of the issued PDF, and kept a copy of the corrections.
    lab.write("fitted/synthetic/issued/r002.pdf", "%PDF another")
    lab.write("corrections/synthetic.csv", "")
    lost, replaced = lab.run().problems
    assert "has lost 5 corrections" in lost.cause
    assert "does not match the hash that was kept (Issued by The lab" in replaced.cause


def test_an_exclusion_that_was_lost_before_the_upgrade_is_missed(tmp_path):
    lab = Lab(shutil.copytree(HERE / "workspace-3", tmp_path / "lab"))
    (lab.root / "corrections/synthetic.csv").unlink()
    assert any("T4 was excluded" in problem.cause for problem in lab.run().problems)


def test_a_registers_own_column_that_lost_its_name_is_warned_of(lab):
    lab.drop("s/T1.csv", bolted_test())
    lab.drop("s/specimens.csv", "specimen,stiffness,register_no\nT1,12,7\n")
    [problem] = lab.run().problems
    assert (problem.file, '"register_stiffness"' in problem.cause) == ("specimens.csv", True)
    assert float(*lab.column("s/parameters", "register_stiffness")) == 12


def test_a_script_for_1_0_finds_its_group_and_is_told_which_form_was_written(lab, rcfit):
    for seed, batch in enumerate("xy"):
        lab.drop(f"s/{batch}.csv", as_csv(table(noise=0.003, seed=seed)))
    lab.drop("s/specimens.csv", "specimen,batch\nx,x\ny,y\n")
    lab.drop("s/settings.toml", 'group_by = ["batch"]')
    lab.run()
    assert lab.column("s/recommended", "group") == ["batch x", "batch y"]
    answer = rcfit("export", lab.root, "--group", "tension, batch x", "-o", lab.root / "x.inp")
    assert (answer.code, "as abaqus" in answer.out) == (0, True)


def test_a_workspace_of_1_2_keeps_its_chapter_and_gives_back_its_withdrawn_file(tmp_path):
    lab = Lab(shutil.copytree(HERE / "workspace-4", tmp_path / "lab"))
    kept = {n: own for n, own in lab.outputs().items() if "/issued/" in n or "/history/" in n}
    FileActions(Review(Workspace(lab.root), RunOptions()), "The lab", "It is ours").take_back(1)
    assert lab.run(reports=True).problems == []
    assert lab.column("synthetic/recommended", "members") == ["T1; T2; T3; T5"]
    assert kept.items() <= lab.outputs().items()
    assert "the stored formats of release 1.2" in " ".join(lab.pages("synthetic"))
