"""The strength of angles in tension against their gage, as in Blewitt and Richard's Figure 38."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pipeline.aggregate.regression import Line, PointSet, Regression, point_sets
from pipeline.connections.angles import GAGE, THICKNESS, Angles
from pipeline.core.document import Axis, Block, Chapter, Chart, Exhibit, Heading, Panel, Trace
from pipeline.core.notation import listed
from pipeline.core.register_column import same
from pipeline.core.tables import Column, Row, Table, Value
from pipeline.core.units import Dimension, Kind, Units
from pipeline.fit.models import richard
from pipeline.mechanics.published_rules import R0_LINES, TENSION_TESTS, TESTED_GAGES, tension_R0
from pipeline.report.chapters.lines import (
    SUPPORT_RULE,
    case_name,
    line_traces,
    set_of,
    whose_parameters,
    written,
)
from pipeline.series.results import SeriesResults

FORCE, LENGTH = Dimension.FORCE, Dimension.LENGTH
_ROOM_FOR_EQUATIONS = 0.45  # of the range of gages, to the right of the lines
_LINE_OF_TEXT = 0.045  # of the plot's height
_MOST_IN_FINDING = 3  # equations. The chapter has them all
_GAGE_IS = {
    "bolted": "The gage runs from the heel of the angle to the line of bolts.",
    "welded": "The gage of a welded angle is its outstanding leg less the fillet dimension k.",
}


def is_gage_line(own: PointSet) -> bool:
    """Whether these points are of R0 against the gage of angles in tension, at one thickness."""
    angles = Angles.of(own.first.specimen.geometry)
    is_in_tension = angles and angles.loading == "tension" and own.first.kind is Kind.FORCE
    keys = own.parameter, own.against.key, own.for_each.key if own.for_each else ""
    return bool(is_in_tension) and keys == ("R0", GAGE.key, THICKNESS.key)


def gage_findings(results: SeriesResults) -> list[str]:
    """The lines that the tests support, as equations."""
    lines = [line for line in results.summary.lines if is_gage_line(line) and not line.doubt]
    if not lines:
        return []
    lines, units = [line for line in lines if set_of(line) == set_of(lines[0])], results.units
    ways = dict.fromkeys("falls" if line.slope.value < 0 else "rises" for line in lines)
    shown = sorted(sorted(lines, key=lambda line: -line.tests)[:_MOST_IN_FINDING], key=_thickness)
    equations = [f"{_equation(line, units)} for {case_name(line, units)}" for line in shown]
    return [
        f"The reference load R0 {listed(ways, 'or')} in a straight line as the gage g grows. "
        f"Each thickness of angle has its own line, {_in_units(units)}: {listed(equations)}."
    ]


def gage_chapter(results: SeriesResults) -> Chapter | None:
    """A figure and the equations for each type of angles that has a line. None if none has."""
    by_set: dict[tuple[object, ...], list[Line]] = defaultdict(list)
    for line in filter(is_gage_line, results.summary.lines):
        by_set[set_of(line)].append(line)
    every = list(point_sets(results.summary.groups, Regression(("R0",)))) if by_set else []
    blocks: list[Block] = []
    for key, lines in by_set.items():
        lone = [own for own in every if set_of(own) == key and not own.has_range]
        if len(by_set) > 1:
            blocks.append(Heading(f"{_type_of(lines[0]).capitalize()} angles"))
        blocks += _blocks(sorted(lines, key=_thickness), lone, results)
    return Chapter("Strength against gage", blocks) if blocks else None


def _type_of(own: PointSet) -> str:
    return own.first.specimen.geometry.connection or "bolted"


def _thickness(own: PointSet) -> float:
    return own.first.specimen.geometry.sizes[THICKNESS.key]


def _in_units(units: Units) -> str:
    force, length = ("kN", "millimetres") if units is Units.SI else ("kips", "inches")
    return f"with R0 in {force} and g in {length}"


def _written(intercept: float, slope: float, units: Units) -> str:
    return written("R0", units.out(intercept, FORCE), units.out(slope, Kind.FORCE.stiffness), "g")


def _equation(line: Line, units: Units) -> str:
    return _written(float(line.fit.coefficients[0]), line.slope.value, units)


def _published_scale(line: Line) -> float | None:
    """What brings the published lines to this line's length of angles. None if they are unlike."""
    member = line.points[0].members[0]
    angles = Angles.of(member.result.specimen.geometry)
    applies = _type_of(line) == "bolted" and line.model == richard.MODEL.name
    return angles.segments * member.scale if angles and applies else None


def _blocks(lines: Sequence[Line], lone: Sequence[PointSet], results: SeriesResults) -> list[Block]:
    units, scale = results.units, _published_scale(lines[0])
    opening = [
        "The reference load R0 is where the curve's final slope meets the load axis. It is close "
        "to the load at which the angles yield, and it depends on how far their legs bend.",
        _GAGE_IS[_type_of(lines[0])],
        "For each thickness, a straight line is fitted to R0 against the gage g.",
        *whose_parameters(lines, results.summary.options.model),
    ]
    if lone:
        sizes = listed(case_name(own, units) for own in lone)
        opening.append(f"Angles of {sizes} have no line, as they were tested at one gage only.")
    lead = "shows the tests and the lines. A line holds only between the gages that were tested."
    note = "Open marks are single results, and filled marks their means. Shading is the 95% band."
    if scale:
        lead = f"corresponds to Figure 38 of Blewitt and Richard (1984). It {lead}"
        note += " Grey lines are the published ones, for thicknesses that have no line here."
    caption = f"R0 against gage, for {_type_of(lines[0])} angles in tension, {_in_units(units)}"
    blocks: list[Block] = [
        " ".join(opening),
        Exhibit(Chart([_panel(lines, lone, scale, units)], "large"), caption, lead, note),
        Exhibit(_table(lines, units), "The lines", "gives each line and its limits.", SUPPORT_RULE),
    ]
    return [*blocks, *_beside_published(lines, scale, units)] if scale else blocks


def _panel(
    lines: Sequence[Line], lone: Sequence[PointSet], scale: float | None, units: Units
) -> Panel:
    traces, notes = [], []
    for family, own in enumerate([*lines, *lone]):
        each = np.array([(point.x, value) for point in own.points for value in point.values])
        traces.append(Trace(each[:, 0], each[:, 1], "points", family=family))
        traces.append(Trace(own.x, own.y, "filled", case_name(own, units), family))
    for family, line in enumerate(lines):
        traces += line_traces(line, family)
        text = f"{case_name(line, units)}: {_equation(line, units)}"
        notes.append((float(line.x[-1]), float(line.at(line.x)[-1]), text))
    for t, (intercept, slope) in R0_LINES.items() if scale else ():
        if scale and not any(same(t, _thickness(line)) for line in lines):
            R0 = [scale * (intercept + slope * gage) for gage in TESTED_GAGES]
            traces.append(Trace(TESTED_GAGES, R0, "guide", "Published", 1))
            notes.append((TESTED_GAGES[-1], R0[-1], f"{units.show_size(t)}, published"))
    gages = np.concatenate([trace.x for trace in traces])
    top = 1.05 * max(max(trace.y) for trace in traces if trace.style != "band")
    low, high, width = float(gages.min()), float(gages.max()), float(np.ptp(gages))
    across = Axis("Gage g", LENGTH, (low - 0.05 * width, high + _ROOM_FOR_EQUATIONS * width))
    return Panel(across, Axis("R0", FORCE, (0, top)), traces, _apart(notes, width, top))


def _apart(
    notes: Sequence[tuple[float, float, str]], width: float, height: float
) -> list[tuple[float, float, str]]:
    """Notes just right of their points, each raised until it is clear of those below it."""
    placed: list[tuple[float, float, str]] = []
    for x, y, text in sorted(notes, key=lambda note: note[1]):
        near = [other for at, other, _ in placed if abs(at - x) < _ROOM_FOR_EQUATIONS * width]
        clear = max(near, default=-height) + _LINE_OF_TEXT * height
        placed.append((x + 0.02 * width, max(y, clear, _LINE_OF_TEXT * height / 2), text))
    return placed


def _table(lines: Sequence[Line], units: Units) -> Table:
    rows: list[Row] = [
        {
            "thickness": case_name(line, units),
            "equation": _equation(line, units),
            "gages": " to ".join(units.show_size(gage) for gage in line.x[[0, -1]].tolist()),
            "slope": line.slope,
            "r_squared": line.r_squared,
            "tests": line.tests,
            "verdict": line.verdict,
        }
        for line in lines
    ]
    columns = [
        Column("thickness", "Thickness"),
        Column("equation", "Line"),
        Column("gages", "Gages tested"),
        Column("slope", "Slope", Kind.FORCE.stiffness, "interval"),
        Column("r_squared", "R²"),
        Column("tests", "Tests"),
        Column("verdict", "Verdict"),
    ]
    return Table("", "", columns, rows)


def _beside_published(lines: Sequence[Line], scale: float, units: Units) -> list[Block]:
    """The seven published equations, each beside ours for the same thickness."""
    rows: list[Row] = []
    for number, (t, (intercept, slope)) in enumerate(R0_LINES.items(), 5):
        beyond = (
            "drawn beyond their tests" if t > max(TENSION_TESTS) else "drawn between their tests"
        )
        row: dict[str, Value] = {
            "thickness": t,
            "number": number,
            "published": _written(scale * intercept, scale * slope, units),
            "basis": "tested" if t in TENSION_TESTS else beyond,
        }
        for line in (line for line in lines if same(t, _thickness(line))):
            ends = line.x[[0, -1]]
            theirs = np.array([scale * (tension_R0(t, gage) or 0.0) for gage in ends.tolist()])
            gap = round(float(np.abs(line.at(ends) - theirs).max()), 6)
            row |= {"ours": _equation(line, units), "gap": gap}
        rows.append(row)
    columns = [
        Column("thickness", "Thickness", LENGTH, "size"),
        Column("number", "Their Eq."),
        Column("published", "Blewitt and Richard"),
        Column("basis", "Their basis"),
        Column("ours", "This series"),
        Column("gap", "Greatest difference", FORCE),
    ]
    lead = "sets the seven published equations beside ours, for the same length of angles."
    return [
        Heading("Beside Blewitt and Richard"),
        Exhibit(Table("", "", columns, rows), "The published lines and ours", lead),
        "In this report, the table of recommended parameters corresponds to their Table 3, and the "
        "plot of the recommended curves to their Figures 29 to 36. The plot of Kp against gage, "
        "among the trends, corresponds to their Figure 37.",
    ]
