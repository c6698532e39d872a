"""The beam that a study's row describes."""

import re
from dataclasses import dataclass

from pipeline.core.problems import suggestion
from pipeline.core.units import Dimension
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.shapes import Section, metric_masses, w_shape, w_shapes
from pipeline.studies.shared.agreement import SIZE_TOLERANCE, agreed, disagreement
from pipeline.studies.shared.strengths import A36_FY, read_modulus, read_stress

BEAM_COLUMNS = ("beam", "I", "depth", "area", "S", "Z", "web", "span", "E", "Fy")
_MODULUS = 30_000.0  # ksi, as in LeBouton's design cases
_SHORTEST_SPAN = 2  # in depths. A shorter one is in the wrong unit


@dataclass(frozen=True)
class Beam:
    """A prismatic beam, in kip and inch. `name` is empty if only properties were given."""

    name: str
    section: Section
    span: float
    E: float
    Fy: float

    @classmethod
    def of(cls, entry: Entry) -> "Beam":
        """A W shape by name. A property in the row refines the shape's. Raises Refusal."""
        section, span = read_section(entry), entry.require("span", Dimension.LENGTH)
        if span < _SHORTEST_SPAN * (section.depth or 0):
            cause = f"A span of {entry.units.show_size(span)} is less than twice the beam's depth."
            raise entry.refuse("span", cause, 'Write its unit beside it, as in "20 ft".')
        E, Fy = read_modulus(entry, _MODULUS), read_stress(entry, "Fy") or A36_FY
        return cls(entry.text("beam"), section, span, E, Fy)

    @property
    def EI(self) -> float:
        """The stiffness in bending."""
        return self.E * self.section.I

    @property
    def Mp(self) -> float | None:
        """The plastic moment, if the plastic section modulus is known."""
        return self.section.Z and self.Fy * self.section.Z


def read_section(entry: Entry) -> Section:
    """The section of the row's beam. Without S, it is taken as symmetric. Raises Refusal."""
    name = entry.text("beam")
    shape = w_shape(name)
    if shape is None and "I" not in entry:
        if not name:
            remedy = "Give a W shape in beam, or I and depth."
            raise entry.refuse("beam", "No beam is given.", remedy)
        remedy = f"{_nearest_shape(name)} For another section, give I and depth."
        raise entry.refuse("beam", f'"{name}" is not a known W shape.', remedy)
    shape = shape or Section(entry.require("I", Dimension.INERTIA))
    I = agreed(entry, "I", Dimension.INERTIA, shape.I, "beam") or shape.I
    depth = agreed(entry, "depth", Dimension.LENGTH, shape.depth, "beam")
    S = agreed(entry, "S", Dimension.SECTION_MODULUS, shape.S, "beam")
    symmetric_S = 2 * I / depth if depth else None
    if "S" in entry and S and symmetric_S and S > (1 + SIZE_TOLERANCE) * symmetric_S:
        raise disagreement(entry, "S", "I" if "I" in entry else "depth")
    return Section(
        I=I,
        depth=depth,
        area=agreed(entry, "area", Dimension.AREA, shape.area, "beam"),
        S=S or symmetric_S,
        web=agreed(entry, "web", Dimension.LENGTH, shape.web, "beam"),
        Z=agreed(entry, "Z", Dimension.SECTION_MODULUS, shape.Z, "beam"),
    )


def _nearest_shape(name: str) -> str:
    if re.match(r"(?i)W\s*\d{3}", name):
        return suggestion(name, [f"W{d}X{mass:.0f}" for d, mass in metric_masses().values()])
    return suggestion(name, w_shapes())
