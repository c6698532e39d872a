"""load_formula, deformation_formula and [channels], on one file."""

import numpy as np
import pytest

from pipeline.channels.listing import list_channels
from pipeline.channels.reader import read_curves
from pipeline.core.recording import Fact
from pipeline.ingest.options import ReadOptions
from tests.channels.rigs import FORCE, SLIP, TIME, assert_curve, curve, logged, reading, refusal
from tests.ingest.files import as_tdms, columns, side_by_side
from tests.support import KN, MM, as_csv, as_xlsx

BENDING = {
    "Time (s)": TIME,
    "Cell 1 (kN)": 0.6 * FORCE,
    "Cell 2 (lbf)": 400 * FORCE / KN,
    "LVDT 1 (mm)": 0.1 * SLIP,
    "LVDT 2 (in)": 1.2 * SLIP / MM,
    "LVDT 3 (mm)": 0.3 * SLIP,
}
SUM, LESS_SUPPORTS = "Cell_1 + Cell_2", "LVDT_2 - mean(LVDT_1, LVDT_3)"
VOLTS = {"Time (s)": TIME, "AI0 (V)": 0.3 - FORCE / 20, "AI1 (V)": SLIP / 2.5}


@pytest.mark.parametrize(
    "formula", [LESS_SUPPORTS, "lvdt_2 - (lvdt_1 + LVDT_3) / 2", "column(5) - 2 * LVDT_1_mm"]
)
def test_channels_in_mixed_units_are_combined(formula):
    found = curve(BENDING, load_formula=SUM, deformation_formula=formula)
    assert_curve(found)
    assert (found.problems, found.recording.deformation_formula) == ((), formula)
    np.testing.assert_allclose(found.time, TIME)


@pytest.mark.parametrize("jack", ["(first(AI0) - AI0) * 20 kN", "6 kN - AI0 * 20 kN/V"])
def test_volts_are_scaled_in_steps(jack):
    steps = (("Jack", jack), ("AI1", "AI1 * scale"), ("scale", "2.5 mm"))
    found = curve(VOLTS, load_formula="jack", deformation_formula="AI1", steps=steps)
    assert_curve(found)
    assert found.recording.definitions[0] == f"Jack = {jack}"


def test_one_formula_leaves_the_other_channel_to_be_chosen():
    channels = {"Load (kN)": FORCE, "Stroke (mm)": SLIP + FORCE / 80}
    assert_curve(curve(channels, deformation_formula="Stroke - Load / (80 kN/mm)"))


def test_a_formula_of_columns_with_no_header():
    content = as_csv(columns(SLIP, FORCE))
    options = ReadOptions(load_formula="column(2) * 1 kN", deformation_formula="column(1) * 1 mm")
    assert_curve(*read_curves(content, options).curves)


@pytest.mark.parametrize(
    ("load", "deformation", "is_coupon", "kind", "share"),
    [
        ("Load * 2 m", "LVDT / (300 mm)", False, "moment-rotation", 1 / 300),
        ("Load", "LVDT / (300 mm) - Tilt", False, "force-rotation", 1 / 300 - 1e-3),
        ("Load", "LVDT - Tilt * 0.5 m", False, "force-displacement", 0.5),
        ("Load", "LVDT * (1 + 100 mm / (0.2 m))", False, "force-displacement", 1.5),
        ("Load / (100 mm^2)", "LVDT / (50 mm)", True, "stress-strain", 1 / 50),
        ("Load", "2 * Strain", False, "force-strain", 0.02),
    ],
)
def test_the_kind_follows_from_the_dimensions(load, deformation, is_coupon, kind, share):
    channels = {"Load (kN)": FORCE, "LVDT (mm)": SLIP, "Tilt (mrad)": SLIP, "Strain (%)": SLIP}
    found = curve(channels, load_formula=load, deformation_formula=deformation, is_coupon=is_coupon)
    factor = found.deformation_unit.factor * (MM if kind == "force-displacement" else 1)
    assert found.kind == kind
    np.testing.assert_allclose(found.deformation * factor, share * SLIP)


@pytest.mark.parametrize(
    ("formula", "cause", "remedy"),
    [
        ("LVDT_1 + LVDT_9", '"LVDT_9" is not a column', "The nearest name is"),
        ("LVDT 1 + LVDT 2", "is not arithmetic", "LVDT_1, LVDT_2"),
        ("LVDT_1 + Cell_1", "joins a length to a force", "Cell_1 is in kN"),
        ("LVDT_1 - 0.3", "joins a length to a plain number", "its unit"),
        ("Time", "gives a plain number", "its unit"),
        ("LVDT_1 * LVDT_3", "gives an area", "its unit"),
        ("3 mm", "uses no channel", "The file has"),
        ("column(9)", "There is no column(9)", "The file has"),
        ("LVDT_1 - LVDT_1", "no numbers that change", "cancel"),
        ("LVDT_1 / 0", "no numbers that change", "division by zero"),
        ("median(LVDT_1, LVDT_3)", "none of the functions", "Use names"),
        ("LVDT_1.sum()", "is not arithmetic", "Use names"),
        ("LVDT_1 + " * 200 + "LVDT_1", "longer than", "Use names"),
        ("-" * 900 + "LVDT_1", "too many terms", "Use names"),
        ("there", "depend on each other", "without the others"),
        ("step_0", "more than 20 deep", "Join"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_formula_gets_its_cause_and_remedy(formula, cause, remedy):
    chain = [(f"step_{i}", f"step_{i + 1} + step_{i + 1}") for i in range(30)]
    steps = (("there", "back"), ("back", "there"), *chain)
    problem = refusal(BENDING, load_formula=SUM, deformation_formula=formula, steps=steps)
    assert cause in problem.cause
    assert remedy in problem.remedy


def test_a_fault_is_placed_at_its_formula_or_its_step():
    assert refusal(BENDING, load_formula="Cel").location == "load_formula in settings.toml"
    problem = refusal(BENDING, load_formula="total", steps=(("total", "Cel"),))
    assert problem.location == "total under [channels] in settings.toml"


def test_a_factor_per_volt_is_refused_for_millivolts():
    channels = {"AI0 (mV)": FORCE, "LVDT (mm)": SLIP}
    assert "channel in mV" in refusal(channels, load_formula="AI0 * 20 kN/V").cause


def test_a_moment_does_not_go_with_a_displacement():
    problem = refusal(BENDING, load_formula="Cell_1 * 1 m", deformation_formula="LVDT_1")
    assert "does not go with" in problem.cause


def test_a_dead_load_cell_in_a_sum_is_warned_of():
    channels = BENDING | {"Cell 2 (lbf)": 0 * FORCE}
    [problem] = curve(channels, load_formula=SUM, deformation_formula=LESS_SUPPORTS).problems
    assert '"Cell 2" never changes' in problem.cause


def test_readings_with_no_result_are_counted():
    found = curve(BENDING, load_formula=SUM, deformation_formula="LVDT_1 * LVDT_1 / LVDT_3")
    assert ("1 reading" in found.problems[0].cause, len(found.load)) == (True, len(SLIP) - 1)


@pytest.mark.parametrize(
    ("channels", "hints"),
    [
        ({"Load (kN)": FORCE, "LVDT left (mm)": SLIP, "LVDT right (in)": SLIP / 20}, {}),
        ({"Load": FORCE, "Dial": SLIP}, {"load_unit": "kN-m", "deformation_unit": "0.001 rad"}),
        ({"Load (kN)": FORCE, "Dial (mm)": SLIP}, {"load_unit": "lbf"}),
        ({"2nd cell (kN)": FORCE, "Dial (1/100 mm)": 100 * SLIP}, {}),
        ({"Load (kN)": FORCE, "Strain": SLIP}, {"deformation_unit": "%"}),
    ],
)
def test_the_default_formulas_give_the_same_curve_when_copied(channels, hints):
    [chosen] = read_curves(logged(channels), ReadOptions().with_hints(hints)).curves
    said = chosen.recording
    copied = curve(
        channels, load_formula=said.load_formula, deformation_formula=said.deformation_formula
    )
    assert (said.is_stated, copied.kind) == (False, chosen.kind)
    for role in ("load", "deformation"):
        ours, theirs = (
            getattr(c, role) * getattr(c, f"{role}_unit").factor for c in (chosen, copied)
        )
        np.testing.assert_allclose(ours, theirs)


def test_specimens_side_by_side_each_take_their_own_channels():
    header = ["Load (kN)", "Top (mm)", "Base (mm)"]
    blocks = [[header, *columns(k * FORCE, 2 * k * SLIP, k * SLIP)] for k in (1, 2)]
    found = read_curves(
        as_csv(side_by_side(*blocks)), ReadOptions(deformation_formula="Top - Base")
    )
    for k, own in zip((1, 2), found.curves, strict=True):
        assert_curve(own, k * SLIP, k * FORCE)


def test_channels_at_different_rates_are_brought_to_the_loads_clock():
    def channel(name, unit, step, rate):
        times = np.arange(0, 60 + step, step)
        return "g", name, rate * times, {"unit_string": unit, "wf_increment": step}

    content = as_tdms(
        channel("F", "kN", 0.5, 1), channel("a", "mm", 2.0, 3), channel("b", "mm", 1.0, 1)
    )
    options = ReadOptions(load_formula="F", deformation_formula="a - b")
    assert_curve(*read_curves(content, options).curves, 2 * TIME, TIME)


def test_a_size_in_the_header_is_in_reach_by_its_label_or_its_usual_name():
    above = [["Probenbreite", "20", "mm"], ["Lever arm: 1.5 m"]]
    channels = {"Load (kN)": FORCE, "LVDT (mm)": SLIP}
    found = curve(
        channels, above, load_formula="Load * Lever_arm", deformation_formula="LVDT / width"
    )
    assert_curve(found, SLIP / 20, 1500 * FORCE)


def test_every_channel_is_listed_even_if_the_file_is_refused():
    assert not reading(VOLTS).curves
    listed = list_channels(logged(VOLTS), ReadOptions())
    assert [(channel.name, channel.unit) for channel in listed] == [("AI0", "V"), ("AI1", "V")]
    np.testing.assert_allclose(listed[1].values, SLIP / 2.5)
    np.testing.assert_allclose(listed[1].time, TIME)


@pytest.mark.parametrize(
    ("hint", "named"),
    [
        ({"deformation_column": "(LVDT1 + LVDT2)/2 - LVDT3"}, "deformation_formula"),
        ({"deformation_column": "LVDT 2 - LVDT 1"}, "deformation_formula"),
        ({"deformation_column": "LVDT1-LVDT3"}, "deformation_formula"),
        ({"deformation_column": "LVDT 1, LVDT 3"}, "deformation_formula"),
        ({"deformation_column": "mean(LVDT 1, LVDT 3)"}, "deformation_formula"),
        ({"deformation_column": "-LVDT 1"}, "deformation_formula"),
        ({"deformation_column": "LVDT 1 * 2"}, "deformation_formula"),
        ({"deformation_column": "LVDT 1 + LVDT 9"}, '"LVDT 9"'),
        ({"deformation_column": "4 + 9"}, '"9"'),
        ({"load_column": "Cell 1 + Cell 2"}, f'load_formula = "{SUM}"'),
    ],
)
def test_a_hint_that_is_partly_understood_is_refused(hint, named):
    assert named in refusal(BENDING, **hint).message


def test_a_hint_that_names_nothing_passes_over_a_file_unless_it_is_the_specimens_own():
    channels = {"Load (kN)": FORCE, "Slip (mm)": SLIP}
    assert_curve(curve(channels, deformation_column="Slop"))
    problem = refusal(channels, deformation_column="Slop", firm=("deformation_column",))
    assert 'The nearest name is "Slip"' in problem.remedy


def test_the_hint_a_plus_b_is_a_mean_of_both_or_nothing():
    assert_curve(curve(BENDING, load_formula=SUM, deformation_column="LVDT 1 + LVDT 3"), SLIP / 5)
    dead = BENDING | {"LVDT 3 (mm)": 0 * SLIP}
    assert '"LVDT 3"' in refusal(dead, deformation_column="LVDT 1 + LVDT 3").cause


def test_a_size_with_no_unit_is_warned_of():
    channels = {"Load (kN)": FORCE, "LVDT (mm)": SLIP}
    constants = (Fact("arm", "1500", value=1500), Fact("screws", "2", value=2))
    [problem] = curve(channels, load_formula="Load * arm / screws", constants=constants).problems
    assert problem.cause.startswith("arm has no unit")


def test_a_formula_reaches_two_sheets_that_each_have_a_clock():
    frame = [["Time (s)", "Load (kN)", "Base (mm)"], *columns(TIME, FORCE, SLIP)]
    logger = [["Time (s)", "AI0 (V)"], *columns(TIME[::2], SLIP[::2])]
    options = ReadOptions(deformation_formula="AI0 * 2 mm - Base")
    assert_curve(*read_curves(as_xlsx(Frame=frame, Logger=logger), options).curves, atol=0.02)


def test_the_names_in_the_formulas_show_where_the_header_is():
    options = ReadOptions(load_formula="CH1 * 20 kN", deformation_formula="CH2 * 2.5 mm")
    notes = [[f"Amplifier setting {i}"] * 2 for i in range(25)]
    text = as_csv([["CH1", "CH2"], ["V", "V"], *notes, *columns(FORCE / 20, SLIP / 2.5)])
    volts = {"unit_string": "V", "wf_increment": 0.5}
    groups = as_tdms(("a", "CH1", FORCE / 20, volts), ("b", "CH2", SLIP / 2.5, volts))
    for content in (text, groups):
        assert_curve(*read_curves(content, options).curves)


def test_the_n_of_a_gauge_is_north():
    channels = {"Load (kN)": FORCE, "LVDT N": SLIP, "LVDT S": SLIP}
    assert_curve(curve(channels, deformation_formula="mean(LVDT_N, LVDT_S) * 1 mm"))


@pytest.mark.parametrize(
    ("signal", "formula"),
    [
        ("Cell (V)", "Cell * 100 kN / 10 V"),
        ("Cell (V)", "Cell * 10 kN / V"),
        ("Cell (mV/V)", "(Cell * 10 kN/(mV/V))"),
        ("Cell (mV/V)", "Cell / 2 mV/V * 20 kN"),
        ("Cell (mA)", "Cell * 10 kN"),
        ("Cell [bar]", "cell * 0.1 MPa * 100000 mm^2"),
    ],
)
def test_a_calibration_is_written_as_on_its_certificate(signal, formula):
    assert_curve(curve({signal: FORCE / 10, "LVDT (mm)": SLIP}, load_formula=formula))


def test_a_series_unit_does_not_turn_volts_into_loads():
    problem = refusal(VOLTS, load_formula="AI0", deformation_formula="AI1 * 1 mm", load_unit="kN")
    assert "gives a plain number" in problem.cause


def test_a_specimens_unit_that_a_formula_overrules_is_warned_of():
    hints = {"deformation_formula": "LVDT", "deformation_unit": "in"}
    content = logged({"Load (kN)": FORCE, "LVDT (mm)": SLIP})
    [found] = read_curves(content, ReadOptions().with_hints(hints)).curves
    assert "deformation_unit was not used" in found.problems[0].cause


def test_an_inclined_jack_needs_its_angle_in_degrees():
    channels = {"Jack (kN)": 2 * FORCE, "LVDT (mm)": SLIP}
    assert_curve(curve(channels, load_formula="Jack * cos(60 deg)"))
    assert "takes radians" in refusal(channels, load_formula="Jack * cos(60)").cause


def test_letter_case_tells_two_steps_apart():
    steps = (("D", "1.5 * LVDT"), ("d", "LVDT / 2"))
    channels = {"Load (kN)": FORCE, "LVDT (mm)": SLIP}
    assert_curve(curve(channels, deformation_formula="D - d", steps=steps))


@pytest.mark.parametrize("hint", ["LVDT 2 x 2", "LVDT 1 and LVDT 9", "mean(LVDT 1, LVDT 9)"])
def test_a_series_hint_with_more_than_a_name_in_it_is_not_passed_over(hint):
    assert "no arithmetic" in refusal(BENDING, deformation_column=hint).cause
