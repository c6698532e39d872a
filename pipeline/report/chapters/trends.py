"""How the results change with the register's columns: the regressions and the pooled columns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.aggregate.regression import Line, point_sets, reasons_for_no_line
from pipeline.aggregate.responses import RESPONSES, response_words
from pipeline.connections import column_of
from pipeline.core.document import (
    Axis,
    Block,
    Bullets,
    Chapter,
    Chart,
    Exhibit,
    Panel,
    Trace,
)
from pipeline.core.notation import counted, listed
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Dimension, Units
from pipeline.report.cells import with_unit
from pipeline.report.chapters.gage import gage_findings, is_gage_line
from pipeline.report.chapters.lines import (
    SUPPORT_RULE,
    case_name,
    dimension_of,
    line_traces,
    set_name,
    set_of,
    whose_parameters,
)
from pipeline.report.chapters.pooling import pooling_blocks, pooling_sentences
from pipeline.series.results import SeriesResults

_STRENGTHS = ("peak_load", "yield_load", "R0")  # a sponsor asks about these first
_HEADROOM = 1.3  # of a plot, over its highest point


def trends_findings(results: SeriesResults) -> list[str]:
    """The chief trend that the tests support, and any effect that the groups hide."""
    summary = results.summary
    trends = gage_findings(results) or _trend_sentences(summary.lines, results.units)
    hidden = [test for test in summary.pooling if test.matters]
    return [*trends[:1], *pooling_sentences(hidden)[:1]]


def trends_chapter(results: SeriesResults) -> Chapter | None:
    """The regressions, but for R0 against gage, and the tests of pooling.

    None if no regression has a line or was asked for, and the groups hide no effect.
    """
    summary = results.summary
    regressions = [*_regressions(results), *_without_lines(results)]
    if not (regressions or summary.lines or any(test.matters for test in summary.pooling)):
        return None
    return Chapter("Trends", [*regressions, *pooling_blocks(results)])


def _has_sets(lines: Sequence[Line]) -> bool:
    return len(set(map(set_name, lines))) > 1


def _trend_sentences(lines: Sequence[Line], units: Units) -> list[str]:
    """One for each result, column and set of tests that has a supported line, strengths first."""
    trends: dict[tuple[str, object], list[Line]] = defaultdict(list)
    for line in lines:
        trends[line.parameter, (line.against.key, *set_of(line))].append(line)
    rank = {name: i for i, name in enumerate(_STRENGTHS)}
    ordered = sorted(trends, key=lambda key: rank.get(key[0], len(rank)))
    return [
        _trend(trends[key], units, _has_sets(lines))
        for key in ordered
        if not all(line.doubt for line in trends[key])
    ]


def _trend(lines: Sequence[Line], units: Units, has_sets: bool) -> str:
    """How many of these lines agree, and in numbers the supported one with the most tests."""
    supported = [line for line in lines if not line.doubt]
    line = max(supported, key=lambda own: own.specimens)
    rises = line.slope.value > 0
    alike = sum((other.slope.value > 0) == rises for other in supported)
    text = (
        f"{response_words(line.parameter)} {'rises' if rises else 'falls'} with "
        f"{line.against.words}"
    )
    if has_sets and set_name(line):
        text = f"in the {set_name(line)} tests, {text}"
    if len(lines) > 1:
        text += " in every case" if alike == len(lines) else f" in {alike} of {len(lines)} cases"
    ends = line.x[[0, -1]]
    start, end = (
        f"{units.show(y, dimension_of(line))} at {line.against.show(x, units)}"
        for x, y in zip(ends.tolist(), line.at(ends).tolist(), strict=True)
    )
    case = f"for {case}, " if (case := case_name(line, units, in_full=True)) else ""
    text = f"{text[0].upper()}{text[1:]}: {case}from {start} to {end}."
    if opposed := len(supported) - alike:
        text += f" In {counted(opposed, 'case')} it goes the other way."
    wanted = line.first.models.wanted
    return " ".join([text, *whose_parameters([line], wanted)])


def _regressions(results: SeriesResults) -> list[Block]:
    lines, units = [line for line in results.summary.lines if not is_gage_line(line)], results.units
    if not lines:
        return []
    plots: dict[tuple[object, ...], list[Line]] = defaultdict(list)
    for line in lines:
        plots[line.parameter, line.against, *set_of(line)].append(line)
    supported = _trend_sentences(lines, units)
    blocks: list[Block] = [
        "None of the lines that were fitted is clear enough to count as a trend."
    ]
    if supported:
        blocks = ["The tests support these trends:", Bullets(supported)]
    models = whose_parameters(lines, results.summary.options.model)
    return [
        *blocks,
        Exhibit(
            _lines_table(lines, units),
            "Regression lines",
            "gives the lines. Each holds only over the range tested.",
            " ".join([SUPPORT_RULE, *models]),
        ),
        Exhibit(
            Chart([_panel(own, units, _has_sets(lines)) for own in plots.values()]),
            "Results with their regression lines",
            "plots the results with their lines. A supported line is shaded with its 95% band.",
        ),
    ]


def _without_lines(results: SeriesResults) -> list[Block]:
    """Why a regression that was asked for has no line, for all of the tests or for some."""
    groups, sentences = results.summary.groups, []
    specimens = [member.result.specimen for group in groups for member in group.members]
    for request in (r for r in results.summary.options.regressions if r.is_asked and groups):
        against, reasons = (
            column_of(specimens, request.against),
            reasons_for_no_line(groups, request),
        )
        for reason, names in reasons.items():
            what = listed(map(response_words, names), "or")
            sentences.append(f"There is no line of {what} against {against.words}: {reason}.")
        undrawn = [name for names in reasons.values() for name in names]
        lone = dict.fromkeys(
            case_name(own, results.units, in_full=True) or f"the {set_name(own) or 'other'} tests"
            for own in point_sets(groups, request)
            if not (own.has_range or own.parameter in undrawn)
        )
        if lone:
            sentences.append(
                f"There is no line for {listed(lone, 'or')}, where only one {against.words} was "
                "tested."
            )
    return [" ".join(dict.fromkeys(sentences))] if sentences else []


def _lines_table(lines: Sequence[Line], units: Units) -> Table:
    rows: list[Row] = []
    for line in lines:
        y, x = units.factor(dimension_of(line)), line.against.factor(units)
        rows.append(
            {
                "result": with_unit(
                    RESPONSES[line.parameter].label, units.label(dimension_of(line))
                ),
                "against": with_unit(line.against.words, line.against.unit(units)),
                "tests of": set_name(line) if _has_sets(lines) else "",
                "case": case_name(line, units),
                "intercept": float(line.fit.coefficients[0]) / y,
                "slope": line.slope.scaled(x / y),
                "r_squared": line.r_squared,
                "tests": line.tests,
                "verdict": line.verdict,
            }
        )
    cases = dict.fromkeys(c.label or c.words for line in lines if (c := line.for_each))
    columns = [
        Column("result", "Result"),
        Column("against", "Against"),
        Column("tests of", "Tests of"),
        Column("case", " or ".join(cases) or "Case"),
        Column("intercept", "Intercept"),
        Column("slope", "Slope", style="interval"),
        Column("r_squared", "R²"),
        Column("tests", "Tests"),
        Column("verdict", "Verdict"),
    ]
    return Table("", "", columns, rows).pick(*(column.key for column in columns))


def _panel(lines: Sequence[Line], units: Units, has_sets: bool) -> Panel:
    first, values = lines[0], np.concatenate([line.y for line in lines])
    traces = []
    for family, line in enumerate(lines):
        traces.append(Trace(line.x, line.y, "filled", case_name(line, units), family))
        traces += line_traces(line, family, has_band=not line.doubt)
    factor = first.against.factor(units)
    limits = _HEADROOM * min(float(values.min()), 0), _HEADROOM * max(float(values.max()), 1e-12)
    name = with_unit(first.against.label or first.against.words, first.against.unit(units))
    return Panel(
        Axis(name, Dimension.NUMBER, from_zero=False),
        Axis(RESPONSES[first.parameter].label, dimension_of(first), limits),
        [replace(trace, x=np.asarray(trace.x) / factor) for trace in traces],
        title=set_name(first) if has_sets else "",
    )
