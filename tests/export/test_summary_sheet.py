import math
import re
import shutil
import statistics
import subprocess

import numpy as np
import openpyxl
import pytest

from pipeline.core.units import Kind, Units
from pipeline.fit.models import MODELS
from pipeline.mechanics.richard import RichardCurve
from tests.report.reading import results_of
from tests.support import KN, MM, as_csv, table

FUNCTIONS = {"ABS": abs, "MAX": max, "MIN": min, "EXP": math.exp, "LN": math.log, "SIGN": np.sign}
FUNCTIONS["MEDIAN"] = lambda *values: statistics.median(values)


def workbook_of(lab, model):
    lab.drop("s/T1.csv", as_csv(table(noise=0.003)))
    lab.drop("s/settings.toml", f'model = "{model}"\nunits = "kN-mm"')
    lab.run()
    return lab.root / "fitted/s/tables.xlsx"


def cells_of(summary):
    """The cell for the deformation, and the first group's formula for its load."""
    [given] = [row[1] for row in summary.rows if "type any value" in str(row[0].value)]
    return given, given.offset(2, 0)


def calculated(sheet, cell):
    formula = cell.value[1:].replace("$", "").replace("^", "**")
    values = {name: sheet[name].value for name in re.findall(r"\b[A-Z]\d+\b", formula)}
    return eval(formula, FUNCTIONS | values)


@pytest.mark.parametrize("model", MODELS)
def test_the_live_formula_gives_the_chosen_models_load_at_any_deformation(lab, model):
    path = workbook_of(lab, model)
    summary, [group] = openpyxl.load_workbook(path).active, results_of(lab).summary.groups
    assert (summary.title, group.chosen.model) == ("Summary", model)
    given, load = cells_of(summary)
    stored = openpyxl.load_workbook(path, data_only=True).active[load.coordinate].value
    assert stored == pytest.approx(calculated(summary, load), rel=1e-5)
    for given.value in (0, 0.01, 1.5, -4, 30):
        expected = KN * group.chosen.curve.load(np.array([given.value / MM]))[0]
        assert calculated(summary, load) == pytest.approx(expected, rel=1e-5)


def test_the_formula_of_a_very_sharp_knee_does_not_overflow():
    formula = MODELS["richard"].formula("d", "K", "Kp", "R0", "N").replace("^", "**")
    curve = RichardCurve(K=1e5, Kp=1, R0=2, N=100)
    load = eval(formula, FUNCTIONS | curve.parameters() | {"d": 50})
    assert load == pytest.approx(curve.load(50.0))


@pytest.mark.parametrize("units", Units)
@pytest.mark.parametrize("kind", Kind)
def test_the_formulas_need_no_factor_in_any_units(kind, units):
    slope = units.factor(kind.load) / units.factor(kind.deformation)
    assert units.factor(kind.stiffness) == pytest.approx(slope)


def test_a_procedures_table_has_its_sheet(lab):
    lab.drop("s/T1.csv", as_csv(table(noise=0.003)))
    lab.drop("s/settings.toml", '[procedure]\nstandard = "ASTM E2126"')
    lab.run()
    book = openpyxl.load_workbook(lab.root / "fitted/s/tables.xlsx")
    row = dict(zip(*book["Procedure"].values, strict=True))
    assert row["P_peak (kip)"] == pytest.approx(float(*lab.column("s/procedure", "P_peak")))


def test_the_summary_has_a_native_chart_of_the_curve(lab):
    book = openpyxl.load_workbook(workbook_of(lab, "richard"))
    [chart] = book.active._charts
    [series] = chart.series
    assert series.yVal.numRef.f == "Curves!$C$2:$C$42"
    assert [float(point.v) for point in series.yVal.numRef.numCache.pt] == [
        cell.value for cell in book["Curves"]["C"][1:]
    ]


def test_with_another_model_each_parameter_says_whose_it_is(lab):
    book = openpyxl.load_workbook(workbook_of(lab, "exponential"))
    [group] = results_of(lab).summary.groups
    for sheet in ("Recommended", "Parameters"):
        row = dict(zip(*book[sheet].values, strict=True))
        chosen = KN * group.chosen.curve.parameters()["R0"]
        assert row["exponential R0 (kN)"] == pytest.approx(chosen)
        assert row["R0 (kN) of the Richard curve"] == pytest.approx(KN * group.fit.curve.R0)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_calculates_the_load_and_warns_beyond_the_curves_limit(lab, tmp_path):
    book = openpyxl.load_workbook(workbook_of(lab, "richard-slip"))
    given, load = cells_of(book.active)
    given.value = 25
    book.save(tmp_path / "typed.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, "typed.xlsx"], cwd=tmp_path, check=True, timeout=300)
    result = openpyxl.load_workbook(tmp_path / "out/typed.xlsx", data_only=True).active
    assert result[load.coordinate].value == pytest.approx(calculated(book.active, load))
    assert result[load.coordinate].offset(0, 1).value == "Beyond its limit"
