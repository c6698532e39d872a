"""Which specimens need a person, and which comes next."""

import contextlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from pipeline.core.problems import Problem, Refusal
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.flags import Flag
from pipeline.series.analysis import Fitted
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.held import HeldSeries
from pipeline.workspace.store.file_history import Place, accepted_warnings, read_changes

State: TypeAlias = Literal["error", "unsound", "check", "counts", "excluded"]
_WORST_FIRST: dict[State, int] = {"error": 0, "unsound": 1, "check": 2}


@dataclass(frozen=True)
class ListedSpecimen:
    """A specimen in its series' list. One that could not be fitted has no `fits`."""

    name: str
    file: str
    state: State
    fits: Sequence[SpecimenFit]

    @property
    def needs_a_look(self) -> bool:
        """Whether anything about it asks for an action."""
        return self.state in _WORST_FIRST


def asks_for_action(flag: Flag, fit: SpecimenFit) -> bool:
    """Whether a flag is more than a remark. `exclude` and `keep` answer every flag."""
    is_answered = fit.specimen.exclude or fit.specimen.keep
    return bool(flag.remedy or flag.is_unsound) and not is_answered


def state_of(fits: Sequence[SpecimenFit], has_problem: bool = False) -> State:
    """Whether a specimen counts, and whether it needs a look."""
    if not fits:
        return "error"
    if fits[0].specimen.exclude:
        return "excluded"
    if not all(fit.counts for fit in fits):
        return "unsound"
    is_asking = any(asks_for_action(flag, fit) for fit in fits for flag in fit.flags)
    return "check" if has_problem or is_asking else "counts"


def unanswered(
    workspace: Workspace, problems: Sequence[Problem], series: str = ""
) -> list[Problem]:
    """The problems, of `series` unless they name their own, less the accepted warnings."""
    accepted = set()
    with contextlib.suppress(Refusal):  # which the list of changes shows
        accepted = set(accepted_warnings(read_changes(workspace) if problems else []))
    return [
        problem
        for problem in problems
        if problem.is_error
        or (Place(problem.series or series, problem.file), problem.cause) not in accepted
    ]


def listed_specimens(held: HeldSeries, problems: Sequence[Problem]) -> list[ListedSpecimen]:
    """Every specimen, in the series' order. `problems` are those that still need a person."""
    if held.fitted is None:
        return []
    specimens = held.fitted.specimens
    troubled = _with_problems(held.fitted, problems)
    found = []
    for name in specimens.entries:
        fits = held.fits.get(name, [])
        file = specimens.tests[name].file if name in specimens.tests else ""
        found.append(ListedSpecimen(name, file, state_of(fits, name in troubled), fits))
    return found


def _with_problems(fitted: Fitted, problems: Sequence[Problem]) -> set[str]:
    """The specimens whose file or corrections have a problem that is no flag."""
    places = defaultdict(set)
    for problem in problems:
        if not problem.is_flag:
            places[problem.file].add(problem.location)
    corrections = fitted.definition.corrections
    lines = places.get(corrections.file, set())
    names = {name for name, test in fitted.specimens.tests.items() if test.file in places}
    return names | {row.specimen for row in corrections.in_force if f"line {row.line}" in lines}


def worst_first(specimens: Sequence[ListedSpecimen]) -> list[ListedSpecimen]:
    """Those that need a look, and then the rest in their own order."""
    return sorted(specimens, key=lambda one: _WORST_FIRST.get(one.state, len(_WORST_FIRST)))


def steps_from(
    specimens: Sequence[ListedSpecimen], position: int
) -> dict[str, ListedSpecimen | None]:
    """The specimens on either side of one, and the nearest that need a look, going round."""
    before, after = specimens[:position], specimens[position + 1 :]
    needy = [one for one in (*after, *before) if one.needs_a_look]
    return {
        "previous": before[-1] if before else None,
        "next": after[0] if after else None,
        "previous_to_check": needy[-1] if needy else None,
        "next_to_check": needy[0] if needy else None,
    }
