"""What a fit rests on, small enough to keep with every result."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats, Indices, Mask
from pipeline.fit.prepare import Prepared
from pipeline.fit.solve.sample import Points
from pipeline.measure.envelope import Envelope, spaced_along_path
from pipeline.measure.record import Axes
from pipeline.measure.values import Features
from pipeline.measure.yielding import YieldRule

_MOST_DRAWN = 300  # of the readings used, as many again of the unused, and of the envelope


@dataclass(frozen=True)
class Evidence:
    """The points fitted, the values measured, and enough of the readings to draw them.

    `deformation`, `load` and `used` are those readings. `count` is the number that were fitted,
    and `window` their range of deformation. `steps` says in sentences what preparation did,
    and `withheld` why each of the `features` that failed its check is empty.
    """

    points: Points
    deformation: Floats
    load: Floats
    used: Mask
    count: int
    window: tuple[float, float]
    steps: tuple[str, ...]
    features: Features
    envelope: Envelope
    axes: Axes
    yield_rule: YieldRule
    withheld: Mapping[str, str]

    @classmethod
    def of(cls, prepared: Prepared, yield_rule: YieldRule) -> "Evidence":
        """The evidence of a prepared curve, with its readings and its envelope thinned."""
        drawn = np.union1d(_drawn(prepared, prepared.used), _drawn(prepared, ~prepared.used))
        sample = prepared.sample
        return cls(
            points=sample.points,
            deformation=prepared.deformation[drawn],
            load=prepared.load[drawn],
            used=prepared.used[drawn],
            count=len(sample.load),
            window=(max(float(sample.deformation.min()), 0.0), float(sample.deformation.max())),
            steps=prepared.steps,
            features=prepared.measured.values,
            envelope=prepared.measured.envelope.thinned(_MOST_DRAWN),
            axes=prepared.axes,
            yield_rule=yield_rule,
            withheld=prepared.measured.withheld,
        )


def _drawn(prepared: Prepared, among: Mask) -> Indices:
    positions = np.flatnonzero(among)
    d, load = prepared.deformation[among], prepared.load[among]
    return positions[spaced_along_path(d, load, _MOST_DRAWN)]
