"""One row of the tables: an envelope, its checked values, and what should be said about them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.notation import listed, percent
from pipeline.core.problems import Refusal
from pipeline.measure import tolerances as tol
from pipeline.measure.breaks import Slip, find_drop, find_slip
from pipeline.measure.checks import AsRead, checked
from pipeline.measure.envelope import Envelope, mean_envelope
from pipeline.measure.flags import Flag
from pipeline.measure.instruments import clipping_flags, gap_flags
from pipeline.measure.noise import without_lone_readings
from pipeline.measure.options import PrepareOptions
from pipeline.measure.record import Record
from pipeline.measure.sides import Side
from pipeline.measure.values import Features, measure
from pipeline.measure.yielding import YieldRule


@dataclass(frozen=True)
class Curve:
    """`direction` is "positive" or "negative" if the test gives a row for each, and else empty.

    `record` uses the readings on the envelope, and has the curve's steps and flags. `withheld`
    gives the reason for each of the `values` that failed its check.
    """

    direction: str
    record: Record
    envelope: Envelope
    values: Features
    withheld: Mapping[str, str]


@dataclass(frozen=True)
class Method:
    """How the curves of one test are measured. `sound` uses all of its sound readings."""

    sound: Record
    options: PrepareOptions
    is_cyclic: bool
    compliance: float
    yield_rule: YieldRule
    diameter: float | None

    def curve(self, direction: str, sides: Sequence[Side]) -> Curve:
        """The curve of one side, or of the average of two. Raises Refusal if it is no loading."""
        for own in sides:
            _require_loading(own)
        side, options = sides[0] if len(sides) == 1 else _average(*sides), self.options
        envelope = replace(
            side.envelope, stiffness_at=options.stiffness_at, ultimate_at=options.ultimate_at
        )
        # The joins of an envelope that is pieced together are no slips or drops.
        is_pieced = self.is_cyclic or len(sides) > 1
        slip = None if is_pieced else find_slip(envelope)
        values = measure(envelope, self.yield_rule, self.diameter, slip)
        if len(sides) == 1:
            values = _with_later_peak(values, side.record, envelope)
        if max(own.drawn_to for own in sides) > options.stiffness_at * values.peak_load:
            values = replace(values, stiffness_most=None)  # no reading shows that first rise
        values = replace(values, peak_as_read=max(_peak_as_read(own.record) for own in sides))
        as_read = [AsRead.of(self._readings_of(own), self.compliance) for own in sides]
        values, withheld = checked(values, as_read, options.stiffness_at, is_pieced)
        flags = [
            *self.sound.flags,
            *side.record.flags,
            *_withheld_flags(withheld),
            *(flag for own in sides for flag in clipping_flags(own.record)),
            *(() if is_pieced else _shape_flags(side.record, envelope, slip)),
        ]
        record = replace(side.record, flags=tuple(dict.fromkeys(flags)))
        return Curve(direction, record, envelope, values, withheld)

    def _readings_of(self, side: Side) -> Record:
        """What a side's values are checked against: all the loops, or the one loading curve."""
        return replace(self.sound, axes=side.record.axes) if self.is_cyclic else side.record


def _require_loading(side: Side) -> None:
    if side.is_empty or side.envelope.peak_load <= -tol.UNLOADED * side.envelope.load.min():
        cause = "The curve does not rise to a positive load and deformation."
        raise Refusal(
            " ".join([cause, *side.record.steps]),
            "Check sign, load_origin, deformation_origin and any compliance in the register. The "
            "origins are in the file's own sign.",
        )


def _average(one: Side, other: Side) -> Side:
    """The mean envelope. Each of its points takes the row of the first side's next reading."""
    envelope, record = mean_envelope(one.envelope, other.envelope), one.record
    d, load = envelope.deformation[1:], envelope.load[1:]
    own = np.maximum.accumulate(record.deformation[record.used])
    index = record.index[record.used][np.searchsorted(own, d).clip(0, len(own) - 1)]
    record = replace(
        record, deformation=d, load=load, index=index, used=np.ones(len(d), dtype=bool)
    )
    return Side(record.noting("The curve is the mean of the two directions' envelopes."), envelope)


def _with_later_peak(values: Features, record: Record, envelope: Envelope) -> Features:
    """The values with the test's true peak, if that came after its gauge had failed."""
    later = record.axes.load_sign * (record.readings.later_load - record.axes.load_origin)
    if len(later) < tol.REST or (peak := without_lone_readings(later).max()) <= values.peak_load:
        return values
    share = envelope.stiffness_at * peak / values.peak_load
    elastic = replace(envelope, stiffness_at=min(share, 1))
    least, most = elastic.stiffness_bounds if share <= 1 else (None, None)
    stiffness = elastic.stiffness if share <= 1 else None
    return replace(
        values,
        peak_load=float(peak),
        stiffness=stiffness,
        stiffness_least=least,
        stiffness_most=most,
        ultimate_reached=False,
    )


def _peak_as_read(record: Record) -> float:
    """The file's own greatest load in a side's direction, with nothing subtracted or left out."""
    readings = record.readings
    return float(np.max(record.axes.load_sign * np.array(readings.load_extremes or readings.load)))


def _withheld_flags(withheld: Mapping[str, str]) -> Iterator[Flag]:
    """A remark for each reason, which names the values that it left empty."""
    for reason in dict.fromkeys(withheld.values()):
        names = [name.replace("_", " ") for name in withheld if withheld[name] == reason]
        yield Flag("withheld", f"No {listed(names, 'or')} is given, since {reason}.")


def _shape_flags(record: Record, envelope: Envelope, slip: Slip | None) -> Iterator[Flag]:
    """`gap`, `drop` and `slip`: where a monotonic curve breaks."""
    yield from gap_flags(record, envelope.ultimate_deformation)
    if drop := find_drop(envelope):
        at = record.as_deformation(drop.deformation)
        yield Flag("drop", f"The load drops by {percent(drop.share)} of its peak at {at}.")
    if slip:
        length, load = record.as_deformation(slip.end - slip.start), record.as_load(slip.load)
        yield Flag("slip", f"The curve slips by {length} at {load}, and then stiffens.")
