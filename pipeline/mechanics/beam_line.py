"""A uniformly loaded beam with like connections at both ends (LeBouton, Appendix C).

w is the load per length, L the span and EI the stiffness in bending, in any consistent units.
The beam is elastic and prismatic.
"""

from collections.abc import Callable

from scipy.optimize import brentq

_ALLOWABLE_OVER_YIELD = 24 / 36  # in bending. LeBouton takes 24 ksi for A36 steel
SHORTCUT_SPANS = 20  # in depths: the longest span that he takes the L/d shortcut to


def fixed_end_moment(w: float, L: float) -> float:
    """The end moment if neither end can turn."""
    return w * L**2 / 12


def simple_rotation(w: float, L: float, EI: float) -> float:
    """The end rotation if both ends are pinned."""
    return w * L**3 / (24 * EI)


def line_moment(theta: float, w: float, L: float, EI: float) -> float:
    """The end moment that leaves the beam with an end rotation theta."""
    return fixed_end_moment(w, L) - 2 * EI * theta / L


def end_rotation(moment: Callable[[float], float], w: float, L: float, EI: float) -> float:
    """Where the connection's curve meets the beam line. Raises ValueError if it does not."""
    free = simple_rotation(w, L, EI)
    if moment(free) < 0:
        raise ValueError(
            "a negative Kp takes all strength from the connection within this rotation"
        )
    return float(brentq(lambda t: moment(t) - line_moment(t, w, L, EI), 0, free, xtol=1e-12 * free))


def allowable_stress(Fy: float) -> float:
    """The bending stress at midspan that the L/d shortcut assumes."""
    return _ALLOWABLE_OVER_YIELD * Fy


def shortcut_rotation(span_over_depth: float, E: float, Fy: float) -> float:
    """The end rotation of a simple beam at its allowable bending stress (LeBouton Eq. 5)."""
    return 2 / 3 * allowable_stress(Fy) / E * span_over_depth
