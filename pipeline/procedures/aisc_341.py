"""AISC 341, chapter K: whether a beam-to-column connection qualifies for a moment frame."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.document import Axis, Panel, Trace
from pipeline.core.notation import counted, listed
from pipeline.core.quantities import Quantity
from pipeline.core.standards import Condition, Constant, Constants
from pipeline.core.tables import Column, Plain, Row
from pipeline.core.units import Dimension, Kind
from pipeline.measure.evaluation import Evaluation
from pipeline.measure.flags import Flag
from pipeline.measure.turning import Path
from pipeline.procedures.figures import guide, line, plot, plot_on, readings
from pipeline.procedures.procedure import Input, Procedure, Test
from pipeline.procedures.shared import AMPLITUDE, CYCLES

M_P = Input("M_p", Dimension.MOMENT, "the beam's nominal plastic moment")
_HELD = 0.8  # of M_p
_MOST_MOMENT = 3  # times M_p. Overstrength and hardening give about half of that
_FRAMES = {"special": 0.04, "intermediate": 0.02}  # the story drift that each needs, in radians
_FIRST_STEPS = {0.00375: 6, 0.005: 6, 0.0075: 6, 0.01: 4, 0.015: 2}  # drifts, and their cycles
_LATER_STEP, _LATER_CYCLES = 0.01, 2
_ON_STEP = 0.1  # of a step's drift. A cycle this near is at that step; the steps are 1/3 apart


class Excursion(NamedTuple):
    """The way out to one tip, in positive numbers."""

    drift: Floats
    moment: Floats

    def moment_at(self, drift: float) -> float:
        """The moment as it passes a drift, or at its tip if it stops short."""
        if drift >= self.drift[-1]:
            return float(self.moment[-1])
        return float(np.interp(drift, np.maximum.accumulate(self.drift), self.moment))


def excursions(path: Path) -> list[Excursion]:
    """Each excursion that ends in a turn. Any two in a row make a whole cycle."""
    found = []
    for number, (start, tip) in enumerate(pairwise([0, *path.tips.tolist()])):
        sign, span = path.way * (-1) ** number, slice(start, tip + 1)
        found.append(Excursion(sign * path.deformation[span], sign * path.load[span]))
    return found


def moment_held(halves: list[Excursion], drift: float, shortfall: float) -> float | None:
    """The greatest moment held both ways in a whole cycle at a drift. None if none went so far."""
    cycles = [
        pair
        for pair in pairwise(halves)
        if all(half.drift.max() >= (1 - shortfall) * drift for half in pair)
    ]
    return max((min(half.moment_at(drift) for half in pair) for pair in cycles), default=None)


def evaluate(test: Test, constants: Constants) -> Evaluation:
    """It qualifies if it holds 0.8 M_p both ways for a whole cycle at 0.04 or at 0.02 rad."""
    halves, M_p = excursions(test.measured.path), test.inputs.get("M_p")
    cycles = list(zip(halves[::2], halves[1::2], strict=False))
    drifts = [float(min(half.drift.max() for half in cycle)) for cycle in cycles]
    held = [min(half.moment_at(np.inf) for half in cycle) for cycle in cycles]
    protocol = protocol_to(max(drifts, default=0))
    steps = [step_of(drift, protocol) for drift in drifts]
    left = list(departures(drifts, steps, protocol))
    condition = Condition("The cycles follow the standard's protocol", not left, " ".join(left))
    values: dict[str, Plain] = {"followed_protocol": "no" if left else "yes", "M_p": M_p}
    figure = [_loops_panel(test, M_p), *([_protocol_panel(drifts, protocol)] if drifts else [])]
    rows = _step_rows(protocol, steps, held, M_p)
    if M_p is None:
        flags = [test.lacks(M_P, "verdict on whether the connection qualifies")]
        return Evaluation(values, figure, (), [condition], steps=rows, flags=flags)
    if (peak := float(np.abs(test.measured.path.load).max())) > _MOST_MOMENT * M_p:
        return Evaluation(values, figure, (), [condition], flags=[_too_small(test, M_p, peak)])

    moments = {f: moment_held(halves, d, constants["shortfall"]) for f, d in _FRAMES.items()}
    passed = [frame for frame, moment in moments.items() if (moment or 0) >= _HELD * M_p]
    values["qualifies"] = passed[0] if passed else "no"
    values |= {f"held_{frame}": moment / M_p for frame, moment in moments.items() if moment}
    values["drift_held"] = max(
        (drift for drift, moment in zip(drifts, held, strict=True) if moment >= _HELD * M_p),
        default=None,
    )
    lacking = [f"{_FRAMES[frame]} rad" for frame, moment in moments.items() if moment is None]
    remarks = [f"No whole cycle reached {lacking[-1]}."] if lacking else []
    return Evaluation(values, figure, remarks, [condition], steps=rows)


def _too_small(test: Test, M_p: float, peak: float) -> Flag:
    """A plastic moment in kN-m or kip-ft, if read as kN-mm or kip-in, would pass any connection."""
    given, reached = (test.show(moment, Dimension.MOMENT) for moment in (M_p, peak))
    cause = f"No beam with an M_p of {given} can carry {reached}, so there is no verdict."
    remedy = 'Check M_p and the test\'s moments, and write the unit, as in "550 kN-m".'
    return Flag("bad_input", cause, remedy)


def protocol_to(drift: float) -> dict[float, int]:
    """The protocol's drifts, with their cycles, as far as a test that reached `drift` went."""
    later = (round(n * _LATER_STEP, 2) for n in range(2, int(min(drift, 1) / _LATER_STEP) + 2))
    steps = _FIRST_STEPS | dict.fromkeys(later, _LATER_CYCLES)
    return {step: count for step, count in steps.items() if step < drift or _is_at(drift, step)}


def _is_at(drift: float, step: float) -> bool:
    return abs(drift - step) <= _ON_STEP * min(step, _FRAMES["special"])


def step_of(drift: float, protocol: dict[float, int]) -> float | None:
    """The step of the protocol that a cycle belongs to, if any."""
    return next((step for step in protocol if _is_at(drift, step)), None)


def departures(
    drifts: list[float], steps: list[float | None], protocol: dict[float, int]
) -> Iterator[str]:
    """A sentence for each way in which the test left the protocol. It may end within a step."""
    if not drifts:
        yield "The test has no whole cycle."
    counts, last = Counter(steps), max(protocol, default=None)
    wrong = [
        f"{counts[step]} instead of {asked} at {step:g} rad"
        for step, asked in protocol.items()
        if counts[step] > asked or (counts[step] < asked and step != last)
    ]
    if wrong:
        yield f"The number of cycles differs from the protocol: {listed(wrong)}."
    if stray := [f"{d:.3g}" for d, step in zip(drifts, steps, strict=True) if step is None]:
        at = listed(dict.fromkeys(stray), most=5)
        yield f"It has {counted(len(stray), 'cycle')} at no drift of the protocol: {at} rad."
    if (known := [step for step in steps if step]) != sorted(known):
        yield "The drifts were not applied in rising order."


def _step_rows(
    protocol: dict[float, int], steps: list[float | None], held: list[float], M_p: float | None
) -> list[Row]:
    rows: list[Row] = []
    for step, asked in protocol.items():
        moments = [moment for own, moment in zip(steps, held, strict=True) if own == step]
        share = max(moments) / M_p if moments and M_p else None
        rows.append({"amplitude": step, "cycles": len(moments), "asked": asked, "held": share})
    return rows


def _loops_panel(test: Test, M_p: float | None) -> Panel:
    path, traces = test.measured.path, [readings(test)]
    far, high = float(np.abs(path.deformation).max()), float(np.abs(path.load).max())
    for sign in (1, -1):
        traces += [guide((sign * d, -high), (sign * d, high)) for d in _FRAMES.values()]
        if M_p:
            level = sign * _HELD * M_p
            traces.append(line([(-far, level), (far, level)], "0.8 Mp" if sign > 0 else ""))
    return plot(test.kind, traces)


def _protocol_panel(drifts: list[float], protocol: dict[float, int]) -> Panel:
    asked = np.repeat(list(protocol), list(protocol.values()))
    traces = [
        Trace(np.arange(1.0, len(asked) + 1), asked, "line", "Protocol", 2),
        Trace(np.arange(1.0, len(drifts) + 1), drifts, "points", "Test"),
    ]
    return plot_on(Axis("Cycle"), Axis("Drift", Dimension.ROTATION), traces)


PROCEDURE = Procedure(
    name="AISC 341",
    method=(
        "By AISC 341, chapter K, a connection qualifies for special moment frames if it holds 0.8 "
        "of the beam's nominal plastic moment Mp both ways, for one whole cycle at a story drift "
        "of 0.04 rad. For intermediate frames the drift is 0.02 rad. The protocol has six cycles "
        "each at 0.00375, 0.005 and 0.0075 rad, four at 0.01, and two each at 0.015, 0.02 and "
        "every further 0.01 rad."
    ),
    kinds=(Kind.MOMENT,),
    quantities=(
        Quantity("qualifies", "Qualifies", Dimension.NUMBER, "special, intermediate or no."),
        Quantity("held_special", "M / Mp at 0.04 rad", Dimension.NUMBER, "Held both ways there."),
        Quantity("held_intermediate", "M / Mp at 0.02 rad", Dimension.NUMBER, "The same."),
        Quantity("drift_held", "Drift held", "deformation", "Of the largest cycle with 0.8 M_p."),
        Quantity("followed_protocol", "Protocol kept", Dimension.NUMBER, "If no, see the remarks."),
        Quantity("M_p", "Plastic moment, Mp", "load", "The beam's nominal one, as given."),
    ),
    evaluate=evaluate,
    inputs=(M_P,),
    constants=(
        Constant("shortfall", "", 0.02, "The share by which a cycle may miss its drift", (0, 0.1)),
    ),
    unchecked=(
        "The moment is that at the column's face†, and the rotation is the story drift",
        "The specimen stands for the prototype, and at least two were tested",
    ),
    steps=(
        replace(AMPLITUDE, style="exact"),
        CYCLES,
        Column("asked", "Protocol", meaning="How many cycles the protocol has there."),
        Column("held", "M / Mp", meaning="The most that one of them held both ways."),
    ),
)
