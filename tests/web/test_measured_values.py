"""Directions, cycles, bounds and empty values, as the page shows them."""

import numpy as np
import pytest

from tests.cyclic_records import cyclic_test
from tests.support import HEADER, as_csv, table


def by_label(values):
    return {value["label"]: value for value in values}


@pytest.fixture
def one_sided(page, lab):
    """Two tests that only just go back, and one that on its own would give both directions."""
    for name, back, scale in (("C1", 0.05, 1), ("C2", 0.05, 1.1), ("C3", 1, 0.9)):
        lab.drop(f"angles/{name}.csv", cyclic_test(back, scale))
    page.view("series")
    return page


def test_a_specimen_follows_the_directions_of_its_series(one_sided, lab):
    shown = one_sided.preview("C3.csv")
    assert shown["directions"].startswith("The main direction only, decided by")
    assert one_sided.view("settings")["decided_directions"] == "The main direction only"
    lab.run()
    assert len(shown["curves"]) == lab.column("angles/parameters", "specimen").count("C3") == 1
    assert len(one_sided.preview("C3.csv", notes="A note")["curves"]) == 1


def test_the_directions_are_overruled_for_a_specimen_and_for_the_series(one_sided):
    assert len(one_sided.preview("C3.csv", directions="each")["curves"]) == 2
    assert one_sided.ask("settings", values={"directions": "average"}).status_code == 200
    [curve] = one_sided.preview("C3.csv")["curves"]
    assert min(curve["readings"]["y"]) < 0 <= min(curve["average"]["y"])
    assert curve["readings"]["rows"] == sorted(set(curve["readings"]["rows"]))
    assert one_sided.ask("settings", values={"directions": ""}).status_code == 200
    assert one_sided.view("settings")["decided_directions"] == "The main direction only"


def test_each_cycle_has_its_own_rows_and_the_tables_energy(page, lab):
    lab.drop("angles/C1.csv", cyclic_test())
    curve = page.preview("C1.csv")["curves"][0]
    lab.run()
    energies = [
        float(by_label(cycle["values"])["Energy"]["text"].replace("−", "-"))
        for cycle in curve["cycles"]
    ]
    assert energies == pytest.approx(
        list(map(float, lab.column("angles/cycles", "energy"))), rel=0.01, abs=1e-3
    )
    reach = dict(zip(curve["readings"]["rows"], curve["readings"]["x"], strict=True))
    tips = [
        max(reach[row] for row in range(first, last + 1))
        for first, last in (cycle["rows"] for cycle in curve["cycles"])
    ]
    assert np.array(tips) * 25.4 == pytest.approx([2, 5, 10, 15, 22, 30], abs=0.01)


def test_a_load_that_never_fell_gives_bounds_for_the_specimen_and_its_group(page, lab):
    rows = table(noise=0.003)
    lab.drop("angles/B1.csv", as_csv([*rows, *([27 - 3 * n, 0.4 + n / 50] for n in range(1, 6))]))
    bounded = {"Ultimate deformation", "Ductility", "Area under the curve"}
    for file, expected in (("A1.csv", bounded), ("B1.csv", set())):
        measured = page.preview(file)["curves"][0]["measured"]
        assert {value["label"] for value in measured if value["text"].startswith("≥")} == expected
    means = page.group("A1.csv")["curves"][0]["groups"][0]["after"]
    assert [one["label"] for one in means if one["text"].startswith("≥")] == [
        "Mean ultimate",
        "Mean ductility",
    ]


def test_an_empty_value_says_why(page, lab):
    lab.drop("angles/settings.toml", 'yield_rule = "ASTM D5764"')
    lab.drop("angles/B1.csv", as_csv([HEADER, *table()[1:]]))
    value = by_label(page.preview("B1.csv")["curves"][0]["measured"])["Yield load"]
    assert (value["text"], "no yield point" in value["reason"]) == ("–", True)


def test_a_tile_has_the_peak_of_each_direction_and_marks_a_bound(page, lab):
    lab.drop("angles/C1.csv", cyclic_test())
    assert page.correct("A1.csv", {"failed": "no"}).status_code == 200
    tiles = {one["name"]: one for one in page.view("series")["specimens"]}
    up, down = (curve["measured"][0]["text"] for curve in page.preview("C1.csv")["curves"])
    assert (tiles["C1"]["peak"], tiles["C1"]["group"]) == (f"{up} / {down} kip", "")
    assert [tiles[name]["peak"].startswith("≥") for name in ("A1", "A2")] == [True, False]
    chosen = [{"series": "angles", "sort": "test", "name": "A1"}]
    assert page.ask("overlay", chosen=chosen).json()["curves"][0]["peak"] == tiles["A1"]["peak"]
