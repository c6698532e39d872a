"""The envelope of one tested direction, with the readings that lie on it."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.core.overrides import Overrides
from pipeline.core.specimen import Specimen
from pipeline.measure import overruling
from pipeline.measure.backbone import on_envelope
from pipeline.measure.directions import SIGNS
from pipeline.measure.envelope import Envelope
from pipeline.measure.options import PrepareOptions
from pipeline.measure.origin import end_of_toe
from pipeline.measure.record import Record
from pipeline.measure.turning import Path

_OFF_ENVELOPE = "off the envelope"


@dataclass(frozen=True)
class Side:
    """One direction, turned so that it is positive. Its `record` uses the envelope's readings.

    Up to the load `drawn_to`, the envelope is a straight line that stands for a first loading
    which the test never had, since it had yielded the other way.
    """

    record: Record
    envelope: Envelope
    drawn_to: float = 0.0

    @classmethod
    def of(
        cls, record: Record, positions: Indices, d: Floats, others: str, given: Overrides
    ) -> "Side":
        """The side through these of a record's readings, in this order, at the deformations `d`.

        `others` ends the sentence on the readings that are not among them.
        """
        record = record.dropping(~np.isin(np.flatnonzero(record.used), positions), others)
        record = overruling.without_omitted_deformations(record, given)
        is_kept = record.used[positions]
        return cls(record, Envelope.of(d[is_kept], record.load[positions][is_kept], record.noise))

    @property
    def reach(self) -> float:
        """The deformation at which it ends."""
        return float(self.envelope.deformation[-1])

    @property
    def is_empty(self) -> bool:
        """Whether it has no reading beyond the origin that carries a load."""
        return self.reach <= 0 or self.envelope.peak_load <= 0


def monotonic_side(
    record: Record, path: Path, specimen: Specimen, options: PrepareOptions, is_cyclic: bool
) -> tuple[Record, Side]:
    """The one direction of a monotonic or one-sided test, and the record from its final origin."""
    chosen, delay = np.arange(len(path.load)), np.zeros(len(path.load))
    if options.loops or is_cyclic:
        chosen, delay = on_envelope(path)
    start, before = -np.inf, ""
    if specimen.overrides.deformation_origin is not None:
        start, before = 0.0, "before the origin"
    elif options.toe and (toe := end_of_toe(path, chosen)):
        record = record.measured_from(toe.origin, "where the first straight part meets zero load")
        start, before = toe.end, "in the slack and toe"
    first = int(np.argmax(np.append(path.deformation[chosen] >= start, True)))
    record = overruling.without_compliance(record, specimen.compliance)
    side = record.dropping(np.isin(np.arange(len(path.load)), chosen[:first]), before)
    positions = np.flatnonzero(record.used)[chosen[first:]]
    d = record.deformation[positions] - path.wavering[chosen[first:]] + delay[first:]
    others = _OFF_ENVELOPE if is_cyclic else "during unloading and reloading"
    return record, Side.of(side, positions, d, others, specimen.overrides)


def cyclic_side(record: Record, path: Path, sign: int, given: Overrides) -> Side:
    """One direction of a reversed cyclic test. Slack stays in: it belongs to the loops."""
    record, path = record.mirrored(sign, sign), path.mirrored(sign)
    chosen, delay = on_envelope(path)
    positions = np.flatnonzero(record.used)[chosen]
    side = Side.of(record, positions, path.travel[chosen] + delay, _OFF_ENVELOPE, given)
    is_moved = np.isin(np.flatnonzero(side.record.used), positions[delay > 0])
    record = side.record.dropping(is_moved, "while a yield the other way was being reversed")
    first_as_read = int(np.append(delay == 0, True).argmax())
    return Side(record, side.envelope, float(path.load[chosen[:first_as_read]].max(initial=0)))


def listed_sides(record: Record, path: Path, specimen: Specimen) -> dict[str, Side]:
    """Both directions of a backbone that is listed from one of its ends to the other."""
    record = overruling.without_compliance(record.noting_signs(), specimen.compliance)
    step = "The record is a backbone, listed from one end to the other. This is its {} side."
    sides = {}
    for name, sign in SIGNS.items():
        side = record.mirrored(sign, sign).noting(step.format(name))
        side = side if sign == path.way else side.reversed()
        positions = np.flatnonzero(side.used & (side.deformation >= 0))
        d = side.deformation[positions]
        sides[name] = Side.of(side, positions, d, "of the other direction", specimen.overrides)
    return sides
