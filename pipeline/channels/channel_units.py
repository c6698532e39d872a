"""A channel's unit: from its heading, from a line above the table, or from a hint."""

import re
from dataclasses import replace

import numpy as np

from pipeline.channels.candidates import is_north, uncalibrated
from pipeline.core.arrays import Floats
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.units import Dimension, parse_scaled_unit
from pipeline.ingest.labels import (
    DIMENSIONS,
    FACTOR,
    MULTIPLE,
    PERCENT,
    PERCENT_STRAIN,
    dimensions_of,
    is_division,
    names_strain,
    unit_of,
)
from pipeline.ingest.options import ReadOptions, how_to_hint
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.open_column import Channel
from pipeline.ingest.readings.shapes import NumberedRows
from pipeline.ingest.readings.table import FoundTable
from pipeline.ingest.readings.unit_lines import factor_above, unit_above
from pipeline.ingest.vocabulary import fold, mentions

_EXAMPLES = {"load": "kN, kip or kip-in", "deformation": "mm, in or rad"}
_SCALED_EXAMPLES = {"load": "1000 lbf", "deformation": "0.001 in"}
_ANGLE = [Dimension.ROTATION]
_DIVISION = re.compile(r"0[.,]0+1|/10+\b")
_LARGEST_DRIFT = 0.3  # rad. A "drift ratio" beyond this must be a percentage
_FEWEST_DIVISIONS = 50  # that a dial moves in a test, if it is read in divisions


def with_unit(
    heading: Heading,
    role: str,
    channel: Channel,
    above: NumberedRows,
    options: ReadOptions,
) -> tuple[Heading, list[Problem]]:
    """The heading with a unit of this role. An error among the problems counts if it is chosen.

    `above` is the text over its table. Raises Refusal if it has no unit.
    """
    hint, values, scale = options.unit(role), channel.values, channel.scale
    is_strain = options.is_coupon or (names_strain(heading.name) and not heading.measures(_ANGLE))
    hint = PERCENT_STRAIN if hint == "%" and is_strain else hint
    firm = hint if f"{role}_unit" in options.firm else None
    if scale and not (firm and firm[0].isdigit()):
        cause = f'"{heading.title}" is stored with a scale that cannot be applied ({scale}).'
        remedy = (
            "Export the scaled values. If the scale is a plain factor, give it in the register as "
            f'{role}_unit, such as "0.5 kN", with the factor 1 if it was applied already.'
        )
        return replace(heading, unit_text=heading.unit_text or firm or ""), [Problem(cause, remedy)]
    if firm:
        return _hinted(heading, role, firm, is_firm=True)
    if _has_factor(heading):
        return heading, [_about_factor(heading, role)]
    if not heading.unit_text and not heading.title.endswith((")", "]")):
        stated = unit_above(heading, role, above, options.vocabulary)
        heading = replace(heading, unit_text=stated or _of_drift_ratio(heading, values))
    if hint and not heading.unit_text:
        return _hinted(heading, role, hint, is_firm=False)
    if not heading.measures(dimensions_of(role)):
        raise _no_unit(heading, role)
    return heading, _doubts(heading, role, values)


def _has_factor(heading: Heading) -> bool:
    return any(sign.search(heading.name) for sign in (FACTOR, MULTIPLE, _DIVISION))


def with_stated_unit(heading: Heading, above: NumberedRows, options: ReadOptions) -> Heading:
    """The heading, with the unit that a line above the table gives it if it has none."""
    role = options.vocabulary.role(heading.name)
    if heading.unit_text or role not in DIMENSIONS or heading.title.endswith((")", "]")):
        return heading
    return replace(heading, unit_text=unit_above(heading, role, above, options.vocabulary))


def as_formulas_see(table: FoundTable, above: NumberedRows, options: ReadOptions) -> list[Heading]:
    """A table's headings. A column whose scale is in doubt has no unit, so that it is given one."""

    def seen(heading: Heading) -> Heading:
        channel = table.channels.get(heading.column)
        if is_north(heading, options):
            heading = replace(heading, name=f"{heading.name} N", unit_text="")
        if _has_factor(heading) or (channel and channel.scale):
            return replace(heading, unit_text="")
        return with_stated_unit(heading, above, options)

    return list(map(seen, table.headings))


def unapplied_factor(above: NumberedRows, options: ReadOptions) -> list[Problem]:
    """A warning of a factor in the text over a table, until a hint says what a reading is."""
    is_answered = any(
        options.formula(role) or (options.unit(role) or " ")[0].isdigit() for role in DIMENSIONS
    )
    if is_answered or not (stated := factor_above(above)):
        return []
    remedy = (
        "Give as load_unit or deformation_unit, in its register row, what a reading of 1 stands "
        'for: such as "10 kN", or "1 kN" if the readings are scaled already.'
    )
    return [warning(f'The file says "{stated}". That factor was not applied.', remedy)]


def _about_factor(heading: Heading, role: str) -> Problem:
    cause = f'"{heading.title}" has a factor, which could multiply or divide its numbers.'
    remedy = (
        f"In its register row (option: --{role}-unit), give as {role}_unit what a reading of 1 "
        f'stands for, such as "{_SCALED_EXAMPLES[role]}".'
    )
    if not heading.measures(dimensions_of(role)):
        raise Refusal(cause, remedy)
    return Problem(cause, remedy)


def _hinted(heading: Heading, role: str, hint: str, is_firm: bool) -> tuple[Heading, list[Problem]]:
    unit, title = parse_scaled_unit(hint) or unit_of("", hint), heading.title
    if unit is None or not unit.measures(*dimensions_of(role)):
        remedy = f"Set {role}_unit to one like {_EXAMPLES[role]}."
        raise Refusal(f'"{hint}" is no unit of {role}.', remedy)
    notes = []
    is_calibration = unit.scale != 1 or hint[0].isdigit()
    answers_doubt = _is_percent(heading) or _is_dial(heading)
    if heading.unit_text and heading.unit != unit and not (is_calibration or answers_doubt):
        cause = f'"{title}" says {heading.unit_text}, but {role}_unit says {hint}, which was used.'
        notes.append(warning(cause, "Correct one of them."))
    elif not is_firm and title.endswith((")", "]")):
        cause = f'"{title}" may state a unit that is not known, so {role}_unit was used.'
        notes.append(warning(cause, f"Check that it is in {hint}."))
    return replace(heading, unit_text=unit.symbol if hint == "%" else hint), notes


def _no_unit(heading: Heading, role: str) -> Refusal:
    if heading.is_signal:
        return uncalibrated(heading, role)
    start = f'For the {role} column "{heading.title}",'
    if heading.unit_text:  # which a series' settings do not overrule
        remedy = f"Correct the header, or set {role}_unit in its register row (--{role}-unit)."
        return Refusal(f'{start} "{heading.unit_text}" is no unit of {role}.', remedy)
    remedy = (
        f"Put a unit such as {_EXAMPLES[role]} in the header, or {how_to_hint(f'{role}_unit')}."
    )
    if mentions(heading.name, "strain"):
        remedy = f'Put "%" or "mm/mm" in the header, or {how_to_hint(f"{role}_unit")}.'
    elif role == "deformation":
        remedy += ' For a dial\'s divisions, give the size of one, such as "0.001 in".'
    return Refusal(f"{start} no unit is recognisable.", remedy)


def _is_percent(heading: Heading) -> bool:
    return heading.unit_text.lower().startswith(PERCENT)


def _is_dial(heading: Heading) -> bool:
    return is_division(heading.unit_text) and heading.measures([Dimension.LENGTH])


def _doubts(heading: Heading, role: str, values: Floats) -> list[Problem]:
    """Warnings of readings that are far too small for the multiple of a unit that is stated."""
    is_percent = _is_percent(heading) and heading.measures(_ANGLE)
    if not (is_percent or _is_dial(heading)):
        return []
    largest = float(np.nanmax(np.abs(values)))
    if is_percent and largest < _LARGEST_DRIFT:  # Excel stores 2% as 0.02
        doubt, plain = "They may be ratios that a spreadsheet shows as percentages.", "rad"
    elif not is_percent and largest < _FEWEST_DIVISIONS and np.nanmax(values % 1) > 0:
        doubt = "That may be the gauge's resolution, and not its unit."
        plain = "mm" if "m" in heading.unit_text else "in"
    else:
        return []
    cause = f'"{heading.title}" was read in {heading.unit_text}, and reaches only {largest:g}.'
    remedy = f'In its register row, set {role}_unit: to "{plain}" if so, or else as in the header.'
    return [warning(f"{cause} {doubt}", remedy)]


def _of_drift_ratio(heading: Heading, values: Floats) -> str:
    is_ratio = mentions(heading.name, "drift") and "ratio" in fold(heading.name).split()
    return "rad" if is_ratio and np.nanmax(np.abs(values)) < _LARGEST_DRIFT else ""
