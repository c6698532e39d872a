"""The class of a beam's joint, by AISC 360 (commentary to B3.4) and EN 1993-1-8 (5.2).

A stiffness is in multiples of the beam's EI/L, and a strength is a share of its plastic moment.
"""

AISC_SIMPLE, AISC_RESTRAINED = 2.0, 20.0  # of the secant stiffness at the service moment
AISC_NO_STRENGTH = 0.2
STRENGTH_ROTATION = 0.02  # rad, at which AISC 360 takes the joint's strength
EN_PINNED, EN_RIGID_BRACED, EN_RIGID_UNBRACED = 0.5, 8.0, 25.0  # of the initial stiffness
EN_PINNED_STRENGTH = 0.25


def aisc_by_stiffness(secant: float) -> str:
    """The class by the secant stiffness at the service moment."""
    if secant <= AISC_SIMPLE:
        return "simple"
    return "partially restrained" if secant < AISC_RESTRAINED else "fully restrained"


def aisc_by_strength(strength: float) -> str:
    """The class by the moment at `STRENGTH_ROTATION`."""
    if strength < AISC_NO_STRENGTH:
        return "no flexural strength"
    return "partial strength" if strength < 1 else "full strength"


def en_by_stiffness(initial: float) -> str:
    """The class by the initial stiffness (5.2.2.5).

    In a frame without bracing, the code also asks that the beams' I/L be a tenth of the
    columns' or more, which is not checked.
    """
    if initial <= EN_PINNED:
        return "nominally pinned"
    if initial < EN_RIGID_BRACED:
        return "semi-rigid"
    return "rigid if braced" if initial < EN_RIGID_UNBRACED else "rigid"


def en_by_strength(strength: float) -> str:
    """The class by the moment resistance (5.2.3), where the column is no weaker than the beam."""
    if strength <= EN_PINNED_STRENGTH:
        return "nominally pinned"
    return "partial strength" if strength < 1 else "full strength"
