import re
import runpy

import numpy as np
import pytest

from tests.cyclic_records import DEGRADING, ENVELOPE, in_opensees, record, write_record
from tests.support import KN, MM, ROOT

HYSTERETIC = ("--format", "hysteretic")
D, LOAD = record(DEGRADING, steps=10)


@pytest.fixture
def walls(lab):
    """One cyclic and one monotonic test, in kN and mm."""
    lab.drop("walls/settings.toml", 'units = "kN-mm"\n')
    write_record(lab.root / "raw_data/walls/C1.csv", D, LOAD)
    d = np.linspace(0, 40, 41)
    write_record(lab.root / "raw_data/walls/M1.csv", d, [ENVELOPE.load(x) for x in d])
    return lab


def points(answer):
    assert answer.code == 0, answer.err
    return np.loadtxt(answer.out.splitlines()[1:], delimiter=",")


def test_the_model_setting_picks_what_is_exported(rcfit, walls):
    assert "Steel02" in rcfit("export", walls.root, "--specimen", "M1").out
    walls.drop("walls/settings.toml", 'units = "kN-mm"\nmodel = "backbone"\n')
    assert "Steel02" not in rcfit("export", walls.root, "--specimen", "M1").out
    d, load = points(rcfit("export", walls.root, "--specimen", "M1", "--format", "points")).T
    assert len(d) == 9
    assert np.interp([-27.5, 3, 15, 27.5], d, load) == pytest.approx([-80, 60, 100, 80], rel=0.01)


def test_a_cyclic_test_gives_each_direction_its_own_branch(rcfit, walls):
    write_record(walls.root / "raw_data/walls/C1.csv", D, np.where(LOAD < 0, 2 * LOAD, LOAD))
    _, load = points(rcfit("export", walls.root, "--specimen", "C1", "--format", "points")).T
    assert load[0] / load[-1] == pytest.approx(-2, rel=0.03)


def test_an_only_group_needs_no_name_and_several_are_listed(rcfit, walls):
    refused = rcfit("export", walls.root)
    assert refused.code
    assert '--specimen with "C1" or "M1"' in refused.err
    (walls.root / "raw_data/walls/C1.csv").unlink()
    assert '# Curve: "M1"' in rcfit("export", walls.root).out


@pytest.mark.parametrize(("name", "text"), [("a.inp", "*SPRING"), ("a.s2k", "END TABLE DATA")])
def test_the_files_ending_picks_the_solver(rcfit, walls, tmp_path, name, text):
    assert rcfit("export", walls.root, "--specimen", "M1", "-o", tmp_path / name).code == 0
    assert text in (tmp_path / name).read_text("utf-8")


def test_a_hysteretic_material_states_its_agreement_and_is_drawn(rcfit, walls, tmp_path):
    answer = rcfit("export", walls.root, *HYSTERETIC, "--tag", 4, "--plot", tmp_path / "C1.png")
    assert (answer.code, answer.err) == (0, "")
    error, ratio = re.search(r"RMS error (\S+)% .* Energy ratio (\S+)\.", answer.out).groups()
    assert float(error) < 1
    assert float(ratio) == pytest.approx(1, abs=0.01)
    words = answer.out.splitlines()[-1].split()
    assert words[:3] == ["uniaxialMaterial", "Hysteretic", "4"]
    assert list(map(float, words[3:7])) == pytest.approx([60, 3, 100, 15], rel=0.06)
    assert len(words) == 20
    assert (tmp_path / "C1.png").read_bytes().startswith(b"\x89PNG")


def test_the_hysteretic_script_follows_the_test_in_opensees(rcfit, walls, tmp_path):
    script = tmp_path / "C1.py"
    rcfit("export", walls.root, *HYSTERETIC, "--specimen", "C1", "--units", "kip-in", "-o", script)
    before_failure = slice(200)
    loads = KN * in_opensees(script.read_text("utf-8"), D[before_failure] / MM)
    assert np.sqrt(np.mean((loads - LOAD[before_failure]) ** 2)) < 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--specimen", "M1", *HYSTERETIC), '"M1" is not a cyclic test'),
        (("--group", "M1", *HYSTERETIC), '"M1" has no cyclic test'),
        (("--case", "A", *HYSTERETIC), "Name a cyclic test with --specimen"),
        (("--specimen", "C1", "--plot", "a.png"), "Add --format hysteretic"),
        (("--plot", "a.docx", *HYSTERETIC), ".png, .svg or .pdf"),
        (("--specimen", "C2"), 'The nearest valid name is "C1"'),
        (("--specimen", "C1", "--group", "M1"), "Exactly one curve"),
    ],
)
def test_a_request_that_does_not_apply_is_refused(rcfit, walls, options, words):
    answer = rcfit("export", walls.root, *options)
    assert answer.code
    assert not answer.out
    assert words in answer.err


def test_the_cycles_table_adds_up_to_the_work_done(walls):
    walls.run()
    rows = walls.rows("walls/cycles")
    assert [(row["specimen"], row["cycle"]) for row in rows] == [
        ("C1", str(number)) for number in range(1, 15)
    ]
    work = np.trapezoid(LOAD, D)
    assert sum(float(row["energy"]) for row in rows) == pytest.approx(work, rel=1e-4)
    assert float(rows[6]["positive_deformation"]) == pytest.approx(15)
    assert float(rows[7]["positive_strength_loss"]) == pytest.approx(
        1 - LOAD[150] / LOAD[130], rel=1e-3
    )
    positive, negative, monotonic = walls.rows("walls/parameters")
    assert float(positive["dissipated_energy"]) == pytest.approx(work, rel=1e-4)
    assert negative["dissipated_energy"] == positive["dissipated_energy"]
    assert float(positive["energy"]) < work / 3
    assert monotonic["dissipated_energy"] == ""


def test_energy_against_drift_is_in_the_unit_of_load(lab):
    lab.drop("walls/settings.toml", 'units = "kN-mm"\n')
    write_record(lab.root / "raw_data/walls/C1.csv", D / 10, LOAD, "Drift (%),Force (kN)")
    lab.run()
    totals = [lab.column(f"walls/{name}", "dissipated_energy") for name in ("cycles", "parameters")]
    work = np.trapezoid(LOAD, D / 1000)
    assert [float(column[-1]) for column in totals] == pytest.approx([work, work], rel=1e-4)


def test_the_example_series_is_what_its_script_writes(tmp_path):
    runpy.run_path(str(ROOT / "benchmarks/example_series.py"))["write_tests"](tmp_path)
    written = sorted(tmp_path.iterdir())
    assert len(written) == 6
    for path in written:
        stored = ROOT / "raw_data/synthetic-splices" / path.name
        assert stored.read_text("utf-8").startswith("Synthetic")
        ours, theirs = (np.loadtxt(p, delimiter=",", skiprows=2) for p in (path, stored))
        np.testing.assert_allclose(ours, theirs, atol=0.011)
