"""Solving the plate models, and what to beware of in their results."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.core.notation import percent
from pipeline.core.problems import Problem
from pipeline.core.units import Dimension, Units
from pipeline.mechanics.plate.layout import Gusset
from pipeline.mechanics.plate.result import STRAIN_LIMIT, PlateResult
from pipeline.studies.gusset.beam import WeldForces
from pipeline.studies.gusset.case import Case
from pipeline.studies.gusset.model import spring_warnings
from pipeline.studies.shared.study import Context, caution, unsolved

_SECONDS = 1.5  # the rough cost of one solve


@dataclass(frozen=True)
class Solved:
    """A case with its `result` on a rigid beam and `with_beam`, and the problems of both."""

    case: Case
    result: PlateResult | None
    with_beam: PlateResult | None
    problems: list[Problem]

    @property
    def weld_forces(self) -> tuple[WeldForces, WeldForces] | None:
        """On a rigid beam and on the flexible one. None unless both carry the whole load."""
        model, rigid, flexible = self.case.model_with_beam, self.result, self.with_beam
        if not (model and model.beam and rigid and flexible and rigid.carried and flexible.carried):
            return None
        return WeldForces.of(rigid, model.beam), WeldForces.of(flexible, model.beam)


def analyse_plate(gusset: Gusset) -> PlateResult | str:
    """The result, or why there is none."""
    from pipeline.mechanics.plate.analysis import analyse  # slow to import, and often cached

    try:
        result = analyse(gusset)
    except ValueError as error:
        return str(error)
    return result if result.loads[-1] > 0 else "the plate finds no equilibrium under any load"


def solve_models(cases: Sequence[Case], context: Context) -> list[Solved]:
    """Each case with the results of the models that it has."""
    models = [model for case in cases for model in (case.model, case.model_with_beam) if model]
    answers = iter(context.run(analyse_plate, models, "Solving plates", _SECONDS))
    solved = []
    for case in cases:
        own = [next(answers) if model else None for model in (case.model, case.model_with_beam)]
        rigid, flexible = (None if isinstance(answer, str) else answer for answer in own)
        problems = [unsolved(case.entry, answer) for answer in own if isinstance(answer, str)]
        problems += _warnings(case, list(filter(None, (rigid, flexible))), context.units)
        solved.append(Solved(case, rigid, flexible, list(dict.fromkeys(problems))))
    return solved


def _warnings(case: Case, results: Sequence[PlateResult], units: Units) -> list[Problem]:
    found = [
        caution(case.entry, shortfall(case, result, units), "Its results are those at that load.")
        for result in results
        if not result.carried
    ]
    if any((result.beam_stress or 0) > case.beam_Fy for result in results):
        cause = "The beam's web would yield, and the model keeps it elastic."
        found.append(caution(case.entry, cause, "Check the web, or give the true beam_Fy."))
    return [*found, *spring_warnings(case.entry, case.springs, results, units)]


def shortfall(case: Case, result: PlateResult, units: Units) -> str:
    """The sentence for a model that gave way before its load."""
    assert case.model
    loads = (case.model.load, result.loads[-1])
    asked, reached = (units.show(load, Dimension.FORCE) for load in loads)
    name = case.name if result.beam_stress is None else f"{case.name} with its beam"
    return (
        f"The model of {name} cannot carry {asked}. Its last converged load is {reached}: "
        f"beyond that it finds no equilibrium within {percent(STRAIN_LIMIT)} plastic strain."
    )
