"""Procedures in a series, a report, a command and the Python API."""

import re

import numpy as np
import pytest

import pipeline
from pipeline.procedures import PROCEDURES
from tests.connections.programme import drop_tests, equation, messages
from tests.cyclic_records import write_record
from tests.procedures.evaluating import MILD_STEEL, plastic_cycles, through, timber_joint
from tests.support import ROOT

CAPACITIES = [10.2, 11.5, 9.8, 10.9, 12.1]


def settings(standard, more=""):
    return f'units = "kN-mm"\n[procedure]\nstandard = "{standard}"\n{more}'


@pytest.fixture
def joints(lab):
    """Five joints that gain 2.4 kN by 15 mm, and 5 kN more by 40 mm."""
    for i, capacity in enumerate(CAPACITIES, 1):
        readings = timber_joint(capacity - 2.4, end=40 + i / 1e3, hardening=0.2)
        write_record(lab.root / f"raw_data/s/T{i}.csv", *readings)
    lab.drop("s/specimens.csv", "specimen,group\n" + "".join(f"T{i},A\n" for i in range(1, 6)))
    return lab


def test_design_values_statistics_and_equations_take_the_load_within_15_mm(joints):
    more = '[design_values]\nstandard = "EN 14358"\n' + equation("10 kN")
    joints.drop("s/settings.toml", settings("en 26891", more + equation("5 kN/mm", "k_s", "Kser")))
    assert messages(joints.run(reports=True)) == []
    assert list(map(float, joints.column("s/procedure", "F_max"))) == pytest.approx(
        CAPACITIES, 1e-4
    )
    [design] = joints.rows("s/design-values")
    assert float(design["characteristic"]) == pytest.approx(8.797, abs=1e-3)
    means = {row["quantity"]: float(row["mean"]) for row in joints.rows("s/statistics")}
    assert (means["F_max"], means["peak_load"]) == pytest.approx((10.9, 15.9), rel=1e-3)
    ratios = list(map(float, joints.column("s/equations", "mean")))
    assert ratios == pytest.approx([1.09, means["k_s"] / 5], rel=1e-4)
    text = " ".join(joints.pages("s"))
    for words in ("Results by EN 26891", "Fmax is 10.9 kN", "First loading", "Default †"):
        assert words in text


def test_without_the_procedure_a_design_value_from_beyond_15_mm_says_so(joints):
    basis = '[design_values]\nstandard = "EN 14358"\n'
    for text, is_told in ((settings("EN 26891", basis), False), (basis, True)):
        joints.drop("s/settings.toml", text)
        joints.run()
        assert ("beyond 15 mm" in joints.column("s/design-values", "remarks")[0]) == is_told


def test_an_estimate_that_is_far_off_and_a_bad_one_are_told(joints):
    joints.drop("s/settings.toml", settings("EN 26891", "F_est = 8"))
    joints.drop("s/specimens.csv", "specimen,group,Fest (kN)\nT1,A,\nT2,A,\nT3,B,10 mm\n")
    assert any("cannot be the estimated maximum load" in text for text in messages(joints.run()))
    first, _, third, *_ = joints.rows("s/procedure")
    assert (float(first["F_est"]), third["k_s"]) == (8, "")
    assert "over 20% from the estimate" in first["remarks"]


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ('standard = "EN 26892"', "'EN 26891'"),
        ('standard = "EN 26891"\nslip = 3', "not a constant of EN 26891"),
        ('standard = "EN 26891"\nslip_max = "2 m"', "from 1 mm to 200 mm"),
        ('standard = "EN 26891"\nF_est = "2 m"', "not a unit for F_est"),
        ('standard = "EN 26891"\nmodel = "backbone"', "wrong place"),
        ("F_est = 10", "no standard"),
    ],
)
def test_a_wrong_procedure_is_refused(lab, table, named):
    drop_tests(lab, [], [[1]], f"[procedure]\n{table}")
    [message] = messages(lab.run())
    assert named in message


def test_a_cyclic_test_has_one_row_and_a_bound_is_printed_as_one(lab):
    lab.drop("s/settings.toml", settings("ASTM E2126"))
    readings = plastic_cycles([1, 2, 4, 8, 12], 10, lambda _, sign: 20 if sign > 0 else 16)
    write_record(lab.root / "raw_data/s/W1.csv", *readings)
    lab.run(reports=True)
    [row] = lab.rows("s/procedure")
    assert (row["specimen"], row["group"], row["lower_bounds"]) == ("W1", "W1", "delta_u;D")
    assert len(lab.rows("s/procedure-steps")) == 5
    assert re.search(r"≥ ?6\.\d", " ".join(lab.pages("s")))


def write_coupon(path, strength=1.0, count=20):
    strain, stress = through(MILD_STEEL, count)
    write_record(path, 100 * strain * strength, stress * strength / 10, "Strain (%),Force (kN)")


@pytest.fixture
def steel(lab):
    """Coupons of 100 mm²: two of a web with ReH 400 and 440, and one of an angle with 320."""
    for i, strength in enumerate((1.0, 1.1, 0.8), 1):
        write_coupon(lab.root / f"raw_data/steel/C{i}.csv", strength, 20 + i)
    lab.drop("steel/specimens.csv", "specimen,group\nC1,web\nC2,web\nC3,angle\n")
    lab.drop("steel/settings.toml", settings("ISO 6892-1", "area = 100"))
    return lab


def test_coupons_supply_the_equations_of_another_series_and_keep_it_current(steel):
    rows = [["web", "", 5], ["angle", "", 4], ["web", 500, 6]]
    drop_tests(
        steel, ["coupons", "Fy (MPa)"], rows, 'coupons = "steel"\n' + equation("Fy * 10 mm2")
    )
    steel.run()
    predicted = steel.column("s/equation-tests", "predicted")
    assert list(map(float, predicted)) == pytest.approx([4.2, 3.2, 5], rel=1e-4)
    web = steel.rows("s/coupons")[0]
    assert [float(web[key]) for key in ("Fu", "E")] == pytest.approx([546, 200e3], rel=1e-4)
    write_coupon(steel.root / "raw_data/steel/C3.csv", 0.9)
    steel.run()
    assert float(steel.column("s/equation-tests", "predicted")[1]) == pytest.approx(3.6, rel=1e-4)


def test_coupons_supply_a_study_as_if_their_values_were_typed(steel):
    steel.drop("s/settings.toml", 'units = "kN-mm"\ncoupons = "steel"')
    header = "specimen,thickness,connected_leg,outstanding_leg,bolts_per_line,pitch,hole_diameter"
    member = "6.4,102,102,6,76,24"
    steel.drop(
        "s/studies/net-section.csv",
        f"{header},coupons,Fy,Fu\nA,{member},angle,,\nB,{member},,320,416\n",
    )
    assert [problem for problem in steel.run().problems if problem.series == "s"] == []
    supplied, typed = steel.rows("s/net-section")
    assert supplied | {"specimen": "B"} == typed


@pytest.mark.parametrize(
    ("series", "cell", "named"),
    [
        ("steal", "web", 'nearest valid name is "steel"'),
        ("s", "web", "is no series of coupons"),
        ("steel", "wb", 'nearest valid name is "web"'),
        ("steel", "", "has several groups"),
    ],
)
def test_coupons_that_cannot_be_found_are_named(steel, series, cell, named):
    drop_tests(steel, ["coupons"], [[cell, 5]], f'coupons = "{series}"')
    assert any(named in message for message in messages(steel.run()))


def test_one_file_takes_a_procedure_a_yield_rule_and_a_model(rcfit, tmp_path):
    write_coupon(tmp_path / "C.csv")
    fit = ("fit", tmp_path / "C.csv", "--units", "kN-mm", "--procedure", "ASTM E8")
    assert re.search(r"Tensile strength, Rm +520 MPa", rcfit(*fit, "--set", "area=100").out)
    assert "Without the coupon's original area" in rcfit(*fit).err
    more = ("--set", "area=1 cm2", "--json", "--model", "exponential", "--yield-rule", "EN 12512")
    answer = rcfit(*fit, *more).json
    assert answer["procedure"][0]["ReH"] == pytest.approx(400)
    assert "exponential" in [row["model"] for row in answer["models"]]
    assert (
        answer["curves"][0]["yield_load"] != rcfit(*fit, "--json").json["curves"][0]["yield_load"]
    )
    assert "ISO 6892-1" in rcfit("fit", tmp_path / "C.csv", "--procedure", "ISO").err


def test_the_python_api_takes_a_procedure_with_its_inputs_and_constants():
    v, F = timber_joint(end=40, hardening=0.2)
    result = pipeline.fit_curve(v, F, units="kN-mm", procedure="EN 26891", F_est=10, slip_max=10)
    assert [result.procedure[key] for key in ("k_s", "F_max")] == pytest.approx([6.588, 11.9], 1e-3)
    assert pipeline.fit_curve(v, F).procedure == {}
    strain, stress = through(MILD_STEEL)
    units = {"units": "kN-mm", "load_unit": "MPa", "deformation_unit": "%"}
    result = pipeline.fit_curve(100 * strain, stress, procedure="ISO 6892-1", **units)
    assert result.procedure["E"] == pytest.approx(200e3)


def test_the_procedure_in_the_manual_works_as_one_file_and_one_line(lab, monkeypatch):
    [code] = re.findall(
        r"(?s)```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8")
    )
    file = {}
    exec(code, file)
    monkeypatch.setitem(PROCEDURES, file["PROCEDURE"].name, file["PROCEDURE"])
    lab.drop("s/settings.toml", settings(file["PROCEDURE"].name))
    d = np.linspace(0, 8, 41)
    write_record(lab.root / "raw_data/s/T1.csv", d, 10 * np.tanh(d / 4))
    lab.run(reports=True)
    assert float(lab.column("s/procedure", "F_limit")[0]) == pytest.approx(10 * np.tanh(0.75), 1e-3)
    assert "F_limit" in lab.column("s/statistics", "quantity")
    assert "Load at the limit" in lab.pages("s")[-1]
