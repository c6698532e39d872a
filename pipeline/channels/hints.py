"""The columns that load_column or deformation_column names. A hint counts only as a whole."""

import re
from collections.abc import Sequence

from pipeline.channels.names import MOST_NAMED, name_of
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, nearest
from pipeline.ingest.labels import split_unit
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.vocabulary import fold

_ARITHMETIC = re.compile(r"^\(*-|\s-|-\s|[+*^×]|/\s*\d|\sx\s*\d|\d\s*x\s")
_LIST = re.compile(r"[,;&]|\band\b|^\w+\(")  # as in "A, B" or "mean(A, B)"
_BETWEEN_NAMES = re.compile(r"[-+*×/^,;&()]|\band\b|\sx(?=[\s\d])")


def is_hinted(heading: Heading, hint: str | None) -> bool:
    """Whether a hint names this column, by name or by number, alone or in "A + B"."""
    return hint is not None and any(_names(part, heading) for part in (hint, *hint.split("+")))


def _names(text: str, heading: Heading) -> bool:
    """Spaces and signs do not count, unless they are arithmetic: "LVDT/2" is not "LVDT 2"."""
    text = text.strip()
    if text.isdecimal():
        return int(text) == heading.column + 1
    names = (heading.name, f"{heading.label} {heading.name}".strip())
    spellings = {fold(f"{name} {unit}") for name in names for unit in ("", heading.unit_text)}
    signs, own = (set(_ARITHMETIC.findall(name)) for name in (split_unit(text)[0], names[1]))
    return fold(text) in spellings - {""} and signs <= own


def hinted_columns(headings: Sequence[Heading], role: str, options: ReadOptions) -> list[Heading]:
    """The columns that a role's hint names. A series' hint passes over a table that has none.

    Raises Refusal for a hint that is only partly understood, or a specimen's that names nothing.
    """
    hint = options.column(role)
    if not hint:
        return []
    if whole := [heading for heading in headings if _names(hint, heading)]:
        return whole
    parts = [part.strip() for part in hint.split("+")]
    lacking = [part for part in parts if not any(_names(part, h) for h in headings)]
    found = [heading for heading in headings if is_hinted(heading, hint)]
    if not lacking and role == "load":
        formula = " + ".join(dict.fromkeys(name_of(heading, headings) for heading in found))
        cause = f'load_column is "{hint}", but it can name only one column.'
        raise Refusal(cause, f'To add loads, set load_formula = "{formula}" in its place.')
    if not lacking:
        return found
    if _is_formula(hint, lacking, headings):
        names = (name_of(heading, headings) for heading in headings if not heading.is_blank)
        raise Refusal(
            f'{role}_column is "{hint}", but it takes the name of a column, and no arithmetic.',
            f"Set {role}_formula in its place. The file has {listed(names, most=MOST_NAMED)}.",
        )
    if found or f"{role}_column" in options.firm:
        within = f' of "{hint}"' if parts[1:] else ""
        raise Refusal(
            f'There is no {role} column "{lacking[0]}"{within}.',
            _choices(lacking[0], role, headings),
        )
    return []


def _is_formula(hint: str, lacking: Sequence[str], headings: Sequence[Heading]) -> bool:
    """Whether a part that names no column is arithmetic on some that the table has, or a list."""
    for part in lacking:
        name = split_unit(part)[0]
        pieces = [piece for piece in _BETWEEN_NAMES.split(name) if not piece.strip().isdecimal()]
        known = sum(any(_names(piece, heading) for heading in headings) for piece in pieces)
        if known > 1 or (known and (_ARITHMETIC.search(name) or _LIST.search(name) or "+" in hint)):
            return True
    return False


def _choices(name: str, role: str, headings: Sequence[Heading]) -> str:
    titles = [heading.title for heading in headings if heading.name]
    near = nearest(name, titles, cutoff=0.5)
    choice = listed((f'"{title}"' for title in titles), "or", most=MOST_NAMED)
    remedy = f"Set {role}_column to a number from 1 to {len(headings)}"
    remedy += f", or to {choice}." if titles else "."
    return f'The nearest name is "{near}". {remedy}' if near else remedy
