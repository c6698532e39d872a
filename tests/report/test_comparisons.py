"""Comparisons of synthetic tests, whose true differences are known."""

import csv
import io

import pytest

from pipeline.core.problems import Refusal
from tests.report.reading import columns, exhibit, findings, results_of, words_of
from tests.support import CURVE, Lab, as_csv, table

# Strength grows with t, and the coat adds 20%. Most zinc tests are thick, so that a comparison of
# all zinc with all bare tests would give far more than 20%.
DESIGNS = [(1, "bare"), (2, "bare"), (2, "zinc"), (4, "zinc")]


def drop(lab, series, designs, settings="", factor=1.0, unit=("in", 1)):
    rows = [["specimen", f"t ({unit[0]})", "coat", "fu (ksi)"]]
    for t, coat in designs:
        for i, scatter in enumerate((0.98, 1.0, 1.02)):
            name, scale = f"{series}-{t}{coat}{i}", factor * t * (1.2 if coat == "zinc" else 1)
            lab.drop(f"{series}/{name}.csv", as_csv(table(CURVE.scaled(scale * scatter))))
            rows.append([name, t * unit[1], coat, 50 + 10 * t])
    lab.drop(f"{series}/specimens.csv", as_csv(rows))
    lab.drop(f"{series}/settings.toml", f'group_by = ["t", "coat"]\n{settings}')


@pytest.fixture(scope="module")
def coated(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("coated"))
    lab.write("settings.toml", "settle_seconds = 0")
    drop(lab, "s", DESIGNS)
    drop(lab, "secret", [(2, "zinc"), (9, "gold")], factor=0.8, unit=("mm", 25.4))
    return lab


def with_settings(lab, text):
    lab.drop("s/settings.toml", f'group_by = ["t", "coat"]\n{text}')
    return results_of(lab)


def test_a_difference_says_for_which_tests_it_holds(coated):
    words = words_of(with_settings(coated, ""))
    assert "With “coat” changed from bare to zinc (for t\xa02\xa0in), the strength rises" in words


def test_each_column_is_compared_with_the_others_held_equal(coated):
    results = with_settings(coated, "")
    printed = columns(results, "Differences between")
    assert printed["Change"] == [
        "t from 1 in to 2 in",
        "t from 2 in to 4 in",
        "coat from bare to zinc",
    ]
    assert printed["Strength"] == ["+100", "+100", "+20"]
    # Two samples of three with a CoV of 2%: 1.2 exp(±2.776 × 0.02 √(2/3)).
    assert printed["Interval"][2] == "+15 to +26"
    assert "the strength rises by 100%" in findings(results)["Also found"]
    assert "Ductility is not compared" in words_of(results)  # no load ever fell
    overlay = exhibit(results, "Groups over one another").content.panels[1]
    assert [trace.label for trace in overlay.traces] == ["bare", "zinc"]
    assert len(exhibit(results, "Results against").content.panels) == 6


def test_a_column_that_never_changes_alone_is_compared_with_a_caution(coated):
    results = with_settings(coated, 'compare_by = "fu"')
    assert {row["like_for_like"] for row in results.table("differences").rows} == {"no"}
    assert "These tests differ in other ways too" in words_of(results)
    assert "Also found" not in findings(results)


def test_no_other_series_appears_unless_it_is_named(coated):
    assert "secret" not in words_of(with_settings(coated, ""))


def test_an_earlier_series_shows_only_its_like_groups(coated):
    results = with_settings(coated, 'compare_with = "secret"')
    assert columns(results, "Change from the earlier")["Strength"] == ["+25"]
    assert "“secret”, the strength rises by 25%" in findings(results)["Also found"]
    [panel] = exhibit(results, "The tests of this series and").content.panels
    assert [trace.label for trace in panel.traces] == ["Earlier series"] * 3 + ["This series"] * 3
    assert "gold" not in words_of(results) + repr(results.table("differences").rows)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ('compare_with = "secrt"', "no other series"),
        ('compare_with = "s"', "no other series"),
        ('compare_by = "connection"', "no tests with readings differ"),
    ],
)
def test_a_comparison_that_cannot_be_made_is_a_warning_that_names_no_series(coated, setting, cause):
    [problem] = with_settings(coated, setting).problems
    assert cause in problem.cause
    assert "secret" not in str(problem)


def test_the_workspaces_settings_cannot_show_a_series_to_every_sponsor(lab):
    drop(lab, "s", DESIGNS[:1])
    lab.write("settings.toml", 'compare_with = "s"')
    with pytest.raises(Refusal, match="sponsors of all the others"):
        lab.run()


def test_a_change_in_the_earlier_series_renews_the_comparison(lab):
    drop(lab, "s", DESIGNS[:1], 'compare_with = "old"')
    for factor, expected in ((0.5, 100), (0.8, 25)):
        drop(lab, "old", DESIGNS[:1], factor=factor)
        lab.run()
        text = lab.outputs()["fitted/s/differences.csv"].decode("utf-8-sig")
        row, _ = csv.DictReader(io.StringIO(text))
        assert float(row["peak_load_percent"]) == pytest.approx(expected, abs=0.1)


def test_series_measured_by_different_rules_are_compared_in_strength_alone(coated):
    results = with_settings(coated, 'compare_with = "secret"\nyield_rule = "EN 12512"')
    assert list(results.comparisons.earlier.overall.changes) == ["peak_load"]
    assert "measured by other rules" in words_of(results)
