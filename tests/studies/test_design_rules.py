"""Holes, net areas, blocks, welds and shapes, against values worked by hand from AISC 360-22."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics import aisc_360, welds
from pipeline.mechanics.net_section import Member
from pipeline.mechanics.shapes import w_shape
from pipeline.studies import study_named
from pipeline.studies.shared.study import Context
from tests.support import MM

ANGLE = {"angle": "L6x4x3/8", "Fy": 36, "Fu": 58, "bolt_diameter": "7/8", "bolts_per_line": 4}
PLATE = {"thickness": 0.5, "Fy": 36, "Fu": 58, "bolt_diameter": "3/4", "rows": 3, "pitch": 3}
PLATE |= {"gage": 5, "outline": "0 0; 20 0; 20 30; 0 30", "brace_angle": 0}
BEAM = {"angle": "L4x3x3/8", "length": 10, "beam": "W14X22", "span": 96, "w": 0.5}
UNNAMED = {"beam": None, "I": 199, "depth": 13.7, "web": 0.230}
BEAM |= {"K": 5000, "Kp": 500, "R0": 40, "N": 2, "angle_Fy": 50}


def run_study(study, row, units=Units.US):
    outcome = study_named(study).run([Entry.of(row, units)], Context(units))
    return outcome.tables[0].records(units)[0], [problem.cause for problem in outcome.problems]


@pytest.mark.parametrize(
    ("bolt", "hole"),
    [(3 / 4, 13 / 16), (7 / 8, 15 / 16), (1, 9 / 8), (5 / 4, 11 / 8)]
    + [(bolt / MM, hole / MM) for bolt, hole in ((16, 18), (22, 24), (24, 27), (36, 39))],
)
def test_standard_holes_are_those_of_table_J3_3(bolt, hole):
    assert aisc_360.standard_hole(bolt) == pytest.approx(hole)


@pytest.mark.parametrize("stagger", [1, 3, -1, 5])
def test_a_staggered_hole_is_joined_to_its_nearest_neighbour(stagger):
    row, _ = run_study("net-section", ANGLE | {"pitch": 4, "line_gage": 2.5, "stagger": stagger})
    assert row["net_area"] == pytest.approx(3 / 8 * (6 + 4 - 3 / 8 - 2 * 1 + 1**2 / (4 * 2.5)))


@given(st.integers(2, 4), st.floats(0.1, 6), st.floats(2, 6), st.floats(1.5, 4))
def test_the_net_area_is_the_least_of_all_paths_through_the_holes(lines, stagger, pitch, gage):
    member = Member(1, 1, 20, 4, 1, 0, 58, 36, 4, pitch, True, lines, stagger, gage)
    holes = [[(i * gage, j * pitch + i % 2 * stagger) for j in range(4)] for i in range(lines)]
    widths = []
    for chosen in itertools.product(*([None, *line] for line in holes)):
        path = [hole for hole in chosen if hole]
        steps = [(b[1] - a[1]) ** 2 / (4 * (b[0] - a[0])) for a, b in itertools.pairwise(path)]
        widths.append(23 - len(path) + sum(steps))
    assert member.An == pytest.approx(min(widths))


@pytest.mark.parametrize(
    ("extra", "path", "shear_planes", "net_width"),
    [
        ({"first_bolt": "12 15"}, "between the bolt lines", 2, 5 - 7 / 8),
        ({"first_bolt": "12 4"}, "to one free edge", 1, 5 + 1.5 - 1.5 * 7 / 8),
        ({"first_bolt": "12 26"}, "to one free edge", 1, 5 + 1.5 - 1.5 * 7 / 8),
        (
            {"first_bolt": "12 4", "outline": "0 0; 20 0; 20 8; 0 8"},
            "across the whole plate",
            0,
            6.25,
        ),
    ],
)
def test_block_shear_takes_the_weakest_path(extra, path, shear_planes, net_width):
    row, _ = run_study("gusset", PLATE | extra)
    plane = 0.6 * 0.5 * min(36 * 8, 58 * (8 - 2.5 * 7 / 8))
    assert row["block_shear_path"] == path
    assert row["block_shear_aisc"] == pytest.approx(shear_planes * plane + 58 * 0.5 * net_width)


def test_the_thickness_that_matches_a_fillet_is_the_manuals():
    matching = [welds.matching_thickness(1, 1, fillets) for fillets in (1, 2)]
    assert matching == pytest.approx([3.09, 6.19], abs=0.005)


def test_a_thin_web_governs_weld_A_and_is_named():
    thick, causes = run_study("beam-line", BEAM | UNNAMED | {"weld_A": "1/4", "web": 1})
    assert (thick["weld_A_governs"], causes) == ("weld metal", [])
    thin, [cause] = run_study(
        "beam-line", BEAM | UNNAMED | {"weld_A": "1/4", "depth": 30, "I": 1500}
    )
    share = 0.230 / (6.19 * 4 / 58)
    assert thin["weld_A_aisc_lrfd"] == pytest.approx(share * thick["weld_A_aisc_lrfd"], 1e-3)
    assert thin["weld_A_governs"] == "rupture of the web along the weld"
    assert "base metal governs Weld A" in cause


def test_a_shallow_web_yields_in_shear_before_it_tears_along_the_weld():
    row, _ = run_study("beam-line", BEAM | {"weld_A": "1/4"})
    assert row["weld_A_governs"] == "shear yielding of the web"
    assert row["weld_A_aisc_asd"] == pytest.approx(0.6 * 36 * 13.7 * 0.230 / 1.5)


def test_a_thin_support_governs_weld_B_and_an_unknown_one_is_said_to_be_unchecked():
    unknown, _ = run_study("beam-line", BEAM | {"weld_B": "5/16"})
    thin, _ = run_study("beam-line", BEAM | {"weld_B": "5/16", "support_thickness": 0.2})
    assert (unknown["weld_B_unchecked"], bool(thin["weld_B_unchecked"])) == ("support", False)
    share = 0.2 / (3.09 * 5 / 58)
    assert thin["weld_B_aisc_asd"] == pytest.approx(share * unknown["weld_B_aisc_asd"], rel=2e-3)


def test_weld_B_is_no_stronger_than_the_manual_allows_for_the_outstanding_leg():
    row, _ = run_study("beam-line", BEAM | {"weld_B": "5/16"})
    by_manual = 2 * 1.392 * 5 * 10 / (1 + 12.96 * 4**2 / 10**2) ** 0.5
    assert row["weld_B_aisc_lrfd"] == pytest.approx(by_manual, rel=1e-3)


def test_a_fillet_too_large_for_its_edge_counts_only_as_far_as_is_allowed():
    allowed, causes = run_study("beam-line", BEAM | {"weld_B": "5/16"})
    large, [cause] = run_study("beam-line", BEAM | {"weld_B": "1/2"})
    assert (large["weld_B_aisc_lrfd"], causes) == (allowed["weld_B_aisc_lrfd"], [])
    assert "allows 5/16 in" in cause


def test_a_fillet_too_small_for_its_parts_is_warned_of():
    _, [cause] = run_study("beam-line", BEAM | {"weld_B": "1/8"})
    assert "asks for 3/16 in" in cause


@pytest.mark.parametrize(
    ("part", "least", "greatest"),
    [
        (3 / 16, 1 / 8, 3 / 16),
        (1 / 4, 1 / 8, 3 / 16),
        (1 / 2, 3 / 16, 7 / 16),
        (1, 5 / 16, 15 / 16),
    ],
)
def test_fillet_limits_are_those_of_section_J2_2b(part, least, greatest):
    assert aisc_360.least_fillet(part, is_metric=False) == least
    assert aisc_360.permitted_fillet(2, part) == greatest


@pytest.mark.parametrize(
    ("metric", "us"),
    [
        ("W920X313", "W36X210"),
        ("W360x32.9", "W14X22"),
        ("w 360 × 33", "W14X22"),
        ("W310X38,7", "W12X26"),
        ("W150X13", "W6X8.5"),
        ("W150X13.5", "W6X9"),
        ("W1100X499", "W44X335"),
    ],
)
def test_a_metric_name_is_the_same_shape(metric, us):
    assert w_shape(metric) is w_shape(us) is not None


@pytest.mark.parametrize("name", ["W460X61", "W310X31", "W920X300", "W900X313"])
def test_a_metric_name_of_no_listed_shape_is_not_taken_for_its_neighbour(name):
    assert w_shape(name) is None
