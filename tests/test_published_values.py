"""Every published value, computed from the example's own files. docs/validation.md lists them."""

import pytest

from benchmarks.validation import CHECKS
from benchmarks.validation.__main__ import page
from benchmarks.validation.checks import example, published, rows
from tests.support import ROOT

pytestmark = pytest.mark.xdist_group("published")
ROUNDING = 1e-12  # of doubles: 0.75 - 0.7 is a little over 0.05


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.title)
def test_is_within_its_tolerance(check):
    assert max(map(check.miss, check.pairs())) <= check.tolerance + ROUNDING


def test_the_oklahoma_tables_pass_through_unshifted():
    for result in example("welded-angles").summary.fits:
        assert result.evidence.steps == ()
        assert result.evidence.used.all()


def test_the_design_cases_keep_their_published_order():
    ours = [(row["angle"], row["length"]) for row in rows("welded-angles", "beam-line")]
    assert ours == [(row["angle"], row["length_in"]) for row in published("design-cases")]


def test_the_irregular_spring_curve_fits_closer_than_its_published_set():
    result = next(f for f in example("spring-model").summary.fits if f.name == "tension 1/2")
    assert result.fit.rmse < result.evidence.points.rms(result.published)


def test_a_plate_that_did_not_fail_is_a_lower_bound_and_no_result():
    for row in rows("gusset-plates", "gusset")[3:]:
        assert "lower bound" in row["test_result"]
        assert row["whitmore_over_test"] is None


def test_the_validation_page_lists_every_check():
    def subjects(text):
        return [line.split("|")[1] for line in text.splitlines() if line.startswith("|")]

    assert subjects((ROOT / "docs/validation.md").read_text("utf-8")) == subjects(page())
