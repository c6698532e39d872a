"""Springs by Blewitt and Richard's published rules, each with the limits of its rule."""

from dataclasses import replace

from pipeline.core.notation import fixed
from pipeline.mechanics import published_rules
from pipeline.studies.shared.size import Size
from pipeline.studies.shared.spring import Spring

PUBLISHED_RULE = "published rule"
_OVER_TESTS = {name: fixed(ratio, 1) for name, ratio in published_rules.RULE_OVER_TEST.items()}
RULE_LIMITS = {
    "tension": (
        "In tension, Blewitt and Richard's published rule gives only K and R0, so Kp and N are "
        "interpolated in their Table 3."
    ),
    "compression": (
        f"In compression, Blewitt and Richard's published rule gives {_OVER_TESTS['compression']} "
        "times the strength of their own tests, which were of 3/8 in angles only."
    ),
    "shear": (
        f"In shear, Blewitt and Richard's published rule gives {_OVER_TESTS['shear']} times the "
        "strength of their only test, which was of 3/8 in angles."
    ),
}
_BEYOND_THEIR_TESTS = (
    "The published rule in tension is used beyond the sizes that Blewitt and Richard tested.",
    "Treat the result as an extrapolation, or test this size.",
)


def rule_spring(loading: str | None, size: Size) -> Spring | None:
    """The spring of 3 in of two angles by the rule for this loading. None if no rule covers it."""
    t, curve, doubts = size.thickness, None, []
    if t and loading in ("compression", "shear"):
        curve = published_rules.bearing_curve(loading, t, size.plate)
    elif t and loading == "tension" and size.gage and size.connection == "bolted":
        curve = published_rules.tension_curve(t, size.gage)
        if not published_rules.is_among_tension_tests(t, size.gage):
            doubts.append(_BEYOND_THEIR_TESTS)
    if not (curve and loading):
        return None
    return replace(
        Spring.exact(curve, PUBLISHED_RULE),
        tested_to=published_rules.TESTED_TO,
        doubts=tuple(doubts),
        remark=RULE_LIMITS[loading],
    )
