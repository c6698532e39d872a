"""A group's curve, its intervals and statistics, and who is left out of them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.group_rates import SHAPES, fitted, holds
from pipeline import RichardCurve
from pipeline.aggregate.summary import AggregateOptions, summarise
from pipeline.aggregate.tables.loads import loads_table
from pipeline.core.overrides import Overrides
from pipeline.core.specimen import Specimen
from pipeline.core.units import Dimension, Units
from pipeline.fit.flag_warnings import flag_warnings
from pipeline.fit.models import MODELS
from pipeline.measure.flags import Flag
from tests.support import HEADER, KN, MM, as_csv, codes

CURVE = RichardCurve(K=400, Kp=20, R0=19, N=2)


def replicate(name, strength=1.0, end=0.4, load=CURVE.load, stretch=1.0, **specimen):
    d = np.linspace(0, end, 41)
    return fitted(d * stretch, strength * load(d), Specimen(name, group="G", **specimen))


def replicates(*strengths, **options):
    return [replicate(f"T{i}", strength, **options) for i, strength in enumerate(strengths)]


def summary(fits, **options):
    return summarise(fits, AggregateOptions(**options), Units.US)


def group_of(fits, **options):
    [group] = summary(fits, **options).groups
    return group


def softening(d):
    return np.interp(d, [0, 0.02, 0.1, 0.3, 0.5], [0, 8, 17, 20, 10])


@pytest.mark.parametrize("ends", [(0.15, 0.3, 0.9), (0.9, 0.3, 0.15), (0.3, 0.9, 0.15)])
def test_the_curve_is_the_mean_of_the_replicates_whichever_ends_first(ends):
    strengths = (0.9, 1.0, 1.1)
    group = group_of([replicate(f"T{s}", s, end) for s, end in zip(strengths, ends, strict=True)])
    assert group.fit.curve.parameters() == pytest.approx(CURVE.parameters(), rel=0.002)
    assert group.tested_to == pytest.approx(0.3)


def test_intervals_and_band_are_students_on_the_scatter_between_replicates():
    strengths = (0.9, 0.95, 1.05, 1.1)
    fit, half = group_of(replicates(*strengths)).fit, stats.t.ppf(0.975, 3) * stats.sem(strengths)
    R0, Kp, at = fit.estimates["R0"], fit.estimates["Kp"], np.array([0.05, 0.3])
    assert (R0.low, R0.high) == pytest.approx(19 * np.exp([-half, half]), rel=1e-3)
    assert (Kp.low, Kp.high) == pytest.approx([20 * (1 - half), 20 * (1 + half)], rel=1e-3)
    assert fit.margin(at) == pytest.approx(half * CURVE.load(at), rel=1e-3)


def test_the_intervals_of_a_pair_span_both_and_say_so():
    group = group_of(replicates(0.9, 1.1))
    R0 = group.fit.estimates["R0"]
    assert (R0.low, R0.value, R0.high) == pytest.approx([17.1, 19, 20.9], rel=1e-3)
    assert "too few" in group.interval_basis


@pytest.mark.parametrize("strengths", [(1,), (0.999, 1, 1.001)])
def test_a_misfit_is_remarked_on_and_lies_within_the_band(strengths):
    shape, d = SHAPES["Slip, then bearing"], np.linspace(0, 1, 41)
    group = group_of(replicates(*strengths, load=shape, end=1))
    miss = np.abs(group.fit.curve.load(d) - shape(d))
    assert np.all(miss <= group.fit.margin(d) + 1e-3)
    assert group.misfit > 0.05
    assert "misses the mean" in group.remarks[0]
    assert group.better_model == "richard-slip"
    assert group_of(replicates(*strengths)).remarks == []


def test_an_excluded_specimen_changes_nothing():
    like = replicates(0.9, 1, 1.1)
    alone, beside = group_of(like), group_of([replicate("X", 7, end=2, exclude=True), *like])
    assert beside.fit.estimates == alone.fit.estimates
    assert (beside.backbone, beside.statistics) == (alone.backbone, alone.statistics)


def test_the_backbone_of_a_group_is_that_of_its_mean():
    group = group_of(replicates(0.9, 1, 1.1, load=softening, end=0.8), model="backbone")
    expected = [(0.02, 8), (0.1, 17), (0.3, 20), (0.38, 16)]
    np.testing.assert_allclose(group.backbone, expected, rtol=0.02)
    assert group.extent == pytest.approx(0.38)
    peak = group.chosen.estimates["R3"]
    assert (peak.low, peak.high) == pytest.approx(20 * np.exp([-0.248, 0.248]), rel=0.02)


def test_a_model_that_fails_on_a_group_leaves_it_richards_curve(monkeypatch):
    like = replicates(0.9, 1, 1.1)
    monkeypatch.setitem(MODELS, "backbone", replace(MODELS["backbone"], starts=lambda *_: 1 / 0))
    group = group_of(like, model="backbone")
    assert group.chosen.curve.parameters() == pytest.approx(CURVE.parameters(), rel=0.002)
    assert "has no fit" in group.remarks[0]


def test_a_test_that_did_not_fail_stays_out_of_the_strengths_alone():
    stopped = replicate("stopped", end=0.04, overrides=Overrides(failed=False))
    found = summary([*replicates(0.9, 1, 1.1), stopped])
    statistics = found.groups[0].statistics
    assert statistics["peak_load"].mean == pytest.approx(CURVE.load(0.4))
    assert (statistics["peak_load"].specimens, statistics["stiffness"].specimens) == (3, 4)
    assert "outlier" not in codes(found.fits[-1])
    alone = group_of([stopped])
    assert "peak_load" not in alone.statistics
    assert "lower bound" in alone.remarks[0]


@pytest.mark.parametrize(
    ("odd", "counts"),
    [
        ({"strength": 0.1}, False),
        ({"strength": KN}, False),
        ({"stretch": MM}, False),
        ({"strength": 0.1, "keep": True}, True),
        ({"strength": 1.6}, True),
    ],
)
def test_only_a_grossly_odd_replicate_is_left_out(odd, counts):
    found = summary([*replicates(0.95, 1, 1.05), replicate("odd", **odd)])
    assert [codes(fit) for fit in found.fits] == [[], [], [], ["outlier"]]
    assert (found.fits[-1].counts, len(found.groups[0].members)) == (counts, 3 + counts)


def test_the_scatter_of_timber_and_an_early_failure_leave_nothing_out():
    assert all(fit.counts for fit in summary(replicates(0.6, 0.8, 1, 1.2, 1.6)).fits)
    early = summary([*replicates(0.98, 1, 1.02), replicate("early", end=0.02)]).fits[-1]
    assert early.counts
    assert "outlier" in codes(early)


@pytest.mark.parametrize("strengths", [(0.1, 1), (0.1, 0.33, 1)])
def test_without_a_majority_all_count_with_one_warning_and_a_remark(strengths):
    found = summary(replicates(*strengths))
    assert all(fit.counts for fit in found.fits)
    assert len(flag_warnings(found.fits)) == 1
    assert "at odds" in found.groups[0].remarks[0]


def test_beyond_the_peak_only_the_measured_load_is_given():
    found = summary(replicates(0.9, 1, 1.1, load=softening, end=0.5))
    at = [(deformation, Dimension.LENGTH) for deformation in (0.2, 0.4, 0.6)]
    rising, falling, beyond = loads_table([], {}, found.groups, at, Units.US).rows
    assert holds(rising["load"], 18.5)
    assert "load" not in falling
    read, half = falling["measured"], 15 * stats.t.ppf(0.975, 2) * 0.1 / 3**0.5
    assert (read.low, read.value, read.high) == pytest.approx([15 - half, 15, 15 + half])
    assert "measured" not in beyond
    assert "ends at 0.300 in" in beyond["remarks"]


def test_the_tables_are_in_the_series_units(lab):
    d = np.linspace(0, 0.5, 51)
    for name, strength in zip("ABC", (0.9, 1, 1.1), strict=True):
        rows = np.column_stack([strength * softening(d), d]).tolist()
        lab.drop(f"s/{name}.csv", as_csv([HEADER, *rows]))
    lab.drop("s/specimens.csv", "specimen,group\nA,G\nB,G\nC,G\n")
    lab.drop("s/settings.toml", 'units = "kN-mm"\n')
    lab.run()

    peak = next(row for row in lab.rows("s/statistics") if row["quantity"] == "peak_load")
    low, high = stats.t.interval(0.95, 2, 20, 2 / 3**0.5)
    expected = {"mean": 20, "std": 2, "min": 18, "max": 22, "low": low, "high": high}
    assert {key: float(peak[key]) / KN for key in expected} == pytest.approx(expected)
    assert (float(peak["cov"]), peak["unit"]) == (pytest.approx(0.1), "kN")

    corners = lab.rows("s/backbones")
    assert [row["specimen"] for row in corners[::4]] == ["A", "B", "C", ""]
    last = [float(corners[-1][key]) for key in ("point", "deformation", "load")]
    assert last == pytest.approx([4, 0.38 * MM, 16 * KN], rel=0.01)

    models = [row for row in lab.rows("s/models") if row["specimen"] == "B"]
    assert [row["model"] for row in models] == list(MODELS)
    assert models[0]["R0"] == lab.column("s/parameters", "R0")[1]
    assert float(models[-1]["R3"]) == pytest.approx(20 * KN, rel=0.01)


def in_group(label, fits):
    return [replace(fit, specimen=replace(fit.specimen, group=label)) for fit in fits]


@pytest.mark.parametrize("odd", [{"strength": 1000}, {"strength": 0.001}, {"stretch": MM}])
def test_the_other_groups_show_which_of_a_pair_has_the_wrong_unit(odd):
    pair = in_group("pair", [replicate("sound", 1.5), replicate("odd", **odd)])
    found = summary([*pair, *replicates(0.95, 1.05)])
    assert [codes(fit) for fit in found.fits] == [[], ["outlier"], [], []]
    assert [fit.counts for fit in found.fits] == [True, False, True, True]


def test_a_pair_that_is_wholly_unlike_the_other_groups_loses_no_test():
    pair = in_group("pair", [replicate("A", 20), replicate("B", 20_000)])
    assert all(fit.counts for fit in summary([*pair, *replicates(0.95, 1.05)]).fits)


@pytest.mark.parametrize(
    ("others", "is_flagged"), [((0.98, 1, 1.02), True), ((0.8, 1, 1.3), False)]
)
def test_a_replicate_is_doubted_only_beyond_the_scatter_of_its_series(others, is_flagged):
    rest = [replicate(f"{g}{s}", s) for g in "AB" for s in others]
    series = [*replicates(1, 1.02, 1.7), *in_group("A", rest[:3]), *in_group("B", rest[3:])]
    assert ("outlier" in codes(summary(series).fits[2])) == is_flagged


def test_no_interval_of_a_load_reaches_below_zero():
    peak = group_of(replicates(0.8, 1.2)).statistics["peak_load"]
    assert peak.low == 0
    assert peak.high == pytest.approx(CURVE.load(0.4) * (1 + 0.2 * stats.t.ppf(0.975, 1)))


def test_a_flag_on_both_directions_is_one_warning():
    flagged = replace(replicate("C1"), flags=(Flag("duplicate", "A copy.", "Remove it."),))
    [problem] = flag_warnings([replace(flagged, direction=way) for way in ("positive", "negative")])
    assert problem.location == "specimen C1"
