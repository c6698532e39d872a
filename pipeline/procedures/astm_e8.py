"""ASTM E8: the tensile test of a metal coupon, whose values are those of ISO 6892-1.

The two differ in the yield strength that stands for the steel. Here it is that by the offset.
"""

from dataclasses import replace
from functools import partial

from pipeline.procedures import iso_6892

PROCEDURE = replace(
    iso_6892.PROCEDURE,
    name="ASTM E8",
    method=f"By ASTM E8, {iso_6892.RULES} The yield strength is Rp0.2, or else ReH.",
    evaluate=partial(iso_6892.evaluate, yield_by=("Rp02", "ReH")),
)
