"""Units. Inside the program every value is in kip, inch and radian.

The table is our own because labs write "kips", "KN", "in.-kips" and "Nm", which a general units
library reads wrongly or not at all.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, StrEnum
from functools import lru_cache
from typing import TypeAlias

from pipeline.core.notation import brief, inches, significant

Powers: TypeAlias = tuple[int, int, int]  # of force, length and angle


class Dimension(Enum):
    """A physical dimension, with its unit in each system."""

    NUMBER = ((0, 0, 0), "", "")
    FORCE = ((1, 0, 0), "kip", "kN")
    LENGTH = ((0, 1, 0), "in", "mm")
    MOMENT = ((1, 1, 0), "kip-in", "kN-mm")
    ROTATION = ((0, 0, 1), "rad", "rad")
    FORCE_PER_LENGTH = ((1, -1, 0), "kip/in", "kN/mm")
    FORCE_PER_ROTATION = ((1, 0, -1), "kip/rad", "kN/rad")
    MOMENT_PER_ROTATION = ((1, 1, -1), "kip-in/rad", "kN-mm/rad")
    LENGTH_PER_FORCE = ((-1, 1, 0), "in/kip", "mm/kN")
    ROTATION_PER_FORCE = ((-1, 0, 1), "rad/kip", "rad/kN")
    ROTATION_PER_MOMENT = ((-1, -1, 1), "rad/kip-in", "rad/kN-mm")
    STRESS = ((1, -2, 0), "ksi", "MPa")
    AREA = ((0, 2, 0), "in²", "mm²")
    SECTION_MODULUS = ((0, 3, 0), "in³", "mm³")
    INERTIA = ((0, 4, 0), "in⁴", "mm⁴")
    STRAIN = ((0, 0, 0), "in/in", "mm/mm")  # a ratio: its powers alone make it a NUMBER
    STRAIN_PER_FORCE = ((-1, 0, 0), "1/kip", "1/kN")
    STRAIN_PER_STRESS = ((-1, 2, 0), "1/ksi", "1/MPa")

    def __init__(self, powers: Powers, us: str, si: str) -> None:
        self.powers, self.us, self.si = powers, us, si

    @classmethod
    def of(cls, powers: Powers) -> "Dimension | None":
        """The dimension with these powers of force, length and angle, if it has a name."""
        return next((dimension for dimension in cls if dimension.powers == powers), None)

    @property
    def noun(self) -> str:
        """Its name, for a sentence."""
        return self.name.lower().replace("_", " ")

    def per(self, other: "Dimension") -> "Dimension":
        """This dimension divided by another. The quotient must have a name."""
        force, length, angle = (a - b for a, b in zip(self.powers, other.powers, strict=True))
        quotient = Dimension.of((force, length, angle))
        assert quotient
        return quotient


class Kind(StrEnum):
    """What a curve relates. `DRIFT` is a force against a rotation or a drift ratio."""

    FORCE = "force-displacement"
    MOMENT = "moment-rotation"
    DRIFT = "force-rotation"
    STRAIN = "force-strain"
    STRESS = "stress-strain"

    @classmethod
    def of(cls, load: "Unit", deformation: "Unit") -> "Kind | None":
        """The kind of a curve in these units, or None if they make no curve together."""
        for kind in cls:
            if load.measures(kind.load) and deformation.measures(kind.deformation):
                return kind
        return None

    @property
    def load(self) -> Dimension:
        """Force, moment or stress."""
        return _AXES[self][0]

    @property
    def deformation(self) -> Dimension:
        """Length, rotation or strain."""
        return _AXES[self][1]

    @property
    def stiffness(self) -> Dimension:
        """Load per deformation."""
        return _STIFFNESS[self]

    @property
    def energy(self) -> Dimension:
        """Load times deformation. A radian and a strain have no dimension."""
        return Dimension.MOMENT if self is Kind.FORCE else self.load

    @property
    def compliance(self) -> Dimension:
        """Deformation per load."""
        return self.deformation.per(self.load)

    @property
    def axes(self) -> tuple[str, str]:
        """What the deformation and the load are called on a plot."""
        deformation = "Deformation" if self is Kind.FORCE else self.deformation.noun.title()
        return deformation, "Load" if self.load is Dimension.FORCE else self.load.noun.title()

    def dimension(self, parameter: str) -> Dimension:
        """The dimension of K, Kp, R0 or N."""
        return {"R0": self.load, "N": Dimension.NUMBER}.get(parameter, self.stiffness)


_AXES = {
    Kind.FORCE: (Dimension.FORCE, Dimension.LENGTH),
    Kind.MOMENT: (Dimension.MOMENT, Dimension.ROTATION),
    Kind.DRIFT: (Dimension.FORCE, Dimension.ROTATION),
    Kind.STRAIN: (Dimension.FORCE, Dimension.STRAIN),
    Kind.STRESS: (Dimension.STRESS, Dimension.STRAIN),
}
_STIFFNESS = {kind: kind.load.per(kind.deformation) for kind in Kind}


@dataclass(frozen=True)
class Unit:
    """`factor` turns a value in this unit into kip, inch and radian.

    `scale` is the number in a unit such as "0.001 in". The factor includes it.
    """

    symbol: str
    factor: float
    powers: Powers
    scale: float = 1.0

    def measures(self, *dimensions: Dimension) -> bool:
        """Whether it is a unit of any of these dimensions."""
        return any(self.powers == dimension.powers for dimension in dimensions)


_NEWTON = 1 / 4448.2216152605
_MILLIMETRE = 1 / 25.4
_KGF = 9.80665 * _NEWTON
_MEGAPASCAL = _NEWTON / _MILLIMETRE**2

# Each entry: the symbol followed by its other spellings, and the factor.
_SPELLINGS: dict[Dimension, dict[str, float]] = {
    Dimension.FORCE: {
        "N newton newtons 牛 Н": _NEWTON,
        "daN": 10 * _NEWTON,
        "kN kilonewton kilonewtons 千牛 кН": 1e3 * _NEWTON,
        "lbf lb lbs pound pounds": 1e-3,
        "kip kips klb klbs klbf kipf": 1.0,
        "gf": 1e-3 * _KGF,
        "kgf kg кгс": _KGF,
        "tf tonnef тс": 1e3 * _KGF,
    },
    Dimension.LENGTH: {
        "µm um micron microns": 1e-3 * _MILLIMETRE,
        "mm millimeter millimeters millimetre millimetres 毫米 мм": _MILLIMETRE,
        "cm см": 10 * _MILLIMETRE,
        "m meter meters metre metres м": 1e3 * _MILLIMETRE,
        "mil mils thou": 1e-3,
        'in inch inches " ” ′′': 1.0,
        "ft foot feet '": 12.0,
    },
    Dimension.ROTATION: {
        "rad radian radians rads рад": 1.0,
        "mrad milliradian milliradians": 1e-3,
        "deg degree degrees ° grad graus grados gradi 度": math.pi / 180,
    },
    Dimension.FORCE_PER_LENGTH: {"klf": 1 / 12, "plf": 1e-3 / 12},
    Dimension.STRESS: {
        "ksi": 1.0,
        "psi": 1e-3,
        "kPa": 1e-3 * _MEGAPASCAL,
        "MPa": _MEGAPASCAL,
        "GPa": 1e3 * _MEGAPASCAL,
    },
}
_SIMPLE = {
    spelling.casefold(): Unit(spellings.split()[0], factor, dimension.powers)
    for dimension, units in _SPELLINGS.items()
    for spellings, factor in units.items()
    for spelling in spellings.split()
}
# Only the letter case tells these apart, so "mn" is no unit, and "K" no kip.
_EXACT = {
    "k": Unit("kip", 1.0, Dimension.FORCE.powers),
    "% rad": Unit("% rad", 0.01, Dimension.ROTATION.powers),
    "%rad": Unit("% rad", 0.01, Dimension.ROTATION.powers),
    "MN": Unit("MN", 1e6 * _NEWTON, Dimension.FORCE.powers),
    "mN": Unit("mN", 1e-3 * _NEWTON, Dimension.FORCE.powers),
}


def _simple(text: str) -> Unit | None:
    return _EXACT.get(text) or _SIMPLE.get(text.casefold())


def _combine(first: Unit, second: Unit, sign: int) -> Unit:
    force, length, angle = (a + sign * b for a, b in zip(first.powers, second.powers, strict=True))
    symbol = first.symbol + ("-" if sign > 0 else "/") + second.symbol
    return Unit(symbol, first.factor * second.factor**sign, (force, length, angle))


def _product(text: str) -> Unit | None:
    """A simple unit, a power of a length, or a force times a length in either order."""
    if unit := _simple(text):
        return unit
    if (power := re.fullmatch(r"([a-zA-Z]+)\.?\^?([234])", text)) and (base := _simple(power[1])):
        n = int(power[2])
        return Unit(text, base.factor**n, (0, n, 0)) if base.measures(Dimension.LENGTH) else None
    parts = re.split(r"[-·⋅•*×._\s]+", text)
    # Run together, the force comes first: "Nm" and "kNm", but "min" and "km" are no moments.
    pairs = [parts] if len(parts) == 2 else [[text[:cut], text[cut:]] for cut in range(len(text))]
    for left, right in pairs:
        first, second = _simple(left), _simple(right)
        if first and second and (len(parts) == 2 or left.casefold() not in ("m", "k")):
            moment = _combine(first, second, 1)
            if moment.measures(Dimension.MOMENT):
                return moment
    return None


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """The unit that `text` spells, or None."""
    if len(text) > 30:
        return None
    top, slash, bottom = unicodedata.normalize("NFKC", text).replace("_per_", "/").partition("/")
    is_reciprocal = top == "1" and slash
    numerator = Unit(top, 1.0, (0, 0, 0)) if is_reciprocal else _product(top.strip(" ."))
    if not slash or numerator is None:
        return numerator
    denominator = _product(bottom.strip(" ."))
    return _combine(numerator, denominator, -1) if denominator else None


# The ways of writing a multiple of a unit. Each gives the unit, and its scale as one of the rest.
_SCALED_FORMS = (
    r"[x×]? ?(?:1/(?P<divisor>10+)|10\^?(?P<power>-\d)|(?P<number>\d*[.,]?\d+))"
    r"(?: |(?<=0[01])(?=[^\d.,]))(?P<unit>.+?)(?:/div\w*)?",
    r"(?P<unit>[^/]+)/(?P<divisor>10+)",
    r"(?P<word>thousandth|hundredth)s?(?: of)?(?: an?)? (?P<unit>.+)",
)


@lru_cache(maxsize=4096)
def parse_scaled_unit(text: str) -> Unit | None:
    """Like `parse_unit`, but also a multiple of a unit, and "%" for a drift.

    Such as "0.001 in", "x0.01 mm", "1/100 mm", "mm/100", "10^-3 rad" or "thousandths of an inch".
    """
    for form in _SCALED_FORMS:
        match = re.fullmatch(form, text, re.IGNORECASE)
        if match and (unit := parse_unit(match["unit"])):
            scale = _scale(match.groupdict())
            return Unit(text, scale * unit.factor, unit.powers, scale) if scale else None
    return parse_unit("% rad" if text == "%" else text)


def _scale(parts: dict[str, str | None]) -> float:
    if number := parts.get("number"):
        return float(number.replace(",", "."))
    if word := parts.get("word"):
        return 0.001 if word.lower() == "thousandth" else 0.01
    return 10.0 ** int(parts.get("power") or 0) / int(parts.get("divisor") or 1)


class Units(StrEnum):
    """The system in which a series is written and reported."""

    US = "kip-in"
    SI = "kN-mm"

    def label(self, dimension: Dimension) -> str:
        """This system's unit of a dimension."""
        return dimension.us if self is Units.US else dimension.si

    def factor(self, dimension: Dimension) -> float:
        """The internal value of one of this system's units."""
        unit = parse_unit(self.label(dimension))
        return unit.factor if unit else 1.0

    def out(self, value: float, dimension: Dimension) -> float:
        """An internal value, in this system's unit."""
        return value / self.factor(dimension)

    def show(self, value: float, dimension: Dimension, digits: int = 3) -> str:
        """A result with its unit, for a sentence."""
        return f"{significant(self.out(value, dimension), digits)} {self.label(dimension)}".strip()

    def size(self, length: float) -> str:
        """A nominal size without its unit: a fraction of an inch, or millimetres."""
        return inches(length) if self is Units.US else brief(self.out(length, Dimension.LENGTH))

    def show_size(self, length: float) -> str:
        """A nominal size with its unit."""
        return f"{self.size(length)} {self.label(Dimension.LENGTH)}"
