"""The materials that can be calibrated, by the name that `rcfit export --format` gives each."""

from collections.abc import Sequence

from pipeline.fit.calibration.family import Corners, Family, Start, Unknown
from pipeline.mechanics.hysteretic import Hysteretic, Trilinear
from pipeline.mechanics.pinching4 import Pinching, Pinching4, opensees


def _hysteretic(positive: Corners, negative: Corners, rules: Sequence[float]) -> Hysteretic:
    pinch_x, pinch_y, beta, damage1, damage2 = rules
    envelopes = Trilinear(*positive), Trilinear(*negative)
    return Hysteretic(*envelopes, pinch_x, pinch_y, damage1, damage2, beta)


HYSTERETIC = Family(
    name="Hysteretic",
    order="f1 d1 f2 d2 f3 d3 positive and negative, pinchX pinchY damage1 damage2 beta",
    rules=(
        Unknown(0.01, 1.0),  # pinchX
        Unknown(0.01, 1.0),  # pinchY
        Unknown(0.0, 0.9),  # beta. At 1, unloading would follow the secant and dissipate nothing
    ),
    damage=(Unknown(0.0, 0.1, 0.005), Unknown(0.0, 1.0, 0.05)),
    starts=(
        Start((0.6, 0.95), (0.8, 0.2, 0.01)),  # pinched loops under a round backbone, as of screws
        Start((0.6, 0.95), (0.4, 0.7, 0.2)),  # full loops
        Start((0.8, 1.0), (0.4, 0.7, 0.1)),  # full loops and a sharp yield, as of steel
    ),
    build=_hysteretic,
)


def _pinching4(positive: Corners, negative: Corners, rules: Sequence[float]) -> Pinching4:
    pinching = Pinching(*rules[:3]), Pinching(*rules[3:6])
    return Pinching4(tuple(positive), tuple(negative), *pinching, *rules[6:])


_PINCHING = (Unknown(-0.5, 0.95), Unknown(0.01, 0.95), Unknown(-0.9, 0.5))
_USUAL_PINCHING = (0.4, 0.2, 0.0)
PINCHING4 = Family(
    name="Pinching4",
    order="f1 d1 to f4 d4 and then rDisp rForce uForce, positive and negative; gK; gD; gF; gE",
    rules=_PINCHING * 2,
    damage=(Unknown(0.0, 2.0), Unknown(0.0, 1.0, 0.3)),  # gK1 and gD1
    starts=(
        Start((0.4, 0.8, 1.0), _USUAL_PINCHING * 2),
        Start((0.4, 0.8, 1.0), (0.7, 0.08, 0.0) * 2),  # a screw or a nail that slots its hole
        Start((0.7, 0.9, 1.0), (0.1, 0.7, 0.3) * 2),  # full loops, as of steel
    ),
    build=_pinching4,
    can_run=lambda: opensees() is not None,
    defaults="rDisp {:g}, rForce {:g} and uForce {:g}, with no damage".format(*_USUAL_PINCHING),
)

FAMILIES = {"hysteretic": HYSTERETIC, "pinching4": PINCHING4}
