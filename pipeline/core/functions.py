"""The operators and functions of a formula. Each takes single values and whole channels alike."""

import ast
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from pipeline.core.arrays import Floats

Numbers: TypeAlias = float | Floats  # one value, or a whole channel


def _mean(*values: Numbers) -> Numbers:
    """The mean of those that have a reading."""
    mean = sum(values) / len(values)
    if not np.isnan(mean).any():
        return mean
    return sum(map(np.nan_to_num, values)) / sum(np.isfinite(own).astype(int) for own in values)


def _first(values: Numbers) -> float:
    """The first reading that there is."""
    readings = np.atleast_1d(values)
    return float(readings[np.isfinite(readings).argmax()])


Functions: TypeAlias = Mapping[str, Callable[..., Any]]
OPERATORS: Mapping[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
OF_SEVERAL: Functions = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "mean": _mean,
}
OF_NUMBER: Functions = {"exp": np.exp, "ln": np.log, "log": np.log, "log10": np.log10}
OF_ANGLE: Functions = {"sin": np.sin, "cos": np.cos, "tan": np.tan}
TO_ANGLE: Functions = {"asin": np.arcsin, "atan": np.arctan}
FUNCTIONS: Functions = {
    "sqrt": np.sqrt,
    "abs": np.abs,
    **OF_SEVERAL,
    **OF_NUMBER,
    **OF_ANGLE,
    **TO_ANGLE,
}
OF_CHANNELS: Functions = {**FUNCTIONS, "first": _first}
