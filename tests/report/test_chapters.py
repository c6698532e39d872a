"""What the chapters say of synthetic series."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

from pipeline import RichardCurve
from pipeline.core.document import Exhibit
from pipeline.core.tables import Table
from pipeline.core.tasks import run_here
from pipeline.report.appendix import plan_appendix
from pipeline.report.cells import grid
from pipeline.report.sheet import make_sheet
from tests.report.reading import blocks_of, columns, exhibit, findings, results_of, words_of
from tests.support import CURVE, HEADER, ROOT, Lab, as_csv, bolted_test, table

SCREWS = """
group_by = ["t", "coat"]
report_at = ["0.2 in"]
[design_values]
standard = "EN 1990"
"""


@pytest.fixture(scope="module")
def screws(tmp_path_factory):
    """Seven thicknesses in two coats that make no difference. Only the first has replicates."""
    lab = Lab(tmp_path_factory.mktemp("screws"))
    lab.write("settings.toml", "settle_seconds = 0")
    sizes = [(1, "zinc", 0.95), (1, "zinc", 1.05), (1, "zinc", 0.5)]
    sizes += [(t, coat, 1) for t in range(1, 8) for coat in ("zinc", "bare")]
    rows = [["specimen", "coat", "t (in)", "connection", "failure_mode", "exclude", "failed"]]
    for i, (t, coat, factor) in enumerate(sizes):
        lab.drop(f"s/S{i}.csv", as_csv(table(CURVE.scaled(t * factor), noise=0.002, seed=i)))
        mode = "pull-out" if i else "shear"
        rows.append([f"S{i}", coat, t, "screw", mode, "yes" * (i == 2), "no" * (i == 16)])
    lab.drop("s/specimens.csv", as_csv(rows))
    lab.drop("s/settings.toml", SCREWS)
    return results_of(lab)


def row_of(printed, **labels):
    rows = (dict(zip(printed, row, strict=True)) for row in zip(*printed.values(), strict=True))
    return next(row for row in rows if labels.items() <= row.items())


def test_the_first_page_answers_four_questions(screws):
    said = findings(screws)
    assert "17 screw specimens" in said["Tested"]
    assert "t (1 to 7 in)" in said["Tested"]
    assert "EN 1990" in said["Design with"]
    assert re.search(r"strength varies by about (4\.[6-9]|5)", said["How sure"])
    assert "13 rest on a single test" in said["How sure"]
    for caution in ("S2 is left out", "S16 did not fail", "failed in different ways"):
        assert caution in said["Beware"]


def test_sizes_are_columns_and_every_row_has_its_four_numbers(screws):
    printed = columns(screws, "Recommended parameters")
    assert list(printed)[:2] == ["coat", "t"]
    for name in ("K", "Kp", "R0", "N"):
        assert all(re.fullmatch(r"[\d,.]+†?", cell) for cell in printed[name])
    first = row_of(printed, t="1", coat="zinc")
    assert float(first["R0"]) == pytest.approx(CURVE.R0, rel=0.03)
    assert float(first["Characteristic strength"]) < float(first["Mean peak"])


def test_the_intervals_of_many_groups_have_a_table_of_their_own(screws):
    cells = grid(exhibit(screws, "Recommended parameters").content, screws.units)
    assert not any(cell.detail for row in cells.rows for cell in row)
    interval = row_of(columns(screws, "Intervals"), t="1", coat="zinc")["R0"]
    low, high = map(float, interval.split(" to "))
    assert low < CURVE.R0 < high


def test_many_curves_are_coloured_by_the_column_that_matters(screws):
    [panel] = exhibit(screws, "The recommended curves").content.panels
    labels = dict.fromkeys(" ".join(trace.label.split()) for trace in panel.traces)
    assert list(labels) == [f"t {t} in" for t in range(1, 8)]


def test_strengths_modes_and_stated_loads_each_have_their_place(screws):
    peak = float(CURVE.load(0.4))
    strengths = row_of(columns(screws, "Measured strengths"), t="1", coat="zinc")
    found = [float(strengths[name]) for name in ("Least", "Mean peak", "Greatest")]
    assert found == pytest.approx([0.95 * peak, peak, 1.05 * peak], rel=0.01)
    assert "pull-out (2), shear (1)" in columns(screws, "Modes of failure")["Modes of failure"]
    load = row_of(columns(screws, "Loads on"), t="2", coat="bare")["At 0.2 in"]
    assert float(load) == pytest.approx(2 * CURVE.load(0.2), rel=0.01)


def test_another_connection_has_no_word_of_the_angles(screws):
    assert not re.search(r"(?i)\b(angle|gage|bolt|tension|segment_length)", words_of(screws))


def test_only_a_specimen_that_needs_a_look_has_a_full_sheet(screws):
    appendix = plan_appendix(screws, run_here)
    assert [subject.name for subject in appendix.full] == ["S2"]
    assert len(appendix.compact) == 16
    for_all = replace(screws, settings={**screws.settings, "sheets": "full"})
    assert len(plan_appendix(for_all, run_here).full) == 17


def drop_splices(lab):
    """Friction to 10 kip, a gap of 0.15 in, then bearing."""
    d = np.linspace(0, 0.5, 60)
    load = RichardCurve(800, 0, 10, 4).load(d) + RichardCurve(300, 5, 25, 2).load(
        (d - 0.15).clip(0)
    )
    for seed in range(2):
        noisy = load * (1 + seed / 30) + np.random.default_rng(seed).normal(0, 0.05, len(d))
        lab.drop(f"s/T{seed}.csv", as_csv([HEADER, *np.column_stack([noisy, d]).tolist()]))
    lab.drop("s/specimens.csv", "specimen,kind of joint\nT0,splice\nT1,splice")
    lab.drop("s/settings.toml", 'group_by = ["kind of joint"]\n')


def test_a_curve_that_misses_the_tests_is_marked_and_the_better_model_named(lab):
    drop_splices(lab)
    results = results_of(lab)
    assert "strays from the mean of the tests" in findings(results)["Beware"]
    assert "Richard curve with slip follows the tests clearly better" in findings(results)["Beware"]
    assert columns(results, "Recommended parameters")[""] == ["‡"]
    errors = columns(results, "Distance of each curve")
    assert float(errors["Richard curve with slip"][0]) < 1 < 5 < float(errors["Richard curve"][0])
    assert "not determined" not in words_of(results)


def test_the_chosen_model_is_tabulated_and_drawn_beside_the_backbone(lab):
    drop_splices(lab)
    lab.drop("s/settings.toml", 'group_by = ["kind of joint"]\nmodel = "richard-slip"')
    results = results_of(lab)
    assert not re.search("strays|better", findings(results)["Beware"])
    gap = columns(results, "Recommended parameters")["gap"][0]
    assert float(gap) == pytest.approx(0.15, abs=0.005)
    sheet = make_sheet(plan_appendix(results, run_here).full[0], results.units, is_full=True)
    for chart, label in (
        (exhibit(results, "The recommended curve").content, "Recommended"),
        (sheet.chart, "Richard curve with slip"),
    ):
        traces = chart.panels[0].traces
        curve = next(trace for trace in traces if trace.label.startswith(label))
        assert np.interp(0.12, curve.x, curve.y) == pytest.approx(10, rel=0.05)
        assert "Backbone" in [trace.label for trace in traces]


def test_a_report_in_SI_has_no_kip_and_nothing_of_another_series(lab):
    lab.drop("s/settings.toml", 'units = "kN-mm"')
    for gage in (50, 60, 75):
        lab.drop(f"s/{gage}.csv", bolted_test(gage=gage / 25.4).replace(b"\r\n", b",in\r\n", 2))
    lab.drop("other/Secret.csv", "1,2\n3,4")
    words = words_of(results_of(lab))
    assert "kN" in words
    assert not re.search("kip|Secret", words)


@pytest.mark.parametrize("series", ["bolted-angles", "welded-angles", "shear-lag"])
def test_an_example_prints_no_exhibit_twice_and_no_missing_value(lab, series):
    shutil.copytree(ROOT / "raw_data" / series, lab.root / "raw_data" / series)
    results = results_of(lab, series)
    exhibits = [block for block in blocks_of(results) if isinstance(block, Exhibit)]
    assert len({repr(own.content) for own in exhibits}) == len(exhibits)
    assert any(isinstance(own.content, Table) for own in exhibits[:2])
    assert not re.search(r"\b(nan|None|inf|not determined)\b(?! of)", words_of(results))


def test_a_note_that_every_specimen_has_is_among_the_findings(lab):
    drop_splices(lab)
    lab.drop("s/specimens.csv", "specimen,kind of joint,notes\nT0,a,Computed.\nT1,a,Computed.")
    assert "the laboratory notes: “Computed.”" in findings(results_of(lab))["Tested"]
