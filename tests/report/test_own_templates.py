"""Templates that a lab copied from a release, which templates-1.0/ and templates-1.1/ hold."""

from itertools import combinations
from pathlib import Path

import pytest

from pipeline.report.templating import Templates
from pipeline.workspace.folders import Workspace
from tests.support import ROOT, bolted_test


@pytest.fixture(params=["1.0", "1.1"])
def released(request):
    folder = Path(__file__).parent / f"templates-{request.param}"
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def run_with(lab, templates):
    for name, content in templates.items():
        lab.write(f"templates/{name}", content + b"\n")  # as if edited
    for seed in range(2):
        lab.drop(f"s/T{seed}.csv", bolted_test(seed=seed))
    assert lab.run(reports=True).problems == []
    return lab.pages("s")


def test_an_unedited_copy_gives_way_to_the_built_in_template(lab, released):
    for name, content in released.items():
        lab.write(f"templates/{name}", content.replace(b"\n", b"\r\n"))
    lab.write("templates/cover.html", released["cover.html"] + b"Our own")
    workspace = Workspace(lab.root)
    assert list(workspace.edited_templates()) == ["cover.html"]
    assert workspace.templates()["report.css"] == (ROOT / "templates/report.css").read_bytes()


def test_all_of_them_give_a_whole_report_and_every_mixture_renders(lab, released, monkeypatch):
    calls, render = [], Templates.render
    monkeypatch.setattr(
        Templates,
        "render",
        lambda *own, **values: calls.append((own[1], values)) or render(*own, **values),
    )
    pages = run_with(lab, released)
    monkeypatch.undo()
    assert "Recommended parameters" in pages[1]
    assert "Figure A.2" in pages[-1]
    assert "Residual (kip)" in pages[-1]

    calls = [call for call in calls if call[0] in released]
    assert [name for name, _ in calls] == ["report.html", "sheets.html"]
    built_in = {path.name: path.read_bytes() for path in ROOT.glob("templates/*")}
    for count in range(1, len(released)):
        for names in combinations(released, count):
            mixed = Templates(built_in | {name: released[name] for name in names})
            assert all("rcfit:figure/0" in mixed.render(name, **values) for name, values in calls)


def test_a_labs_own_page_lies_beneath_the_sheets_too(lab, released):
    stamp = b'@page { @top-left { content: "Confidential"; } }'
    lab.write("templates/report.css", released["report.css"] + stamp)
    pages = run_with(lab, {"cover.html": released["cover.html"]})
    assert "Recommended parameters" in pages[1]
    assert "Specimen T1" in pages[-1]
    assert all("Confidential" in page for page in pages)
