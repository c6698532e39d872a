"""The fit stage: a specimen and its readings in, its measured and fitted curves out."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pipeline.connections import connection_of, fastener_diameter, stiffness_of
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, problem_of
from pipeline.core.specimen import PARAMETERS, Constraints, Specimen
from pipeline.core.units import Kind, Units
from pipeline.fit.checks.fixed_stiffness import FixedStiffness
from pipeline.fit.checks.overshoot import HELD_DOWN, held_down
from pipeline.fit.checks.shape import fit_flags
from pipeline.fit.comparison import ModelFits, fit_models
from pipeline.fit.estimate import fit_sample
from pipeline.fit.evidence import Evidence
from pipeline.fit.fitted import Fit, ModelFit
from pipeline.fit.prepare import Prepared, prepare_curve
from pipeline.fit.solve.search import Loss
from pipeline.measure.checks import rises_above
from pipeline.measure.cycles import Cyclic
from pipeline.measure.envelope import Envelope
from pipeline.measure.evaluation import Evaluation, Evaluator
from pipeline.measure.flags import Flag
from pipeline.measure.options import Directions, PrepareOptions
from pipeline.measure.readings import Readings
from pipeline.measure.stage import MeasuredTest, measure_test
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
    procedure: Evaluator | None = None


@dataclass(frozen=True)
class SpecimenFit:
    """The results of one curve. `fit` is always the Richard curve's.

    `K_source` is "formula", "given" or "fitted", and `missing` is what the formula lacked.
    `free_fit` has K free, where the readings contradict a fixed K. An already-fitted specimen has
    no `evidence`. Both directions of a cyclic test hold the same `cyclic`. Such a test has the
    `directions` that were applied, and its travel back as a `return_share` of its travel out.
    `evaluation` is that of the whole test, by the series' procedure.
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
    directions: Directions | None = None
    return_share: float | None = None
    evaluation: Evaluation | None = None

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
    diameter = fastener_diameter(specimen) if task.readings.kind is Kind.FORCE else None
    test = measure_test(
        task.readings, specimen, task.prepare, task.units, task.yield_rule, diameter
    )
    fits, refusals = [], []
    for curve in test.curves:
        try:
            fits.append(_fit_curve(task, test, prepare_curve(test, curve, specimen), diameter))
        except Refusal as refusal:  # one direction's few readings must not cost the other
            refusals.append(refusal)
    if not fits:
        raise refusals[0]
    if task.procedure:
        found = task.procedure.evaluate(test, specimen)
        fits = [replace(fit, evaluation=found, flags=(*fit.flags, *found.flags)) for fit in fits]
    if test.directions == "each" and len(fits) < len(test.sides):
        text = f"Only the backbone under {fits[0].direction} load has enough readings to fit."
        flag = Flag("short_backbone", text, "Supply more readings of the other direction.")
        return [replace(fits[0], flags=(*fits[0].flags, flag))]
    return fits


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


def _fit_curve(
    task: FitTask, test: MeasuredTest, prepared: Prepared, diameter: float | None
) -> SpecimenFit:
    """Fit one measured curve, and check the fit."""
    specimen, kind, sample = task.specimen, task.readings.kind, prepared.sample
    connection, envelope = connection_of(specimen), prepared.measured.envelope
    if prepared.measured.direction == "negative":
        specimen = replace(specimen, geometry=connection.reversed(specimen.geometry))
    constraints, source, missing = _stiffness(specimen, kind)
    evidence, flags = Evidence.of(prepared, task.yield_rule), list(prepared.flags)
    fit, end, peak = (
        fit_sample(sample, constraints, task.loss),
        evidence.window[1],
        envelope.peak_load,
    )
    if rises_above(fit.curve.load, end, peak) and (lower := held_down(constraints, peak)):
        fit = fit_sample(sample, lower, task.loss)
        flags.append(Flag("held_down", HELD_DOWN))
    ultimate = evidence.features.ultimate_deformation or end
    models = fit_models(
        fit, sample, evidence.envelope, ultimate, constraints, task.loss, task.model
    )

    flags += [*fit_flags(prepared, fit, models.chosen), *_register_flags(task, diameter)]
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
        direction=prepared.measured.direction,
        cyclic=test.cyclic,
        compared=models,
        directions=test.directions,
        return_share=test.return_share,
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
    """What the register and the file say, or fail to say, that bears on the measured values."""
    if failure := task.specimen.recording.gauge_failure:  # reading the file has warned of it
        yield Flag(failure.code, failure.text)
    if not task.specimen.overrides.failed:
        yield Flag("not_failed", "The specimen did not fail, so its peak load is a lower bound.")
    if YIELD_RULES[task.yield_rule].needs_diameter and diameter is None:
        cause = f"{task.yield_rule} gives no yield point without the fastener's diameter."
        remedy = 'Give it in a register column such as "diameter (mm)", or set another yield_rule.'
        yield Flag("no_diameter", cause, remedy, shared_cause=cause)
