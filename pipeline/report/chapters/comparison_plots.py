"""The figures of the comparisons: groups over one another, and results against a column."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from string import ascii_uppercase

import numpy as np

from pipeline.aggregate.contrasts import GROUP, Contrast
from pipeline.aggregate.earlier import groups_in
from pipeline.aggregate.levels import MOST_LABELS, number_in
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.samples import COMPARED, Difference, Observation, Sample
from pipeline.aggregate.statistics import QUANTITIES
from pipeline.core.document import Axis, Chart, Exhibit, Panel, Point, Style, Trace
from pipeline.core.units import Units
from pipeline.report.chapters.group_plots import cut_note, on_common_axes, reach, specimen_traces
from pipeline.report.chapters.group_tables import direction_of, group_names
from pipeline.report.curve_traces import along, curve_axes
from pipeline.series.results import SeriesResults

_ROOM_FOR_LEVELS = 32  # characters under a plot. Longer names are replaced by letters
_TESTS, _MEANS, _BOUNDS = 1, 0, 2  # their colours and markers


def overlays(results: SeriesResults, contrasts: Sequence[Contrast]) -> list[Exhibit]:
    """For each contrast, the backbones of the largest set of groups that differ only in that."""
    names, panels = group_names(results), []
    for contrast in contrasts:
        groups = {level: groups_in(own) for level, own in max(contrast.sets, key=len).items()}
        every = [group for own in groups.values() for group in own]
        is_one_group_each = len({group.name for group in every}) == len(every)
        if not (contrast.like_for_like and is_one_group_each) or len(groups) > MOST_LABELS:
            continue
        traces = [
            replace(_backbone(group), label=level, family=family)
            for family, (level, own) in enumerate(groups.items())
            for group in own
        ]
        shared = names.shared(every)
        title = f"By {contrast.column.words}" + f", for {shared}" * bool(shared)
        panels.append(Panel(*curve_axes(every[0].kind), traces, title=title))
    lead = (
        "lays groups over one another. Each line is a group's backbone: four straight segments "
        "that follow the mean of its tests."
    )
    return [Exhibit(Chart(panels), "Groups over one another", lead)] if panels else []


def _backbone(group: Group) -> Trace:
    """Its recommended curve stands in if it has none. A negative direction is drawn as such."""
    sign = -1 if direction_of(group) == "negative" else 1
    if group.backbone:
        d, load = np.array([(0.0, 0.0), *group.backbone]).T
    else:
        d = along(group.extent, group.models)
        load = group.chosen.curve.load(d)
    return Trace(sign * d, sign * load)


def against_columns(contrasts: Sequence[Contrast], units: Units) -> list[Exhibit]:
    """A row of plots for each contrast: each compared value against its column."""
    drawn = [own for own in contrasts if len(own.levels) <= MOST_LABELS]
    names = [name for name in COMPARED if any(_has_values(own, name) for own in drawn)]
    if not names:
        return []
    panels = [_panel(contrast, name, units) for contrast in drawn for name in names]
    what = "what was changed" if drawn[1:] else f"the {drawn[0].column.words}"
    lead = f"plots the result of every test against {what}."
    letters = [
        f"{letter} is “{level}”."
        for own in drawn
        if not _numbers(own, units) and _needs_letters(own)
        for letter, level in zip(ascii_uppercase, own.levels, strict=False)
    ]
    chart = Chart(panels, columns=len(names))
    return [Exhibit(chart, f"Results against {what}", lead, " ".join(letters))]


def _tests(contrast: Contrast) -> list[Observation]:
    return [test for own in contrast.sets for sample in own.values() for test in sample]


def _has_values(contrast: Contrast, name: str) -> bool:
    return any(name in test.values for test in _tests(contrast))


def _numbers(contrast: Contrast, units: Units) -> dict[str, float]:
    """Each test's entry by its name, if the column is a quantity and all are numbers."""
    column, found = contrast.column, {}
    for test in _tests(contrast):
        number = number_in(test.specimen, column)
        if number is None or column.key == GROUP:
            return {}
        found[test.specimen.name] = number / column.factor(units)
    has_ranges = len(set(found.values())) > len(contrast.levels)
    return found if column.is_quantity or has_ranges else {}


def _needs_letters(contrast: Contrast) -> bool:
    return max(map(len, contrast.levels)) * len(contrast.levels) > _ROOM_FOR_LEVELS


def _panel(contrast: Contrast, name: str, units: Units) -> Panel:
    """Only tests of one kind can share an axis: that of the largest set."""
    kind = next(iter(max(contrast.sets, key=len).values()))[0].groups[0].kind
    numbers = _numbers(contrast, units)
    exact, bounds, lines = list[Point](), list[Point](), []
    for own in contrast.sets:
        means = []
        for level, sample in own.items():
            known = [test for test in sample if name in test.values and test.groups[0].kind is kind]
            place = contrast.levels.index(level)
            points = [(numbers.get(test.specimen.name, place), test.values[name]) for test in known]
            for test, point in zip(known, points, strict=True):
                (bounds if name in test.bounds else exact).append(point)
            if known and not any(name in test.bounds for test in known):
                means.append((fmean(x for x, _ in points), fmean(y for _, y in points)))
        if len(means) > 1:
            label = "Means of tests that are otherwise alike" if contrast.like_for_like else "Means"
            lines.append(_trace(means, "thin", label, _MEANS))
    traces = [_trace(exact, "points", "Tests", _TESTS), *lines]
    if bounds:
        traces.append(_trace(bounds, "points", "Lower bounds", _BOUNDS))
    up = Axis(COMPARED[name], QUANTITIES[name].dimension_in(kind))
    return Panel(_column_axis(contrast, numbers, units), up, traces)


def _trace(points: Sequence[Point], style: Style, label: str, family: int) -> Trace:
    return Trace([x for x, _ in points], [y for _, y in points], style, label, family)


def _column_axis(contrast: Contrast, numbers: Mapping[str, float], units: Units) -> Axis:
    column, levels = contrast.column, contrast.levels
    if numbers:
        return Axis(column.heading(units).replace("_", " "), from_zero=False)
    shown = list(ascii_uppercase[: len(levels)]) if _needs_letters(contrast) else levels
    return Axis(column.words, levels=shown)


def earlier_plots(differences: Sequence[Difference], titles: Sequence[str]) -> list[Exhibit]:
    """A panel for each group that the two series have in common, with the tests of both."""
    kind = differences[0].pairs[0][1][0].groups[0].kind
    panels, ends = [], []
    for difference, title in zip(differences, titles, strict=True):
        [(before, after)] = difference.pairs
        if after[0].groups[0].kind is kind:
            traces = [*_curves(before, "Earlier series", 1), *_curves(after, "This series", 0)]
            panels.append(Panel(*curve_axes(kind), traces, title=title))
            ends.append(max(map(reach, [*groups_in(before), *groups_in(after)])))
    chart = on_common_axes(panels, ends)
    lead = "lays the tests of the two series over one another."
    return [
        Exhibit(chart, "The tests of this series and of the earlier one", lead, cut_note(chart))
    ]


def _curves(sample: Sample, label: str, family: int) -> list[Trace]:
    traces = (trace for group in groups_in(sample) for trace in specimen_traces(group))
    return [replace(trace, style="thin", label=label, family=family) for trace in traces]
