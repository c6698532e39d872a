"""Correcting and comparing tests in a real browser. Each test has a series of its own."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.cyclic_records import cyclic_test
from tests.support import HEADER, as_csv, bolted_test, side_by_side, table
from tests.web.browsing import IN_BROWSER, eventually, open_tab, press, record, sign

pytestmark = IN_BROWSER


def settle(tab):
    expect(tab.locator("[data-fitting]")).to_have_attribute("data-fitting", "no")


def centre(tab, handle):
    settle(tab)
    box = tab.get_by_role("button", name=handle, exact=True).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def stroke(tab, start, end):
    tab.mouse.move(*start)
    tab.mouse.down()
    tab.mouse.move(*end, steps=4)
    tab.mouse.up()


def box(tab, name):
    return tab.get_by_label(name, exact=True)


def save(tab, reason="Seen on the plot"):
    press(tab, "Save…")
    sign(tab, "Save", reason)
    expect(tab.locator(".save-bar")).to_have_count(0)


def test_the_columns_of_one_test_are_chosen_and_its_neighbours_stay(tab, shared_lab):
    shared_lab.drop("three/T.csv", side_by_side())
    tab.goto("#/specimen?series=three&file=T.csv&specimen=T Elm")
    tab.get_by_role("link", name="Columns and units").click()
    expect(tab.get_by_label("Choose for")).to_have_value("T Elm")
    press(tab, "Column 7 is the load")
    press(tab, "Column 6 is the deformation")
    expect(tab.locator(".outcome")).to_contain_text("T Elm")
    press(tab, "Use this…")
    sign(tab, "Save")
    expect(tab.get_by_role("heading", level=1)).to_contain_text("T Elm")
    expect(tab.get_by_text("2 of 3")).to_be_visible()
    eventually(
        lambda: shared_lab.column("three/parameters", "specimen"), ["T Ash", "T Elm", "T Yew"]
    )


def test_an_upright_drag_of_the_origin_leaves_its_deformation_alone(tab, shared_lab):
    shared_lab.drop("origin/T.csv", as_csv([HEADER, *([f, d + 12.3469] for f, d in table()[1:])]))
    tab.goto("#/specimen?series=origin&file=T.csv")
    x, y = centre(tab, "Origin")
    stroke(tab, (x, y), (x + 4, y - 30))
    expect(tab.locator(".chip")).to_have_text([re.compile("Load origin")])
    press(tab, "Discard")
    x, y = centre(tab, "Origin")
    stroke(tab, (x, y), (x + 3, y))
    expect(tab.locator(".chip")).to_have_text([re.compile(r"Deformation origin: 12\.34[89]\d* in")])


def test_the_windows_end_is_no_obstacle_and_its_key_steps_from_reading_to_reading(tab, shared_lab):
    d = np.arange(12) / 10
    shared_lab.drop("end/T.csv", as_csv([HEADER, *zip(20 * np.tanh(4 * d) + d, d, strict=True)]))
    tab.goto("#/specimen?series=end&file=T.csv")
    settle(tab)
    end = tab.get_by_role("button", name="Window end")
    for key, first, last in [
        ("ArrowLeft", 1.0, 1.1),
        *[("ArrowLeft", 0.9 - n / 10, 1 - n / 10) for n in range(3)],
        ("ArrowRight", 0.8, 0.9),
        ("ArrowRight", 0.9, 1.0),
    ]:
        end.press(key)
        assert first < float(box(tab, "Window to (in)").input_value().split()[0]) < last
    press(tab, "Discard")
    press(tab, "Leave out readings")
    settle(tab)
    tab_box, plot = end.bounding_box(), tab.locator("canvas").bounding_box()
    peak = tab_box["x"], plot["y"] + 44
    tab.mouse.click(*peak)
    expect(box(tab, "Left out")).to_have_value("row 13")
    press(tab, "Discard")
    settle(tab)
    stroke(tab, (peak[0], peak[1] + 100), (peak[0] - 0.2 * plot["width"], peak[1] - 10))
    expect(box(tab, "Left out")).to_have_value(re.compile(r"rows 11-1[23]"))


def test_a_refusal_stands_at_its_field_and_one_undo_takes_back_a_save(tab, shared_lab):
    shared_lab.drop("form/T1.csv", bolted_test())
    shared_lab.drop("form/specimens.csv", "specimen,t1 (mm)\nT1,1.2\n")
    tab.goto("#/specimen?series=form&file=T1.csv")
    box(tab, "t1 (mm)").fill("abc")
    box(tab, "Angle").fill("big")
    expect(box(tab, "t1 (mm)")).to_have_accessible_description(re.compile('"abc" is not a number'))
    expect(box(tab, "Angle")).to_have_accessible_description(re.compile("not an angle size"))
    box(tab, "t1 (mm)").fill("1.5")
    box(tab, "Angle").fill("L4x3-1/2x3/8")
    tab.get_by_text("More: other sizes").click()
    press(tab, "Add a column of your own…")
    tab.get_by_label("Name, with any unit").fill("length (mm)")
    tab.get_by_label("Value for this specimen").fill("100")
    press(tab, "Add")
    expect(tab.get_by_label(re.compile("^length", re.IGNORECASE))).to_have_value("100 mm")
    settle(tab)
    box(tab, "Angle").press("Control+s")
    sign(tab, "Save", "Measured again")
    expect(tab.get_by_role("cell", name="Measured again")).to_have_count(1)
    expect(box(tab, "Angle")).to_be_focused()
    press(tab, "Undo…")
    sign(tab, "Undo", "The wrong specimen")
    expect(tab.get_by_role("button", name="Undo…")).to_have_count(0)
    expect(box(tab, "t1 (mm)")).to_have_value("1.2")
    assert [value for _, value, _ in record(shared_lab, "form")[3:]] == ["", "", ""]


def test_the_keyboard_keeps_its_place_after_a_save(tab, shared_lab):
    shared_lab.drop("focus/T1.csv", bolted_test())
    tab.goto("#/specimen?series=focus&file=T1.csv")
    box(tab, "Notes").fill("A note")
    tab.get_by_role("button", name="Save…").press("Enter")
    sign(tab, "Save", "Noted")
    expect(box(tab, "Notes")).to_be_focused()
    tab.locator("#trail a").last.click()
    tab.get_by_role("link", name="Settings").click()
    box(tab, "Sponsor").fill("The sponsor")
    tab.get_by_role("button", name="Save settings").press("Enter")
    expect(tab.get_by_role("button", name="Save settings")).to_be_disabled()
    expect(box(tab, "Sponsor")).to_be_focused()


def test_two_people_leave_out_a_stretch_each(tab, browser, server, shared_lab):
    shared_lab.drop("two/T1.csv", bolted_test())
    with open_tab(browser, server.address) as other:
        for each, rows in ((tab, "rows 12-13"), (other, "rows 20-21")):
            each.goto("#/specimen?series=two&file=T1.csv")
            box(each, "Left out").fill(rows)
            expect(each.locator(".chip")).to_have_count(1)
        save(tab)
        expect(other.get_by_text("Saved corrections")).to_be_visible()
        save(other)
        expect(box(other, "Left out")).to_have_value("rows 12-13; rows 20-21")


def test_a_photo_of_any_name_is_shown_with_its_test(tab, shared_lab):
    shared_lab.drop("photo/T1.csv", bolted_test())
    tab.goto("#/specimen?series=photo&file=T1.csv")
    Image.new("RGB", (8, 8)).save(picture := io.BytesIO(), "JPEG")
    with tab.expect_file_chooser() as chooser:
        press(tab, "Add a photo…")
    chooser.value.set_files(
        {"name": "T2.after.jpg", "mimeType": "image/jpeg", "buffer": picture.getvalue()}
    )
    expect(tab.get_by_role("img", name="T2.after.jpg")).to_be_visible()


def test_a_standard_is_changed_and_its_constants_return(tab, shared_lab):
    shared_lab.drop("timber/T1.csv", bolted_test())
    shared_lab.drop("timber/settings.toml", '[design_values]\nstandard = "EN 14358"\nk_mod = 0.8\n')
    tab.goto("#/settings?series=timber")
    box(tab, "k_mod").fill("80")
    press(tab, "Save settings")
    expect(tab.locator(".notice")).to_contain_text("k_mod cannot be 80")
    for standard in ("EN 1990", "EN 14358"):
        tab.get_by_label("Standard for design values").select_option(standard)
        press(tab, "Save settings")
        expect(tab.locator(".constants:visible")).to_have_count(1)
    expect(box(tab, "k_mod")).to_have_value("0.8")


def test_a_group_is_found_and_drawn_with_a_test_of_another(tab, shared_lab):
    for name, gage in {"A1": 2.25, "A2": 2.25, "B1": 3}.items():
        shared_lab.drop(
            f"over/{name}.csv", bolted_test(gage=gage, seed=ord(name[1]) + ord(name[0]) * 2)
        )
    tab.goto("#/tests?series=over")
    tab.get_by_role("searchbox").fill("gage 2-1/4")
    expect(tab.locator(".numbers tbody tr")).to_have_count(1)
    tab.locator(".numbers").get_by_role("link").click()
    box(tab, "B1").check()
    names = ["bolted tension, t 3/8 in, gage 2-1/4 in", "B1"]
    expect(tab.locator(".named")).to_have_text(names)
    tab.reload()
    expect(tab.locator(".named")).to_have_text(names)
    expect(tab.get_by_role("img", name="The chosen tests and groups")).to_be_visible()


@pytest.mark.parametrize("width", [1280, 700])
def test_long_names_widen_no_page(tab, shared_lab, width):
    series, name, word = f"S{width}" + "W" * 120, "T" + "W" * 150, "W" * 200
    shared_lab.drop(f"{series}/{name}.csv", bolted_test())
    shared_lab.drop(f"{series}/{name}2.csv", bolted_test(seed=2))
    shared_lab.drop(
        f"{series}/specimens.csv", f"specimen,group,{word}\n{name},{word},1\n{name}2,{word},2\n"
    )
    shared_lab.write(
        f"corrections/{series}.csv",
        f"time,by,specimen,column,value,reason\n2026-01-01,{word},{name},notes,{word},{word}\n",
    )
    tab.set_viewport_size({"width": width, "height": 800})
    show = f'[{{"series":"{series}","sort":"group","name":"{word}"}}]'
    landmarks = {
        "tests": ".tile",
        "specimen": ".others",
        "columns": ".outcome .plot",
        "channels": ".panel",
        "register": "main table",
        "files": "td",
        "compare": ".named",
        "report": ".in-force",
        "settings": ".ticks .tick",
    }
    for page, landmark in landmarks.items():
        file = f"&file={name}.csv" if page in ("specimen", "columns", "channels") else ""
        tab.goto(f"#/{page}?series={series}{file}&show={show}")
        expect(tab.locator("main[aria-busy]")).to_have_count(0)
        expect(tab.locator(landmark).first, page).to_be_visible()
        assert tab.evaluate("document.documentElement.scrollWidth") <= width, page


def test_one_cycle_is_read_and_a_box_takes_readings_of_it_alone(tab, shared_lab):
    shared_lab.drop("loops/C1.csv", cyclic_test())
    tab.goto("#/specimen?series=loops&file=C1.csv")
    expect(tab.locator("aside")).to_contain_text("Each direction, decided by")
    box(tab, "Cycle").select_option(label="Cycle 4 of 6")
    expect(tab.locator(".facts")).to_contain_text(
        re.compile(r"Positive tip [\d.]+ kip at 0.591 in")
    )
    press(tab, "Leave out readings")
    plot = tab.locator("canvas").bounding_box()
    left, top = plot["x"] + 0.55 * plot["width"], plot["y"] + 20
    stroke(tab, (left, top), (left + 0.05 * plot["width"], top + plot["height"] - 80))
    expect(box(tab, "Left out")).to_have_value(re.compile("rows"))
    rows = [int(row) for row in re.findall(r"\d+", box(tab, "Left out").input_value())]
    # Each excursion has 60 readings, and the fourth cycle begins within the seventh of them.
    assert 6 * 60 < min(rows) <= max(rows) < 9 * 60
    settle(tab)
    expect(box(tab, "Cycle")).to_have_value("3")
