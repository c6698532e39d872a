"""The record of the work: what was left out or corrected, the sources and the settings."""

import csv
import io
from collections import defaultdict
from collections.abc import Mapping, Sequence

from pipeline.core.document import Block, Bullets, Chapter, Exhibit, Listing
from pipeline.core.notation import counted
from pipeline.core.problems import Problem
from pipeline.core.tables import Column, Table
from pipeline.core.version import __version__
from pipeline.report.sheet import warnings_of
from pipeline.series.results import SeriesResults
from pipeline.series.settings import Settings

SOURCES_FILE = "sources.csv"

_MOST_WARNINGS, _MOST_SOURCES = 20, 12
_SHOWN_ELSEWHERE = (
    *("title", "lab", "sponsor", "description", "credit", "date", "logo", "equation"),
    *("chapters", "formats", "test_record", "equipment"),
)


def left_out_chapter(results: SeriesResults) -> Chapter | None:
    """The specimens that do not count, the inputs that were refused, and the warnings."""
    left_out = [
        " ".join([f"{fit.name}:", *warnings_of(fit), fit.specimen.notes]).strip()
        for fit in results.summary.fits
        if not fit.counts
    ]
    errors = [problem for problem in results.problems if problem.is_error]
    warnings = [p for p in results.problems if not p.is_error and not p.is_flag]
    blocks: list[Block] = []
    if left_out:
        intro = "These specimens do not count towards the recommended values:"
        blocks += [intro, Bullets(left_out, small=True)]
    if errors:
        lead = "lists the inputs that could not be used."
        blocks.append(_problems_table(errors, "Inputs that could not be used", lead))
    if warnings:
        lead = "lists the inputs that were used although they gave a warning."
        blocks.append(_problems_table(warnings, "Warnings", lead, _MOST_WARNINGS))
    title = "What was left out" if left_out or errors else "Warnings"
    return Chapter(title, blocks) if blocks else None


def _problems_table(
    problems: Sequence[Problem], caption: str, lead: str, most: int | None = None
) -> Exhibit:
    """A row for each cause. The remedies are for the laboratory, and not for the report."""
    places: dict[str, list[str]] = defaultdict(list)
    for problem in problems:
        place = ", ".join(filter(None, [problem.file, problem.location]))
        places[problem.cause].append(place or "The whole series")
    rows = [{"where": "; ".join(own), "cause": cause} for cause, own in places.items()]
    table = Table("", "", [Column("where", "Where"), Column("cause", "Cause")], rows[:most])
    rest = len(rows) - len(table.rows)
    return Exhibit(table, caption, lead, f"The laboratory has {rest:,} more." if rest else "")


def corrections_chapter(results: SeriesResults) -> Chapter | None:
    """Everything that a person changed after a test, with who did it and why."""
    record = results.corrections
    if not record.rows:
        return None
    in_force = set(record.in_force)
    rows = [
        {
            "date": row.time[:10],
            "by": row.by,
            "specimen": row.specimen,
            "change": f"{row.column} = {row.value}" if row.value else f"{row.column} undone",
            "reason": row.reason,
            "applies": "yes" if row in in_force else "no" if row.value else "",
        }
        for row in record.rows
    ]
    columns = [Column(key, key.capitalize()) for key in rows[0]]
    lead = "lists every correction, oldest first. No test file was changed."
    return Chapter(
        "Corrections", [Exhibit(Table("", "", columns, rows), "The record of corrections", lead)]
    )


def sources_chapter(results: SeriesResults, credit: str) -> Chapter:
    """Whose tests these are, and what is needed to make the same report again."""
    settings = _changed(results.settings, Settings().model_dump(mode="json"))
    blocks: list[Block] = [credit] if credit else []
    made = (
        f"rcfit {__version__} made this report from {counted(len(results.sources), 'file')}. The "
        "tables are attached to the PDF report as CSV files, to seven digits."
    )
    if settings:
        blocks += [
            f"{made} These settings differ from the defaults:",
            Listing(["; ".join(settings)]),
        ]
    else:
        blocks.append(f"{made} Its settings were the defaults.")
    fingerprint = (
        "a fingerprint of each file (its SHA-256 hash), which shows any later change to it"
    )
    if 0 < len(results.sources) <= _MOST_SOURCES:
        hashes = [f"{digest}   {file}" for file, digest in results.sources.items()]
        blocks += [f"Here is {fingerprint}:", Listing(hashes)]
    elif results.sources:
        blocks.append(f"One of the attached tables gives {fingerprint}.")
    return Chapter("Sources and settings", blocks)


def _changed(settings: Mapping[str, object], defaults: Mapping[str, object]) -> list[str]:
    """Each setting that differs from its default, as "name = value"."""
    found = []
    for name, value in settings.items():
        default = defaults.get(name)
        if name in _SHOWN_ELSEWHERE:
            continue
        if isinstance(value, dict) and isinstance(default, dict):
            found += [f"{name}.{inner}" for inner in _changed(value, default)]
        elif value not in (default, "", []):
            found.append(f"{name} = {_in_words(value)}")
    return found


def _in_words(value: object) -> str:
    """A setting's value without the brackets and quotes of its file."""
    if isinstance(value, dict):
        pairs = (f"{name}: {_in_words(inner)}" for name, inner in value.items() if inner)
        return f"({'; '.join(pairs)})"
    if isinstance(value, list):
        return ", ".join(map(_in_words, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def sources_csv(results: SeriesResults) -> bytes:
    """Each input's hash and path. "./" keeps a spreadsheet from taking a name for a formula."""
    text = io.StringIO()
    rows = ((digest, f"./{file}") for file, digest in results.sources.items())
    csv.writer(text).writerows([("sha256", "file"), *rows])
    return text.getvalue().encode("utf-8", "replace")
