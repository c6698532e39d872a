"""A value that the readings cannot give is empty with its reason, and a bound is called one."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.specimen import Specimen
from pipeline.core.units import Kind, Units
from pipeline.measure.checks import AsRead, checked
from pipeline.measure.options import PrepareOptions
from pipeline.measure.readings import Readings
from pipeline.measure.stage import measure_test
from tests.cyclic_records import history, write_record
from tests.measure.records import noisy, whole
from tests.support import codes, fit

D = np.linspace(0, 24, 241)
LOAD = np.interp(D, [0, 1, 2, 4, 8, 14, 20, 24], [0, 8, 13, 17, 19.5, 20, 18, 14])


def only(d, load):
    [curve] = whole(d, load).curves
    return curve


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("yield_load", 20.1),
        ("slip_load", 21),
        ("yield_deformation", 23),
        ("ultimate_deformation", 25),
        ("energy", 500),
        ("stiffness", 9.5),
        ("stiffness", 7),
    ],
)
def test_a_value_that_the_readings_contradict_is_withheld_and_the_peak_stays(name, wrong):
    curve = only(D, LOAD)
    as_read = [AsRead.of(curve.record, 0)]
    assert checked(curve.values, as_read, 0.4, False) == (curve.values, {})
    values, reasons = checked(replace(curve.values, **{name: wrong}), as_read, 0.4, False)
    assert (getattr(values, name), values.peak_load) == (None, 20)
    assert name in reasons


def test_a_gauge_that_shows_no_first_rise_gives_no_stiffness_and_the_test_counts():
    load = np.append(np.linspace(0, 15, 6), np.interp(D[1:], [0, 5, 24], [15, 20, 5]))
    [result] = fit(np.append(1e-5 * np.arange(6), D[1:]), load)
    values = result.evidence.features
    assert (values.stiffness, values.ductility, values.stiffness_most) == (None, None, None)
    assert (values.peak_load, result.counts, "withheld" in codes(result)) == (20, True, True)


def test_a_peak_before_the_gauge_moves_is_fitted_below_the_readings():
    d = np.append(np.zeros(8), D[1:])
    load = np.append([0, 5, 12, 18, 20, 18, 14, 11], np.interp(D[1:], [0, 24], [10, 2]))
    [result] = fit(d, load)
    assert (result.evidence.features.ultimate_deformation, result.counts) == (None, True)
    assert result.fit.curve.load(np.linspace(0, result.evidence.window[1], 999)).max() < 22


def test_a_curve_that_would_overshoot_between_sparse_readings_is_held_down():
    [result] = fit(np.array([0, 0.05, 0.1, 5, 5.1]), np.array([0, 5, 10, 10.2, 9.0]), tail=False)
    assert "held_down" in codes(result)
    assert result.fit.curve.load(np.linspace(0, 5.1, 999)).max() <= 10.2


def test_a_coarse_log_brackets_its_stiffness():
    values = only(D[::15], LOAD[::15]).values
    assert (values.stiffness_least, values.stiffness_most) == (
        pytest.approx(8 / 1.5, rel=0.01),
        None,
    )
    values = only(D[::3], LOAD[::3]).values
    assert (values.stiffness_least, values.stiffness_most) == pytest.approx(
        (8 / 1.2, 8 / 0.9), rel=0.01
    )


def test_a_dip_that_recovers_does_not_end_the_curve():
    values = only(D, LOAD * np.interp(D, [15, 16, 17], [1, 0.6, 1])).values
    assert (values.ultimate_deformation, values.ultimate_reached) == (pytest.approx(22), True)


def test_a_final_unloading_is_no_fall_but_a_fracture_is():
    d, load, down = D[:101], LOAD[:101], np.linspace(1, 0, 20)[1:]
    unloaded = only(np.append(d, 8 + 2 * down), np.append(load, load[-1] * down))
    broken = only([*d, 10, 10, *10 * down], np.append(load, [2] + [0] * 20))
    assert (unloaded.values.ultimate_reached, broken.values.ultimate_reached) == (False, True)


def test_a_mean_with_a_lower_bound_in_it_is_a_lower_bound(lab):
    for name, count in (("A", 241), ("B", 181)):
        write_record(
            lab.root / f"raw_data/s/{name}.csv", D[:count], noisy(LOAD, seed=count)[:count]
        )
    lab.drop("s/specimens.csv", "specimen,group\nA,G\nB,G\n")
    lab.run()
    assert lab.column("s/parameters", "ultimate_reached") == ["yes", "no"]
    bounds = {row["quantity"] for row in lab.rows("s/statistics") if row["lower_bound"] == "yes"}
    assert bounds == {"ultimate_deformation", "ductility", "energy"}


def test_the_peak_is_still_given_if_the_gauge_failed_before_it():
    readings = Readings(D[:41], LOAD[:41], Kind.FORCE, later_load=LOAD[41:])
    [curve] = measure_test(readings, Specimen("S"), PrepareOptions(), Units.US).curves
    assert (curve.values.peak_load, curve.values.stiffness) == pytest.approx((20, 8), rel=0.002)
    assert (curve.values.deformation_at_peak, curve.values.ductility) == (None, None)


def test_the_brief_tips_of_the_first_cycles_are_no_spikes_and_leave_no_dips():
    """A stiff joint whose gauge lags two readings behind its load."""
    small, large = history([0.2, -0.2] * 4, 6), history([3, -1, 8, -1, 20], 100)
    d = np.concatenate([np.zeros(9), small, large])
    load = np.interp(d, [-1, 0, 0.2, 8, 20], [-1, 0, 10, 8.5, 2])
    test = whole(np.roll(d, 2), load + 1e-6 * np.arange(len(d)))
    envelope = test.curves[0].envelope
    assert (test.record.used.all(), envelope.peak_load) == (True, pytest.approx(10, rel=0.001))
    assert (
        envelope.load[envelope.peak_index :][envelope.deformation[envelope.peak_index :] < 8].min()
        > 6
    )
