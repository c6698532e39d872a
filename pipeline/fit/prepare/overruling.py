"""What the register says of one specimen's readings, which no guess may undo."""

from dataclasses import replace
from typing import Any

from pipeline.core.notation import listed
from pipeline.fit.prepare.draft import Draft
from pipeline.fit.prepare.origin import measured_from
from pipeline.measure.flags import Flag
from pipeline.measure.options import PrepareOptions

_WORDS = {True: "yes", False: "no"}
_ROUNDING = 1e-9  # a reading exactly on the end of a range is inside it, whatever its unit was


def with_given_switches(draft: Draft, options: PrepareOptions) -> tuple[Draft, PrepareOptions]:
    """The options for this specimen, and a draft that names any which differ from its series'."""
    given: dict[str, Any] = dict(draft.overrides.switches)
    changed = [
        f"{name} to {_WORDS.get(value, value)}"
        for name, value in given.items()
        if value != getattr(options, name)
    ]
    if changed:
        draft = draft.noting(f"For this specimen, the register sets {listed(changed)}.")
    return draft, PrepareOptions(**(vars(options) | given))


def with_given_origins(draft: Draft) -> Draft:
    """A draft that is still in the file's sign, less the origins that the register gives."""
    if (origin := draft.overrides.deformation_origin) is not None:
        draft = measured_from(draft, origin, "as given")
    if (offset := draft.overrides.load_origin) is not None:
        step = f"Load is measured from {draft.as_load(offset)}, as given."
        draft = draft.shifted(load=offset).noting(step)
    return draft


def without_omitted_rows(draft: Draft) -> Draft:
    """The draft without the rows of its file that `omit` names."""
    for first, last in draft.overrides.omit_rows:
        named = f"row {first}" if first == last else f"rows {first} to {last}"
        is_inside = (draft.rows >= first) & (draft.rows <= last)
        if not is_inside.any():
            text = f"omit names {named}, where no reading is used."
            draft = draft.flagging(Flag("omit", text, "Correct omit in the register."))
        draft = draft.dropping(is_inside[draft.used], f"in {named}, as omit says")
    return draft


def without_omitted_deformations(draft: Draft) -> Draft:
    """The draft without the ranges that `omit` names, measured from the origin as plotted."""
    for low, high in draft.overrides.omit_deformations:
        named = f"{draft.as_deformation(low)} to {draft.as_deformation(high)}"
        margin = _ROUNDING * max(abs(low), abs(high))
        is_inside = (draft.deformation >= low - margin) & (draft.deformation <= high + margin)
        if not is_inside.any():
            text = f"omit names {named}, where there is no reading."
            remedy = "Correct omit in the register. It is measured from the origin, as plotted."
            draft = draft.flagging(Flag("omit", text, remedy))
        draft = draft.dropping(is_inside[draft.used], f"from {named}, as omit says")
    return draft


def without_travel_before_origin(draft: Draft) -> Draft:
    """The draft from its given origin on."""
    return draft.dropping(draft.kept()[0] < 0, "before the origin")


def without_compliance(draft: Draft, compliance: float) -> Draft:
    """The draft less the machine's own deformation, which is `compliance` per unit of load."""
    if not compliance:
        return draft
    stiffness = draft.units.show(1 / compliance, draft.kind.stiffness)
    step = f"The deformation of a machine with a stiffness of {stiffness} was subtracted."
    return replace(draft, deformation=draft.deformation - compliance * draft.load).noting(step)
