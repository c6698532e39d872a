"""Configurations that were not tested: the laws, their errors, and the design table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.aggregate.prediction import Law, Prediction, Predictor
from pipeline.aggregate.prediction.design_table import design_table, is_varied, next_test
from pipeline.aggregate.responses import RESPONSES, response_words
from pipeline.aggregate.tables.predictions import prediction_table
from pipeline.connections import column_of, connection_of
from pipeline.connections.angles import Angles
from pipeline.core.document import (
    Axis,
    Block,
    Chapter,
    Chart,
    Equation,
    Exhibit,
    Heading,
    Panel,
    Trace,
    math_number,
)
from pipeline.core.notation import counted, listed, significant
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Dimension, Kind, Units
from pipeline.fit.models import MODELS
from pipeline.report.chapters.equations import equality_line
from pipeline.report.chapters.order import is_included
from pipeline.series.results import SeriesResults
from pipeline.studies.shared.rules import RULE_LIMITS

_ENOUGH_FOR_A_FINDING = 6  # configurations. On fewer, a small error may well be luck
_REPORTED = ("peak_load", "stiffness", "deformation_at_peak", *PARAMETERS)
_R0_FROM_LINES = (
    "R0 follows the lines against gage wherever there are any, and not its power law. A thickness "
    "that has a line takes that line, and one between two lines lies between them. Beyond them, R0 "
    "is the lesser of the power law and the published rule, and is marked as extrapolated."
)


def predictions_findings(results: SeriesResults) -> list[str]:
    """How well the series' own predictors give the strength of an untested configuration."""
    if not is_included(results, "predictions"):
        return []
    for predictor in results.summary.predictors:
        name = _strength(predictor)
        is_known = len(predictor.laws[name].tested) >= _ENOUGH_FOR_A_FINDING
        if predictor.variables and is_known and not predictor.laws[name].unit:
            columns = listed(variable.column.words for variable in predictor.variables)
            return [
                f"From {columns}, {response_words(name)} of an untested configuration can be "
                f"predicted with a typical error of {predictor.laws[name].shown_error}. A single "
                "specimen's scatter comes on top of that."
            ]
    return []


def predictions_chapter(results: SeriesResults) -> Chapter | None:
    """The laws of each predictor, and the published rules for angles. None if there are neither."""
    predictors, blocks = results.summary.predictors, list[Block]()
    for predictor in predictors:
        if len(predictors) > 1:
            words = (predictor.segment.connection, predictor.segment.loading, predictor.direction)
            blocks.append(Heading(", ".join(filter(None, words)).capitalize() or "All tests"))
        blocks += _laws(predictor, results.units)
        blocks += _left_out(predictor) if predictor.variables else _design(predictor, results)
    blocks += _published_rules(results)
    return Chapter("Predictions for other sizes", blocks) if blocks else None


def _strength(predictor: Predictor) -> str:
    return "peak_load" if "peak_load" in predictor.laws else "R0"


def _laws(predictor: Predictor, units: Units) -> list[Block]:
    names = [name for name in _REPORTED if name != "K" or predictor.K_is_fitted]
    laws = [predictor.laws[name] for name in names if name in predictor.laws]
    chosen = predictor.chosen.laws.values() if predictor.chosen else []
    plain = ", plain Richard curve" if predictor.chosen else ""
    labelled = [(law.parameter.replace("_", " "), law) for law in chosen] + [
        (RESPONSES[law.parameter].label + plain * (law.parameter in PARAMETERS), law)
        for law in laws
    ]
    rows: list[Row] = [
        {
            "parameter": label,
            "model": law.model + (", with no logarithm taken" if law.unit else ""),
            "error": law.shown_error,
        }
        for label, law in labelled
    ]
    columns = [Column("parameter", "Result"), Column("model", "Law"), Column("error", "Error")]
    own, words = predictor.built_in, listed(v.column.words for v in predictor.variables)
    blocks: list[Block] = [
        f"Simple laws in {own.legend if own else words} were tried for each result. Each of the "
        f"{len(predictor.coordinates)} tested configurations was left out in turn and predicted "
        "from the rest, and the law with the least error was chosen."
        + ("" if predictor.K_is_fitted else " K comes from its formula.")
        + _whose_parameters(predictor),
        Exhibit(
            Table("", "", columns, rows),
            "Laws for prediction",
            "gives the laws, and how well each predicted the sizes that were left out.",
            "The error is how far a prediction typically lies from the test (the root mean square "
            "of the logarithm of their ratio).",
        ),
    ]
    powers = [law for law in laws if law.parameter in PARAMETERS and not law.unit]
    if own and powers:
        unit = f"{units.label(Dimension.FORCE)} and {units.label(Dimension.LENGTH)}"
        written = r" \qquad ".join(_written(law, own.symbols, units) for law in powers)
        blocks += [f"With forces and lengths in {unit}, the power laws are:", Equation([written])]
    return blocks


def _whose_parameters(predictor: Predictor) -> str:
    if predictor.chosen is None:
        return ""
    title = MODELS[predictor.chosen.model].title
    first = f" The laws of the recommended {title} come first." if predictor.chosen.laws else ""
    return (
        f"{first} All other parameters in this chapter belong to the plain Richard curve, and "
        "cannot be compared with the recommended ones."
    )


def _written(law: Law, symbols: Sequence[str], units: Units) -> str:
    """A power law in lengths, in the output units."""
    powers = law.powers(len(symbols))
    factor = np.exp(law.of_specimens.coefficients[0]) * units.factor(Dimension.LENGTH) ** sum(
        powers
    )
    value = significant(units.out(float(factor), Kind.FORCE.dimension(law.parameter)))
    terms = [f"{s}^{{{power:.2f}}}" for s, power in zip(symbols, powers, strict=True) if power]
    return f"{'_'.join(law.parameter)} = " + r"\,".join([math_number(value), *terms])


def _left_out(predictor: Predictor) -> list[Block]:
    panels = []
    for name in (_strength(predictor), "stiffness" if "stiffness" in predictor.laws else "N"):
        law, dimension = predictor.laws[name], RESPONSES[name].dimension_in(predictor.kind)
        predicted, tested = law.value(law.left_out), law.value(law.tested)
        traces = [equality_line([*predicted, *tested]), Trace(predicted, tested, "filled")]
        axes = Axis("Predicted when left out", dimension), Axis("Tested", dimension)
        panels.append(Panel(*axes, traces, title=RESPONSES[name].label))
    lead = (
        "sets each configuration's mean against what the others predict for it. The laboratory "
        "can give the curve and the peak load of any new configuration, with intervals."
    )
    return [Exhibit(Chart(panels), "Tested and predicted, for each configuration left out", lead)]


def _design(predictor: Predictor, results: SeriesResults) -> list[Block]:
    units = results.units
    design = design_table(predictor, units)
    if not design:
        return []
    table = prediction_table(design, units, tests_first=True)
    blocks: list[Block] = [_R0_FROM_LINES] if predictor.lines else []
    if best := next_test(predictor, design):
        columns = [column_of([best.specimen], key) for key in predictor.needs]
        sizes = listed(f"{c.words} {c.show(best.specimen.value(c.key), units)}" for c in columns)
        blocks.append(f"The most useful further test would have {sizes}.")
    spans = [entry.geometry.sizes[predictor.needs[-1]] for entry in design]
    if is_varied(spans):
        chart = Chart([_design_panel(design, predictor, name, units) for name in PARAMETERS])
        lead = "shows the predictions as lines. Filled marks are tests."
        blocks.append(Exhibit(chart, "Design charts", lead))
    else:
        table = replace(table, rows=_one_for_each_size(table, design, predictor.needs[0]))
    lead = (
        f"covers {counted(len(table.rows), 'size')}. A tested size shows its recommended values. "
        "The others show 95% prediction intervals for one new specimen; an extrapolated one may "
        "err by more."
    )
    shown = table.pick(
        *predictor.needs, "basis", *PARAMETERS, "R0_source", "peak_load", "published_R0"
    )
    note = connection_of(predictor.segment).published_note
    return [*blocks, Exhibit(shown, "Design table", lead, note)]


def _one_for_each_size(table: Table, design: Sequence[Prediction], key: str) -> list[Row]:
    """Where only the size `key` tells the rows apart: the tested row of each, or else its first."""
    chosen: dict[float, Row] = {}
    for row, entry in zip(table.rows, design, strict=True):
        size = entry.geometry.sizes[key]
        if entry.tested or size not in chosen:
            chosen[size] = row
    return list(chosen.values())


def _design_panel(
    design: Sequence[Prediction], predictor: Predictor, name: str, units: Units
) -> Panel:
    """Against the last of the predictor's sizes, with a line for each value of the first."""
    first, last = (column_of([design[0].specimen], predictor.needs[i]) for i in (0, -1))
    families: dict[float, list[Prediction]] = defaultdict(list)
    for entry in design:
        families[entry.geometry.sizes[first.key]].append(entry)
    traces = []
    for i, (size, entries) in enumerate(families.items()):
        x = [entry.geometry.sizes[last.key] for entry in entries]
        label = first.show(size, units) if name == "K" else ""
        traces.append(Trace(x, [e.estimates[name].value for e in entries], "line", label, i))
        tested = {at: e.tested for at, e in zip(x, entries, strict=True) if e.tested}
        values = [group.fit.estimates[name].value for group in tested.values()]
        traces.append(Trace(list(tested), values, "filled", family=i))
    across = Axis(last.label, last.dimension or Dimension.NUMBER, from_zero=False)
    return Panel(across, Axis(name, Kind.FORCE.dimension(name)), traces)


def _published_rules(results: SeriesResults) -> list[Block]:
    """For bolted angles, which the rules are for, and for any that were tested in bearing."""
    groups = [group for group in results.summary.groups if group.kind is Kind.FORCE]
    tested = [(group, angles) for group in groups if (angles := Angles.of(group.geometry))]
    in_bearing: list[Row] = [
        {
            "group": group.name,
            "tests": group.fit.curve.R0,
            "rule": own.published_curve(own.loading).R0,
        }
        for group, own in tested
        if own.loading != "tension"
    ]
    rules, blocks = results.table("published-rules"), list[Block]()
    if rules and any(angles.connection == "bolted" for _, angles in tested):
        lead = (
            "gives Blewitt and Richard's (1984) rules for the same angles. The critical thickness "
            "is the lesser of the plate and the two angles."
        )
        caption = "Published rules for compression and shear: not test results"
        blocks.append(Exhibit(rules, caption, lead))
    if in_bearing:
        columns = [
            Column("group", "Group"),
            Column("tests", "R0 of the tests", Dimension.FORCE),
            Column("rule", "R0 by the rule", Dimension.FORCE),
        ]
        lead = "sets this series' tests beside Blewitt and Richard's rule."
        blocks.append(Exhibit(Table("", "", columns, in_bearing), "Tests and the rule", lead))
    caution = f"{RULE_LIMITS['compression']} {RULE_LIMITS['shear']}"
    heading = Heading("Compression and shear by the published rule")
    return [heading, caution, *blocks] if blocks else []
