"""Overlays, search, and the page's wording."""

import ast
import re

import pytest

from pipeline.ingest.options import how_to_hint
from pipeline.web.wording import on_the_page
from tests.support import KN, ROOT, as_csv, bolted_test, table

GROUP = "bolted tension, t 3/8 in, gage 2-1/4 in"


def overlay(page, *chosen):
    ones = [dict(zip(("series", "sort", "name"), one, strict=True)) for one in chosen]
    return page.ask("overlay", chosen=ones).json()


def test_tests_and_groups_of_two_series_are_drawn_in_one_series_units(page, lab):
    lab.drop("metric/settings.toml", 'units = "kN-mm"')
    lab.drop("metric/M1.csv", as_csv(table()))
    offer = page.view("comparable")
    assert (offer["series"], offer["group"]) == (["angles", "metric"], [[GROUP]])
    chosen = [("angles", "group", GROUP), ("angles", "test", "A1"), ("metric", "test", "M1")]
    view = overlay(page, *chosen)
    assert [curve["label"] for curve in view["curves"]] == [GROUP, "A1", "M1"]
    assert view["axes"]["y"]["unit"] == "kip"
    assert max(view["curves"][2]["y"]) == pytest.approx(table()[-1][0], rel=0.01)
    in_kN = page.ask("overlay", series="metric", chosen=[view["curves"][2] | {"x": [], "y": []}])
    assert max(in_kN.json()["curves"][0]["y"]) == pytest.approx(table()[-1][0] * KN, rel=0.01)


def test_a_curve_that_cannot_be_drawn_is_named(page, lab):
    lab.drop(
        "angles/R1.csv", as_csv([["Moment (kip-in)", "Rotation (rad)"], *table(reach=0.1)[1:]])
    )
    view = overlay(page, *(("angles", "test", name) for name in ("A1", "R1", "A9")))
    assert [curve["label"] for curve in view["curves"]] == ["A1"]
    assert [re.search('"(.*?)"', one["cause"])[1] for one in view["problems"]] == ["R1", "A9"]


def test_a_search_finds_groups(page, lab):
    lab.drop("angles/B1.csv", bolted_test(gage=3))
    found = page.view("series", search="GAGE 3")
    assert [one["name"] for one in found["specimens"]] == ["B1"]
    assert [one["name"] for one in found["groups"]] == ["bolted tension, t 3/8 in, gage 3 in"]


@pytest.mark.parametrize(
    ("remedy", "shown"),
    [
        ("Run again, with --jobs 1 if it recurs.", "Run again."),
        ("In its row (option: --load-unit), give a unit.", "In its row, give a unit."),
        ("Look at it. Give --force. Or wait.", "Look at it.  Or wait."),
        ('The nearest is "--a" or T--b.', 'The nearest is "--a" or T--b.'),
        (
            f"To choose, {how_to_hint('decimal')}.",
            "To choose, point at the columns and choose the units.",
        ),
    ],
)
def test_a_remedy_loses_only_the_part_that_names_an_option(remedy, shown):
    assert on_the_page(remedy).split() == shown.split()


def test_no_message_that_can_reach_the_page_keeps_an_option():
    of_commands = re.compile(
        r"/(cli|export)/|/(server|guard|wording|scheduling|launcher|opening)\.py"
    )
    option, texts = re.compile(r"(?<![\w-])--[a-z]"), []
    for path in (ROOT / "pipeline").rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        if not of_commands.search(path.as_posix()) and "--" in source:
            for node in ast.walk(ast.parse(source)):
                if isinstance(node, ast.JoinedStr):
                    parts = (
                        part.value if isinstance(part, ast.Constant) else "x"
                        for part in node.values
                    )
                    texts.append("".join(parts))
                elif isinstance(node, ast.Constant) and str(node.value).endswith("."):
                    texts.append(str(node.value))
    named = [text for text in texts if option.search(text) and " " in text and text.endswith(".")]
    assert named
    assert [text for text in map(on_the_page, named) if option.search(text)] == []
