"""The procedure that a series chose, applied to each of its tests."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pipeline.core.notation import listed
from pipeline.core.quantities import Quantity
from pipeline.core.specimen import Specimen
from pipeline.core.standards import Constants, with_defaults
from pipeline.core.units import Units
from pipeline.fit.stage import FitTask
from pipeline.measure.evaluation import Evaluation
from pipeline.measure.flags import Flag
from pipeline.measure.stage import MeasuredTest
from pipeline.procedures import PROCEDURES
from pipeline.procedures.procedure import Input, Procedure, Test


@dataclass(frozen=True)
class ChosenProcedure:
    """A procedure by its name, with the constants and the inputs that the settings give it."""

    name: str
    changed: Constants = field(default_factory=dict)
    inputs: Mapping[str, float] = field(default_factory=dict)

    @property
    def procedure(self) -> Procedure:
        """Its entry in `PROCEDURES`."""
        return PROCEDURES[self.name]

    @property
    def constants(self) -> Constants:
        """Every constant that has a value."""
        return with_defaults(self.procedure.constants, self.changed)

    @property
    def quantities(self) -> dict[str, Quantity]:
        """The procedure's quantities, by key."""
        return {quantity.key: quantity for quantity in self.procedure.quantities}

    def evaluate(self, measured: MeasuredTest, specimen: Specimen) -> Evaluation:
        """The evaluation of one test. A wrong kind of curve or a bad input leaves it empty."""
        procedure, record = self.procedure, measured.record
        inputs, faults = self._inputs_of(specimen, record.units)
        if record.readings.kind not in procedure.kinds:
            cause = (
                f"{self.name} is for {listed(procedure.kinds, 'or')} curves, and cannot evaluate "
                f"a {record.readings.kind} curve."
            )
            remedy = "Give load_formula and deformation_formula, or choose another procedure."
            faults.append(Flag("wrong_kind", cause, remedy, shared_cause=cause))
        found = Evaluation(flags=faults)
        if not faults:
            found = procedure.evaluate(Test(measured, specimen, inputs), self.constants)
        unfailed = [] if specimen.overrides.failed else procedure.quantities
        bounds = [*found.bounds, *(quantity.key for quantity in unfailed if quantity.needs_failure)]
        return replace(
            found,
            bounds=tuple(key for key in dict.fromkeys(bounds) if found.number(key) is not None),
            standard=self.name,
            quantities=procedure.quantities,
        )

    def _inputs_of(self, specimen: Specimen, units: Units) -> tuple[dict[str, float], list[Flag]]:
        """From the register, else the settings, else the file's header. A bad one is flagged."""
        inputs, faults = {}, []
        for needed in self.procedure.inputs:
            key = next((key for key in specimen.extra if _is_column_of(needed, key)), None)
            if key is None:
                if value := self.inputs.get(needed.key) or specimen.recording.size(needed.key):
                    inputs[needed.key] = value
            elif (value := _typed(specimen, key, needed, units)) > 0:
                inputs[needed.key] = value
            else:
                cause = f'The register\'s {key}, "{specimen.extra[key]}", cannot be {needed.words}.'
                remedy = (
                    f"Give a number above zero, in a unit like {units.label(needed.dimension)}."
                )
                faults.append(Flag("bad_input", cause, remedy))
        return inputs, faults


def _is_column_of(needed: Input, header: str) -> bool:
    """Whatever its unit, letter case and spaces, so that "Mp (kN-m)" is M_p."""
    name, key = (re.sub(r"[\s_]|[(\[].*", "", text).casefold() for text in (header, needed.key))
    return name == key


def _typed(specimen: Specimen, key: str, needed: Input, units: Units) -> float:
    """A cell in internal units, or zero if it is no such value. A bare number is in `units`."""
    if measurement := specimen.measurements.get(key):
        return measurement.value if measurement.column.dimension is needed.dimension else 0.0
    cell = specimen.extra[key]
    return 0.0 if isinstance(cell, str) else cell * units.factor(needed.dimension)


def with_procedure(task: FitTask, chosen: ChosenProcedure | None) -> FitTask:
    """The task under a procedure. A standard measures from the start, so slack and toe stay in."""
    if chosen is None:
        return task
    return replace(task, procedure=chosen, prepare=replace(task.prepare, toe=False))
