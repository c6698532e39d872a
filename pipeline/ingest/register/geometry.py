"""The connection that a register row describes."""

import math
import re
from dataclasses import replace

from pipeline.connections import CONNECTIONS, STANDARD_COLUMNS, angles, connection_of
from pipeline.core.register_column import RegisterColumn
from pipeline.core.specimen import Geometry
from pipeline.ingest.labels import own_label
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.vocabulary import fold

GEOMETRY_COLUMNS = ("connection", "loading", angles.DESIGNATION, *STANDARD_COLUMNS)
_THICKNESS = angles.THICKNESS.key
_NOMINAL = 0.15  # how far a measured thickness may lie from that in the angle's designation
_LIKE_A_DESIGNATION = re.compile(r"(?i)\d\W*[x×*]\W*\d|L\s*\d")


def read_geometry(entry: Entry) -> Geometry:
    """The row's type of connection, with the sizes that the type declares.

    Raises Refusal for a size that cannot be read or cannot exist.
    """
    word = _connection_word(entry)
    named = designated_sizes(entry) if _takes_designation(entry, word) else {}
    has_thickness = _THICKNESS in named or _THICKNESS in entry
    connection = connection_of(Geometry(word, sizes={_THICKNESS: 1.0} if has_thickness else {}))
    stated = {column.key: _size(entry, column) for column in connection.columns}
    _check_thickness(entry, stated.get(_THICKNESS), named.get(_THICKNESS))
    sizes = {**connection.defaults, **named, **Geometry(sizes=stated).sizes}
    if connection.loadings:
        loading = entry.choice("loading", connection.loadings) or connection.loadings[0]
    else:
        loading = entry.text("loading")
    geometry = Geometry(word, loading, sizes)
    for name, fault in connection.faults(geometry):
        remedy = f"A bare number is in {entry.units}: correct it, or write its unit beside it."
        if "connection" not in entry:
            remedy += " If this is no steel angle, say what it is in a column named connection."
        raise entry.refuse(name, f"{name} {entry.text(name)} {fault}.", remedy)
    return Geometry(word, loading, {**connection.derived_sizes(geometry), **sizes})


def unused_columns(entry: Entry, geometry: Geometry) -> list[str]:
    """The standard columns in a row that its type has no use for. They are the lab's own."""
    used = {column.key for column in connection_of(geometry).columns}
    if _THICKNESS in used:
        used.add(angles.DESIGNATION)
    standard = (angles.DESIGNATION, *STANDARD_COLUMNS)
    return [key for key in standard if key in entry and key not in used]


def designated_sizes(entry: Entry) -> dict[str, float]:
    """The sizes in a row's designation, such as 2L4x3-1/2x1/4. Raises Refusal if it is none."""
    angle = entry.angle()
    if angle is None:
        return {}
    sizes = {
        _THICKNESS: angle.thickness,
        angles.LEG.key: angle.leg,
        angles.ANGLE_LENGTH.key: angle.length,
        angles.COUNT.key: angle.count,
    }
    return {name: size for name, size in sizes.items() if size}


def is_like_designation(text: str) -> bool:
    """Whether a text is meant for the size of a steel angle, even if it has a slip."""
    return bool(_LIKE_A_DESIGNATION.search(text))


def _connection_word(entry: Entry) -> str | None:
    """The name of a built-in type, stated or implied by a size, or else the lab's own word."""
    if "connection" in entry:
        word = entry.text("connection")
        return fold(word) if fold(word) in CONNECTIONS else word
    cells = {
        key: f"{entry.text(key)} {field.unit_text}".strip()
        for key, field in entry.fields.items()
        if key in entry and (key != angles.DESIGNATION or _takes_designation(entry, None))
    }
    return next((name for name, own in CONNECTIONS.items() if own.is_implied_by(cells)), None)


def _takes_designation(entry: Entry, word: str | None) -> bool:
    """Whether the angle column names a steel angle, and is not, say, the angle to the grain."""
    if word is None:
        return _THICKNESS in entry or is_like_designation(entry.text(angles.DESIGNATION))
    return any(column.key == _THICKNESS for column in connection_of(Geometry(word)).columns)


def _size(entry: Entry, column: RegisterColumn) -> float | None:
    """One of a type's columns, whose header may still hold its unit."""
    for header, field in entry.fields.items():
        name, unit = (header, "") if header == column.key else own_label(header)
        if name == column.key and (header == name or column.key not in STANDARD_COLUMNS):
            cell = replace(entry, fields={name: replace(field, unit_text=field.unit_text or unit)})
            if column.dimension:
                return cell.number(name, column.dimension)
            return cell.count(name, column.most) if column.most else cell.number(name)
    return None


def _check_thickness(entry: Entry, stated: float | None, designated: float | None) -> None:
    if stated and designated and not math.isclose(stated, designated, rel_tol=_NOMINAL):
        cause = (
            f"{_THICKNESS} {entry.text(_THICKNESS)} contradicts the angle "
            f"{entry.text(angles.DESIGNATION)}."
        )
        raise entry.refuse(_THICKNESS, cause, "Correct one of them.")
