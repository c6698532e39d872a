"""The curve and the measured values of a configuration that was not tested."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from pipeline.aggregate.prediction.agreement import through_peak
from pipeline.aggregate.prediction.chosen import ChosenLaws
from pipeline.aggregate.prediction.gage_lines import GageLine, R0_by_lines, beyond_lines
from pipeline.aggregate.prediction.laws import Candidate, Law
from pipeline.aggregate.prediction.variables import Variable
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.responses import grows_with_size
from pipeline.connections import column_of, connection_of, stiffness_of
from pipeline.connections.angles import AngleConnection
from pipeline.connections.base import Predictors
from pipeline.core.arrays import Floats
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.register_column import SAME_SIZE
from pipeline.core.specimen import PARAMETERS, Geometry, Specimen
from pipeline.core.tables import Estimate
from pipeline.core.units import Kind
from pipeline.fit.fitted import ModelFit
from pipeline.mechanics.richard import RichardCurve

# How much more a new configuration's leverage may be than any tested one's. Each size may be in
# range, and their combination still far from every test.
_FAR_COMBINATION = 1.5


@dataclass(frozen=True)
class Prediction:
    """`estimates` holds the parameters and the measured values, each for one new specimen.

    `beyond` names what lies outside the tested range, and `tested` is the group of this size.
    `direction` is that of the cyclic tests behind it, and `unused` names the columns that were
    given and have no effect. `R0_source` says where R0 came from, if that was not simply its law.
    `estimates` are always of the Richard curve. `chosen` is the curve of the series' own model,
    if that is another and can be predicted.
    """

    specimen: Specimen
    kind: Kind
    estimates: Mapping[str, Estimate]
    beyond: tuple[str, ...]
    tested: Group | None
    laws: Mapping[str, Law]
    direction: str = ""
    unused: tuple[str, ...] = ()
    R0_source: str = ""
    chosen: ModelFit | None = None

    @property
    def geometry(self) -> Geometry:
        """That of the new specimen."""
        return self.specimen.geometry

    @property
    def curve(self) -> RichardCurve:
        """The predicted Richard curve."""
        return RichardCurve(*(self.estimates[name].value for name in PARAMETERS))

    @property
    def reach(self) -> float | None:
        """The predicted deformation at the peak, up to which the curve holds, if it is known."""
        at_peak = self.estimates.get("deformation_at_peak")
        return at_peak.value if at_peak else None

    @property
    def warnings(self) -> list[Problem]:
        """Of an extrapolation, and of columns that have no effect."""
        found = []
        if self.beyond:
            what = listed(self.beyond, "or")
            cause = f"This is an extrapolation: the tests do not cover this {what}."
            found.append(warning(cause, "Test this size."))
        if self.unused:
            cause = f"The prediction does not depend on {listed(self.unused, 'or')}."
            found.append(warning(cause, "Add a column to predictors if it should."))
        return found

    @property
    def caution(self) -> str:
        """The causes of its warnings, as one text."""
        return " ".join(problem.cause for problem in self.warnings)


@dataclass(frozen=True)
class Predictor:
    """The laws drawn from one set of tests, which share their kind, type, loading and direction.

    `segment` holds the type, the loading and the sizes that the results are scaled to. The laws
    are in `variables`, or if there are none, in those of the type. `coordinates` has a row for
    each tested configuration, and `groups` the group that it is, if it is one. `lines` are those
    of R0 against the gage, which angles of a built-in type follow in place of the law of R0.
    """

    segment: Geometry
    kind: Kind
    direction: str
    variables: tuple[Variable, ...]
    coordinates: Floats
    groups: tuple[Group | None, ...]
    laws: Mapping[str, Law]
    K_is_fitted: bool
    chosen: ChosenLaws | None
    lines: tuple[GageLine, ...] = ()

    @property
    def built_in(self) -> Predictors | None:
        """The type's own way to predict, if that is what the laws follow."""
        return None if self.variables else connection_of(self.segment).predictors

    @property
    def needs(self) -> tuple[str, ...]:
        """The columns that a new configuration must have."""
        own = tuple(variable.column.key for variable in self.variables)
        return self.built_in.needs if self.built_in else own

    def predict(self, specimen: Specimen) -> Prediction:
        """Raises Refusal if the specimen lacks a predictor, or no curve can be offered for it."""
        at, factor = self._coordinates(specimen), self._scale(specimen.geometry)
        estimates = {
            name: law.predict(at).scaled(factor if grows_with_size(name) else 1)
            for name, law in self.laws.items()
        }
        laws, formula = dict(self.laws), stiffness_of(specimen, self.kind)
        if formula.value and not self.K_is_fitted:
            estimates["K"] = Estimate(formula.value, formula.value, formula.value)
            del laws["K"]
        if estimates["Kp"].value >= estimates["K"].value:
            estimates["Kp"] = self._steepest_Kp(estimates["K"].value)
        if self.variables:
            estimates = through_peak(estimates, is_K_held="K" not in laws)
        is_same = (np.abs(self.coordinates - at) <= SAME_SIZE).all(axis=1)
        tested = next((self.groups[i] for i in np.flatnonzero(is_same)), None)
        beyond = self._beyond(specimen, at)
        found = Prediction(specimen, self.kind, estimates, beyond, tested, laws, self.direction)
        chosen = self.chosen.predict(at, factor, estimates) if self.chosen else None
        return replace(self._on_lines(found, factor), chosen=chosen)

    def _on_lines(self, by_laws: Prediction, factor: float) -> Prediction:
        """The prediction with the R0 of the lines. Its interval keeps the width of the law's."""
        is_of_angles = self.built_in and isinstance(connection_of(self.segment), AngleConnection)
        if not (self.built_in and is_of_angles and (self.lines or "thickness" in by_laws.beyond)):
            return by_laws
        (t, gage), by_law = self.built_in.variables(by_laws.geometry), by_laws.estimates["R0"]
        published = connection_of(by_laws.geometry).published_R0(by_laws.geometry)
        R0, source = R0_by_lines(
            self.lines, t, gage, by_law.value / factor, published and published / factor
        )
        if R0 <= 0:
            cause = "This gage is too far from the tests: the line of R0 gives no strength there."
            raise Refusal(cause, "Test a specimen nearer to it.")
        return replace(
            by_laws,
            estimates={**by_laws.estimates, "R0": by_law.scaled(factor * R0 / by_law.value)},
            beyond=by_laws.beyond or (() if by_laws.tested else beyond_lines(self.lines, t, gage)),
            R0_source=source,
        )

    def at_size(self, sizes: Mapping[str, float]) -> Prediction:
        """The prediction for the segment with these of its type's sizes."""
        geometry = replace(self.segment, sizes={**self.segment.sizes, **sizes})
        return self.predict(Specimen("", geometry=geometry))

    def _steepest_Kp(self, K: float) -> Estimate:
        """Where the laws cross: the greatest share of K that was tested, with no interval."""
        if not self.variables:
            raise Refusal(
                "This size is too far from the tests: the predicted Kp is not less than K.",
                "Test a specimen nearer to it.",
            )
        tested_Kp, tested_K = (self.laws[n].value(self.laws[n].tested) for n in ("Kp", "K"))
        return Estimate(K * float((tested_Kp / tested_K).max()), determined=False)

    def _coordinates(self, specimen: Specimen) -> Floats:
        if any(specimen.value(key) is None for key in self.needs):
            names = [variable.column.name for variable in self.variables] or self.needs
            raise Refusal("The size to predict is incomplete.", f"Give {listed(names)}.")
        if self.built_in:
            return np.log(self.built_in.variables(specimen.geometry))
        return np.array([x for variable in self.variables for x in _place(variable, specimen)])

    def _scale(self, geometry: Geometry) -> float:
        connection = connection_of(self.segment)
        ours = connection.amount(geometry) if self.kind is Kind.FORCE else None
        segment = replace(geometry, sizes={**geometry.sizes, **self.segment.sizes})
        return ours / (connection.amount(segment) or ours) if ours else 1.0

    def _beyond(self, specimen: Specimen, at: Floats) -> tuple[str, ...]:
        if self.built_in:
            ranges = self.built_in.ranges.items()
            offsets = {name: (self.coordinates - at) @ np.array(term) for name, term in ranges}
            return tuple(
                name
                for name, tested in offsets.items()
                if tested.min() > SAME_SIZE or tested.max() < -SAME_SIZE
            )
        outside = [
            v.column.words for v in self.variables if not v.covers(specimen.value(v.column.key))
        ]
        return tuple(outside) or self._far_combination(at)

    def _far_combination(self, at: Floats) -> tuple[str, ...]:
        """Hidden extrapolation, judged by the leverage in a plain law in all the predictors."""
        rows = np.vstack([self.coordinates, at])
        design = np.column_stack([Candidate("", ()).design(rows), rows])
        # The ridge makes a direction in which the tests never moved count as very far.
        gram = design[:-1].T @ design[:-1] + SAME_SIZE**2 * np.eye(design.shape[1])
        leverage = np.einsum("ij,ji->i", design, np.linalg.solve(gram, design.T))
        if leverage[-1] <= _FAR_COMBINATION * leverage[:-1].max():
            return ()
        return (f"combination of {listed(variable.column.words for variable in self.variables)}",)


def _place(variable: Variable, specimen: Specimen) -> list[float]:
    """A specimen's coordinates in one variable. Raises Refusal if it has none."""
    column, value = variable.column, specimen.value(variable.column.key)
    coordinates = variable.coordinates(value)
    if variable.labels:
        remedy = f"The tests have {listed(variable.labels)}."
    elif column_of([specimen], column.key) != column and not isinstance(value, str):
        unit = column.dimension.si if column.dimension else column.unit_text
        coordinates, remedy = None, f"Give it in a unit like {unit}." if unit else "Give no unit."
    else:
        remedy = "Give a number above zero." if variable.is_logarithmic else "Give a number."
    if coordinates is None:
        raise Refusal(f"Nothing can be predicted for this {column.words}.", remedy)
    return coordinates
