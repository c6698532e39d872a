"""AISI S100, section K2.1.1: the resistance factor φ and the safety factor Ω from tests."""

import math

from pipeline.aggregate.design_values.standard import (
    Resistance,
    Sample,
    Standard,
    shown,
)
from pipeline.core.notation import counted, fixed, percent
from pipeline.core.standards import Condition, Constant, Constants

_CP_OF_THREE = 5.7  # the formula has no value for three tests
_WITH_THREE_MORE = 6  # tests: the first three, and the three that a wide spread calls for


def correction_factor(n: int) -> float:
    """CP, which allows for a small number of tests: (1 + 1/n)(n - 1)/(n - 3)."""
    return _CP_OF_THREE if n == 3 else (1 + 1 / n) * (n - 1) / (n - 3)


def spread(sample: Sample, most: float) -> Condition:
    """If any test lies over 15% from the mean of its replicates, three more tests are needed."""
    rule = f"No test lies over {percent(most)} from its group's mean, or three more were made"
    farthest = max(abs(value / sample.mean - 1) for value in sample.values)
    if farthest <= most or math.isclose(farthest, most) or sample.n >= _WITH_THREE_MORE:
        return Condition(rule, True)
    remark = (
        f"A test lies over {percent(most)} from the mean, so the standard asks for "
        f"{counted(_WITH_THREE_MORE - sample.n, 'more test')} before this value is used."
    )
    return Condition(rule, False, remark)


def correlation(sample: Sample, least: float) -> Condition:
    """An equation needs a correlation of 0.8 between tested and predicted loads."""
    rule = f"An equation's correlation with its tests is at least {least:g}"
    found = sample.correlation
    if found is None:
        remark = "The correlation was not checked, since the predictions do not vary."
        return Condition(rule, None, remark)
    if found >= least:
        return Condition(rule, True)
    remark = f"The correlation with the tests is {fixed(found, 2)}, and φ needs {least:g} or more."
    return Condition(rule, False, remark)


def resistance(sample: Sample, constants: Constants) -> Resistance:
    """φ = Cφ Mm Fm Pm exp(-β0 sqrt(VM² + VF² + CP VP² + VQ²)), and Ω = 1.6/φ.

    The nominal strength is the replicates' mean, with Pm = 1, or else what the equation gives.
    """
    if sample.is_ratio:
        condition = correlation(sample, constants["correlation_min"])
        if condition.is_met is False:
            return Resistance(conditions=(condition,))
    else:
        condition = spread(sample, constants["deviation_max"])
    C, Mm, Fm, beta = (constants[key] for key in ("C_phi", "Mm", "Fm", "beta_0"))
    VM, VF, VQ, product = (constants[key] for key in ("VM", "VF", "VQ", "phi_omega"))
    Pm, nominal = (sample.mean, 1.0) if sample.is_ratio else (1.0, sample.mean)
    VP, CP = max(sample.cov, constants["VP_min"]), correction_factor(sample.n)
    scatter = math.sqrt(VM**2 + VF**2 + CP * VP**2 + VQ**2)
    phi = C * Mm * Fm * Pm * math.exp(-beta * scatter)
    omega = product / phi if phi else math.inf
    steps = [
        f"Pm = {shown(Pm)}. The tests' coefficient of variation is {shown(sample.cov)}, and at "
        f"least {constants['VP_min']:g} is taken: VP = {shown(VP)}.",
        f"For {sample.n} tests, CP = {shown(CP)}.",
        f"√({VM:g}² + {VF:g}² + {shown(CP)} × {shown(VP)}² + {VQ:g}²) = {shown(scatter)}.",
        f"φ = {C:g} × {Mm:g} × {Fm:g} × {shown(Pm)} × exp(−{beta:g} × {shown(scatter)}) = "
        f"{shown(phi)}, and Ω = {product:g} / φ = {shown(omega)}.",
    ]
    if not sample.is_ratio:
        steps.append(
            f"Design strength = φ × {shown(nominal)} = {shown(phi * nominal)}, and allowable "
            f"strength = {shown(nominal)} / Ω = {shown(nominal / omega)}."
        )
    design, allowable = phi * nominal, nominal / omega
    return Resistance(None, design, allowable, phi, omega, tuple(steps), conditions=(condition,))


AISI_S100 = Standard(
    name="AISI S100",
    method=(
        "By AISI S100, section K2.1.1, φ = Cφ Mm Fm Pm exp(−β0 √(VM² + VF² + CP VP² + VQ²)). For "
        "replicates the nominal strength is their mean, Pm is 1 and VP their coefficient of "
        "variation. The design strength (LRFD) is φ times the nominal, and the allowable strength "
        "(ASD) the nominal over Ω."
    ),
    constants=(
        Constant("C_phi", "Cφ", 1.52, "The calibration coefficient for LRFD", (1, 2), True),
        Constant("VQ", "VQ", 0.21, "The coefficient of variation of the load", (0, 1), True),
        Constant("beta_0", "β0", 3.5, "The target reliability index for connections", (1, 6)),
        Constant("Mm", "Mm", 1.10, "The mean material factor", (0.5, 2)),
        Constant("Fm", "Fm", 1.00, "The mean fabrication factor", (0.5, 2)),
        Constant("VM", "VM", 0.10, "The material's coefficient of variation (bolts: 0.08)", (0, 1)),
        Constant("VF", "VF", 0.10, "The same of fabrication (bolts: 0.05)", (0, 1)),
        Constant(
            "VP_min", "VP, least", 0.065, "The least coefficient of variation of tests", (0, 1)
        ),
        Constant("phi_omega", "φΩ", 1.6, "The product of the two factors", (1, 2)),
        Constant("deviation_max", "", 0.15, "How far a test may lie from the mean", (0, 1), True),
        Constant("correlation_min", "Cc, least", 0.8, "An equation's least correlation", (0, 1)),
    ),
    fewest=3,  # the fewest for which the standard gives CP
    resistance=resistance,
    unchecked=(
        "The specimens are nominally identical, and stand for what will be built",
        "Results are reduced where the steel was stronger or thicker than specified",
    ),
)
