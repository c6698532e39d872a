"""What a person has decided for one specimen, over the guesses of preparation."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pipeline.core.problems import Problem

SWITCHES = ("spikes", "cyclic", "sign", "loops", "zero", "toe", "tail", "reduce")
FIRST_LOADS = ("auto", "preload", "offset")
DIRECTIONS = ("each", "main", "average")
# The overriding columns that hold a word, and so go into the tables like the lab's own.
WORD_COLUMNS = (*SWITCHES, "first_load", "directions", "failed", "failure_mode")


@dataclass(frozen=True)
class Overrides:
    """The overriding columns of one register row, in kip, inch and radian.

    The origins are in the file's own sign, and are subtracted from its readings. The other
    deformations are as plotted: positive, and measured from the origin. `omit_rows` and
    `omit_deformations` hold the first and last of each range. `switches` holds those of
    `[prepare]`, and `directions`, if they are set for this specimen. `unread` says, for each of
    these columns that holds something else, why it has no effect.
    """

    deformation_origin: float | None = None
    load_origin: float | None = None
    min_deformation: float | None = None
    omit_deformations: tuple[tuple[float, float], ...] = ()
    omit_rows: tuple[tuple[int, int], ...] = ()
    switches: Mapping[str, bool | str] = field(default_factory=dict)
    failed: bool = True
    failure_mode: str = ""
    unread: Mapping[str, Problem] = field(default_factory=dict)
