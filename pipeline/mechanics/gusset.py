"""Hand rules for a gusset plate at a bolted brace in tension. Kip and inch.

The older rules are as Rabern, Williams and Richard (1983) state them. A block shear rule gives
the strength of one block: the plate's is the least over `blocks`. All hold for a rectangular
pattern of bolts in standard holes, pulled along its centre line. None covers bearing or buckling.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.mechanics.aisc_360 import SHEAR_OVER_TENSION

_WHITMORE_SPREAD = math.radians(30)
FEWEST_ROWS_FOR_GROSS = 6


@dataclass(frozen=True)
class Splice:
    """A plate of thickness t under `lines` lines of `rows` bolts.

    Rows are `pitch` apart and lines `gage` apart. `hole` is the width that each hole takes from
    a net area.
    """

    t: float
    Fy: float
    Fu: float
    rows: int
    lines: int
    pitch: float
    gage: float
    hole: float

    @property
    def length(self) -> float:
        """From the first row to the last."""
        return (self.rows - 1) * self.pitch

    @property
    def width(self) -> float:
        """From the first line to the last."""
        return (self.lines - 1) * self.gage


@dataclass(frozen=True)
class Side:
    """The steel around one outer line of bolts.

    `end` runs along the brace from its last bolt to the plate's edge. `edge` runs across the
    brace from its inner bolt to a free edge, and is None if there is none that way.
    """

    end: float
    edge: float | None = None


@dataclass(frozen=True)
class Block:
    """One way for the bolts to tear out: gross and net areas in shear (v) and in tension (t).

    `Avg_between_bolts` leaves out the steel beyond the last bolt.
    """

    path: str
    Avg: float
    Anv: float
    Atg: float
    Ant: float
    Avg_between_bolts: float


def blocks(s: Splice, sides: tuple[Side, Side]) -> list[Block]:
    """Every block that frees all the bolts, by shear along outer lines and tension across the
    inner row. Tension planes are square to the brace."""

    def block(path: str, sheared: Sequence[Side], across: float, holes: float) -> Block:
        Avg = sum(s.length + side.end for side in sheared) * s.t
        Anv = Avg - len(sheared) * (s.rows - 0.5) * s.hole * s.t
        Ant = (across - holes * s.hole) * s.t
        return Block(path, Avg, Anv, across * s.t, Ant, len(sheared) * s.length * s.t)

    found = [block("between the bolt lines", sides, s.width, s.lines - 1)]
    for sheared, torn in (sides, sides[::-1]):
        if torn.edge is not None:
            found.append(block("to one free edge", [sheared], s.width + torn.edge, s.lines - 0.5))
    edges = [side.edge for side in sides if side.edge is not None]
    if len(edges) == 2:
        found.append(block("across the whole plate", [], s.width + sum(edges), s.lines))
        if s.lines == 2:  # with more, the middle lines would still hold
            found.append(block("outward to both free edges", sides, sum(edges), 1))
    return found


def whitmore_width(s: Splice) -> float:
    """Whitmore's (1952) section, which spreads at 30° from the first row of bolts to the last."""
    return s.width + 2 * s.length * math.tan(_WHITMORE_SPREAD)


def whitmore_rupture(s: Splice, width: float) -> float:
    """The nominal strength of a Whitmore section this wide, less the holes of the inner row.

    AISC 360 J4.1, Eq. J4-2, with U = 1.
    """
    return s.Fu * s.t * (width - s.lines * s.hole)


def block_shear_gross(s: Splice, block: Block) -> float:
    """Rabern's strength, 0.6 Fy Avg + Fu Atg, from tests on 1/8 in plates with nine rows of bolts.

    Its shear planes run from the first bolt to the last, not to the edge. He does not offer it
    for fewer than `FEWEST_ROWS_FOR_GROSS` rows, where he suggests the net section.
    """
    return SHEAR_OVER_TENSION * s.Fy * block.Avg_between_bolts + s.Fu * block.Atg


def block_shear_1978(s: Splice, block: Block) -> float:
    """The allowable load of the 1978 AISC specification: 0.30 Fu Anv + 0.50 Fu Ant."""
    return 0.30 * s.Fu * block.Anv + 0.50 * s.Fu * block.Ant


def block_shear_ricles_yura(s: Splice, block: Block) -> float:
    """Ricles and Yura's (1983) strength, from coped beam webs: 0.5 Fu Ant + 0.6 Fy Avg.

    The half stands for a triangle of tension beside a shear plane. With no shear plane, the
    tension is uniform.
    """
    tension_share = 0.5 if block.Avg else 1.0
    return tension_share * s.Fu * block.Ant + SHEAR_OVER_TENSION * s.Fy * block.Avg


def block_shear_aisc(s: Splice, block: Block) -> float:
    """The nominal strength by AISC 360 J4.3, Eq. J4-5, with uniform tension (Ubs = 1)."""
    return SHEAR_OVER_TENSION * min(s.Fu * block.Anv, s.Fy * block.Avg) + s.Fu * block.Ant
