"""What may be designed with: the standard's values, its constants, and a worked example."""

from collections.abc import Sequence

from pipeline.aggregate.design_values import DesignBasis
from pipeline.aggregate.design_values.standard import Resistance, ResistanceModel, shown
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.strengths import Comparison, DesignValue, scatters_widely
from pipeline.core.document import Block, Bullets, Chapter, Exhibit, Heading
from pipeline.core.notation import counted, fixed, listed, significant, spanning
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Units
from pipeline.report.chapters.group_tables import group_table, in_percent
from pipeline.report.chapters.standards import conditions_exhibit, constants_exhibit, remarks_on
from pipeline.series.results import SeriesResults

_MOST_PEAKS = 12
_NUMBERS = ("specimens", "mean", "cov", "characteristic", "phi", "design", "omega", "allowable")


def design_values_findings(results: SeriesResults) -> list[str]:
    """The range of the standard's strengths, and what keeps any group from having one."""
    values, basis = results.summary.design_values, results.summary.options.design_basis
    if not (values and basis):
        return []
    return [_strengths(values, basis, results.units)]


def design_values_chapter(results: SeriesResults) -> Chapter | None:
    """None unless the series chose a standard and has a group."""
    summary, table = results.summary, results.table("design-values")
    values, basis = summary.design_values, summary.options.design_basis
    if not (table and basis):
        return None
    answers = [("group", value.resistance) for value in values]
    answers += [("equation", own.resistance) for own in summary.equations if own.resistance]
    conditions = [(noun, condition) for noun, own in answers for condition in own.conditions]
    blocks: list[Block] = [
        basis.standard.method,
        _strengths(values, basis, results.units),
        Exhibit(
            _values_table(results, table),
            f"Design values by {basis.name}",
            f"gives each group's values, from each test's {summary.options.strength.words}.",
        ),
        *remarks_on({f"“{value.group.name}”": value.remarks for value in values}, "group"),
        Heading("Conditions and constants"),
        conditions_exhibit(basis.name, conditions, basis.standard.unchecked),
        constants_exhibit(basis.name, basis.standard.constants, basis.changed, results.units),
        *_worked_example(values, basis, results.units),
    ]
    for comparison in summary.equations:
        blocks += _of_equation(comparison)
    return Chapter("Design values", blocks)


def _values_table(results: SeriesResults, table: Table) -> Table:
    """With the groups' sizes as columns, and the scatter in percent."""
    columns = {column.key: column for column in table.columns}
    columns["cov"] = Column("cov", "CoV (%)")
    rows = {row["group"]: row for row in table.rows}
    scatters = {v.group.name: v.peaks.cov for v in results.summary.design_values if v.peaks.n > 1}

    def cells(group: Group) -> Row:
        return {**rows[group.name], "cov": in_percent(scatters.get(group.name))}

    return group_table(results, [columns[key] for key in _NUMBERS], cells)


def _strengths(values: Sequence[DesignValue], basis: DesignBasis, units: Units) -> str:
    """The design strengths if any group has one, else the characteristic ones."""
    name = "design" if any(value.resistance.design for value in values) else "characteristic"
    known = [value for value in values if getattr(value.resistance, name)]
    if not known:
        return (
            f"No group has a design value: {basis.name} needs the strengths of "
            f"{basis.standard.fewest} like specimens that were tested to failure."
        )
    sound = [value for value in known if not scatters_widely(value.peaks)]
    load = (sound or known)[0].kind.load
    strengths = [getattr(v.resistance, name) for v in sound or known if v.kind.load is load]
    span = spanning(strengths, lambda strength: significant(units.out(strength, load)))
    what = f"{name} strengths run from" if " to " in span else f"{name} strength is"
    text = f"By {basis.name}, the {what} {span} {units.label(load)}."
    if wide := len(known) - len(sound):
        text += (
            f" This leaves out {counted(wide, 'group')} whose tests scatter too widely to rely on."
            if sound
            else " The tests scatter more widely than repeats of one test should."
        )
    if unmet := sum(any(c.is_met is False for c in v.resistance.conditions) for v in known):
        text += f" For {counted(unmet, 'group')}, the standard asks for more tests before use."
    if lacking := len(values) - len(known):
        text += f" The standard gives no value for {lacking} of the {len(values)} groups."
    return f"{text} {known[0].resistance.remark}".strip()


def _worked_example(values: Sequence[DesignValue], basis: DesignBasis, units: Units) -> list[Block]:
    """The group with the most tests, worked again in the report's units."""
    known = [value for value in values if value.resistance.steps]
    if not known:
        return []
    value = max(known, key=lambda own: (not scatters_widely(own.peaks), own.peaks.n))
    load = value.kind.load
    peaks = [units.out(peak, load) for peak in value.peaks.values]
    return [
        Heading("Worked example"),
        f"The {len(peaks)} specimens of “{value.group.name}” have strengths of "
        f"{listed(map(shown, peaks), most=_MOST_PEAKS)} {units.label(load)}, with a mean of "
        f"{shown(units.out(value.peaks.mean, load))}. Strengths below are in {units.label(load)}.",
        Bullets(basis.resistance(peaks).steps),
    ]


def _of_equation(comparison: Comparison) -> list[Block]:
    resistance, ratios = comparison.resistance, comparison.ratios
    if resistance is None:
        return []
    heading, remarks = Heading(f"The equation “{comparison.equation.name}”"), resistance.remarks
    if not resistance.steps:
        return [heading, " ".join(["It gets no design factor.", *remarks])]
    if model := resistance.model:
        gamma = f" That is γM = {significant(model.gamma_M)}." if model.gamma_M else ""
        text = (
            f"Annex D8 compares the {ratios.n} tested loads, re, with the predicted ones, rt, and "
            "allows for the scatter of the equation's own variables. No public statement confirmed "
            f"this rule. {_factors(model)}{gamma}"
        )
    else:
        text = (
            f"The same rule is applied to the {ratios.n} ratios of tested over predicted, whose "
            f"mean is {shown(ratios.mean)}. {_factors(resistance)}"
        )
    text = " ".join(
        [text, *remarks, *resistance.not_checked, "This holds only within the range tested."]
    )
    return [heading, text, Bullets((model or resistance).steps)]


def _factors(found: Resistance | ResistanceModel) -> str:
    if isinstance(found, Resistance) and found.phi and found.omega:
        return f"Use the equation with φ = {fixed(found.phi, 2)} or Ω = {fixed(found.omega, 2)}."
    factors = {"characteristic": found.characteristic, "design": found.design}
    uses = (f"by {significant(f)} for a {name} strength" for name, f in factors.items() if f)
    return f"Multiply its result {listed(uses)}."
