"""The specimen register: its columns, and the specimen that a row describes."""

import math
from dataclasses import replace

from pipeline.core.overrides import Overrides
from pipeline.core.problems import Refusal
from pipeline.core.recording import FORMULAS, RIG_COLUMNS
from pipeline.core.specimen import PARAMETERS, Constraints, Specimen
from pipeline.core.units import Dimension, Kind, parse_unit
from pipeline.ingest.labels import own_label
from pipeline.ingest.options import HINTS
from pipeline.ingest.register import overrides as overriding
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.geometry import GEOMETRY_COLUMNS, read_geometry, unused_columns
from pipeline.ingest.register.own_columns import as_typed, measurement

READING_COLUMNS = (*HINTS, "decimal", *FORMULAS)
COLUMNS_FOR = "columns_for"  # in a correction, it keeps those to one test of a file of several
COLUMNS = (
    *("specimen", "file", "sheet"),
    *GEOMETRY_COLUMNS,
    *PARAMETERS,
    *READING_COLUMNS,
    *RIG_COLUMNS,
    COLUMNS_FOR,
    *("max_deformation", "compliance", "exclude", "keep", "group", "kind", "notes"),
    *overriding.COLUMNS,
    *(f"{name}_{end}" for name in PARAMETERS for end in ("min", "max")),
    *(f"published_{name}" for name in PARAMETERS),
)


def has_parameters(entry: Entry) -> bool:
    """Whether the row gives any of Kp, R0 and N."""
    return any(name in entry for name in ("Kp", "R0", "N"))


def is_fitted(entry: Entry) -> bool:
    """Whether the row is an already-fitted specimen: all its parameters, and no file."""
    return "file" not in entry and all(name in entry for name in ("Kp", "R0", "N"))


def is_excluded(entry: Entry) -> bool:
    """Whether the row clearly says to exclude its specimen."""
    try:
        return entry.flag("exclude")
    except Refusal:
        return False


def reading_hints(entry: Entry) -> dict[str, str]:
    """What the row says about how to read its file, by column. Empty where it is silent."""
    return {name: entry.text(name) if name in entry else "" for name in READING_COLUMNS}


def stated_kind(entry: Entry) -> Kind:
    """The kind of an already-fitted specimen, which has no file to tell it."""
    kinds = {kind.value.replace("-", " "): kind for kind in Kind}
    choice = entry.choice("kind", list(kinds))
    unit = parse_unit(entry.fields["R0"].unit_text) if "R0" in entry else None
    if unit and unit.measures(Dimension.MOMENT):
        return Kind.MOMENT
    return kinds[choice] if choice else Kind.FORCE


def _parameter(entry: Entry, column: str, name: str, kind: Kind) -> float | None:
    return entry.number(column, kind.dimension(name), positive=name != "Kp")


def read_constraints(entry: Entry, kind: Kind) -> Constraints:
    """The parameters that the row fixes or bounds. Raises Refusal if no curve can meet them."""
    fixed, bounds = {}, {}
    for name in PARAMETERS:
        if entry.text(name).casefold() != "free":
            value = _parameter(entry, name, name, kind)
            if value is not None:
                fixed[name] = value
        low, high = (
            entry.number(f"{name}_{end}", kind.dimension(name), positive=False)
            for end in ("min", "max")
        )
        if low is not None or high is not None:
            bounds[name] = (-math.inf if low is None else low, math.inf if high is None else high)
            if bounds[name][1] <= max(bounds[name][0], -math.inf if name == "Kp" else 0):
                cause = f"The bounds on {name} leave it no room."
                raise entry.refuse(f"{name}_max", cause, f"Raise {name}_max, or fix {name}.")
    if fixed.get("Kp", -math.inf) >= fixed.get("K", math.inf):
        raise entry.refuse("Kp", "Kp is not less than K.", "Check whether they were swapped.")
    return Constraints(fixed, bounds)


def outline(entry: Entry) -> Specimen:
    """What a row says of the connection tested: its geometry and the lab's own columns."""
    return _outline(entry, Overrides())


def _outline(entry: Entry, overrides: Overrides) -> Specimen:
    geometry = read_geometry(entry)
    # A standard column that the type does not use keeps the lab's word for it, such as "gauge".
    unused = {key: entry.fields[key].synonym or key for key in unused_columns(entry, geometry)}
    fields = {unused.get(key, key): field for key, field in entry.fields.items()}
    entry = replace(entry, fields=fields)
    own = [
        key
        for key in entry.fields
        if key in unused.values()
        or key in (*FORMULAS, *RIG_COLUMNS)  # an older register may mean something else by them
        or overriding.is_carried(key, overrides)
        or (key not in COLUMNS and own_label(key)[0] not in geometry.sizes)
    ]
    return Specimen(
        entry.text("specimen"),
        geometry=geometry,
        extra={key: as_typed(entry, key) for key in own},
        measurements={key: found for key in own if (found := measurement(entry, key))},
        overrides=overrides,
    )


def describe(entry: Entry, name: str, file: str, kind: Kind) -> Specimen:
    """The specimen of a row, once its file has shown what kind of curve it has."""
    published = {p: _parameter(entry, f"published_{p}", p, kind) for p in PARAMETERS}
    compliance = entry.number("compliance", kind.compliance, positive=False) or 0.0
    return replace(
        _outline(entry, overriding.read_overrides(entry, kind)),
        name=name,
        file=file,
        constraints=read_constraints(entry, kind),
        free_K=entry.text("K").casefold() == "free",
        published={name: value for name, value in published.items() if value is not None},
        max_deformation=entry.number("max_deformation", kind.deformation),
        compliance=compliance,
        exclude=entry.flag("exclude"),
        keep=entry.flag("keep"),
        group=entry.text("group"),
        notes=entry.text("notes"),
    )
