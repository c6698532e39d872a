"""The values that the steps of preparation take and give."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.arrays import Floats, Indices, Mask
from pipeline.core.limits import MIN_READINGS
from pipeline.core.notation import counted
from pipeline.core.overrides import Overrides
from pipeline.core.problems import Refusal
from pipeline.core.units import Kind, Units
from pipeline.measure.flags import Flag
from pipeline.measure.readings import Readings

PEAK_MOVED = 0.02  # of the peak load. A guess that moves it further needs a person's eye
_ONE_PER_READING = ("deformation", "load", "rows", "used")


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
class Draft:
    """Readings on their way to being fitted, with a sentence for each step that changed them.

    `deformation` and `load` are all of `readings`, on `axes`. Origins and signs change only
    through `shifted` and `mirrored`, so that those which the table states are the ones applied.
    """

    readings: Readings
    overrides: Overrides
    units: Units
    deformation: Floats
    load: Floats
    rows: Indices
    used: Mask
    axes: Axes = Axes()
    steps: tuple[str, ...] = ()
    flags: tuple[Flag, ...] = ()

    @classmethod
    def of(cls, readings: Readings, units: Units, overrides: Overrides) -> "Draft":
        """The readings as they are, all in use. `units` are those of the sentences."""
        d, load = readings.deformation, readings.load
        draft = cls(readings, overrides, units, d, load, readings.rows, np.ones(len(d), dtype=bool))
        if readings.logged:
            step = f"The log's {readings.logged:,} readings were thinned to {len(d):,} medians."
            return draft.noting(step)
        return draft

    @property
    def kind(self) -> Kind:
        """What the curve relates."""
        return self.readings.kind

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

    def noting(self, step: str) -> "Draft":
        """The same draft, with one more sentence on what was done."""
        return replace(self, steps=(*self.steps, step))

    def flagging(self, flag: Flag) -> "Draft":
        """The same draft, with one more flag for its curve."""
        return replace(self, flags=(*self.flags, flag))

    def dropping(self, among_kept: Mask, what: str, opening: str = "Not used:") -> "Draft":
        """The draft without these of the `kept` readings. `what` ends "Not used: 3 readings".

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

    def shifted(self, deformation: float = 0.0, load: float = 0.0) -> "Draft":
        """The draft with its origin moved to this point of its present axes."""
        origins = self.axes.in_file(deformation, load)
        return replace(
            self,
            deformation=self.deformation - deformation,
            load=self.load - load,
            axes=replace(self.axes, deformation_origin=origins[0], load_origin=origins[1]),
        )

    def mirrored(self, deformation: int = 1, load: int = 1) -> "Draft":
        """The draft with each axis multiplied by 1 or -1."""
        axes = replace(
            self.axes,
            deformation_sign=deformation * self.axes.deformation_sign,
            load_sign=load * self.axes.load_sign,
        )
        return replace(
            self, deformation=deformation * self.deformation, load=load * self.load, axes=axes
        )

    def reversed(self) -> "Draft":
        """The draft with its readings in the opposite order."""
        backwards = {name: getattr(self, name)[::-1] for name in _ONE_PER_READING}
        return replace(self, **backwards)

    def as_load(self, value: float) -> str:
        """A load with its unit, for a sentence."""
        return self.units.show(value, self.kind.load)

    def as_deformation(self, value: float) -> str:
        """A deformation with its unit, for a sentence."""
        return self.units.show(value, self.kind.deformation)
