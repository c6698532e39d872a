"""Where a study could give an unsafe number: it gives a safe one, warns, or refuses."""

import math

import pytest

from pipeline.core.document import Exhibit
from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics import aisc_360, joint_class, welds
from pipeline.mechanics.common_angles import efficiencies
from pipeline.studies import study_named
from pipeline.studies.shared.study import Context
from tests.support import MM

TENSION = {"tension_K": 73, "tension_Kp": 6, "tension_R0": 5, "tension_N": 3.4}
ANGLES = TENSION | {"angle": "L4x3x3/8", "length": 24, "max_rotation": 0.01}
CURVE = {"K": 90_000, "Kp": 7000, "R0": 400, "N": 2.6}
BEAM = CURVE | {"angle": "L4x3x3/8", "length": 24, "beam": "W36X135", "span": 240, "w": 1.45}
MEMBER = {"angle": "L6x4x3/8", "Fy": 36, "Fu": 58, "bolt_diameter": "7/8", "bolts_per_line": 4}
MEMBER |= {"pitch": 3}
MODELLED = MEMBER | {"bolt_gage": 3.5, "member_length": 80}
PLATE = {"thickness": 0.5, "Fy": 50, "Fu": 65, "rows": 3, "pitch": 3, "gage": 4}
PLATE |= {"bolt_diameter": "3/4"}
SHAPED = PLATE | {"outline": "0 -10; 17.25 -10; 17.25 10; 0 10", "first_bolt": "10 0"}
SHAPED |= {"brace_angle": 0}
FRAMED = SHAPED | {"angle_edges": 4, "angle_thickness": "3/8", "angle_gage": 2.25, "angle_bolts": 3}
FRAMED |= {"angle_inset": 2, "tension_curve": "published rule", "mesh_size": 4}
FRAMED |= {"bolt_K": 20_000, "bolt_Kp": 40, "bolt_R0": 80, "bolt_N": 0.9}
SPRUNG = {f"rotation_{name}": value for name, value in CURVE.items()}
SPRUNG |= {"beam": "W14X30", "span": 240, "total_load": 20}


def outcome_of(study, row):
    return study_named(study).run([Entry.of(row)], Context())


def run_study(study, row):
    outcome = outcome_of(study, row)
    causes = " ".join(problem.cause for problem in outcome.problems)
    return outcome.tables[0].records(Units.US)[0] if outcome.tables else None, causes


def notes(study, row):
    blocks = outcome_of(study, row).chapter.blocks
    return " ".join(block.note for block in blocks if isinstance(block, Exhibit))


def test_weld_A_is_no_stronger_than_at_the_manuals_eccentricity():
    short = {"angle": "L4x3-1/2x1/2", "length": 5.5, "beam": "W8X67", "span": 72, "w": 1.5}
    row, _ = run_study("beam-line", short | CURVE | {"K": 9000, "Fy": 50, "weld_A": "3/16"})
    at_e, at_a = (welds.instantaneous_centre(welds.law_aisc, 3, 5.5, row[x], 3) for x in "ea")
    assert at_e > 1.2 * at_a
    assert row["weld_A_aisc_asd"] == pytest.approx(at_a / 2) == pytest.approx(50.1, abs=0.05)
    assert row["weld_A_utilisation"] == pytest.approx(row["V"] / row["weld_A_manual"])
    assert row["weld_A_force"] == pytest.approx(welds.weld_A_force(54, 54 * row["a"], 3, 5.5))


def test_rupture_of_the_net_whitmore_section_can_govern():
    row, _ = run_study("gusset", PLATE | {"rows": 2, "lines": 4, "gage": 3, "end_distance": 2})
    nominal = 65 * 0.5 * (9 + 6 * math.tan(math.pi / 6) - 4 * 7 / 8)
    assert (row["whitmore_rupture"], row["aisc_lrfd"]) == pytest.approx((nominal, 0.75 * nominal))
    assert row["governs"] == "rupture of the Whitmore section"


@pytest.mark.parametrize(
    ("study", "row", "agreeing", "contradicting"),
    [
        ("gusset", SHAPED, {"end_distance": 1.25}, {"end_distance": 4}),
        ("gusset", SHAPED, {"hole_diameter": "13/16"}, {"hole_diameter": "5/8"}),
        ("gusset", FRAMED | {"load": 9}, {}, {"weld_edges": 4}),
        ("net-section", MEMBER, {"thickness": 0.37}, {"thickness": "1/2"}),
        ("net-section", MEMBER, {"connected_leg": 4}, {"connected_leg": 8}),
        ("net-section", MEMBER | {"angle": "2L6x4x3/8"}, {"angles": 2}, {"angles": 1}),
        ("net-section", MEMBER | {"lines": 1}, {}, {"stagger": 1.5}),
        ("moment-rotation", ANGLES, {"angle_thickness": "9.5 mm"}, {"angle_thickness": "1/2"}),
        ("moment-rotation", ANGLES, {"angle": "L4x3x3/8x24"}, {"angle": "L4x3x3/8x18"}),
        ("moment-rotation", ANGLES | {"k": 0.75}, {"gage": 3.25}, {"gage": 2}),
        ("moment-rotation", ANGLES, {}, {"tension_curve": "published rule"}),
        ("beam-line", BEAM, {"I": 7820}, {"I": 3000}),
        ("beam-line", BEAM, {"reaction": 174}, {"reaction": 100}),
        ("beam-line", BEAM, {}, {"tension_R0": 5}),
        ("beam-line", BEAM | {"beam": None, "I": 7800, "depth": 35.6}, {"S": 439}, {"S": 900}),
        ("spring-beam", SPRUNG, {"w": "1 kip/ft"}, {"w": "2 kip/ft"}),
    ],
)
def test_two_inputs_that_disagree_are_refused(study, row, agreeing, contradicting):
    assert run_study(study, row | agreeing)[0]
    found, causes = run_study(study, row | contradicting)
    assert (found, "contradicts" in causes) == (None, True)


def test_naming_the_short_leg_turns_the_angle_round():
    row, _ = run_study("net-section", MEMBER | {"connected_leg": 4})
    assert (row["connected_leg"], row["outstanding_leg"]) == (4, 6)


@pytest.mark.parametrize(
    ("study", "row", "further", "spring"),
    [
        ("gusset", FRAMED | {"load": 40}, {"load": 150}, "tension"),
        ("gusset", FRAMED | {"load": 40}, {"bolt_tested_to": 1e-4}, "bolt"),
        ("moment-rotation", ANGLES, {"max_rotation": 0.05}, "tension"),
        ("moment-rotation", ANGLES, {"compression_tested_to": 0.01}, "compression"),
        ("beam-line", BEAM, {"connection_tested_to": 0.001}, "connection"),
        ("spring-beam", SPRUNG, {"total_load": 400}, "rotation"),
    ],
)
def test_a_spring_that_goes_beyond_its_tests_is_warned_of(study, row, further, spring):
    assert "goes beyond" not in run_study(study, row)[1]
    assert f"The {spring} spring goes beyond" in run_study(study, row | further)[1]
    assert f"The {spring} spring goes beyond" in notes(study, row | further)


@pytest.mark.parametrize(
    ("study", "row", "outside", "words"),
    [
        ("gusset", PLATE | {"rows": 6}, {"rows": 5}, "does not offer it for 5 or fewer"),
        ("gusset", SHAPED, FRAMED | {"load": 9}, "2.8 times the strength of their only test"),
        ("net-section", MEMBER, {"bolts_per_line": 1}, "did not cover a line of one bolt"),
        ("net-section", MEMBER, {"Fy": 100, "Fu": 110}, "did not cover steel stronger"),
        ("angle-model", MODELLED, {"Fy": 100, "Fu": 110}, "did not cover steel stronger"),
        ("angle-model", MODELLED, {"strain_at_ultimate": 0.06}, "this steel is less ductile"),
        ("gusset", PLATE, {"load": 300, "weld_edges": 1}, "nothing uses its load or weld_edges"),
        ("beam-line", BEAM | {"w": 1}, {"w": 2}, "a larger fillet than AISC 360 allows"),
        ("beam-line", BEAM, {"length": 12}, "18 in to 32 in long only"),
        ("beam-line", BEAM, {"R0": 2000, "K": 900_000}, "design aid overstates Weld B"),
        ("beam-line", BEAM, {"span": 800, "w": 0.1}, "only up to L/d = 20"),
        (
            "moment-rotation",
            ANGLES | {"method": "segments"},
            {"length": 9},
            "understate the moment",
        ),
    ],
)
def test_a_rule_outside_its_sources_range_says_so_beside_the_number(study, row, outside, words):
    assert words not in notes(study, row)
    assert words in notes(study, row | outside)
    found, _ = run_study(study, row | outside)
    assert words in f"{found.get('warning')} {found.get('remarks')}"


def test_the_moment_is_smooth_in_the_length_and_3_in_springs_understate_it():
    def moment(length, method=None):
        row = ANGLES | {"length": length, "method": method}
        return run_study("moment-rotation", row)[0]["max_moment"]

    assert moment(7.6) / moment(7.4) == pytest.approx((7.6 / 7.4) ** 3, rel=0.01)
    assert moment(9, "segments") / moment(9) == pytest.approx(0.76, abs=0.02)


def test_the_shortcut_stresses_the_beam_in_proportion_to_its_steel():
    row, _ = run_study("beam-line", BEAM | {"Fy": 50})
    assert row["theta_shortcut"] == pytest.approx(0.0050, abs=5e-5)


def test_a_beam_given_by_its_I_and_depth_is_checked_for_yield():
    row = BEAM | {"beam": None, "I": 7800, "depth": 35.6}
    assert run_study("beam-line", row)[1] == ""
    assert "yields at midspan" in run_study("beam-line", row | {"w": 3})[1]


@pytest.mark.parametrize(("edge", "greatest"), [(5, 5), (6, 4), (10, 8), (12.7, 10.7)])
def test_a_metric_fillet_stays_2_mm_below_the_edge(edge, greatest):
    assert aisc_360.permitted_fillet(20 / MM, edge / MM) == pytest.approx(greatest / MM)


@pytest.mark.parametrize(("bolt", "hole"), [(27 / MM, 30 / MM), (17 / 16, 19 / 16)])
def test_an_M27_bolt_is_not_taken_for_one_of_1_1_16_in(bolt, hole):
    assert aisc_360.standard_hole(bolt) == pytest.approx(hole)


@pytest.mark.parametrize("length", [8, 24])
def test_the_required_weld_B_just_carries_the_reaction(length):
    row = BEAM | {"w": None, "reaction": 40, "length": length, "K": 9000, "angle": "L4x3x1/2"}
    size = run_study("beam-line", row)[0]["weld_B_required"]
    sized, _ = run_study("beam-line", row | {"weld_B": size})
    assert min(sized["weld_B_ultimate"], sized["weld_B_aisc_asd"]) == pytest.approx(40)
    assert sized["weld_B_design_aid"] == pytest.approx(1.322 * 16 * size * length)


def test_the_design_aid_is_given_only_for_its_three_angles():
    row, _ = run_study("beam-line", BEAM | {"angle": "L5x3x3/8", "weld_B": "1/4"})
    assert (row["weld_B_design_aid"], row["weld_B_required"] > 0) == (None, True)


def test_a_joint_of_8_75_EI_over_L_is_rigid_if_braced_and_partially_restrained():
    K = 8.75 * 30_000 * 7800 / 240
    row, _ = run_study("beam-line", BEAM | {"K": K, "Kp": 0, "R0": 0.5 * 36 * 509, "N": 50})
    assert (row["class_en"], row["class_aisc"]) == ("rigid if braced", "partially restrained")
    assert (row["initial_stiffness_ratio"], row["strength_ratio"]) == pytest.approx((8.75, 0.5))
    assert row["strength_class_en"] == row["strength_class_aisc"] == "partial strength"


@pytest.mark.parametrize(
    ("classed", "limit", "below", "above"),
    [
        (joint_class.aisc_by_stiffness, 2, "simple", "partially restrained"),
        (joint_class.aisc_by_stiffness, 20, "partially restrained", "fully restrained"),
        (joint_class.aisc_by_strength, 0.2, "no flexural strength", "partial strength"),
        (joint_class.en_by_stiffness, 0.5, "nominally pinned", "semi-rigid"),
        (joint_class.en_by_stiffness, 8, "semi-rigid", "rigid if braced"),
        (joint_class.en_by_stiffness, 25, "rigid if braced", "rigid"),
        (joint_class.en_by_strength, 0.25, "nominally pinned", "partial strength"),
        (joint_class.en_by_strength, 1, "partial strength", "full strength"),
    ],
)
def test_the_classes_change_at_the_codes_limits(classed, limit, below, above):
    assert (classed(0.999 * limit), classed(1.001 * limit)) == (below, above)


def test_the_least_efficient_common_angle_is_the_widest_leg_on_the_shortest():
    hole, t, Fy_over_Fu = 9 / 8 + 1 / 16, 1 / 2, 36 / 58  # an L8x4 on 1 in bolts in its short leg
    by_hand = (4 - hole + Fy_over_Fu * (8 - t)) / (4 - hole + 8 - t)
    assert efficiencies("A36", is_long=True).least == pytest.approx(by_hand)
