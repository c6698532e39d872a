"""cycles.csv: one row for each cycle of each cyclic test."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from pipeline.aggregate.tables.columns import UNIT_COLUMNS, unit_cells
from pipeline.core.tables import Column, Table, Value
from pipeline.core.units import Units
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.cycles import Cycle


def _tip_columns(side: str) -> list[Column]:
    return [
        Column(
            f"{side}_deformation",
            f"Deformation, {side}",
            "deformation",
            meaning=f"The deformation at the cycle's {side} tip, from the test's origin.",
        ),
        Column(f"{side}_load", f"Load, {side}", "load", meaning=f"The load at the {side} tip."),
        Column(
            f"{side}_strength_loss",
            f"Strength lost, {side}",
            meaning=f"The share of load that the {side} tip has lost since the first cycle at its "
            "amplitude, or empty if it repeats none.",
        ),
    ]


_COLUMNS = [
    Column("specimen", "Specimen", meaning="The specimen's name, with no direction."),
    Column("cycle", "Cycle", meaning="The cycle's number, from 1."),
    *_tip_columns("positive"),
    *_tip_columns("negative"),
    Column("energy", "Dissipated energy", "energy", meaning="The area of this cycle's loop."),
    Column(
        "dissipated_energy",
        "Dissipated so far",
        "energy",
        meaning="The energy dissipated in this cycle and all before it.",
    ),
    Column(
        "damping",
        "Damping ratio",
        meaning="The equivalent viscous damping ratio, or empty if part of the loop is missing.",
    ),
    Column("stiffness", "Stiffness", "stiffness", meaning="The slope of the line from tip to tip."),
    Column("closed", "Closed", meaning='"no" for a last part-cycle, and otherwise "yes".'),
    *UNIT_COLUMNS,
]


def cycles_table(fits: Sequence[SpecimenFit], units: Units) -> Table:
    """The cycles of the cyclic tests among `fits`. The two directions of a test share its rows."""
    tests = {fit.specimen.name: fit for fit in fits}
    rows = [
        {"specimen": name, **row, **unit_cells(fit.kind, units)}
        for name, fit in tests.items()
        if fit.cyclic
        for row in _rows(fit.cyclic.cycles)
    ]
    return Table("cycles", "Cycles", _COLUMNS, rows)


def _rows(cycles: Sequence[Cycle]) -> Iterator[dict[str, Value]]:
    totals = accumulate(cycle.energy for cycle in cycles)
    for number, (cycle, total) in enumerate(zip(cycles, totals, strict=True), 1):
        row: dict[str, Value] = {
            "cycle": number,
            "energy": cycle.energy,
            "dissipated_energy": total,
            "damping": cycle.damping,
            "stiffness": cycle.stiffness,
            "closed": "yes" if cycle.is_closed else "no",
        }
        for side, tip in (("positive", cycle.positive), ("negative", cycle.negative)):
            if tip:
                row[f"{side}_deformation"], row[f"{side}_load"] = tip.deformation, tip.load
                row[f"{side}_strength_loss"] = tip.strength_loss
        yield row
