"""Every model fitted to one curve, and which of them earns its parameters."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pipeline.core.problems import Refusal, problem_of
from pipeline.core.specimen import Constraints
from pipeline.fit.estimate import NEGLIGIBLE, fit_roughly, fit_with_intervals
from pipeline.fit.fitted import Fit, ModelFit, fit_of_values
from pipeline.fit.models import MODELS, backbone, richard
from pipeline.fit.solve.model import Model
from pipeline.fit.solve.sample import Points, Sample
from pipeline.fit.solve.search import Loss
from pipeline.measure.checks import rises_above
from pipeline.measure.envelope import Envelope

# Each further parameter must cut the RMS error by this factor. Akaike's criterion asks as much
# of ten independent readings, and the smooth misfit of a real test holds no more than that.
_PRICE_OF_A_PARAMETER = 1.1
_READINGS_A_PARAMETER = 2  # with no more, a model larger than Richard's would follow their noise
# A model is clearly better if its RMS error is under two thirds of the other's, and less by 2% of
# the peak load. Replicates differ by more than a smaller gain, so it would change no design.
_CLEAR_RATIO, _CLEAR_GAIN = 2 / 3, 0.02
_EVEN_STEPS = 41  # added to a curve's own points, so that its long straight stretches count


@dataclass(frozen=True)
class ModelFits(Mapping[str, ModelFit]):
    """Each model's fit by its name. Every `rmse` is on the same points: those of the window.

    `wanted` is the `model` setting. `preferred` is the model that best earns its parameters, and
    `better` names it if it is clearly better than the chosen one. `failed` gives the reason for
    each model that has no fit. `rmse_to_ultimate` runs to the `ultimate` deformation.
    """

    fits: Mapping[str, ModelFit]
    wanted: str = richard.MODEL.name
    preferred: str = richard.MODEL.name
    better: str | None = None
    failed: Mapping[str, str] = field(default_factory=dict)
    ultimate: float | None = None
    rmse_to_ultimate: Mapping[str, float] = field(default_factory=dict)

    def __getitem__(self, name: str) -> ModelFit:
        return self.fits[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.fits)

    def __len__(self) -> int:
        return len(self.fits)

    @classmethod
    def only(cls, fit: Fit) -> "ModelFits":
        """Of a Richard curve that has no readings for another model to fit."""
        return cls({fit.model: fit})

    @property
    def chosen(self) -> ModelFit:
        """The fit of the wanted model, or Richard's if there is none."""
        return self.fits.get(self.wanted) or self.fits[richard.MODEL.name]

    @property
    def follows_fall(self) -> bool:
        """Whether the chosen curve runs on past the peak, to the ultimate deformation."""
        return MODELS[self.chosen.model].to_ultimate

    def scaled(self, factor: float) -> "ModelFits":
        """The fits of a specimen `factor` times as strong."""
        return replace(
            self,
            fits={name: fit.scaled(factor) for name, fit in self.fits.items()},
            rmse_to_ultimate={name: rms * factor for name, rms in self.rmse_to_ultimate.items()},
        )

    @property
    def backbone(self) -> tuple[tuple[float, float], ...]:
        """The deformation and load of the backbone's four corners. Without readings, none."""
        if backbone.MODEL.name not in self.fits:
            return ()
        values = list(self.fits[backbone.MODEL.name].curve.parameters().values())
        return tuple(zip(values[::2], values[1::2], strict=True))


def points_to_ultimate(envelope: Envelope, ultimate: float) -> Points:
    """Points along a loading curve, from the origin to the ultimate deformation."""
    own = envelope.deformation[envelope.deformation < ultimate]
    d = np.union1d(own, np.linspace(0, ultimate, _EVEN_STEPS))
    # Just short of each deformation, so that a sudden fall at the end is not yet taken.
    load = np.interp(d * (1 - 1e-12), envelope.deformation, envelope.load)
    load[0] = 0
    return Points.spanning(d, load)


def fit_models(
    fit: Fit,
    sample: Sample,
    envelope: Envelope,
    ultimate: float,
    constraints: Constraints,
    loss: Loss,
    wanted: str,
) -> ModelFits:
    """A specimen's Richard `fit` of `sample`, beside that of every other model.

    `envelope` is its loading curve with the falling branch, and `ultimate` its ultimate
    deformation. Only the `wanted` model gets intervals, which cost more than the fit.
    """
    whole = points_to_ultimate(envelope, ultimate)

    def with_intervals(model: Model) -> ModelFit:
        own = Sample.of_points(whole) if model.to_ultimate else sample
        return fit_with_intervals(model, own, constraints, loss)

    noise = sample.variance_within_points(fit.curve)
    return Comparison(sample.points, whole, constraints, loss, envelope.peak_load, noise).run(
        fit, wanted, with_intervals
    )


@dataclass(frozen=True)
class Comparison:
    """The terms on which the models of one specimen or group are compared.

    All are judged on the points of the `window`. `whole` runs on to the ultimate deformation.
    No curve may rise far above the `greatest_load` of the readings. `hidden_variance` is the noise
    that was averaged out of the points: with it, their errors are those of the readings at any
    sampling rate.
    """

    window: Points
    whole: Points
    constraints: Constraints
    loss: Loss
    greatest_load: float
    hidden_variance: float = 0.0

    def run(
        self, richard_fit: ModelFit, wanted: str, with_intervals: Callable[[Model], ModelFit]
    ) -> ModelFits:
        """Fit every other model, the `wanted` one `with_intervals`, and rank them all."""
        richard_fit = self._with_error(richard_fit)
        fits, failed = {richard_fit.model: richard_fit}, {}
        for name, model in MODELS.items():
            if name in fits:
                continue
            try:
                fit = with_intervals(model) if name == wanted else self._rival(model, richard_fit)
                fits[name] = self._with_error(self._below_readings(fit))
            except Exception as error:  # whatever stops one model must cost no other result
                failed[name] = problem_of(error).cause
        preferred = min(fits, key=lambda name: self._score(MODELS[name], fits[name].rmse))
        found = ModelFits(
            fits=fits,
            wanted=wanted,
            preferred=preferred,
            failed=failed,
            ultimate=float(self.whole.deformation[-1]),
            rmse_to_ultimate={
                name: self.whole.rms(fit.curve)
                for name, fit in fits.items()
                if self.whole.weight.any()
            },
        )
        least, chosen = fits[preferred].rmse or 0.0, found.chosen.rmse or 0.0
        is_clear = least < _CLEAR_RATIO * chosen and chosen - least > _CLEAR_GAIN * self._peak_load
        return replace(found, better=preferred) if is_clear else found

    @cached_property
    def _peak_load(self) -> float:
        return float(np.abs(self.window.load).max())

    def _rival(self, model: Model, richard_fit: ModelFit) -> ModelFit:
        """The fit of a model that is only compared.

        One that extends Richard's is never worse than that. It is not even sought if a perfect
        fit would still not pay for its parameters.
        """
        points = self.whole if model.to_ultimate else self.window
        if model.as_richard is None:
            return fit_roughly(model, points, self.constraints, self.loss)
        scales = model.scales(self._peak_load, float(self.window.deformation.max()))
        unused = {
            name: model.as_richard[name] * scale
            for name, scale in zip(model.names, scales.tolist(), strict=True)
            if name in model.as_richard
        }
        plain = fit_of_values(model.name, unused | richard_fit.curve.parameters())
        if self._score(model, 0.0) >= self._score(richard.MODEL, richard_fit.rmse):
            return plain
        sought = fit_roughly(model, points, self.constraints, self.loss)
        return min(sought, plain, key=lambda fit: points.rms(fit.curve))

    def _below_readings(self, fit: ModelFit) -> ModelFit:
        points = self.whole if MODELS[fit.model].to_ultimate else self.window
        if rises_above(fit.curve.load, float(points.deformation.max()), self.greatest_load):
            raise Refusal("Its curve would rise far above the readings.", "")
        return fit

    def _with_error(self, fit: ModelFit) -> ModelFit:
        rmse = self.window.rms(fit.curve)
        if not math.isfinite(rmse):
            raise ArithmeticError("its curve is not a number")
        return replace(fit, rmse=rmse)

    def _score(self, model: Model, rmse: float | None) -> float:
        """The RMS error that new readings would have, times the price of the free parameters."""
        count = len(self.window.load)
        free = sum(
            parameter.name not in self.constraints.fixed and not parameter.is_constant
            for parameter in model.parameters
        )
        if count <= free + 1:  # it can pass through every reading beside the origin
            return math.inf
        if free > len(richard.MODEL.parameters) and count <= _READINGS_A_PARAMETER * free:
            return math.inf
        variance = (rmse or 0.0) ** 2 * count / (count - free) + self.hidden_variance
        floor = (NEGLIGIBLE * self._peak_load) ** 2
        return math.sqrt(variance + floor) * _PRICE_OF_A_PARAMETER**free
