"""Numbers as they are written in different countries."""

import re
import unicodedata
from collections.abc import Iterable

from pipeline.ingest.cells import Cell

_NUMBER = re.compile(
    r"[-+]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
    r"|[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?)",
    re.ASCII,
)
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_MISSING = re.compile(r"[-_.?*]*|#?n[/.]?a\.?|[-+]?nan|null|none|nil", re.IGNORECASE)
_PLAIN_SIGNS = str.maketrans("−–—‐‑‒’", "------'")
OTHER_MARK = {".": ",", ",": "."}


def tidy(text: str) -> str:
    """Without the spaces, special signs and text markers that hide a number."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN_SIGNS).replace("\u200b", "")
    text = text.strip()
    if text[:1] == "'":
        return text.strip("'")
    return text[2:-1] if text[:2] == '="' and text[-1] == '"' else text


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_missing(cell: Cell) -> bool:
    """Empty, or one of the marks that people put for "no reading"."""
    return isinstance(cell, str) and _MISSING.fullmatch(tidy(cell)) is not None


def reads_two_ways(number: str) -> bool:
    """1,234 is a little over one, or over a thousand."""
    return _TWO_WAYS.fullmatch(number) is not None


def proven_mark(numbers: Iterable[str]) -> str | None:
    """The decimal mark that most of the unambiguous numbers use."""
    votes = {".": 0, ",": 0}
    for number in numbers:
        last = max(number.rfind("."), number.rfind(","))
        if last >= 0 and not reads_two_ways(number):
            mark = number[last]
            votes[mark if number.count(mark) == 1 else OTHER_MARK[mark]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def to_float(number: str, mark: str) -> float | None:
    """The value, or None where the number contradicts this decimal mark."""
    other = OTHER_MARK[mark]
    if other in number and not reads_two_ways(number) and proven_mark([number]) != mark:
        return None
    try:
        return float(number.replace(other, "").replace("'", "").replace(" ", "").replace(",", "."))
    except ValueError:
        return None
