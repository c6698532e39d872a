"""A spring of a study, with its band and where it came from."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.problems import Problem
from pipeline.core.units import Kind, Units
from pipeline.fit.fitted import Fit
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.published_rules import TESTED_TO
from pipeline.mechanics.richard import RichardCurve
from pipeline.studies.shared.study import caution

_MARGIN_AT = np.append(0, np.geomspace(1e-5, 100, 300))  # where a band is tabulated
_WIDEST_BAND = 0.9  # of the load, so that the lower edge of a band is still a spring
# How far a curve is trusted if nothing says how far it was tested: as far as Blewitt fitted his
# angles, in inches, or as LeBouton took his connections, in radians.
_USUAL_REACH = {Kind.FORCE: TESTED_TO, Kind.MOMENT: 0.05}


@dataclass(frozen=True)
class Spring:
    """One fitted curve, or the weighted sum of those of two thicknesses.

    `source` says where it came from, and `basis` says that in a word or two. `tested_to` is how
    far its tests went, and `plate` how thick their plate was. `doubts` are the cause and the
    remedy of each warning that a row on this spring gets, and `remark` gives its rule's limits.
    """

    parts: tuple[tuple[float, Fit], ...]
    source: str
    basis: str
    tested_to: float | None = None
    plate: float | None = None
    doubts: tuple[tuple[str, str], ...] = ()
    remark: str = ""
    kind: Kind = Kind.FORCE

    @classmethod
    def exact(cls, curve: RichardCurve, basis: str) -> "Spring":
        """A spring with no band."""
        return cls(((1.0, Fit.exact(curve)),), basis, basis)

    @property
    def reach(self) -> float:
        """The deformation up to which the curve may be trusted."""
        return self.tested_to or _USUAL_REACH[self.kind]

    @property
    def has_band(self) -> bool:
        """Whether its fits say how uncertain it is."""
        return bool(self._margin.any())

    @property
    def curve(self) -> RichardCurve:
        """As one Richard curve: between two thicknesses, with interpolated parameters."""
        rows = [[w * value for value in fit.curve.parameters().values()] for w, fit in self.parts]
        return RichardCurve(*np.sum(rows, axis=0).tolist())

    @cached_property
    def _margin(self) -> Floats:
        margin: Floats = np.sum([w * fit.margin(_MARGIN_AT) for w, fit in self.parts], axis=0)
        return margin

    def load(self, deformation: Floats, side: int = 0) -> Floats:
        """On the curve, or with `side` -1 or 1 on the lower or upper edge of its band."""
        load: Floats = reduce(np.add, (w * fit.curve.load(deformation) for w, fit in self.parts))
        if not side:
            return load
        margin: Floats = np.minimum(
            np.interp(deformation, _MARGIN_AT, self._margin), _WIDEST_BAND * load
        )
        return load + side * margin

    def warnings(self, entry: Entry, role: str, deformation: float, units: Units) -> list[Problem]:
        """Why a row is in doubt that takes this spring so far. `role` names it in a sentence."""
        found = [caution(entry, cause, remedy) for cause, remedy in self.doubts]
        if deformation <= self.reach:
            return found
        cause = f"The {role} spring goes beyond the {units.show(self.reach, self.kind.deformation)}"
        remedy = "Treat the result as an extrapolation"
        if self.tested_to:
            return [*found, caution(entry, f"{cause} that was tested.", f"{remedy}.")]
        cause += " to which such curves are usually tested, and nothing says how far this one was."
        return [*found, caution(entry, cause, f"{remedy}, or give {tested_to_column(role)}.")]


def tested_to_column(role: str) -> str:
    """The column that says how far the curve of a role was tested."""
    return f"{role}_tested_to"
