"""What a change on the settings form means for the series' settings.toml.

Every setting that the person did not change must go on meaning what it meant.
"""

import contextlib
import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from pipeline.core.problems import Refusal
from pipeline.core.recording import FORMULAS
from pipeline.core.units import Dimension, Units
from pipeline.ingest.dimensions import parse_quantity
from pipeline.ingest.options import HINTS, Layout
from pipeline.procedures import PROCEDURES
from pipeline.series.inputs import SETTINGS
from pipeline.series.settings import Settings, decoded_settings
from pipeline.workspace.review.toml_edits import TomlText, assign

LAYOUT_HINTS = (*HINTS, "decimal")
# These cannot be empty in the file, so one that is emptied on the form is removed.
_OPTIONAL = (*LAYOUT_HINTS, *FORMULAS, "directions")
_COVER = ("title", "sponsor", "logo", "approval", "formats")
PLAIN = (*_COVER, "units", "group_by", "model", *_OPTIONAL)
# The form's name for each table that holds a standard. Its constants are "<name>.<constant>".
TABLE_OF = {"standard": "design_values", "procedure": "procedure"}
_LENGTHS = ("report_at", "segment_length")  # in which a bare number is in the series' units


def with_values(content: bytes, values: Mapping[str, Any], defaults: Settings) -> bytes:
    """The file's content with the form's `values`. `defaults` are the workspace's settings.

    Raises Refusal if it is not valid TOML, or for a name that the form does not have.
    """
    file, inherited = _opened(content), defaults.model_dump(mode="json", exclude_defaults=True)
    # The order is standards, their constants, and then units, since constants are in the old units.
    for name, value in sorted(
        values.items(), key=lambda pair: (pair[0] == "units", "." in pair[0])
    ):
        owner, _, constant = name.partition(".")
        if name == "units" and value != _units(file, inherited):
            _state_lengths(file, inherited)
            _state_procedure(file, inherited)
        if name in PLAIN:
            with file.edited() as document:
                assign(document, name, None if name in _OPTIONAL and value == "" else value)
        elif name in TABLE_OF:
            _choose_standard(file, TABLE_OF[name], value, inherited)
        elif owner in TABLE_OF and constant != "standard":
            _set_constant(file, TABLE_OF[owner], constant, value, inherited)
        elif name == "drop_layouts":
            _change_layouts(file, inherited, dropped=value)
        else:
            raise Refusal(f'"{name}" cannot be set here.', f"Set it in {SETTINGS}.")
    return file.text.encode()


def with_layout(
    content: bytes, layout: Layout, hints: Mapping[str, str], defaults: Settings
) -> bytes:
    """The file's content with these hints for the tables of one layout. Raises Refusal."""
    file, inherited = _opened(content), defaults.model_dump(mode="json", exclude_defaults=True)
    added = {"columns": layout if isinstance(layout, int) else list(layout), **hints}
    _change_layouts(file, inherited, dropped=[layout_name(layout)], added=added)
    return file.text.encode()


def layout_name(layout: object) -> str:
    """How the page names a layout."""
    if isinstance(layout, list | tuple):
        return "the header " + ", ".join(f'"{name}"' for name in layout)
    return f"{layout} columns and no header"


def _opened(content: bytes) -> TomlText:
    text = decoded_settings(content, SETTINGS)
    try:
        tomlkit.parse(text)
    except TOMLKitError as error:
        raise Refusal(
            f"This is not valid TOML: {error}.", "Mend it first.", file=SETTINGS
        ) from None
    return TomlText(text)


def _in_force(file: TomlText, inherited: Mapping[str, Any]) -> dict[str, Any]:
    return {**inherited, **tomllib.loads(file.text)}


def _units(file: TomlText, inherited: Mapping[str, Any]) -> Units:
    stated = _in_force(file, inherited).get("units")
    return next((units for units in Units if units == stated), Units.US)


def _with_unit(value: Any, unit: str) -> Any:
    """A value, or each of a list, with `unit` beside it if it is a bare number."""
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    with contextlib.suppress(ValueError):
        if unit and parse_quantity(str(value), None)[1] is None:
            return f"{str(value).removesuffix('.0')} {unit}"
    return value


def _state_lengths(file: TomlText, inherited: Mapping[str, Any]) -> None:
    """Write the present unit beside each bare length, the workspace's too."""
    settings, unit = _in_force(file, inherited), _units(file, inherited).label(Dimension.LENGTH)
    with file.edited() as document:
        for name in (name for name in _LENGTHS if name in settings):
            if (stated := _with_unit(settings[name], unit)) != settings[name]:
                assign(document, name, stated)


def _state_procedure(file: TomlText, inherited: Mapping[str, Any]) -> None:
    """Write the present unit beside each of the procedure's bare numbers that has one."""
    table, units = _table(_in_force(file, inherited), "procedure"), _units(file, inherited)
    dimensions = {}
    for name, procedure in PROCEDURES.items():
        if _is_same(name, table.get("standard")):
            dimensions = {needed.key: needed.dimension for needed in procedure.inputs}
            dimensions |= {constant.key: constant.dimension for constant in procedure.constants}
    stated = {
        key: _with_unit(value, units.label(dimensions[key])) if key in dimensions else value
        for key, value in table.items()
    }
    if stated != table:
        _set_table(file, "procedure", stated)


def _choose_standard(file: TomlText, table: str, chosen: Any, inherited: Mapping[str, Any]) -> None:
    """The old standard's constants wait in comments, and return when it is chosen again."""
    present = _table(_in_force(file, inherited), table).get("standard", "")
    if _is_same(present, chosen):
        return
    if table == "procedure" and table in tomllib.loads(file.text):
        _state_procedure(file, inherited)  # the units may change while they wait
    for name, value in _table(tomllib.loads(file.text), table).items():
        if name != "standard":
            file.add_line(f"# Kept for [{table}] {present}: {tomlkit.dumps({name: value}).strip()}")
    wanted = {"standard": chosen, **_take_kept(file, table, chosen)}
    is_inherited = _is_same(_table(inherited, table).get("standard", ""), chosen)
    _set_table(file, table, None if is_inherited and len(wanted) == 1 else wanted)


def _take_kept(file: TomlText, table: str, standard: object) -> dict[str, Any]:
    """The constants that were kept for a standard. Their comments leave the file."""
    kept: dict[str, Any] = {}
    for line in re.finditer(rf"(?m)^# Kept for \[{table}\] ([^:\n]*): (.*)\n?", file.text):
        with contextlib.suppress(tomllib.TOMLDecodeError):
            if _is_same(line[1], standard):
                kept |= tomllib.loads(line[2].strip())
                file.text = file.text.replace(line[0], "", 1)
    return kept


def _set_constant(
    file: TomlText, table: str, name: str, typed: Any, inherited: Mapping[str, Any]
) -> None:
    """The series' table replaces the workspace's, so it starts as a copy of that."""
    value = typed
    with contextlib.suppress(TypeError, ValueError):
        value = float(typed)
    wanted = {**_table(_in_force(file, inherited), table), name: value}
    _set_table(file, table, {key: value for key, value in wanted.items() if value != ""})


def _set_table(file: TomlText, name: str, wanted: Mapping[str, Any] | None) -> None:
    with file.edited() as document:
        if wanted is None or not isinstance(document.get(name), Mapping):
            assign(document, name, wanted)
            return
        for key in dict.fromkeys([*wanted, *document[name]]):
            assign(document[name], key, wanted.get(key))


def _change_layouts(
    file: TomlText, inherited: Mapping[str, Any], dropped: Any, added: object = None
) -> None:
    layouts = _in_force(file, inherited).get("layout", [])
    kept = [layout for layout in layouts if layout_name(layout.get("columns")) not in dropped]
    wanted = [*kept, added] if added else kept
    with file.edited() as document:
        assign(document, "layout", None)
        # An empty list is written only where the workspace's layouts would otherwise return.
        assign(document, "layout", wanted if wanted or "layout" in inherited else None)


def _table(settings: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    found = settings.get(name)
    return found if isinstance(found, Mapping) else {}


def _is_same(first: object, second: object) -> bool:
    """Whether two names are of one standard, in any letter case and with or without spaces."""
    return str(first).casefold().replace(" ", "") == str(second).casefold().replace(" ", "")
