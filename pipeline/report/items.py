"""What the templates set: the items of a chapter, and the headings above them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pipeline.report.cells import Grid


@dataclass(frozen=True)
class Bookmark:
    """A heading: of a chapter at `level` 0, of a section or a sheet at 1, and within those at 2."""

    anchor: str
    title: str
    level: int


@dataclass(frozen=True)
class Item:
    """One piece of a chapter. Most fields that its `kind` does not use are None.

    `figure` is the number of the picture for which the template leaves room, and `height` is that
    room in inches. docs/report.md lists the fields of each kind.
    """

    kind: Literal["text", "bullets", "listing", "equation", "figure", "table", "drawn table"]
    headings: Sequence[Bookmark] = ()
    starts_page: bool = False
    text: str | None = None
    lines: Sequence[str] | None = None
    small: bool = False
    labels: Sequence[str] = ()
    numbers: Sequence[int | None] | None = None
    depths: Sequence[int] | None = None
    label: str | None = None
    caption: str | None = None
    lead: str | None = None
    note: str | None = None
    grid: Grid | None = None
    figure: int | None = None
    height: float | None = None

    def as_mapping(self) -> dict[str, object]:
        """The item as a template gets it, without the fields that are None."""
        return {name: value for name, value in vars(self).items() if value is not None}
