"""The members of a series: each curve of each file, with the register row that describes it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from pipeline.channels.curve import RawCurve
from pipeline.channels.row_options import with_row
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.tasks import Runner
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register import matching
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.series.choices import as_chosen, lost_tests, own_choice
from pipeline.series.corrections import Corrections
from pipeline.series.files import MUST_HOLD_DATA, Files, read_all, with_files_found
from pipeline.series.inputs import Source
from pipeline.series.reading import CurveSummary, ReadResult
from pipeline.series.settings import Settings


@dataclass(frozen=True)
class Test:
    """One curve of a file, and the row that describes it, if any."""

    file: str
    result: ReadResult
    index: int
    row: Entry | None = None
    is_one_of_several: bool = False

    @property
    def curve(self) -> RawCurve:
        """Its names, units and problems. The numbers are in `summary`."""
        return self.result.found.curves[self.index]

    @property
    def summary(self) -> CurveSummary:
        """Its readings."""
        return self.result.summaries[self.index]

    @property
    def name(self) -> str:
        """The specimen's name, which another test may have too."""
        return matching.specimen_name(self.row, self.curve, self.file, self.is_one_of_several)

    def is_same_curve(self, other: "Test") -> bool:
        """Whether both are the same curve of the same file."""
        return (self.file, self.curve.label) == (other.file, other.curve.label)


@dataclass
class Roster:
    """Reads a series' files, and collects the problems and the files that were no tests."""

    settings: Settings
    run: Runner
    corrections: Corrections
    problems: list[Problem] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)

    def members(self, sources: Mapping[str, Source], rows: Sequence[Entry]) -> list[Test | Entry]:
        """The tests and the rows with no file, in the order of the register, then of the files."""
        files = Files(sources, self.settings, self.run, self.corrections)
        rows = with_files_found(files, rows)
        rows_of, fileless = self._place_rows(files, rows)
        options = self._options(files, rows_of)
        results = read_all(files, rows_of, options)
        tests = [
            test
            for file in options
            for test in self._tests(file, rows_of[file], options[file], results[file])
        ]
        self.problems += files.problems.values()
        given = []
        for row in [row for row in fileless if not _claims_by_name(row, tests)]:
            if register.is_excluded(row) and not register.is_fitted(row):
                self.problems.append(_lost_exclusion(row, tests))
            else:
                given.append(row)
        tests = list(self._as_chosen(tests, files))
        position = {id(row): i for i, row in enumerate(rows)}

        def place(member: Test | Entry) -> int:
            return position.get(id(member.row if isinstance(member, Test) else member), len(rows))

        return sorted([*tests, *given], key=place)

    def refuse(self, refusal: Refusal, row: Entry) -> None:
        """Note a problem, at the row unless it has a place of its own."""
        self.problems.append(refusal.problem.within(file=row.file, location=row.location))

    def _as_chosen(self, tests: Sequence[Test], files: Files) -> Iterator[Test]:
        """The tests, each read with the columns that were chosen for it alone, if any were."""
        for test in tests:
            file, read = test.file, partial(files.read_one, test.file)
            if test.index == 0 and self.corrections.hints(file, [test.name]):
                self.problems += lost_tests(read(files.usual), test.result, file)
            if choice := own_choice(self.corrections, test.name, file):
                row = self.corrections.over(test.row or Entry(units=self.settings.units), test.name)
                options = files.options(file, [test.row] if test.row else [])[0]
                options = with_row(options.with_hints(choice), row)
                try:
                    result = as_chosen(test.result, test.index, read(options))
                except Refusal as refusal:
                    self.refuse(refusal, Entry(file=file))
                    continue
                yield replace(test, result=result)
            else:
                yield test

    def _place_rows(
        self, files: Files, rows: Sequence[Entry]
    ) -> tuple[dict[str, list[Entry]], list[Entry]]:
        rows_of: dict[str, list[Entry]] = defaultdict(list)
        fileless: list[Entry] = []
        for row in rows:
            try:
                if "specimen" not in row and "file" not in row:
                    raise Refusal("This row names no specimen and no file.", "Give one of them.")
                file = None if register.is_fitted(row) else files.index.file_of(row)
                (rows_of[file] if file else fileless).append(row)
            except Refusal as refusal:
                if isinstance(refusal, matching.MissingFile) and register.is_excluded(row):
                    fileless.append(row)
                else:
                    self.refuse(refusal, row)
        return rows_of, fileless

    def _options(
        self, files: Files, rows_of: Mapping[str, list[Entry]]
    ) -> dict[str, list[ReadOptions]]:
        """How each file is read. One that is only another's second file is no test of its own."""
        options = {}
        for file in files.sources:
            try:
                options[file] = files.options(file, rows_of[file])
            except Refusal as refusal:
                self.refuse(refusal, Entry(file=file))
        seconds = {o.second_file.name for own in options.values() for o in own if o.second_file}
        return {file: own for file, own in options.items() if rows_of[file] or file not in seconds}

    def _tests(
        self,
        file: str,
        rows: Sequence[Entry],
        read_as: Sequence[ReadOptions],
        results: Mapping[ReadOptions, ReadResult],
    ) -> list[Test]:
        tests: list[Test] = []
        problems: list[Problem] = []
        *of_rows, plain_options = read_as
        for row, options in zip(rows, of_rows, strict=True):
            result = results[options]
            problems += result.found.problems
            try:
                own = matching.curves_of(row, result.found.curves, file, len(rows) == 1)
                tests += [Test(file, result, i, row, len(own) > 1) for i in own]
            except Refusal as refusal:
                self.refuse(refusal, row)
        if plain := results.get(plain_options):
            if not (rows or plain.found.has_numbers or MUST_HOLD_DATA.fullmatch(file)):
                self.passed_over.append(file)
                return []
            rowless, is_accounted_for = _without_rows(file, plain, tests)
            problems += () if is_accounted_for else plain.found.problems
            tests += rowless
        if not tests and re.search("(?i)specimens|register|specimen.list", file):
            hint = "If this is the register, call it specimens.csv or specimens.xlsx."
            problems = [replace(p, remedy=f"{p.remedy} {hint}") for p in problems]
        if not tests and register.is_excluded(self.corrections.over(Entry(), file)):
            return []  # the refused file was excluded under its whole name
        corrected = [
            self.corrections.over(row, row.text("specimen") or matching.stem(file))
            for row in rows or [Entry(units=self.settings.units)]
        ]
        if all(map(register.is_excluded, corrected)):
            problems = [replace(problem, severity="warning") for problem in problems]
        self.problems += [problem.within(file=file) for problem in problems]
        return tests


def _without_rows(file: str, plain: ReadResult, tests: Sequence[Test]) -> tuple[list[Test], bool]:
    """The tests that no row describes, as read without hints, and whether that accounts for all."""
    hinted = [test for test in tests if test.result is not plain]
    claimed = {test.curve.label for test in tests}
    labels = {curve.label for curve in plain.found.curves}
    # If a row's hints split a sheet into other tests, they apply to the whole sheet.
    redrawn = {test.curve.sheet for test in hinted if test.curve.label not in labels}
    rowless = [
        Test(file, plain, i)
        for i, curve in enumerate(plain.found.curves)
        if curve.sheet not in redrawn
        and not any((t.curve.sheet, t.curve.label) == (curve.sheet, curve.label) for t in tests)
    ]
    known = claimed | {test.curve.label for test in rowless}
    sheets = {test.curve.sheet for test in rowless if not test.curve.label}
    seen = (curve for test in hinted for curve in test.result.found.curves)
    return rowless, bool(hinted) and all(c.label in known or c.sheet in sheets for c in seen)


def _claims_by_name(row: Entry, tests: list[Test]) -> bool:
    """Give a row without a file to the one curve that has its name, such as a sheet."""
    if register.is_fitted(row) or any(name in row for name in ("file", *register.READING_COLUMNS)):
        return False
    named = [
        i
        for i, test in enumerate(tests)
        if not test.row and matching.is_called(row.text("specimen"), test.curve, test.file)
    ]
    if len(named) == 1:
        tests[named[0]] = replace(tests[named[0]], row=row)
    return len(named) == 1


def _lost_exclusion(row: Entry, tests: Sequence[Test]) -> Problem:
    """The warning for an excluded test whose file is gone. If it was renamed, it counts again."""
    name = matching.stem(row.text("file")) or row.text("specimen")
    cause = f'"{name}" is excluded, but its file is missing.'
    rowless = list(dict.fromkeys(test.file for test in tests if not test.row))
    if not rowless:
        return warning(cause, "Put it back, or remove this row.", row.location, row.file)
    likely = matching.renamed_from(name, rowless) or rowless
    cause += f" If it was renamed to {listed(likely, 'or')}, it now counts."
    remedy = "Give the new name in this row's file column, or remove the row if the test is gone."
    return warning(cause, remedy, row.location, row.file)
