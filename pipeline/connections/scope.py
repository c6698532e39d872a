"""The limits within which an equation applies, such as `t2 / t1 <= 1` or `screw = "#10"`."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from pipeline.core.arithmetic import BadFormula

_SIGNS: Mapping[str, Callable[[float, float], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_AS_PRINTED = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!="})
_ON_WORDS = re.compile(r"""\s*(\w+)\s*(==?|!=)\s*(["'])(.*)\3\s*""")
# A comparison ends at an "and" that has an even number of quotation marks after it.
_AND = re.compile(r"""\s+and\s+(?=(?:[^"']*["'][^"']*["'])*[^"']*$)""")


@dataclass(frozen=True)
class NumberLimit:
    """Two formulas, and the sign between them."""

    left: str
    sign: str
    right: str

    def holds(self, left: float, right: float) -> bool:
        """Whether it holds for the formulas' results, whatever converting their units rounded."""
        return _SIGNS[self.sign](left, left if math.isclose(left, right) else right)


@dataclass(frozen=True)
class WordLimit:
    """A column that must hold some words, or must not."""

    column: str
    is_equal: bool
    words: str

    def holds(self, cell: str) -> bool:
        """Whether it holds for this cell, in any letter case."""
        return (cell.casefold().split() == self.words.casefold().split()) == self.is_equal


@lru_cache(maxsize=256)
def parse_limits(text: str) -> tuple[NumberLimit | WordLimit, ...]:
    """The comparisons that "and" joins in a text. Raises BadFormula if a part compares nothing."""
    limits: list[NumberLimit | WordLimit] = []
    for part in filter(str.strip, _AND.split(text.translate(_AS_PRINTED))):
        if match := _ON_WORDS.fullmatch(part):
            limits.append(WordLimit(match[1], match[2] != "!=", match[4]))
            continue
        pieces = [p.strip() for p in re.split(f"({'|'.join(_SIGNS)})", part.replace("==", "="))]
        if len(pieces) == 1:
            raise BadFormula(f'"{part.strip()}" compares nothing.')
        limits += [NumberLimit(*pieces[i : i + 3]) for i in range(0, len(pieces) - 1, 2)]
    return tuple(limits)
