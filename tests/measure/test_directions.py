"""What a cyclic test gives is decided once for its series, and can be overruled."""

import numpy as np
import pytest

from pipeline import fit_curve
from tests.cyclic_records import WEAK_SIDE, record, write_record
from tests.measure.records import whole

OUT = (2, 5, 10, 15, 22, 30, 40)


def one_sided(back, sign=1):
    """Cycles that go far one way, and at most to `back` the other."""
    return sign * np.array(record(tips=[x for a in OUT for x in (a, -min(a, back))]))


def drop(lab, **tests):
    for name, (d, load) in tests.items():
        write_record(lab.root / "raw_data" / "s" / f"{name}.csv", d, load)
    lab.drop("s/specimens.csv", "specimen,group\n" + "".join(f"{name},G\n" for name in tests))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_main_direction_is_the_farther_whatever_its_sign(sign):
    [curve] = whole(*one_sided(4, sign)).curves
    assert (curve.direction, curve.record.axes.load_sign) == ("", sign)
    assert (curve.values.peak_load, curve.values.peak_as_read) == pytest.approx((100, 100))


def test_the_main_direction_goes_by_travel_even_if_the_specimen_broke_early():
    d, load = one_sided(8)
    load[np.argmax(d > 6) :] = load[np.argmax(d > 6) :].clip(max=0)
    [curve] = whole(d, load).curves
    assert curve.record.axes.load_sign == 1


def test_a_last_push_to_failure_makes_no_reversed_test_one_sided():
    assert len(whole(*record(tips=[2, -2, 5, -5, 10, -10, 40])).curves) == 2


def test_a_joint_that_is_weak_one_way_keeps_both_directions():
    peaks = [curve.values.peak_load for curve in whole(*record(WEAK_SIDE)).curves]
    assert peaks == pytest.approx([10, 100])


def test_the_average_is_the_mean_of_the_two_envelopes():
    [curve] = whole(*record(WEAK_SIDE), directions="average").curves
    assert (curve.values.peak_load, curve.values.ultimate_deformation) == pytest.approx((55, 27.5))
    assert curve.withheld == {}


def test_replicates_follow_their_series_and_stay_one_group(lab):
    drop(lab, A=one_sided(4), B=one_sided(5, -1), C=one_sided(25))
    lab.run()
    assert lab.column("s/parameters", "specimen") == ["A", "B", "C"]
    assert lab.column("s/recommended", "members") == ["A; B; C"]


def test_the_settings_overrule_the_travel_and_the_register_the_settings(lab):
    drop(lab, A=one_sided(4), B=one_sided(5))
    lab.drop("s/settings.toml", 'directions = "each"')
    lab.drop("s/specimens.csv", "specimen,directions\nA,\nB,main\n")
    lab.run()
    assert lab.column("s/parameters", "specimen") == ["A (positive)", "A (negative)", "B"]


def test_a_call_that_names_a_direction_still_gets_it():
    assert fit_curve(*one_sided(4), direction="positive").row["peak_load"] == pytest.approx(100)
    assert fit_curve(*one_sided(4), direction="negative").row["peak_load"] < 70


def test_the_shares_of_the_peak_are_settings(lab):
    d = np.linspace(0, 24, 241)
    load = np.interp(d, [0, 1, 2, 4, 8, 14, 20, 24], [0, 8, 13, 17, 19.5, 20, 18, 14])
    drop(lab, A=(d, load))
    lab.drop("s/settings.toml", 'units = "kN-mm"\nstiffness_at = 0.65\nultimate_at = 0.9')
    lab.run()
    [row] = lab.rows("s/parameters")
    assert (float(row["stiffness"]), float(row["ultimate_deformation"])) == pytest.approx((6.5, 20))
