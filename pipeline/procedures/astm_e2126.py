"""ASTM E2126: the average envelope of a cyclic test, and its elastic-plastic curve."""

from dataclasses import replace

import numpy as np

from pipeline.core.quantities import Quantity
from pipeline.core.standards import Condition, Constants
from pipeline.core.tables import Column, Row
from pipeline.core.units import Kind
from pipeline.measure.envelope import Envelope, mean_envelope
from pipeline.measure.evaluation import Evaluation
from pipeline.measure.yielding import equal_energy
from pipeline.procedures.figures import curve, guide, line, plot
from pipeline.procedures.procedure import Procedure, Test
from pipeline.procedures.shared import AMPLITUDE, DUCTILITY, FALL, steps_of


def evaluate(test: Test, constants: Constants) -> Evaluation:
    """The peak, the stiffness and the curve of equal energy, on the mean of the two envelopes."""
    sides = list(test.envelopes.values())
    is_reversed = len(sides) == 2
    average = mean_envelope(*sides) if is_reversed else sides[0]
    average = replace(average, ultimate_at=constants["fall"])
    P_peak, delta_u = average.peak_load, average.ultimate_deformation
    values = {"P_peak": P_peak, "K_e": average.stiffness, "delta_u": delta_u}
    remarks, bounds = [], []
    if not average.ultimate_reached:
        remarks.append("The test ended before the average envelope had fallen from its peak.")
        bounds = ["delta_u", "D"]
    name, end = "Average envelope" if is_reversed else "Envelope", average.deformation[-1]
    traces = [curve(average.deformation, average.load, name)]
    traces += [
        guide((0, share * P_peak), (end, share * P_peak)) for share in (0.4, constants["fall"])
    ]
    points = [((average.deformation_at_peak, P_peak), "Ppeak")]
    point = equal_energy(average)
    if point and point.deformation < delta_u:
        values |= {"P_yield": point.load, "delta_yield": point.deformation}
        values["D"] = delta_u / point.deformation
        traces.append(line([(0, 0), point, (delta_u, point.load), (delta_u, 0)], "Equal energy"))
        points.append((point, "Pyield"))
    else:
        remarks.append("The envelope gives no yield point before its ultimate displacement.")
    for family, (way, side) in enumerate(test.envelopes.items() if is_reversed else (), 3):
        traces.append(
            replace(curve(side.deformation, side.load, way.title(), family), style="thin")
        )
    figure = [plot(test.kind, traces, points)]
    remark = "Only one direction counts, so its envelope stands for the average."
    condition = Condition("The specimen is loaded both ways", is_reversed, remark)
    return Evaluation(values, figure, remarks, [condition], bounds, _phases(test, average))


def _phases(test: Test, average: Envelope) -> list[Row]:
    """The envelopes' loads at the amplitude of each phase that goes farther than the last."""
    amplitudes = [step.tips[0].deformation for step in steps_of(test, next(iter(test.envelopes)))]
    reached = np.unique(np.maximum.accumulate([0, *amplitudes]).clip(0, average.deformation[-1]))
    curves = {f"{way}_load": side for way, side in test.envelopes.items()}
    curves["average_load"] = average
    return [
        {
            "amplitude": d,
            **{k: float(np.interp(d, c.deformation, c.load)) for k, c in curves.items()},
        }
        for d in reached[1:].tolist()
    ]


PROCEDURE = Procedure(
    name="ASTM E2126",
    method=(
        "By ASTM E2126, each direction's envelope follows the first cycle of each phase, and the "
        "values are taken on the average of the two. The elastic stiffness Ke is its secant at 40% "
        "of the peak. The elastic-plastic curve has that stiffness, and the same area up to the "
        "ultimate displacement, where the load has fallen from its peak."
    ),
    kinds=(Kind.FORCE, Kind.DRIFT, Kind.MOMENT),
    quantities=(
        Quantity("P_peak", "Peak load, Ppeak", "load", "The average envelope's greatest load."),
        Quantity("K_e", "Stiffness, Ke", "stiffness", "Its secant at 40% of that load."),
        Quantity("P_yield", "Yield load, Pyield", "load", "That of the curve of equal energy."),
        Quantity("delta_yield", "Yield displacement", "deformation", "P_yield over K_e."),
        Quantity("delta_u", "Ultimate displacement", "deformation", "Its last fall through 80%."),
        DUCTILITY,
    ),
    evaluate=evaluate,
    constants=(FALL,),
    unchecked=("The cycles follow one of the standard's protocols, at its rate",),
    steps=(
        AMPLITUDE,
        Column("positive_load", "Positive", "load", meaning="The positive envelope's load there."),
        Column("negative_load", "Negative", "load", meaning="The negative envelope's."),
        Column("average_load", "Average", "load", meaning="The average envelope's."),
    ),
)
