"""The net section strength of angles bolted through one leg (Wu, 1993, and AISC 360)."""

from collections.abc import Callable
from dataclasses import dataclass

WU_FACTOR = 0.85 * 0.90  # turns either of Wu's strengths into a factored resistance
PHI_RUPTURE, OMEGA_RUPTURE, PHI_YIELD = 0.75, 2.00, 0.90


@dataclass(frozen=True)
class Member:
    """n angles of thickness t, with connected leg c and outstanding leg o; b bolts per line.

    `hole` is the diameter as made and `allowance` what is added for damage. Several `lines` of
    holes lie `line_gage` apart, each shifted by `stagger` from the one before.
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
        return self.n * self.t * (self.c + self.o - self.t)

    def net_area(self, hole: float) -> float:
        """The least of the straight and the zigzag paths, by the s²/4g rule."""
        if not (self.stagger and self.line_gage):
            return self.Ag - self.n * self.t * self.lines * hole
        zigzag = self.lines * hole - (self.lines - 1) * self.stagger**2 / (4 * self.line_gage)
        straight = (self.lines + 1) // 2 * hole
        return self.Ag - self.n * self.t * max(zigzag, straight)

    @property
    def An(self) -> float:
        return self.net_area(self.hole + self.allowance)

    @property
    def Ao(self) -> float:
        return self.n * self.t * (self.o - self.t)

    @property
    def Acn(self) -> float:
        return self.An - self.Ao

    @property
    def eccentricity(self) -> float:
        """From the face of the connected leg to the angle's centroid."""
        return (self.o**2 + (self.c - self.t) * self.t) / (2 * (self.c + self.o - self.t))


class NotApplicable(Exception):
    """A rule cannot be used on this member. The argument says why."""


def _given(value: float | None, name: str) -> float:
    if value is None:
        raise NotApplicable(f"{name} is not given")
    return value


def _bolts(m: Member) -> float:
    return _given(m.b, "bolts_per_line")


def _length(m: Member) -> float:
    """l: from the first bolt to the last."""
    if _bolts(m) < 2:
        raise NotApplicable("it needs two or more bolts in a line")
    return (_bolts(m) - 1) * _given(m.pitch, "pitch") + (m.stagger if m.lines > 1 else 0)


def _lag(m: Member) -> float:
    """1 - x̄/l."""
    if m.eccentricity >= _length(m):
        raise NotApplicable("the line of bolts is no longer than the eccentricity")
    return 1 - m.eccentricity / _length(m)


def young(m: Member) -> float:
    return (1 - 0.18 * m.o / m.c) * m.An * m.Fu


def nelson(m: Member) -> float:
    return m.An * m.Fu / (1 + m.Ao / (_bolts(m) * m.Acn))


def munse_chesson(m: Member) -> float:
    return (0.85 if m.punched else 1.0) * _lag(m) * m.net_area(m.hole) * m.Fu


def munse_chesson_in_codes(m: Member) -> float:
    return _lag(m) * m.An * m.Fu


def aashto_1989(m: Member) -> float:
    return (m.Acn + m.Ao / 2 if m.n == 1 else m.An) * m.Fu


def aisc_1989(m: Member) -> float:
    if _bolts(m) < 2:
        raise NotApplicable("it needs two or more bolts in a line")
    return (0.85 if _bolts(m) >= 3 else 0.75) * m.An * m.Fu


def wu_6_3(m: Member) -> float:
    return m.Fu * m.Acn + (1.0 if _bolts(m) >= 4 else 0.5) * _given(m.Fy, "Fy") * m.Ao


def wu_6_6(m: Member) -> float:
    return (0.80 if _bolts(m) >= 4 else 0.60) * m.An * m.Fu


def aisc_360(m: Member) -> float:
    """Table D3.1, the larger of cases 2 and 8, and no less than the connected leg's share (D3)."""
    case_8 = 0.80 if _bolts(m) >= 4 else 0.60 if _bolts(m) == 3 else 0.0
    return max(1 - m.eccentricity / _length(m), case_8, m.n * m.c * m.t / m.Ag) * m.An * m.Fu


RULES: dict[str, tuple[str, Callable[[Member], float]]] = {
    "young": ("Young", young),
    "nelson": ("Nelson", nelson),
    "munse_chesson": ("Munse and Chesson", munse_chesson),
    "munse_chesson_codes": ("Munse and Chesson (codes)", munse_chesson_in_codes),
    "aashto_1989": ("AASHTO and AREA, 1989", aashto_1989),
    "aisc_1989": ("AISC and CSA, 1989", aisc_1989),
    "wu_6_3": ("Wu, Eq. 6.3", wu_6_3),
    "wu_6_6": ("Wu, Eq. 6.6", wu_6_6),
    "aisc_360": ("AISC 360", aisc_360),
}
