"""EN 14358: the characteristic value of a timber product or joint, lognormal."""

import math

from pipeline.aggregate.design_values.standard import (
    Resistance,
    Sample,
    Standard,
    fractile,
    logarithm_steps,
    shown,
)
from pipeline.core.standards import Constant, Constants
from pipeline.core.units import Dimension, Units

_CONFIDENCE = 0.75
_NORMAL_95 = 1.64485  # standard deviations from the mean to the 5% fractile


def tolerance_factor(n: int) -> float:
    """ks: the 75% point of the noncentral t (n - 1; 1.64485 sqrt n), over sqrt n."""
    from scipy.special import nctdtrit

    return float(nctdtrit(n - 1, _NORMAL_95 * math.sqrt(n), _CONFIDENCE)) / math.sqrt(n)


def resistance(sample: Sample, constants: Constants) -> Resistance:
    """The characteristic value exp(my - ks sy), and kmod times that over γM if kmod is given."""
    my, sy, steps = logarithm_steps(sample, constants["sy_min"])
    ks = tolerance_factor(sample.n)
    characteristic, step = fractile("Characteristic value", my, ks, sy)
    steps += [f"For {sample.n} tests, ks = {shown(ks)}.", step]
    if "k_mod" not in constants:
        remark = "A design value needs the factor kmod, which depends on the duration of the load."
        return Resistance(characteristic, steps=tuple(steps), remark=remark)
    k_mod, gamma = constants["k_mod"], constants["gamma_M"]
    design = k_mod * characteristic / gamma
    steps.append(
        f"Design value = {k_mod:g} × {shown(characteristic)} / {gamma:g} = {shown(design)}."
    )
    return Resistance(characteristic, design, steps=tuple(steps))


EN_14358 = Standard(
    name="EN 14358",
    method=(
        "By EN 14358, strengths are lognormal, and the characteristic value is their 5% fractile "
        "at a confidence of 75%. That standard gives no design value: it is kmod times the "
        "characteristic value over γM, as in EN 1995-1-1."
    ),
    constants=(
        Constant("sy_min", "s, least", 0.05, "The least deviation of the logarithms", (0, 1), True),
        Constant("k_mod", "kmod", None, "For the duration of load and the moisture", (0.1, 1.5)),
        Constant("gamma_M", "γM", 1.3, "The partial factor for connections", (1, 3)),
    ),
    fewest=3,  # where the standard's table of ks begins
    resistance=resistance,
    unchecked=(
        "The specimens are a random sample, of timber with the specified density and moisture",
        "The strengths are lognormal",
    ),
    slip_limit=15 * Units.SI.factor(Dimension.LENGTH),  # by EN 26891
)
