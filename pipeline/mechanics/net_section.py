"""The net section strength of angles bolted through one leg. Kip and inch.

Each rule gives the nominal load at which the whole member tears, or raises NotApplicable. The
older rules are as Wu (1993) states them, by his equation numbers. All come from static tests on
hot-rolled angles of mild steel, and none covers the bolts, bearing or block shear.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, pairwise

# Wu's factored resistance (his Eq. 6.5) has the two factors of CSA S16.1-M89.
_CSA_RESISTANCE_FACTOR = 0.90
_CSA_RUPTURE_MARGIN = 0.85  # as no reserve is left once a section tears
WU_FACTOR = _CSA_RUPTURE_MARGIN * _CSA_RESISTANCE_FACTOR
_PUNCHED_HOLES = 0.85  # Munse and Chesson's K2: punching embrittles the rim of a hole
LONG_CONNECTION = 4  # bolts in a line. From here on, Wu found the outstanding leg to yield
_MILD_STEEL_FU = 90.0  # ksi: 620 MPa, the most that Wu's grade, CSA 300W, may have
_CASE_8 = {3: 0.60, 4: 0.80}  # U of AISC 360 Table D3.1, by the least number of bolts in a line


@dataclass(frozen=True)
class Member:
    """n angles of thickness t, with connected leg c and outstanding leg o; b bolts per line.

    `hole` is the diameter as made and `allowance` what is added for damage. Several `lines` of
    holes lie `line_gage` apart, and every second one is shifted along the member by `stagger`.
    """

    n: int
    t: float
    c: float
    o: float
    hole: float
    allowance: float
    Fu: float
    Fy: float | None = None
    b: int | None = None
    pitch: float | None = None
    punched: bool = True
    lines: int = 1
    stagger: float = 0.0
    line_gage: float | None = None

    @property
    def Ag(self) -> float:
        """The gross area, with square corners."""
        return self.n * self.t * (self.c + self.o - self.t)

    def net_area(self, hole: float) -> float:
        """The least over every chain of holes of this width, one from any choice of the lines.

        AISC 360 B4.3b: take off each hole, and add s²/4g for each step from one to the next.
        """
        lost = max(
            len(chain) * hole - sum(self._regained(*step) for step in pairwise(chain))
            for count in range(1, self.lines + 1)
            for chain in combinations(range(self.lines), count)
        )
        return self.Ag - self.n * self.t * lost

    def _regained(self, line: int, next_line: int) -> float:
        """s²/4g between the nearest holes of two lines, which may be a pitch or more apart."""
        if self.line_gage is None or (next_line - line) % 2 == 0:
            return 0.0
        s = self.stagger
        if self.pitch:
            pitches = round(s / self.pitch)
            s -= self.pitch * (min(pitches, self.b - 1) if self.b else pitches)
        return s**2 / (4 * self.line_gage * (next_line - line))

    @property
    def An(self) -> float:
        """The net area, with the allowance for damage."""
        return self.net_area(self.hole + self.allowance)

    @property
    def Ao(self) -> float:
        """The area of the outstanding legs, less the heel."""
        return self.n * self.t * (self.o - self.t)

    @property
    def Acn(self) -> float:
        """The net area of the connected legs, with the heel."""
        return self.An - self.Ao

    @property
    def eccentricity(self) -> float:
        """x̄: from the face of the connected leg to the angle's centroid."""
        return (self.o**2 + (self.c - self.t) * self.t) / (2 * (self.c + self.o - self.t))


class NotApplicable(Exception):
    """A rule cannot be used on this member. The argument says why."""


def _given(value: float | None, name: str) -> float:
    if value is None:
        raise NotApplicable(f"{name} is not given")
    return value


def _bolts(m: Member, least: int = 1) -> float:
    bolts = _given(m.b, "bolts_per_line")
    if bolts < least:
        raise NotApplicable("it needs two or more bolts in a line")
    return bolts


def _length(m: Member) -> float:
    """l: from the first bolt to the last."""
    return (_bolts(m, least=2) - 1) * _given(m.pitch, "pitch") + (m.stagger if m.lines > 1 else 0)


def _shear_lag_factor(m: Member) -> float:
    """1 - x̄/l."""
    if m.eccentricity >= _length(m):
        raise NotApplicable("the line of bolts is no longer than the eccentricity")
    return 1 - m.eccentricity / _length(m)


def young_1935(m: Member) -> float:
    """Young, Elementary Structural Problems in Steel and Timber (Wu Eq. 2.1).

    It is from tests on single angles, and takes no account of the connection's length.
    """
    efficiency = 1 - 0.18 * m.o / m.c
    if efficiency <= 0:
        raise NotApplicable("the other leg is too wide beside the connected one")
    return efficiency * m.An * m.Fu


def nelson_1953(m: Member) -> float:
    """Nelson, Angles in Tension (Wu Eq. 2.2). It is from 18 single angles with fitted bolts."""
    return m.An * m.Fu / (1 + m.Ao / (_bolts(m) * m.Acn))


def munse_chesson_1963(m: Member) -> float:
    """Munse and Chesson, Riveted and Bolted Joints: Net Section Design (Wu Eq. 6.1).

    Their factor for punching stands in for the allowance on the holes. Those for ductility and
    for the spacing of holes are taken as 1. It needs a line of bolts longer than x̄.
    """
    fabrication = _PUNCHED_HOLES if m.punched else 1.0
    return fabrication * _shear_lag_factor(m) * m.net_area(m.hole) * m.Fu


def munse_chesson_in_codes(m: Member) -> float:
    """Their shear lag factor alone, as the design codes took it over (Wu Eq. 6.2)."""
    return _shear_lag_factor(m) * m.An * m.Fu


def aashto_1989(m: Member) -> float:
    """AASHTO and AREA (Wu section 6.4.1): half a single angle's outstanding leg counts.

    All of it counts in a pair of angles on opposite sides of a gusset.
    """
    return (m.Acn + m.Ao / 2 if m.n == 1 else m.An) * m.Fu


def aisc_1989(m: Member) -> float:
    """AISC and CSA S16.1-M89 (Wu section 6.4.2). It needs two or more bolts in a line."""
    return (0.85 if _bolts(m, least=2) >= 3 else 0.75) * m.An * m.Fu


def wu_6_3(m: Member) -> float:
    """Wu's Eq. 6.3: the connected leg is at Fu, and the other at Fy, or half that if short."""
    beta = 1.0 if _bolts(m) >= LONG_CONNECTION else 0.5
    return m.Fu * m.Acn + beta * _given(m.Fy, "Fy") * m.Ao


def wu_6_6(m: Member) -> float:
    """Wu's Eq. 6.6: his simpler form of Eq. 6.3, for single and double angles alike."""
    return (0.80 if _bolts(m) >= LONG_CONNECTION else 0.60) * m.An * m.Fu


def aisc_360(m: Member) -> float:
    """AISC 360-22 Eq. D2-2 and D3-1, for two or more bolts in a line.

    U is the larger of cases 2 and 8 of Table D3.1, and no less than the connected leg's share of
    the gross area (section D3).
    """
    case_2 = 1 - m.eccentricity / _length(m)
    case_8 = max((U for least, U in _CASE_8.items() if _bolts(m) >= least), default=0.0)
    connected_share = m.n * m.c * m.t / m.Ag
    return max(case_2, case_8, connected_share) * m.An * m.Fu


@dataclass(frozen=True)
class Limit:
    """Where a rule's source ends: `is_passed` tells a member beyond it, and `words` name those."""

    is_passed: Callable[[Member], bool]
    words: str


_SINGLE_ANGLES = Limit(lambda m: m.n > 1, "double angles")
_SEVERAL_BOLTS = Limit(lambda m: m.b == 1, "a line of one bolt")
_MILD_STEEL = Limit(lambda m: m.Fu > _MILD_STEEL_FU, "steel stronger than mild steel")


@dataclass(frozen=True)
class Rule:
    """A rule's name in a report, its equation as the report prints it, and that equation.

    `limits` are those of the tests that it was drawn from.
    """

    title: str
    formula: str
    strength: Callable[[Member], float]
    limits: tuple[Limit, ...] = ()


# By their columns in net-section.csv.
RULES = {
    "young": Rule("Young", "(1 − 0.18 o/c) An Fu", young_1935, (_SINGLE_ANGLES, _MILD_STEEL)),
    "nelson": Rule(
        "Nelson",
        "An Fu / (1 + Ao / (b Acn))",
        nelson_1953,
        (_SINGLE_ANGLES, _MILD_STEEL),
    ),
    "munse_chesson": Rule(
        "Munse and Chesson",
        "(1 − x/l) An Fu with the holes as made, times 0.85 if they are punched",
        munse_chesson_1963,
    ),
    "munse_chesson_codes": Rule(
        "Munse and Chesson (codes)", "(1 − x/l) An Fu", munse_chesson_in_codes
    ),
    "aashto_1989": Rule(
        "AASHTO and AREA, 1989", "(Acn + Ao/2) Fu for one angle, and An Fu for a pair", aashto_1989
    ),
    "aisc_1989": Rule("AISC and CSA, 1989", "0.85 An Fu, or 0.75 An Fu if b = 2", aisc_1989),
    "wu_6_3": Rule(
        "Wu, Eq. 6.3",
        "Fu Acn + Fy Ao, or Fu Acn + Fy Ao/2 if b < 4",
        wu_6_3,
        (_SEVERAL_BOLTS, _MILD_STEEL),
    ),
    "wu_6_6": Rule(
        "Wu, Eq. 6.6", "0.80 An Fu, or 0.60 An Fu if b < 4", wu_6_6, (_SEVERAL_BOLTS, _MILD_STEEL)
    ),
    "aisc_360": Rule(
        "AISC 360",
        "An Fu times the largest of 1 − x/l, n c t / Ag, and 0.80 (0.60 if b = 3, none if b = 2)",
        aisc_360,
    ),
}
