"""parameters.csv: one row for each curve as it was tested."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

from pipeline.aggregate.tables.columns import GEOMETRY_COLUMNS, UNIT_COLUMNS, unit_cells
from pipeline.aggregate.tables.register import with_specimens
from pipeline.core.tables import Column, Table, Value, parameter_columns
from pipeline.core.units import Units
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.values import MEASURED

_FITTED = [
    Column("specimen", "Specimen", meaning="Its name, with the direction if it has two."),
    Column("group", "Group", meaning="The group of replicates that it belongs to."),
    Column("file", "File", meaning="The test file, within its series' folder."),
    *parameter_columns(),
    Column("K_source", "K from", meaning="Whether K is from a formula, given or fitted."),
    Column("rmse", "RMS error", "load", meaning="The RMS error of the Richard curve."),
    Column("points_used", "Readings used", meaning="The number of readings that were fitted."),
    *UNIT_COLUMNS,
    Column("flags", "Flags", meaning="The codes of its flags, separated by semicolons."),
    Column("in_recommended", "Counts", meaning="Whether it counts in the recommended values."),
    Column("undetermined", "Not determined", meaning="Parameters that the readings leave open."),
    Column("remarks", "Remarks", meaning="Its flags in words."),
    Column("window_start", "Fitted from", "deformation", meaning="The least deformation fitted."),
    Column("window_end", "Fitted to", "deformation", meaning="The largest deformation fitted."),
]
# The measured values of release 1.0 keep their places, and all later ones follow the notes.
_FIRST = (
    "peak_load",
    "deformation_at_peak",
    "yield_load",
    "yield_deformation",
    "ductility",
    "energy",
)
_LATER = [quantity for key, quantity in MEASURED.items() if key not in _FIRST]
_MEASURED = [
    *(MEASURED[key].column for key in _FIRST),
    Column(
        "K_free",
        "K when fitted",
        "stiffness",
        meaning="The fitted K, where the readings contradict a fixed one.",
    ),
]
_ADDED = [
    *(quantity.column for quantity in _LATER if quantity.is_summed_up),
    Column(
        "dissipated_energy",
        "Dissipated energy",
        "energy",
        meaning="The work done in all the cycles of a cyclic test, both directions together.",
    ),
    Column(
        "deformation_origin",
        "Deformation origin",
        "deformation",
        meaning="What was subtracted from the file's deformations, in the file's own sign.",
    ),
    Column(
        "load_origin",
        "Load origin",
        "load",
        meaning="What was subtracted from the file's loads, in the file's own sign.",
    ),
    *(quantity.column for quantity in _LATER if not quantity.is_summed_up),
    Column(
        "ultimate_reached",
        "Ultimate reached",
        meaning="no makes the ultimate deformation, ductility and area lower bounds.",
    ),
]
_COLUMNS = [
    *_FITTED,
    *_MEASURED,
    *GEOMETRY_COLUMNS,
    Column("notes", "Notes", meaning="The register's notes."),
    *_ADDED,
]


def parameters_table(
    fits: Sequence[SpecimenFit], group_of: Mapping[str, str], units: Units
) -> Table:
    """The table of these curves. `group_of` gives the name of each one's group, by its own."""
    rows = [_row(fit, group_of.get(fit.name, fit.name), units) for fit in fits]
    table = Table("parameters", "Parameters", _COLUMNS, rows)
    return with_specimens(table, [fit.specimen for fit in fits], units)


def _row(result: SpecimenFit, group: str, units: Units) -> dict[str, Value]:
    specimen, fit, evidence = result.specimen, result.fit, result.evidence
    codes, remarks = [flag.code for flag in result.flags], [flag.text for flag in result.flags]
    if specimen.exclude:
        codes.append("excluded")
    if result.missing:
        remarks.insert(0, result.K_note)
    row: dict[str, Value] = {
        "specimen": result.name,
        "group": group,
        "file": specimen.file,
        **fit.estimates,
        "K_source": result.K_source,
        "rmse": fit.rmse,
        "points_used": evidence.count if evidence else 0,
        **unit_cells(result.kind, units),
        "flags": ";".join(dict.fromkeys(codes)),
        "in_recommended": "yes" if result.counts else "no",
        "undetermined": ";".join(name for name, e in fit.estimates.items() if not e.determined),
        "remarks": " ".join(remarks),
        "K_free": result.free_fit.curve.K if result.free_fit else None,
        "notes": specimen.notes,
        "dissipated_energy": result.cyclic.dissipated_energy if result.cyclic else None,
    }
    if evidence:
        row |= asdict(evidence.features)
        row["ultimate_reached"] = "yes" if evidence.features.ultimate_reached else "no"
        row["window_start"], row["window_end"] = evidence.window
        row["deformation_origin"] = evidence.axes.deformation_origin
        row["load_origin"] = evidence.axes.load_origin
    return row
