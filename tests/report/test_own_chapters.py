import io
from dataclasses import replace

import pytest
from PIL import Image

from pipeline.core.document import Bullets, Exhibit, Heading, Illustration, Listing
from pipeline.core.problems import Refusal
from pipeline.core.tables import Column, Table
from pipeline.report.chapters import BUILT_IN, chapters
from pipeline.report.cover import Cover
from pipeline.report.own.quotes import quoted
from pipeline.workspace.discovery import discover
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review import chapters as editor
from tests.report.reading import results_of
from tests.support import CURVE, KN, ROOT, as_csv, bolted_test, table


def png(size=(600, 300)):
    target = io.BytesIO()
    Image.new("RGB", size, "teal").save(target, "PNG")
    return target.getvalue()


@pytest.fixture
def series(lab):
    for i in (1, 2):
        lab.drop(f"s/T{i}.csv", bolted_test(R0=18 + i, seed=i))
    lab.drop("s/specimens.csv", as_csv([["specimen", "group"], ["T1", "A"], ["T2", "A"]]))
    return lab


def report_of(lab, **cover):
    return {c.title: c.blocks for c in chapters(results_of(lab), Cover("", "", **cover))}


def written(lab, text):
    lab.drop("s/chapters/notes.md", text)
    return report_of(lab)["Notes"]


def refusal_of(lab, text):
    with pytest.raises(Refusal) as caught:
        written(lab, text)
    return str(caught.value)


def test_markdown_becomes_the_blocks_of_any_other_chapter(series):
    series.drop("s/chapters/the rig.png", png())
    heading, text, steps, picture, gauges, code = written(
        series,
        "## Rig\nA **stiff** frame, 10^3^ mm^2^,\nF~y~.\n\n3. Fit\n   - bolts\n4. Load\n\n"
        "![The *rig*](the rig.png)\n\nTable: Gauges\n\n| No. | Range |\n|-|-|\n| 003 | 5 mm |\n\n"
        "```\n{=kept}\n```",
    )
    assert heading == Heading("Rig")
    assert text == "A stiff frame, 10³ mm², F_y."
    assert "<strong>stiff</strong>" in text.__html__()
    assert steps == Bullets(["Fit", "bolts", "Load"], numbers=[3, None, 4], depths=[0, 1, 0])
    assert (picture.caption, type(picture.content)) == ("The rig", Illustration)
    assert (gauges.caption, gauges.content.rows) == ("Gauges", [{"0": "003", "1": "5 mm"}])
    assert code == Listing(["{=kept}"])


def test_a_quoted_result_follows_the_readings_and_the_units(series):
    text = "{=parameters.R0 of T1}, {=statistics.mean of peak_load}, {=series.specimens}"
    series.run()
    R0, mean = series.column("s/parameters", "R0")[0], series.column("s/statistics", "mean")[0]
    own, of_group, count = written(series, text)[0].split(", ")
    assert float(own.removesuffix("\xa0kip")) == pytest.approx(float(R0), abs=0.05)
    assert (of_group, count) == (f"{float(mean):.1f}\xa0kip", "2")
    series.drop("s/settings.toml", 'units = "kN-mm"')
    series.drop("s/T1.csv", as_csv(table()))
    assert written(series, "{=parameters.peak_load of T1}") == [f"{KN * CURVE.load(0.4):.0f}\xa0kN"]


@pytest.mark.parametrize(
    ("quote", "told"),
    [
        ("{=parameter.R0 of T1}", 'nearest valid name is "parameters"'),
        ("{=parameters.peak_lod of T1}", 'nearest valid name is "peak_load"'),
        ("{=parameters.R0 of T9}", 'No row of parameters has "T9"'),
        ("{=parameters.R0}", '"specimen = T1" or "specimen = T2"'),
        ("{=parameters.slip_load of T1}", "is empty"),
        ("{=R0}", "names no table and column"),
        ("{=parameters.R0 of T1", "no closing brace"),
        ("{@No such caption}", "No caption in the report begins"),
    ],
)
def test_a_wrong_quote_names_its_file_its_line_and_a_remedy(series, quote, told):
    message = refusal_of(series, f"Fine.\n\nStill fine,\nbut {quote}.")
    assert message.startswith("chapters/notes.md, line 4: ")
    assert told in message


def test_a_quoted_parameter_is_that_of_the_chosen_model(series):
    series.drop("s/settings.toml", 'model = "exponential"')
    assert "Quote models.K" in refusal_of(series, "{=parameters.K of T1}")
    text = "{=models.R0 of T1}/{=models.R0 of T1; model = exponential}/{=models.R0 of T1; richard}"
    usual, chosen, richard = written(series, text)[0].split("/")
    assert usual == chosen != richard


def test_a_row_with_too_many_cells_is_not_cut_short(series):
    assert "line 3: This row has more cells" in refusal_of(series, "| a |\n|---|\n| 1 | 2 |")


@pytest.mark.parametrize("address", ["../../other/secret.png", "{root}/raw_data/other/secret.png"])
def test_a_chapter_reaches_no_picture_outside_its_series(series, address):
    series.drop("other/secret.png", png())
    text = f"![x]({address.format(root=series.root)})"
    assert "is not a picture in this series' folder" in refusal_of(series, text)


def test_the_pdf_numbers_own_chapters_with_the_rest_and_keeps_markup_as_text(series):
    markup = "<b>bold</b> {{ 7 * 7 }} {% if x %} {# note #}"
    series.drop("s/rig.png", png())
    text = f"# Set-up\n{markup}\n\nSee {{@The rig}}.\n\n![The rig](rig.png)\n\n2. Second"
    series.drop("s/chapters/set-up.md", text)
    series.drop("s/settings.toml", 'chapters = ["findings", "Set up", "method"]')
    assert series.run(reports=True).problems == []
    words = " ".join(series.pages("s"))
    for expected in ("2 Set-up", markup, "See Figure 2.", "Figure 2 The rig", "2. Second"):
        assert expected in words
    assert "3 Method" in words
    assert "Specimen T1" not in words
    series.drop("s/chapters/set-up.md", "Reworded.")
    series.run(reports=True)
    assert "2 Set up Reworded." in " ".join(series.pages("s"))


def test_own_chapters_come_before_the_evidence_or_before_their_namesake(series):
    series.drop("s/chapters/scope.md", "Words.")
    series.drop("s/chapters/method.md", "# Our method\nWords.")
    titles = list(report_of(series))
    assert titles[:2] == ["Findings", "Scope"]
    assert titles[titles.index("Method") - 1] == "Our method"


def test_a_name_that_is_no_chapter_is_refused(series):
    series.drop("s/settings.toml", 'chapters = ["findings", "curvs"]')
    with pytest.raises(Refusal, match=r'Write chapters/curvs\.md, or use "curves"'):
        report_of(series)


def test_predictions_appear_only_when_asked_for(lab):
    for i, thickness in enumerate((0.25, 0.375, 0.5)):
        lab.drop(f"s/T{i}.csv", bolted_test(thickness, R0=50 * thickness))
    assert not any("Predictions" in title for title in report_of(lab))
    lab.drop("s/settings.toml", 'chapters = ["predictions"]')
    assert ["Predictions" in title for title in report_of(lab)] == [True]


def test_the_manual_lists_every_built_in_chapter():
    manual = (ROOT / "docs/writing.md").read_text(encoding="utf-8")
    assert [name for name in BUILT_IN if f"`{name}`" not in manual] == []


def test_the_test_record_holds_only_what_the_lab_gave(series):
    assert "Test record" not in report_of(series)
    series.write("settings.toml", 'settle_seconds = 0\n[test_record]\napproved_by = "The head"')
    series.drop(
        "s/settings.toml",
        '[test_record]\ntested_on = 2024-03-05\n[[equipment]]\nname = "Load cell"\nserial = 17',
    )
    facts, equipment = (block.content for block in report_of(series)["Test record"])
    stated = [tuple(row.values()) for row in facts.rows]
    assert stated == [("Date of the tests", "2024-03-05"), ("Approved by", "The head")]
    assert [column.label for column in equipment.columns] == ["Equipment", "Serial number"]
    draft = report_of(series, is_draft=True)["Test record"][0]
    assert isinstance(draft, Exhibit)
    assert [row["label"] for row in draft.content.rows] == ["Date of the tests"]


def folder_of(lab):
    return Workspace(lab.root), discover(lab.root / "raw_data")[0]


def test_a_save_keeps_the_old_text_and_never_overwrites_a_newer_one(series):
    first = editor.save_chapter(*folder_of(series), "scope", "One.", "")
    second = editor.save_chapter(*folder_of(series), "Scope", "Two.", first.version)
    with pytest.raises(editor.ChapterChanged):
        editor.save_chapter(*folder_of(series), "scope", "Three.", first.version)
    assert editor.read_chapter(*folder_of(series), "Scope") == second
    assert editor.list_chapters(folder_of(series)[1]) == ["scope"]
    earlier = (series.root / "raw_data/s/chapters/.earlier").iterdir()
    assert [path.read_text() for path in earlier] == ["One."]
    with pytest.raises(Refusal, match="cannot be used as a name"):
        editor.save_chapter(*folder_of(series), "../../x", "Out.", "")


def test_the_preview_keeps_markup_as_text_and_checks_quotes_and_references(series):
    results = results_of(series)
    text = "# <i>\n<script>x</script> *{=series.specimens}* [a](b)\n\n| <u> |\n|-|\n| <s> |"
    title, paragraph, (_, _, _, head, row) = editor.preview_chapter(results, "new", text)
    assert title == ["h2", {}, "<i>"]
    assert paragraph == ["p", {}, "<script>x</script> ", ["em", {}, "2"], " ", "a", " (b)"]
    assert (head[2], row[2]) == (["th", {}, "<u>"], ["td", {}, "<s>"])
    with pytest.raises(Refusal, match="line 1: No caption"):
        editor.preview_chapter(results, "new", "{@Nothing}")


def test_a_quoted_lower_bound_is_printed_as_one(series):
    row = {"specimen": "T1", "ductility": 4.2, "ultimate_reached": "no"}
    parameters = Table("parameters", "", [Column(key, key) for key in row], [row])
    results = replace(results_of(series), tables=[parameters])
    assert quoted(results, "parameters.ductility of T1") == "≥\xa04.20"


def test_so_is_a_quoted_lower_bound_of_a_procedure(series):
    row = {"specimen": "T1", "F_y": 2.5, "D": 4.2, "lower_bounds": "V_u;D"}
    procedure = Table("procedure", "", [Column(key, key) for key in row], [row])
    results = replace(results_of(series), tables=[procedure])
    assert [quoted(results, f"procedure.{key}") for key in ("D", "F_y")] == ["≥\xa04.20", "2.50"]


def test_templates_of_release_1_0_show_own_chapters(series):
    for path in (ROOT / "tests/report/templates-1.0").iterdir():
        series.write(f"templates/{path.name}", path.read_bytes() + b"\n{# edited #}")
    series.drop("s/chapters/notes.md", "### Steps\n7. *Load* <b>it</b>\n\n| a |\n|-|\n| cell |")
    assert series.run(reports=True).problems == []
    words = " ".join(series.pages("s"))
    assert "7. Load <b>it</b>" in words
    assert "cell" in words
