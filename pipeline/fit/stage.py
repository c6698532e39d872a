"""The fit stage: a specimen and its readings in, its measured and fitted curves out."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pipeline.connections import connection_of, fastener_diameter, stiffness_of
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, problem_of
from pipeline.core.specimen import PARAMETERS, Constraints, Specimen
from pipeline.core.units import Kind, Units
from pipeline.fit.checks.fixed_stiffness import FixedStiffness
from pipeline.fit.checks.instruments import instrument_flags
from pipeline.fit.checks.shape import break_flags, fit_flags
from pipeline.fit.comparison import ModelFits, fit_models
from pipeline.fit.estimate import fit_sample
from pipeline.fit.evidence import Evidence
from pipeline.fit.fitted import Fit, ModelFit
from pipeline.fit.prepare import Prepared, prepare
from pipeline.fit.solve.search import Loss
from pipeline.measure.breaks import find_slip
from pipeline.measure.cycles import Cyclic, measure_cycles
from pipeline.measure.envelope import Envelope
from pipeline.measure.flags import Flag
from pipeline.measure.options import PrepareOptions
from pipeline.measure.readings import Readings
from pipeline.measure.values import measure
from pipeline.measure.yielding import DEFAULT_YIELD_RULE, YIELD_RULES, YieldRule
from pipeline.mechanics.richard import RichardCurve

__all__ = ["Evidence", "FitTask", "SpecimenFit", "already_fitted", "fit_specimen"]


@dataclass(frozen=True)
class FitTask:
    """All that decides one specimen's results. `units` are those of the sentences only."""

    specimen: Specimen
    readings: Readings
    prepare: PrepareOptions = field(default_factory=PrepareOptions)
    loss: Loss = "squared"
    units: Units = Units.US
    yield_rule: YieldRule = DEFAULT_YIELD_RULE
    model: str = "richard"


@dataclass(frozen=True)
class SpecimenFit:
    """The results of one curve. `fit` is always the Richard curve's.

    `K_source` is "formula", "given" or "fitted", and `missing` is what the formula lacked.
    `free_fit` has K free, where the readings contradict a fixed K. An already-fitted specimen has
    no `evidence`. Both directions of a cyclic test hold the same `cyclic`.
    """

    specimen: Specimen
    kind: Kind
    fit: Fit
    K_source: str
    evidence: Evidence | None = None
    flags: tuple[Flag, ...] = ()
    free_fit: Fit | None = None
    missing: tuple[str, ...] = ()
    direction: str = ""
    cyclic: Cyclic | None = None
    compared: ModelFits | None = None

    @property
    def models(self) -> ModelFits:
        """Every model's fit by its name. Without readings there is only Richard's."""
        return self.compared or ModelFits.only(self.fit)

    @property
    def chosen(self) -> ModelFit:
        """The fit of the `model` setting."""
        return self.models.chosen

    @property
    def backbone(self) -> tuple[tuple[float, float], ...]:
        """The deformation and load of the backbone's four corners. Without readings, none."""
        return self.models.backbone

    @property
    def name(self) -> str:
        """The specimen's name, with the direction if it has two."""
        return f"{self.specimen.name} ({self.direction})" if self.direction else self.specimen.name

    @property
    def counts(self) -> bool:
        """Whether it goes into the recommended values."""
        is_unsound = any(flag.is_unsound for flag in self.flags)
        return not self.specimen.exclude and (self.specimen.keep or not is_unsound)

    @property
    def K_note(self) -> str:
        """A sentence on where K came from."""
        if self.missing:
            return f"K was fitted, since the formula lacks {listed(self.missing)}."
        return {
            "formula": f"K is fixed from {stiffness_of(self.specimen, self.kind).source}.",
            "given": "K is fixed at the value given.",
            "fitted": "K was fitted.",
        }[self.K_source]

    @property
    def published(self) -> RichardCurve | None:
        """The curve that the series supplies for comparison. Without its own K it takes ours."""
        values = {"K": self.fit.curve.K, **self.specimen.published}
        return RichardCurve(**values) if len(values) == len(PARAMETERS) else None


def fit_specimen(task: FitTask) -> list[SpecimenFit]:
    """One fit, or one for each direction. Raises Refusal if there is no curve to fit."""
    constraints, _, _ = _stiffness(task.specimen, task.readings.kind)
    specimen = replace(task.specimen, constraints=constraints)
    curves = prepare(task.readings, specimen, task.prepare, task.units)
    cyclic = measure_cycles(*curves[0].cycled) if curves[0].cycled else None
    return [_fit_curve(task, prepared, cyclic) for prepared in curves]


def fit_readings(task: FitTask) -> list[SpecimenFit] | Problem:
    """A specimen's fits, or the problem that kept it from being fitted."""
    try:
        return fit_specimen(task)
    except Exception as error:  # one specimen must not stop the rest
        return problem_of(error)


def already_fitted(specimen: Specimen, kind: Kind) -> SpecimenFit:
    """The result of a register row that gives parameters and no readings. May raise Refusal."""
    constraints, source, _ = _stiffness(specimen, kind)
    if lacking := [name for name in PARAMETERS if name not in constraints.fixed]:
        raise Refusal(
            f"This row has no file, and {listed(lacking)} is not given.",
            "Name its file, or give Kp, R0 and N with either K or the geometry.",
        )
    curve = RichardCurve(**constraints.fixed)
    if curve.Kp >= curve.K:
        raise Refusal("Kp is not less than the formula's K.", "Check Kp and the geometry.")
    return SpecimenFit(specimen, kind, Fit.exact(curve), source)


def _stiffness(specimen: Specimen, kind: Kind) -> tuple[Constraints, str, tuple[str, ...]]:
    """The constraints with K among them if it is known, its source, and what is missing."""
    constraints = specimen.constraints
    if "K" in constraints.fixed:
        return constraints, "given", ()
    if specimen.free_K or "K" in constraints.bounds:
        return constraints, "fitted", ()
    formula = stiffness_of(specimen, kind)
    if formula.value is None:
        return constraints, "fitted", formula.missing
    return replace(constraints, fixed={**constraints.fixed, "K": formula.value}), "formula", ()


def _fit_curve(task: FitTask, prepared: Prepared, cyclic: Cyclic | None) -> SpecimenFit:
    """Measure one prepared curve, fit it, and check both."""
    specimen, kind, sample = task.specimen, task.readings.kind, prepared.sample
    connection = connection_of(specimen)
    if prepared.direction == "negative":
        specimen = replace(specimen, geometry=connection.reversed(specimen.geometry))
    envelope = Envelope.of(*prepared.loading_curve())
    # A backbone is pieced together from many excursions, whose joins are no slips or drops.
    slip = None if cyclic else find_slip(*prepared.loading_curve())
    diameter = fastener_diameter(specimen) if kind is Kind.FORCE else None
    features = measure(envelope, task.yield_rule, diameter, slip)
    constraints, source, missing = _stiffness(specimen, kind)
    fit = fit_sample(sample, constraints, task.loss)
    evidence = Evidence.of(prepared, envelope, features, task.yield_rule)
    ultimate = envelope.ultimate_deformation
    models = fit_models(
        fit, sample, evidence.envelope, ultimate, constraints, task.loss, task.model
    )

    flags = [*prepared.flags, *instrument_flags(prepared, kind, task.units)]
    if cyclic is None:
        flags += break_flags(sample, features, kind, task.units)
    elif prepared.direction != "negative":
        flags += cyclic.flags
    flags += [*fit_flags(sample, fit), *_register_flags(task, diameter)]
    if reason := models.failed.get(task.model):
        text = f"The {task.model} model could not be fitted, so its curve is Richard's. {reason}"
        flags.append(Flag("model_failed", text, "Supply more readings, or choose another model."))
    free_fit = None
    if source != "fitted":
        size = connection.extent(specimen.geometry)
        fixed = FixedStiffness(fit.curve.K, source == "formula", size)
        if contradiction := _contradiction(fixed, task, prepared, envelope):
            free_fit, flag = contradiction
            flags.append(flag)
    return SpecimenFit(
        specimen=specimen,
        kind=kind,
        fit=fit,
        K_source=source,
        evidence=evidence,
        flags=tuple(flags),
        free_fit=free_fit,
        missing=missing,
        direction=prepared.direction,
        cyclic=cyclic,
        compared=models,
    )


def _contradiction(
    fixed: FixedStiffness, task: FitTask, prepared: Prepared, envelope: Envelope
) -> tuple[Fit, Flag] | None:
    """The fit with K free and its flag, if the readings contradict the fixed K."""
    if not fixed.is_in_doubt(envelope, prepared.sample.points, task.loss):
        return None
    free = fit_sample(prepared.sample, Constraints(), task.loss)
    flag = fixed.flag(free, envelope, task.readings.kind, task.units)
    return (free, flag) if flag else None


def _register_flags(task: FitTask, diameter: float | None) -> Iterator[Flag]:
    """What the register says, or fails to say, that bears on the measured values."""
    if not task.specimen.overrides.failed:
        yield Flag("not_failed", "The specimen did not fail, so its peak load is a lower bound.")
    if YIELD_RULES[task.yield_rule].needs_diameter and diameter is None:
        cause = f"{task.yield_rule} gives no yield point without the fastener's diameter."
        remedy = 'Give it in a register column such as "diameter (mm)", or set another yield_rule.'
        yield Flag("no_diameter", cause, remedy, shared_cause=cause)
