"""Uniaxial materials for OpenSees, as Tcl or as Python."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.core.notation import percent
from pipeline.core.units import Units
from pipeline.export.materials import CyclicSpring, Material
from pipeline.export.solvers.shared import caution_lines, description, opening, quoted
from pipeline.fit.calibration.family import Calibration
from pipeline.measure.envelope import FAILURE_SHARE
from pipeline.mechanics.richard import RichardCurve

_TOLERANCE = 0.0008  # of the load, so that the material is within 0.1% between its points too
_WIDTH = 90


@dataclass(frozen=True)
class _Command:
    """One uniaxialMaterial command, under its lines of comment. A list of points is wrapped."""

    comments: Sequence[str]
    words: Sequence[str | float]
    is_wrapped: bool = False


def steel02(curve: RichardCurve) -> list[float]:
    """Fy, E0, b, R0, cR1 and cR2 that give this curve on first loading. cR2 = 0 gives NaN.

    The Menegotto-Pinto equation is Richard's, with Fy at the crossing of the two asymptotes.
    """
    Fy = curve.R0 * curve.K / (curve.K - curve.Kp)
    return [Fy, curve.K, curve.Kp / curve.K, curve.N, 0.0, 0.15]


def tcl_script(material: Material, units: Units, tag: int) -> str:
    """The materials of a curve in Tcl, numbered from `tag`."""
    return _script(description(material, "OpenSees", units), _commands(material, tag), False)


def python_script(material: Material, units: Units, tag: int) -> str:
    """The materials of a curve for openseespy, numbered from `tag`."""
    return _script(description(material, "OpenSees", units), _commands(material, tag), True)


def cyclic_script(spring: CyclicSpring, units: Units, tag: int, *, in_python: bool) -> str:
    """A calibrated material in these units, in Tcl or for openseespy."""
    kind, calibration, family = spring.kind, spring.calibration, spring.calibration.family
    factors = 1 / units.factor(kind.load), 1 / units.factor(kind.deformation)
    d = factors[1] * np.concatenate([test.deformation for test in calibration.tests])
    names = ", ".join(quoted(test.name) for test in calibration.tests)
    comments = [
        *opening(f"A {family.name} material for OpenSees", kind, units),
        *([f"Group: {quoted(spring.group)}"] if spring.group else []),
        f"Test{'s' * (len(calibration.tests) > 1)}: {names}",
    ]
    if calibration.follows_loops:
        comments += [
            f"Fitted to the last load above {percent(FAILURE_SHARE)} of the peak: {len(d)} "
            f"readings, from {d.min():.4g} to {d.max():.4g}.",
            *spring.agreement,
            "The energy ratio is the work done on the material over that done on the specimens.",
        ]
    comments += [*_envelope_lines(calibration), *caution_lines(spring.cautions)]
    words = [family.name, tag, *calibration.material.scaled(*factors).arguments()]
    return _script(comments, [_Command([f"tag, {family.order}"], words)], in_python)


def _envelope_lines(calibration: Calibration) -> list[str]:
    """How the envelope differs from the backbone, which an RMS error over the loops hides."""
    ratios = calibration.envelope_ratios
    peaks = " and ".join(percent(peak) for peak, _ in ratios)
    slopes = " and ".join(f"{slope:.2g}" if slope else "unknown" for _, slope in ratios)
    sides = ", positive and negative" if len(ratios) > 1 else ""
    return [
        f"The envelope reaches {peaks} of the measured peak{sides}.",
        f"Its first slope, which also sets the unloading, is {slopes} times the test's stiffness.",
        "It never fails: past the last point it levels, or rises on. Limit it with MinMax.",
    ]


def _commands(material: Material, tag: int) -> list[_Command]:
    """Steel02 for a Richard curve with a knee, and then ElasticMultiLinear, which follows any."""
    commands = []
    curve = material.positive.curve
    if isinstance(curve, RichardCurve) and curve.Kp < curve.K:
        comments = [
            f"Material {tag}: the positive branch, exact on first loading and the same both ways."
        ]
        if curve.Kp < 0:
            comments.append("Its load falls without end. Stay within the other material's points.")
        commands.append(_Command(comments, ["Steel02", tag, *steel02(curve)]))
        tag += 1
    strain, stress = material.points(_TOLERANCE, level_ends=True).T.tolist()
    comment = f"Material {tag}: both branches. It is elastic, so it unloads along the curve."
    words: list[str | float] = [
        "ElasticMultiLinear",
        tag,
        0.0,
        "-strain",
        *strain,
        "-stress",
        *stress,
    ]
    return [*commands, _Command([comment], words, is_wrapped=True)]


def _script(comments: Sequence[str], commands: Sequence[_Command], in_python: bool) -> str:
    lines = [f"# {comment}" for comment in comments]
    if in_python:
        lines.append("import openseespy.opensees as ops")
    for command in commands:
        words = [float(f"{w:.10g}") if isinstance(w, float) else w for w in command.words]
        if in_python:
            text, joint = f"ops.uniaxialMaterial({', '.join(map(repr, words))})", "\n    "
        else:
            text, joint = f"uniaxialMaterial {' '.join(map(str, words))}", " \\\n    "
        if command.is_wrapped:
            parts = textwrap.wrap(text, _WIDTH, break_on_hyphens=False, break_long_words=False)
            text = joint.join(parts)
        lines += ["", *(f"# {comment}" for comment in command.comments), text]
    return "\n".join(lines) + "\n"
