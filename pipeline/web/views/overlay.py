"""Tests and groups, of one series or of several, for one plot."""

from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.units import Kind, Units
from pipeline.series.analysis import Fitted
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.curves import Frame
from pipeline.web.views.problems import problem_view
from pipeline.web.views.values import peak_text
from pipeline.workspace.review.held import PATIENCE
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.settings_file import series_settings


@dataclass(frozen=True)
class _Line:
    """One curve for the plot. A cyclic test may give one for each direction."""

    kind: Kind
    view: View


def comparable(review: Review, asked: requests.OfSeries) -> View:
    """A series' groups and tests. Each is its name, and then the other words that find it."""
    names = list(review.folders())
    held = review.held(asked.series, PATIENCE)
    summary = held.fitted.summary if held and held.fitted else None
    return {
        "title": held.fitted.settings.title if held and held.fitted else "",
        "series": names,
        "is_loading": review.holder(asked.series).is_loading,
        "group": [[group.name] for group in summary.groups] if summary else [],
        "test": [
            [name, *(summary.group_of[fit.name] for fit in fits)]
            for name, fits in (held.fits.items() if held else ())
            if summary
        ],
    }


def overlay(review: Review, asked: requests.Overlay) -> View:
    """The chosen curves in the units of `series`, and why any of them cannot be drawn."""
    units = series_settings(review.workspace, review.folder(asked.series)).units
    fitted = {name: _fitted(review, name) for name in {one.series for one in asked.chosen}}
    lines: list[_Line] = []
    problems: list[Problem] = []
    for one in asked.chosen:
        series, of_sort = fitted[one.series], _of_group if one.sort == "group" else _of_test
        found = list(of_sort(series, one.name, units)) if series else []
        if not found:
            cause = f'The {one.sort} "{one.name}" of {one.series} has no curve now.'
            problems.append(warning(cause, "It may have been renamed, or its series stopped."))
        elif lines and found[0].kind is not lines[0].kind:
            cause = f'"{one.name}" is a {found[0].kind} curve, which these axes cannot show.'
            problems.append(warning(cause, "Clear the others to see it."))
        else:
            lines += [_Line(line.kind, line.view | one.model_dump()) for line in found]
    return {
        "axes": Frame(lines[0].kind, units).axes() if lines else None,
        "curves": [line.view for line in lines],
        "problems": [problem_view(problem) for problem in problems],
    }


def _fitted(review: Review, series: str) -> Fitted | None:
    try:
        held = review.held(series, None)
    except Refusal:
        return None
    return held.fitted if held else None


def _of_group(series: Fitted, name: str, units: Units) -> Iterator[_Line]:
    for group in (group for group in series.summary.groups if group.name == name):
        peak = group.statistics.get("peak_load")
        is_scaled = any(member.scale != 1 for member in group.members)
        view = {
            "label": name,
            "peak": f"{units.show(peak.mean, group.kind.load)} (mean)" if peak else "",
            "note": "Recommended curve" + (", scaled to the common segment" if is_scaled else ""),
        }
        yield _Line(group.kind, Frame(group.kind, units).curve(group.chosen, group.extent) | view)


def _of_test(series: Fitted, name: str, units: Units) -> Iterator[_Line]:
    fits = [fit for fit in series.summary.fits if fit.specimen.name == name]
    for fit in fits:
        frame, cyclic, evidence = Frame(fit.kind, units), fit.cyclic, fit.evidence
        notes = ["Envelope" if cyclic else "As measured" if evidence else "Given as parameters"]
        view: View = {
            "label": fit.name,
            "peak": peak_text([fit], units),
            "note": ", ".join(notes if fit.counts else [*notes, "does not count"]),
        }
        if cyclic and fit is fits[0]:
            view["loops"] = frame.points(
                cyclic.deformation[cyclic.drawn], cyclic.load[cyclic.drawn]
            )
        yield _Line(fit.kind, frame.measured_curve(fit) | view)
