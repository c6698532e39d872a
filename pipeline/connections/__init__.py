"""The types of connection. A new type is one file, and one line in `CONNECTIONS`."""

from collections.abc import Iterable

from pipeline.connections import angles
from pipeline.connections.base import Connection
from pipeline.connections.bolted import BoltedAngles
from pipeline.connections.lap import LapJoint
from pipeline.connections.welded import WeldedAngles
from pipeline.core.overrides import WORD_COLUMNS
from pipeline.core.recording import FORMULAS, RIG_COLUMNS
from pipeline.core.register_column import RegisterColumn, same
from pipeline.core.specimen import FormulaStiffness, Geometry, Specimen, is_tests_column
from pipeline.core.units import Dimension, Kind, Units

CONNECTIONS: dict[str, Connection] = {
    "bolted": BoltedAngles(),
    "welded": WeldedAngles(),
    "lap": LapJoint(),
}
OWN_CONNECTION = Connection()

# The sizes that every register may have, and that every table of specimens has a column for.
STANDARD_COLUMNS = {column.key: column for column in angles.COLUMNS}
USUAL_REGRESSION = {"against": angles.GAGE.key, "for_each": angles.THICKNESS.key}

# Columns that say how a test went, was logged or is to be prepared, and not what was tested.
_OF_THE_TEST = (*WORD_COLUMNS, *FORMULAS, *RIG_COLUMNS)
_DIAMETERS = ("diameter", "d", "dia")


def connection_of(described: Specimen | Geometry) -> Connection:
    """The type that a specimen names. Angles of no stated type are taken as bolted."""
    geometry = described.geometry if isinstance(described, Specimen) else described
    if geometry.connection is None and angles.THICKNESS.key in geometry.sizes:
        return CONNECTIONS["bolted"]
    return CONNECTIONS.get(geometry.connection or "", OWN_CONNECTION)


def column_of(specimens: Iterable[Specimen], key: str) -> RegisterColumn:
    """A register column, with the unit that it has for the first specimen that gives it one."""
    is_given = False
    for specimen in specimens:
        if key in specimen.measurements:
            return specimen.measurements[key].column
        if key in specimen.geometry.sizes:
            return next(column for column in connection_of(specimen).columns if column.key == key)
        is_given = is_given or key in specimen.extra
    plain = RegisterColumn(key, key)
    return plain if is_given else STANDARD_COLUMNS.get(key, plain)


def contradicted_sizes(geometry: Geometry) -> list[str]:
    """The sizes that the register states, and that differ from what its other sizes give."""
    derived = connection_of(geometry).derived_sizes(geometry)
    return [key for key, size in derived.items() if not same(geometry.sizes.get(key, size), size)]


def own_keys(specimens: Iterable[Specimen]) -> list[str]:
    """The lab's own columns that describe what was tested, in the order of the register."""
    keys = (key for specimen in specimens for key in (*specimen.extra, *specimen.measurements))
    return [
        key for key in dict.fromkeys(keys) if key not in _OF_THE_TEST and not is_tests_column(key)
    ]


def stiffness_of(specimen: Specimen, kind: Kind) -> FormulaStiffness:
    """K by the series' own equation, or else by the formula of the specimen's type."""
    own = specimen.equation_K
    formula = connection_of(specimen).formula(specimen.geometry) if kind is Kind.FORCE else None
    if own or formula is None:
        return own or FormulaStiffness()
    missing = formula.missing(specimen.geometry)
    value = None if missing else formula.stiffness(specimen.geometry)
    return FormulaStiffness(value, missing, formula.source)


def fastener_diameter(specimen: Specimen) -> float | None:
    """In inches: bolt_diameter, or else a length such as "d (mm)" or "screw diameter (mm)"."""
    own = (
        measurement.value
        for measurement in specimen.measurements.values()
        if measurement.column.dimension is Dimension.LENGTH
        if (words := measurement.column.words.casefold().split())[-1] in _DIAMETERS
        if "hole" not in words and "head" not in words
    )
    return specimen.geometry.sizes.get("bolt_diameter") or next(own, None)


def describe(specimen: Specimen, units: Units) -> str:
    """What was tested, with its sizes, for the specimen's sheet. Empty if nothing is known."""
    connection, geometry = connection_of(specimen), specimen.geometry
    columns = connection.shown_columns(geometry)
    columns += [column_of([specimen], key) for key in own_keys([specimen])]
    sizes = [f"{c.words} {c.show(specimen.value(c.key), units)}" for c in columns]
    return ", ".join(filter(None, [connection.phrase(geometry), *sizes]))
