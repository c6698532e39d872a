"""Which of the guesses at the two origins are made, and the warning if one moves the peak."""

import numpy as np

from pipeline.core.notation import percent
from pipeline.fit.prepare import overruling
from pipeline.fit.prepare.draft import PEAK_MOVED, Draft
from pipeline.fit.prepare.load_zero import zero_load
from pipeline.fit.prepare.origin import drop_toe, zero_deformation
from pipeline.measure.flags import Flag
from pipeline.measure.options import PrepareOptions


def from_origin(draft: Draft, options: PrepareOptions) -> Draft:
    """A positive loading curve, measured from its origin."""
    draft = with_load_zeroed(draft, options, is_cyclic=False)
    if draft.overrides.deformation_origin is not None:
        return overruling.without_travel_before_origin(draft)
    if options.zero:
        draft = zero_deformation(draft)
    return drop_toe(draft) if options.toe else draft


def with_load_zeroed(draft: Draft, options: PrepareOptions, is_cyclic: bool) -> Draft:
    """The draft less any zero offset of its load that the register does not give."""
    if not options.zero or draft.overrides.load_origin is not None:
        return draft
    zeroed = zero_load(draft, options.first_load, is_cyclic)
    if options.first_load == "offset":
        return zeroed
    offset = draft.as_load(zeroed.axes.load_origin).replace("−", "-").replace(",", "")
    return watching_peak(draft, zeroed, f"set load_origin to 0; to accept it, to {offset}")


def watching_peak(before: Draft, after: Draft, remedy: str) -> Draft:
    """The draft `after` a step, with a flag if the step moved the peak load by over 2%."""
    if after is before:
        return after
    old, new = (float(np.abs(draft.kept()[1]).max()) for draft in (before, after))
    if abs(new - old) <= PEAK_MOVED * old:
        return after
    change = f"{'raised' if new > old else 'lowered'} the peak by {percent(abs(new / old - 1))}"
    text = f"{after.steps[-1]} That {change}, to {after.as_load(new)}."
    remedy = f"Look at its sheet. To undo the step in the register, {remedy}."
    return after.flagging(Flag("peak_moved", text, remedy))
