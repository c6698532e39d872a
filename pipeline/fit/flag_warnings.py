"""The flags that ask for an action, as warnings for the lab's list."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pipeline.core.notation import counted, listed
from pipeline.core.problems import Problem
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.flags import Flag

_LEFT_OUT = "It is left out of the recommended values."


def flag_warnings(fits: Sequence[SpecimenFit]) -> list[Problem]:
    """One warning for each cause that asks for an action.

    A flag without a remedy only describes the curve, and an excluded specimen has been dealt
    with. Flags with the same `shared_cause` make one warning, which names their specimens.
    So does a flag on both directions of a cyclic test.
    """
    problems = _unread_columns(fits)
    shared: dict[tuple[str, str], list[str]] = defaultdict(list)
    for fit in fits:
        for flag in () if fit.specimen.exclude else fit.flags:
            if flag.shared_cause:
                shared[flag.shared_cause, _remedy(flag, fit)].append(fit.specimen.name)
    directions = Counter((fit.specimen.name, flag.text) for fit in fits for flag in fit.flags)
    for fit in fits:
        for flag in () if fit.specimen.exclude else fit.flags:
            remedy = _remedy(flag, fit)
            names = list(dict.fromkeys(shared.get((flag.shared_cause, remedy), ())))
            if len(names) > 1:
                cause = f"{counted(len(names), 'specimen')} ({listed(names)}): {flag.shared_cause}"
                problems.append(Problem(cause, remedy, severity="warning", is_flag=True))
            elif remedy:
                is_in_both = directions[fit.specimen.name, flag.text] > 1
                place = flag.location or f"specimen {fit.specimen.name if is_in_both else fit.name}"
                file = fit.specimen.file
                problems.append(
                    Problem(flag.text, remedy, place, file, severity="warning", is_flag=True)
                )
    return [problem for problem in dict.fromkeys(problems) if problem.remedy]


def _remedy(flag: Flag, fit: SpecimenFit) -> str:
    """What to do about a flag. `keep` answers it: a person has looked, and the test counts."""
    if fit.specimen.keep:
        return ""
    return f"{flag.remedy} {_LEFT_OUT}".strip() if flag.is_unsound else flag.remedy


def _unread_columns(fits: Sequence[SpecimenFit]) -> list[Problem]:
    """A warning for each overriding column that holds something else, at its first such cell."""
    cells: dict[str, dict[str, Problem]] = defaultdict(dict)
    for fit in fits:
        for column, problem in fit.specimen.overrides.unread.items():
            cells[column][fit.specimen.name] = problem
    problems = []
    for column, of_specimen in cells.items():
        first = next(iter(of_specimen.values()))
        cause = f"{first.cause} The column has no effect on {listed(of_specimen)}."
        remedy = f'{first.remedy} If "{column}" is a column of your own, give it another name.'
        problems.append(replace(first, cause=cause, remedy=remedy, severity="warning"))
    return problems
