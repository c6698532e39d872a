"""One test file analysed on its own, by the same stages as in a run, and in a moment."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from pipeline.channels.listing import NamedChannel, list_channels
from pipeline.core.problems import Problem, Refusal
from pipeline.core.tasks import Runner, run_here
from pipeline.fit.flag_warnings import flag_warnings
from pipeline.fit.stage import SpecimenFit
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.matching import folded, stem
from pipeline.ingest.register.specimens import COLUMNS_FOR
from pipeline.measure.stage import MeasuredTest, measure_test
from pipeline.series.corrections import Correction, Corrections
from pipeline.series.definition import Definition, read_definition, role_of, with_role
from pipeline.series.files import Files
from pipeline.series.inputs import Inputs
from pipeline.series.roster import Test
from pipeline.series.settings import Settings
from pipeline.series.specimens import Specimens
from pipeline.workspace.discovery import Folder
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.held import HeldSeries
from pipeline.workspace.review.pinned import at_rest, pin_only
from pipeline.workspace.review.surroundings import Surroundings
from pipeline.workspace.run import workspace_settings
from pipeline.workspace.store.corrections import Change


@dataclass(frozen=True)
class Subject:
    """What a person is looking at. With no `specimen` it is the file's first.

    A specimen that is given as parameters has no `file`.
    """

    series: str
    file: str = ""
    specimen: str = ""


@dataclass(frozen=True)
class Excerpt:
    """One file's part of a series. `name` is its specimen's, or its stem if it was refused."""

    inputs: Inputs
    definition: Definition
    specimens: Specimens
    file: str
    name: str
    surroundings: Surroundings

    @property
    def settings(self) -> Settings:
        """The series' own, over the workspace's."""
        return self.definition.settings

    @property
    def is_read(self) -> bool:
        """Whether there is a specimen of this name, even if it could not be fitted."""
        return self.name in self.specimens.entries

    @property
    def names(self) -> list[str]:
        """Those of all the specimens in its file."""
        return [name for name, test in self.specimens.tests.items() if test.file == self.file]

    @property
    def fits(self) -> list[SpecimenFit]:
        """The specimen's curves, without the flags that only its replicates can give."""
        return [fit for fit in self.specimens.fits if fit.specimen.name == self.name]

    @property
    def row(self) -> Entry | None:
        """The specimen's row in the register, which a file that was refused may have too."""
        if self.name in self.specimens.tests:
            return self.specimens.tests[self.name].row
        named = (row for row in self.definition.rows if _is_row_of(row, self.file))
        return self.specimens.entries.get(self.name) or next(named, None)

    @property
    def corrected_row(self) -> Entry:
        """That row with the specimen's corrections."""
        return self.corrections.over(self.row or Entry(units=self.settings.units), self.name)

    @property
    def sha256(self) -> str:
        """The digest of the test file."""
        return self.inputs.digests.get(self.file, "")

    @property
    def corrections(self) -> Corrections:
        """The record of the whole series."""
        return self.definition.corrections

    @property
    def record(self) -> list[Correction]:
        """The rows of the record that concern the specimen, or how its file is read."""
        hints = self.corrections.hints(self.file, ())
        own = {row.specimen for row in self.corrections.rows if row.column == COLUMNS_FOR}
        return [
            row
            for row in self.corrections.rows
            if folded(row.specimen) in (folded(self.name), folded(self.file))
            or (row.file == self.file and row.column in hints and row.specimen not in own)
        ]

    @cached_property
    def problems(self) -> list[Problem]:
        """The problems of its file and its corrections, less flags.

        With no fit, the cause may be any error of the register that is not in another test's row.
        """
        lines = {row.place for row in self.record}
        elsewhere = set() if self.fits else self._places_of_other_rows()
        files = {fit.specimen.name: fit.specimen.file for fit in self.specimens.fits}
        problems = [
            *self.inputs.problems,
            *self.definition.register.problems,
            *self.corrections.warnings(
                files,
                self.inputs.digests,
                self.definition.register_columns,
                self.specimens.unfitted,
            ),
            *self.specimens.problems,
            *flag_warnings(self.fits),
        ]
        return [
            problem
            for problem in dict.fromkeys(problems)
            if not problem.is_flag and (problem.file, problem.location) not in elsewhere
            if (self.file and problem.file == self.file)
            or (problem.file == self.corrections.file and problem.location in lines)
            or (not self.fits and problem.is_error and role_of(problem.file) == "register")
        ]

    def _places_of_other_rows(self) -> set[tuple[str, str]]:
        """The file and location of every row and cell of the register that is another test's."""
        own = self.row.location if self.row else None
        rows = self.definition.register.entries
        others = [row for row in rows if row.location != own and not _is_row_of(row, self.file)]
        cells = {(cell.file, cell.location) for row in others for cell in row.fields.values()}
        return cells | {(row.file, row.location) for row in others}

    def measured(self) -> MeasuredTest | None:
        """The test with every reading, which its fits do not keep. None if it has no readings."""
        task = self.specimens.tasks.get(self.name)
        if not (task and self.fits):
            return None
        return measure_test(task.readings, task.specimen, task.prepare, task.units)

    def channels(self) -> list[NamedChannel]:
        """The channels of its file and any second file. Raises Refusal if they cannot be read."""
        sources = self.inputs.sources
        if self.file not in sources:
            return []
        files = Files(sources, self.settings, run_here, self.corrections)
        options = files.options(self.file, [self.row] if self.row else [])[0]
        with at_rest():
            second = sources[options.second_file.name].read() if options.second_file else b""
            return list_channels(sources[self.file].read(), options, second)

    def corrected(self, owner: str, values: Mapping[str, str], run: Runner) -> "Excerpt":
        """The excerpt with these corrections saved under the name `owner`. Raises Refusal."""
        rows = Change(owner, values, file=self.file, sha256=self.sha256).rows()
        definition = replace(self.definition, corrections=self.corrections.followed_by(rows))
        subject = Subject(self.inputs.name, self.file, self.name)
        with at_rest():
            return _fit(self.inputs, definition, run, subject, self.surroundings)


def excerpt_inputs(
    workspace: Workspace, folder: Folder, file: str, held: HeldSeries | None
) -> Inputs:
    """The series' inputs, with its other tests marked as `waiting`, so that none seems missing."""
    kept = {folded(stem(name)) for name in (file, *_namesakes(file, held))}
    tests = [name for name in folder.files if role_of(name) == "test"]
    others = dict.fromkeys(name for name in tests if folded(stem(name)) not in kept)
    pinned = pin_only(workspace, folder, folder.files.keys() - others)
    return replace(pinned, waiting=tuple(others))


def _tests(held: HeldSeries | None) -> Collection[Test]:
    return held.fitted.specimens.tests.values() if held and held.fitted else ()


def _namesakes(file: str, held: HeldSeries | None) -> list[str]:
    """The files that hold a specimen of the same name, which then gets its file's name added."""
    named = [(test.file, test.name) for test in _tests(held)]
    own = {name for other, name in named if other == file}
    return [other for other, name in named if name in own]


def take_excerpt(
    workspace: Workspace,
    folder: Folder,
    inputs: Inputs,
    run: Runner,
    subject: Subject,
    held: HeldSeries | None,
) -> Excerpt:
    """Read and fit the subject's file. `held` is its whole series, if that is known yet.

    Raises Refusal for a fault of the whole series, or if it has no such specimen.
    """
    # A row that names a sheet or a block of another file would here seem to have lost its file.
    elsewhere = {folded(test.name) for test in _tests(held) if test.file not in inputs.sources}
    with at_rest():
        whole = read_definition(inputs, workspace_settings(workspace))
        surroundings = Surroundings(workspace, folder, held.fitted if held else None)
        rows = [r for r in whole.rows if "file" in r or folded(r.text("specimen")) not in elsewhere]
        return _fit(inputs, replace(whole, rows=rows), run, subject, surroundings)


def _fit(
    inputs: Inputs,
    definition: Definition,
    run: Runner,
    subject: Subject,
    surroundings: Surroundings,
) -> Excerpt:
    inputs = surroundings.with_second_files(inputs, definition, subject.file)
    specimens = surroundings.specimens(definition, run)
    specimens.gather({source.name: source for source in with_role(inputs, "test")}, definition.rows)
    name = subject.specimen
    if subject.file:
        names = [own for own, test in specimens.tests.items() if test.file == subject.file]
        if names and name not in names:
            name = names[0]
    elif name not in specimens.entries:
        raise Refusal(f'There is no specimen "{name}".', "It may have been renamed.")
    return Excerpt(
        inputs, definition, specimens, subject.file, name or stem(subject.file), surroundings
    )


def _is_row_of(row: Entry, file: str) -> bool:
    return folded(stem(row.text("file")) or row.text("specimen")) == folded(stem(file))
