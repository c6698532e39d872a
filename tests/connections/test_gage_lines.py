"""R0 against gage: the regression, the design table, the studies and the report all agree."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import pipeline
from benchmarks.validation.checks import example, rows
from pipeline.aggregate.summary import AggregateOptions, summarise
from pipeline.core.document import Chart, Exhibit
from pipeline.core.problems import Refusal
from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.report.chapters.gage import gage_chapter
from pipeline.report.chapters.trends import trends_chapter, trends_findings
from pipeline.studies.shared.curves import find_spring
from pipeline.studies.shared.size import Size
from pipeline.studies.shared.study import Context
from pipeline.workspace.lookup import Series
from tests.connections.programme import messages
from tests.support import CURVE, as_csv, table

pytestmark = pytest.mark.xdist_group("published")  # which has worked out the example already
AGAINST = '[[regression]]\nparameters = ["R0"]\nagainst = "{}"'


def predicted(t, gage):
    [predictor] = example("bolted-angles").summary.predictors
    return predictor.at_size({"angle_thickness": t, "gage": gage})


def line_R0(t, gage):
    found = rows("bolted-angles", "regressions")
    [line] = (row for row in found if (row["parameter"], row["angle_thickness"]) == ("R0", t))
    return line["intercept"] + line["slope"] * gage


def spring(groups=None, **cells):
    entry = Entry.of(cells)
    context = Context(groups=example("bolted-angles").summary.groups if groups is None else groups)
    return find_spring(entry, "tension", context, Size.of(entry), "tension")


def drop_welded(lab, own_column="", settings=""):
    """Three legs, whose R0 falls by 4 kip for each inch of gage."""
    header = ["specimen", "connection", "angle_thickness", "leg", "k", "Kp", "R0", "N", "tests"]
    found = [
        [f"W{leg}{i}", "welded", "3/8", leg, 0.75, 5, 21 - 4 * leg + 0.1 * i, 3, 1, leg - 0.75]
        for leg in (3, 3.5, 4)
        for i in (-1, 0, 1)
    ]
    register = [[*header, own_column], *found]
    lab.drop("s/specimens.csv", as_csv(row if own_column else row[:-1] for row in register))
    lab.drop("s/settings.toml", settings)


def results(lab):
    return Series.open(lab.root, "s").analyst.results("s")


@pytest.mark.parametrize("own_column", ["", "gage", "span (in)", "arm"])
def test_welded_angles_have_a_line_against_the_leg_less_k(lab, own_column):
    drop_welded(lab, own_column, AGAINST.format(own_column or "gage"))
    assert lab.run().problems == []
    [line] = lab.rows("s/regressions")
    assert (float(line["intercept"]), float(line["slope"])) == pytest.approx((18, -4))
    assert line["verdict"] == "supported"


def test_a_typed_gage_that_is_not_the_leg_less_k_is_warned_of_and_gives_no_curve(lab):
    drop_welded(lab, "gage")
    register = lab.root / "raw_data/s/specimens.csv"
    register.write_text(register.read_text().replace("0.75,5", "0.5,5"))
    [message] = messages(lab.run())
    assert "is not what the other sizes give" in message
    with pytest.raises(Refusal, match="never extrapolated"):
        spring(results(lab).summary.groups, angle_thickness="3/8", leg=3.25)


def test_the_slopes_interval_comes_from_all_the_specimens(lab):
    drop_welded(lab)
    line = results(lab).summary.lines[0]
    x, y = np.array([(p.x, value) for p in line.points for value in p.values]).T
    half = stats.t.ppf(0.975, 7) * stats.linregress(x, y).stderr
    assert (line.slope.low, line.slope.high) == pytest.approx((-4 - half, -4 + half), rel=1e-3)


@pytest.mark.parametrize(
    ("against", "reason"),
    [
        ("k", "tests of one angle thickness all have the same k"),
        ("plate_thickness", "no test has a number for its plate thickness"),
    ],
)
def test_a_regression_that_is_asked_for_and_has_no_line_says_why(lab, against, reason):
    drop_welded(lab, settings=AGAINST.format(against))
    [message] = messages(lab.run())
    assert reason in message
    assert reason in trends_chapter(results(lab)).blocks[0]


def test_a_line_that_is_not_supported_is_drawn_all_the_same(lab):
    lab.drop("s/specimens.csv", "specimen,x,K,Kp,R0,N\nA,1,500,5,10,2\nB,2,500,5,11,2")
    lab.drop("s/settings.toml", AGAINST.format("x"))
    blocks = trends_chapter(results(lab)).blocks
    assert any(isinstance(b, Exhibit) and isinstance(b.content, Chart) for b in blocks)


def test_the_design_table_follows_the_lines_and_goes_between_them():
    found = {(r["angle_thickness"], r["gage"]): r for r in rows("bolted-angles", "design")}
    assert found[3 / 8, 2]["R0"] == pytest.approx(line_R0(3 / 8, 2)) == pytest.approx(23.6, 2e-3)
    assert found[7 / 16, 2]["R0"] == pytest.approx((line_R0(3 / 8, 2) + line_R0(1 / 2, 2)) / 2)
    assert found[5 / 8, 1.75]["R0"] == pytest.approx(54.2)
    sizes = ((3 / 8, 2.25), (3 / 8, 2), (7 / 16, 2), (5 / 8, 1.75), (1 / 4, 3))
    assert [(found[size]["basis"], found[size]["R0_source"]) for size in sizes] == [
        ("tested", "tests"),
        ("predicted", "its line"),
        ("predicted", "between two lines"),
        ("extrapolated", "published rule"),
        ("extrapolated", "its line"),
    ]


def test_the_predicted_R0_does_not_leap_where_the_published_rule_ends():
    R0 = [predicted(t, 1.75).curve.R0 for t in np.arange(3, 13.1, 0.25) / 16]
    assert np.diff(R0).min() >= 0
    last, beyond = (predicted(t, 1.75).curve.R0 for t in (10 / 16, 11 / 16))
    assert beyond - last == pytest.approx((line_R0(1 / 2, 1.75) - line_R0(3 / 8, 1.75)) / 2, 0.25)


def test_a_gage_at_which_the_line_gives_no_strength_is_refused():
    with pytest.raises(Refusal, match="no strength"):
        predicted(3 / 8, 4)


def test_a_study_takes_an_untested_gage_from_the_line():
    found = spring(angle_thickness="3/8", gage=2)
    assert (found.basis, found.doubts) == ("interpolated", ())
    assert found.curve.R0 == pytest.approx(line_R0(3 / 8, 2))
    assert found.curve.K == pytest.approx(180_000 * (3 / 8 / 2) ** 3, rel=0.02)
    assert spring(angle_thickness="1/4", gage=3).basis == "extrapolated"
    with pytest.raises(Refusal, match="3/8 in thick with a gage of 3-1/4 in"):
        spring(angle_thickness="3/8", gage=3.25)


@pytest.mark.parametrize("gage", [1.8, 2.2, 2.4, 2.9])
@pytest.mark.parametrize("t", [3 / 8, 7 / 16, 1 / 2])
def test_a_study_and_a_prediction_have_the_same_R0_even_near_a_tested_gage(t, gage):
    assert spring(angle_thickness=t, gage=gage).curve.R0 == pytest.approx(
        predicted(t, gage).curve.R0
    )


def test_a_longer_gage_is_no_stronger_than_a_test_that_lies_below_the_line():
    tested, longer = (spring(angle_thickness="3/8", gage=gage).curve.R0 for gage in (2.25, 2.28))
    assert line_R0(3 / 8, 2.28) > tested == longer


def test_the_two_directions_of_cyclic_tests_never_share_a_line_or_a_law():
    def one_way(fit, direction, factor):
        return replace(fit, direction=direction, fit=fit.fit.scaled(factor))

    fits = example("bolted-angles").summary.fits
    fits = [one_way(fit, *way) for fit in fits for way in (("positive", 1), ("negative", 5))]
    found = summarise(fits, AggregateOptions(), Units.US)
    [predictor] = found.predictors
    curve = predictor.at_size({"angle_thickness": 3 / 8, "gage": 2}).curve
    assert curve.parameters() == pytest.approx(predicted(3 / 8, 2).curve.parameters())
    with pytest.raises(Refusal, match=r"could come from .*\(positive\).*\(negative\)"):
        spring(found.groups, angle_thickness="3/8", gage=2)


def test_a_study_of_welded_angles_takes_an_untested_leg_from_the_line(lab):
    drop_welded(lab)
    found = spring(results(lab).summary.groups, angle_thickness="3/8", leg=3.25)
    assert found.curve.R0 == pytest.approx(18 - 4 * 2.5)
    assert found.curve.K == pytest.approx(45_000 * (3 / 8 / 2.5) ** 3)


def test_the_published_rule_in_tension_takes_Kp_and_N_from_table_3():
    found = spring(angle_thickness="7/16", gage=2, tension_curve="published rule")
    expected = 180_000 * (7 / 16 / 2) ** 3, (27 + 20 + 31 + 23) / 4, 31, (0.9 + 1.2 + 1 + 0.7) / 4
    assert tuple(found.curve.parameters().values()) == pytest.approx(expected)
    assert ("interpolated in their Table 3" in found.remark, found.doubts) == (True, ())


def test_the_published_rule_stands_in_for_missing_tests_only_with_a_warning():
    [(cause, _)] = spring([], angle_thickness="3/8", gage=2).doubts
    assert "the published rule is used" in cause
    with pytest.raises(Refusal, match="No published rule"):
        spring([], angle="L4x3x3/8", connection="welded", tension_curve="published rule")


def test_the_figure_is_large_and_bears_each_equation_and_the_table_has_all_seven():
    blocks = gage_chapter(example("bolted-angles")).blocks
    figure, _, published = (block.content for block in blocks if isinstance(block, Exhibit))
    assert figure.layout == "large"
    assert "3/8 in: R0 = 51.3 − 13.9 g" in [text for _, _, text in figure.panels[0].notes]
    assert [row["number"] for row in published.rows] == list(range(5, 12))


def test_an_equation_is_written_in_the_units_of_the_report():
    [finding] = trends_findings(replace(example("bolted-angles"), units=Units.SI))
    assert "R0 = 71.2 − 0.701 g for 6.35 mm" in finding


def test_the_plate_changes_N_and_not_the_load_so_it_does_not_matter():
    found = {row["parameter"]: row for row in rows("bolted-angles", "pooling")}
    assert (found["N"]["p_value"] < 0.05, found["N"]["verdict"]) == (True, "leaves the load alone")
    assert not any(test.matters for test in example("bolted-angles").summary.pooling)


def test_a_fitted_row_says_how_many_tests_are_behind_it(lab):
    lab.drop("s/specimens.csv", "specimen,group,K,Kp,R0,N,Tests\nA,g,9,1,5,2,3\nB,g,9,1,6,2,two")
    [message] = messages(lab.run())
    assert "tests is not a whole number for B" in message
    [row] = lab.rows("s/recommended")
    assert (row["specimens"], row["tests"]) == ("2", "4")


def test_trends_and_predictions_follow_the_chosen_model(lab, rcfit):
    for t in (1, 2, 3):
        lab.drop(f"s/T{t}.csv", as_csv(table(CURVE.scaled(t), noise=0.002, seed=t)))
    lab.drop("s/specimens.csv", "specimen,t (in)\nT1,1\nT2,2\nT3,3")
    settings = 'model = "exponential"\ngroup_by = ["t"]\n[[regression]]\nagainst = "t"'
    lab.drop("s/settings.toml", settings)
    found = results(lab)
    lines = {line.parameter: line for line in found.summary.lines}
    chosen = [group.chosen.estimates["R0"].value for group in found.summary.groups]
    assert (lines["R0"].y.tolist(), lines["R0"].model) == (chosen, "exponential")
    assert lines["N"].model == "richard"
    assert "R0 belongs to the Exponential curve" in trends_findings(found)[0]
    size = ["predict", lab.root, "--set", "t=2"]
    assert rcfit(*size).out.startswith("Exponential curve, the series' chosen model")
    answer = rcfit(*size, "--json").json
    assert answer["chosen"]["R0"] == pytest.approx(chosen[1], rel=0.03)
    assert answer["R0"] == pytest.approx(2 * CURVE.R0, rel=0.02) != answer["chosen"]["R0"]
    [curve] = pipeline.predict(lab.root, "s", t=2).models.values()
    assert curve.parameters()["R0"] == pytest.approx(answer["chosen"]["R0"])
