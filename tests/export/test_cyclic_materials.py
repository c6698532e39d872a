"""Pinching4, materials for a group, and what an export says of itself."""

import re

import numpy as np
import pytest

from pipeline.fit.calibration import materials
from pipeline.mechanics.pinching4 import Pinching, Pinching4, opensees
from tests.cyclic_records import ENVELOPE, in_opensees, record, reversed_tips, write_record

CORNERS = ((1, 8), (4, 17), (14, 20), (24, 14))
TIPS = reversed_tips((2, 5, 10, 15, 22, 30), repeats=1)
D, LOAD = record(tips=TIPS, steps=8)
needs_opensees = pytest.mark.skipif(not opensees(), reason="openseespy is not installed")


@pytest.fixture
def pair(lab):
    """Two cyclic replicates, 10% either side of a known material."""
    lab.drop("s/settings.toml", 'units = "kN-mm"\ngroup_by = "batch"')
    lab.drop("s/specimens.csv", "specimen,batch\nC1,x\nC2,x\n")
    write_record(lab.root / "raw_data/s/C1.csv", D, 0.9 * LOAD)
    d, load = record(tips=TIPS, steps=7)
    write_record(lab.root / "raw_data/s/C2.csv", d, 1.1 * load)
    return lab


def arguments(answer):
    assert answer.code == 0, answer.err
    return answer.out.splitlines()[-1].split()[3:]


@needs_opensees
def test_the_example_of_pinching4():
    material = Pinching4(CORNERS, CORNERS, Pinching(0.4, 0.2, 0.0), Pinching(0.4, 0.2, 0.0))
    loads = material.response(np.array([1.0, 4, 14, 0, -14, 0, 24, 40]))
    assert loads == pytest.approx([8, 17, 20, -1.5726, -20, 2.6901, 14, 14], abs=5e-5)


@needs_opensees
def test_the_script_of_a_pinching4_material_follows_its_test(rcfit, lab, tmp_path):
    truth = Pinching4(CORNERS, CORNERS, Pinching(0.6, 0.15, 0.0), Pinching(0.5, 0.3, -0.05))
    d, load = record(truth, reversed_tips((1, 2, 4, 8, 14, 20)), steps=12)
    lab.drop("s/settings.toml", 'units = "kN-mm"')
    write_record(lab.root / "raw_data/s/C1.csv", d, load)
    answer = rcfit("export", lab.root, "--format", "pinching4", "-o", tmp_path / "C1.py")
    assert (answer.code, answer.err) == (0, "")
    modelled = in_opensees((tmp_path / "C1.py").read_text("utf-8"), d)
    assert np.sqrt(np.mean((modelled - load) ** 2)) < 0.02 * 20
    assert np.trapezoid(modelled, d) == pytest.approx(np.trapezoid(load, d), rel=0.02)


def test_without_opensees_the_envelope_gets_a_stated_pinching(rcfit, pair, monkeypatch, tmp_path):
    monkeypatch.setattr(materials, "opensees", lambda: None)
    answer = rcfit("export", pair.root, "--format", "pinching4", "--plot", tmp_path / "a.png")
    *numbers, damage = arguments(answer)
    load, d = np.array(numbers[:8], float).reshape(4, 2).T
    assert load == pytest.approx([ENVELOPE.load(x) for x in d], rel=0.05)
    assert (len(numbers), damage, numbers[16:19]) == (38, "energy", ["0.4", "0.2", "0.0"])
    for text in (answer.out, answer.err):
        assert "rDisp 0.4, rForce 0.2 and uForce 0" in text
        assert "RMS" not in text


def test_either_directions_group_gives_one_material_between_its_tests(rcfit, pair):
    answer = rcfit("export", pair.root, "--format", "hysteretic", "--group", "batch x (negative)")
    assert '# Tests: "C1", "C2"' in answer.out
    numbers = list(map(float, arguments(answer)))
    assert (numbers[2], numbers[8]) == pytest.approx((100, -100), rel=0.05)
    assert float(re.search(r"Energy ratio (\S+)\.", answer.out)[1]) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("batch x", "the backbones of both directions"),
        ("Tension, batch x (positive)", "both are the backbone of the positive direction"),
    ],
)
def test_a_curve_says_where_its_negative_branch_is_from(rcfit, pair, name, words):
    assert words in rcfit("export", pair.root, "--group", name).out
    assert words in rcfit("export", pair.root, "--group", name, "--format", "points").err


def test_the_screen_names_the_form_that_a_suffix_chose_and_a_mirrored_branch(rcfit, lab, tmp_path):
    d = np.linspace(0, 15, 31)
    write_record(lab.root / "raw_data/s/M1.csv", d, [ENVELOPE.load(x) for x in d])
    said = rcfit("export", lab.root, "-o", tmp_path / "a.inp").out
    assert "as abaqus, by its ending" in said
    assert "mirror image" in said
    assert (
        "ending" not in rcfit("export", lab.root, "--format", "tcl", "-o", tmp_path / "a.inp").out
    )


@pytest.mark.parametrize("choice", [("--specimen", "M1"), ("--group", "M1")])
def test_an_export_judges_the_fit_of_the_chosen_model(rcfit, lab, choice):
    d = np.linspace(0, 12, 121)
    slipping = 40 * np.tanh(4 * d) + 80 * np.tanh(np.maximum(d - 4, 0) / 2)
    write_record(lab.root / "raw_data/s/M1.csv", d, slipping)
    assert "RMS" in rcfit("export", lab.root, *choice).err
    lab.drop("s/settings.toml", 'model = "richard-slip"')
    assert rcfit("export", lab.root, *choice).err == ""


@pytest.mark.parametrize(
    ("directions", "form", "words"),
    [("main", "pinching4", "strength was not tested"), ("average", "tcl", "mean of the two")],
)
def test_an_export_follows_the_series_directions(rcfit, pair, monkeypatch, directions, form, words):
    monkeypatch.setattr(materials, "opensees", lambda: None)
    pair.drop("s/settings.toml", f'group_by = "batch"\ndirections = "{directions}"')
    assert words in rcfit("export", pair.root, "--format", form).out
