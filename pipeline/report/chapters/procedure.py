"""The tests by their standard's own procedure, and the steel that coupons supplied."""

from collections import Counter
from collections.abc import Sequence

from pipeline.aggregate.evaluations import EvaluatedGroup
from pipeline.core.document import Block, Chapter, Chart, Exhibit, Heading
from pipeline.core.notation import counted, listed, significant, spanning
from pipeline.core.quantities import Quantity
from pipeline.core.tables import Column, Row, Table, Value
from pipeline.core.units import Units
from pipeline.measure.evaluation import Evaluation
from pipeline.procedures.procedure import Procedure
from pipeline.report.cells import bound_mark
from pipeline.report.chapters.group_tables import in_percent, scale_note
from pipeline.report.chapters.standards import conditions_exhibit, constants_exhibit, remarks_on
from pipeline.report.evaluations import evaluated_cells
from pipeline.series.results import SeriesResults

_MOST_ROWS = 40  # of tests or of steps. More are left to the sheets and the workbook
_MOST_REMARKS = 12
_IN_FINDINGS = 3  # quantities


def procedure_findings(results: SeriesResults) -> str:
    """The range of the procedure's first few quantities, over the groups' means."""
    chosen, groups = results.summary.options.procedure, results.summary.evaluated
    if not (chosen and groups):
        return ""
    headline, *others = chosen.procedure.quantities[:_IN_FINDINGS]
    if verdicts := _verdicts(headline, groups):
        return f"By {chosen.name}, “{headline.label}” is {verdicts}."
    found = [text for q in (headline, *others) if (text := _range(q, groups, results.units))]
    if not found:
        return f"No test could be evaluated by {chosen.name}."
    means = " Those are means of like tests." * any(len(group.counted) > 1 for group in groups)
    return f"By {chosen.name}, {listed(found)}.{means}"


def _verdicts(quantity: Quantity, groups: Sequence[EvaluatedGroup]) -> str:
    """How many tests have each value of a quantity that is a word."""
    evaluations = (m.result.evaluation for group in groups for m in group.counted)
    values = [own.values.get(quantity.key) for own in evaluations if own]
    counts = Counter(value for value in values if isinstance(value, str))
    return listed(f"“{word}” for {counted(n, 'test')}" for word, n in counts.most_common())


def _range(quantity: Quantity, groups: Sequence[EvaluatedGroup], units: Units) -> str:
    dimension = quantity.dimension_in(groups[0].kind)
    own = [
        group.statistics[quantity.key]
        for group in groups
        if quantity.key in group.statistics and quantity.dimension_in(group.kind) is dimension
    ]
    if not own:
        return ""
    span = spanning([s.mean for s in own], lambda mean: significant(units.out(mean, dimension)))
    least = "at least " * any(statistic.is_lower_bound for statistic in own)
    return f"the {quantity.words} is {least}{span} {units.label(dimension)}".strip()


def procedure_chapter(results: SeriesResults) -> Chapter | None:
    """None unless the series names a procedure, and has a test with readings."""
    chosen, groups = results.summary.options.procedure, results.summary.evaluated
    if not (chosen and groups):
        return None
    procedure = chosen.procedure
    tests = {
        member.result.specimen.name: evaluation
        for group in groups
        for member in group.counted
        if (evaluation := member.result.evaluation)
    }
    conditions = [("test", condition) for own in tests.values() for condition in own.conditions]
    conditions += [("group", condition) for group in groups for condition in group.conditions]
    blocks: list[Block] = [
        procedure.method,
        *_means(procedure, groups, scale_note(results)),
        *_tests(procedure, groups),
        *remarks_on({name: own.sentences for name, own in tests.items()}, "test", _MOST_REMARKS),
        *remarks_on({f"“{group.name}”": group.remarks for group in groups}, "group"),
        *_example(tests),
        *_steps(procedure, results.table("procedure-steps")),
        Heading("Conditions and constants"),
        conditions_exhibit(chosen.name, conditions, procedure.unchecked),
    ]
    if procedure.constants:
        blocks.append(
            constants_exhibit(chosen.name, procedure.constants, chosen.changed, results.units)
        )
    return Chapter(f"Results by {chosen.name}", blocks)


def _means(procedure: Procedure, groups: Sequence[EvaluatedGroup], note: str) -> list[Block]:
    if not any(own.specimens > 1 for group in groups for own in group.statistics.values()):
        return []
    first, *others = procedure.quantities
    rows: list[Row] = [
        {
            "group": group.name,
            "kind": group.kind,
            "tests": len(group.counted),
            **_mean_cells(group),
            "cov": in_percent(own.cov) if (own := group.statistics.get(first.key)) else None,
        }
        for group in groups
        if group.counted
    ]
    columns = [Column("group", "Group"), Column("tests", "Tests"), first.column]
    columns += [Column("cov", "Its CoV (%)"), *(quantity.column for quantity in others)]
    lead = "gives the means of like tests."
    return [Exhibit(Table("", "", columns, rows), f"Means by {procedure.name}", lead, note)]


def _mean_cells(group: EvaluatedGroup) -> Row:
    cells: dict[str, Value] = {}
    for key, statistic in group.statistics.items():
        cells |= {key: statistic.mean, **(bound_mark(key) if statistic.is_lower_bound else {})}
    return cells


def _tests(procedure: Procedure, groups: Sequence[EvaluatedGroup]) -> list[Block]:
    rows: list[Row] = []
    for group in groups:
        counted_names = {member.result.specimen.name for member in group.counted}
        for result in (member.result for member in group.tests):
            name = result.specimen.name
            shown = name if name in counted_names else f"{name} (left out)"
            rows.append({"specimen": shown, **evaluated_cells(result)})
    if len(rows) > _MOST_ROWS and len(rows) > len(groups):
        return ["Each test's own values are on its sheet, and in the workbook."]
    columns = [Column("specimen", "Specimen"), *(q.column for q in procedure.quantities)]
    return [Exhibit(Table("", "", columns, rows), f"Tests by {procedure.name}", "gives each test.")]


def _example(tests: dict[str, Evaluation]) -> list[Block]:
    drawn = [(name, own.figure) for name, own in tests.items() if own.figure]
    return [
        Exhibit(Chart(figure), f"Specimen {name}", "shows how the values are found.")
        for name, figure in drawn[:1]
    ]


def _steps(procedure: Procedure, table: Table | None) -> list[Block]:
    if table is None:
        return []
    if len(table.rows) > _MOST_ROWS:
        return ["The workbook gives each step of each test."]
    shown = table.pick("specimen", *(column.key for column in procedure.steps))
    return [Exhibit(shown, "The tests, step by step", "gives each amplitude.")]


def coupons_chapter(results: SeriesResults) -> Chapter | None:
    """The values that the series took from coupons. None if it took none."""
    table = results.table("coupons")
    if table is None:
        return None
    text = (
        "Where no strength or modulus was given for the steel, the mean of its tensile coupons is "
        "used. Those are measured values, which are usually above the specified ones."
    )
    return Chapter("Steel from coupons", [text, Exhibit(table, "Coupons", "gives those means.")])
