"""The series' own equations against its tests."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pipeline.aggregate.strengths import Comparison
from pipeline.connections.equations import UserEquation
from pipeline.core.document import Axis, Block, Bullets, Chapter, Chart, Exhibit, Panel, Trace
from pipeline.core.notation import counted, fixed, percent
from pipeline.core.quantities import Quantity
from pipeline.core.tables import Table
from pipeline.report.chapters.group_tables import in_percent
from pipeline.series.results import SeriesResults

_ON_FIRST_PAGE = 2
_MOST_MODES = 6  # told apart by their marks


def equations_findings(results: SeriesResults) -> list[str]:
    """How the first few equations compare with the tests."""
    return [_verdict(comparison) for comparison in results.summary.equations[:_ON_FIRST_PAGE]]


def equations_chapter(results: SeriesResults) -> Chapter | None:
    """Each equation as it was written, and tested against predicted. None if there is none."""
    comparisons, table = results.summary.equations, results.table("equations")
    refused = [comparison.equation for comparison in results.summary.unusable_equations]
    listing = [
        _as_written(equation, results.summary.options.compared_with(equation))
        for equation in results.summary.options.equations
        if equation.predicts != "K" and equation not in refused
    ]
    if not listing:
        return None
    blocks: list[Block] = [
        "These equations are worked out for each specimen as it was tested, in consistent units.",
        Bullets(listing),
    ]
    if table:
        note = "A test that did not fail is left out."
        if any(fit.direction for fit in results.summary.fits):
            note += " A cyclic test counts by its weaker direction."
        blocks += [
            " ".join(map(_verdict, comparisons)),
            Exhibit(
                Chart([_panel(comparison) for comparison in comparisons]),
                "Tested against predicted",
                "plots each specimen. Below the line, the test fell short of the equation.",
            ),
            Exhibit(_ratios_table(table), "Tested over predicted", "sums up the ratios.", note),
        ]
    return Chapter("Equations against the tests", blocks)


def _ratios_table(table: Table) -> Table:
    """With the scatter in percent, as in the report's other tables."""
    labels = {"cov": "CoV (%)", "overestimated": "Tests below 1"}
    columns = [replace(own, label=labels.get(own.key, own.label)) for own in table.columns]
    rows = [
        {**row, "cov": in_percent(cov) if isinstance(cov := row.get("cov"), float) else None}
        for row in table.rows
    ]
    keys = ("name", "specimens", "mean", "cov", "min", "max", "overestimated", "correlation")
    return replace(table, columns=columns, rows=rows).pick(*keys)


def _as_written(equation: UserEquation, quantity: Quantity | None) -> str:
    gives = f"the {quantity.words}" if quantity else equation.predicts
    limits = f", where {equation.applies_to}" if equation.applies_to else ""
    return f"{equation.name}: {gives} = {equation.formula}{limits}"


def equality_line(values: Sequence[float]) -> Trace:
    """The line on which tested equals predicted, as far as any of the values."""
    ends = [0.0, max(values)]
    return Trace(ends, ends, "thin")


def _verdict(comparison: Comparison) -> str:
    ratios, equation = comparison.ratios, comparison.equation
    text = (
        f"The tests reached {fixed(ratios.mean, 2)} times the {comparison.quantity.words} that "
        f"the equation “{equation.name}” predicts"
    )
    if ratios.n == 1:
        return f"{text}, on one specimen alone."
    short = sum(ratio < 1 for ratio in ratios.values)
    tests = counted(ratios.n, "test")
    shortfall = (
        f"Of the {tests}, {short} fell short of it, the worst by {percent(1 - min(ratios.values))}."
        if short
        else f"None of the {tests} fell short of it."
    )
    if outside := len(comparison.outside):
        shortfall += f" That leaves out {counted(outside, 'test')} beyond its limits."
    return f"{text}, on average, with a scatter of {percent(ratios.cov)}. {shortfall}"


def _panel(comparison: Comparison) -> Panel:
    """With a mark for each failure mode, since an equation is often for one of them."""
    modes: dict[str, list[int]] = defaultdict(list)
    for i, fit in enumerate(comparison.results):
        modes[fit.specimen.overrides.failure_mode.lower()].append(i)
    if len(modes) > _MOST_MODES:
        modes = {"": list(range(len(comparison.results)))}
    traces = [equality_line([*comparison.tested, *comparison.predicted])]
    for family, (mode, own) in enumerate(modes.items(), 1):
        label = (mode or "mode not stated") if len(modes) > 1 else ""
        x, y = [comparison.predicted[i] for i in own], [comparison.tested[i] for i in own]
        traces.append(Trace(x, y, "filled", label, family))
    dimension = comparison.quantity.dimension_in(comparison.kind)
    axes = Axis("Predicted", dimension), Axis("Tested", dimension)
    return Panel(*axes, traces, title=comparison.equation.name)
