"""One beam on its springs, from no load to full load."""

from dataclasses import dataclass

from pipeline.core.problems import Problem
from pipeline.core.register_column import same
from pipeline.core.units import Dimension, Kind, Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics import spring_beam
from pipeline.studies.shared.agreement import disagreement
from pipeline.studies.shared.beams import BEAM_COLUMNS, Beam
from pipeline.studies.shared.connection import angle_name
from pipeline.studies.shared.curves import curve_columns, find_spring
from pipeline.studies.shared.size import SIZE_COLUMNS, Size
from pipeline.studies.shared.spring import Spring
from pipeline.studies.shared.study import Context, caution

COLUMNS = (
    "case",
    *SIZE_COLUMNS,
    *curve_columns("rotation", "axial"),
    *BEAM_COLUMNS,
    *("total_load", "w", "tension", "steps", "notes"),
)
FORCE = Dimension.FORCE
_USUAL_STEPS = 10
_FAR = 1e6  # times the deformation at the knee: where the strength of a rising curve is read


@dataclass(frozen=True)
class Step:
    """The state under one load, named as in the table. `stress` is None without a section."""

    total_load: float
    tension: float
    theta: float
    M: float
    M_over_M_fixed_percent: float | None
    spring_displacement: float
    axial_displacement: float
    stress: float | None


@dataclass(frozen=True)
class Case:
    """`sources` says where the springs came from. The first of the `steps` has no load."""

    name: str
    sources: str
    beam: Beam
    steps: list[Step]
    warnings: list[Problem]


def solve(entry: Entry, context: Context) -> Case:
    """The row's beam at each load step. Raises Refusal, or ValueError if a step has no answer."""
    beam, size = Beam.of(entry), Size.of(entry)
    load, tension = _loads(entry, beam)
    springs = {}
    if load:
        springs["rotation"] = find_spring(
            entry, "rotation", context, size, None, Kind.MOMENT, per_segment=False
        )
    if tension:
        springs["axial"] = find_spring(entry, "axial", context, size, "tension", per_segment=False)
        axial = springs["axial"].curve
        most = axial.load(min(axial.peak_deformation, _FAR * axial.knee))
        if tension >= most:
            cause = f"The axial spring carries no more than {context.units.show(most, FORCE)}."
            raise entry.refuse("tension", cause, "Lower the tension, or check the spring.")
    count = entry.count("steps") or _USUAL_STEPS
    steps = [_step(beam, springs, load * i / count, tension * i / count) for i in range(count + 1)]
    sources = " ".join(
        f"{role.title()} spring: {spring.source}." for role, spring in springs.items()
    )
    warnings = _warnings(entry, beam, springs, steps, context.units)
    return Case(entry.text("case") or angle_name(entry), sources, beam, steps, warnings)


def _loads(entry: Entry, beam: Beam) -> tuple[float, float]:
    """The total uniform load, and the tension."""
    from_w = (entry.number("w", Dimension.FORCE_PER_LENGTH) or 0.0) * beam.span
    load = entry.number("total_load", FORCE, positive=False) or from_w
    if from_w and not same(load, from_w):
        raise disagreement(entry, "total_load", "w")
    tension = entry.number("tension", FORCE, positive=False) or 0.0
    if min(load, tension) < 0 or max(load, tension) == 0:
        cause = "The model needs a downward load or a tension, and takes no negative one."
        raise entry.refuse("total_load", cause, "Give total_load or w, tension, or both.")
    return load, tension


def _step(beam: Beam, springs: dict[str, Spring], load: float, T: float) -> Step:
    Q, L, section = load / beam.span, beam.span, beam.section
    theta, M, share = 0.0, 0.0, None
    if load:
        curve = springs["rotation"].curve
        theta = spring_beam.solve(curve.load, Q, T, L, beam.EI)
        M = curve.load(theta)
        share = 100 * M / spring_beam.fixed_end_moment(Q, L)
    opening = springs["axial"].curve.deformation(T) if T else 0.0
    direct = T / section.area if section.area else 0.0
    peak_moment = spring_beam.peak_moment(Q, M, T, L, beam.EI)
    stress = peak_moment / section.S + direct if section.S else None
    return Step(load, T, theta, M, share, opening, opening + direct * L / beam.E, stress)


def _warnings(
    entry: Entry, beam: Beam, springs: dict[str, Spring], steps: list[Step], units: Units
) -> list[Problem]:
    found = []
    if yielded := [step for step in steps if step.stress and step.stress > beam.Fy]:
        load = units.show(yielded[0].total_load, FORCE)
        cause = f"The beam has passed first yield by a total load of {load}."
        found.append(caution(entry, cause, "From there on, the true rotations are larger."))
    reached = {"rotation": steps[-1].theta, "axial": steps[-1].spring_displacement}
    for role, spring in springs.items():
        found += spring.warnings(entry, role, reached[role], units)
    return found
