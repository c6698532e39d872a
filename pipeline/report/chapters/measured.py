"""What was measured on the readings, with its scatter in each group."""

from collections.abc import Sequence

from pipeline.aggregate.group_intervals import ENOUGH_FOR_SCATTER
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.statistics import QUANTITIES
from pipeline.core.document import Block, Chapter, Exhibit
from pipeline.core.tables import Column, Row, Value
from pipeline.core.units import Units
from pipeline.report.cells import bound_mark
from pipeline.report.chapters.group_tables import group_table, in_percent, is_large, scale_note
from pipeline.report.chapters.specimens import withheld
from pipeline.report.marking import STIFFNESS_RANGE, STIFFNESS_RANGE_NOTE, stiffness_range
from pipeline.series.results import SeriesResults

_STRENGTHS = ("yield_load", "slip_load")
_DEFORMATIONS = ("stiffness", "deformation_at_peak", "ultimate_deformation", "ductility")
_IN_ONE_TABLE = ("peak_load", "yield_load", "stiffness", "ultimate_deformation", "ductility")
_SLIP_NOTE = (
    "At the slip load, the load levels off before it rises again. It is given where at least half "
    "of the tests show that."
)
_PEAK = (
    Column("tests", "Tests"),
    Column("peak_load", "Mean peak", "load"),
    Column("margin", "Margin (%)"),
    Column("peak_load cov", "CoV (%)"),
    Column("least", "Least", "load"),
    Column("greatest", "Greatest", "load"),
)


def measured_chapter(results: SeriesResults) -> Chapter | None:
    """The groups' means and their scatter. None if no group has replicates."""
    groups = results.summary.groups
    if not any(value.specimens > 1 for group in groups for value in group.statistics.values()):
        return None
    opening = (
        "These values are measured on the readings, and do not depend on the curve that is fitted. "
        "The scatter is given as the coefficient of variation (CoV): the standard deviation of a "
        "group's tests over their mean. Ductility is the ultimate deformation over the deformation "
        "at yield."
    )
    if withheld(results):
        opening += " A test on which a value could not be measured is not in that value's mean."
    notes = [_unbroken_note(groups), scale_note(results)]

    def exhibit(columns: Sequence[Column], caption: str, lead: str, note: str = "") -> Exhibit:
        table = group_table(results, columns, lambda group: _cells(group, results.units))
        on_range = STIFFNESS_RANGE_NOTE * (STIFFNESS_RANGE in table.columns)
        on_slip = _SLIP_NOTE if any(own.key == "slip_load" for own in table.columns) else ""
        sentences = filter(None, [note, on_slip, on_range, *notes])
        return Exhibit(table, caption, lead, " ".join(sentences))

    blocks: list[Block] = [opening]
    if is_large(results):
        lead = "gives the means of each group."
        blocks.append(exhibit(_columns(_IN_ONE_TABLE), "Measured results", lead))
    else:
        blocks += [
            exhibit(
                [*_PEAK, *_columns(_STRENGTHS)],
                "Measured strengths",
                "gives the strengths.",
                _margin_note(groups),
            ),
            exhibit(
                _columns(_DEFORMATIONS),
                "Measured stiffness, deformations and ductility",
                "gives the means of stiffness and deformation.",
            ),
        ]
    return Chapter("Measured strength and its scatter", blocks)


def _columns(names: tuple[str, ...]) -> list[Column]:
    columns = []
    for name in names:
        columns.append(QUANTITIES[name].column)
        if name == "stiffness":
            columns.append(STIFFNESS_RANGE)
        columns.append(Column(f"{name} cov", "CoV (%)"))
    return columns


def _margin_note(groups: Sequence[Group]) -> str:
    has_margins = any(map(_margin, groups))
    return "With 95% confidence, the true mean peak lies within the margin." if has_margins else ""


def _unbroken_note(groups: Sequence[Group]) -> str:
    specimens = (member.result.specimen for group in groups for member in group.members)
    has_unbroken = not all(specimen.overrides.failed for specimen in specimens)
    return "A test that did not fail counts only for stiffness and slip." if has_unbroken else ""


def _cells(group: Group, units: Units) -> Row:
    cells: dict[str, Value] = {STIFFNESS_RANGE.key: stiffness_range(group.members, units)}
    for name, statistic in group.statistics.items():
        # Of the values that need no failure, such as the slip load, half the tests must have one.
        if QUANTITIES[name].needs_failure or 2 * statistic.specimens >= len(group.members):
            cells |= {name: statistic.mean, f"{name} cov": in_percent(statistic.cov)}
        if statistic.is_lower_bound:  # the scatter of bounds is only that of where tests ended
            cells |= {f"{name} cov": None, **bound_mark(name)}
    if peak := group.statistics.get("peak_load"):
        cells["tests"] = peak.specimens
        if peak.specimens > 1:
            cells |= {"least": peak.min, "greatest": peak.max}
    return {**cells, "margin": _margin(group)}


def _margin(group: Group) -> str:
    peak = group.statistics.get("peak_load")
    if peak and peak.high and peak.specimens >= ENOUGH_FOR_SCATTER:
        return f"±{in_percent(peak.high / peak.mean - 1)}"
    return ""
