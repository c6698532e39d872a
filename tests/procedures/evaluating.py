"""Synthetic tests in kN, mm and MPa, and their evaluation in those units."""

from dataclasses import replace

import numpy as np

from pipeline.core.specimen import Specimen
from pipeline.core.tables import Table
from pipeline.core.units import Kind, Units
from pipeline.measure.options import PrepareOptions
from pipeline.measure.readings import Readings
from pipeline.measure.stage import measure_test
from pipeline.procedures import PROCEDURES
from pipeline.series.standards import procedure_with

SI = Units.SI
EXAMPLE = np.array([(0, 0), (1, 8), (2, 13), (4, 17), (8, 19.5), (14, 20), (20, 18), (24, 14)]).T


def evaluate(standard, d, load, kind=Kind.FORCE, given=None, specimen=None, **readings):
    """`given` are the procedure's settings, and `readings` further fields of the readings."""
    d, load = np.array(d, float) * SI.factor(kind.deformation), load * SI.factor(kind.load)
    specimen = specimen or Specimen("T")
    measured = measure_test(
        Readings(d, load, kind, **readings), specimen, PrepareOptions(toe=False), SI
    )
    found = procedure_with(standard, given or {}, SI).evaluate(measured, specimen)

    def converted(columns, rows):
        return Table("", "", columns, [{**row, "kind": kind} for row in rows]).records(SI)

    [values] = converted([quantity.column for quantity in found.quantities], [found.values])
    return replace(found, values=values, steps=converted(PROCEDURES[standard].steps, found.steps))


def picked(found, *keys):
    return [found.values[key] for key in keys]


def through(corners, count=40):
    """Readings along straight lines between the columns of `corners`."""
    at = np.linspace(0, corners.shape[1] - 1, (corners.shape[1] - 1) * count + 1)
    return [np.interp(at, np.arange(corners.shape[1]), values) for values in corners]


def plastic_cycles(amplitudes, stiffness, strength, count=40):
    """Elastic-plastic loops. `strength(cycle, sign)` is that of each half cycle."""
    d, load = [0.0], [0.0]
    tips = [(n, sign, sign * a) for n, a in enumerate(amplitudes) for sign in (1, -1)]
    for n, sign, tip in [*tips, (len(amplitudes) - 1, 1, 0)]:
        for at in np.linspace(d[-1], tip, count + 1)[1:]:
            elastic = load[-1] + stiffness * (at - d[-1])
            load.append(sign * min(sign * elastic, strength(n, sign)))
            d.append(at)
    return np.array(d), np.array(load)


def timber_joint(capacity=10.5, hold=4.0, creep=0.0, slack=0.0, end=15.0, hardening=0.0):
    """Slip and load of F = 10.5 (1 - exp(-v / 1.2)), with the two holds of EN 26891."""
    v = np.append(np.linspace(0, 3, 301), np.linspace(3, end, 121)[1:])
    F = capacity * (1 - np.exp(-v / 1.2)) + hardening * np.maximum(v - 3, 0)
    at_hold = -1.2 * np.log(1 - hold / capacity)
    crept, back = at_hold + creep, at_hold + creep - 0.2
    corners = [(at_hold, hold), (crept, hold), (back, hold / 4), (back, hold / 4), (crept, hold)]
    cycle = through(np.array(corners).T, 30)
    first = v < at_hold
    slip = np.concatenate([v[first], cycle[0], v[~first] + creep]) + slack
    return np.append(0, slip), np.concatenate([[0], F[first], cycle[1], F[~first]])


# Strain and stress of a mild steel: E 200 GPa, ReH 400, a first swing to 360, ReL 375, Rm 520.
MILD_STEEL = np.array(
    [
        *((0, 0), (0.002, 400), (0.0026, 360), (0.0035, 380), (0.01, 375), (0.02, 382)),
        *((0.05, 470), (0.1, 510), (0.16, 520), (0.22, 500), (0.26, 420)),
    ]
).T


def rounded_steel(E=200e3, proof=350.0, count=400):
    """Strain and stress by Ramberg and Osgood to 1.3 times the proof strength, and then necking."""
    stress = np.linspace(0, 1.3 * proof, count)
    strain = stress / E + 0.002 * (stress / proof) ** 15
    necking = np.linspace(0, 1, 41)[1:]
    return (
        np.append(strain, strain[-1] * (1 + 0.5 * necking)),
        np.append(stress, stress[-1] * (1 - 0.2 * necking**2)),
    )
