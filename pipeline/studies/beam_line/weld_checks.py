"""The two welds of one connection: by the methods of 1980, and by AISC 360 with the base metal."""

from dataclasses import dataclass, replace

from pipeline.core.problems import Problem
from pipeline.core.units import Dimension, Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics import aisc_360, welds
from pipeline.mechanics.aisc_360 import Strength, shear_strengths
from pipeline.studies.shared.agreement import angle_legs
from pipeline.studies.shared.beams import Beam
from pipeline.studies.shared.size import Size
from pipeline.studies.shared.strengths import read_grade
from pipeline.studies.shared.study import caution

WELD_COLUMNS = (
    *("weld_A", "weld_B", "web_leg", "setback"),
    *("Fu", "angle_Fy", "angle_Fu", "support_thickness"),
)
WELD_METAL, TWISTED_WELD = "weld metal", "weld metal, by the Manual"
LENGTH = Dimension.LENGTH
_SETBACK = 0.5  # in, from the heel of the angle to the end of the beam, as in LeBouton's cases
_LARGEST_FILLET = 1.5  # in. A larger one is in sixteenths or millimetres


@dataclass(frozen=True)
class Legs:
    """The outstanding leg if known, the leg on the web, and the return b of Weld A."""

    outstanding: float | None
    web: float
    b: float

    @classmethod
    def of(cls, entry: Entry) -> "Legs | None":
        """None if the row gives no leg on the web. Raises Refusal if it then has a weld."""
        outstanding, web = angle_legs(entry, "leg", "web_leg")
        if web is None:
            if "weld_A" in entry or "weld_B" in entry:
                cause = "The welds need the angle's legs."
                raise entry.refuse("angle", cause, "Give angle or web_leg.")
            return None
        setback = entry.number("setback", LENGTH) or _SETBACK
        if setback >= web:
            cause = "The setback leaves no leg on the web."
            raise entry.refuse("setback", cause, "Make it smaller.")
        return cls(outstanding, web, web - setback)

    def arm(self, length: float) -> float:
        """a: from the support to the centroid of Weld A."""
        return self.web - welds.centroid(self.b, length)

    def eccentricity_of_A(self, length: float, e: float) -> float:
        """What Weld A is designed for: the computed eccentricity e, or the Manual's if greater.

        Short angles attract so little moment that e is near zero. The shear may still act at the
        face of the support, as the Manual assumes.
        """
        return max(e, self.arm(length))


@dataclass(frozen=True)
class WeldCheck:
    """Strengths as shears on the connection.

    `elastic`, `ultimate` and `manual` are allowable loads of 1980, for the weld metal alone: by
    the elastic method, by the instantaneous centre with the end moment, and without that moment.
    `aisc` has every limit state of AISC 360 that could be checked, and `unchecked` the parts
    whose size is not known.
    """

    D: float
    elastic: float
    ultimate: float
    manual: float | None
    aisc: list[Strength]
    unchecked: list[str]
    warnings: list[Problem]

    @property
    def allowable_1980(self) -> float:
        """The lesser of the loads with and without the end moment."""
        return min(self.ultimate, self.manual or self.ultimate)

    @property
    def governing(self) -> Strength:
        """The least allowable strength. As φΩ is 1.5 for each, it is the least factored one too."""
        return min(self.aisc, key=lambda strength: strength.allowable)

    @property
    def is_base_metal_weaker(self) -> bool:
        """Whether something other than the weld itself governs."""
        return self.governing.name not in (WELD_METAL, TWISTED_WELD)


@dataclass(frozen=True)
class _Part:
    """Steel that a weld joins: its thickness if known, its Fu, and how many fillets share it."""

    name: str
    thickness: float | None
    Fu: float
    fillets: int = 1


def check_weld_A(entry: Entry, beam: Beam, legs: Legs, d: float, e: float) -> WeldCheck | None:
    """The C shapes on the web, for angles of length d and a shear e from their centroid."""
    D = _sixteenths(entry, "weld_A")
    if D is None:
        return None
    (Fy, Fu), section = read_grade(entry), beam.section
    parts = [_Part("web", section.web, Fu, fillets=2), _angles(entry)]
    counted, warnings = _counted_size(entry, "A", D, parts)
    nominal = min(
        welds.instantaneous_centre(welds.law_aisc, counted, d, arm, legs.b)
        for arm in (e, legs.arm(d))
    )
    weld = Strength(WELD_METAL, nominal)
    unit_force = welds.weld_A_force(1, legs.eccentricity_of_A(d, e), legs.b, d)
    strengths = [weld, *_under_weld(weld, counted, parts), *_angles_in_shear(entry, d)]
    if section.web and section.depth:
        strengths += shear_strengths("web", section.depth * section.web, Fy, Fu)
    if not section.web:
        warnings.append(caution(entry, "The beam's web is not checked under Weld A.", "Give web."))
    check = WeldCheck(
        D,
        elastic=D / welds.weld_A_required(unit_force),
        ultimate=welds.instantaneous_centre(welds.law_1980, D, d, e, legs.b),
        manual=welds.instantaneous_centre(welds.law_1980, D, d, legs.arm(d), legs.b),
        aisc=strengths,
        unchecked=[part.name for part in parts if not part.thickness],
        warnings=warnings,
    )
    return _with_base_metal_warning(entry, "A", check)


def check_weld_B(entry: Entry, legs: Legs, d: float, e: float) -> WeldCheck | None:
    """The two lines on the support, which the shear bends over a + e and twists over the leg.

    AISC's weld metal is the lesser under each of the two alone. The Manual has only the twist.
    """
    D = _sixteenths(entry, "weld_B")
    if D is None:
        return None
    arm, leg = legs.arm(d) + e, legs.outstanding
    support = entry.number("support_thickness", LENGTH)
    parts = [_Part("support", support, read_grade(entry)[1]), _angles(entry)]
    counted, warnings = _counted_size(entry, "B", D, parts)
    weld = _weld_B_metal(counted, d, arm, leg)
    if not leg:
        cause = "Weld B is not checked for the eccentricity of the outstanding leg."
        warnings.append(caution(entry, cause, "Give angle or leg."))
    check = WeldCheck(
        D,
        elastic=welds.weld_B_elastic(D, d, arm),
        ultimate=welds.instantaneous_centre(welds.law_1980, D, d, arm),
        manual=welds.weld_B_manual(D, d, leg) if leg else None,
        aisc=[weld, *_under_weld(weld, counted, parts), *_angles_in_shear(entry, d)],
        unchecked=[part.name for part in parts if not part.thickness],
        warnings=warnings,
    )
    return _with_base_metal_warning(entry, "B", check)


def weld_B_required(V: float, legs: Legs, d: float, e: float) -> float:
    """The fillet, unrounded, whose weld metal allows the shear V both as in 1980 and as today."""
    arm = legs.arm(d) + e
    in_1980 = welds.instantaneous_centre(welds.law_1980, 1, d, arm)
    return V / min(in_1980, _weld_B_metal(1, d, arm, legs.outstanding).allowable) / 16


def _weld_B_metal(D: float, d: float, arm: float, leg: float | None) -> Strength:
    strengths = [Strength(WELD_METAL, welds.instantaneous_centre(welds.law_aisc, D, d, arm))]
    if leg:
        strengths.append(Strength(TWISTED_WELD, welds.weld_B_manual(D, d, leg, welds.NOMINAL)))
    return min(strengths, key=lambda strength: strength.nominal)


def _sixteenths(entry: Entry, name: str) -> float | None:
    size = entry.number(name, LENGTH)
    if size and size > _LARGEST_FILLET:
        cause = f"A fillet of {entry.units.show_size(size)} is too large for a framing angle."
        raise entry.refuse(name, cause, 'Give the size itself, as in 5/16 or "8 mm".')
    return 16 * size if size else None


def _angles(entry: Entry) -> _Part:
    return _Part("angles", Size.of(entry).thickness, read_grade(entry, "angle_")[1])


def _angles_in_shear(entry: Entry, d: float) -> list[Strength]:
    t = Size.of(entry).thickness
    return shear_strengths("angles", 2 * t * d, *read_grade(entry, "angle_")) if t else []


def _under_weld(weld: Strength, D: float, parts: list[_Part]) -> list[Strength]:
    """Shear rupture along the weld: a part too thin to match it takes strength in proportion."""
    return [
        Strength(
            f"rupture of the {part.name} along the weld",
            weld.nominal * part.thickness / welds.matching_thickness(D, part.Fu, part.fillets),
        )
        for part in parts
        if part.thickness
    ]


def _counted_size(
    entry: Entry, weld: str, D: float, parts: list[_Part]
) -> tuple[float, list[Problem]]:
    """The sixteenths that AISC 360 lets count, and warnings of a fillet beyond its limits."""
    size, edge, show = D / 16, Size.of(entry).thickness, entry.units.show_size
    permitted = aisc_360.permitted_fillet(size, edge) if edge else size
    warnings = []
    if edge and permitted < size:
        cause = (
            f"Weld {weld} is a fillet of {show(size)} along an edge of {show(edge)}, where AISC "
            f"360 allows {show(permitted)}. Its AISC strengths count only that."
        )
        warnings.append(caution(entry, cause, "Use a smaller fillet, or thicker angles."))
    thinner = min((part.thickness for part in parts if part.thickness), default=None)
    if thinner and aisc_360.is_fillet_too_small(size, thinner):
        least = aisc_360.least_fillet(thinner, is_metric=entry.units is Units.SI)
        cause = (
            f"Weld {weld} is a fillet of {show(size)}, where AISC 360 asks for {show(least)} on "
            f"steel {show(thinner)} thick."
        )
        warnings.append(caution(entry, cause, "Use a larger fillet."))
    return 16 * permitted, warnings


def _with_base_metal_warning(entry: Entry, weld: str, check: WeldCheck) -> WeldCheck:
    if not check.is_base_metal_weaker:
        return check
    cause = f"The base metal governs Weld {weld}, by {check.governing.name}."
    remedy = "Use the AISC strengths, as those of 1980 are of the weld alone, or thicken that part."
    return replace(check, warnings=[*check.warnings, caution(entry, cause, remedy)])
