"""What a lab can say about how its readings are measured."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Directions: TypeAlias = Literal["each", "main", "average"]
ELASTIC_SHARE = 0.4  # of the peak load: where ASTM E2126 and EN 12512 take the stiffness
FAILURE_SHARE = 0.8  # of the peak load: the fall at which both take a specimen to have failed


@dataclass(frozen=True)
class Switches:
    """One switch for each step. `first_load` says what a load at the first reading is."""

    spikes: bool = True
    cyclic: bool = True
    sign: bool = True
    loops: bool = True
    zero: bool = True
    toe: bool = True
    tail: bool = True
    reduce: bool = True
    first_load: Literal["auto", "preload", "offset"] = "auto"


@dataclass(frozen=True)
class PrepareOptions(Switches):
    """The switches, and the settings of these names. Without `directions`, travel decides."""

    directions: Directions | None = None
    stiffness_at: float = ELASTIC_SHARE
    ultimate_at: float = FAILURE_SHARE
