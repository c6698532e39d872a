"""Each group's recommended curve and backbone, drawn among its specimens on common axes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.aggregate.grouping import Member
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.samples import undirected_name
from pipeline.core.document import Chart, Exhibit, Panel, Trace
from pipeline.core.units import Kind
from pipeline.report.chapters.group_tables import direction_of, group_names, scale_note
from pipeline.report.curve_traces import along, backbone_traces, band_traces, curve_axes
from pipeline.series.results import SeriesResults

_MOST_PANELS = 120
_MOST_SINGLES = 30  # groups of one specimen that get a panel. More are seen on their sheets
_MOST_SPECIMENS, _MOST_POINTS = 24, 100  # drawn in one panel, and for one specimen
_MOST_MARKED = 40  # readings. More are drawn as a line
_BEYOND_END = 1.5  # times the group's ultimate deformation: as far as its specimens are drawn
_SHOWN_WHOLE = 0.8  # the share of the groups whose ends the common axis of deformation must reach
_MARGIN = 1.08  # of a common axis, beyond the data
_SPECIMENS, _NEGATIVE_SPECIMENS, _NEGATIVE_CURVE = 1, 5, 7  # their colours and markers


def group_plots(results: SeriesResults) -> list[Exhibit]:
    """A panel for each group, in which the two directions of cyclic tests lie over one another.

    A series of one group has none, since its recommended curve is drawn among the specimens.
    """
    groups = results.summary.groups
    if len(groups) == 1:
        return []
    together: dict[str, list[Group]] = defaultdict(list)
    for group in groups:
        if group.tested_to or len(group.members) > 1:
            together[undirected_name(group)].append(group)
    drawn = list(together.values())
    if sum(len(own[0].members) == 1 for own in drawn) > _MOST_SINGLES:
        drawn = [own for own in drawn if len(own[0].members) > 1]
    by_kind: dict[Kind, list[list[Group]]] = defaultdict(list)
    for own in drawn[:_MOST_PANELS]:
        by_kind[own[0].kind].append(own)
    return [_exhibit(results, own) for own in by_kind.values()]


def _exhibit(results: SeriesResults, drawn: Sequence[Sequence[Group]]) -> Exhibit:
    groups = results.summary.groups
    titles = group_names(results).differing([own[0] for own in drawn], with_direction=False)
    panels = [_panel(own, title) for own, title in zip(drawn, titles, strict=True)]
    chart = on_common_axes(panels, [max(map(reach, own)) for own in drawn])
    is_all = sum(map(len, drawn)) == len(groups)
    whose = "each group" if is_all else f"{len(panels)} of the groups"
    lead = f"shows the tests of {whose} with the recommended curve, all to one scale."
    scale = scale_note(results) if drawn[0][0].kind is Kind.FORCE else ""
    note = " ".join(filter(None, [scale, _band_note(panels), cut_note(chart)]))
    caption = "Recommended curves among their tests"
    if len({group.kind for group in groups}) > 1:
        across, up = drawn[0][0].kind.axes
        caption += f", for {up.lower()} against {across.lower()}"
    return Exhibit(chart, caption, lead, note)


def reach(group: Group) -> float:
    """The deformation at which the group's curve, or its backbone, ends."""
    return max(group.extent, group.models.ultimate or 0)


def on_common_axes(panels: Sequence[Panel], ends: Sequence[float]) -> Chart:
    """The panels with the same limits. A few very late `ends` do not squeeze all the others."""
    end = float(np.quantile(ends, _SHOWN_WHOLE, method="higher"))
    traces = (trace for panel in panels for trace in panel.traces)
    highest = max(float(np.max(trace.y, initial=0)) for trace in traces)
    x = replace(panels[0].x, limits=(0, _MARGIN * end))
    y = replace(panels[0].y, limits=(0, _MARGIN * highest))
    return Chart([replace(panel, x=x, y=y) for panel in panels], "panels")


def cut_note(chart: Chart) -> str:
    """A sentence if any test goes on beyond the common axis of deformation."""
    _, end = chart.panels[0].x.limits or (0, np.inf)
    traces = (trace for panel in chart.panels for trace in panel.traces)
    is_cut = any(np.max(trace.x, initial=0) > end for trace in traces)
    return "Some tests go on beyond the right edge." if is_cut else ""


def lone_group_plot(group: Group) -> Exhibit:
    """The figure of the recommended curve, for a series of one group."""
    panels = [_panel([group], "")]
    lead = "shows the recommended curve among the tests."
    return Exhibit(Chart(panels), "The recommended curve and the tests", lead, _band_note(panels))


def _band_note(panels: Sequence[Panel]) -> str:
    if any(trace.style == "band" for panel in panels for trace in panel.traces):
        return "Where there is a shaded band, the true curve lies within it with 95% confidence."
    return ""


def _panel(groups: Sequence[Group], title: str) -> Panel:
    """With two directions in one small plot, there is no room for bands and backbones."""
    traces = []
    for group in groups:
        d = along(group.extent, group.models)
        curve = Trace(d, group.chosen.curve.load(d), label="Recommended")
        specimens = specimen_traces(group)
        if len(groups) == 1:
            traces += [*band_traces(group.chosen, d), *backbone_traces(group.models)]
        elif direction_of(group) == "negative":
            curve = replace(curve, label="Recommended, negative", family=_NEGATIVE_CURVE)
            specimens = [
                replace(own, label=f"{own.label}, negative", family=_NEGATIVE_SPECIMENS)
                for own in specimens
            ]
        traces = [*traces, *specimens, curve]
    return Panel(*curve_axes(groups[0].kind), traces, title=title)


def specimen_traces(group: Group) -> list[Trace]:
    """The curves of the group's specimens, or of a sample of them if they are many."""
    members = group.members[:: len(group.members) // _MOST_SPECIMENS + 1]
    return [_specimen_trace(member, group) for member in members]


def _specimen_trace(member: Member, group: Group) -> Trace:
    evidence = member.result.evidence
    if not evidence:
        d = along(group.extent, group.models)
        return Trace(d, member.fit.curve.load(d), "thin", "Tests", _SPECIMENS)
    envelope = evidence.envelope
    count = np.searchsorted(envelope.deformation, _BEYOND_END * reach(group), "right")
    d, load = envelope.deformation[:count], envelope.load[:count] * member.scale
    if count < 2 or (len(envelope.load) <= _MOST_MARKED and not member.result.cyclic):
        return Trace(d, load, "points", "Readings", _SPECIMENS)
    picks = np.union1d(np.linspace(0, len(d) - 1, _MOST_POINTS).astype(int), load.argmax())
    return Trace(d[picks], load[picks], "thin", "Tests", _SPECIMENS)
