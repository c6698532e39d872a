import ast
import io
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from pipeline import RichardCurve
from pipeline.core.problems import Refusal
from pipeline.core.units import Kind, Units
from pipeline.export.materials import Branch, Material
from pipeline.export.solvers import render
from pipeline.export.solvers.opensees import steel02
from pipeline.fit.fitted import ModelCurve
from tests.cyclic_records import in_opensees
from tests.support import CURVE, KN, MM

COMPRESSION = RichardCurve(1771, 207, 213, 1.2)
MATERIAL = Material(
    "T1", Kind.FORCE, "Richard curve", Branch(CURVE, 0.5), Branch(COMPRESSION, 0.5), "tested"
)
CORNERS = (0.1, 10, 0.3, 18, 0.5, 20, 0.9, 16)
STRAIGHT = Branch(ModelCurve("backbone", CORNERS), 0.9, CORNERS[::2])
FALLING = replace(MATERIAL, model="Backbone", positive=STRAIGHT, negative=STRAIGHT.scaled(2))
D = np.geomspace(1e-5, 0.5, 300)


@pytest.mark.parametrize("N", [0.4, 1.5, 10])
@pytest.mark.parametrize(("units", "force", "length"), [(Units.US, 1, 1), (Units.SI, KN, MM)])
def test_the_point_table_is_within_half_a_percent_on_both_branches(N, units, force, length):
    material = replace(MATERIAL, positive=Branch(replace(CURVE, N=N), 0.5))
    points = np.loadtxt(io.StringIO(render(material, "points", units)), delimiter=",", skiprows=1)
    for sign, curve in ((1, material.positive.curve), (-1, COMPRESSION)):
        found = np.interp(sign * D * length, *points.T) / force
        np.testing.assert_allclose(found, sign * curve.load(D), rtol=0.005)


def test_steel02_is_the_richard_curve_by_the_menegotto_pinto_equation():
    Fy, E0, b, R, *_ = steel02(CURVE)
    x = D * E0 / Fy
    np.testing.assert_allclose(Fy * (b * x + (1 - b) * x / (1 + x**R) ** (1 / R)), CURVE.load(D))


def test_a_name_stays_a_comment_in_both_scripts():
    named = replace(MATERIAL, name='x"\nexit [exec ls] \\')
    assert len(ast.parse(render(named, "python", Units.US)).body) == 3
    script = render(named, "tcl", Units.US).replace("\\\n", "")
    commands = [line.split()[0] for line in script.splitlines() if line and line[0] != "#"]
    assert commands == ["uniaxialMaterial"] * 2


def test_a_curve_that_stiffens_gets_no_steel02():
    stiffening = replace(MATERIAL, positive=Branch(RichardCurve(10, 30, 2, 1), 0.5))
    assert "Steel02" not in render(stiffening, "tcl", Units.US)


def test_a_curve_ends_where_its_load_is_gone():
    points = Branch(RichardCurve(100, -20, 10, 2), 2.0).points(0.004)
    assert points[:, 1].min() == 0
    assert points[-1, 0] == pytest.approx(0.493, abs=0.004)


def test_abaqus_gets_force_first_and_no_level_end():
    lines = render(FALLING, "abaqus", Units.US, tag=7).splitlines()
    keyword = lines.index("*SPRING, ELSET=RCFIT7, NONLINEAR")
    assert all(line.startswith("** ") for line in lines[:keyword])
    assert "RIKS" in lines[keyword - 1]
    assert lines[keyword + 1] == ""
    rows = np.loadtxt(lines[keyword + 2 :], delimiter=",").tolist()
    assert rows[0] == [-32, -0.9]
    assert rows[4:] == [[0, 0], [10, 0.1], [18, 0.3], [20, 0.5], [16, 0.9]]


def test_sap2000_and_etabs_get_a_level_end_after_a_fall():
    expected = [[-1.8, -32], [-0.9, -32], [0.9, 16], [1.8, 16]]
    etabs = np.loadtxt(render(FALLING, "etabs", Units.US).splitlines()[1:], delimiter="\t")
    assert etabs[[0, 1, -2, -1]].tolist() == expected
    tables = render(FALLING, "sap2000", Units.US)
    pairs = re.findall(r"DOF=U1 .*Force=(\S+) +Displ=(\S+)", tables)
    assert np.array(pairs, dtype=float)[:, ::-1].tolist() == etabs.tolist()
    assert "TransKE=100 " in tables


def test_a_moment_acts_about_axis_3():
    moment = replace(FALLING, kind=Kind.MOMENT)
    assert "\n6, 6\n" in render(moment, "abaqus", Units.US)
    tables = render(moment, "sap2000", Units.SI)
    assert 'CurrUnits="KN, mm, C"' in tables
    [load] = re.findall(r"DOF=R3 .*Moment=(\S+) +Rotation=0.5\n", tables)
    assert float(load) == pytest.approx(20 * KN * MM)


@pytest.mark.parametrize("form", ["abaqus", "sap2000", "etabs"])
def test_a_force_against_a_drift_makes_no_spring(form):
    with pytest.raises(Refusal, match="force against a drift"):
        render(replace(FALLING, kind=Kind.DRIFT), form, Units.US)


def test_the_export_runs_in_opensees():
    cases = ((1, 1, CURVE, 1e-8), (2, 1, CURVE, 1e-3), (2, -1, COMPRESSION, 1e-3))
    for tag, sign, curve, tolerance in cases:
        loads = in_opensees(render(MATERIAL, "python", Units.US), sign * D, tag)
        miss = np.abs(sign * loads / curve.load(D) - 1).max()
        print(f"material {tag}, sign {sign}: largest relative miss {miss:.2g}")
        assert miss < tolerance


def test_a_falling_curve_never_pushes_back_in_opensees():
    loads = in_opensees(render(FALLING, "python", Units.US), np.array([0.7, 50, -50]))
    assert loads == pytest.approx([18, 16, -32])


SPRING_DECK = """\
*NODE, NSET=ALL
1, 0, 0, 0
2, 10, 0, 0
*NSET, NSET=END
2
*ELEMENT, TYPE=SPRINGA, ELSET=RCFIT1
1, 1, 2
{spring}*BOUNDARY
1, 1, 3
2, 2, 3
*STEP, NLGEOM
*STATIC
*BOUNDARY
2, 1, 1, {d}
*NODE PRINT, NSET=END
RF
*END STEP
"""


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize(("d", "load"), [(0.2, 14), (0.7, 18), (3.0, 16), (-0.4, -38)])
def test_the_abaqus_spring_runs_in_calculix(tmp_path, d, load):
    deck = SPRING_DECK.format(spring=render(FALLING, "abaqus", Units.US), d=d)
    (tmp_path / "spring.inp").write_text(deck, encoding="utf-8")
    subprocess.run(["ccx", "spring"], cwd=tmp_path, capture_output=True, check=True)
    reaction = (tmp_path / "spring.dat").read_text(encoding="utf-8").split()[-3]
    assert float(reaction) == pytest.approx(load)


BEAM_DECK = """\
*NODE, NSET=ALL
1, 0, 0, 0
2, 60, 0, 0
3, 120, 0, 0
9, 0, 0, 0
*NSET, NSET=MIDDLE
2
*ELEMENT, TYPE=B31, ELSET=BEAM
1, 1, 2
2, 2, 3
{spring}*MATERIAL, NAME=STEEL
*ELASTIC
29000, 0.3
*BEAM SECTION, ELSET=BEAM, MATERIAL=STEEL, SECTION=RECT
1, 1
0, 0, 1
*BOUNDARY
1, 1, {held}
3, 2, 3
9, 1, 6
*STEP, NLGEOM
*STATIC
*CLOAD
2, 2, -0.01
*NODE PRINT, NSET=MIDDLE
U
*END STEP
"""


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_calculix_leaves_a_beam_on_the_moment_spring_pinned(tmp_path):
    def sag(spring="", held=4):
        deck = BEAM_DECK.format(spring=spring, held=held)
        (tmp_path / "beam.inp").write_text(deck, encoding="utf-8")
        subprocess.run(["ccx", "beam"], cwd=tmp_path, capture_output=True, check=True)
        return -float((tmp_path / "beam.dat").read_text(encoding="utf-8").split()[-2])

    spring = render(replace(MATERIAL, kind=Kind.MOMENT), "abaqus", Units.US)
    on_spring = sag(f"*ELEMENT, TYPE=SPRING2, ELSET=RCFIT1\n9, 9, 1\n{spring}")
    assert on_spring == pytest.approx(sag(), rel=1e-5)
    assert sag(held=6) < 0.6 * on_spring


def test_a_moment_spring_for_abaqus_says_that_calculix_ignores_it():
    assert "Not for CalculiX" in render(replace(MATERIAL, kind=Kind.MOMENT), "abaqus", Units.US, 1)
    assert "CalculiX" not in render(MATERIAL, "abaqus", Units.US, 1)
