"""A series' test files, each read as its settings, its register rows and its corrections say."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from pipeline.channels.notes import may_be_note, speaks_of
from pipeline.channels.row_options import time_offset, with_row
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.recording import FORMULAS
from pipeline.core.tasks import Runner
from pipeline.ingest.options import ReadOptions, SecondFile
from pipeline.ingest.register import matching
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.series.corrections import Corrections
from pipeline.series.definition import Definition
from pipeline.series.inputs import SETTINGS, Source
from pipeline.series.options import read_options
from pipeline.series.reading import ReadResult, ReadTask, channel_names, read_file
from pipeline.series.settings import Settings

# Rough costs, by which the runner decides whether to start workers.
_BYTES_PER_SECOND, FIT_SECONDS = 20e6, 0.04
# A file of these types with no table in it is refused. Any other is passed over, as a note.
MUST_HOLD_DATA = re.compile(r"(?is).*\.(csv|tsv|dat|xls[xmb]?|ods|lvm|tdms|mat|zip)")
_Result = TypeVar("_Result")


@dataclass
class Files:
    """Reads the `sources`, by name. `problems` collects warnings on cells that have no effect."""

    sources: Mapping[str, Source]
    settings: Settings
    run: Runner
    corrections: Corrections
    problems: dict[object, Problem] = field(default_factory=dict)

    @cached_property
    def index(self) -> matching.FileIndex:
        """Finds the file that a row names."""
        return matching.FileIndex(self.sources)

    @cached_property
    def usual(self) -> ReadOptions:
        """How a file is read that nobody has said anything of."""
        return read_options(self.settings)

    def options(self, file: str, rows: Sequence[Entry]) -> list[ReadOptions]:
        """How the file is read for each of its rows, and last, for the curves that have none.

        Raises Refusal if a row's time_offset is no time.
        """
        named = [row for row in rows if "sheet" in row]
        usual = replace(
            self.usual,
            named_sheets=tuple(sorted({row.text("sheet") for row in named})),
            excluded_sheets=tuple(row.text("sheet") for row in named if register.is_excluded(row)),
        )
        names = [matching.stem(file), *(row.text("specimen") for row in rows)]
        corrected, found = self.corrections.hints(file, names), []
        for row in (*rows, Entry(units=self.settings.units)):
            options = usual.with_hints(self.hints(file, row)).with_hints(corrected)
            whole = self.corrections.over(row, row.text("specimen") or matching.stem(file))
            found.append(replace(with_row(options, whole), second_file=self._second(file, whole)))
        return found

    def hints(self, file: str, row: Entry) -> dict[str, str]:
        """What a row says of how to read its file, less any note under the name of a formula."""
        hints = register.reading_hints(row)
        for column in FORMULAS:
            text = hints[column]
            if text and may_be_note(text) and not speaks_of(text, self._names_for(file, row)):
                hints[column] = ""
                cause = (
                    f"{column} has no effect where it is no formula of the test's channels, as in "
                    f'"{text}".'
                )
                remedy = "Correct it. If this is a column of your own, give it another name."
                self.problems.setdefault(column, _warning_at(row, column, cause, remedy))
        return hints

    def _names_for(self, file: str, row: Entry) -> list[str]:
        """The steps and the channels that a row's formulas can use."""
        second = self._second_name(file, row)
        channels = self._channels(file) + (self._channels(second) if second else ())
        return [*self.settings.channels, *channels]

    def _channels(self, file: str) -> tuple[str, ...]:
        return self._run(channel_names, [(file, self.usual)])[0]

    def _second(self, file: str, row: Entry) -> SecondFile | None:
        if "time_offset" in row and "second_file" not in row:
            cause = "time_offset moves the clock of a second file, and this row names none."
            remedy = "Add second_file, or rename the column."
            self.problems.setdefault("time_offset", _warning_at(row, "time_offset", cause, remedy))
        name = self._second_name(file, row)
        return SecondFile(name, time_offset(row)) if name else None

    def _second_name(self, file: str, row: Entry) -> str | None:
        """The row's second file. A cell that names no other file of readings is warned of."""
        if "second_file" not in row:
            return None
        try:
            name = self.index.named(row, "second_file")
            if name == file:
                raise Refusal(f"{file} is this test's own file.", "Name the other.")
            if not (MUST_HOLD_DATA.fullmatch(name) or self._channels(name)):
                raise Refusal(f"{name} holds no readings.", "Name the other logger's file.")
        except Refusal as refusal:
            cause = f"{refusal.problem.cause} {file} was read alone."
            remedy = f"{refusal.problem.remedy} If second_file is a column of your own, rename it."
            problem = _warning_at(row, "second_file", cause, remedy)
            self.problems[problem] = problem
            return None
        return name

    def read(self, wanted: Sequence[tuple[str, ReadOptions]]) -> list[ReadResult]:
        """Each of these files, under its options."""
        return self._run(read_file, wanted)

    def _run(
        self, work: Callable[[ReadTask], _Result], wanted: Sequence[tuple[str, ReadOptions]]
    ) -> list[_Result]:
        size = sum(self.sources[file].size for file, _ in wanted) / max(len(wanted), 1)

        def task(file: str, options: ReadOptions) -> ReadTask:
            second = self.sources[options.second_file.name].digest if options.second_file else ""
            return ReadTask(self.sources[file].digest, options, second_digest=second)

        def with_content(task: ReadTask) -> ReadTask:
            second = self._by_digest[task.second_digest].read() if task.second_digest else b""
            return replace(task, content=self._by_digest[task.digest].read(), second=second)

        tasks = [task(file, options) for file, options in wanted]
        seconds = FIT_SECONDS + size / _BYTES_PER_SECOND  # a file that is read must be fitted too
        return self.run(work, tasks, "Reading files", seconds, load=with_content)

    @cached_property
    def _by_digest(self) -> dict[str, Source]:
        return {source.digest: source for source in self.sources.values()}

    def read_one(self, file: str, options: ReadOptions) -> ReadResult:
        """One file, under these options."""
        return self.read([(file, options)])[0]


def _warning_at(row: Entry, column: str, cause: str, remedy: str) -> Problem:
    cell = row.fields[column]
    return warning(cause, remedy, cell.location, cell.file)


def with_files_found(files: Files, rows: Sequence[Entry]) -> list[Entry]:
    """The rows, with a file for each that names a sheet or a block and says how to read it.

    Such a curve may not be readable without its row, as when its formula needs the row's numbers.
    """
    file_of: dict[int, str | None] = {}
    for row in rows:
        with suppress(Refusal):  # it is reported later, when rows are matched to files
            file_of[id(row)] = "" if register.is_fitted(row) else files.index.file_of(row)
    taken = {file_of.get(id(row)) for row in rows if "sheet" not in row}
    free = [file for file in files.sources if file not in taken]

    def with_file(row: Entry) -> Entry:
        name = row.text("specimen")
        whole = files.corrections.over(row, name)
        options = with_row(files.usual.with_hints(register.reading_hints(row)), whole)
        if options == files.usual or not name:
            return row
        trial = replace(files, problems={})  # the row is not that of most of these files
        wanted = [(f, with_row(files.usual.with_hints(trial.hints(f, row)), whole)) for f in free]
        results = zip(free, files.read(wanted), strict=True)
        found = [f for f, r in results for c in r.found.curves if matching.is_called(name, c, f)]
        if len(found) != 1:
            return row
        cell = row.fields["specimen"]
        return row.with_cells({"file": replace(cell, cell=found[0]), "sheet": cell})

    return [with_file(row) if free and file_of.get(id(row), "") is None else row for row in rows]


def read_all(
    files: Files, rows_of: Mapping[str, list[Entry]], options: Mapping[str, list[ReadOptions]]
) -> dict[str, dict[ReadOptions, ReadResult]]:
    """A file is read once for each set of options, and plainly for the sheets with no row."""
    wanted = []
    for file, (*of_rows, plain) in options.items():
        if all("sheet" in row for row in rows_of[file]):
            of_rows.append(plain)
        wanted += [(file, own) for own in dict.fromkeys(of_rows)]
    by_file: dict[str, dict[ReadOptions, ReadResult]] = defaultdict(dict)
    for (file, own), result in zip(wanted, files.read(wanted), strict=True):
        by_file[file][own] = result
    return by_file


def idle_steps(definition: Definition) -> list[Problem]:
    """A step called "load" under [channels] would seem to set the load, and does nothing alone."""
    settings, corrected = definition.settings, {c.column for c in definition.corrections.in_force}
    has_formula = any(
        getattr(settings, name) or name in corrected or any(name in row for row in definition.rows)
        for name in FORMULAS
    )
    if has_formula or not settings.channels:
        return []
    cause = "No formula uses the steps under [channels], so they have no effect."
    return [warning(cause, f"Name them in {listed(FORMULAS, 'or')}.", file=SETTINGS)]
