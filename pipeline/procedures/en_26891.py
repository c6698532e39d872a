"""EN 26891: the strength and the slip moduli of a timber joint with mechanical fasteners.

The joint is loaded to 0.4 F_est, held, unloaded to 0.1 F_est, held, and loaded to failure.
"""

from collections.abc import Sequence

import numpy as np

from pipeline.core.document import Panel
from pipeline.core.notation import percent
from pipeline.core.quantities import Quantity
from pipeline.core.standards import Condition, Constant, Constants
from pipeline.core.units import Dimension, Kind
from pipeline.measure.envelope import Envelope
from pipeline.measure.evaluation import Evaluation
from pipeline.procedures.figures import guide, line, plot, readings
from pipeline.procedures.procedure import Input, Procedure, Test
from pipeline.procedures.shared import reaches, up_to

F_EST = Input("F_est", Dimension.FORCE, "the estimated maximum load")
_LOW, _HIGH = 0.1, 0.4  # of F_est: the loads of the two holds
_MISS = 0.04  # of F_est: how far from its load a machine may turn, and still follow the standard
_HELD = 0.02  # of its load: the band within which a machine keeps a hold


def evaluate(test: Test, constants: Constants) -> Evaluation:
    """F_max within 15 mm of slip, and the slip moduli of the first loading."""
    limit, whole = constants["slip_max"], test.envelope
    curve = up_to(whole, limit)
    F_max, remarks = curve.peak_load, []
    is_cut_short = not reaches(whole, limit) and not test.specimen.overrides.failed
    if whole.peak_load > F_max:
        remarks.append(f"Higher loads beyond {test.show(limit, Dimension.LENGTH)} do not count.")
    elif not reaches(whole, limit) and whole.peak_index == len(whole.load) - 1:
        remarks.append("The load was still rising when the record ended, short of the slip limit.")
    values = {"F_max": F_max, "v_max": curve.deformation_at_peak}
    limits = [guide((limit, 0), (limit, whole.peak_load)), guide((0, F_max), (limit, F_max))]
    figure = [plot(test.kind, [readings(test), *limits], [((values["v_max"], F_max), "Fmax")])]

    first, is_unloaded = first_loading(test)
    F_est = test.inputs.get("F_est")
    if F_est is None and is_unloaded:
        F_est = hold_load(first) / _HIGH
        remarks.append("The estimated maximum load is taken as 2.5 times that of the first hold.")
    bounds = ["F_max", "v_max"] if is_cut_short else []
    if F_est is None:
        flags = [test.lacks(F_EST, "slip modulus")]
        return Evaluation(values, figure, remarks, bounds=bounds, flags=flags)

    values["F_est"] = F_est
    if first.peak_load < (_HIGH - _MISS) * F_est:
        remarks.append("There is no slip modulus: the first loading stops short of 0.4 Fest.")
    elif (v04 := slip_at(first, _HIGH * F_est)) > (v01 := slip_at(first, _LOW * F_est)):
        v_i_mod = 4 / 3 * (v04 - v01)
        values |= {"k_i": _HIGH * F_est / v04, "k_s": _HIGH * F_est / v_i_mod}
        values |= {"v01": v01, "v04": v04}
        figure.append(_first_loading_panel(test, F_est, v01, v04))
    else:
        remarks.append("There is no slip modulus: the gauge did not move on the first loading.")
    conditions = [_load_cycle(test, F_est, is_unloaded)]
    if is_unloaded:
        conditions.append(_holds(test, constants["hold"]))
    return Evaluation(values, figure, remarks, conditions, bounds)


def first_loading(test: Test) -> tuple[Envelope, bool]:
    """The curve up to the first unloading, and whether there was one before the peak."""
    path = test.measured.path
    if len(path.tips) < 2 or path.tips[1] >= path.load.argmax() or path.load[path.tips[0]] <= 0:
        return test.envelope, False
    first = slice(path.tips[0] + 1)
    return Envelope.of(path.deformation[first], path.load[first], path.noise), True


def hold_load(first: Envelope) -> float:
    """The load at which the first loading was held. Without a hold, that at which it turned."""
    near_top = first.load[first.load >= (1 - _HELD) * first.peak_load]
    return float(np.median(near_top[len(near_top) // 2 :]))


def slip_at(first: Envelope, load: float) -> float:
    """The slip when the first loading arrives at a load, before a hold there lets it creep.

    A machine may stop just short of the load, so the last of the way is carried on straight.
    """
    share, arrived = load / first.peak_load, 1 - _HELD
    if share <= arrived:
        return first.deformation_at(share)
    before, slip = first.deformation_at(arrived - _MISS), first.deformation_at(arrived)
    return slip + (share - arrived) * (slip - before) / _MISS


def _load_cycle(test: Test, F_est: float, is_unloaded: bool) -> Condition:
    rule = "The joint is loaded to 0.4 Fest, and unloaded to 0.1 Fest"
    if not is_unloaded:
        return Condition(rule, False, "The joint was not unloaded on the way to its peak.")
    path = test.measured.path
    high, low = path.load[path.tips[:2]] / F_est
    is_met = abs(high - _HIGH) <= _MISS and abs(low - _LOW) <= _MISS
    return Condition(rule, bool(is_met), f"The load turned at {high:.2f} and {low:.2f} Fest.")


def _holds(test: Test, least: float) -> Condition:
    rule, time, record = f"Both loads are held for {least:g} s", test.time, test.measured.record
    if time is None:
        return Condition(rule, None)
    top, bottom = np.flatnonzero(record.used)[test.measured.path.tips[:2]]
    load, peak = record.load, bottom + int(record.load[bottom:].argmax())
    band = _HELD * load[top] + record.noise.load
    at_top = time[:bottom][load[:bottom] >= load[top] - band]
    at_bottom = time[top:peak][load[top:peak] <= load[bottom] + band]
    held = float(min(np.ptp(at_top), np.ptp(at_bottom)))
    return Condition(rule, held >= least, f"A load was held for only {held:.0f} s.")


def estimate_was_close(tests: Sequence[Evaluation], constants: Constants) -> list[Condition]:
    """The mean F_max of replicates should lie within 20% of their F_est."""
    most = constants["deviation_max"]
    rule = f"The mean maximum load is within {percent(most)} of its estimate"
    pairs = [(test.number("F_max"), test.number("F_est")) for test in tests]
    if not (known := [pair for pair in pairs if all(pair)]):
        return [Condition(rule, None)]
    F_max, F_est = np.mean(np.array(known), axis=0)
    remark = f"The group's mean maximum load is over {percent(most)} from the estimate."
    return [Condition(rule, bool(abs(F_max / F_est - 1) <= most), remark)]


def _first_loading_panel(test: Test, F_est: float, v01: float, v04: float) -> Panel:
    low, high = _LOW * F_est, _HIGH * F_est
    traces = [
        readings(test, until=1.5 * high),
        line([(0, 0), (v04, high)], "ki", 3),
        line([(v01 - (v04 - v01) / 3, 0), (v04, high)], "ks"),
    ]
    return plot(test.kind, traces, [((v01, low), "v01"), ((v04, high), "v04")], "First loading")


PROCEDURE = Procedure(
    name="EN 26891",
    method=(
        "By EN 26891, the maximum load Fmax is the greatest up to the limit of slip. On the first "
        "loading, v01 and v04 are the slips at 0.1 and 0.4 of the estimated maximum load Fest. The "
        "initial slip modulus ki is 0.4 Fest over v04, and the slip modulus ks is 0.4 Fest over "
        "4/3 of (v04 − v01)."
    ),
    kinds=(Kind.FORCE,),
    quantities=(
        Quantity("F_max", "Maximum load, Fmax", "load", "The greatest load within the slip limit."),
        Quantity("k_i", "Initial slip modulus, ki", "stiffness", "0.4 F_est over v04."),
        Quantity("k_s", "Slip modulus, ks", "stiffness", "0.4 F_est over 4/3 of (v04 − v01)."),
        Quantity("v_max", "Slip at Fmax", "deformation", "Where F_max is first reached."),
        Quantity("F_est", "Estimate, Fest", "load", "As given, or 2.5 times the first hold."),
        Quantity("v01", "Slip, v01", "deformation", "At 0.1 F_est, on the first loading."),
        Quantity("v04", "Slip, v04", "deformation", "At 0.4 F_est, on the first loading."),
    ),
    evaluate=evaluate,
    inputs=(F_EST,),
    constants=(
        Constant("slip_max", "", 15, "The limit of slip", (1, 200), dimension=Dimension.LENGTH),
        Constant("deviation_max", "", 0.2, "How far the mean may lie from the estimate", (0, 1)),
        Constant("hold", "", 30, "The seconds for which each load is held", (0, 600)),
    ),
    group_conditions=estimate_was_close,
    unchecked=("The timber's conditioning, the rate of loading and the duration of the test",),
    strength="F_max",
)
