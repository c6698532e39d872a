"""A test file's bytes to its curves."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pipeline.channels.candidates import wanted_columns
from pipeline.channels.curve import FileCurves, RawCurve
from pipeline.channels.extraction import curves_of
from pipeline.channels.joining import join_sheets, stored_apart
from pipeline.channels.layouts import options_for, with_layout
from pipeline.channels.naming import within_file
from pipeline.channels.tables import sheets_of, tables_in, with_second_file
from pipeline.channels.versions import one_version_each
from pipeline.core.limits import MIN_READINGS
from pipeline.core.notation import counted, listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.units import Dimension
from pipeline.ingest.cells import NotATest, Sheet
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.strips import runs_across
from pipeline.ingest.readings.table import FoundTable
from pipeline.ingest.vocabulary import mentions

_LONG_TABLE = 20  # rows. An unread table of this many is more than a summary
_NO_TABLE = Problem(
    "No table of readings was found.",
    "Give two or more columns of numbers. If whole lines stand in one cell, use Text to Columns.",
)
_ACROSS = Problem(
    "The readings run across the page, with a row for each channel.",
    "Turn them into columns: in a spreadsheet, copy them and use Paste Special, Transpose.",
)


@dataclass
class _Found:
    """What some sheets gave: curves, tables that were refused, and remarks on the sheets.

    Curves in `reserve` are used only if the file has no others. They are those of strain or, in a
    series of coupons, those that are not of strain.
    """

    curves: list[RawCurve] = field(default_factory=list)
    refused: list[tuple[FoundTable, Problem]] = field(default_factory=list)
    reserve: list[tuple[FoundTable, list[RawCurve], list[Problem]]] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)
    across: Problem | None = None

    def take(self, table: FoundTable, options: ReadOptions) -> None:
        """Add a table's curves, or the reason why it has none."""
        try:
            curves, problems = curves_of(table, options_for(table.headings, options))
            curves = [with_layout(curve, table.headings, options) for curve in curves]
        except Refusal as refusal:
            self.refused.append((table, refusal.problem.within(location=table.place)))
            return
        if (curves[0].kind.deformation is Dimension.STRAIN) != options.is_coupon:
            self.reserve.append((table, curves, problems))
        else:
            self.curves += curves
            self.notices += problems

    def read(self, sheet: Sheet, options: ReadOptions) -> None:
        for table in tables_in(sheet, options, wanted_columns):
            self.take(table, options)
        self.notices += sheet.notices
        if not self.curves and runs_across(sheet, options.vocabulary):
            self.across = self.across or _ACROSS.within(location=sheet.place())
        texts = (str(field.cell) for curve in self.curves for field in curve.stated.values())
        labels = [curve.label for curve in self.curves] if self.curves[1:] else []
        if sheet.guessed_encoding and not all(map(str.isascii, [*texts, *labels])):
            self.notices.append(sheet.guessed_encoding)

    def join(self, options: ReadOptions) -> None:
        """Pair a load and a deformation that stand in separate tables. May raise Refusal."""
        tables = [*(own[0] for own in self.refused), *(own[0] for own in self.reserve)]
        if not self.curves and (apart := stored_apart(tables, options)):
            self.refused = [pair for pair in self.refused if all(pair[0] is not t for t in apart)]
            self.reserve = [own for own in self.reserve if all(own[0] is not t for t in apart)]
            self.take(join_sheets(apart, options), options)

    def draw_on_reserve(self) -> None:
        """Take the curves in reserve if there are no others, or else say that they were left."""
        is_needed = not self.curves
        for table, curves, problems in self.reserve:
            if is_needed:
                self.curves += curves
                self.notices += problems
            else:
                cause = f"This table of {curves[0].kind} was not read, as others give the curves."
                remedy = "If it is a test of its own, move it to another file."
                self.notices.append(warning(cause, remedy, table.place))


def read_curves(content: bytes, options: ReadOptions, second: bytes = b"") -> FileCurves:
    """Every curve in a file. What cannot be read becomes a problem; nothing is raised.

    `second` is the content of the options' second file.
    """
    shown, hidden = _Found(), _Found()
    named = {name.casefold() for name in options.named_sheets}
    try:
        if options.second_file:
            shown.take(with_second_file(content, second, options, wanted_columns), options)
        else:
            for sheet in sheets_of(content, options):
                is_aside = sheet.is_hidden and sheet.name.strip().casefold() not in named
                (hidden if is_aside else shown).read(sheet, options)
            shown.join(options)
        shown.draw_on_reserve()
        hidden.draw_on_reserve()
    except Refusal as refusal:
        return FileCurves((), (refusal.problem,), has_numbers=not isinstance(refusal, NotATest))
    shown = _with_hidden(shown, hidden)
    notices = tuple(dict.fromkeys(shown.notices))
    if shown.curves:
        unread = filter(None, (_beside_curves(*pair) for pair in shown.refused))
        curves = list(within_file(one_version_each(shown.curves, options)))
        return FileCurves(tuple(_warning_of_computed(curves)), (*unread, *notices))
    problem, has_numbers = _without_curves(shown)
    return FileCurves((), (problem, *notices), has_numbers)


def _with_hidden(shown: _Found, hidden: _Found) -> _Found:
    """A hidden sheet is an old version, unless nothing else in the workbook looks like a test."""
    if not hidden.curves:
        return shown if shown.curves or shown.refused or shown.across else hidden
    names = listed(f'"{name}"' for name in dict.fromkeys(curve.sheet for curve in hidden.curves))
    if shown.curves or any(_is_a_test(table, MIN_READINGS) for table, _ in shown.refused):
        cause = f"The readings of the hidden sheet {names} were passed over."
        shown.notices.append(warning(cause, "Unhide it if they should count, or else delete it."))
        return shown
    cause = f"The readings were taken from the hidden sheet {names}, as no other has any."
    hidden.notices.append(warning(cause, "Unhide it, and check that they are this test's."))
    return hidden


def _is_a_test(table: FoundTable, least_rows: int) -> bool:
    return table.is_named and table.rows >= least_rows


def _beside_curves(table: FoundTable, problem: Problem) -> Problem | None:
    """The problem of an unread table beside good ones: an error for a test, none for a summary."""
    if _is_a_test(table, 2 * MIN_READINGS) and len(table.channels) > 1:
        return problem
    cause = f"A table of {counted(table.rows, 'row')} was not read. {problem.cause}"
    return warning(cause, problem.remedy, problem.location) if table.rows >= _LONG_TABLE else None


def _without_curves(found: _Found) -> tuple[Problem, bool]:
    """The likeliest reason why a file has no curve, and whether it has numbers at all."""
    if found.across:
        return found.across, True
    if not found.refused:
        return _NO_TABLE, False
    table, problem = max(
        found.refused, key=lambda pair: (_is_a_test(pair[0], MIN_READINGS), pair[0].rows)
    )
    return problem, table.rows >= MIN_READINGS or table.is_named


def _warning_of_computed(curves: list[RawCurve]) -> Iterator[RawCurve]:
    """A warning for a curve that is called a model's or a backbone, beside one that is not."""
    are_computed = [mentions(f"{c.label} {c.load_column}", "computed") for c in curves]
    for curve, is_computed in zip(curves, are_computed, strict=True):
        if is_computed and not all(are_computed):
            cause = f'"{curve.label}" seems to be computed, but it was taken as one more test.'
            doubt = warning(cause, "Move it to a file outside the series, or else rename it.")
            yield replace(curve, problems=(*curve.problems, doubt))
        else:
            yield curve
