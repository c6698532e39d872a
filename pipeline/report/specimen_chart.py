"""The plot of one curve: its readings, its fit and its backbone, over the residuals."""

from dataclasses import replace

import numpy as np

from pipeline.core.document import Axis, Chart, Panel, Trace
from pipeline.fit.stage import Evidence, SpecimenFit
from pipeline.report.curve_traces import (
    along,
    backbone_traces,
    band_traces,
    curve_axes,
    model_title,
)

# A wild reading among the unused must not flatten the curve. These bound the plot, in multiples
# of the deformation that is described and of the peak load.
_FARTHEST_BACK, _FARTHEST, _HIGHEST = 1.0, 2.5, 1.5
_READINGS = 1  # their colour and marker


def specimen_chart(result: SpecimenFit, is_full: bool = True) -> Chart:
    """The chart of a curve that has readings. Only a full one has asymptotes and residuals."""
    evidence, chosen = result.evidence, result.chosen
    assert evidence
    end = result.models.ultimate if result.models.follows_fall else None
    d, used = along(end or evidence.window[1], result.models), evidence.used
    traces = [
        Trace(evidence.deformation[used], evidence.load[used], "points", "Readings", _READINGS)
    ]
    if not used.all():
        unused = evidence.deformation[~used], evidence.load[~used]
        traces.append(Trace(*unused, "unused", "Not fitted"))
    bands = band_traces(chosen, d)
    label = model_title(chosen) + ", with 95% band" * bool(bands) if is_full else "Fitted"
    traces += [Trace(d, chosen.curve.load(d), label=label), *bands, *backbone_traces(result.models)]
    if result.free_fit:
        traces.append(Trace(d, result.free_fit.curve.load(d), label="With K fitted", family=4))
    if result.published:
        traces.append(Trace(d, result.published.load(d), label="Published", family=3))
    across, up = curve_axes(result.kind)
    span, rise = _limits(evidence, float(chosen.curve.load(d).max()))
    across, up = replace(across, limits=span), replace(up, limits=rise)
    if not is_full:
        return Chart([Panel(across, up, traces)])
    if chosen.model == result.fit.model:
        curve, knee = result.fit.curve, min(1.25 * result.fit.curve.knee, d[-1])
        traces.append(Trace([0, knee], [0, curve.K * knee], "guide", "Asymptotes"))
        traces.append(Trace([0, d[-1]], [curve.R0, curve.R0 + curve.Kp * d[-1]], "guide"))
    main = Panel(replace(across, label=""), up, traces)
    return Chart([main, _residuals(result, evidence, across)], "residuals")


def _limits(evidence: Evidence, highest: float) -> tuple[tuple[float, float], tuple[float, float]]:
    """The limits of the axis of deformation, and those of the axis of load."""
    described = max(evidence.window[1], evidence.features.ultimate_deformation or 0)
    peak = max(evidence.features.peak_load, highest)
    low = np.clip(evidence.deformation.min(), -_FARTHEST_BACK * described, 0)
    high = np.clip(evidence.deformation.max(), described, _FARTHEST * described)
    shown = evidence.load[(evidence.deformation >= low) & (evidence.deformation <= high)]
    floor = np.clip(shown.min(initial=0), -_HIGHEST * peak, 0)
    top = np.clip(shown.max(initial=0), peak, _HIGHEST * peak)
    return (1.03 * float(low), 1.03 * float(high)), (1.08 * float(floor), 1.08 * float(top))


def _residuals(result: SpecimenFit, evidence: Evidence, across: Axis) -> Panel:
    points = evidence.points
    errors = points.load - result.chosen.curve.load(points.deformation)
    worst = 1.2 * float(np.abs(errors).max()) + 1e-6 * evidence.features.peak_load
    traces = [
        Trace(points.deformation, errors, "points", family=_READINGS),
        Trace(across.limits or (), [0, 0], "guide"),
    ]
    return Panel(across, Axis("Residual", result.kind.load, (-worst, worst), False), traces)
