"""One panel of a chart as a picture: its grid, numbers, labels and traces."""

import math
from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.document import Axis, Numbers, Panel
from pipeline.core.units import Units
from pipeline.report.graphics.fonts import shortened, text_width, wrapped
from pipeline.report.graphics.marks import Mark, Picture, Text, segments
from pipeline.report.graphics.traces import LAYERS, trace_marks
from pipeline.report.style import GREY, INK

NUMBER_SIZE, LABEL_SIZE = 7.5, 8.0  # points, as all lengths here
_LABEL_LINE = 9.0  # from one line of a label to the next
_STEP_ACROSS, _STEP_UP = 38.0, 19.0  # the least distance between grid lines
_RIGHT, _TOP, _BLEED = 8.0, 4.0, 3.0  # margins, and how far a marker on an axis may pass it
_GRID = "#E2E5E9"
_FAR = 1e4  # a point this far off the plot is drawn there, as a viewer may fail on a farther one


@dataclass(frozen=True)
class Scale:
    """An axis in the output units. `ticks` are the grid's values, and `numbers` their texts."""

    low: float
    high: float
    factor: float
    label: str
    ticks: list[float]
    numbers: list[str]

    def share(self, values: Numbers) -> Floats:
        """How far along the axis each of these values in internal units lies, from 0 to 1."""
        converted: Floats = np.asarray(values, float) / self.factor
        return (converted - self.low) / (self.high - self.low)

    def tick_shares(self) -> list[float]:
        """How far along the axis each grid line lies, from 0 to 1."""
        return [(tick - self.low) / (self.high - self.low) for tick in self.ticks]


def round_ticks(low: float, high: float, most: int) -> list[float]:
    """Round values from `low` to `high`, with at most `most` steps between them."""
    least = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(m * decade for m in (1, 2, 2.5, 5, 10) if m * decade >= least * (1 - 1e-9))
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [count * step for count in range(first, last + 1)]


def _limits(axis: Axis, values: list[Numbers]) -> tuple[float, float]:
    if axis.limits and axis.limits[0] < axis.limits[1]:
        return axis.limits
    known = np.concatenate([[], *values])
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    if axis.from_zero:
        low, high = min(low, 0), max(high, 0)
    is_flat = high - low <= 1e-9 * abs(high)
    margin = 0.06 * ((abs(high) or 1) if is_flat else high - low)
    return low - (margin if low or not axis.from_zero else 0), high + margin


def _scale(axis: Axis, values: list[Numbers], steps: int, units: Units) -> Scale:
    if axis.levels:
        places = [float(place) for place in range(len(axis.levels))]
        return Scale(-0.5, len(places) - 0.5, 1.0, axis.label, places, list(axis.levels))
    factor, unit = units.factor(axis.dimension), units.label(axis.dimension)
    low, high = (end / factor for end in _limits(axis, values))
    ticks = round_ticks(low, high, steps) if steps else []
    if 0 < steps and len(ticks) < 3:  # fewer numbers make a scale that is hard to read
        ticks = round_ticks(low, high, 2 * steps)
    in_millions = max(abs(low), abs(high)) >= 2e6
    shown = [round(tick / (1e6 if in_millions else 1), 12) + 0.0 for tick in ticks]
    numbers = [f"{number:,.7g}".replace("-", "−") for number in shown]
    unit = f"million {unit}".strip() if in_millions else unit
    label = f"{axis.label} ({unit})" if axis.label and unit else axis.label
    return Scale(low, high, factor, label, ticks, numbers if axis.label else [])


def _steps(length: float, least: float) -> int:
    return min(max(int(length / least), 3), 8)


def _scale_across(panel: Panel, units: Units, wide: float) -> Scale:
    values = [trace.x for trace in panel.traces if trace.style != "guide"]
    return _scale(panel.x, values, panel.ticks * _steps(wide, _STEP_ACROSS), units)


def _scale_up(panel: Panel, units: Units, tall: float) -> Scale:
    data = (trace for trace in panel.traces if trace.style != "guide")
    values = [own for trace in data for own in (trace.y, trace.upper)]
    return _scale(panel.y, values, panel.ticks * _steps(tall, _STEP_UP), units)


def scales_of(panel: Panel, units: Units, wide: float, tall: float) -> tuple[Scale, Scale]:
    """The horizontal and the vertical scale of a plot of that size."""
    return _scale_across(panel, units, wide), _scale_up(panel, units, tall)


def plot_picture(
    panel: Panel, units: Units, width: float, height: float, indent: float = 0.0
) -> Picture:
    """The panel without its title and key. `indent` is its least left margin, to align plots."""
    below = 4.0 if not panel.x.label else 24.0 if panel.ticks else 14.0
    tall = height - _TOP - below
    up = _scale_up(panel, units, tall)
    upright = _upright_lines(up.label, tall)
    widest = max((text_width(number, NUMBER_SIZE) for number in up.numbers), default=0)
    left = max(widest + 17 + _LABEL_LINE * (len(upright) - 1), indent)
    wide = width - left - _RIGHT
    across = _scale_across(panel, units, wide)
    beneath, y = shortened(across.label, wide, LABEL_SIZE), _TOP + tall + below - 3
    marks: list[Mark] = [
        bare_plot(panel, across, up, wide, tall).at(left, _TOP),
        Text(beneath, left + wide / 2, y, LABEL_SIZE, align=0.5),
    ]
    for i, line in enumerate(upright):
        x = LABEL_SIZE + i * _LABEL_LINE
        marks.append(Text(line, x, _TOP + tall / 2, LABEL_SIZE, align=0.5, is_upright=True))
    return Picture(width, height, marks)


def bare_plot(panel: Panel, across: Scale, up: Scale, wide: float, tall: float) -> Picture:
    """The panel's grid, traces and notes in a box. The numbers of its axes stand outside that."""

    def on_plot(x: Numbers, y: Numbers) -> Floats:
        points = np.column_stack([wide * across.share(x), tall * (1 - up.share(y))])
        placed: Floats = points.clip(-_FAR, _FAR) + _BLEED
        return placed

    drawn: list[Mark] = []
    for trace in sorted(panel.traces, key=lambda trace: LAYERS.index(trace.style)):
        points = on_plot(trace.x, trace.y)
        upper = on_plot(trace.x, trace.upper) if trace.style == "band" else points
        drawn += trace_marks(trace, points, upper)
    inside = Picture(wide + 2 * _BLEED, tall + 2 * _BLEED, drawn, clips=True)
    marks = [*_frame(across, up, wide, tall), inside.at(-_BLEED, -_BLEED)]
    for x, y, text in panel.notes:
        at_x, at_y = (on_plot([x], [y])[0] - _BLEED).tolist()
        marks.append(Text(text, at_x, at_y + 3, LABEL_SIZE))
    return Picture(wide, tall, marks)


def _upright_lines(label: str, tall: float) -> list[str]:
    """The label beside a plot of that height, in one line or two."""
    room = tall + 2 * _TOP
    first, *rest = wrapped(label, room, LABEL_SIZE)
    return [first, shortened(" ".join(rest), room, LABEL_SIZE)] if rest else [first]


def _frame(across: Scale, up: Scale, wide: float, tall: float) -> list[Mark]:
    """The grid and axes of a plot, with their numbers."""
    xs = [wide * share for share in across.tick_shares()]
    ys = [tall * (1 - share) for share in up.tick_shares()]
    grid = [(x, 0, x, tall) for x in xs] + [(0, y, wide, y) for y in ys]
    marks: list[Mark] = [
        segments(grid, _GRID, 0.5),
        segments([(0, 0, 0, tall), (0, tall, wide, tall)], INK, 0.6),
    ]
    for number, x in zip(across.numbers, xs, strict=False):
        marks.append(Text(number, x, tall + 10, NUMBER_SIZE, colour=GREY, align=0.5))
    for number, y in zip(up.numbers, ys, strict=False):
        marks.append(Text(number, -4, y + 2.5, NUMBER_SIZE, colour=GREY, align=1))
    return marks
