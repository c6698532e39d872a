"""No revision is ever written over, and the history warns of what the files alone cannot show."""

import shutil

import pytest

from tests.support import as_csv, bolted_test, table


@pytest.fixture
def lab(lab):
    lab.drop("s/T1.csv", bolted_test())
    lab.run()
    return lab


def revision(lab, number, series="s"):
    prefix = f"fitted/{series}/history/r{number:03d}/"
    files = lab.outputs().items()
    return {name.removeprefix(prefix): content for name, content in files if prefix in name}


def test_a_changed_label_is_a_new_revision(lab):
    first = revision(lab, 1)
    lab.drop("s/specimens.csv", "specimen,notes\nT1,bolt was loose\n")
    assert lab.run().revisions == {"s": 2}
    assert revision(lab, 1) == first
    [change] = lab.json("fitted/s/history/r002/revision.json")["changes"]
    assert change.startswith("No number changed")


def test_a_new_title_leaves_the_earlier_revision_as_it_was_stored(lab):
    first = revision(lab, 1)
    lab.drop("s/settings.toml", 'title = "Second thoughts"')
    assert lab.run().revisions == {"s": 2}
    assert revision(lab, 1) == first
    assert lab.json("fitted/s/results.json")["settings"]["title"] == "Second thoughts"


@pytest.mark.parametrize(("seed", "number"), [(1, 2), (2, 3), (None, 3)])
def test_a_revision_that_lost_its_record_is_taken_up_only_by_the_same_tables(lab, seed, number):
    path = lab.drop("s/T2.csv", bolted_test(seed=1))
    lab.run()
    (lab.root / "fitted/s/history/r002/revision.json").unlink()
    second = revision(lab, 2)
    path.unlink() if seed is None else path.write_bytes(bolted_test(seed=seed))
    assert lab.run().revisions == {"s": number}
    assert second.items() <= revision(lab, 2).items()


def test_a_series_renamed_by_letter_case_keeps_its_history_and_corrections(lab):
    lab.write("corrections/s.csv", "time,by,specimen,column,value,reason\n,A,T1,notes,bent,seen\n")
    lab.run()
    first = revision(lab, 1)
    shutil.move(lab.root / "raw_data/s", lab.root / "raw_data/S")
    summary = lab.run()
    assert (summary.problems, summary.revisions) == ([], {"S": 3})
    assert revision(lab, 1, "S") == first
    assert lab.column("S/parameters", "notes") == ["bent"]
    assert sorted(path.name for path in (lab.root / "fitted").iterdir()) == ["S", "problems.csv"]


def test_an_excluded_test_does_not_come_back_unnoticed_under_a_new_name(lab):
    path = lab.drop("s/T2.csv", bolted_test(seed=1))
    lab.drop("s/specimens.csv", "specimen,exclude\nT2,yes\n")
    lab.run()
    path.rename(path.with_name("T7.csv"))
    lab.drop("s/specimens.csv", "specimen,exclude\n")
    for seed in (2, 3):
        lab.drop(f"s/U{seed}.csv", bolted_test(seed=seed))
        [problem] = lab.run().problems
        assert "T7 has the readings of T2, which was excluded" in problem.cause
    lab.drop("s/specimens.csv", "specimen,keep\nT7,yes\n")
    assert lab.run().problems == []


def test_a_change_of_units_under_bare_numbers_is_warned_of_until_they_have_a_unit(lab):
    lab.drop("t/T1.csv", as_csv(table()))
    lab.drop("t/specimens.csv", "specimen,max_deformation\nT1,0.9\n")
    assert lab.run().problems == []
    lab.drop("t/settings.toml", 'units = "kN-mm"')
    for _ in range(2):
        causes = [problem.cause for problem in lab.run(force=True).problems]
        assert any("max_deformation have no unit. They were read in kip-in" in c for c in causes)
    lab.drop("t/specimens.csv", "specimen,max_deformation (in)\nT1,0.9\n")
    assert lab.run().problems == []
