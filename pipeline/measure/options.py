"""Which steps of preparation run."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class PrepareOptions:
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
