"""What a check is, and the published tables and example results that checks draw on."""

import atexit
import csv
import shutil
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from pipeline.ingest.dimensions import parse_quantity
from pipeline.series.results import SeriesResults
from pipeline.workspace.creating import create_workspace
from pipeline.workspace.lookup import Series

Pairs: TypeAlias = Iterable[tuple[float, float]]  # published, computed
PUBLISHED = Path(__file__).parent / "published"
COMPUTED = Path(__file__).parent / "computed"  # results that take too long for the tests
HALF_A_STEP = "Half a printed step"
SAME_EQUATIONS = 0.1, "%", "The same equations"


@dataclass(frozen=True)
class Check:
    """`tolerance` is in percent of the published value if `unit` is "%", else in `unit`.

    `reason` says where the tolerance comes from. It is never the size of the miss.
    """

    topic: str
    title: str
    tolerance: float
    unit: str
    reason: str
    pairs: Callable[[], Pairs]
    is_ceiling: bool = False  # a smaller value is no miss

    def miss(self, pair: tuple[float, float]) -> float:
        """How far a computed value is from its published one, in the tolerance's unit."""
        published, computed = pair
        excess = computed - published if self.is_ceiling else abs(computed - published)
        return excess * (100 / abs(published) if self.unit == "%" else 1)


CHECKS: list[Check] = []


def check(
    topic: str, title: str, tolerance: float, unit: str, reason: str, is_ceiling: bool = False
) -> Callable[[Callable[[], Pairs]], None]:
    """A decorator that adds a function's pairs to CHECKS. They are computed once, when wanted."""

    def add(pairs: Callable[[], Pairs]) -> None:
        computed = cache(lambda: list(pairs()))
        CHECKS.append(Check(topic, title, tolerance, unit, reason, computed, is_ceiling))

    return add


def markdown_table(header: Sequence[str], body: Iterable[Sequence[str]]) -> str:
    """Rows of cells as a table for the page."""
    lines = [header, ["---"] * len(header), *body]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _value(text: str) -> float | str:
    try:
        return parse_quantity(text)[0]
    except ValueError:
        return text


def published(name: str, folder: Path = PUBLISHED) -> list[dict[str, Any]]:
    """The rows of a table, with its numbers and fractions as floats."""
    with (folder / f"{name}.csv").open(encoding="utf-8") as file:
        return [
            {key: _value(text) for key, text in row.items()}
            for row in csv.DictReader(file, restval="")
        ]


@cache
def example_workspace() -> Path:
    """A copy of the example, which is removed when Python ends."""
    root = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, root)
    create_workspace(root, example=True)
    return root


@cache
def example(series: str) -> SeriesResults:
    """Worked out from the example's own files, as a run does."""
    return Series.open(example_workspace(), series).analyst.results(series)


def rows(series: str, name: str) -> list[dict[str, Any]]:
    """One of the example's result tables, in its series' units."""
    table = example(series).table(name)
    assert table
    return table.records(example(series).units)
