"""The curve models, their comparison, and what a new one gets from the shared code."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.group_rates import SHAPES
from pipeline import RichardCurve
from pipeline.core.specimen import Constraints, Specimen
from pipeline.core.units import Kind
from pipeline.fit.fitted import ModelCurve
from pipeline.fit.models import MODELS
from pipeline.fit.solve.model import Model, Parameter
from pipeline.fit.stage import FitTask, fit_specimen
from pipeline.measure.readings import Readings
from tests.support import HEADER, as_csv, codes

CURVES = {
    "richard": RichardCurve(K=30, Kp=0.3, R0=0.7, N=4),
    "richard-slip": ModelCurve("richard-slip", (20, 0.3, 4, 0.3, 4, 0.2, 0.6, 3)),
    "exponential": ModelCurve("exponential", (12, 0.2, 0.8)),
    "backbone": ModelCurve("backbone", (0.05, 0.4, 0.3, 0.85, 0.7, 1, 1, 0.85)),
}


def fitted(load, count=300, noise=0.002, model="richard", **specimen):
    d = np.linspace(0, 1, count)
    loads = load(d) + noise * np.random.default_rng(0).standard_normal(count)
    task = FitTask(Specimen("S", **specimen), Readings(d, loads, Kind.FORCE), model=model)
    return fit_specimen(task)[0]


def test_each_curve_is_its_equation():
    d = np.array([-0.5, 0.1, 0.5])
    assert CURVES["exponential"].load(d)[2] == pytest.approx((0.8 + 0.1) * (1 - np.exp(-7.5)))
    assert CURVES["backbone"].load(d) == pytest.approx([-0.925, 0.49, 0.925])
    friction, bearing = RichardCurve(20, 0, 0.3, 4), RichardCurve(4, 0.2, 0.6, 3)
    expected = friction.load(d) + bearing.load(np.array([-0.2, 0, 0.2]))
    assert CURVES["richard-slip"].load(d) == pytest.approx(expected)


@pytest.mark.parametrize("name", CURVES)
def test_a_curve_in_other_units_is_the_same_curve(name):
    d, curve = np.linspace(0, 1, 9), CURVES[name]
    assert curve.scaled(4.4, 25.4).load(25.4 * d) == pytest.approx(4.4 * curve.load(d))


@pytest.mark.parametrize("name", CURVES)
def test_the_chosen_model_recovers_its_own_curve_with_intervals(name):
    result = fitted(CURVES[name].load, model=name)
    assert (result.chosen.model, result.models.preferred) == (name, name)
    assert result.chosen.curve.parameters() == pytest.approx(CURVES[name].parameters(), rel=0.06)
    assert all(estimate.determined for estimate in result.chosen.estimates.values())
    assert 0 < result.chosen.margin(np.array([0.5]))[0] < 0.005
    assert result.fit.model == "richard"


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("count", [100, 200, 3200])
def test_the_true_model_is_preferred_at_any_sampling_rate(name, count):
    assert fitted(CURVES[name].load, count).models.preferred == name


def test_only_a_large_gain_is_clearly_better():
    assert fitted(CURVES["richard-slip"].load).models.better == "richard-slip"
    assert fitted(CURVES["exponential"].load).models.better is None


@pytest.mark.parametrize("count", [9, 14, 30, 1000])
def test_noise_does_not_buy_more_parameters(count):
    models = fitted(CURVES["richard"].load, count, noise=0.01).models
    assert models.preferred in ("richard", "exponential")
    assert models["richard-slip"].rmse <= 1.01 * models["richard"].rmse


def test_the_backbone_follows_the_fall_to_80_percent():
    corners = [(0, 0), (0.05, 0.5), (0.2, 0.9), (0.5, 1), (1, 0.5)]
    result = fitted(lambda d: np.interp(d, *np.transpose(corners)), count=201, noise=0)
    np.testing.assert_allclose(result.backbone, [*corners[1:4], (0.7, 0.8)], rtol=0.02)
    assert result.backbone[-1][0] == pytest.approx(result.evidence.features.ultimate_deformation)


def test_a_fixed_parameter_holds_in_every_model_that_has_it():
    models = fitted(SHAPES["Slip, then bearing"], constraints=Constraints({"Kp": 0.1})).models
    held = {name: fit.curve.parameters().get("Kp") for name, fit in models.items()}
    assert held["richard"] == held["richard-slip"] == held["exponential"] == 0.1


@pytest.mark.parametrize("wanted", ["richard", "exponential"])
def test_a_model_that_fails_costs_no_other_result(monkeypatch, wanted):
    sound = fitted(CURVES["richard"].load)
    broken = replace(MODELS["exponential"], starts=lambda *_: 1 / 0)
    monkeypatch.setitem(MODELS, "exponential", broken)
    result = fitted(CURVES["richard"].load, model=wanted)
    assert list(result.models.failed) == ["exponential"]
    assert (result.chosen.curve, result.backbone) == (sound.fit.curve, sound.backbone)
    assert result.counts
    assert ("model_failed" in codes(result)) == (wanted == "exponential")


# All that the file of a new model holds.
HYPERBOLIC = Model(
    "hyperbolic",
    "Hyperbolic tangent",
    (
        Parameter("K", "stiffness", "The initial slope.", (1e-3, 1e7)),
        Parameter("R_max", "load", "The load that it tends to.", (1e-3, 1e3)),
    ),
    load=lambda d, K, R_max: R_max * np.tanh(K * d / R_max),
    starts=lambda points, low, high: np.array([[2.0, 1.0], [20.0, 1.0]]),
)


def test_a_new_model_is_one_file_and_one_line(lab, rcfit, monkeypatch):
    monkeypatch.setitem(MODELS, HYPERBOLIC.name, HYPERBOLIC)  # the line
    d = np.linspace(0, 0.4, 40)
    for R_max in (19, 20, 21):
        rows = np.column_stack([R_max * np.tanh(150 * d / 20), d]).tolist()
        lab.drop(f"pins/T{R_max}.csv", as_csv([HEADER, *rows]))
    lab.drop("pins/specimens.csv", "specimen,group\nT19,pins\nT20,pins\nT21,pins\n")
    lab.drop("pins/settings.toml", 'model = "hyperbolic"\nreport_at = ["0.1 in"]\n')
    assert lab.run().exit_code == 0

    [group] = [r for r in lab.rows("pins/models") if r["chosen"] == "yes" and not r["specimen"]]
    assert (group["model"], group["preferred"]) == ("hyperbolic", "yes")
    ends = [float(group[key]) for key in ("R_max_low", "R_max", "R_max_high")]
    assert ends == pytest.approx(20 * np.exp(np.array([-1, 0, 1]) * 4.303 / 20 / 3**0.5), rel=0.002)
    assert float(lab.column("pins/loads", "load")[-1]) == pytest.approx(20 * np.tanh(0.75), 0.002)
    assert lab.column("pins/recommended", "model") == ["hyperbolic"]
    answer = rcfit("export", lab.root, "--series", "pins", "--group", "pins", "--format", "points")
    points = np.loadtxt(answer.out.splitlines(), delimiter=",", skiprows=1)
    assert points[:, 1] == pytest.approx(20 * np.tanh(7.5 * points[:, 0]), rel=0.002)
