"""A series' test files and register rows, to its fitted specimens."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pipeline.channels.description import describe_test
from pipeline.connections.equations import with_equations
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.tasks import Runner
from pipeline.fit.stage import FitTask, SpecimenFit, already_fitted, fit_readings
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.measure.flags import Flag
from pipeline.measure.options import Directions
from pipeline.series.copies import find_copies
from pipeline.series.corrections import Corrections
from pipeline.series.coupons import Coupons
from pipeline.series.directions import Result, following, series_directions
from pipeline.series.equations import user_equations
from pipeline.series.files import FIT_SECONDS
from pipeline.series.inputs import Source
from pipeline.series.reading import fit_task
from pipeline.series.roster import Roster, Test
from pipeline.series.settings import Settings

_FILES_SHARING = 4  # from this many files on, the same warning is given once for them all


@dataclass
class Specimens:
    """Collects the fits, the problems, and the files that turned out to be no tests.

    By a specimen's name, `tests` holds its curve, `tasks` what it was fitted from, `entries` its
    register row before any correction (an empty one if it has none), and `fingerprints` a digest
    of its readings, which renaming its file does not change. `directions` are those of the cyclic
    tests. Unless they are given here or in the settings, the tests' travel decides them.
    """

    settings: Settings
    run: Runner
    corrections: Corrections = field(default_factory=Corrections)
    directions: Directions | None = None
    coupons: Coupons = field(default_factory=Coupons)
    fits: list[SpecimenFit] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    tests: dict[str, Test] = field(default_factory=dict)
    tasks: dict[str, FitTask] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
    fingerprints: dict[str, str] = field(default_factory=dict)
    unfitted: dict[str, str] = field(default_factory=dict)  # why each has no fit, if it has none

    def gather(self, files: Mapping[str, Source], rows: Sequence[Entry]) -> None:
        """Read and fit. Specimens come in the order of the register, then in that of the files."""
        roster = Roster(self.settings, self.run, self.corrections, self.problems, self.passed_over)
        members = roster.members(files, rows)
        tests = [member for member in members if isinstance(member, Test)]
        copies = find_copies(tests, self._is_excluded)
        self.problems += copies.problems
        dropped = {id(tests[i]) for i in copies.dropped}
        self.unfitted = {
            test.name: "is a copy of another test" if id(test) in dropped else "was refused"
            for test in tests
        }
        flags = {id(tests[i]): (flag,) for i, flag in copies.flags.items()}
        planned: list[tuple[FitTask | SpecimenFit, tuple[Flag, ...]]] = []
        for member in members:
            try:
                if isinstance(member, Entry):
                    planned.append((self._given(member), ()))
                elif id(member) not in dropped:
                    planned.append((self._plan(member), flags.get(id(member), ())))
            except Refusal as refusal:
                place = member if isinstance(member, Entry) else Entry(file=member.file)
                roster.refuse(refusal, place)
        self.problems[:] = _once_for_all(self.problems)
        self._fit(planned)

    def _row(self, test: Test) -> Entry:
        return test.row or Entry(units=self.settings.units)

    def _is_excluded(self, test: Test) -> bool:
        return register.is_excluded(self.corrections.over(self._row(test), test.name))

    def _unique_name(self, name: str, file: str, row: Entry) -> str:
        """Keep the row under a name that no other specimen has, and give that name."""
        unique, count = name, 1
        while unique in self.entries:
            unique = f"{name} ({file})" if count == 1 else f"{name} ({file}, {count})"
            count += 1
        self.entries[unique] = row
        if unique != name:
            cause = f'Another specimen is called "{name}", so this one is "{unique}".'
            self.problems.append(warning(cause, "Give each a name of its own.", file=file))
        return unique

    def _given(self, row: Entry) -> SpecimenFit:
        name = row.text("specimen")
        if not register.has_parameters(row):
            remedy = "Drop it into the series' folder, or name it in the file column."
            raise row.refuse("specimen", f'The file of "{name}" is missing.', remedy)
        name = self._unique_name(name, row.file, row)
        row = self.coupons.fill_register(self.corrections.over(row, name))
        kind = register.stated_kind(row)
        specimen = register.describe(row, name, "", kind)
        return already_fitted(with_equations(specimen, kind, user_equations(self.settings)), kind)

    def _plan(self, test: Test) -> FitTask:
        name = self._unique_name(test.name, test.file, self._row(test))
        self.tests[name], self.fingerprints[name] = test, test.summary.fingerprint
        row = self.coupons.fill_register(self.corrections.over(self.entries[name], name))
        specimen, problems = describe_test(row, test.curve, name, test.file)
        self.tasks[name] = fit_task(specimen, test.summary.readings, self.settings)
        self.problems += [p.within(file=test.file) for p in (*test.curve.problems, *problems)]
        return self.tasks[name]

    def _fit(self, planned: Sequence[tuple[FitTask | SpecimenFit, tuple[Flag, ...]]]) -> None:
        tasks = [plan for plan, _ in planned if isinstance(plan, FitTask)]
        results = iter(self._fit_alike(tasks))
        for plan, flags in planned:
            result = [plan] if isinstance(plan, SpecimenFit) else next(results)
            if isinstance(result, Problem):
                self.problems.append(result.within(file=plan.specimen.file))
            else:
                self.fits += [replace(fit, flags=fit.flags + flags) for fit in result]

    def _fit_alike(self, tasks: Sequence[FitTask]) -> list[Result]:
        """Fit each test on its own, and again if its own travel went against the series'."""
        results = self.run(fit_readings, tasks, "Fitting curves", FIT_SECONDS)
        self.directions = self.settings.directions or self.directions or series_directions(results)
        again = {
            i: task
            for i, pair in enumerate(zip(tasks, results, strict=True))
            if (task := following(*pair, self.directions))
        }
        refitted = self.run(fit_readings, list(again.values()), "Fitting curves", FIT_SECONDS)
        for (i, task), result in zip(again.items(), refitted, strict=True):
            self.tasks[task.specimen.name], results[i] = task, result
        return results


def _once_for_all(problems: Sequence[Problem]) -> list[Problem]:
    """Merge a warning that many files share, such as all the exports of one machine.

    Errors stay with their files, so that each shows as refused.
    """
    files: dict[Problem, dict[str, None]] = defaultdict(dict)
    for problem in problems:
        files[replace(problem, file="")][problem.file] = None
    merged = []
    for problem, names in files.items():
        if problem.is_error or len(names) < _FILES_SHARING:
            merged += [replace(problem, file=name) for name in names]
        else:
            first, *others = names
            cause = f"{problem.cause} The same holds for {listed(others, most=4)}."
            merged.append(replace(problem, cause=cause, file=first))
    return merged
