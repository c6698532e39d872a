"""The settings [procedure] and [design_values], checked against the standard that each names."""

from collections.abc import Mapping, Sequence

from pipeline.aggregate.design_values import STANDARDS, DesignBasis
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.core.standards import Constant
from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.procedures import PROCEDURES
from pipeline.procedures.chosen import ChosenProcedure
from pipeline.series.inputs import SETTINGS
from pipeline.series.settings import Settings

Given = Mapping[str, float | str]


def design_basis(settings: Settings) -> DesignBasis | None:
    """The series' standard for design values, if any. Raises Refusal for a wrong constant."""
    name, given = settings.design_values.standard, settings.design_values.model_extra or {}
    if not _is_chosen("design_values", name, given, list(STANDARDS)):
        return None
    return DesignBasis(name, _constants(name, given, STANDARDS[name].constants, settings.units))


def chosen_procedure(settings: Settings) -> ChosenProcedure | None:
    """The series' procedure, if it has one. Raises Refusal for a wrong constant or input."""
    name, given = settings.procedure.standard, settings.procedure.model_extra or {}
    if not _is_chosen("procedure", name, given, list(PROCEDURES)):
        return None
    try:
        return procedure_with(name, given, settings.units)
    except Refusal as refusal:
        raise Refusal(refusal.problem.cause, refusal.problem.remedy, file=SETTINGS) from None


def procedure_with(name: str, given: Given, units: Units) -> ChosenProcedure:
    """One of `PROCEDURES`, with constants and inputs. A bare number is in `units`."""
    procedure, entry = PROCEDURES[name], Entry.of(given, units)
    inputs = {i.key: entry.require(i.key, i.dimension) for i in procedure.inputs if i.key in given}
    others = [needed.key for needed in procedure.inputs]
    return ChosenProcedure(
        name, _constants(name, given, procedure.constants, units, others), inputs
    )


def _is_chosen(table: str, name: str, given: Given, choices: Sequence[str]) -> bool:
    if given and not name:
        remedy = f"Give standard: {listed(choices, 'or')}."
        raise Refusal(f"[{table}] has {listed(given)}, and no standard.", remedy, file=SETTINGS)
    return bool(name)


def _constants(
    standard: str,
    given: Given,
    constants: Sequence[Constant],
    units: Units,
    others: Sequence[str] = (),
) -> dict[str, float]:
    """Those that are given, in internal units. `others` are further names that may be given."""
    known, entry, changed = {c.key: c for c in constants}, Entry.of(given, units), {}
    for key in (key for key in given if key not in others):
        if key not in known:
            remedy = f"It has {listed([*known, *others], most=20)}."
            raise Refusal(f'"{key}" is not a constant of {standard}.', remedy, file=SETTINGS)
        constant = known[key]
        value = changed[key] = entry.require(key, constant.dimension, positive=False)
        low, high = map(constant.internal, constant.limits)
        if not low <= value <= high:
            remedy = (
                f"It should be from {constant.show(low, units)} to {constant.show(high, units)}."
            )
            raise Refusal(f"{key} cannot be {constant.show(value, units)}.", remedy, file=SETTINGS)
    return changed
