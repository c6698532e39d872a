"""ISO 6892-1: the modulus, the yield strengths and the tensile strength of a metal coupon."""

import math
from collections.abc import Sequence

import numpy as np

from pipeline.core.document import Axis, Panel, Point
from pipeline.core.quantities import Quantity
from pipeline.core.standards import Constants
from pipeline.core.units import Dimension, Kind, Units
from pipeline.measure.evaluation import Evaluation
from pipeline.measure.flags import Flag
from pipeline.procedures.coupon import OFFSET, Coupon, ElasticLine, YieldDrop
from pipeline.procedures.figures import curve, line, plot_on
from pipeline.procedures.procedure import Input, Procedure, Test

AREA = Input("area", Dimension.AREA, "the coupon's original area")
GAUGE_LENGTH = Input("gauge_length", Dimension.LENGTH, "the extensometer's gauge length")
WIDTH = Input("width", Dimension.LENGTH, "the width of a flat coupon")
THICKNESS = Input("thickness", Dimension.LENGTH, "the thickness of a flat coupon")
DIAMETER = Input("diameter", Dimension.LENGTH, "the diameter of a round coupon")
# From magnesium to tungsten. Any other slope is the machine's, or has a wrong area or unit in it.
_MODULI = np.array([40e3, 450e3]) * Units.SI.factor(Dimension.STRESS)
_MOST_TRUE_TURNS = 10  # of the force. Yielding and necking make fewer, and noise far more
_ROUNDS = 3  # E rests on the yield strength, and that on E. Both have settled by then
_PEAK_PASSED = 0.99  # of Rm: a last stress below this shows that the greatest was reached


def evaluate(
    test: Test, _constants: Constants, yield_by: Sequence[str] = ("ReH", "Rp02")
) -> Evaluation:
    """The yield strength that stands for the steel is the first of `yield_by` that it has."""
    area = 1.0 if test.kind is Kind.STRESS else original_area(test)
    if area is None:
        return Evaluation(flags=[test.lacks(AREA, "stress")])
    length = test.inputs.get("gauge_length") if test.kind is Kind.FORCE else 1.0
    coupon = _coupon(test, area, length or 1.0)
    elastic, drop, values = _strengths(coupon, yield_by, has_strain=bool(length))
    flags = _strain_flags(test, elastic, length)
    if elastic and not _is_metal(elastic):
        elastic, drop, values = _strengths(coupon, yield_by, has_strain=False)
    remarks = []
    if elastic and values["Rp02"] is None:
        remarks.append("The strain ends before the offset line meets the curve.")
    Rm = values["Rm"] = float(coupon.stress[drop.lower if drop else 0 :].max())
    is_bound = coupon.level[-1] > _PEAK_PASSED * Rm
    if is_bound:
        remarks.append("The record ends at its greatest stress, which Rm may exceed.")
    figure = _figure(test, coupon, elastic, drop, values, length or 1.0)
    return Evaluation(values, figure, remarks, bounds=["Rm"] * bool(is_bound), flags=flags)


def _is_metal(elastic: ElasticLine) -> bool:
    return bool(_MODULI[0] <= elastic.E <= _MODULI[1])


def _strain_flags(test: Test, elastic: ElasticLine | None, length: float | None) -> list[Flag]:
    """Why the deformation gives no modulus, or one that is in doubt."""
    is_travel = test.kind is Kind.FORCE and test.measured.record.readings.is_crosshead
    if not length and is_travel:
        return [Flag("no_modulus", "The machine's travel is no strain, so there is no E or Rp0.2.")]
    if not length:
        return [test.lacks(GAUGE_LENGTH, "E or Rp0.2")]
    if not (elastic and _is_metal(elastic)):
        slope = test.show(elastic.E, Dimension.STRESS) if elastic else "not above zero"
        cause = f"The elastic slope is {slope}, unlike any metal, so there is no E or Rp0.2."
        remedy = "Check the area, the gauge length, and that the strain is a sound extensometer's."
        return [Flag("no_modulus", cause, remedy)]
    cause = "The deformation may be the machine's travel, which gives too low a modulus."
    remedy = (
        "If it is, leave gauge_length out. If it is an extensometer's, divide it by gauge_length "
        "in deformation_formula."
    )
    return [Flag("crosshead", cause, remedy, shared_cause=cause)] if is_travel else []


def original_area(test: Test) -> float | None:
    """As given, or else that of a flat or a round coupon's sizes."""
    given = test.inputs
    if "area" in given:
        return given["area"]
    if "width" in given and "thickness" in given:
        return given["width"] * given["thickness"]
    return math.pi * given["diameter"] ** 2 / 4 if "diameter" in given else None


def _coupon(test: Test, area: float, length: float) -> Coupon:
    """Stress is the force over the original area, and strain is the extensometer's."""
    record = next(iter(test.measured.sides.values())).record
    d, load = record.kept()
    later = record.axes.load_sign * (record.readings.later_load - record.axes.load_origin)
    turns = np.count_nonzero(np.diff(np.sign(np.diff(load))))
    noise = record.noise.load if turns > _MOST_TRUE_TURNS else 0.0
    return Coupon(np.append(load, later) / area, d / length, noise / area)


def _strengths(
    coupon: Coupon, yield_by: Sequence[str], has_strain: bool
) -> tuple[ElasticLine | None, YieldDrop | None, dict[str, float | None]]:
    strength = float(coupon.stress[: len(coupon.strain)].max())
    for _ in range(_ROUNDS):
        elastic = coupon.elastic_line(strength) if has_strain else None
        drop = coupon.yield_drop(elastic)
        values = {
            "E": elastic.E if elastic else None,
            "R2": elastic.R2 if elastic else None,
            "Rp02": coupon.proof_strength(elastic) if elastic else None,
            "ReH": float(coupon.stress[drop.upper]) if drop else None,
            "ReL": float(coupon.level[drop.lower]) if drop else None,
        }
        values["yield_strength"] = next(filter(None, map(values.get, yield_by)), None)
        strength = values["yield_strength"] or strength
    return elastic, drop, values


def _figure(
    test: Test,
    coupon: Coupon,
    elastic: ElasticLine | None,
    drop: YieldDrop | None,
    values: dict[str, float | None],
    length: float,
) -> list[Panel]:
    """The knee with its construction lines, if there is a strain, and then the whole curve."""
    up, stress = Axis("Stress", Dimension.STRESS), coupon.stress[: len(coupon.strain)]
    across, x = Axis(test.kind.axes[0], test.kind.deformation), coupon.strain * length
    if elastic:
        across, x = Axis("Strain (%)"), 100 * (coupon.strain - elastic.start)
    yields = zip(drop or (), ("ReH", "ReL"), strict=False)
    points: list[tuple[Point, str]] = [
        ((x[i], stress[i]), name) for i, name in yields if i < len(x)
    ]
    Rm = values["Rm"] or 0.0
    traces = [curve(x, stress, "Readings"), line([(0, Rm), (x.max(), Rm)], "Rm", 3)]
    if not elastic:
        return [plot_on(across, up, traces, points)]
    Rp02, top = values["Rp02"], 1.05 * (values["yield_strength"] or stress.max())
    if Rp02:
        points.append(((100 * (OFFSET + Rp02 / elastic.E), Rp02), "Rp0.2"))
    end = 1.3 * max([100 * (OFFSET + top / elastic.E), *(at for (at, _), _ in points)])
    near = slice(int(np.argmax(np.append(x > end, True))) + 1)
    knee = [
        curve(x[near], stress[near], "Readings"),
        line([(0, 0), (100 * top / elastic.E, top)], "E"),
        line([(100 * OFFSET, 0), (100 * (OFFSET + top / elastic.E), top)], "Offset line", 3),
    ]
    return [plot_on(across, up, knee, points), plot_on(across, up, traces, title="Whole strain")]


def _strength(key: str, label: str, meaning: str) -> Quantity:
    return Quantity(key, label, Dimension.STRESS, meaning)


RULES = (
    "stress is the force over the original area, and strain is the extensometer's. The modulus E "
    "is the least-squares slope between 10% and 40% of the yield strength. ReH is the greatest "
    "stress before the force first falls by 0.5%, and ReL the least while yielding, after the "
    "first swing. Rp0.2 is where the elastic line, moved by 0.2% of strain, meets the curve. The "
    "tensile strength Rm is the greatest stress after yielding."
)
PROCEDURE = Procedure(
    name="ISO 6892-1",
    method=f"By ISO 6892-1, {RULES} The yield strength is ReH, or else Rp0.2.",
    kinds=(Kind.STRESS, Kind.STRAIN, Kind.FORCE),
    quantities=(
        _strength("yield_strength", "Yield strength", "ReH or Rp02, as the standard prefers."),
        _strength("Rm", "Tensile strength, Rm", "The greatest stress after yielding."),
        _strength("E", "Modulus, E", "The slope from 10% to 40% of the yield strength."),
        _strength("ReH", "Upper yield, ReH", "The greatest stress before the force first falls."),
        _strength("ReL", "Lower yield, ReL", "The least stress while yielding."),
        _strength("Rp02", "Proof strength, Rp0.2", "The stress at 0.2% of plastic strain."),
        Quantity(
            "R2",
            "R² of E",
            Dimension.NUMBER,
            "How straight the curve is where E is taken.",
            style="exact",
            is_summed_up=False,
        ),
    ),
    evaluate=evaluate,
    inputs=(AREA, GAUGE_LENGTH, WIDTH, THICKNESS, DIAMETER),
    unchecked=("The coupon's shape, the rate of straining and the class of the extensometer",),
    strength="Rm",
    is_for_coupons=True,
)
