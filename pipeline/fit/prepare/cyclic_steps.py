"""The order of the steps of preparation for a cyclic test."""

from dataclasses import replace

import numpy as np

from pipeline.core.arrays import Floats, Mask
from pipeline.core.limits import MIN_READINGS
from pipeline.core.problems import Refusal
from pipeline.core.specimen import Specimen
from pipeline.fit.prepare import cyclic, overruling
from pipeline.fit.prepare.cyclic.backbone import SIGNS
from pipeline.fit.prepare.cyclic.jumps import flag_gauge_jump, flag_gauge_stop
from pipeline.fit.prepare.draft import Draft
from pipeline.fit.prepare.origin import measured_from
from pipeline.fit.prepare.prepared import Prepared, finish
from pipeline.fit.prepare.wrong_readings import drop_spikes
from pipeline.fit.prepare.zeroing import from_origin, with_load_zeroed
from pipeline.measure.flags import Flag
from pipeline.measure.options import PrepareOptions


def as_cyclic(draft: Draft, specimen: Specimen, options: PrepareOptions) -> list[Prepared]:
    """The backbone of each direction in which the test was cycled. Empty if it was not."""
    if not cyclic.directions(*draft.kept()):
        return []
    if options.spikes:
        draft = flag_gauge_stop(flag_gauge_jump(drop_spikes(draft, is_cyclic=True)))
    zeroed = with_load_zeroed(draft, options, is_cyclic=True)
    directions = cyclic.directions(*zeroed.kept())
    if len(directions) == 1:
        return [_as_one_sided(draft, directions[0], specimen, options)]
    return _as_reversed(zeroed, specimen, options) if directions else []


def _with_gauge_as_load(draft: Draft) -> Draft:
    """The draft with a deformation that grows with the load."""
    if cyclic.sense(*draft.kept()) > 0:
        return draft
    return draft.mirrored(deformation=-1).noting("The sign of the deformation was reversed.")


def _as_one_sided(
    draft: Draft, direction: str, specimen: Specimen, options: PrepareOptions
) -> Prepared:
    """The backbone of cycles in one direction, which starts like a monotonic test."""
    if options.sign:
        if direction == "negative":
            draft = draft.mirrored(load=-1).noting("The sign of the load was reversed.")
        draft = _with_gauge_as_load(draft)
    d, load = draft.kept()
    backbone = from_origin(_backbone_of(draft, cyclic.on_backbone(d - d[0], load)), options)
    prepared = finish(backbone, specimen, options)
    return replace(prepared, cycled=(prepared.deformation[draft.used], prepared.load[draft.used]))


def _as_reversed(draft: Draft, specimen: Specimen, options: PrepareOptions) -> list[Prepared]:
    """The two backbones of a reversed cyclic test, from one origin."""
    if options.sign:
        draft = _with_gauge_as_load(draft)
    is_guessed = options.zero and draft.overrides.deformation_origin is None
    if is_guessed and (origin := cyclic.shared_origin(*draft.kept())):
        draft = measured_from(draft, origin, "where the specimen stood unloaded")
    cycled = overruling.without_compliance(draft, specimen.compliance).kept()
    d, load = draft.kept()
    curves: list[Prepared] = []
    flags = []
    for name, sign in SIGNS.items():
        on_backbone = cyclic.on_backbone(sign * d, sign * load)
        if _is_too_short(d[on_backbone]):
            text = f"The backbone under {name} load has too few readings to fit."
            flags.append(Flag("short_backbone", text, "Supply more readings of that direction."))
            continue
        side = _backbone_of(draft.mirrored(sign, sign), on_backbone)
        curves.append(finish(side, specimen, options, name))
    if not curves:
        remedy = "Supply more readings, or set cyclic to no in the register."
        raise Refusal("The test is cyclic, and its backbones have too few readings.", remedy)
    return [replace(curve, cycled=cycled, flags=(*curve.flags, *flags)) for curve in curves]


def _is_too_short(d: Floats) -> bool:
    """Whether a backbone has too few deformations beyond the origin to fit a curve to."""
    return int(np.count_nonzero(np.unique(d))) < MIN_READINGS or len(d) <= MIN_READINGS


def _backbone_of(draft: Draft, on_backbone: Mask) -> Draft:
    return draft.dropping(~on_backbone, "off the cyclic backbone")
