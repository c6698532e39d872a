"""Regression lines in words, in a table and in a plot, for the chapters that have them."""

from collections.abc import Sequence

import numpy as np

from pipeline.aggregate.regression import Line, PointSet
from pipeline.aggregate.responses import RESPONSES
from pipeline.core.document import Trace
from pipeline.core.notation import listed, significant
from pipeline.core.units import Dimension, Kind, Units
from pipeline.fit.models import MODELS, richard

SUPPORT_RULE = (
    "A line counts as supported if its slope is too large to be chance (at the 5% level, allowing "
    "for the number of lines) and changes the result by over 5%. It must not rest on one specimen, "
    "or on something else that was changed too. The slope's 95% interval comes from the scatter of "
    "the specimens about the line, if they show any."
)


def set_of(own: PointSet) -> tuple[object, ...]:
    """What lines must share to be spoken of, or plotted, together."""
    geometry = own.first.specimen.geometry
    return own.first.kind, geometry.connection, geometry.loading, own.model


def set_name(own: PointSet) -> str:
    """Such as "bolted tension"."""
    geometry = own.first.specimen.geometry
    how = "moment" if own.first.kind is Kind.MOMENT else geometry.loading
    return f"{geometry.connection or ''} {how}".strip()


def case_name(own: PointSet, units: Units, in_full: bool = False) -> str:
    """What sets a line apart from the others of its plot. `in_full` is for a sentence."""
    direction = own.first.direction
    parts = [f"loading in the {direction} direction" if in_full else direction] * bool(direction)
    if own.for_each and own.level is not None:
        level = own.for_each.show(own.level, units)
        parts.insert(0, f"{own.for_each.words} {level}" if in_full else level)
    return listed(parts) if in_full else ", ".join(parts)


def dimension_of(own: PointSet) -> Dimension:
    """That of the result."""
    return RESPONSES[own.parameter].dimension_in(own.first.kind)


def whose_parameters(sets: Sequence[PointSet], chosen_model: str) -> list[str]:
    """Sentences that name the model of each parameter. None is needed if all is Richard's."""
    names: dict[str, dict[str, None]] = {}
    for own in sets:
        if own.model and chosen_model != richard.MODEL.name:
            names.setdefault(own.model, {})[own.parameter] = None
    return [
        f"Here {listed(own)} {'belong' if len(own) > 1 else 'belongs'} to the {MODELS[model].title}"
        + (", which is the recommended one." if model == chosen_model else ".")
        for model, own in names.items()
    ]


def written(name: str, intercept: float, slope: float, variable: str) -> str:
    """Such as "R0 = 51.3 − 13.9 g", from numbers in the units of the report."""
    sign = "−" if slope < 0 else "+"
    return f"{name} = {significant(intercept)} {sign} {significant(abs(slope))} {variable}"


def line_traces(line: Line, family: int, has_band: bool = True) -> list[Trace]:
    """The line over its tested range, and its 95% band. x is in internal units."""
    x = np.linspace(line.x.min(), line.x.max(), 30)
    y, margin = line.at(x), line.margin(x)
    traces = [Trace(x, y, family=family)]
    if has_band and margin is not None:
        traces.append(Trace(x, y - margin, "band", family=family, upper=y + margin))
    return traces
