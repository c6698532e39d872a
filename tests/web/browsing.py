"""Fixtures and gestures for tests in Chromium.

The tests of a module share one server and one workspace, so each takes a series of its own.
"""

import csv
import os
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import Lab
from tests.web.serving import CHROMIUM_FLAGS, find_chromium, serving

IN_BROWSER = pytest.mark.xdist_group("browser")
PATIENCE = 120  # seconds, for a busy machine. Nothing waits so long unless it fails
DROP = """(target, files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
PASTE = """(target, text) => {
    const event = new Event("paste", { bubbles: true, cancelable: true });
    target.dispatchEvent(Object.assign(event, { clipboardData: { getData: () => text } }));
}"""


def required(program, name):
    """The program's path. Without it the test is skipped, except in CI."""
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return program


@pytest.fixture(scope="module")
def browser():
    chromium = required(find_chromium(), "Chromium")
    with sync_playwright() as playwright:
        expect.set_options(timeout=1000 * PATIENCE)
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="module")
def shared_lab(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("lab"))
    lab.write("settings.toml", "settle_seconds = 0\n")
    (lab.root / "raw_data").mkdir()
    return lab


@pytest.fixture(scope="module")
def server(shared_lab):
    with serving(shared_lab.root, "--jobs", "1") as server:
        yield server


@contextmanager
def open_tab(browser, address, **options):
    """It fails its test if a script fails, or if anything is fetched from elsewhere."""
    faults = []
    with browser.new_context(base_url=address, **options) as context:
        tab = context.new_page()
        tab.set_default_timeout(1000 * PATIENCE)
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        tab.on("request", lambda r: r.url.startswith(address) or faults.append(r.url))
        yield tab
    assert not faults


@pytest.fixture
def tab(browser, server):
    with open_tab(browser, server.address) as tab:
        yield tab


def eventually(read, expected):
    end = time.monotonic() + PATIENCE
    while True:
        try:
            found = read()
        except FileNotFoundError:
            found = None
        if found == expected or time.monotonic() > end:
            assert found == expected
            return
        time.sleep(0.1)


def drop(tab, name, content):
    drop_all(tab, {name: content})


def drop_all(tab, files):
    expect(tab.locator(".drop-area")).to_be_visible()
    tab.locator("main").evaluate(DROP, [[name, text.decode()] for name, text in files.items()])


def press(tab, name):
    tab.get_by_role("button", name=name, exact=True).click()


def sign(tab, confirm, reason=None):
    dialog = tab.get_by_role("dialog")
    dialog.get_by_label("Your name", exact=True).fill("A technician")
    if reason:
        dialog.get_by_label("Reason").fill(reason)
    dialog.get_by_role("button", name=confirm, exact=True).click()
    expect(dialog).to_have_count(0)


def drag(tab, handle, across):
    tab.get_by_role("button", name=handle, exact=True).hover()
    box = tab.get_by_role("button", name=handle, exact=True).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tab.mouse.down()
    tab.mouse.move(x + across, y, steps=2)
    tab.mouse.up()
    expect(tab.locator("[data-fitting]")).to_have_attribute("data-fitting", "no")


def record(lab, series):
    with (lab.root / f"corrections/{series}.csv").open(encoding="utf-8", newline="") as file:
        return [(row["column"], row["value"], row["reason"]) for row in csv.DictReader(file)]
