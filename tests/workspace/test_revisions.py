"""A revision's number names one content for good, and what is issued is what was read."""

import hashlib
import io
import os
import shutil
from unittest import mock

import openpyxl
import pytest

from pipeline.core import tables
from pipeline.workspace import revising
from pipeline.workspace.folders import Workspace
from pipeline.workspace.store.issued import Issue, read_issue, store_issue, true_copy
from tests.support import Lab, bolted_test


def number(lab, **options):
    lab.run(**options)
    return lab.json("fitted/s/.revision.json")["number"]


def workbook_text(lab):
    book = openpyxl.load_workbook(io.BytesIO(lab.outputs()["fitted/s/tables.xlsx"]))
    return " ".join(str(cell) for row in book.worksheets[0].values for cell in row)


@pytest.fixture
def lab(lab):
    lab.drop("s/T1.csv", bolted_test(seed=1))
    lab.drop("s/T2.csv", bolted_test(seed=2))
    return lab


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [
        ("raw_data/s/settings.toml", 'title = "New"', "the title"),
        ("templates/report.css", "p { color: red }", "the templates"),
        ("raw_data/s/T1.jpg", "another photo", "the photos"),
    ],
)
def test_whatever_changes_the_report_makes_a_new_revision(lab, file, content, cause):
    lab.drop("s/T1.jpg", "a photo")
    assert number(lab) == 1
    lab.write(file, content)
    assert number(lab) == 2
    [change] = lab.json("fitted/s/history/r002/revision.json")["changes"]
    assert change.startswith("No number changed")
    assert cause in change


@pytest.mark.parametrize(("factor", "revision"), [(1 + 1e-10, 1), (1 + 1e-4, 1), (1.02, 2)])
def test_a_machine_that_rounds_otherwise_publishes_the_same_files(
    lab, monkeypatch, factor, revision
):
    lab.drop("s/T1.jpg", "a photo, whose time the copy does not keep")
    lab.run()
    there = Lab(shutil.copytree(lab.root, lab.root.with_name("there"), copy_function=shutil.copy))
    monkeypatch.setattr(tables, "rounded", lambda x, digits: float(f"{x * factor:.{digits}g}"))
    assert number(there, force=True) == revision
    assert (there.outputs() == lab.outputs()) is (revision == 1)


def test_a_small_change_through_another_series_settings_is_never_taken_for_rounding(lab):
    for seed in (3, 4):
        lab.drop(f"earlier/T{seed}.csv", bolted_test(seed=seed))
    lab.drop("s/settings.toml", 'compare_with = "earlier"\nstiffness_at = 0.3')
    assert number(lab) == 1
    lab.write("settings.toml", "settle_seconds = 0\nstiffness_at = 0.4001")
    assert number(lab) == 2
    assert "another series" in lab.json("fitted/s/.revision.json")["changes"][0]


def test_a_computed_number_is_published_to_seven_digits_and_a_typed_one_whole(lab):
    lab.drop("s/specimens.csv", "specimen,lot\nT1,2026030512\nT2,2026030512\n")
    lab.run()
    row = lab.rows("s/parameters")[0]
    assert (row["K"], float(row["lot"])) == ("833.3333", 2026030512)


@pytest.mark.parametrize("lost", ["s/history/r002", "s/history", "s"])
def test_a_deleted_revisions_number_is_never_used_for_other_results(lab, lost):
    lab.run()
    lab.drop("s/T3.csv", bolted_test(seed=3))
    assert number(lab) == 2
    shutil.rmtree(lab.root / "fitted" / lost)
    if lost != "s":
        shutil.rmtree(lab.root / ".rcfit")
    lab.drop("s/T4.csv", bolted_test(seed=4))
    assert number(lab) == 3


def test_a_half_written_file_in_the_history_is_cleared(lab):
    lab.run()
    left = [lab.write(f"fitted/s/history/{r}/.{'0a' * 8}.part", "x") for r in ("r001", "r002")]
    lab.drop("s/T3.csv", bolted_test(seed=3))
    assert number(lab) == 2
    assert not any(path.exists() for path in left)


@pytest.fixture(scope="module")
def drafted_once(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("drafted"))
    lab.write("settings.toml", "settle_seconds = 0\napproval = true")
    for seed in (1, 2):
        lab.drop(f"s/T{seed}.csv", bolted_test(seed=seed))
    assert lab.run(reports=True).problems == []
    return lab.root


@pytest.fixture
def draft(drafted_once, tmp_path):
    return Lab(shutil.copytree(drafted_once, tmp_path / "draft"))


@pytest.fixture
def issued(draft, rcfit):
    assert rcfit("issue", draft.root, "--by", "Ann").code == 0
    return draft


@pytest.mark.parametrize("setting", ['title = "Unseen"', 'sponsor = "Unseen"'])
def test_only_a_draft_that_existed_as_a_pdf_is_issued(draft, rcfit, setting):
    draft.drop("s/settings.toml", setting)
    assert "The series has changed" in rcfit("issue", draft.root, "--by", "Ann").err
    draft.run()
    assert "is not the PDF in reports/" in rcfit("issue", draft.root, "--by", "Ann").err
    assert not (draft.root / "fitted/s/issued").exists()


def test_a_draft_that_someone_swapped_is_not_issued(draft, rcfit):
    draft.write("reports/s.pdf", "another PDF")
    assert "is not the PDF in reports/" in rcfit("issue", draft.root, "--by", "Ann").err


def test_the_workbook_carries_the_revision_and_the_draft_mark(draft, rcfit):
    assert "Revision 1. DRAFT" in workbook_text(draft)
    rcfit("issue", draft.root, "--by", "Ann")
    assert "Revision 1. Issued by Ann" in workbook_text(draft)
    assert "DRAFT" not in workbook_text(draft)


def test_an_issued_report_is_never_published_beside_other_tables(issued):
    pdf = issued.outputs()["reports/s.pdf"]
    for lost in ("fitted/s/history", ".rcfit"):
        shutil.rmtree(issued.root / lost)
    for name in ("fitted/s/.revision.json", "raw_data/s/T2.csv"):
        (issued.root / name).unlink()
    assert number(issued, reports=True) == 2
    assert "DRAFT" in issued.pages("s")[0]
    assert issued.outputs()["fitted/s/issued/r001.pdf"] == pdf


@pytest.mark.parametrize("fault", ["does not match the hash", "is missing"])
def test_an_issued_pdf_that_is_replaced_or_deleted_is_warned_of(issued, rcfit, fault):
    before, path = issued.outputs(), issued.root / "fitted/s/issued/r001.pdf"
    record = issued.json("fitted/s/issued/r001.json")
    assert record["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    path.unlink() if fault == "is missing" else path.write_bytes(b"%PDF another")
    [problem] = issued.run(reports=True).problems
    assert f"fitted/s/issued/r001.pdf {fault}" in problem.cause
    assert issued.outputs()["reports/s.pdf"] == before["reports/s.pdf"]
    assert "Issued by Ann" in rcfit("issue", issued.root, "--by", "Bo").err
    assert issued.json("fitted/s/issued/r001.json") == record
    shutil.copy(issued.root / problem.remedy.split()[-1].rstrip("."), path)
    assert issued.run(reports=True).problems == []


def test_with_no_true_copy_left_the_next_report_is_a_new_draft(issued):
    shutil.rmtree(issued.root / "fitted/s/history")
    issued.write("fitted/s/issued/r001.pdf", "%PDF another")
    [problem] = issued.run(reports=True).problems
    assert "from a backup" in problem.remedy
    assert "DRAFT: revision 2" in issued.pages("s")[0]


def test_an_upgrade_renews_a_draft_but_leaves_an_issued_report_alone(
    issued, drafted_once, monkeypatch
):
    other = Lab(shutil.copytree(drafted_once, issued.root.with_name("other")))
    monkeypatch.setattr(revising, "program_digest", lambda: "another program")
    assert (number(issued, force=True), number(other, force=True)) == (1, 2)


def test_the_status_page_says_when_the_pdf_is_of_an_earlier_revision(draft):
    assert b"An earlier revision" not in draft.outputs()["reports/index.html"]
    draft.drop("s/T3.csv", bolted_test(seed=3))
    draft.run()
    assert b"An earlier revision" in draft.outputs()["reports/index.html"]


@pytest.mark.parametrize("writes", range(4))
def test_issuing_that_is_killed_leaves_a_draft_or_an_issued_report(draft, monkeypatch, writes):
    folder, pdf = draft.root / "fitted/s", b"%PDF as issued"
    outcomes = [None] * writes + [KeyboardInterrupt]
    monkeypatch.setattr(os, "fsync", mock.Mock(side_effect=outcomes))
    with pytest.raises(KeyboardInterrupt):
        store_issue(Workspace(draft.root), folder, 1, Issue.now("Ann"), pdf)
    assert read_issue(folder, 1) is None or true_copy(folder, 1).read_bytes() == pdf
