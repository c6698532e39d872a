"""Writing formulas and chapters in a real browser. Each test has a series of its own."""

import io
import re

import docx
from PIL import Image
from playwright.sync_api import expect

from tests.support import bolted_test, in_volts
from tests.web.browsing import IN_BROWSER, eventually, press, sign

pytestmark = IN_BROWSER
MARKUP = "<img src=x onerror=alert(1)>"


def test_formulas_are_written_beside_the_channels_for_a_whole_series(tab, shared_lab):
    for seed in (1, 2):
        shared_lab.drop(f"volts/V{seed}.csv", in_volts(seed))
    tab.goto("#/specimen?series=volts&file=V1.csv")
    tab.get_by_role("link", name="Channels and formulas").click()
    expect(tab.get_by_role("img", name="The channels in V")).to_be_visible()
    press(tab, "AI0")
    tab.keyboard.type(" * 10 kip")
    deformation = tab.get_by_role("textbox", name="Deformation formula")
    deformation.fill("mean(AI1, AI3) * 0.5 in")
    expect(tab.locator(".outcome")).to_contain_text('"AI3" is not a column')
    expect(deformation).to_have_attribute("aria-invalid", "true")
    deformation.fill("mean(AI1, AI2) * 0.5 in")
    expect(tab.locator(".outcome")).to_contain_text(re.compile(r"Its peak is 2[67]\.\d kip"))
    press(tab, "Use this…")
    tab.get_by_label("Use them for the whole series too").check()
    expect(tab.get_by_role("dialog")).to_contain_text("1 more file can then be read: V2.csv")
    sign(tab, "Save")
    expect(tab.get_by_role("button", name="Origin")).to_be_visible()
    eventually(lambda: shared_lab.column("volts/parameters", "specimen"), ["V1", "V2"])
    tab.goto("#/settings?series=volts")
    expect(tab.get_by_label("Load formula")).to_have_value("AI0 * 10 kip")


def test_a_chapter_is_written_with_a_preview_and_reaches_the_word_file(tab, shared_lab):
    shared_lab.drop("words/T1.csv", bolted_test())
    tab.goto("#/chapters?series=words")
    press(tab, "New chapter…")
    tab.get_by_label("Name", exact=True).fill("Set-up")
    press(tab, "Start writing")
    editor = tab.get_by_label("The chapter's text")
    editor.fill(f"# Set-up\n\n{MARKUP} It carried ")
    press(tab, "Quote a result…")
    press(tab, "Insert")
    preview = tab.get_by_role("article", name="Preview")
    expect(preview).to_contain_text(re.compile(rf"{re.escape(MARKUP)} It carried 2\d\.\d\skip"))
    press(tab, "Insert a picture…")
    Image.new("RGB", (40, 30)).save(picture := io.BytesIO(), "PNG")
    with tab.expect_file_chooser() as chooser:
        press(tab, "Add an image…")
    chooser.value.set_files(
        {"name": "the rig.png", "mimeType": "image/png", "buffer": picture.getvalue()}
    )
    expect(tab.get_by_role("dialog").get_by_role("combobox")).to_have_value("chapters/the rig.png")
    tab.get_by_label("Caption").fill("The rig")
    press(tab, "Insert")
    expect(preview.locator("img")).to_have_js_property("naturalWidth", 40)
    editor.press("Control+s")
    expect(tab.get_by_role("button", name="Save the chapter")).to_be_disabled()
    expect(editor).to_be_focused()

    tab.get_by_role("link", name="Settings").click()
    tab.get_by_label("Write the report as a Word file too").check()
    press(tab, "Save settings")
    expect(tab.get_by_role("button", name="Save settings")).to_be_disabled()
    tab.get_by_role("link", name="Report", exact=True).click()
    word = tab.request.get(tab.get_by_role("link", name="Word file").get_attribute("href"))
    paragraphs = [one.text for one in docx.Document(io.BytesIO(word.body())).paragraphs]
    assert any(text.startswith(f"{MARKUP} It carried") for text in paragraphs)


def test_a_procedure_is_chosen_and_its_values_follow_what_is_typed(tab, shared_lab):
    shared_lab.drop("joints/T1.csv", bolted_test())
    tab.goto("#/settings?series=joints")
    tab.get_by_label("Test procedure").select_option("EN 26891")
    press(tab, "Save settings")
    expect(tab.get_by_role("button", name="Save settings")).to_be_disabled()
    tab.goto("#/specimen?series=joints&file=T1.csv")
    panel = tab.locator(".card", has_text="By EN 26891")
    expect(panel).to_contain_text("there is no slip modulus")
    tab.get_by_label("F_est (kip)").fill("25")
    expect(panel).not_to_contain_text("there is no slip modulus")
    expect(panel).to_contain_text("kip/in")
    expect(tab.locator("aside")).to_contain_text("≥ marks a lower bound")
