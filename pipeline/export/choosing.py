"""The material of the specimen, group, case or prediction that a user names."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.aggregate.prediction import Prediction
from pipeline.aggregate.summary import Summary
from pipeline.connections.compression import Compression
from pipeline.core.specimen import Geometry
from pipeline.core.units import Kind
from pipeline.export.materials import Branch, Material
from pipeline.export.names import cautions_on, fits_named, groups_of, unknown
from pipeline.fit.comparison import ModelFits
from pipeline.fit.models import MODELS, backbone, richard
from pipeline.fit.stage import SpecimenFit
from pipeline.mechanics.richard import RichardCurve
from pipeline.studies.shared.study import Outcome

# How far a curve with no readings behind it is exported, in inches and in radians.
_USUAL_DISPLACEMENT, _USUAL_ROTATION = 0.5, 0.05
_MIRRORED = "the negative is a mirror image of the positive, and rests on no test of its own"


def specimen_material(summary: Summary, name: str) -> Material:
    """The chosen model's curve of a specimen, or of both directions of a cyclic one."""
    fits = fits_named(summary, name)
    first, branches = fits[0], [_specimen_branch(fit) for fit in fits]
    titles = dict.fromkeys(MODELS[fit.chosen.model].title for fit in fits)
    cautions = cautions_on(fits, models=[fit.chosen.model for fit in fits])
    material = _symmetric(name, first.kind, " and ".join(titles), branches[0], cautions)
    return _with_negative(material, branches, first, first.specimen.geometry, summary)


def group_material(summary: Summary, name: str) -> Material:
    """The recommended curve of a group by the chosen model, or those of both its directions."""
    groups = groups_of(summary, name)
    first, branches = groups[0], [_branch(group.models, group.extent) for group in groups]
    titles = dict.fromkeys(MODELS[group.chosen.model].title for group in groups)
    cautions = list(
        dict.fromkeys(remark for group in groups for remark in group.remarks_on(group.chosen.model))
    )
    material = _symmetric(name, first.kind, " and ".join(titles), branches[0], cautions)
    return _with_negative(material, branches, first.members[0].result, first.geometry, summary)


def case_material(studies: Sequence[Outcome], name: str) -> Material:
    """The rotational spring of a moment-rotation case, which is always a Richard curve."""
    springs = {case: spring for outcome in studies for case, spring in outcome.springs.items()}
    if name not in springs:
        raise unknown("moment-rotation case", name, list(springs))
    return _symmetric(name, Kind.MOMENT, richard.MODEL.title, Branch(*springs[name]))


def predicted_material(summary: Summary, prediction: Prediction, series: str) -> Material:
    """The curve that is predicted for an untested size, in the chosen model if that can be."""
    kind, curve, model = prediction.kind, prediction.curve, richard.MODEL
    branch = Branch(curve, prediction.reach or _usual_reach(curve, kind))
    if chosen := prediction.chosen:
        model = MODELS[chosen.model]
        corners = tuple(chosen.estimates[name].value for name in model.in_order)
        reach = corners[-1] if model.to_ultimate else prediction.reach or _usual_reach(curve, kind)
        branch = Branch(chosen.curve, reach, corners)
    cautions = [prediction.caution] if prediction.caution else []
    material = _symmetric(f"predicted from {series}", kind, model.title, branch, cautions)
    return _with_compression(material, prediction.geometry, summary)


def _usual_reach(curve: RichardCurve, kind: Kind) -> float:
    usual = _USUAL_DISPLACEMENT if kind is Kind.FORCE else _USUAL_ROTATION
    return min(usual, curve.peak_deformation)


def _specimen_branch(fit: SpecimenFit) -> Branch:
    reach = fit.evidence.window[1] if fit.evidence else _usual_reach(fit.fit.curve, fit.kind)
    return _branch(fit.models, reach)


def _branch(models: ModelFits, reach: float) -> Branch:
    """The chosen curve to `reach`, or to the ultimate deformation if it follows the fall."""
    is_straight = models.chosen.model == backbone.MODEL.name
    corners = tuple(d for d, _ in models.backbone) if is_straight else ()
    end = models.ultimate if models.follows_fall else None
    return Branch(models.chosen.curve, end or reach, corners)


def _symmetric(
    name: str, kind: Kind, model: str, branch: Branch, cautions: Sequence[str] = ()
) -> Material:
    return Material(name, kind, model, branch, branch, _MIRRORED, tuple(cautions))


def _with_negative(
    material: Material,
    branches: Sequence[Branch],
    test: SpecimenFit,
    geometry: Geometry,
    summary: Summary,
) -> Material:
    """The material with the best negative branch that is known. `test` is one that it rests on."""
    if len(branches) == 2:
        return replace(material, negative=branches[1], note="the backbones of both directions")
    if test.directions == "average":
        material = replace(material, note="both are the mean of the two directions' backbones")
    elif test.direction:
        note = (
            f"both are the backbone of the {test.direction} direction. For each direction's own, "
            f'leave "({test.direction})" out of the name'
        )
        material = replace(material, note=note)
    return _with_compression(material, geometry, summary)


def _with_compression(material: Material, geometry: Geometry, summary: Summary) -> Material:
    """The same material, with the negative branch of a connection that differs in compression."""
    compression = Compression.opposite_to(geometry) if material.kind is Kind.FORCE else None
    if compression is None:
        return material
    tested = [
        (group, factor)
        for group in summary.groups
        if group.kind is Kind.FORCE and (factor := compression.factor_on(group.geometry))
    ]
    if len(tested) == 1:
        [(group, factor)] = tested
        # Parameters that were only given have no end of their own.
        reach = group.extent if group.tested_to else material.positive.reach
        negative, source = _branch(group.models, reach).scaled(factor), f"tests ({group.name})"
    else:
        curve, source = compression.by_rule()
        negative = Branch(curve, material.positive.reach)
    note = f"tension is positive; compression is from {source}"
    return replace(material, negative=negative, note=note)
