"""What a joint is classed by: its stiffness and its strength beside those of its beam."""

from collections.abc import Callable
from dataclasses import dataclass

from pipeline.mechanics import joint_class
from pipeline.mechanics.joint_class import STRENGTH_ROTATION
from pipeline.studies.shared.beams import Beam

_TINY = 1e-13  # rad: so small that the secant there is the initial slope


@dataclass(frozen=True)
class Joint:
    """Its `initial` stiffness and its `secant` stiffness under the beam's load, over EI/L.

    `strength` is its moment at 0.02 rad over the beam's plastic moment, if both are known.
    """

    initial: float
    secant: float
    strength: float | None
    remarks: list[str]

    @classmethod
    def of(
        cls,
        curve: Callable[[float], float],
        beam: Beam,
        theta: float,
        is_beyond_tests: Callable[[float], bool],
    ) -> "Joint":
        """The joint with this moment-rotation curve, which the beam's load turns by theta."""
        initial, secant = (curve(at) / at * beam.span / beam.EI for at in (_TINY, theta))
        if beam.Mp is None:
            remark = "The beam's plastic moment is not known, so there is no class by strength."
            return cls(initial, secant, None, [remark])
        try:
            strength = max(curve(STRENGTH_ROTATION), 0.0) / beam.Mp
        except ValueError:  # a falling spring has lost all its strength by then
            return cls(initial, secant, 0.0, [])
        remark = f"The moment at {STRENGTH_ROTATION} rad lies beyond what was tested."
        return cls(initial, secant, strength, [remark] * is_beyond_tests(STRENGTH_ROTATION))

    @property
    def classes(self) -> dict[str, str]:
        """Its classes by their columns in beam-line.csv."""
        found = {
            "class_aisc": joint_class.aisc_by_stiffness(self.secant),
            "class_en": joint_class.en_by_stiffness(self.initial),
        }
        if self.strength is not None:
            found["strength_class_aisc"] = joint_class.aisc_by_strength(self.strength)
            found["strength_class_en"] = joint_class.en_by_strength(self.strength)
        return found
