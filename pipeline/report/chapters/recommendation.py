"""The plot and the table of the recommended curves, which stand on the first page if they fit."""

import re
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pipeline.aggregate.group_intervals import ENOUGH_FOR_SCATTER
from pipeline.aggregate.recommend import MOST_MISFIT, Group
from pipeline.core.document import Block, Chart, Exhibit, Heading, Panel, Trace
from pipeline.core.notation import percent
from pipeline.core.tables import Column, Estimate, Row
from pipeline.core.units import Kind
from pipeline.fit.models import MODELS, richard
from pipeline.report.cells import interval_text
from pipeline.report.chapters.group_plots import lone_group_plot
from pipeline.report.chapters.group_tables import (
    GroupNames,
    curves_of,
    group_names,
    group_table,
    in_percent,
    is_large,
    scale_note,
)
from pipeline.report.curve_traces import along, curve_axes, model_title
from pipeline.report.marking import marked
from pipeline.report.sheet import is_in_doubt
from pipeline.report.sheet_tables import model_columns
from pipeline.series.results import SeriesResults

_MOST_NAMED = 12  # curves in a plot. More are told apart by one column, each level with a colour
_MOST_LEVELS, _MOST_DRAWN = 8, 200
_MOST_WITH_INTERVALS = 6  # rows. With more, the intervals would push the table off the first page
_MISSES, _IN_DOUBT = "‡", "§"
_MEANINGS = {
    _MISSES: f"This curve strays from its tests by over {percent(MOST_MISFIT)} of the peak load.",
    _IN_DOUBT: "The result of a test in this group is in doubt.",
}
_SYMBOLS = (
    "K is the initial slope, Kp the final slope and R0 the reference load. N sets how sharply the "
    "curve bends. Use the four together: each alone is less well known than the curve."
)


def recommendation_blocks(results: SeriesResults) -> list[Exhibit]:
    """The figure, and a table for each model that is recommended: as a rule there is one."""
    return [_figure(results), *(_table(results, model) for model in _models(results))]


def interval_blocks(results: SeriesResults) -> list[Block]:
    """A section with the intervals for which the table of parameters has no room, if any."""
    if is_large(results):
        return []
    tables = [
        _intervals_table(results, model)
        for model, groups in _models(results).items()
        if _has_intervals(groups) and not _has_room_for_intervals(model, groups)
    ]
    return [Heading("How well the parameters are known"), *tables] if tables else []


def _models(results: SeriesResults) -> dict[str, list[Group]]:
    by_model: dict[str, list[Group]] = defaultdict(list)
    for group in results.summary.groups:
        by_model[group.chosen.model].append(group)
    return by_model


def _has_intervals(groups: Sequence[Group]) -> bool:
    return any(interval_text(e) for group in groups for e in group.chosen.estimates.values())


def _has_room_for_intervals(model: str, groups: Sequence[Group]) -> bool:
    is_narrow = len(MODELS[model].parameters) <= len(richard.MODEL.parameters)
    return is_narrow and len(groups) <= _MOST_WITH_INTERVALS


def _figure(results: SeriesResults) -> Exhibit:
    groups, names = results.summary.groups, group_names(results)
    if len(groups) == 1:
        return lone_group_plot(groups[0])
    by_kind: dict[Kind, list[Group]] = defaultdict(list)
    for group in groups:
        by_kind[group.kind].append(group)
    panels = [
        Panel(*curve_axes(kind), _traces(own[:: len(own) // _MOST_DRAWN + 1], names))
        for kind, own in by_kind.items()
    ]
    caption = "The recommended curves"
    if any(len(own) >= _MOST_DRAWN for own in by_kind.values()):
        caption = "A sample of the recommended curves"
    if all(group.tested_to for group in groups):
        caption += ", as far as they hold"
    return Exhibit(Chart(panels), caption, "shows the recommended curves together.")


def _traces(groups: Sequence[Group], phrases: GroupNames) -> list[Trace]:
    """A line for each group, named by the sizes in which they differ."""
    points = [along(group.extent, group.models) for group in groups]
    loads = [group.chosen.curve.load(d) for group, d in zip(groups, points, strict=True)]
    is_crowded = len(groups) > _MOST_NAMED
    names = phrases.differing(groups)
    if is_crowded:
        names = _column_that_best_explains(
            phrases.columns(groups), [float(load.max()) for load in loads]
        )
    families = sorted(set(names), key=_in_natural_order) if is_crowded else names
    traces = [
        Trace(d, load, "thin" if is_crowded else "line", name, families.index(name))
        for d, load, name in zip(points, loads, names, strict=True)
    ]
    return sorted(traces, key=lambda trace: trace.family)


def _in_natural_order(name: str) -> list[str | float]:
    """A key that puts "t 9 mm" before "t 10 mm"."""
    pieces = re.split(r"(\d+(?:\.\d+|/[1-9]\d*)?)", name)
    return [float(Fraction(piece)) if i % 2 else piece for i, piece in enumerate(pieces)]


def _column_that_best_explains(columns: Sequence[list[str]], peaks: Sequence[float]) -> list[str]:
    """The column with few values that accounts for the most of the variance of the peaks."""

    def unexplained(column: list[str]) -> float:
        levels = (np.array(peaks)[np.array(column) == level] for level in dict.fromkeys(column))
        return sum(float(np.var(own)) * len(own) for own in levels)

    usable = [column for column in columns if 1 < len(set(column)) <= _MOST_LEVELS]
    return min(usable, key=unexplained, default=[""] * len(peaks))


def _table(results: SeriesResults, model: str) -> Exhibit:
    groups = _models(results)[model]
    strength, strengths = standard_strengths(results)
    is_richard = model == richard.MODEL.name
    with_intervals = _has_room_for_intervals(model, groups)

    def cells(group: Group) -> Row | None:
        if group.chosen.model != model:
            return None
        peak = group.statistics.get("peak_load")
        scatter = peak.cov if peak and peak.specimens >= ENOUGH_FOR_SCATTER else None
        return {
            "tests": group.tests,
            **{
                name: own if with_intervals else Estimate(own.value, determined=own.determined)
                for name, own in marked(group.chosen.estimates, curves_of(group)).items()
            },
            "holds to": group.extent if group.tested_to else None,
            "peak": peak.mean if peak else None,
            "scatter": in_percent(scatter),
            "strength": strengths.get(group.name),
            "mark": _marks(group),
        }

    has_means = any(len(group.members) > 1 for group in groups)
    columns = [
        Column("tests", "Tests"),
        *model_columns(model),
        Column("holds to", "Holds to", "deformation"),
        Column("peak", "Mean peak" if has_means else "Peak", "load"),
        Column("scatter", "CoV (%)"),
        Column("strength", f"{strength.capitalize()} strength", "load"),
        Column("mark", ""),
    ]
    table = group_table(results, columns, cells)
    notes = [_SYMBOLS if is_richard else "The chapter “Method” explains the parameters."]
    notes.append(scale_note(results))
    if _has_intervals(groups) and with_intervals:
        notes.append(f"Brackets hold 95% intervals. {_interval_basis(groups)}")
    if any(row.get("scatter") for row in table.rows):
        notes.append("CoV is the scatter of the peak loads, as a coefficient of variation.")
    marks = "".join(map(_marks, groups))
    notes += [f"{mark} {meaning}" for mark, meaning in _MEANINGS.items() if mark in marks]
    caption = f"Recommended parameters: {model_title(groups[0].chosen)}"
    return Exhibit(
        table,
        caption,
        "gives the parameters of each recommended curve.",
        " ".join(filter(None, notes)),
    )


def _marks(group: Group) -> str:
    applies = {
        _MISSES: group.misses_mean and group.chosen.model == richard.MODEL.name,
        _IN_DOUBT: any(map(is_in_doubt, curves_of(group))),
    }
    return "".join(mark for mark in applies if applies[mark])


def _intervals_table(results: SeriesResults, model: str) -> Exhibit:
    columns = model_columns(model)

    def cells(group: Group) -> Row | None:
        if group.chosen.model != model:
            return None
        row: Row = {"kind": group.kind, **group.chosen.estimates}
        converted = {column.key: column.convert(row, results.units) for column in columns}
        texts = {key: interval_text(e) for key, e in converted.items() if isinstance(e, Estimate)}
        return texts if any(texts.values()) else None

    lead = (
        "gives the interval in which each parameter lies, with 95% confidence. A change in one "
        "parameter can make up for a change in another, so the curve is better known than any one "
        "of them. Do not build a curve from these limits."
    )
    note = (
        f"{_interval_basis(_models(results)[model])} A parameter has no interval if it was fixed, "
        "or if the tests set no limit to it."
    )
    return Exhibit(group_table(results, columns, cells), "Intervals of the parameters", lead, note)


def standard_strengths(results: SeriesResults) -> tuple[str, dict[str, float]]:
    """The word "design" and each group's design strength, or else the same for "characteristic"."""
    # A coupon's design value is a stress, which cannot stand among the forces of its curve.
    values = [own for own in results.summary.design_values if own.kind is own.group.kind]
    resistances = {own.group.name: own.resistance for own in values}
    if design := {name: own.design for name, own in resistances.items() if own.design}:
        return "design", design
    return "characteristic", {
        n: r.characteristic for n, r in resistances.items() if r.characteristic
    }


def _interval_basis(groups: Sequence[Group]) -> str:
    if all(len(group.members) >= ENOUGH_FOR_SCATTER for group in groups):
        return "The intervals allow for the scatter between tests."
    if any(group.tests > len(group.members) for group in groups):
        return "Where only one or two curves were supplied, the intervals only span those."
    return "For a group of one or two tests, the intervals do not allow for the scatter."
