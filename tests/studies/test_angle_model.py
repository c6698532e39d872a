"""The angle-model study: its rows, its files, and how it runs a solver."""

import json
import math
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from benchmarks.angle_model import plain_bar_strength, wu_angle
from benchmarks.validation.checks import published
from benchmarks.validation.finite_elements import results
from pipeline.core.document import Exhibit, SurfaceMap
from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.studies.angle_model import STUDY
from pipeline.studies.shared.calculix import find_solver
from pipeline.studies.shared.study import Context
from tests.studies import mock_solver
from tests.support import ROOT, as_csv

ROW = {"specimen": "A", "angle": "L3x2x3/16", "bolt_diameter": "7/8", "Fy": 49, "Fu": 70}
ROW |= {"bolts_per_line": 2, "pitch": 3, "bolt_gage": 1.75, "member_length": 78}
MOCK_LOAD = mock_solver.LOAD_PER_STEP * math.log(1.18) / mock_solver.THINNING_PER_STEP
TABLE = "s/studies/angle-model.csv"


def run_study(*rows):
    return STUDY.run([Entry.of(row) for row in rows], Context())


def as_table(*rows):
    return as_csv([rows[0], *(row.values() for row in rows)])


def eventually(is_so):
    """Waits for another process, with a limit that only a fault reaches."""
    for _ in range(1200):
        if is_so():
            return True
        time.sleep(0.05)
    return False


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Mock:
    """The mock solver, installed as RCFIT_CCX."""

    def __init__(self, folder, monkeypatch):
        self.program, self._log, self._patch = folder / "ccx", folder / "starts", monkeypatch
        script = mock_solver.__file__
        self.program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -IS "{script}" "$@"\n')
        self.program.chmod(0o755)
        self._log.touch()
        monkeypatch.setenv("RCFIT_CCX", str(self.program))
        monkeypatch.setenv("MOCK_CCX_LOG", str(self._log))
        self.will("solve")

    def will(self, mode):
        self._patch.setenv("MOCK_CCX", mode)

    @property
    def starts(self):
        return [json.loads(line) for line in self._log.read_text().split("\n")[:-1]]

    def left_nothing(self):
        return all(
            all(map(has_ended, start["pids"])) and not Path(start["folder"]).exists()
            for start in self.starts
        )


@pytest.fixture
def mock(tmp_path, monkeypatch):
    if sys.platform == "win32":
        pytest.skip("The mock solver is started by a shell script.")
    return Mock(tmp_path, monkeypatch)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"bolt_gage": 2.6}, "break the toe"),
        ({"bolt_gage": 0.6}, "cut into the other leg"),
        ({"pitch": 0.9}, "run into each other"),
        ({"end_distance": 0.5}, "break the end"),
        ({"member_length": 10}, "reach the middle"),
        ({"pitch": 76.2, "member_length": 2000}, "15 times the holes"),
        ({"lines": 2}, "one line of bolts"),
        ({"bolts_per_line": 1}, "two or more bolts"),
        ({"strain_at_ultimate": 18}, "strain_at_ultimate is 18"),
        ({"strain_at_ultimate": 0.02, "E": 6000}, "elastic strain"),
        ({"Fy": None}, "Fy is not given"),
    ],
)
def test_a_member_that_cannot_be_modelled_is_refused_by_row(fault, cause):
    outcome = run_study(ROW | fault)
    [problem] = outcome.problems
    assert problem.is_error
    assert cause in problem.cause


def test_a_steel_less_ductile_than_the_limit_assumes_is_warned_of():
    assert "less ductile" in run_study(ROW | {"strain_at_ultimate": 0.06}).problems[0].cause


def test_without_a_solver_the_rest_is_published_and_the_study_says_how_to_install_one(lab):
    lab.drop(TABLE, as_table(ROW))
    result = lab.run()
    [problem], [row] = result.problems, lab.rows("s/angle-model")
    assert result.exit_code == 0
    assert "apt install calculix-ccx" in problem.remedy
    assert (row["predicted_load"], float(row["aisc_360"]) > 0) == ("", True)
    assert b"*ELEMENT, TYPE=C3D8I" in lab.outputs()[f"fitted/s/{row['input_file']}"]


def test_a_program_in_the_current_folder_is_never_taken_for_the_solver(mock, monkeypatch):
    monkeypatch.chdir(mock.program.parent)
    monkeypatch.setenv("RCFIT_CCX", "ccx")
    assert find_solver() is None
    monkeypatch.delenv("RCFIT_CCX")
    monkeypatch.setenv("PATH", os.pathsep.join([".", ""]))
    assert find_solver() is None
    monkeypatch.setenv("PATH", str(mock.program.parent))
    assert find_solver() == mock.program


def test_the_command_writes_the_input_with_no_solver_and_replaces_nothing_unasked(tmp_path, rcfit):
    table, written = tmp_path / "rows.csv", tmp_path / "out/angle-model-A.inp"
    table.write_bytes(as_table(ROW, ROW | {"specimen": "a"}))
    command = ("angle-model", table, "-o", written.parent)
    assert rcfit(*command).code == 0
    assert {path.name for path in written.parent.iterdir()} == {written.name, "angle-model-a_2.inp"}
    written.write_text("edited")
    assert (rcfit(*command).code, written.read_text()) == (1, "edited")
    assert rcfit(*command, "--force").code == 0
    assert written.read_text().endswith("*END STEP\n")


def test_the_member_fails_at_the_limit_of_strain_and_the_solver_is_then_stopped(mock):
    outcome = run_study(ROW | {"angles": 2, "ultimate_load": 60})
    [row], curve, stresses = (table.records(Units.US) for table in outcome.tables)
    assert row["predicted_load"] == pytest.approx(2 * MOCK_LOAD) == curve[-1]["load"]
    assert row["predicted_over_test"] == pytest.approx(2 * MOCK_LOAD / 60)
    assert (row["failure"], outcome.problems) == ("strain limit", [])
    assert "an end distance of 1.50 in" in row["assumed"]
    assert {stress["leg"] for stress in stresses} == {"connected", "outstanding"}
    on_original_area = mock_solver.STRESS / 1.18
    assert [s["stress"] for s in stresses] == pytest.approx(
        [on_original_area] * len(stresses), 1e-3
    )
    figures = [block.content for block in outcome.chapter.blocks if isinstance(block, Exhibit)]
    assert isinstance(figures[-1], SurfaceMap)
    assert eventually(mock.left_nothing)


def test_no_text_of_the_users_reaches_the_solver(mock):
    text = "zebra\n*INCLUDE, INPUT=../zebra; $(zebra)"
    outcome = run_study(ROW | {"specimen": text, "notes": text, "assumed": text})
    [start], [(name, saved)] = mock.starts, outcome.files.items()
    assert "zebra" not in json.dumps(start)
    assert (start["arguments"], start["input"]) == (["-i", "model"], saved.decode())
    assert name == "angle-model-zebra-INCLUDE-INPUT-zebra-zebra.inp"


def test_a_result_is_cached_but_a_failure_is_reported_for_its_row_and_tried_again(lab, mock):
    mock.will("fail")
    lab.drop(TABLE, as_table(ROW))
    [problem] = lab.run().problems
    assert "too many cutbacks" in problem.cause
    assert (problem.is_error, problem.location) == (True, "line 2")
    assert lab.column("s/angle-model", "predicted_load") == [""]

    mock.will("solve")
    assert lab.run().exit_code == 0
    lab.drop(TABLE, as_table(ROW | {"specimen": "Renamed"}))
    assert lab.run().exit_code == 0
    assert float(*lab.column("s/angle-model", "predicted_load")) == pytest.approx(MOCK_LOAD)
    assert len(mock.starts) == 2


def test_a_peak_long_before_the_net_section_necks_is_warned_of(mock):
    mock.will("fall")
    outcome = run_study(ROW)
    assert "gives way at the bolts" in outcome.problems[0].cause
    assert outcome.tables[0].rows[0]["failure"] == "peak load"
    assert "gives way at the bolts" in outcome.headline.note


def test_results_that_are_not_numbers_give_no_strength(mock):
    mock.will("garble")
    outcome = run_study(ROW)
    assert "could not be read" in outcome.problems[0].cause
    assert outcome.tables[0].rows[0]["predicted_load"] is None


def test_a_solver_that_runs_out_of_time_is_ended_with_its_children(mock, monkeypatch):
    mock.will("hang")
    monkeypatch.setenv("RCFIT_CCX_SECONDS", "7")
    monkeypatch.setattr(
        "pipeline.studies.angle_model.solver.monotonic", lambda: 8 * len(mock.starts)
    )
    [problem] = run_study(ROW).problems
    assert "time limit of 7 s" in problem.cause
    assert eventually(mock.left_nothing)


def test_no_solver_outlives_a_run_that_is_killed(lab, mock):
    mock.will("hang")
    lab.drop(TABLE, as_table(ROW))
    code = "import sys, pipeline; pipeline.run_workspace(sys.argv[1], reports=False, jobs=1)"
    with subprocess.Popen([sys.executable, "-c", code, lab.root], cwd=ROOT) as run:
        has_started = eventually(lambda: mock.starts)
        run.kill()
    assert has_started
    assert eventually(mock.left_nothing)


@pytest.fixture
def _calculix(monkeypatch):
    program = shutil.which("ccx")
    if not program:
        assert os.environ.get("RCFIT_REQUIRE_CCX") != "1", "CalculiX is required, and not installed"
        pytest.skip("CalculiX is not installed.")
    monkeypatch.setenv("RCFIT_CCX", str(Path(program).absolute()))


@pytest.mark.usefixtures("_calculix")
def test_calculix_gives_the_examples_two_bolt_angle_its_stored_result(lab):
    lab.drop("s/settings.toml", 'units = "kN-mm"')
    lab.drop(TABLE, (ROOT / "raw_data/shear-lag/studies/angle-model.csv").read_bytes())
    assert not lab.run().problems
    [row], stored = lab.rows("s/angle-model"), results()["S11"]
    # The version that was stored repeats its digits. Another is held to the mesh's own error.
    version = subprocess.run([find_solver(), "-v"], capture_output=True, text=True).stdout
    tolerance = 0.001 if "2.20" in version else 0.03
    for ours, theirs in (
        ("predicted_load", "predicted_kN"),
        ("connected_stress_over_Fu", "connected_over_Fu"),
        ("outstanding_stress_over_Fy", "outstanding_over_Fy"),
    ):
        assert float(row[ours]) == pytest.approx(stored[theirs], rel=tolerance)


@pytest.mark.usefixtures("_calculix")
def test_calculix_gives_a_plain_bar_Fu_times_its_area():
    steel = wu_angle(published("shear-lag")[0]).steel
    assert plain_bar_strength(steel) == pytest.approx(steel.Fu, rel=steel.Fu / steel.E)
