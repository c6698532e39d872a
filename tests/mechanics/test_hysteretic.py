from dataclasses import replace

import numpy as np
import pytest

from pipeline.fit.calibration import search
from pipeline.fit.calibration.loops import Loops
from pipeline.fit.calibration.materials import HYSTERETIC
from pipeline.mechanics.hysteretic import Hysteretic, Trilinear
from tests.cyclic_records import (
    DEGRADING,
    ENVELOPE,
    PINCHED,
    WEAK_SIDE,
    history,
    in_opensees,
    record,
)
from tests.measure.records import whole


def calibrate(test):
    return search.calibrate(HYSTERETIC, [Loops.of("T", test)])


def test_unloading_and_reloading_follow_the_stated_rules():
    material = replace(PINCHED, pinch_x=0.5, pinch_y=0.2, beta=0.5)
    # From (12, 90), μ = 4 halves the slope of 20, so the load is gone at 3. The target is
    # (-3, -60), and the corner lies halfway from 3 to -3 + 0.8 * 60 / 20.
    loads = material.response(np.array([12, 8, 3, 1.2, -3, -15]))
    np.testing.assert_allclose(loads, [90, 50, 0, -12, -60, -100], atol=1e-12)


def test_damage_moves_the_target_out():
    material = Hysteretic(ENVELOPE, ENVELOPE, 1, 1, 0.1, 0, 0)
    # A ductility of 4 on the other side takes the target from 9 to 11.7, where the load is 89.
    loads = material.response(np.array([9, -12, -7.5, 9, 11.7]))
    np.testing.assert_allclose(loads[2:], [0, 89 * 16.5 / 19.2, 89], atol=1e-9)


def seeded_envelope(rng):
    d = np.cumsum(rng.uniform([0.1, 1, 2], [1, 5, 10]))
    loads = np.cumprod(rng.uniform([1, 0.9, 0.1], [5, 2, 1.2]))
    return Trilinear(*zip(d.tolist(), loads.tolist(), strict=True))


@pytest.mark.parametrize("kind", ["protocol", "coarse", "noisy", "random walk"])
def test_the_response_is_that_of_opensees(kind):
    worst = 0
    for seed in range(25):
        rng = np.random.default_rng(seed)
        rules = rng.uniform([0.01, 0.01, 0, 0, 0], [1, 1, 0.02, 0.2, 0.9]).tolist()
        material = Hysteretic(seeded_envelope(rng), seeded_envelope(rng), *rules)
        tips = (
            np.geomspace(0.1, 15, 20) * rng.uniform(0.6, 1, 20) * (-1) ** np.arange(seed, seed + 20)
        )
        if kind == "random walk":
            tips = np.cumsum(rng.normal(0, 2, 20))
        d = history(tips, 3 if kind == "coarse" else 40)
        d += rng.normal(0, 0.03 * (kind == "noisy"), len(d))
        theirs = in_opensees(f"ops.uniaxialMaterial('Hysteretic', 1, *{material.arguments()})", d)
        worst = max(worst, np.abs(material.response(d) - theirs).max() / np.abs(theirs).max())
    print(f"{kind}: largest miss {worst:.2g} of the peak")
    assert worst < 1e-3


@pytest.mark.parametrize("truth", [DEGRADING, WEAK_SIDE])
def test_calibration_finds_a_known_material_again(truth):
    d, load = record(truth, steps=20)
    found = calibrate(whole(d, load).cyclic)
    assert found.as_logged.rms_error < 0.01
    assert found.as_logged.energy_ratio == pytest.approx(1, abs=0.01)
    assert found.material.positive.second == pytest.approx(truth.positive.second, rel=0.08)
    assert found.material.damage1 == pytest.approx(truth.damage1, abs=0.005)


def test_the_envelope_follows_the_backbone_where_the_fitted_loops_end():
    found = calibrate(whole(*record(steps=6)).cyclic)
    for side in (found.material.positive, found.material.negative):
        assert side.third == pytest.approx((27.5, 80), rel=0.02)
    for ratios in found.envelope_ratios:
        assert ratios == pytest.approx((1, 1), abs=0.05)


def test_a_slack_side_is_not_given_the_strength_of_the_other():
    d, load = record(steps=10)
    found = calibrate(whole(d, np.maximum(load, 0)).cyclic)
    assert not found.is_mirrored
    assert found.as_logged.modelled[0].min() > -1.01
    assert found.as_logged.modelled[0].max() > 80  # a mirrored envelope would split the difference


def test_cycles_on_one_side_of_the_origin_give_a_mirrored_envelope():
    found = calibrate(whole(*record(tips=[5, 0, 10, 0, 15, 0, 22, 0, 30], steps=10)).cyclic)
    assert found.is_mirrored
    assert found.material.negative == found.material.positive
    assert found.as_logged.rms_error < 0.01
