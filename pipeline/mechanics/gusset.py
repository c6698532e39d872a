"""Hand rules for a gusset plate at a bolted brace (Rabern, 1983, and AISC 360 J4.3)."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Splice:
    """A plate of thickness t under `lines` lines of `rows` bolts.

    Rows are `pitch` apart and lines `gage` apart. `end` runs from the outer row to the edge
    along the brace, and `hole` is the width that each hole takes from a net area.
    """

    t: float
    Fy: float
    Fu: float
    rows: int
    lines: int
    pitch: float
    gage: float
    end: float
    hole: float

    @property
    def length(self) -> float:
        return (self.rows - 1) * self.pitch

    @property
    def width(self) -> float:
        return (self.lines - 1) * self.gage

    @property
    def Avg(self) -> float:
        return 2 * (self.length + self.end) * self.t

    @property
    def Anv(self) -> float:
        return self.Avg - 2 * (self.rows - 0.5) * self.hole * self.t

    @property
    def Atg(self) -> float:
        return self.width * self.t

    @property
    def Ant(self) -> float:
        return self.Atg - (self.lines - 1) * self.hole * self.t


def whitmore_width(s: Splice) -> float:
    """The section that spreads at 30° from the first row of bolts to the last."""
    return s.width + 2 * s.length * math.tan(math.radians(30))


def block_shear_gross(s: Splice) -> float:
    """Rabern's rule. Its shear planes run from the first bolt to the last, not to the edge."""
    return 0.6 * s.Fy * 2 * s.length * s.t + s.Fu * s.Atg


def block_shear_1978(s: Splice) -> float:
    """The allowable load of the 1978 AISC specification."""
    return 0.30 * s.Fu * s.Anv + 0.50 * s.Fu * s.Ant


def block_shear_ricles_yura(s: Splice) -> float:
    return 0.5 * s.Fu * s.Ant + 0.6 * s.Fy * s.Avg


def block_shear_aisc(s: Splice) -> float:
    """The nominal strength by AISC 360 Eq. J4-5, with uniform tension (Ubs = 1)."""
    return 0.6 * min(s.Fu * s.Anv, s.Fy * s.Avg) + s.Fu * s.Ant
