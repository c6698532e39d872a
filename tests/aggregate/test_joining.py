"""A specimen whose `group` names an existing group joins it."""

import pytest

from tests.support import ROOT, as_csv, bolted_test, table

NAME = "bolted tension, t 3/8 in, gage 2-1/4 in"


def groups(lab):
    lab.run()
    return {row["group"]: int(row["specimens"]) for row in lab.rows("s/recommended")}


@pytest.fixture
def pair(lab):
    for number in (2, 3):
        lab.drop(f"s/A{number}.csv", bolted_test(seed=number))


@pytest.mark.parametrize("guest", [bolted_test(gage=2.3), as_csv(table(noise=0.003))], ids="ab")
def test_the_group_keeps_its_name_and_its_sizes_in_either_units(lab, pair, guest):
    lab.drop("s/A1.csv", guest.replace(b"2.3\r", b"2.3 in\r"))
    lab.drop("s/specimens.csv", as_csv([["specimen", "group"], ["A1", NAME]]))
    assert groups(lab) == {NAME: 3}
    assert lab.column("s/recommended", "gage") == ["2.25"]
    rows = [["specimen", "angle_thickness (in)", "gage (in)", "group"], ["A1", "", "", NAME]]
    lab.drop("s/specimens.csv", as_csv([*rows, *([f"A{n}", 0.375, 2.25, ""] for n in (2, 3))]))
    for number in (1, 2, 3):
        lab.drop(f"s/A{number}.csv", as_csv(table(noise=0.003, seed=number)))
    lab.drop("s/settings.toml", 'units = "kN-mm"')
    assert list(groups(lab).values()) == [3]


def test_another_way_of_loading_stays_apart_and_does_not_take_the_name(lab, pair):
    lab.drop("s/A1.csv", bolted_test())
    lab.drop("s/specimens.csv", as_csv([["specimen", "loading", "group"], ["A1", "shear", NAME]]))
    assert groups(lab) == {NAME: 2, f"{NAME} (2)": 1}


def test_the_name_of_one_direction_takes_both(lab):
    for name in ("C1", "C2"):
        lab.drop(f"s/{name}.csv", (ROOT / f"raw_data/synthetic-splices/{name}.csv").read_bytes())
    lab.drop("s/specimens.csv", "specimen,group\nC2,C1 (positive)\n")
    assert groups(lab) == {"C1 (positive)": 2, "C1 (negative)": 2}
