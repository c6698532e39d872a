"""The register overrules preparation for one specimen."""

import warnings

import numpy as np
import pytest

from pipeline import Refusal, fit_curve
from pipeline.core.units import Kind, Units
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.overrides import read_overrides
from tests.measure.records import LOAD, PEAK, D, left_out, measured, noisy, prepared
from tests.support import MM, as_csv, codes, table


def given(**cells):
    return read_overrides(Entry.of(cells, Units.US), Kind.FORCE)


@pytest.mark.parametrize("sign", [1, -1])
def test_origins_are_in_the_sign_of_the_file_and_overrule_the_guess(sign):
    d, load = 3 + sign * D, 5 + sign * LOAD
    row = fit_curve(d, load, deformation_origin=3 - sign * 0.01, load_origin=5).row
    assert (row["deformation_origin"], row["load_origin"]) == pytest.approx((3 - sign * 0.01, 5))
    assert (row["peak_load"], row["deformation_at_peak"]) == pytest.approx((PEAK, 0.41))


def test_the_stated_origins_given_back_change_nothing():
    d, load = np.append(np.linspace(0, 0.05, 250), D + 0.05), np.append(np.zeros(250), LOAD)
    d, load = 2 - np.pad(d, (0, 50), mode="edge"), noisy(-np.pad(load, (0, 50))) + 3
    with pytest.warns(UserWarning, match="raised the peak by 1[23]%"):
        guessed = fit_curve(d, load).row
    origins = {name: guessed[name] for name in ("deformation_origin", "load_origin")}
    assert origins == pytest.approx({"deformation_origin": 1.95, "load_origin": 3}, rel=0.002)
    with warnings.catch_warnings(action="error"):
        again = fit_curve(d, load, **origins).row
    for name in ("peak_load", "stiffness", "R0"):
        assert again[name] == pytest.approx(guessed[name], rel=0.002)


@pytest.mark.parametrize("cells", [{"deformation_origin": 1}, {"load_origin": 50}])
def test_an_origin_beyond_the_readings_is_refused(cells):
    with pytest.raises(Refusal, match="as given"):
        fit_curve(D, LOAD, **cells)


@pytest.mark.parametrize(
    ("text", "rows", "deformations"),
    [
        ("row 3; rows 20-14", [(3, 3), (14, 20)], []),
        ("Rows 5, 8 and 10 to 12", [(5, 5), (8, 8), (10, 12)], []),
        ("1/4 to 1-1/2", [], [(0.25, 1.5)]),
        ("0.1..0.2; 0.3-0.4", [], [(0.1, 0.2), (0.3, 0.4)]),
        ("2-3 mm", [], [(2 / MM, 3 / MM)]),
    ],
)
def test_the_ways_to_write_omit(text, rows, deformations):
    found = given(omit=text)
    assert list(found.omit_rows) == rows
    assert np.ravel(found.omit_deformations) == pytest.approx(np.ravel(deformations))


def test_a_range_that_could_be_rows_or_deformation_is_refused():
    with pytest.raises(Refusal, match="rows 14-20"):
        given(omit="14-20")


def test_omitted_readings_are_neither_fitted_nor_measured():
    curve = prepared(D, LOAD, given(omit="rows 11-12; 0.3 to 1"))
    assert left_out(curve) == [10, 11, *np.flatnonzero(D >= 0.3)]
    assert measured(curve).ultimate_deformation == pytest.approx(0.3, abs=0.001)


@pytest.mark.parametrize("text", ["row 5000", "2 to 3"])
def test_an_omit_that_names_no_reading_is_flagged(text):
    assert codes(prepared(D, LOAD, given(omit=text))) == ["omit"]


def test_min_deformation_starts_the_fit_and_leaves_the_measured_values():
    curve = prepared(D, LOAD, given(min_deformation="2.54 mm"))
    assert curve.sample.deformation.min() == pytest.approx(0.1, abs=0.001)
    assert measured(curve) == measured(prepared(D, LOAD))


def test_a_switch_overrules_the_series_either_way_and_is_stated():
    off = prepared(D + 5, LOAD, given(zero="no", toe="no"))
    assert off.axes.deformation_origin == 0
    assert "the register sets zero to no and toe to no" in off.steps[0]
    assert prepared(D + 5, LOAD, given(zero="yes"), zero=False).axes.deformation_origin == 5


def test_a_test_that_did_not_fail_stays_out_of_the_strength_statistics(lab):
    for seed, reach in enumerate((0.4, 0.4, 0.2)):
        lab.drop(f"s/T{seed}.csv", as_csv(table(noise=0.003, seed=seed, reach=reach)))
    register = "specimen,group,failed,failure_mode\nT0,A,,tear\nT1,A,yes,tear\nT2,A,no,stopped\n"
    lab.drop("s/specimens.csv", register)
    lab.run()
    assert lab.column("s/parameters", "in_recommended") == ["yes"] * 3
    assert lab.column("s/parameters", "failure_mode") == ["tear", "tear", "stopped"]
    counts = {row["quantity"]: row["specimens"] for row in lab.rows("s/statistics")}
    assert (counts["peak_load"], counts["stiffness"], lab.rows("problems")) == ("2", "3", [])


def test_a_stored_register_with_other_contents_under_these_names_opens_whole(lab):
    own = {
        "load_origin": "actuator",
        "omit": "photo",
        "loops": "2.5",
        "failed": "bolt",
        "toe": "0.25",
    }
    for seed in range(2):
        lab.drop(f"s/T{seed}.csv", as_csv(table(noise=0.003, seed=seed)))
    lab.run()
    before = lab.column("s/parameters", "R0")
    rows = [["specimen", *own], *([name, *own.values()] for name in ("T0", "T1"))]
    lab.drop("s/specimens.csv", as_csv(rows))
    lab.run()
    assert lab.column("s/parameters", "R0") == before
    assert {name: lab.column("s/parameters", name)[0] for name in own if name != "load_origin"} == {
        name: text for name, text in own.items() if name != "load_origin"
    }
    assert not any(row["severity"] == "error" for row in lab.rows("problems"))
    messages = " ".join(lab.column("problems", "message"))
    assert [messages.count(f'"{name}" is a column of your own') for name in own] == [1] * len(own)
    assert lab.column("s/parameters", "register_load_origin") == ["actuator"] * 2
