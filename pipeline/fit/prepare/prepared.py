"""A prepared curve, and the last steps, which every kind of record shares."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats, Indices, Mask
from pipeline.core.problems import Refusal
from pipeline.core.specimen import PARAMETERS, Specimen
from pipeline.fit.prepare import overruling, window
from pipeline.fit.prepare.draft import Axes, Draft
from pipeline.fit.solve.sample import Sample
from pipeline.measure.flags import Flag
from pipeline.measure.options import PrepareOptions

_CARRIED = 0.05  # of the largest load of either sign. Less is noise about zero


@dataclass(frozen=True)
class Prepared:
    """One curve of a test. `deformation`, `load` and `rows` hold every reading, on `axes`.

    `envelope` marks the loading curve with its falling branch, on which values are measured.
    `used` marks the part of it that is fitted, which `sample` holds. `direction` is "positive" or
    "negative" if the test has both. `cycled` holds the deformations and loads of all the sound
    readings of a cyclic test.
    """

    direction: str
    deformation: Floats
    load: Floats
    rows: Indices
    used: Mask
    envelope: Mask
    sample: Sample
    axes: Axes
    steps: tuple[str, ...]
    flags: tuple[Flag, ...]
    cycled: tuple[Floats, Floats] | None = None

    def loading_curve(self) -> tuple[Floats, Floats]:
        """The deformations and loads on which values are measured."""
        return self.deformation[self.envelope], self.load[self.envelope]


def finish(
    draft: Draft, specimen: Specimen, options: PrepareOptions, direction: str = ""
) -> Prepared:
    """A positive loading curve from its origin, with the window of it that is fitted."""
    draft = overruling.without_compliance(draft, specimen.compliance)
    draft = overruling.without_omitted_deformations(draft)
    _require_loading(draft)
    envelope = draft.used
    draft = window.drop_outside(draft, draft.overrides.min_deformation, specimen.max_deformation)
    if options.tail:
        draft = window.drop_tail(draft, len(set(PARAMETERS) - set(specimen.constraints.fixed)))
    d, load = draft.kept()
    sample = Sample.reduced(d, load) if options.reduce else Sample.whole(d, load)
    if (count := len(sample.points.load)) < len(load) or np.ptp(sample.points.weight):
        draft = draft.noting(
            f"The {len(load):,} readings became {count} points, weighted by their spacing."
        )
    return Prepared(
        direction=direction,
        deformation=draft.deformation,
        load=draft.load,
        rows=draft.rows,
        used=draft.used,
        envelope=envelope,
        sample=sample,
        axes=draft.axes,
        steps=draft.steps,
        flags=draft.flags,
    )


def _require_loading(draft: Draft) -> None:
    """Raise Refusal unless the curve rises to a positive peak through a positive deformation."""
    d, load = draft.kept()
    top = int(load.argmax())
    if d[: top + 1].max() <= 0 or load[top] <= _CARRIED * np.abs(load).max():
        raise Refusal(
            " ".join(["The curve does not rise to a positive load and deformation.", *draft.steps]),
            "Check sign, load_origin, deformation_origin and any compliance in the register. The "
            "origins are in the file's own sign.",
        )
