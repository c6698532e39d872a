"""A standard's own procedure on the page: choosing it, its inputs and its values."""

import tomllib

import numpy as np
import pytest

from pipeline.core.notation import significant
from tests.support import as_csv

SETTINGS = "raw_data/angles/settings.toml"


def texts(values):
    return {value["label"]: value["text"] for value in values}


def coupon(strength):
    strain = np.append(np.linspace(0, 0.003, 60), np.linspace(0.004, 0.2, 60))
    stress = np.minimum(200e3 * strain, strength * (0.7 + 0.3 * np.sin(10 * strain)))
    return as_csv(
        [["Strain (%)", "Stress (MPa)"], *np.column_stack([100 * strain, stress]).tolist()]
    )


def test_a_procedure_is_chosen_and_its_missing_input_typed(page, lab):
    assert page.ask("settings", values={"procedure": "EN 26891"}).status_code == 200
    shown = page.preview("A1.csv")
    assert "–" in texts(shown["curves"][0]["evaluation"]["values"]).values()
    assert "below the plot" in shown["verdict"]["flags"][0]["remedy"]
    assert list(page.preview("A1.csv", F_est="much")["faults"]) == ["F_est"]
    assert page.correct("A1.csv", {"F_est": "25"}).status_code == 200
    assert page.view("report")["corrections"][0]["value"] == "25 kip"
    evaluation = page.preview("A1.csv")["curves"][0]["evaluation"]
    lab.run()
    row = lab.rows("angles/procedure")[0]
    published = {significant(float(row[key])) for key in ("F_max", "k_i", "k_s")}
    assert published <= set(texts(evaluation["values"]).values())
    [group] = page.view("series")["evaluated"]["groups"]
    mean = np.mean(list(map(float, lab.column("angles/procedure", "F_max"))))
    assert [value["text"] for value in group["values"][:2]] == ["3", significant(mean)]


@pytest.mark.parametrize("waits", [False, True])
def test_a_procedures_numbers_keep_their_size_when_the_units_change(page, lab, waits):
    lab.write(SETTINGS, 'units = "kN-mm"\n[procedure]\nstandard = "EN 26891"\nslip_max = 5\n')
    page.review.folders()
    changes = [{"procedure.F_est": "100"}, {"units": "kip-in"}]
    if waits:
        changes = [changes[0], {"procedure": "ASTM E2126"}, changes[1], {"procedure": "EN 26891"}]
    for values in changes:
        assert page.ask("settings", values=values).status_code == 200
    table = tomllib.loads((lab.root / SETTINGS).read_text())["procedure"]
    assert table == {"standard": "EN 26891", "slip_max": "5 mm", "F_est": "100 kN"}


def test_the_page_takes_a_series_coupons_and_follows_them(page, lab):
    lab.drop("steel/settings.toml", '[procedure]\nstandard = "ISO 6892-1"')
    equation = '[[equation]]\npredicts = "K"\nformula = "Fu * 10 in"'
    lab.write(SETTINGS, f'coupons = "steel"\n{equation}')
    for strength in (500, 600):
        lab.drop("steel/S1.csv", coupon(strength))
        page.view("series")
        K = texts(page.preview("A1.csv")["curves"][0]["parameters"])["K"]
        assert float(K) == pytest.approx(10 * strength / 6.895, rel=0.01)
