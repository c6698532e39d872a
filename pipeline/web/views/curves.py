"""A specimen's curve for the plot: its readings, its fit and its replicates."""

from dataclasses import dataclass

import numpy as np

from pipeline.aggregate.grouping import Member
from pipeline.core.arrays import Floats
from pipeline.core.units import Kind, Units
from pipeline.fit.fitted import ModelFit
from pipeline.fit.models import MODELS, richard
from pipeline.fit.prepare import Prepared, prepare_curve
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.record import Axes
from pipeline.measure.stage import MeasuredTest
from pipeline.web.views import View
from pipeline.web.views.values import (
    cycles_view,
    evaluation_view,
    group_values,
    measured,
    parameters,
)
from pipeline.workspace.review.attention import asks_for_action
from pipeline.workspace.review.standing import Standing

_CURVE_POINTS = 150
_DIGITS = 6  # of the largest value: finer than any zoom needs, and half the text of all 17
_MOST_REPLICATES = 24  # more would only be a smear
_KNEES_DRAWN = 6  # for a curve with no readings, which has nothing else to say where it ends
# Flags that would be untrue beside another model's parameters.
_OF_RICHARDS_FIT = ("no_knee", "at_bound", "undetermined")
_BESIDE_ITS_VALUE = "withheld"  # the flag whose reason stands under the empty value


@dataclass(frozen=True)
class Frame:
    """Turns internal values into those of one plot."""

    kind: Kind
    units: Units

    def axes(self) -> dict[str, View]:
        """The label and the unit of `x` and of `y`."""
        kind, units = self.kind, self.units
        return {
            "x": {"label": kind.axes[0], "unit": units.label(kind.deformation)},
            "y": {"label": kind.axes[1], "unit": units.label(kind.load)},
        }

    def x(self, deformation: float) -> float:
        """One deformation."""
        return self.units.out(deformation, self.kind.deformation)

    def loads(self, load: Floats) -> list[float]:
        """Loads, with no more digits than a plot needs."""
        return rounded(load / self.units.factor(self.kind.load))

    def points(self, deformation: Floats, load: Floats) -> View:
        """The `x` and `y` of some points."""
        across = deformation / self.units.factor(self.kind.deformation)
        return {"x": rounded(across), "y": self.loads(load)}

    def curve(self, fit: ModelFit, end: float, scale: float = 1.0) -> View:
        """The points lie closest near the origin, where a curve bends."""
        deformation = end * np.linspace(0, 1, _CURVE_POINTS) ** 2
        return self.points(deformation, scale * fit.curve.load(deformation))

    def measured_curve(self, result: SpecimenFit, scale: float = 1.0) -> View:
        """A specimen's envelope, or its fit if it has no readings."""
        if result.evidence is None:
            return self.curve(result.chosen, drawn_to(result), scale)
        envelope = result.evidence.envelope
        return self.points(envelope.deformation, scale * envelope.load)


def rounded(values: Floats) -> list[float]:
    """Values with no more digits than a plot needs."""
    finite = np.nan_to_num(values, posinf=0, neginf=0)
    largest = float(np.abs(finite).max(initial=0)) or 1.0
    short: list[float] = finite.round(_DIGITS - int(np.log10(largest))).tolist()
    return short


def drawn_to(result: SpecimenFit) -> float:
    """The deformation up to which a specimen's fit is drawn."""
    return result.evidence.window[1] if result.evidence else _KNEES_DRAWN * result.fit.curve.knee


def curve_view(result: SpecimenFit, test: MeasuredTest | None, units: Units) -> View:
    """One curve of a `test`, with all its readings. A specimen given as parameters has none."""
    prepared = _prepared(result, test) if test else None
    kind, evidence, specimen = result.kind, result.evidence, result.specimen
    frame, axes = Frame(kind, units), prepared.axes if prepared else Axes()
    named = frame.axes()
    corners = np.array([(0, 0), *result.backbone], dtype=float)
    limits = {
        "min_deformation": specimen.overrides.min_deformation,
        "max_deformation": specimen.max_deformation,
    }
    return {
        "direction": result.direction,
        "x": named["x"]
        | {"origin": frame.x(axes.deformation_origin), "sign": axes.deformation_sign},
        "y": named["y"]
        | {"origin": units.out(axes.load_origin, kind.load), "sign": axes.load_sign},
        "cycles": cycles_view(result, units),
        **_drawn_readings(frame, result, test, prepared),
        "fit": frame.curve(result.chosen, drawn_to(result)),
        "backbone": frame.points(corners[:, 0], corners[:, 1]),
        "window": evidence and [frame.x(max(end, 0)) for end in evidence.window],
        "limits": {name: None if at is None else frame.x(at) for name, at in limits.items()},
        "peak_at": evidence and frame.x(evidence.envelope.deformation_at_peak),
        "model": MODELS[result.chosen.model].title,
        "parameters": parameters(result.chosen, [result], units),
        "note": result.K_note if evidence and _is_richard(result) else "",
        "measured": measured(result, units),
        "evaluation": evaluation_view(result, units),
        "steps": evidence.steps if evidence else [],
        "remarks": _remarks(result),
    }


def _prepared(result: SpecimenFit, test: MeasuredTest) -> Prepared:
    curve = next(curve for curve in test.curves if curve.direction == result.direction)
    return prepare_curve(test, curve, result.specimen)


def _drawn_readings(
    frame: Frame, result: SpecimenFit, test: MeasuredTest | None, prepared: Prepared | None
) -> View:
    """An `average` of two directions is fitted on points that are no readings, so it has both."""
    if not (test and prepared and test.directions == "average" and len(test.sides) > 1):
        return {"readings": _readings(frame, prepared, result.chosen), "average": None}
    record = test.record
    unfitted = {"used": [0] * len(record.rows), "rows": record.rows.tolist(), "residual": []}
    return {
        "readings": frame.points(record.deformation, record.load) | unfitted,
        "average": frame.points(prepared.deformation, prepared.load),
    }


def _readings(frame: Frame, prepared: Prepared | None, fit: ModelFit) -> View:
    if prepared is None:
        return {"x": [], "y": [], "used": [], "rows": [], "residual": []}
    residual = np.where(prepared.used, prepared.load - fit.curve.load(prepared.deformation), 0)
    return frame.points(prepared.deformation, prepared.load) | {
        "used": prepared.used.astype(int).tolist(),
        "rows": prepared.rows.tolist(),
        "residual": frame.loads(residual),
    }


def _remarks(result: SpecimenFit) -> list[str]:
    """The flags that only describe the curve, or that a person has answered."""
    hidden = (_BESIDE_ITS_VALUE, *(() if _is_richard(result) else _OF_RICHARDS_FIT))
    flags = [flag for flag in result.flags if flag.code not in hidden]
    return [flag.text for flag in flags if not asks_for_action(flag, result)]


def _is_richard(result: SpecimenFit) -> bool:
    return result.chosen.model == richard.MODEL.name


def standing_view(standing: Standing, units: Units) -> View:
    """A curve's group and replicates, brought to the size of this specimen."""
    own, group = standing.member, standing.groups[0].after
    frame = Frame(own.result.kind, units)
    is_alone = not standing.replicates  # and then its group's curve is its own
    shown = standing.replicates[:_MOST_REPLICATES]
    return {
        "groups": [
            {
                "name": change.name,
                "before": group_values(change.before, units),
                "after": group_values(change.after, units),
            }
            for change in standing.groups
        ],
        "group_curve": (
            frame.curve(group.chosen, group.extent, 1 / own.scale)
            if group and not is_alone
            else None
        ),
        "replicates": [_replicate(frame, member, member.scale / own.scale) for member in shown],
        "replicate_count": len(standing.replicates),
        "remarks": _remarks(own.result),
    }


def _replicate(frame: Frame, member: Member, scale: float) -> View:
    result, specimen = member.result, member.result.specimen
    points = frame.measured_curve(result, scale)
    return points | {"name": specimen.name, "file": specimen.file, "counts": result.counts}
