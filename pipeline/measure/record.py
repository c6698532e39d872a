"""A test's readings on their way to being measured: the value that each step takes and gives."""

from dataclasses import dataclass, field, replace

import numpy as np

from pipeline.core.arrays import Floats, Indices, Mask
from pipeline.core.limits import MIN_READINGS
from pipeline.core.notation import counted
from pipeline.core.problems import Refusal
from pipeline.core.units import Units
from pipeline.measure.flags import Flag
from pipeline.measure.noise import Noise
from pipeline.measure.readings import Readings

_MEASURED_FROM = "Deformation is measured from"


@dataclass(frozen=True)
class Axes:
    """How readings become a curve: each value is its sign times (the reading less its origin).

    The origins are in the file's own sign, and in internal units.
    """

    deformation_origin: float = 0.0
    load_origin: float = 0.0
    deformation_sign: int = 1
    load_sign: int = 1

    def in_file(self, deformation: float, load: float) -> tuple[float, float]:
        """A point of the curve in the file's own terms, as the register's origins take it."""
        return (
            self.deformation_origin + self.deformation_sign * deformation,
            self.load_origin + self.load_sign * load,
        )


@dataclass(frozen=True)
class Record:
    """Every reading of a test, with a sentence for each step that changed or left out any.

    `deformation` and `load` are all of `readings` on `axes`, in the order of the test, and
    `index` is the place of each in `readings`. Origins and signs change only through `shifted`
    and `mirrored`, so that those which the table states are the ones applied. `units` are those
    of the sentences.
    """

    readings: Readings
    units: Units
    deformation: Floats
    load: Floats
    index: Indices
    used: Mask
    noise: Noise = field(default_factory=Noise)
    axes: Axes = Axes()
    steps: tuple[str, ...] = ()
    flags: tuple[Flag, ...] = ()

    @classmethod
    def of(cls, readings: Readings, units: Units) -> "Record":
        """The readings as they are, all in use."""
        d, load, count = readings.deformation, readings.load, len(readings.load)
        record = cls(readings, units, d, load, np.arange(count), np.ones(count, dtype=bool))
        if readings.logged:
            step = f"The log's {readings.logged:,} readings were thinned to {count:,} medians."
            return record.noting(step)
        return record

    @property
    def rows(self) -> Indices:
        """Each reading's row in its file."""
        return self.readings.rows[self.index]

    def kept(self) -> tuple[Floats, Floats]:
        """The deformations and loads still in use. Raises Refusal if they make no curve."""
        d, load = self.deformation[self.used], self.load[self.used]
        if len(d) < MIN_READINGS or not (np.ptp(d) and np.ptp(load)):
            raise Refusal(
                " ".join(["No loading curve is left to fit.", *self.steps]),
                "Check the columns, and the origins, min_deformation, max_deformation and omit in "
                "the register, or switch off a step of preparation there.",
            )
        return d, load

    def noting(self, step: str) -> "Record":
        """The same record, with one more sentence on what was done."""
        return replace(self, steps=(*self.steps, step))

    def noting_signs(self) -> "Record":
        """The same record, with a sentence for each channel whose sign is not the file's."""
        signs = {"load": self.axes.load_sign, "deformation": self.axes.deformation_sign}
        told = (f"The sign of the {name} was reversed." for name in signs if signs[name] < 0)
        return replace(self, steps=(*self.steps, *told))

    def flagging(self, flag: Flag) -> "Record":
        """The same record, with one more flag for its curve."""
        return replace(self, flags=(*self.flags, flag))

    def dropping(self, among_kept: Mask, what: str, opening: str = "Not used:") -> "Record":
        """The record without these of the `kept` readings. `what` ends "Not used: 3 readings".

        Steps in a row with the same `opening` share one sentence.
        """
        if not among_kept.any():
            return self
        used = self.used.copy()
        used[np.flatnonzero(self.used)[among_kept]] = False
        count = counted(int(among_kept.sum()), "reading")
        steps = self.steps
        if steps and steps[-1].startswith(opening):
            steps, opening = steps[:-1], steps[-1].removesuffix(".") + ";"
        return replace(self, used=used, steps=(*steps, f"{opening} {count} {what}."))

    def shifted(self, deformation: float = 0.0, load: float = 0.0) -> "Record":
        """The record with its origin moved to this point of its present axes."""
        origins = self.axes.in_file(deformation, load)
        return replace(
            self,
            deformation=self.deformation - deformation,
            load=self.load - load,
            axes=replace(self.axes, deformation_origin=origins[0], load_origin=origins[1]),
        )

    def measured_from(self, origin: float, reason: str) -> "Record":
        """The record with this origin of deformation. `reason` ends the sentence that says so."""
        record = self.shifted(deformation=origin)
        in_file = self.as_deformation(record.axes.deformation_origin)
        steps = [step for step in self.steps if not step.startswith(_MEASURED_FROM)]
        return replace(record, steps=(*steps, f"{_MEASURED_FROM} {in_file}, {reason}."))

    def mirrored(self, deformation: int = 1, load: int = 1) -> "Record":
        """The record with each axis multiplied by 1 or -1."""
        axes = replace(
            self.axes,
            deformation_sign=deformation * self.axes.deformation_sign,
            load_sign=load * self.axes.load_sign,
        )
        return replace(
            self, deformation=deformation * self.deformation, load=load * self.load, axes=axes
        )

    def reversed(self) -> "Record":
        """The record with its readings in the opposite order."""
        names = ("deformation", "load", "index", "used")
        return replace(self, **{name: getattr(self, name)[::-1] for name in names})

    def row_of(self, among_kept: int) -> int:
        """The row in the file of one of the `kept` readings."""
        return int(self.rows[self.used][among_kept])

    def as_load(self, value: float) -> str:
        """A load with its unit, for a sentence."""
        return self.units.show(value, self.readings.kind.load)

    def as_deformation(self, value: float) -> str:
        """A deformation with its unit, for a sentence."""
        return self.units.show(value, self.readings.kind.deformation)
