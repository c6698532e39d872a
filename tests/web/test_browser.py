"""A technician's day in a real browser. The tests share one server, and each has a series."""

import io
import re

import pypdf
import pytest
from playwright.sync_api import expect

from pipeline.workspace.folders import Workspace
from pipeline.workspace.store.locks import lock_on
from tests.support import HEADER, KN, as_csv, bolted_test, table
from tests.web.browsing import IN_BROWSER, PATIENCE, drag, drop, eventually, press, record, sign

pytestmark = IN_BROWSER
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def lab(shared_lab):
    return shared_lab


def test_a_dropped_file_is_plotted_at_once_and_waits_for_a_scheduled_run(tab, lab):
    tab.goto("")
    with lock_on(Workspace(lab.root), "lock").acquire(timeout=PATIENCE):
        drop(tab, "D1.csv", as_csv(table()))
        tab.get_by_label("Name of the new series").fill("dropped")
        tab.get_by_role("dialog").get_by_label("Units").select_option("kN-mm")
        press(tab, "Add")
        expect(tab.get_by_role("img", name="The readings and the fitted curve")).to_be_visible()
        expect(tab.locator("#banner")).to_contain_text("Another run, such as the nightly one")
        assert not (lab.root / "fitted/dropped").exists()
    expect(tab.locator("#banner")).to_be_hidden()
    eventually(lambda: lab.column("dropped/parameters", "specimen"), ["D1"])
    assert float(lab.column("dropped/parameters", "R0")[0]) == pytest.approx(19 * KN, rel=0.03)
    assert (lab.root / "raw_data/dropped/D1.csv").read_bytes() == as_csv(table())


def test_a_refused_file_is_mended(tab, lab):
    tab.goto("")
    rows = [[MARKUP], *([time, d, load] for time, (load, d) in enumerate(table()[1:]))]
    lab.drop("refused/R1.csv", as_csv(rows))
    tab.locator("[data-series=refused]").get_by_role("link", name="Fix").click()
    expect(tab.get_by_role("cell", name=MARKUP)).to_be_visible()
    press(tab, "Column 3 is the load")
    press(tab, "Column 2 is the deformation")
    tab.get_by_label("Load unit").select_option("kN")
    tab.get_by_label("Deformation unit").select_option("in")
    expect(tab.locator(".outcome")).to_contain_text(re.compile(r"kip, or [\d.]+ kN\. Is that"))
    tab.get_by_label("Load unit").select_option("kip")
    expect(tab.locator(".outcome")).to_contain_text(" kip. Is that right?")
    press(tab, "Use this…")
    tab.get_by_label("Use them for the whole series too").check()
    sign(tab, "Save")
    expect(tab.get_by_role("button", name="Origin")).to_be_visible()
    eventually(lambda: lab.column("refused/parameters", "specimen"), ["R1"])
    assert float(lab.column("refused/parameters", "R0")[0]) == pytest.approx(19, rel=0.01)
    assert 'load_column = "3"' in (lab.root / "raw_data/refused/settings.toml").read_text()
    assert (lab.root / "raw_data/refused/R1.csv").read_bytes() == as_csv(rows)


def test_a_window_is_moved_and_a_specimen_excluded_and_taken_back(tab, lab):
    for number in (1, 2):
        lab.drop(f"angles/A{number}.csv", bolted_test(R0=18 + number, seed=number))
    tab.goto("#/specimen?series=angles&file=A1.csv")
    tab.get_by_role("textbox", name="Window to").fill("far")
    tab.keyboard.press("Enter")
    expect(tab.locator(".save-bar")).to_contain_text('Window to "far" is not a number')
    press(tab, "Discard")
    expect(tab.locator("[data-fitting]")).to_have_attribute("data-fitting", "no")
    drag(tab, "Window end", -300)
    end = float(tab.get_by_role("textbox", name="Window to").input_value().removesuffix(" in"))
    assert 0.15 < end < 0.3
    expect(tab.locator("aside")).to_contain_text("Its group, if you save")
    expect(tab.locator("aside .moved").first).to_contain_text("was")
    assert not (lab.root / "corrections/angles.csv").exists()
    press(tab, "Save…")
    sign(tab, "Save", "The gauge slipped")
    eventually(
        lambda: [float(at) <= end for at in lab.column("angles/parameters", "window_end")],
        [True, False],
    )

    tab.keyboard.press("ArrowRight")
    expect(tab.get_by_role("heading", level=1)).to_contain_text("A2")
    press(tab, "Exclude")
    press(tab, "Save…")
    sign(tab, "Save", MARKUP)
    expect(tab.get_by_role("cell", name=MARKUP)).to_be_visible()
    eventually(lambda: lab.column("angles/recommended", "specimens"), ["1"])

    press(tab, "Undo…")
    sign(tab, "Undo", "It was sound")
    eventually(lambda: lab.column("angles/recommended", "specimens"), ["2"])
    assert record(lab, "angles") == [
        ("max_deformation", f"{end} in", "The gauge slipped"),
        ("exclude", "yes", MARKUP),
        ("exclude", "", "It was sound"),
    ]


def test_the_origin_is_dragged_and_readings_are_left_out_whatever_the_files_sign(tab, lab):
    """The file runs negative from 0.5 in, and the register takes origins in the file's terms."""
    rows = [[-load, 0.5 - d] for load, d in table(noise=0.003)[1:]]
    lab.drop("moved/M1.csv", as_csv([HEADER, *rows]))
    tab.goto("#/specimen?series=moved&file=M1.csv")
    drag(tab, "Origin", 20)
    origin = float(tab.get_by_role("textbox", name="Deformation origin").input_value().split()[0])
    assert 0.48 < origin < 0.495
    press(tab, "Leave out readings")
    box = tab.locator("canvas").bounding_box()
    tab.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 30)
    tab.mouse.down()
    tab.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + 0.6 * box["height"])
    tab.mouse.up()
    left_out = tab.get_by_role("textbox", name="Left out")
    expect(left_out).to_have_value(re.compile(r"rows 2\d-2\d"))
    omit = left_out.input_value()
    tab.get_by_label("Failure mode").fill("Tear-out")
    expect(tab.locator(".chip")).to_have_count(3)
    press(tab, "Save…")
    sign(tab, "Save", "The grips bedded in")
    eventually(lambda: lab.column("moved/failure-modes", "failure_mode"), ["Tear-out"])
    assert float(lab.column("moved/parameters", "deformation_origin")[0]) == pytest.approx(origin)
    assert [row[:2] for row in record(lab, "moved")][1] == ("omit", omit)


def test_a_key_steps_to_a_flag_and_a_button_answers_it(tab, lab):
    rows = table(noise=0.003, count=20)
    rows[15][0] *= 1.5
    for name, content in {"F1": table(noise=0.003), "F2": table(seed=2), "F3": rows}.items():
        lab.drop(f"flagged/{name}.csv", as_csv(content))
    tab.goto("#/specimen?series=flagged&file=F1.csv")
    expect(tab.get_by_role("button", name="Next to check")).to_be_enabled()
    tab.keyboard.press("n")
    expect(tab.get_by_role("heading", level=1)).to_have_text("F3Needs a look")
    press(tab, "Accept as it is")
    expect(tab.get_by_role("heading", level=1)).to_have_text("F3Counts")
    tab.keyboard.press("ArrowLeft")
    press(tab, "Stay")
    tab.keyboard.press("Control+z")
    expect(tab.get_by_role("heading", level=1)).to_have_text("F3Needs a look")
    assert not (lab.root / "corrections/flagged.csv").exists()


def test_a_report_is_issued(tab, lab):
    lab.drop("issued/settings.toml", "# For the sponsor\n")
    tab.goto("#/settings?series=issued")
    tab.get_by_label("Title").fill(MARKUP)
    tab.get_by_label("Mark reports as drafts").check()
    press(tab, "Save settings")
    expect(tab.get_by_role("heading", level=1)).to_have_text(MARKUP)
    lab.drop("issued/I1.csv", bolted_test())
    tab.get_by_role("link", name="Report", exact=True).click()
    press(tab, "Issue revision 1…")
    assert "draft" in lab.pages("issued")[0].lower()
    with lock_on(Workspace(lab.root), "lock").acquire(timeout=PATIENCE):
        tab.get_by_label("Your name").fill("A technician")
        press(tab, "Issue")
        expect(tab.locator("#activity")).to_have_text("Another run is at work")
    kept = tab.request.get(tab.get_by_role("link", name="Open the PDF").get_attribute("href"))
    cover = " ".join(pypdf.PdfReader(io.BytesIO(kept.body())).pages[0].extract_text().split())
    assert "Issued by A technician" in cover
    assert "draft" not in cover.lower()
    assert kept.body() == (lab.root / "fitted/issued/issued/r001.pdf").read_bytes()
    assert kept.body() == (lab.root / "reports/issued.pdf").read_bytes()
    assert lab.column("issued/parameters", "specimen") == ["I1"]

    lab.drop("issued/I2.csv", bolted_test(seed=2))
    expect(tab.get_by_role("button", name="Issue revision 2…")).to_be_enabled()
    assert lab.column("issued/parameters", "specimen") == ["I1", "I2"]
    assert kept.body() == (lab.root / "fitted/issued/issued/r001.pdf").read_bytes()


def test_names_and_cells_that_look_like_markup_stay_text(tab, lab):
    lab.drop("marked/T1.csv", bolted_test())
    register = [["specimen", "file", "group", MARKUP], [MARKUP, "T1.csv", MARKUP, MARKUP]]
    lab.drop("marked/specimens.csv", as_csv(register))
    tab.goto("#/tests?series=marked")
    tab.get_by_role("link", name=MARKUP).click()
    expect(tab.get_by_role("heading", level=1)).to_contain_text(MARKUP)
    expect(tab.locator("aside .group-name")).to_have_text(MARKUP)
    expect(tab.get_by_role("textbox", name="<img")).to_have_value(MARKUP)
    expect(tab.locator("main img")).to_have_count(0)
