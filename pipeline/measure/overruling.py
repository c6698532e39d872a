"""What the register says of one specimen's readings, which no rule may undo."""

from dataclasses import replace
from typing import Any

from pipeline.core.notation import listed
from pipeline.core.overrides import Overrides
from pipeline.measure.flags import Flag
from pipeline.measure.options import PrepareOptions
from pipeline.measure.record import Record

_WORDS = {True: "yes", False: "no"}
ROUNDING = 1e-9  # a reading exactly on the end of a range is inside it, whatever its unit was


def with_given_switches(
    record: Record, options: PrepareOptions, given: Overrides
) -> tuple[Record, PrepareOptions]:
    """The options for this specimen, and a record that names any which differ from its series'."""
    switches: dict[str, Any] = dict(given.switches)
    changed = [
        f"{name} to {_WORDS.get(value, value)}"
        for name, value in switches.items()
        if value != getattr(options, name)
    ]
    if changed:
        record = record.noting(f"For this specimen, the register sets {listed(changed)}.")
    return record, replace(options, **switches)


def with_given_origins(record: Record, given: Overrides) -> Record:
    """A record that is still in the file's sign, less the origins that the register gives."""
    if (origin := given.deformation_origin) is not None:
        record = record.measured_from(origin, "as given")
    if (offset := given.load_origin) is not None:
        step = f"Load is measured from {record.as_load(offset)}, as given."
        record = record.shifted(load=offset).noting(step)
    return record


def without_omitted_rows(record: Record, given: Overrides) -> Record:
    """The record without the rows of its file that `omit` names."""
    for first, last in given.omit_rows:
        named = f"row {first}" if first == last else f"rows {first} to {last}"
        is_inside = (record.rows >= first) & (record.rows <= last)
        if not is_inside.any():
            text = f"omit names {named}, where no reading is used."
            record = record.flagging(Flag("omit", text, "Correct omit in the register."))
        record = record.dropping(is_inside[record.used], f"in {named}, as omit says")
    return record


def without_omitted_deformations(record: Record, given: Overrides) -> Record:
    """The record without the ranges that `omit` names, measured from the origin as plotted."""
    for low, high in given.omit_deformations:
        named = f"{record.as_deformation(low)} to {record.as_deformation(high)}"
        margin = ROUNDING * max(abs(low), abs(high))
        is_inside = (record.deformation >= low - margin) & (record.deformation <= high + margin)
        if not is_inside.any():
            text = f"omit names {named}, where there is no reading."
            remedy = "Correct omit in the register. It is measured from the origin, as plotted."
            record = record.flagging(Flag("omit", text, remedy))
        record = record.dropping(is_inside[record.used], f"from {named}, as omit says")
    return record


def without_compliance(record: Record, compliance: float) -> Record:
    """The record less the machine's own deformation, which is `compliance` per unit of load."""
    if not compliance:
        return record
    stiffness = record.units.show(1 / compliance, record.readings.kind.stiffness)
    step = f"The deformation of a machine with a stiffness of {stiffness} was subtracted."
    return replace(record, deformation=record.deformation - compliance * record.load).noting(step)
