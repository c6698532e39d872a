"""A choice of columns applies only where it was meant."""

import numpy as np
import pytest

from pipeline.workspace.folders import Workspace
from pipeline.workspace.store.corrections import Change, append
from tests.support import HEADER, KN, as_csv, as_xlsx, side_by_side, table

LAYOUT = """[[layout]]
columns = 2
load_column = 1
deformation_column = 2
load_unit = "kip"
deformation_unit = "in"
"""


def peaks(lab):
    return {row["specimen"]: float(row["peak_load"]) for row in lab.rows("s/parameters")}


def choose(lab, specimen, file, **values):
    append(Workspace(lab.root), "s", Change(specimen, values, "A technician", "Seen", file))


def test_a_choice_for_one_test_leaves_its_neighbours_as_they_were(lab):
    lab.drop("s/T1.csv", side_by_side())
    lab.run()
    before = peaks(lab)
    hints = {"load_column": "7", "deformation_column": "6", "load_unit": "2 kip"}
    choose(lab, "T1 Elm", "T1.csv", **hints, columns_for="this test")
    assert lab.run().problems == []
    assert peaks(lab) == pytest.approx(before | {"T1 Elm": 2 * before["T1 Elm"]})


def test_a_choice_for_a_whole_file_reaches_every_sheet(lab):
    lab.drop("s/B.xlsx", as_xlsx(S1=table(), S2=table(noise=0.01)))
    lab.run()
    before = peaks(lab)
    choose(lab, "B S1", "B.xlsx", load_unit="kN")
    lab.run()
    assert peaks(lab) == pytest.approx({name: peak / KN for name, peak in before.items()})


def test_a_stored_choice_that_loses_tests_is_warned_of(lab):
    lab.drop("s/T1.csv", side_by_side())
    choose(lab, "T1", "T1.csv", load_column="7", deformation_column="6")
    [problem] = lab.run().problems
    assert "leave 1 of its 3 tests" in problem.cause


def test_a_layout_reaches_only_files_of_that_layout(lab):
    rows = [table(noise=0.003, seed=seed)[1:] for seed in range(5)]
    lab.drop("s/settings.toml", LAYOUT)
    lab.drop("s/same.csv", as_csv(rows[0]))
    lab.drop("s/headed.csv", as_csv([HEADER[::-1], *(row[::-1] for row in rows[1])]))
    lab.drop("s/wider.csv", as_csv([[i, *row] for i, row in enumerate(rows[2])]))
    lab.drop("s/swapped.csv", as_csv([row[::-1] for row in rows[3]]))
    lab.drop("s/no units.csv", as_csv([["Load", "Slip"], *rows[4]]))
    assert sorted(lab.run().refused) == ["s/no units.csv", "s/swapped.csv", "s/wider.csv"]
    assert peaks(lab) == pytest.approx({"same": 26.9, "headed": 26.9}, rel=0.02)


@pytest.mark.parametrize("sign", [1, -1])
def test_loops_with_no_header_are_taken_unless_their_columns_are_swapped(lab, sign):
    turn = np.linspace(0, 8 * np.pi, 400)
    loops = np.column_stack(
        [sign * 10 * np.tanh(turn / 5) * np.sin(turn + 0.4), turn * np.sin(turn)]
    )
    lab.drop("s/settings.toml", LAYOUT)
    lab.drop("s/loops.csv", as_csv(loops.round(4).tolist()))
    lab.drop("s/swapped.csv", as_csv(loops[:, ::-1].round(4).tolist()))
    assert lab.run().refused == ["s/swapped.csv"]
