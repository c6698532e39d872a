"""What every study is made of."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from pipeline.aggregate.recommend import Group
from pipeline.core.document import Chapter, Exhibit
from pipeline.core.notation import counted, listed, significant, spanning
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.tables import Column, Table
from pipeline.core.tasks import Runner, run_here
from pipeline.core.units import Dimension, Units
from pipeline.fit.stage import SpecimenFit
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.richard import RichardCurve

Case = TypeVar("Case")
_MOST_NAMED = 4  # rows, in a note

UNITS = Column("units", "Units", meaning="The system of units of this row's numbers.")
WARNING = Column("warning", "Warning", meaning="What to beware of in this row.")
REMARKS = Column("remarks", "Remarks", meaning="The limits of the rules that this row rests on.")


def _no_other_series(name: str) -> Sequence[Group] | None:
    return None


@dataclass(frozen=True)
class Context:
    """The series' own results. `groups_of` gives another series' groups, if there is one."""

    units: Units = Units.US
    groups: Sequence[Group] = ()
    fits: Sequence[SpecimenFit] = ()
    groups_of: Callable[[str], Sequence[Group] | None] = _no_other_series
    run: Runner = run_here


@dataclass(frozen=True)
class Outcome:
    """What a study gives. The first table is its own, and the first finding its most important.

    `headline` is for the first page, where the series has no tests to show. `springs` are
    moment-rotation curves to export, each with its greatest rotation. `files` are published
    beside the tables. `retry` asks the next run to try again, though no input has changed.
    """

    tables: Sequence[Table] = ()
    chapter: Chapter | None = None
    findings: Sequence[str] = ()
    problems: Sequence[Problem] = ()
    headline: Exhibit | None = None
    springs: Mapping[str, tuple[RichardCurve, float]] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)
    retry: bool = False


@dataclass(frozen=True)
class Study(Generic[Case]):
    """`solve` answers one row or raises Refusal. `present` gets the rows that were answered."""

    columns: Sequence[str]
    solve: Callable[[Entry, Context], Case]
    present: Callable[[Sequence[Case], Context], Outcome]

    def run(self, entries: Sequence[Entry], context: Context) -> Outcome:
        """The study of a table's rows. A row that is refused does not stop the others."""
        cases, problems = solve_rows(self.solve, entries, context)
        outcome = self.present(cases, context) if cases else Outcome()
        tables = [_with_units(table, context.units) for table in outcome.tables]
        return replace(outcome, tables=tables, problems=by_cause([*problems, *outcome.problems]))


def solve_rows(
    solve: Callable[[Entry, Context], Case], entries: Sequence[Entry], context: Context
) -> tuple[list[Case], list[Problem]]:
    """The rows that could be answered, and why the others could not."""
    cases, problems = [], []
    for entry in entries:
        try:
            cases.append(solve(entry, context))
        except Refusal as refusal:
            problems.append(refusal.problem.within(file=entry.file, location=entry.location))
        except (ValueError, ArithmeticError, RuntimeError) as error:
            problems.append(unsolved(entry, error))
    return cases, problems


def unsolved(entry: Entry, error: BaseException | str) -> Problem:
    """The error for a row whose equations have no answer."""
    cause = f"No solution was found: {str(error).rstrip('.')}."
    return Problem(cause, "Check this row's values and their units.", entry.location, entry.file)


def caution(entry: Entry, cause: str, remedy: str) -> Problem:
    """A warning about a row that has results."""
    return warning(cause, remedy, entry.location, entry.file)


def causes(problems: Iterable[Problem]) -> str:
    """A row's warnings, for its cell in the WARNING column."""
    return " ".join(problem.cause for problem in problems)


def table_note(remarks: Iterable[tuple[str, Iterable[str]]]) -> str:
    """The note under a table, from each row's name and its remarks.

    A remark is given once. It names its rows, unless it is true of them all.
    """
    rows = list(remarks)
    names: dict[str, list[str]] = defaultdict(list)
    for name, own in rows:
        for remark in dict.fromkeys(own):
            names[remark].append(name)
    return " ".join(
        remark if len(own) == len(rows) else f"{remark.removesuffix('.')} ({_named(own)})."
        for remark, own in names.items()
    )


def _named(names: Sequence[str]) -> str:
    return "; ".join(names) if len(names) <= _MOST_NAMED else counted(len(names), "row")


def span_of(values: Sequence[float], dimension: Dimension, units: Units) -> str:
    """The range of some results for a sentence, as in "123 to 2,050 kip-in"."""
    numbers = spanning(values, lambda value: significant(units.out(value, dimension)))
    return f"{numbers} {units.label(dimension)}"


def by_cause(problems: Iterable[Problem]) -> list[Problem]:
    """One message for each cause, with every place that it touches."""
    places: dict[Problem, list[str]] = defaultdict(list)
    for problem in problems:
        places[replace(problem, location="")].append(problem.location)
    return [replace(problem, location=_joined(own)) for problem, own in places.items()]


def _joined(places: Sequence[str]) -> str:
    """Several rows of one sheet as "rows 2, 3 and 5". Other places are listed in full."""
    distinct = list(dict.fromkeys(places))
    parts = [place.rpartition(" ") for place in distinct]
    starts = {start for start, _, _ in parts}
    if len(distinct) == 1 or len(starts) > 1 or starts == {""}:
        return listed(distinct)
    return f"{starts.pop()}s {listed((end for _, _, end in parts), most=30)}"


def _with_units(table: Table, units: Units) -> Table:
    """A CSV has no other place to say which system its numbers are in."""
    rows = [{**row, "units": units.value} for row in table.rows]
    return replace(table, columns=[*table.columns, UNITS], rows=rows)
