"""No ordinary handling of the corrections' file undoes a person's decision without a word."""

import shutil

import pytest

from pipeline import Refusal
from pipeline.core.excel import could_become
from pipeline.series.corrections_reading import read_corrections
from pipeline.workspace.folders import Workspace
from pipeline.workspace.store import corrections
from pipeline.workspace.store.corrections import Change
from tests.support import as_xlsx, bolted_test

HEADER = "time,by,specimen,column,value,reason,file,sha256\n"


def save(lab, specimen, seen=None, **values):
    change = Change(specimen, values, "Ann", "Grip slipped", f"{specimen}.csv", seen=seen or {})
    corrections.append(Workspace(lab.root), "s", change)


def members(lab, series="s"):
    return lab.column(f"{series}/recommended", "members")[0].split("; ")


def said(summary):
    return " ".join(map(str, summary.problems))


@pytest.fixture
def excluded(lab):
    for seed in (1, 2, 3):
        lab.drop(f"s/T{seed}.csv", bolted_test(seed=seed))
    save(lab, "T1", notes="bent")
    save(lab, "T3", exclude="yes")
    assert lab.run().problems == []
    return lab


@pytest.mark.parametrize("keep", [None, b"", b"sha256\r\n", b"T1.csv,\r\n", b"T3,exclude,"])
def test_a_lost_exclusion_still_holds_and_is_offered_back(excluded, rcfit, keep):
    lab, path = excluded, excluded.root / "corrections/s.csv"
    whole = path.read_bytes()
    path.unlink() if keep is None else path.write_bytes(whole[: whole.index(keep) + len(keep)])
    for _ in range(2):
        summary = lab.run()
        assert "T3: exclude = yes" in said(summary)
        assert "rcfit restore" in said(summary)
        assert (members(lab), lab.json("fitted/s/.revision.json")["number"]) == (["T1", "T2"], 1)
    assert "Restored the corrections of s" in rcfit("restore", lab.root).out
    assert path.read_bytes() == whole
    assert lab.run().problems == []


def test_a_file_cut_at_any_byte_keeps_its_decisions():
    whole = (
        f'{HEADER}2026-03-04T10:00Z,Zoë,T1,notes,bent,"seen,\ntwice",T1.csv,ab\n'
        "2026-03-05T10:00Z,Zoë,T3,exclude,yes,slipped,T3.csv,cd\n"
    ).encode()
    for end in range(len(whole) - 1):
        record = read_corrections(whole[:end], "s.csv", kept=whole)
        assert [row.value for row in record.in_force] == ["bent", "yes"], end
        assert record.damage, end


def test_a_loss_outlasts_later_revisions_and_ends_with_an_undo(excluded):
    lab = excluded
    (lab.root / "corrections/s.csv").unlink()
    for seed in (4, 5):
        lab.drop(f"s/T{seed}.csv", bolted_test(seed=seed))
        assert "has lost 2 corrections" in said(lab.run())
    assert "T3" not in members(lab)
    save(lab, "T3", exclude="")
    assert lab.run().problems == []
    assert "T3" in members(lab)


def test_a_row_that_a_person_edits_applies_as_edited(excluded):
    path = excluded.root / "corrections/s.csv"
    path.write_bytes(path.read_bytes().replace(b"exclude,yes", b"exclude,no"))
    assert excluded.run().problems == []
    assert "T3" in members(excluded)


def test_an_exclusion_that_no_revision_kept_a_copy_of_is_still_missed(excluded):
    for name in ("corrections/s.csv", "fitted/s/history/r001/corrections.csv"):
        (excluded.root / name).unlink()
    for _ in range(2):
        assert "T3 was excluded, and now counts" in said(excluded.run(force=True))


def test_a_renamed_series_keeps_its_corrections_and_its_history(excluded, rcfit):
    lab = excluded
    shutil.move(lab.root / "raw_data/s", lab.root / "raw_data/batch 2")
    lab.drop("batch 2/T4.csv", bolted_test(seed=4))
    answer = rcfit("run", lab.root, "--no-reports")
    assert "Renamed: s is now batch 2." in answer.out
    assert "batch 2 (revision 2)" in answer.out
    assert (answer.code, members(lab, "batch 2")) == (0, ["T1", "T2", "T4"])
    assert not (lab.root / "fitted/s").exists()


def test_corrections_that_cannot_follow_their_tests_are_warned_of(excluded):
    lab = excluded
    shutil.copytree(lab.root / "raw_data/s", lab.root / "raw_data/t")
    lab.run()
    shutil.rmtree(lab.root / "raw_data/s")
    assert 'corrections/s.csv: No series is called "s"' in said(lab.run())
    save(lab, "T1", notes="")
    save(lab, "T3", exclude="")
    assert "corrections" not in said(lab.run())


def test_corrections_saved_as_a_workbook_stop_the_series_until_they_are_a_csv_file(excluded):
    lab = excluded
    lab.write("corrections/s.xlsx", as_xlsx(s=[HEADER.split(",")]))
    [warning] = lab.run().problems
    assert (warning.file, warning.is_error) == ("corrections/s.xlsx", False)
    (lab.root / "corrections/s.csv").unlink()
    assert lab.run().refused == ["s/corrections/s.xlsx"]
    assert members(lab) == ["T1", "T2"]


def test_the_time_decides_however_the_rows_are_sorted(excluded):
    save(excluded, "T3", exclude="")
    path = excluded.root / "corrections/s.csv"
    header, *rows = path.read_text().splitlines()
    path.write_text("\n".join([header, *reversed(rows)]))
    assert excluded.run().problems == []
    assert "T3" in members(excluded)


def test_a_save_from_a_slow_clock_still_comes_last(lab):
    lab.write("corrections/s.csv", f"{HEADER}2999-01-01T00:00Z,Bo,T1,exclude,yes,why,,\n")
    save(lab, "T1", exclude="")
    assert corrections.read(Workspace(lab.root), "s").in_force == []


@pytest.mark.parametrize(
    ("typed", "shown", "is_excel"),
    [
        *(("1.10", "1.1", True), ("1.1", "1.10", False), ("003", "3", True), ("3", "03", False)),
        *(("1E3", "1.00E+03", True), ("1-3", "03-Jan", True), ("1-3", "01. Mrz", True)),
        *(("1-3", "1/3/2026", True), ("1-3", "46025", True), ("12-45", "Dec-45", True)),
        *(("1-2", "03-Jan", False), ("1-3", "3-1", False), ("T1", "T01", False)),
    ],
)
def test_what_excel_makes_of_a_name(typed, shown, is_excel):
    assert could_become(typed, shown) is is_excel


@pytest.mark.parametrize(
    ("shown", "file", "meant"), [("1.1", "1.10.csv", "1.10"), ("03-Jan", "", "1-3")]
)
def test_a_name_that_excel_changed_still_means_its_test(lab, shown, file, meant):
    names = ["1.1", "1.10", "1-3"]
    for seed, name in enumerate(names):
        lab.drop(f"s/{name}.csv", bolted_test(seed=seed))
    lab.write("corrections/s.csv", f"{HEADER}2026-03-05T10:00Z,Ann,{shown},exclude,yes,x,{file},\n")
    assert f'Excel seems to have turned "{meant}" into "{shown}"' in said(lab.run())
    assert set(members(lab)) == set(names) - {meant}


def test_the_history_knows_a_name_or_a_size_that_excel_changed():
    kept = f"{HEADER}2026-03-05T10:00Z,Ann,1.10,angle_thickness,3/8,x,,\n".encode()
    saved = kept.replace(b"1.10", b"1.1").replace(b"3/8", b"08-Mar")
    record = read_corrections(saved, "s.csv", kept)
    assert record.of("1.10")["angle_thickness"].value == "3/8"
    assert '"1.10" into "1.1" and "3/8" into "08-Mar"' in record.damage[0].cause


def test_a_name_in_the_register_that_excel_made_a_date_still_means_its_test(lab):
    for seed in (2, 3):
        lab.drop(f"s/1-{seed}.csv", bolted_test(seed=seed))
    lab.drop("s/specimens.csv", "specimen,exclude\n03-Jan,yes\n")
    assert 'Excel seems to have turned "1-3" into "03-Jan"' in said(lab.run())
    assert members(lab) == ["1-2"]


def test_an_exclusion_that_excel_moved_to_another_row_of_the_register_is_warned_of(lab):
    for seed, name in enumerate(("1.1", "1.10")):
        lab.drop(f"s/{name}.csv", bolted_test(seed=seed))
    for name in ("1.10", "1.1"):
        lab.drop("s/specimens.csv", f"specimen,exclude\n{name},yes\n")
        summary = lab.run()
    assert 'Excel may have turned its name into "1.1"' in said(summary)


def test_a_last_row_that_may_be_cut_off_is_warned_of_with_no_history():
    record = read_corrections(f"{HEADER}2026-03-05T10:00Z,Ann,T2,exclude,".encode(), "s.csv")
    assert "may be cut off. It undoes exclude for T2" in record.doubts[0].cause


def test_a_row_for_one_direction_finds_its_test():
    content = f"{HEADER},Ann,T1 (positive),exclude,yes,x,,\n".encode()
    assert "exclude" in read_corrections(content, "s.csv", names={"T1.csv": ["T1"]}).of("T1")


@pytest.mark.parametrize(
    ("content", "words"),
    [("1,2\n", "T3 was refused"), (bolted_test(seed=1), "T3 is a copy")],
    ids=["refused", "copy"],
)
def test_a_specimen_that_is_there_is_not_called_unknown(lab, content, words):
    lab.drop("s/T1.csv", bolted_test(seed=1))
    lab.drop("s/T3.csv", content)
    save(lab, "T3", notes="bent")
    text = said(lab.run())
    assert words in text
    assert "No specimen is called" not in text


def undo(lab, save):
    corrections.undo(Workspace(lab.root), "s", save[0].specimen, save[0].time, "Bo", "wrong")
    record = corrections.read(Workspace(lab.root), "s")
    return {column: row.value for column, row in record.of("T1").items()}


def test_one_undo_takes_back_a_whole_save(lab):
    save(lab, "T1", notes="first")
    save(lab, "T1", notes="second", gage="2 in", exclude="yes")
    first, second = corrections.read(Workspace(lab.root), "s").saves
    assert undo(lab, second) == {"notes": "first"}
    record = corrections.read(Workspace(lab.root), "s")
    assert [record.undoing(own) for own in record.saves] == [{"notes": ""}, {}, {}]
    with pytest.raises(Refusal, match="has been undone"):
        undo(lab, second)
    assert undo(lab, first) == {}


def test_two_peoples_stretches_both_hold_and_each_is_undone_alone(lab):
    save(lab, "T1", {"omit": ""}, omit="rows 5-6")
    save(lab, "T1", {"omit": ""}, omit="rows 9-11")
    record = corrections.read(Workspace(lab.root), "s")
    assert record.of("T1")["omit"].value == "rows 5-6; rows 9-11"
    assert undo(lab, record.saves[0]) == {"omit": "rows 9-11"}
