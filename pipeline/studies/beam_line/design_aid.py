"""LeBouton's design aid for Weld B, P = C D d, which needs no beam line."""

from dataclasses import dataclass

from pipeline.core.notation import percent
from pipeline.core.register_column import same
from pipeline.core.units import Units
from pipeline.mechanics import welds
from pipeline.mechanics.published_rules import is_within
from pipeline.studies.beam_line.weld_checks import Legs


@dataclass(frozen=True)
class DesignAid:
    """His coefficient C for one size of angle, and the (a + e) / d that he took it for."""

    flexibility_ratio: float
    C: float

    @classmethod
    def of(cls, thickness: float | None, legs: Legs) -> "DesignAid | None":
        """None unless the angles are one of his three sizes."""
        if not all(map(same, (legs.outstanding, legs.web), welds.DESIGN_AID_LEGS)):
            return None
        return next((cls(*row) for t, row in welds.DESIGN_AID.items() if same(t, thickness)), None)

    def remarks(self, length: float, flexibility_ratio: float, units: Units) -> list[str]:
        """Why the aid does not hold for angles of this length on this beam, if it does not."""
        found = []
        if not is_within(length, *welds.DESIGN_AID_LENGTHS):
            shortest, longest = map(units.show_size, welds.DESIGN_AID_LENGTHS)
            found.append(f"LeBouton's design aid is for angles {shortest} to {longest} long only.")
        if self.C > (1 + welds.DESIGN_AID_ERROR) * coefficient(flexibility_ratio):
            found.append(
                "On this beam, LeBouton's design aid overstates Weld B by more than the "
                f"{percent(welds.DESIGN_AID_ERROR)} of his own worst case."
            )
        return found


def coefficient(flexibility_ratio: float) -> float:
    """C in kip for each sixteenth and inch of length, by the instantaneous centre of 1980."""
    return welds.instantaneous_centre(welds.law_1980, 1, 1, flexibility_ratio)
