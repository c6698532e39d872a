"""Who is in a series: each curve of each file, with the register row that speaks of it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from pipeline.channels.curve import RawCurve
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.tasks import Runner
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register import matching
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.series.choices import as_chosen, lost_tests, own_choice
from pipeline.series.corrections import Corrections
from pipeline.series.inputs import Source
from pipeline.series.options import read_options
from pipeline.series.reading import CurveSummary, ReadResult, ReadTask, read_file
from pipeline.series.settings import Settings

# A file of these types with no table in it is refused. Any other is passed over, as a note.
_MUST_HOLD_DATA = re.compile(r"(?is).*\.(csv|tsv|dat|xls[xmb]?|ods|lvm|tdms|mat|zip)")
# Rough costs, by which the runner decides whether to start workers.
_BYTES_PER_SECOND, FIT_SECONDS = 20e6, 0.04


@dataclass(frozen=True)
class Test:
    """One curve of a file, and the row that speaks of it, if any."""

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
        """Whether both stand for one place in one file."""
        return (self.file, self.curve.label) == (other.file, other.curve.label)


@dataclass
class Roster:
    """Reads a series' files, and collects the problems and the files that were no tests."""

    settings: Settings
    run: Runner
    corrections: Corrections
    problems: list[Problem] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)

    def call(self, files: Mapping[str, Source], rows: Sequence[Entry]) -> list[Test | Entry]:
        """The tests and the rows with no file, in the order of the register, then of the files."""
        rows_of, fileless = self._place_rows(files, rows)
        results = self._read(files, rows_of)
        tests = [test for file in files for test in self._tests(file, rows_of[file], results[file])]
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

    def _as_chosen(self, tests: Sequence[Test], files: Mapping[str, Source]) -> Iterator[Test]:
        """The tests, each read with the columns that were chosen for it alone, if any were."""
        for test in tests:
            file, read = test.file, partial(self._read_one, files[test.file])
            if test.index == 0 and self.corrections.hints(file, [test.name]):
                self.problems += lost_tests(read(read_options(self.settings)), test.result, file)
            if choice := own_choice(self.corrections, test.name, file):
                options = self._options(file, [test.row] if test.row else [])[0]
                try:
                    result = as_chosen(test.result, test.index, options, choice, read)
                except Refusal as refusal:
                    self.refuse(refusal, Entry(file=file))
                    continue
                yield replace(test, result=result)
            else:
                yield test

    def _read_one(self, source: Source, options: ReadOptions) -> ReadResult:
        [result] = self.run(
            read_file,
            [ReadTask(source.digest, options)],
            "Reading files",
            source.size / _BYTES_PER_SECOND,
            load=lambda task: replace(task, content=source.read()),
        )
        return result

    def _place_rows(
        self, files: Mapping[str, Source], rows: Sequence[Entry]
    ) -> tuple[dict[str, list[Entry]], list[Entry]]:
        index = matching.FileIndex(files)
        rows_of: dict[str, list[Entry]] = defaultdict(list)
        fileless: list[Entry] = []
        for row in rows:
            try:
                if "specimen" not in row and "file" not in row:
                    raise Refusal("This row names no specimen and no file.", "Give one of them.")
                file = None if register.is_fitted(row) else index.file_of(row)
                (rows_of[file] if file else fileless).append(row)
            except Refusal as refusal:
                if isinstance(refusal, matching.MissingFile) and register.is_excluded(row):
                    fileless.append(row)
                else:
                    self.refuse(refusal, row)
        return rows_of, fileless

    def _options(self, file: str, rows: Sequence[Entry]) -> list[ReadOptions]:
        """How the file is read for each of its rows, and last, for the curves that have none."""
        sheets = tuple(sorted({row.text("sheet") for row in rows if "sheet" in row}))
        usual = replace(read_options(self.settings), named_sheets=sheets)
        names = [matching.stem(file), *(row.text("specimen") for row in rows)]
        corrected = self.corrections.hints(file, names)
        hints = [*map(register.reading_hints, rows), {}]
        return [usual.with_hints({**given, **corrected}) for given in hints]

    def _read(
        self, files: Mapping[str, Source], rows_of: Mapping[str, list[Entry]]
    ) -> dict[str, dict[ReadOptions, ReadResult]]:
        """A file is read once for each set of hints, and plainly for the sheets with no row."""
        wanted = []
        for file in files:
            *of_rows, plain = self._options(file, rows_of[file])
            if all("sheet" in row for row in rows_of[file]):
                of_rows.append(plain)
            wanted += [(file, options) for options in dict.fromkeys(of_rows)]
        by_digest = {source.digest: source for source in files.values()}
        size = sum(source.size for source in files.values()) / max(len(files), 1)
        results = self.run(
            read_file,
            [ReadTask(files[file].digest, options) for file, options in wanted],
            "Reading files",
            FIT_SECONDS + size / _BYTES_PER_SECOND,  # a file that is read must be fitted too
            load=lambda task: replace(task, content=by_digest[task.digest].read()),
        )
        by_file: dict[str, dict[ReadOptions, ReadResult]] = defaultdict(dict)
        for (file, options), result in zip(wanted, results, strict=True):
            by_file[file][options] = result
        return by_file

    def _tests(
        self, file: str, rows: Sequence[Entry], results: Mapping[ReadOptions, ReadResult]
    ) -> list[Test]:
        tests: list[Test] = []
        problems: list[Problem] = []
        *of_rows, plain_options = self._options(file, rows)
        for row, options in zip(rows, of_rows, strict=True):
            result = results[options]
            problems += result.found.problems
            try:
                own = matching.curves_of(row, result.found.curves, file, len(rows) == 1)
                tests += [Test(file, result, i, row, len(own) > 1) for i in own]
            except Refusal as refusal:
                self.refuse(refusal, row)
        if plain := results.get(plain_options):
            if not (rows or plain.found.has_numbers or _MUST_HOLD_DATA.fullmatch(file)):
                self.passed_over.append(file)
                return []
            hinted = {test.curve.sheet for test in tests if test.result is not plain}
            claimed = {test.index for test in tests if test.result is plain}
            tests += [
                Test(file, plain, i)
                for i, curve in enumerate(plain.found.curves)
                if i not in claimed and curve.sheet not in hinted
            ]
            problems += plain.found.problems if not hinted else ()
        if not tests and re.search("(?i)specimens|register|specimen.list", file):
            hint = "If this is the register, call it specimens.csv or specimens.xlsx."
            problems = [replace(p, remedy=f"{p.remedy} {hint}") for p in problems]
        if not tests and register.is_excluded(self.corrections.over(Entry(), file)):
            return []  # a correction under the file's whole name has answered its problems
        corrected = [
            self.corrections.over(row, row.text("specimen") or matching.stem(file))
            for row in rows or [Entry(units=self.settings.units)]
        ]
        if all(map(register.is_excluded, corrected)):
            problems = [replace(problem, severity="warning") for problem in problems]
        self.problems += [problem.within(file=file) for problem in problems]
        return tests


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
    """An excluded test's file is gone. Renamed, it would count again, as a file with no row."""
    name = matching.stem(row.text("file")) or row.text("specimen")
    cause = f'"{name}" is excluded, but its file is missing.'
    rowless = list(dict.fromkeys(test.file for test in tests if not test.row))
    if not rowless:
        return warning(cause, "Put it back, or remove this row.", row.location, row.file)
    likely = matching.renamed_from(name, rowless) or rowless
    cause += f" If it was renamed to {listed(likely, 'or')}, it now counts."
    remedy = "Give the new name in this row's file column, or remove the row if the test is gone."
    return warning(cause, remedy, row.location, row.file)
