"""The register's columns that the page offers for one specimen."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from pipeline.connections import CONNECTIONS, STANDARD_COLUMNS, angles, connection_of
from pipeline.core.notation import brief
from pipeline.core.overrides import DIRECTIONS, FIRST_LOADS, SWITCHES
from pipeline.core.specimen import PARAMETERS
from pipeline.core.units import Dimension, Kind
from pipeline.ingest.dimensions import parse_quantity
from pipeline.ingest.fields import match_name
from pipeline.ingest.labels import own_label
from pipeline.ingest.register.overrides import HELP
from pipeline.ingest.register.specimens import COLUMNS
from pipeline.procedures import PROCEDURES
from pipeline.series.definition import Definition
from pipeline.workspace.review.excerpt import Excerpt
from pipeline.workspace.review.own_values import OwnColumn

_YES_OR_NO = ("yes", "no")
_LONGEST_SYMBOL = 2  # letters, as in fu
_LABELS = {
    "min_deformation": "Window from",
    "max_deformation": "Window to",
    "omit": "Left out",
    "columns_for": "Columns chosen for",
    "failed": "Tested to failure",
    "spikes": "Drop bad readings",
    "cyclic": "Look for cycles",
    "sign": "Make it positive",
    "loops": "Drop unloading",
    "zero": "Find the zeros",
    "toe": "Drop slack and toe",
    "tail": "Stop at the peak",
    "reduce": "Thin a long log",
}
_HELP = HELP | {
    "connection": "bolted, welded, lap or a word of your own.",
    "angle": "Such as L4x3-1/2x1/4 or L102x89x6.4. The first leg is the outstanding one.",
    "max_deformation": "Readings beyond this are not fitted.",
    "second_file": "Another file of this series that holds more channels of the same test.",
    "time_offset": "The seconds to add to the second file's clock.",
    "gauge_check": "no keeps the readings of a gauge that seems to have stuck or come off.",
    "group": "Puts the specimen in the group of this name.",
    "notes": "Printed on its sheet.",
    "compliance": "The machine's deformation per unit of load, which is subtracted.",
    **dict.fromkeys(PARAMETERS, "Fixes this parameter. Under K, free has it fitted."),
}


@dataclass(frozen=True)
class FormField:
    """One column. `automatic` says what holds while it is empty."""

    column: str
    section: Literal["specimen", "readings", "more", "heading"]
    dimension: Dimension | None = None
    automatic: str = ""
    choices: tuple[str, ...] = ()
    suggestions: tuple[str, ...] = ()
    hint: str = ""

    @property
    def help(self) -> str:
        """What to enter."""
        return self.hint or _HELP.get(self.column, "")


def label_of(column: str) -> str:
    """A column's name on the page. Symbols and the lab's own names stay as they are."""
    is_words = column in COLUMNS and column.islower() and len(column) > _LONGEST_SYMBOL
    return _LABELS.get(column, column.replace("_", " ").capitalize() if is_words else column)


def own_columns(definition: Definition) -> list[str]:
    """The lab's own columns, in the order of the register, and then those of corrections."""
    in_register = [name for row in definition.register.entries for name in row.fields]
    known = set(definition.own_columns)
    return [
        name for name in dict.fromkeys([*in_register, *definition.own_columns]) if name in known
    ]


def own_fields(excerpt: Excerpt) -> list[OwnColumn]:
    """The lab's own columns for one specimen, and the standard ones that its type has no use for.

    A column of the lab's that is also a size of the specimen's type is that size.
    """
    specimen = excerpt.fits[0].specimen if excerpt.fits else None
    sizes = {column.key for column in connection_of(specimen).columns} if specimen else set()
    keys = [key for key in own_columns(excerpt.definition) if own_label(key)[0] not in sizes]
    extra = specimen.extra if specimen else {}
    keys += [key for key in (angles.DESIGNATION, *STANDARD_COLUMNS) if key in extra]
    columns = [OwnColumn.of(key, excerpt.definition, excerpt.name) for key in keys]
    return list({one.key: one for one in (*columns, *input_columns(excerpt.definition))}.values())


def input_columns(definition: Definition) -> list[OwnColumn]:
    """The columns for what the series' procedure needs, whether the register has them or not."""
    settings, keys = definition.settings, own_columns(definition)
    procedure = PROCEDURES.get(settings.procedure.standard)
    inputs = procedure.inputs if procedure else ()
    return [OwnColumn.for_input(needed, keys, settings.units) for needed in inputs]


def fields_of(excerpt: Excerpt) -> list[FormField]:
    """The specimen's fields, in the order of the form. A file that was refused has none."""
    if not excerpt.is_read:
        return []
    test = excerpt.specimens.tests.get(excerpt.name)
    kind = test.curve.kind if test else next((fit.kind for fit in excerpt.fits), Kind.FORCE)
    return [
        FormField("exclude", "heading"),
        FormField("keep", "heading"),
        *_description(excerpt),
        *(FormField(name, "more", kind.dimension(name), "Automatic") for name in PARAMETERS),
        *(_preparation(excerpt, kind) if test else ()),
    ]


def _description(excerpt: Excerpt) -> Iterator[FormField]:
    """With no fit, the type of connection is unknown, and every usual size is offered."""
    units, definition = excerpt.settings.units, excerpt.definition
    geometry = excerpt.fits[0].specimen.geometry if excerpt.fits else None
    connection = connection_of(geometry) if geometry else None
    word, loading = (geometry.connection or "", geometry.loading) if geometry else ("", "")
    yield FormField("connection", "specimen", automatic=word, suggestions=tuple(CONNECTIONS))
    loadings = connection.loadings if connection else ()
    yield FormField("loading", "specimen", automatic=loading, suggestions=loadings)
    own = {column.key: column for column in own_fields(excerpt)}
    sizes = connection.columns if connection else tuple(STANDARD_COLUMNS.values())
    is_built_in = not connection or bool(connection.name)
    if angles.THICKNESS.key in (size.key for size in sizes) and angles.DESIGNATION not in own:
        yield FormField(angles.DESIGNATION, "specimen" if is_built_in else "more")
    for column in (size for size in sizes if size.key not in own):
        size = geometry.sizes.get(column.key) if geometry else None
        automatic = brief(size / column.factor(units), 5) if size else ""
        section: Literal["specimen", "more"] = "specimen" if size or is_built_in else "more"
        yield FormField(column.key, section, column.dimension, automatic, hint=column.hint)
    for key, own_column in own.items():
        yield FormField(key, "specimen", own_column.dimension)
    modes = {row.text("failure_mode") for row in definition.register.entries}
    modes |= {row.value for row in excerpt.corrections.in_force if row.column == "failure_mode"}
    yield FormField("failure_mode", "specimen", suggestions=tuple(sorted(modes - {""})))
    yield FormField("failed", "specimen", automatic="Not stated", choices=_YES_OR_NO)
    yield FormField("group", "specimen", automatic="Automatic")
    yield FormField("notes", "specimen")


def _preparation(excerpt: Excerpt, kind: Kind) -> Iterator[FormField]:
    units = excerpt.settings.units
    evidence = excerpt.fits[0].evidence if excerpt.fits else None
    axes = evidence.axes if evidence else None
    start, end = (max(at, 0) for at in evidence.window) if evidence else (None, None)
    found = {
        "deformation_origin": (kind.deformation, axes.deformation_origin if axes else None),
        "load_origin": (kind.load, axes.load_origin if axes else None),
        "min_deformation": (kind.deformation, start),
        "max_deformation": (kind.deformation, end),
    }
    for column, (dimension, value) in found.items():
        automatic = "" if value is None else brief(units.out(value, dimension))
        yield FormField(column, "readings", dimension, automatic)
    yield FormField("omit", "readings", automatic="Nothing")
    if excerpt.fits and excerpt.fits[0].directions:
        yield FormField("directions", "readings", automatic="As the series", choices=DIRECTIONS)
    yield FormField("second_file", "more")
    yield FormField("time_offset", "more")
    yield FormField("gauge_check", "more", automatic="As the series", choices=_YES_OR_NO)
    yield FormField("compliance", "more", kind.compliance)
    for column in SWITCHES:
        yield FormField(column, "more", automatic="As the series", choices=_YES_OR_NO)
    yield FormField("first_load", "more", automatic="As the series", choices=FIRST_LOADS)


def under_known_columns(values: Mapping[str, str], excerpt: Excerpt) -> dict[str, str]:
    """Values under the columns that the series has for them: "Length (mm)" is its `length`."""
    known = {own_label(key)[0]: key for key in own_columns(excerpt.definition)}
    known |= {key: key for key in (*COLUMNS, *(field.column for field in fields_of(excerpt)))}
    found = {}
    for label, value in values.items():
        name, unit = (label, "") if label in known else match_name(label, known) or (label, "")
        found[known.get(name, name)] = _stated(value, unit)
    return found


def with_units(values: Mapping[str, str], excerpt: Excerpt) -> dict[str, str]:
    """Bare numbers with the unit that the form showed, so that a change of `units` spares them."""
    units = excerpt.settings.units
    unit_of = {f.column: units.label(f.dimension) for f in fields_of(excerpt) if f.dimension}
    return {column: _stated(value, unit_of.get(column, "")) for column, value in values.items()}


def _stated(text: str, unit: str) -> str:
    with contextlib.suppress(ValueError):  # a word, such as "free" or "M20"
        if unit and parse_quantity(text, None)[1] is None:
            return f"{text} {unit}"
    return text
