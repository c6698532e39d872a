"""A user's formula: numbers, names, + - * / ^ and a few functions.

Python's parser turns the text into a tree, and this module walks the tree. The text is never
compiled or run, and any part that is not listed here is refused.
"""

import ast
import math
import re
import sys
import unicodedata
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from pipeline.core.functions import (
    FUNCTIONS,
    OF_ANGLE,
    OF_CHANNELS,
    OF_NUMBER,
    OF_SEVERAL,
    OPERATORS,
    TO_ANGLE,
    Functions,
    Numbers,
)
from pipeline.core.notation import listed
from pipeline.core.units import Dimension, Unit, parse_unit

Powers: TypeAlias = tuple[float, ...]  # of force, length and angle
_Literals: TypeAlias = Mapping[str, tuple[str, float, Unit | None]]  # text, value and unit

_PURE: Powers = (0, 0, 0)
# Far beyond any design equation, and small enough that no formula can exhaust the machine.
_MOST_CHARACTERS, _MOST_NODES, _GREATEST_EXPONENT = 1000, 400, 100
_COLUMN = re.compile(r"\bcolumn ?\( ?(\d{1,5}) ?\)")
_AS_PRINTED = str.maketrans({"×": "*", "·": "*", "−": "-", "²": "^2", "³": "^3"})
_UNIT = r"(?:[^\W\d_]+(?:\^?[234])?|°)(?!\w| *\^)"
_WITH_UNIT = re.compile(
    rf"(?<![\w.])((?>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)) *({_UNIT})([/-]{_UNIT})?"
)


class BadFormula(ValueError):
    """The message is a sentence that names the part at fault."""


@dataclass(frozen=True)
class Arithmetic:
    """A parsed formula. `literals` holds each number that has a unit, under a stand-in name.

    In a formula `of_channels` a radian is a ratio of lengths, so that a rotation times an arm is a
    displacement.
    """

    tree: ast.expr
    names: tuple[str, ...]
    literals: _Literals
    of_channels: bool = False

    @property
    def text(self) -> str:
        """The formula, much as the user wrote it."""
        return _written(self.tree, self.literals)

    @property
    def units(self) -> list[Unit]:
        """Those of its numbers."""
        return [unit for _, _, unit in self.literals.values() if unit]

    def value(self, values: Mapping[str, float]) -> float:
        """The result for these values of its names. NaN where it has none, as for 1/0."""
        try:
            with np.errstate(all="raise", under="ignore"):
                return float(_value(self.tree, self._with_literals(values)))
        except ArithmeticError:
            return math.nan

    def over(self, values: Mapping[str, Numbers]) -> Numbers:
        """The result at each reading of whole channels. It is not finite where it has none."""
        with np.errstate(all="ignore"):
            return _value(self.tree, self._with_literals(values))

    def _with_literals(self, values: Mapping[str, Numbers]) -> dict[str, Numbers]:
        return {**{name: value for name, (_, value, _) in self.literals.items()}, **values}

    def means(self) -> Iterator[list["Arithmetic"]]:
        """What it averages, for each "mean(a, b, ...)" and each "(a + b) / 2"."""
        for node in ast.walk(self.tree):
            match node:
                case ast.Call(ast.Name("mean"), parts):
                    yield [self._part(part) for part in parts]
                case ast.BinOp(ast.BinOp(a, ast.Add(), b), ast.Div(), ast.Constant(2)):
                    yield [self._part(a), self._part(b)]

    def _part(self, node: ast.expr) -> "Arithmetic":
        used = _names_in(node)
        return replace(self, tree=node, names=tuple(name for name in self.names if name in used))

    def powers(self, of_names: Mapping[str, Powers]) -> Powers:
        """The dimension of the result. Raises BadFormula where dimensions do not agree."""
        known = {
            name: unit.powers if unit else _PURE for name, (_, _, unit) in self.literals.items()
        }
        powers = self._reduced(self._powers(self.tree, {**known, **of_names}))
        return tuple(round(power, 9) for power in powers)

    def _reduced(self, powers: Powers) -> Powers:
        return (*powers[:2], 0) if self.of_channels and any(powers[:2]) else powers

    def _powers(self, node: ast.expr, known: Mapping[str, Powers]) -> Powers:
        match node:
            case ast.Name(name):
                return known[name]
            case ast.UnaryOp(_, operand) | ast.Call(ast.Name("abs" | "first"), [operand]):
                return self._powers(operand, known)
            case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                return self._common(node, [left, right], known)
            case ast.BinOp(base, ast.Pow(), exponent):
                return self._raised(base, exponent, known)
            case ast.BinOp(left, operation, right):
                sign = 1 if isinstance(operation, ast.Mult) else -1
                pairs = zip(self._powers(left, known), self._powers(right, known), strict=True)
                return tuple(first + sign * second for first, second in pairs)
            case ast.Call(ast.Name("sqrt"), [operand]):
                return tuple(power / 2 for power in self._powers(operand, known))
            case ast.Call(ast.Name(name), arguments) if name in OF_SEVERAL:
                return self._common(node, arguments, known)
            case ast.Call(ast.Name(name), [operand]):
                # A bare 45 in a column would be taken for radians, so an angle must have a unit.
                is_angle = name in OF_ANGLE and self._varies(operand)
                wanted = Dimension.ROTATION.powers if is_angle else _PURE
                found = self._powers(operand, known)
                if not _agree(found, wanted) and (is_angle or name in OF_NUMBER or any(found[:2])):
                    raise BadFormula(f"{self._text(node)} needs {noun(wanted)}, not {noun(found)}.")
                if name in OF_ANGLE and self.of_channels and _is_in_degrees(operand):
                    text = f'{self._text(node)} takes radians. For degrees, add "deg".'
                    raise BadFormula(text)
                if name in TO_ANGLE:
                    return Dimension.ROTATION.powers
        return _PURE

    def _common(
        self, whole: ast.expr, parts: Sequence[ast.expr], known: Mapping[str, Powers]
    ) -> Powers:
        found = [self._reduced(self._powers(part, known)) for part in parts]
        if self.of_channels and (angle := Dimension.ROTATION.powers) in found:
            has_length = (any(known[n][1] for n in _names_in(part) if n in known) for part in parts)
            found = [
                angle if own and p == _PURE else p for p, own in zip(found, has_length, strict=True)
            ]
        first, *others = found
        for other in others:
            if not _agree(first, other):
                raise BadFormula(f"{self._text(whole)} joins {noun(first)} to {noun(other)}.")
        return first

    def _raised(self, base: ast.expr, exponent: ast.expr, known: Mapping[str, Powers]) -> Powers:
        powers, text = self._powers(base, known), self._text(exponent)
        if any(self._powers(exponent, known)):
            raise BadFormula(f"The exponent {text} has a unit.")
        if self._varies(exponent):
            if any(powers):
                raise BadFormula(f"The exponent {text} varies, and {self._text(base)} has a unit.")
            return _PURE
        value = Arithmetic(exponent, (), self.literals).value({})
        if not abs(value) <= _GREATEST_EXPONENT:
            raise BadFormula(f"The exponent {text} is of an absurd size.")
        return tuple(power * value for power in powers)

    def _varies(self, node: ast.expr) -> bool:
        return not _names_in(node).isdisjoint(self.names)

    def _text(self, node: ast.AST) -> str:
        return f'"{_written(node, self.literals)}"'


def symbol(name: str) -> str:
    """A name as a formula spells it, with _ for each space or sign."""
    # Python's parser normalises names in this way, so that µ becomes μ.
    return re.sub(r"\W+", "_", unicodedata.normalize("NFKC", name)).strip("_")


def _names_in(node: ast.expr) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}


def _is_in_degrees(node: ast.expr) -> bool:
    """Whether it is a bare number that is too large to be meant in radians, as in cos(30)."""
    return isinstance(node, ast.Constant) and bool(_value(node, {}) > math.pi)


def noun(powers: Powers) -> str:
    """A dimension in words, such as "a stress" or "force^1 × length^2"."""
    for dimension in Dimension:
        if _agree(powers, dimension.powers):
            name = "plain number" if dimension is Dimension.NUMBER else dimension.noun
            name = name.replace("rotation", "angle") if dimension is Dimension.ROTATION else name
            return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"
    bases = zip(("force", "length", "angle"), powers, strict=True)
    return " × ".join(f"{base}^{power:g}" for base, power in bases if power)


@lru_cache(maxsize=256)
def parse(text: str, of_channels: bool = False) -> Arithmetic:
    """The formula in a text. Raises BadFormula for anything but arithmetic.

    One `of_channels` may also use first(x), and column(n), which is a name like any other.
    """
    if len(text) > _MOST_CHARACTERS:
        raise BadFormula(f"It is longer than {_MOST_CHARACTERS:,} characters.")
    if "#" in text:  # which Python's parser would pass over, with all that follows
        raise BadFormula('"#" is not arithmetic.')
    literals: dict[str, tuple[str, float, Unit | None]] = {"pi": ("pi", math.pi, None)}

    def stand_in(match: re.Match[str]) -> str:
        number, first, second = match[1], match[2], match[3] or ""
        for spelling, rest in ((first + second, ""), (first, second)):
            if unit := parse_unit(spelling):
                name = f"_{len(literals)}_"
                literals[name] = (f"{number} {spelling}", float(number) * unit.factor, unit)
                return name + rest
        return match[0]

    plain = " ".join(text.replace("**", "^").translate(_AS_PRINTED).split())
    # The parser would take a column lambda for its keyword. It turns a wide letter into the plain.
    plain = re.sub(r"\blambda\b", "\N{FULLWIDTH LATIN SMALL LETTER L}ambda", plain)
    plain = _COLUMN.sub(r"_column_\1_", plain) if of_channels else plain
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(_WITH_UNIT.sub(stand_in, plain).replace("^", "**"), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise BadFormula(f'"{text}" is not arithmetic.') from None
    if sum(1 for _ in ast.walk(tree)) > _MOST_NODES:
        raise BadFormula("It has too many terms.")
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = re.sub(r"^_column_(\d+)_$", r"column(\1)", node.id)
    functions = OF_CHANNELS if of_channels else FUNCTIONS
    names = (name for name in _names(tree, literals, functions) if name not in literals)
    return Arithmetic(tree, tuple(dict.fromkeys(names)), literals, of_channels)


def _names(node: ast.expr, literals: _Literals, functions: Functions) -> list[str]:
    """The names in a tree, in order. This is the one place that decides what is allowed."""
    parts: Sequence[ast.expr]
    match node:
        case ast.Name(name):
            return [name]
        case ast.Constant(int() | float() as number) if not isinstance(number, bool):
            parts = []
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            parts = [operand]
        case ast.BinOp(left, operation, right) if type(operation) in OPERATORS:
            parts = [left, right]
        case ast.Call(ast.Name("column")) if functions is OF_CHANNELS:
            raise BadFormula('"column" takes the number of a column, from 1.')
        case ast.Call(ast.Name(name), parts, []):
            if name not in functions:
                raise BadFormula(f'"{name}" is none of the functions {listed(functions, most=20)}.')
            if not parts or (len(parts) > 1) != (name in OF_SEVERAL):
                count = "two values or more" if name in OF_SEVERAL else "one value"
                raise BadFormula(f'"{name}" takes {count}.')
        case _:
            raise BadFormula(f'"{_written(node, literals)}" is not arithmetic.')
    return [name for part in parts for name in _names(part, literals, functions)]


def _value(node: ast.expr, values: Mapping[str, Numbers]) -> Numbers:
    result: Numbers
    match node:
        case ast.Name(name):
            value = values[name]
            result = value if isinstance(value, np.ndarray) else float(value)
        case ast.Constant(int() | float() as number):
            result = float(number) if number <= sys.float_info.max else math.nan
        case ast.UnaryOp(sign, operand):
            result = _value(operand, values) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left, operation, right):
            result = OPERATORS[type(operation)](_value(left, values), _value(right, values))
        case ast.Call(ast.Name(name), arguments):
            result = OF_CHANNELS[name](*(_value(argument, values) for argument in arguments))
        case _:
            raise AssertionError(node)
    return result


def _agree(first: Sequence[float], second: Sequence[float]) -> bool:
    return all(math.isclose(a, b, abs_tol=1e-9) for a, b in zip(first, second, strict=True))


def _written(node: ast.AST, literals: _Literals) -> str:
    text = ast.unparse(node).replace(" ** ", "^")
    return re.sub(r"\w+", lambda name: literals.get(name[0], (name[0],))[0], text)
