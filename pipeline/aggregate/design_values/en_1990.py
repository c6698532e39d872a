"""EN 1990, Annex D: one property (D7) or a resistance model (D8), from tests.

Both are lognormal, with a scatter that is not known beforehand.
"""

import math
from dataclasses import replace

import numpy as np

from pipeline.aggregate.design_values.standard import (
    Resistance,
    ResistanceModel,
    Sample,
    Standard,
    fractile,
    logarithm_steps,
    shown,
)
from pipeline.core.standards import Constant, Constants

_CHARACTERISTIC, _DESIGN = 0.95, 0.999  # the share of specimens that are to be stronger
_FEWEST, _FEWEST_FOR_DESIGN = 3, 4  # where the standard's tables of kn and kd begin
_KN_INFINITE, _KD_INFINITE = 1.64, 3.04  # kn and kd for any number of tests


def fractile_factor(n: int, share: float) -> float:
    """kn or kd: t(share, n - 1) sqrt(1 + 1/n), which gives the standard's tables within 0.03."""
    from scipy.special import stdtrit

    return float(stdtrit(n - 1, share)) * math.sqrt(1 + 1 / n)


def log_deviation(V: float) -> float:
    """Q, the deviation in the logarithm of a lognormal variable with the variation V."""
    return math.sqrt(math.log(1 + V**2))


def single_property(sample: Sample, V_min: float) -> Resistance:
    """D7: the characteristic value exp(my - kn sy) and the design value exp(my - kd sy)."""
    my, sy, steps = logarithm_steps(sample, log_deviation(V_min))
    n, kn = sample.n, fractile_factor(sample.n, _CHARACTERISTIC)
    characteristic, step = fractile("Characteristic value", my, kn, sy)
    steps += [f"kn = t({_CHARACTERISTIC}, {n - 1}) × √(1 + 1/{n}) = {shown(kn)}.", step]
    if n < _FEWEST_FOR_DESIGN:
        remark = f"A design value needs {_FEWEST_FOR_DESIGN} tests."
        return Resistance(characteristic, steps=tuple(steps), remark=remark)
    kd = fractile_factor(n, _DESIGN)
    design, step = fractile("Design value", my, kd, sy)
    steps += [f"kd = t({_DESIGN}, {n - 1}) × √(1 + 1/{n}) = {shown(kd)}.", step]
    return Resistance(characteristic, design, steps=tuple(steps))


def resistance_model(sample: Sample, V_rt: float) -> ResistanceModel:
    """D8: rk = b rt exp(-1.64 αrt Qrt - kn αδ Qδ - Q²/2), and rd with 3.04 and kd.

    `V_rt` is the scatter that its own variables give the equation.
    """
    n, r_e, r_t = sample.n, np.array(sample.tested), np.array(sample.predicted)
    b = float(r_e @ r_t / (r_t @ r_t))
    s = float(np.std(np.log(r_e / (b * r_t)), ddof=1))
    V_delta = math.sqrt(math.exp(s**2) - 1)
    Q_rt, Q_delta, Q = map(log_deviation, (V_rt, V_delta, math.hypot(V_rt, V_delta)))
    alpha_rt, alpha_delta = (Q_rt / Q, Q_delta / Q) if Q else (0.0, 0.0)
    steps = [
        f"b = Σ re rt / Σ rt² = {shown(b)}. The logarithms of re / (b rt) have a standard "
        f"deviation of {shown(s)}, so Vδ = {shown(V_delta)}.",
        f"With Vrt = {V_rt:g}: Qrt = {shown(Q_rt)}, Qδ = {shown(Q_delta)}, Q = {shown(Q)}, "
        f"αrt = {shown(alpha_rt)} and αδ = {shown(alpha_delta)}.",
    ]

    def factor(name: str, k_infinite: float, share: float) -> float:
        k = fractile_factor(n, share)
        value = b * math.exp(-k_infinite * alpha_rt * Q_rt - k * alpha_delta * Q_delta - Q**2 / 2)
        working = f"b exp(−{k_infinite} αrt Qrt − {shown(k)} αδ Qδ − Q²/2)"
        steps.append(f"{name} / rt = {working} = {shown(value)}.")
        return value

    characteristic = factor("rk", _KN_INFINITE, _CHARACTERISTIC)
    design = factor("rd", _KD_INFINITE, _DESIGN) if n >= _FEWEST_FOR_DESIGN else None
    return ResistanceModel(b, V_delta, characteristic, design, tuple(steps))


def resistance(sample: Sample, constants: Constants) -> Resistance:
    """By D7, and for an equation by D8 as well if V_rt is given."""
    found = single_property(sample, constants["V_min"])
    if sample.is_ratio and "V_rt" in constants:
        return replace(found, model=resistance_model(sample, constants["V_rt"]))
    return found


EN_1990 = Standard(
    name="EN 1990",
    method=(
        "By EN 1990, Annex D7, strengths are lognormal and their scatter is not known beforehand. "
        "The characteristic value is the 5% fractile, and the design value the 0.1% fractile."
    ),
    constants=(
        Constant("V_min", "V, least", 0.10, "The least coefficient of variation", (0, 1)),
        Constant("V_rt", "Vrt", None, "The scatter from an equation's own variables", (0, 1)),
    ),
    fewest=_FEWEST,
    resistance=resistance,
    unchecked=(
        "The tests stand for the structure, so that no conversion factor is needed",
        "The strengths are lognormal",
    ),
)
