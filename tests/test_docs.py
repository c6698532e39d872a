"""The commands and examples in the docs work, and the reference tables are complete."""

import doctest
import re
import shlex
import shutil
import tomllib

import pytest
import typer

from benchmarks import columns
from pipeline.cli import app
from pipeline.ingest.register import specimens as register
from pipeline.series.settings import Prepare, Settings, read_settings
from pipeline.studies import STUDIES, study_named
from tests.support import ROOT, Lab

PAGES = {path.name: path for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}
STUDY_PAGES = ("studies.md", "angle-model.md")


def text(page):
    return PAGES[page].read_text("utf-8")


def blocks(language):
    pattern = rf"(?s)```{language}\n(.*?)```"
    return [block for page in PAGES for block in re.findall(pattern, text(page))]


def test_every_command_runs(examples, rcfit, monkeypatch):
    monkeypatch.chdir(examples.root)
    assert rcfit("init", "demo", "--example").code == 0
    for line in "".join(blocks("sh")).splitlines():
        words = shlex.split(line, comments=True)
        name, *arguments = words[words.index("rcfit") + 1 :] if "rcfit" in words else [None]
        if name in ("serve", "watch", "issue"):  # these never end, or need a draft
            typer.main.get_command(app).commands[name].make_context(name, arguments)
        elif name:
            assert rcfit(name, *arguments).code == 0, line


def test_the_tutorial_leads_to_an_issued_report(tmp_path, rcfit, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lab = Lab(tmp_path)
    steps = (
        r"`(?P<file>[^`\n]+)`:\n\n```\w+\n(?P<content>.*?)```",
        r"```console\n\$ rcfit (?P<command>[^\n]*)\n(?P<output>.*?)```",
        r"Change `(?P<wrong>\S+)` to `(?P<right>\S+)`",
        r"Put `(?P<setting>[^`]+)` at the top",
        r"Copy the folder `(?P<folder>\S+)` to `(?P<target>\S+)`",
    )
    for step in re.finditer("|".join(steps), text("tutorial.md"), re.DOTALL):
        if step["file"]:
            last = lab.write(step["file"], step["content"])
        elif step["command"]:
            answer = rcfit(*shlex.split(step["command"]))
            assert answer.code == 0, answer.err
            assert step["output"] in (answer.out + answer.err).replace("\\", "/")
        elif step["folder"]:
            shutil.copytree(ROOT / step["folder"], tmp_path / step["target"])
        elif step["wrong"]:
            last.write_text(last.read_text().replace(step["wrong"], step["right"]))
        else:
            settings = last.with_name("settings.toml")
            settings.write_text(f"{step['setting']}\n{settings.read_text()}")
    lab = Lab(tmp_path / "lab")
    assert "Issued by Your name" in lab.pages("screws")[0]
    assert float(lab.column("screws/design-values", "phi")[0]) < 1
    assert "Issued by Your name" in lab.pages("joints")[0]
    assert lab.column("joints/procedure", "specimen") == ["J1", "J2", "J3"]
    assert lab.rows("problems") == []


@pytest.mark.xdist_group("published")
def test_the_dictionary_of_columns_is_that_of_the_code():
    tables = columns.every_table().values()
    assert [table.name for table in tables if not table.columns] == []
    assert [c.key for table in tables for c in table.columns if not c.meaning] == []
    assert text("columns.md") == columns.page(), "Run: python -m benchmarks.columns"


def test_the_python_examples_give_what_they_show(examples, monkeypatch):
    monkeypatch.chdir(examples.root)
    assert doctest.testfile(str(PAGES["python.md"]), module_relative=False).failed == 0


def test_the_examples_of_settings_are_valid():
    examples = [
        read_settings(block.encode(), "settings.toml", Settings()) for block in blocks("toml")
    ]
    assert examples
    assert Settings() not in examples


def undocumented(names, *pages):
    words = "".join(map(text, pages))
    return [name for name in names if not re.search(rf"`\[*{name}\b", words)]


def test_every_setting_and_column_is_described():
    assert undocumented([*Settings.model_fields, *register.COLUMNS], "settings.md") == []
    assert undocumented(Prepare.model_fields, "preparation.md") == []
    of_studies = {name for study in STUDIES for name in study_named(study).columns}
    named = {re.sub("_(curve|K|Kp|R0|N|tested_to)$", "", name) for name in of_studies} - {"steel"}
    assert undocumented(named, *STUDY_PAGES) == []


def anchors(path):
    """Those of a page's headings, as GitHub makes them."""
    headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8").lower())
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", text(page))
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists(), target
        if anchor:
            assert anchor in anchors(path), f"{target}#{anchor}"


def test_every_dependency_has_its_reason():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    names = {re.split("[<>=]", line)[0] for line in project["dependencies"]}
    reasons = text("dependencies.md").split("## ")[1]
    assert names == {
        name for row in re.findall(r"(?m)^\| ([a-z].*?) \|", reasons) for name in row.split(", ")
    }
