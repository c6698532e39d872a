"""Formulas of letters, indices, exponents and fractions, set without matplotlib.

Every report has the Richard equation. This module sets it in 1 ms. matplotlib takes 1.1 s, or 0.4 s
once it is loaded, which is about as long as all the rest of a report's main volume takes. The
notation is the part of matplotlib's mathtext that `_TOKEN` matches.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pipeline.report.graphics.fonts import Weight, text_width
from pipeline.report.graphics.marks import Mark, Picture, Text, segments
from pipeline.report.style import INK

_TOKEN = re.compile(
    r"\\mathrm\{[\w ]*\}|\\(?:dfrac|left|right|cdot|q?quad|[,; ])|[\w.,=()|/+^{} -]"
)
_OPERATORS = {"=": "=", "+": "+", "-": "−", r"\cdot": "·"}
_IGNORED = (" ", r"\left", r"\right")

# In type sizes.
_SPACES = {r"\,": 0.17, r"\;": 0.28, r"\ ": 0.3, r"\quad": 1.0, r"\qquad": 2.0}
_ABOVE, _BELOW = 0.72, 0.24  # how far letters reach from their baseline
_BESIDE_OPERATOR, _AFTER_ITALIC = 0.22, 0.03
_SCRIPT = 0.7  # the size of an index or exponent
_RAISED = {"^": 0.4, "_": -0.17}
_BAR, _CLEAR = 0.33, 0.14  # a fraction's bar over the baseline, and the room on each side of it


@dataclass(frozen=True)
class Box:
    """Marks about a baseline at y = 0, which they reach `above` and `below`. In points."""

    width: float
    above: float = 0.0
    below: float = 0.0
    marks: Sequence[Mark] = ()

    def at(self, x: float, raised: float) -> "Box":
        """The box moved to the right and up, with the room before it."""
        moved = Picture(self.width, 0, self.marks).at(x, -raised)
        return Box(x + self.width, self.above + raised, self.below - raised, [moved])


def formula_box(line: str, size: float) -> Box | None:
    """A line of mathtext in type of `size` points, or None if it needs matplotlib."""
    has_tall_brackets = re.search(r"\\left((?!\\right).)*\\dfrac", line)
    if _TOKEN.sub("", line) or has_tall_brackets:
        return None
    tokens = (token for token in _TOKEN.findall(line) if token not in _IGNORED)
    return _group(tokens, size, is_script=False)


def _overlaid(boxes: Sequence[Box]) -> Box:
    return Box(
        max(box.width for box in boxes),
        max(box.above for box in boxes),
        max(box.below for box in boxes),
        [mark for box in boxes for mark in box.marks],
    )


def _group(tokens: Iterator[str], size: float, is_script: bool) -> Box:
    """What stands before the next closing brace, or the end."""
    whole, base_end, before = Box(0), 0.0, "="
    for token in tokens:
        if token == "}":
            break
        if token in _RAISED:  # an exponent stands over the index that it follows
            script = _atom(next(tokens), tokens, _SCRIPT * size, is_script=True)
            whole = _overlaid([whole, script.at(base_end, _RAISED[token] * size)])
            continue
        is_a_sign = token == "-" and before in ("=", "(")
        gap = _BESIDE_OPERATOR * size if token in _OPERATORS and not (is_script or is_a_sign) else 0
        atom = _atom(token, tokens, size, is_script).at(whole.width + gap, 0)
        base_end, before = atom.width + gap, token
        whole = _overlaid([whole, atom, Box(base_end)])
    return whole


def _atom(token: str, tokens: Iterator[str], size: float, is_script: bool) -> Box:
    if token == "{":
        return _group(tokens, size, is_script)
    if token == r"\dfrac":
        upper, lower = (_atom(next(tokens), tokens, size, is_script) for _ in range(2))
        return _fraction(upper, lower, size)
    if token in _SPACES:
        return Box(_SPACES[token] * size)
    text = _OPERATORS.get(token) or token.removeprefix(r"\mathrm{").removesuffix("}")
    weight: Weight = "italic" if token.isalpha() else "regular"
    width = text_width(text, size, weight) + _AFTER_ITALIC * size * token.isalpha()
    return Box(width, _ABOVE * size, _BELOW * size, [Text(text, 0, 0, size, weight)])


def _fraction(upper: Box, lower: Box, size: float) -> Box:
    bar, clear = _BAR * size, _CLEAR * size
    width = max(upper.width, lower.width) + 2 * clear
    return _overlaid(
        [
            upper.at((width - upper.width) / 2, bar + clear + upper.below),
            lower.at((width - lower.width) / 2, bar - clear - lower.above),
            Box(width, marks=[segments([(0, -bar, width, -bar)], INK, 0.5)]),
        ]
    )
