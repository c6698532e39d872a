"""A chart as a picture: its panels in their layout, under their titles and keys."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pipeline.core.document import Chart, Panel, Trace
from pipeline.core.units import Units
from pipeline.report.graphics.marks import Picture, paragraph, side_by_side, stacked
from pipeline.report.graphics.panels import panels_height, panels_picture
from pipeline.report.graphics.plots import plot_picture
from pipeline.report.graphics.traces import key_column, key_picture
from pipeline.report.style import NAVY, WIDTH

_GAP = 10.0  # points between panels
_INDENT = 30.0  # points to the left of a plot, so that most plots and their keys line up
_SHARED_INDENT = 46.0  # of two plots with one x axis: room for the longest number
_MAIN_SHARE = {"residuals": 0.73, "main": 0.64}  # of the chart's height
_LEAST_PLOT = 70.0  # points of height, however long the title and key
_TALLEST_KEY = 25.0  # points: two lines. A taller one stands beside a lone plot, and not above it
_KEY_SHARE = 0.36  # of the chart's width, which such a key may take


def _columns(chart: Chart) -> int:
    if chart.columns:
        return chart.columns
    if chart.layout == "large":
        return 1
    count = len(chart.panels)
    if chart.layout == "panels" and count > 2 * 3 and count != 3 * 3:
        return 4 if count <= 4 * 4 else 5
    if chart.layout in ("grid", "panels"):
        return 2 if count == 4 else min(count, 3)
    return 3 if chart.layout == "small" else 2


def chart_height(chart: Chart) -> float:
    """The height in points at which a chart of the page's width looks best."""
    if chart.layout in _MAIN_SHARE:
        return 340.0
    columns = _columns(chart)
    if chart.layout == "panels":
        return panels_height(len(chart.panels), columns, WIDTH) + _TALLEST_KEY / 2
    if chart.layout == "large":
        return 300.0 * len(chart.panels)
    return math.ceil(len(chart.panels) / columns) * {1: 200.0, 2: 172.0, 3: 150.0}[columns]


def chart_picture(
    chart: Chart, units: Units, height: float | None = None, width: float = WIDTH
) -> Picture:
    """The chart in a box of that size in points. Panels share one key where they can."""
    height = height or chart_height(chart)
    if chart.layout in _MAIN_SHARE and len(chart.panels) > 1:
        upper = _MAIN_SHARE[chart.layout] * height
        indent, gap = (_SHARED_INDENT, 0.0) if chart.layout == "residuals" else (_INDENT, _GAP)
        main = _row(chart.panels[:1], units, width, upper, indent)
        each = _panel_width(width, len(chart.panels) - 1)
        return stacked(
            [main, _row(chart.panels[1:], units, each, height - upper - gap, indent)], gap
        )
    if chart.layout == "panels":
        traces = [trace for panel in chart.panels for trace in panel.traces]
        key = _indented(key_picture(traces, width - _INDENT), _INDENT)
        small = panels_picture(chart.panels, _columns(chart), units, width, height - key.height)
        return stacked([key, small])
    columns, traces = _columns(chart), _shared_key(chart.panels)
    if columns == 1 and key_picture(chart.panels[0].traces, width).height > _TALLEST_KEY:
        key = key_column(chart.panels[0].traces, _KEY_SHARE * width)
        plot = _row(chart.panels, units, width - key.width - _GAP, height, _INDENT, has_keys=False)
        return side_by_side([plot, key], _GAP)
    key = _indented(key_picture(traces, width - _INDENT), _INDENT)
    rows = chart_rows(chart)
    tall = (height - key.height + _GAP) / len(rows) - _GAP
    each = _panel_width(width, columns)
    plots = [_row(row, units, each, tall, _INDENT, has_keys=not traces) for row in rows]
    return stacked([key, stacked(plots, _GAP)])


def _shared_key(panels: Sequence[Panel]) -> list[Trace]:
    """The traces of one key for all panels, or none if one style of line would mean two things."""
    traces = [trace for panel in panels for trace in panel.traces if trace.label]
    looks = {(trace.style, trace.family) for trace in traces}
    meanings = {(trace.style, trace.family, trace.label) for trace in traces}
    keys = [labels for panel in panels if (labels := {t.label for t in panel.traces if t.label})]
    is_shared = len(panels) > 1 and len(looks) == len(meanings)
    return traces if is_shared and all(labels & keys[0] for labels in keys) else []


def _panel_width(width: float, columns: int) -> float:
    return (width + _GAP) / columns - _GAP


def _indented(picture: Picture, indent: float) -> Picture:
    return Picture(picture.width + indent, picture.height, [picture.at(indent, 0)])


def _row(
    panels: Sequence[Panel],
    units: Units,
    width: float,
    height: float,
    indent: float,
    has_keys: bool = True,
) -> Picture:
    """Panels of one width side by side, their plots level below the tallest title and key."""
    heads = []
    for panel in panels:
        title = [paragraph(panel.title, width - indent, 8.5, "bold", NAVY)] if panel.title else []
        heads.append(
            stacked([*title, key_picture(panel.traces if has_keys else (), width - indent)])
        )
    top = max(head.height for head in heads)
    tall = max(height - top, _LEAST_PLOT)
    plots = [plot_picture(panel, units, width, tall, indent) for panel in panels]
    return side_by_side(
        [
            Picture(width, top + tall, [head.at(indent, 0), plot.at(0, top)])
            for head, plot in zip(heads, plots, strict=True)
        ],
        _GAP,
    )


def chart_rows(chart: Chart) -> list[Sequence[Panel]]:
    """The panels in the rows between which the chart may be cut. A main plot is never cut."""
    columns = len(chart.panels) if chart.layout in _MAIN_SHARE else _columns(chart)
    return [chart.panels[i : i + columns] for i in range(0, len(chart.panels), columns)]


def part_of(chart: Chart, start: int, stop: int) -> Chart:
    """The rows of a chart from `start` to before `stop`, with panels of the same width."""
    rows = chart_rows(chart)
    if len(rows) == 1:
        return chart
    panels = [panel for row in rows[start:stop] for panel in row]
    return replace(chart, panels=panels, columns=_columns(chart))
