"""Parameters and measured values, written as the report writes them."""

import math
from collections.abc import Iterator, Sequence

from pipeline.aggregate.evaluations import EvaluatedGroup
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.statistics import QUANTITIES, Statistic
from pipeline.core.notation import significant
from pipeline.core.quantities import Quantity
from pipeline.core.tables import Estimate
from pipeline.core.units import Dimension, Units
from pipeline.fit.fitted import ModelFit
from pipeline.fit.models import MODELS
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.cycles import Cycle
from pipeline.measure.values import Features
from pipeline.procedures.chosen import ChosenProcedure
from pipeline.report.marking import marked
from pipeline.web.views import View

_NO_YIELD = "The yield rule finds no yield point on this curve, and so there is no ductility."
_MEANS = {
    "peak_load": "Mean peak",
    "ultimate_deformation": "Mean ultimate",
    "ductility": "Mean ductility",
}


def _value(
    label: str, estimate: Estimate, dimension: Dimension, units: Units, meaning: str = ""
) -> View:
    value, low, high = (
        "" if number is None else significant(units.out(number, dimension))
        for number in (estimate.value, estimate.low, estimate.high)
    )
    if low and high:
        interval = "" if low == high else f"{low} to {high}"
    else:
        interval = f"over {low}" if low else high and f"under {high}"
    return {
        "label": label,
        "meaning": meaning,
        "text": value,
        "unit": units.label(dimension),
        "interval": interval,
        "is_determined": estimate.determined,
    }


def parameters(fit: ModelFit, curves: Sequence[SpecimenFit], units: Units) -> list[View]:
    """The parameters of a fit to these curves, with their intervals and the report's daggers."""
    kind, estimates = curves[0].kind, marked(fit.estimates, curves)
    dimensions = {"load": kind.load, "deformation": kind.deformation, "stiffness": kind.stiffness}
    dimensions["number"] = Dimension.NUMBER
    return [
        _value(one.name, estimates[one.name], dimensions[one.dimension], units, one.meaning)
        for one in MODELS[fit.model].parameters
    ]


def _count(label: str, count: int, units: Units) -> View:
    return _value(label, Estimate(count), Dimension.NUMBER, units) | {"text": f"{count:,}"}


def measured(result: SpecimenFit, units: Units) -> list[View]:
    """A curve's measured values, the peak first. One that is empty has its `reason`."""
    if not result.evidence:
        return []
    kind, features, cyclic = result.kind, result.evidence.features, result.cyclic
    reasons = {key: f"Empty, since {why}." for key, why in result.evidence.withheld.items()}
    reasons.setdefault("yield_load", _NO_YIELD)
    shown = []
    for key, quantity in QUANTITIES.items():
        label, value = quantity.label.replace("load", kind.axes[1].lower()), getattr(features, key)
        is_unfailed = quantity.needs_failure and not result.specimen.overrides.failed
        if value is not None:
            view = _value(label, _with_bounds(key, features), quantity.dimension_in(kind), units)
            shown.append(_at_least(view, is_unfailed or features.is_lower_bound(key)))
        elif key in reasons:
            shown.append(_empty(label, reasons[key]))
    if cyclic:
        shown.append(_value("Dissipated", Estimate(cyclic.dissipated_energy), kind.energy, units))
        shown.append(_count("Cycles", len(cyclic.cycles), units))
    return shown


def peak_text(fits: Sequence[SpecimenFit], units: Units) -> str:
    """The peak load of each of these curves, such as "14.8 / 18.5 kN". Empty with no readings."""
    measured_fits = (measured(fit, units) for fit in fits)
    peaks = [values[0] for values in measured_fits if values]
    return f"{' / '.join(peak['text'] for peak in peaks)} {peaks[0]['unit']}" if peaks else ""


def _with_bounds(key: str, features: Features) -> Estimate:
    """The readings of a coarse log place the stiffness only between two values."""
    if key == "stiffness":
        return Estimate(getattr(features, key), features.stiffness_least, features.stiffness_most)
    return Estimate(getattr(features, key))


def evaluation_view(result: SpecimenFit, units: Units) -> View | None:
    """The values by the series' procedure, and its sentences, which say why any is empty."""
    evaluation = result.evaluation
    if evaluation is None:
        return None

    def view(quantity: Quantity) -> View:
        value = evaluation.values.get(quantity.key)
        if value is None or isinstance(value, str):
            return _empty(quantity.label, "") | {"text": value or "–"}
        dimension = quantity.dimension_in(result.kind)
        shown = _value(quantity.label, Estimate(value), dimension, units, quantity.meaning)
        return _at_least(shown, quantity.key in evaluation.bounds)

    return {
        "standard": evaluation.standard,
        "values": list(map(view, evaluation.quantities)),
        "remarks": evaluation.sentences,
    }


def evaluated_values(group: EvaluatedGroup, chosen: ChosenProcedure, units: Units) -> list[View]:
    """How many specimens count, and their means by the procedure."""
    means = [
        _mean(quantity.label, group.statistics[key], quantity.dimension_in(group.kind), units)
        for key, quantity in chosen.quantities.items()
        if key in group.statistics
    ]
    return [_count("Specimens", len(group.counted), units), *means]


def cycles_view(result: SpecimenFit, units: Units) -> list[View]:
    """Each cycle's first and last row in the file, and its values, with the test's own signs."""
    kind = result.kind

    def values(cycle: Cycle) -> Iterator[View]:
        for name, tip in (("Positive tip", cycle.positive), ("Negative tip", cycle.negative)):
            if tip:
                at = f"{units.label(kind.load)} at {units.show(tip.deformation, kind.deformation)}"
                yield _value(name, Estimate(tip.load), kind.load, units) | {"unit": at}
        yield _value("Energy", Estimate(cycle.energy), kind.energy, units)
        if cycle.damping is not None:
            yield _value("Damping", Estimate(cycle.damping), Dimension.NUMBER, units)

    cycles = result.cyclic.cycles if result.cyclic else ()
    return [{"rows": sorted(cycle.rows), "values": list(values(cycle))} for cycle in cycles]


def group_values(group: Group | None, units: Units) -> list[View]:
    """How many specimens count, the means that matter most, and the recommended parameters."""
    if group is None:
        return []
    values = [_count("Specimens", len(group.members), units)]
    for key, label in _MEANS.items():
        if found := group.statistics.get(key):
            values.append(_mean(label, found, QUANTITIES[key].dimension_in(group.kind), units))
    return values + parameters(group.chosen, [member.result for member in group.members], units)


def _mean(label: str, found: Statistic, dimension: Dimension, units: Units) -> View:
    """A mean that is only a bound has no interval."""
    if found.is_lower_bound:
        return _at_least(_value(label, Estimate(found.mean), dimension, units), True)
    return _value(label, Estimate(found.mean, found.low, found.high), dimension, units)


def _at_least(view: View, is_lower_bound: bool) -> View:
    return view | {"text": f"≥ {view['text']}"} if is_lower_bound else view


def _empty(label: str, reason: str) -> View:
    return _value(label, Estimate(math.nan), Dimension.NUMBER, Units.US) | {"reason": reason}
