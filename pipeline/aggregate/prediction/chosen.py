"""Predictions in the parameters of the series' chosen model, where that is not Richard's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.aggregate.grouping import Member
from pipeline.aggregate.prediction.laws import FEWEST_CONFIGURATIONS, Candidate, Law, choose_law
from pipeline.core.arrays import Floats
from pipeline.core.tables import Estimate
from pipeline.fit.fitted import ModelFit, fit_from
from pipeline.fit.models import MODELS, richard

_STATIONS = np.linspace(0, 1, 101)  # of the deformation at the peak, where the curve is read


@dataclass(frozen=True)
class ChosenLaws:
    """A law for each parameter of the `model`. There are none if too few tests have a fit of it."""

    model: str
    laws: Mapping[str, Law]

    @classmethod
    def of(
        cls,
        model: str,
        members: Sequence[tuple[int, Member]],
        coordinates: Floats,
        forms: Sequence[Candidate],
    ) -> "ChosenLaws | None":
        """From each member, with its row in `coordinates`. None for the Richard curve itself."""
        if model == richard.MODEL.name:
            return None
        fitted = [(i, m) for i, m in members if model in m.result.models]
        if len({i for i, _ in fitted}) < FEWEST_CONFIGURATIONS:
            return cls(model, {})
        owners = np.array([i for i, _ in fitted])
        curves = [m.result.models[model].curve.scaled(m.scale) for _, m in fitted]
        values = np.array([list(curve.parameters().values()) for curve in curves], dtype=float)
        laws = {
            name: choose_law(name, forms, coordinates, owners, own)
            for name, own in zip(MODELS[model].names, values.T, strict=True)
        }
        return cls(model, laws)

    def predict(
        self, at: Floats, scale: float, measured: Mapping[str, Estimate]
    ) -> ModelFit | None:
        """The curve, scaled to reach the `measured` peak if that is predicted, or else by `scale`.

        None if the laws give no such curve here, as when its corners come out of order.
        """
        if not self.laws:
            return None
        model, estimates = MODELS[self.model], {}
        for parameter in model.parameters:
            own = self.laws[parameter.name].predict(at)
            # A parameter that may be zero, such as a gap, has a law that can fall below zero.
            is_below_zero = parameter.limits[0] == 0 and own.value < 0
            estimates[parameter.name] = Estimate(0.0, 0.0, own.high) if is_below_zero else own
        if any(estimates[a].value >= estimates[b].value for a, b in pairwise(model.in_order)):
            return None
        fit = fit_from(self.model, estimates)
        if not {"peak_load", "deformation_at_peak"} <= measured.keys():
            return fit.scaled(scale)
        top = float(fit.curve.load(_STATIONS * measured["deformation_at_peak"].value).max())
        return fit.scaled(measured["peak_load"].value / top) if top > 0 else None
