"""With another model chosen, that model is the result, and Richard's values say whose they are."""

import io
import re

import numpy as np
import openpyxl
import pytest

from pipeline.core.notation import significant
from pipeline.fit.models.richard_slip import load
from tests.support import Lab, as_csv

SETTINGS = """
settle_seconds = 0
units = "kN-mm"
model = "richard-slip"
group_by = ["t"]
predictors = ["t"]

[[regression]]
against = "t"
"""
pytestmark = pytest.mark.xdist_group("one result")


@pytest.fixture(scope="module")
def slipping(tmp_path_factory):
    """Enough tests for compact sheets. Friction carries 6 kN, and R0 in bearing is 10 kN a mm."""
    lab, d = Lab(tmp_path_factory.mktemp("slipping")), np.linspace(0, 14, 120)
    lab.write("settings.toml", SETTINGS)
    sizes = {f"T{i}": 2 + i % 3 for i in range(13)}
    for seed, (name, t) in enumerate(sizes.items()):
        rng = np.random.default_rng(seed)
        loads = load(d, 60, 6, 2, 4, 12, 0.4, 10 * t * rng.lognormal(0, 0.01), 2.5)
        rows = np.column_stack([loads + rng.normal(0, 0.03, len(d)) * (d > 0), d]).tolist()
        lab.drop(f"s/{name}.csv", as_csv([["Load (kN)", "Displacement (mm)"], *rows]))
    lab.drop("s/specimens.csv", as_csv([["specimen", "t (mm)"], *sizes.items()]))
    lab.run(reports=True)
    return lab


def chosen_R0(lab):
    rows = [row for row in lab.rows("s/models") if row["chosen"] == "yes" and not row["specimen"]]
    return [float(row["R0"]) for row in rows]


def test_a_fit_is_not_called_poor_for_richards_misses(slipping, rcfit):
    assert "poor_fit" not in ";".join(slipping.column("s/parameters", "flags"))
    assert "is poor" not in " ".join(slipping.pages("s"))
    assert "poor" not in rcfit("export", slipping.root, "--specimen", "T0").err


def test_the_trend_is_that_of_the_chosen_model(slipping):
    [line] = [row for row in slipping.rows("s/regressions") if row["parameter"] == "R0"]
    assert (line["model"], float(line["slope"])) == ("richard-slip", pytest.approx(10, rel=0.05))


def test_a_prediction_gives_the_chosen_model_and_names_richards(slipping, rcfit):
    out = rcfit("predict", slipping.root, "--set", "t=2.5 mm").out
    assert float(re.search(r"R0 +([\d.]+) kN", out)[1]) == pytest.approx(25, rel=0.03)
    assert "Richard curve with slip" in out


def test_the_workbook_and_the_report_give_the_same_parameters(slipping):
    book = openpyxl.load_workbook(io.BytesIO(slipping.outputs()["fitted/s/tables.xlsx"]))
    header, *rows = book["Recommended"].values
    first, *richards = [i for i, name in enumerate(header) if re.search(r"\bR0\b", name)]
    assert [row[first] for row in rows] == pytest.approx(chosen_R0(slipping))
    assert all("Richard curve" in header[i] for i in richards)
    assert all(significant(R0) in slipping.pages("s")[1] for R0 in chosen_R0(slipping))


def test_a_compact_sheet_says_whose_parameters_are_whose(slipping):
    last = slipping.pages("s")[-1]
    assert last.count("Richard curve ") >= last.count("As drawn") == last.count("Specimen T") > 0
