"""EN 12512: the ductility, impairment of strength and damping of a timber joint under cycles."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.document import Axis, Panel, Trace
from pipeline.core.notation import significant
from pipeline.core.quantities import Quantity
from pipeline.core.standards import Condition, Constant, Constants
from pipeline.core.tables import Column
from pipeline.core.units import Dimension, Kind
from pipeline.measure.cycles import work_done
from pipeline.measure.directions import SIGNS
from pipeline.measure.envelope import Envelope
from pipeline.measure.evaluation import Evaluation
from pipeline.measure.turning import Path
from pipeline.measure.yielding import sixth_slope
from pipeline.procedures.figures import curve, guide, line, plot, plot_on, readings
from pipeline.procedures.procedure import Procedure, Test
from pipeline.procedures.shared import (
    AMPLITUDE,
    CYCLES,
    DUCTILITY,
    FALL,
    Step,
    reaches,
    steps_of,
    up_to,
)

_BROKEN = 0.5  # of its first cycle's load: a repeat with less has no meaningful damping
_NO_AREA = 0.01  # of F v: what noise can take from the area of an elastic half cycle


def evaluate(test: Test, constants: Constants) -> Evaluation:
    """Each direction is evaluated on its own, and the less ductile one gives the test's values."""
    each = {way: _direction(test, way, constants) for way in test.envelopes}
    way = min(each, key=lambda way: _ductility(each[way]))
    remarks = list(each[way].remarks)
    for other in each.keys() - {way}:
        F_y, D = each[other].number("F_y"), each[other].number("D")
        remark = f"The values are those of the {way} direction, which is the less ductile."
        if F_y and D:
            yields = test.show(F_y, test.kind.load)
            remark += f" The other yields at {yields}, with a ductility of {significant(D)}."
        remarks.append(remark)
    steps = [row for own in each.values() for row in own.steps]
    return replace(each[way], remarks=remarks, steps=steps)


def _ductility(direction: Evaluation) -> float:
    """For ranking. A direction that fails before it yields has none. One stopped early is last."""
    return direction.number("D") or (math.inf if "V_u" in direction.bounds else 0.0)


def _direction(test: Test, way: str, constants: Constants) -> Evaluation:
    whole, limit = test.envelopes[way], constants["slip_max"]
    envelope = replace(up_to(whole, limit), ultimate_at=constants["fall"])
    V_u = envelope.ultimate_deformation
    is_bound = not (envelope.ultimate_reached or reaches(whole, limit))
    values: dict[str, float | None] = {"F_max": envelope.peak_load, "V_u": V_u}
    remarks = ["The test ended before the joint failed or reached the slip limit."] * is_bound
    traces = [readings(test, SIGNS[way]), curve(whole.deformation, whole.load, "Envelope")]
    points = [((V_u, float(np.interp(V_u, whole.deformation, whole.load))), "Vu")]
    point = sixth_slope(envelope)
    if point and point.deformation < V_u:
        values |= {"F_y": point.load, "V_y": point.deformation, "D": V_u / point.deformation}
        traces += _construction(envelope, *point)
        points.append((point, "Vy, Fy"))
    else:
        remarks.append("The curve gives no yield point before its ultimate slip.")
    figure = [plot(test.kind, [*traces, guide((V_u, 0), (V_u, envelope.peak_load))], points)]

    repeat, steps = round(constants["repeat"]), steps_of(test, way)
    rows = [_step(test.measured.path.mirrored(SIGNS[way]), step, repeat) for step in steps]
    within = [row for row in rows if (row["amplitude"] or 0) <= V_u + whole.finest]
    impairments = [row["impairment"] for row in within if row["impairment"] is not None]
    dampings = [row["damping"] for row in within if row["damping"] is not None]
    values["impairment"] = max(impairments, default=None)
    values["damping"] = dampings[-1] if dampings else None
    remark = f"No amplitude has {repeat} cycles, so there is no impairment of strength."
    cycled = Condition(f"Amplitudes are repeated for {repeat} cycles", bool(impairments), remark)
    if dampings:
        figure.append(_damping_panel(rows, test.kind))
    named = [{"direction": way, **row} for row in rows]
    return Evaluation(values, figure, remarks, [cycled], ["V_u", "D"] * is_bound, named)


def _step(path: Path, step: Step, repeat: int) -> dict[str, float | None]:
    """The impairment of strength is the first cycle's load less the third's."""
    first, last = step.tips[0], step.tips[:repeat][-1]
    has_repeats, has_broken = len(step.tips) >= repeat, last.load < _BROKEN * first.load
    return {
        "amplitude": first.deformation,
        "cycles": len(step.tips),
        "load": first.load,
        "impairment": first.load - last.load if has_repeats else None,
        "damping": None if has_broken else half_cycle_damping(path, step.positions[:repeat][-1]),
    }


def half_cycle_damping(path: Path, tip: int) -> float | None:
    """The energy dissipated between the zeros of load on each side of a tip, over 2π (F v / 2)."""
    turns = [0, *path.tips.tolist(), len(path.load) - 1]
    if tip == turns[-1] or min(path.load[tip], path.deformation[tip]) <= 0:
        return None
    span = slice(turns[turns.index(tip) - 1], turns[turns.index(tip) + 1] + 1)
    dissipated = work_done(*_with_zeros(path.deformation[span], path.load[span]))[-1]
    if dissipated < -_NO_AREA * path.load[tip] * path.deformation[tip]:
        return None  # a loop that gives energy is a fracture, or has its channels out of step
    return float(max(dissipated, 0) / (2 * math.pi * path.load[tip] * path.deformation[tip] / 2))


def _with_zeros(d: Floats, load: Floats) -> tuple[Floats, Floats]:
    """The positive part of the load, with a point wherever it passes through zero."""
    before = np.flatnonzero(load[:-1] * load[1:] < 0)
    share = load[before] / (load[before] - load[before + 1])
    zeros = d[before] + share * (d[before + 1] - d[before])
    return np.insert(d, before + 1, zeros), np.insert(load, before + 1, 0).clip(0)


def _construction(envelope: Envelope, V_y: float, F_y: float) -> Iterator[Trace]:
    low, high = envelope.deformation_at(0.1), envelope.deformation_at(0.4)
    top = envelope.peak_load
    slope = 0.3 * top / (high - low)
    yield line([(V_y + (F - F_y) / slope, F) for F in (0, top)], "Through 10% and 40%")
    ends = (0, min(V_y + (1.05 * top - F_y) * 6 / slope, envelope.ultimate_deformation))
    yield line([(v, F_y + (v - V_y) * slope / 6) for v in ends], "A sixth of its slope", 3)


def _damping_panel(rows: list[dict[str, float | None]], kind: Kind) -> Panel:
    known = np.array([(r["amplitude"], r["damping"]) for r in rows if r["damping"] is not None])
    trace = Trace(known[:, 0], known[:, 1], "linked")
    return plot_on(Axis("Amplitude", kind.deformation), Axis("Damping ratio"), [trace])


PROCEDURE = Procedure(
    name="EN 12512",
    method=(
        "By EN 12512, the joint yields where the line through 10% and 40% of the maximum load "
        "meets the tangent with a sixth of its slope. The ultimate slip is the least of that at "
        "failure, that at which the load falls, and the limit of slip. The impairment of strength "
        "is the first cycle's load less a later one's at the same amplitude. The damping ratio is "
        "a half cycle's energy over 2π times half its load times its slip. Of two directions, the "
        "less ductile is given."
    ),
    kinds=(Kind.FORCE,),
    quantities=(
        DUCTILITY,
        Quantity("F_y", "Yield load, Fy", "load", "Where the two lines of EN 12512 meet."),
        Quantity("V_y", "Yield slip, Vy", "deformation", "The slip at that point."),
        Quantity("V_u", "Ultimate slip, Vu", "deformation", "At failure, 80% or the slip limit."),
        Quantity("F_max", "Maximum load, Fmax", "load", "The greatest load within the slip limit."),
        Quantity("impairment", "Impairment", "load", "The greatest loss on repeats, up to V_u."),
        Quantity("damping", "Damping", Dimension.NUMBER, "At the last amplitude within V_u."),
    ),
    evaluate=evaluate,
    constants=(
        Constant("slip_max", "", 30, "The limit of slip", (1, 500), dimension=Dimension.LENGTH),
        FALL,
        Constant("repeat", "", 3, "The cycle that is compared with the first", (2, 20)),
    ),
    unchecked=("The amplitudes are the standard's multiples of the yield slip, at its rate",),
    steps=(
        Column("direction", "Direction", meaning="Positive or negative."),
        AMPLITUDE,
        CYCLES,
        Column("load", "First load", "load", meaning="The load at the tip of its first cycle."),
        Column("impairment", "Impairment", "load", meaning="That load less the third cycle's."),
        Column("damping", "Damping", meaning="Of its third half cycle, or else of its last."),
    ),
)
