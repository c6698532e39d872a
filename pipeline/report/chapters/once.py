"""A cache for values that several chapters need from the same results."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from pipeline.series.results import SeriesResults

T = TypeVar("T")


def once_per_series(work: Callable[[SeriesResults], T]) -> Callable[[SeriesResults], T]:
    """Keeps the function's value for as long as those results exist. They cannot be hashed."""
    values: dict[int, T] = {}

    @wraps(work)
    def remembered(results: SeriesResults) -> T:
        key = id(results)
        if key not in values:
            values[key] = work(results)
            weakref.finalize(results, values.pop, key, None)
        return values[key]

    return remembered
