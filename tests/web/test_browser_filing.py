"""Mistakes with files, made and taken back in a real browser, and the page's state."""

import re

import pytest
from playwright.sync_api import expect

from pipeline.workspace.folders import Workspace
from pipeline.workspace.store.locks import lock_on
from tests.support import as_csv, bolted_test, table
from tests.web.browsing import (
    IN_BROWSER,
    PASTE,
    PATIENCE,
    drop,
    drop_all,
    eventually,
    press,
    sign,
)

pytestmark = IN_BROWSER
# A script cannot make the browser's own entries for a folder, so these stand in for them.
DROP_FOLDER = """(target, tree) => {
    const entry = (name, content) => typeof content === "string"
        ? { name, isFile: true, file: (give) => give(new File([content], name)) }
        : { name, isDirectory: true, createReader() {
              const left = Object.entries(content).map((child) => entry(...child));
              return { readEntries: (give) => give(left.splice(0, 2)) };
          } };
    const items = Object.entries(tree).map((child) => (
        { kind: "file", webkitGetAsEntry: () => entry(...child), getAsFile: () => null }));
    const event = new Event("drop", { bubbles: true, cancelable: true });
    target.dispatchEvent(Object.assign(event, { dataTransfer: { types: ["Files"], items } }));
}"""


@pytest.fixture
def lab(shared_lab):
    return shared_lab


def fill_series(lab, series, *names):
    for seed, name in enumerate(names):
        lab.drop(f"{series}/{name}.csv", bolted_test(R0=19 + seed / 4, seed=seed))


def expect_specimens(lab, series, *names):
    eventually(lambda: lab.column(f"{series}/parameters", "specimen"), list(names))


def test_a_wrong_file_is_withdrawn_and_restored_and_its_series_renamed(tab, lab):
    fill_series(lab, "wrong", "K1", "K2")
    tab.goto("#/files?series=wrong")
    press(tab, "Withdraw K2.csv")
    sign(tab, "Withdraw", "Another sponsor's")
    expect(tab.get_by_role("row", name="Withdrew K2.csv")).to_contain_text("Another sponsor's")
    expect_specimens(lab, "wrong", "K1")

    press(tab, "Rename the series…")
    tab.get_by_label("New name").fill("right")
    sign(tab, "Rename", "A slip")
    expect(tab.get_by_role("heading", level=1)).to_have_text("right")
    press(tab, "Restore: Withdrew K2.csv in wrong")
    sign(tab, "Restore", "Ours after all")
    expect_specimens(lab, "right", "K1", "K2")

    press(tab, "Withdraw the series…")
    sign(tab, "Withdraw", "Cancelled")
    tab.get_by_role("link", name="Files and history").click()
    assert not list(lab.root.glob("*/right*"))
    press(tab, "Restore: Withdrew the series right")
    sign(tab, "Restore", "Resumed")
    expect_specimens(lab, "right", "K1", "K2")


def test_a_corrected_file_is_compared_and_replaces_or_joins_the_old_one(tab, lab):
    fill_series(lab, "twice", "C1")
    tab.goto("#/tests?series=twice")
    drop(tab, "C1.csv", bolted_test(R0=25))
    expect(tab.get_by_role("dialog").get_by_role("img")).to_have_count(2)
    sign(tab, "Replace", "The load cell's factor was wrong")
    eventually(lambda: [round(float(R0)) for R0 in lab.column("twice/parameters", "R0")], [25])
    tab.goto("#/tests?series=twice")
    drop(tab, "C1.csv", bolted_test(R0=24, seed=5))
    press(tab, "Keep both")
    expect_specimens(lab, "twice", "C1 (2)", "C1")


def test_a_test_of_another_series_is_moved_there_by_its_button(tab, lab):
    fill_series(lab, "bolts", "Bolt-1", "Bolt-2", "Weld-3")
    fill_series(lab, "welds", "Weld-1", "Weld-2")
    tab.goto("#/tests?series=bolts")
    press(tab, "Move to welds…")
    sign(tab, "Move")
    expect_specimens(lab, "welds", "Weld-1", "Weld-2", "Weld-3")
    expect_specimens(lab, "bolts", "Bolt-1", "Bolt-2")


def test_the_register_is_mended_and_takes_cells_from_excel(tab, lab):
    fill_series(lab, "grid", "G1", "G2", "G3")
    lab.drop("grid/specimens.csv", "specimen,lenght (mm)\nG1,76.2\n")
    tab.goto("#/tests?series=grid")
    tab.locator(".notice", has_text="lenght").get_by_role("link").click()
    tab.get_by_label("Cell B1").fill("length (mm)")
    press(tab, "Add 2 tests with no row")
    tab.get_by_label("Cell C1").press_sequentially("notes")
    tab.get_by_label("Cell B3").evaluate(
        PASTE, '76.2\t"Two\nlines, ""quoted"""\r\n76.2\t2" tear\r\n'
    )
    press(tab, "Remove row 2")
    press(tab, "Undo")
    press(tab, "Save…")
    sign(tab, "Save", "A typing slip")
    notes = ["", 'Two lines, "quoted"', '2" tear']
    eventually(lambda: lab.column("grid/parameters", "notes"), notes)
    assert [float(own) for own in lab.column("grid/parameters", "length")] == pytest.approx([3] * 3)
    expect(tab.locator(".notice")).to_have_count(0)


def test_a_dropped_folder_keeps_its_subfolders(tab, lab):
    tests = {f"F{seed}.csv": bolted_test(seed=seed).decode() for seed in range(3)}
    tree = {"settings.toml": 'title = "Angles"', ".git": {"x": "y"}, "day 1": {"rig": tests}}
    tab.goto("")
    expect(tab.locator(".drop-area")).to_be_visible()
    tab.locator("main").evaluate(DROP_FOLDER, {"programme": tree})
    expect(tab.get_by_label("Name of the new series")).to_have_value("programme")
    press(tab, "Add")
    expect(tab.locator("#uploads")).to_contain_text("Uploads: 4 added")
    files = [f"day 1/rig/{name}" for name in tests]
    eventually(lambda: lab.column("programme/parameters", "file"), files)


def test_uploads_are_listed_with_their_outcomes_and_tried_again(tab, lab):
    fill_series(lab, "listed", "L1", "L2")
    tab.goto("#/tests?series=listed")
    tab.route(re.compile("name=L3"), lambda route: route.abort(), times=1)
    files = {"L1.csv": bolted_test(), "L2.csv": bolted_test(seed=8), "L3.csv": bolted_test(seed=9)}
    drop_all(tab, files | {"L4.csv": as_csv(table()[1:]), "settings.toml": b"units = 7"})
    outcomes = {
        "L1.csv": "Already there",
        "L2.csv": "Name in use",
        "L3.csv": "Not added",
        "L4.csv": "Needs fixing",
        "settings.toml": "units cannot be 7",
    }
    for name, outcome in outcomes.items():
        expect(tab.locator("#uploads li", has_text=name)).to_contain_text(outcome)
    press(tab, "Retry L3.csv")
    expect_specimens(lab, "listed", "L1", "L2", "L3")
    press(tab, "Close")
    expect(tab.locator("#uploads")).to_be_hidden()


def test_the_page_says_when_a_series_is_stopped_and_when_a_run_is_at_work(tab, lab):
    fill_series(lab, "stopped", "S1")
    tab.goto("#/report?series=stopped")
    expect(tab.get_by_role("heading", name="Revision 1")).to_be_visible()
    expect(tab.locator("#activity")).to_have_text("Up to date")
    with lock_on(Workspace(lab.root), "lock").acquire(timeout=PATIENCE):
        expect(tab.locator("#activity")).to_have_text("Another run is at work")
    lab.drop("stopped/settings.toml", "approval = true\nunits = kN\n")
    expect(tab.locator("#activity")).to_have_text("1 series is not up to date")
    expect(tab.get_by_role("heading", name="Revision 1")).to_have_text("Revision 1Out of date")
    tab.get_by_role("link", name="Fix").click()
    tab.get_by_role("textbox", name="settings.toml").fill("approval = true\n")
    press(tab, "Save…")
    sign(tab, "Save", "No such units")
    tab.get_by_role("link", name="Report", exact=True).click()
    expect(tab.get_by_role("heading", name="Revision 2")).to_have_text("Revision 2Draft")
    expect(tab.locator("#activity")).to_have_text("Up to date")
