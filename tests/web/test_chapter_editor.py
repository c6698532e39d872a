"""Writing a series' own chapters on the page."""

from pipeline.core.notation import significant


def test_every_value_on_offer_can_be_quoted_or_is_explained(page):
    tables = {table["name"]: table for table in page.view("quotable")["tables"]}
    assert {"parameters", "recommended"} <= tables.keys()
    for name, table in tables.items():
        text = f"# Scope\n\n{{={name}.{table['columns'][-1][0]} of {table['rows'][0]}}}"
        fault = page.ask("chapter-preview", name="Scope", text=text).json()["fault"]
        assert fault is None or "is empty" in fault["cause"]


def test_the_preview_quotes_what_the_run_publishes_and_follows_a_correction(page, lab):
    def previewed():
        text = "# Scope\n\nA1 carried {=parameters.peak_load of A1}."
        page.review.folders()
        return str(page.ask("chapter-preview", name="Scope", text=text).json()["nodes"])

    before = previewed()
    page.correct("A1.csv", {"omit": "rows 28-34"})
    lab.run()
    peak = significant(float(lab.column("angles/parameters", "peak_load")[0]))
    assert peak in previewed()
    assert peak not in before


def test_a_wrong_quote_is_named_with_its_line_and_is_still_saved(page, lab):
    draft = {"name": "Scope", "text": "# Scope\n\n{=parameters.peek of A1}"}
    assert page.ask("chapter-preview", **draft).json()["fault"]["location"] == "line 3"
    assert page.ask("chapter", **draft).status_code == 200
    assert page.view("chapter")["chapter"]["text"] == draft["text"]


def test_a_chapter_that_someone_else_has_saved_is_not_overwritten(page, lab):
    assert page.ask("chapter", name="Scope", text="# Theirs").status_code == 200
    page.review.folders()
    assert page.ask("chapter", name="Scope", text="# Mine").status_code == 400
    assert (lab.root / "raw_data/angles/chapters/Scope.md").read_text() == "# Theirs"


def test_a_chapter_that_the_settings_leave_out_says_so(page, lab):
    lab.drop("angles/settings.toml", 'chapters = ["findings", "scope"]')
    assert [page.view("chapter", name=name)["is_left_out"] for name in ("Scope", "Aims")] == [
        False,
        True,
    ]
