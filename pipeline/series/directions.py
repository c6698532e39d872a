"""What the cyclic tests of a series give, decided once so that replicates are treated alike."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.core.problems import Problem
from pipeline.fit.stage import FitTask, SpecimenFit
from pipeline.measure.directions import decide_directions
from pipeline.measure.options import Directions

Result = list[SpecimenFit] | Problem


def series_directions(results: Sequence[Result]) -> Directions | None:
    """What the travel of the tests that count asks for. None if no test is left to decide."""
    undecided = [fit for result in results if (fit := _undecided(result))]
    voters = [fit for fit in undecided if not fit.specimen.exclude] or undecided
    return decide_directions([fit.return_share or 0.0 for fit in voters]) if voters else None


def following(task: FitTask, result: Result, directions: Directions | None) -> FitTask | None:
    """The task to run again, if its test on its own went against the series' `directions`."""
    fit = _undecided(result)
    if not (fit and directions) or fit.directions == directions:
        return None
    return replace(task, prepare=replace(task.prepare, directions=directions))


def _undecided(result: Result) -> SpecimenFit | None:
    """A cyclic test's first curve, unless its row of the register states its directions."""
    if isinstance(result, Problem) or not result[0].cyclic:
        return None
    return None if "directions" in result[0].specimen.overrides.switches else result[0]
