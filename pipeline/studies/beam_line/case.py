"""One beam on its connections: end rotation, end moment and the strength of the welds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from pipeline.core.problems import Problem
from pipeline.core.register_column import same
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import Estimate
from pipeline.core.units import Dimension, Kind, Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics import beam_line
from pipeline.mechanics.aisc_360 import permitted_fillet
from pipeline.mechanics.richard import RichardCurve
from pipeline.studies.beam_line.design_aid import DesignAid
from pipeline.studies.beam_line.joint import Joint
from pipeline.studies.beam_line.weld_checks import (
    WELD_COLUMNS,
    Legs,
    WeldCheck,
    check_weld_A,
    check_weld_B,
    weld_B_required,
)
from pipeline.studies.shared.agreement import disagreement
from pipeline.studies.shared.beams import BEAM_COLUMNS, Beam
from pipeline.studies.shared.connection import (
    CONNECTION_COLUMNS,
    METHODS,
    Connection,
    angle_length,
    angle_name,
)
from pipeline.studies.shared.curves import curve_columns, given_curve, given_spring
from pipeline.studies.shared.size import Size
from pipeline.studies.shared.spring import tested_to_column
from pipeline.studies.shared.study import Context, caution

_GIVEN = "connection"  # the role of a moment-rotation curve that the row gives
COLUMNS = (
    *(*CONNECTION_COLUMNS, *PARAMETERS, tested_to_column(_GIVEN)),
    *(*BEAM_COLUMNS, "w", "reaction", *WELD_COLUMNS, "notes"),
)
_GREATEST_ROTATION = 0.5  # rad. A load that turns a beam further is in the wrong unit

MomentCurve: TypeAlias = Callable[[float], float]  # the moment at a rotation


@dataclass(frozen=True)
class Case:
    """A beam under the uniform load w, on angles of this size, in kip and inch.

    The ends of `theta` and `M` come from the edges of the springs' bands. `M_halved` is the
    moment if the published compression spring is halved, where that is used. `remarks` are the
    limits of the rules behind the moment, and `joint` has what the joint is classed by.
    """

    name: str
    angle: str
    basis: str
    length: float
    thickness: float | None
    beam: Beam
    w: float
    curve: MomentCurve
    theta: Estimate
    M: Estimate
    M_halved: float | None
    legs: Legs | None
    weld_A: WeldCheck | None
    weld_B: WeldCheck | None
    weld_B_required: float | None
    design_aid: DesignAid | None
    joint: Joint
    curve_warnings: list[Problem]
    remarks: list[str]

    @property
    def V(self) -> float:
        """The end shear."""
        return self.w * self.beam.span / 2

    @property
    def e(self) -> float:
        """The eccentricity at which the shear alone would give the end moment."""
        return self.M.value / self.V

    @property
    def M_fixed(self) -> float:
        """The moment that fixed ends would take."""
        return beam_line.fixed_end_moment(self.w, self.beam.span)

    @property
    def theta_simple(self) -> float:
        """The rotation of pinned ends."""
        return beam_line.simple_rotation(self.w, self.beam.span, self.beam.EI)

    @property
    def span_over_depth(self) -> float | None:
        """L/d, if the depth is known."""
        depth = self.beam.section.depth
        return self.beam.span / depth if depth else None

    @property
    def flexibility_ratio(self) -> float | None:
        """Weld B's arm a + e over its length, if the legs are known."""
        return (self.legs.arm(self.length) + self.e) / self.length if self.legs else None

    @property
    def warnings(self) -> list[Problem]:
        """Those on the connection's curve and the beam, and then those on the welds."""
        return [*self.curve_warnings, *(p for weld in self.welds.values() for p in weld.warnings)]

    @property
    def welds(self) -> dict[str, WeldCheck]:
        """Those of the welds "A" and "B" that the row has."""
        return {name: check for name, check in (("A", self.weld_A), ("B", self.weld_B)) if check}

    def sizing_remarks(self, units: Units) -> list[str]:
        """Why the size that Weld B needs cannot be used, and why the design aid does not hold."""
        found, needed = [], self.weld_B_required
        if needed and self.thickness and needed > permitted_fillet(self.thickness, self.thickness):
            found.append("Weld B needs a larger fillet than AISC 360 allows along these angles.")
        if self.design_aid and self.flexibility_ratio:
            found += self.design_aid.remarks(self.length, self.flexibility_ratio, units)
        return found

    def moment_at(self, theta: float) -> float:
        """The connection's moment, or NaN where a falling spring has lost all its strength."""
        try:
            return self.curve(theta)
        except ValueError:
            return math.nan

    def shortcut_rotation(self, span_over_depth: float) -> float:
        """The end rotation by the L/d shortcut."""
        return beam_line.shortcut_rotation(span_over_depth, self.beam.E, self.beam.Fy)


def solve(entry: Entry, context: Context) -> Case:
    """The row's beam and welds. Raises Refusal, or ValueError if the curves do not meet."""
    beam, length, size = Beam.of(entry), angle_length(entry), Size.of(entry)
    w, units = _load(entry, beam), context.units
    _check_sizes(entry, beam, length, w)
    if given := _given_curve(entry):
        curve: MomentCurve = given.load
        spring = given_spring(entry, _GIVEN, given, Kind.MOMENT)
        theta, M = _meeting([curve], beam, w)
        warnings = spring.warnings(entry, _GIVEN, theta.value, units)
        joint = Joint.of(curve, beam, theta.value, lambda rotation: rotation > spring.reach)
        basis, remarks, weaker = spring.basis, [], None
    else:
        connection = Connection.of(entry, context, entry.choice("method", METHODS) or METHODS[0])
        has_band = connection.tension.has_band or connection.compression.has_band
        curves = [connection.stack(side).moment for side in ((0, -1, 1) if has_band else (0,))]
        curve, (theta, M) = curves[0], _meeting(curves, beam, w)
        warnings = connection.warnings(theta.value, entry, units)
        joint = Joint.of(curve, beam, theta.value, connection.is_overstretched)
        basis, remarks = connection.basis, connection.remarks
        weaker = connection.with_half_compression()
    legs, V = Legs.of(entry), w * beam.span / 2
    e = M.value / V
    weld_A = check_weld_A(entry, beam, legs, length, e) if legs else None
    weld_B = check_weld_B(entry, legs, length, e) if legs else None
    welded_legs = legs if weld_B or size.connection != "bolted" else None
    warnings += _yield_warning(entry, beam, w, M.value)
    angle = angle_name(entry)
    sizes = filter(None, (angle, units.show_size(length), beam.name))
    return Case(
        name=entry.text("case") or ", ".join(sizes),
        angle=angle,
        basis=basis,
        length=length,
        thickness=size.thickness,
        beam=beam,
        w=w,
        curve=curve,
        theta=theta,
        M=M,
        M_halved=_meeting([weaker.moment], beam, w)[1].value if weaker else None,
        legs=legs,
        weld_A=weld_A,
        weld_B=weld_B,
        weld_B_required=weld_B_required(V, welded_legs, length, e) if welded_legs else None,
        design_aid=DesignAid.of(size.thickness, welded_legs) if welded_legs else None,
        joint=joint,
        curve_warnings=warnings,
        remarks=[*remarks, *_beam_remarks(beam)],
    )


def _load(entry: Entry, beam: Beam) -> float:
    """The uniform load, as given or from the reaction at one end."""
    reaction = entry.number("reaction", Dimension.FORCE)
    if reaction and "w" not in entry:
        return 2 * reaction / beam.span
    w = entry.require("w", Dimension.FORCE_PER_LENGTH)
    if reaction and not same(reaction, w * beam.span / 2):
        raise disagreement(entry, "reaction", "w")
    return w


def _given_curve(entry: Entry) -> RichardCurve | None:
    """The row's own moment-rotation curve. It leaves no room for the springs' curves."""
    given = given_curve(entry, "", Kind.MOMENT)
    for column in curve_columns("tension", "compression") if given else ():
        if column in entry:
            raise disagreement(entry, column, "R0")
    return given


def _beam_remarks(beam: Beam) -> list[str]:
    depth = beam.section.depth
    if not beam.section.S:
        return ["The beam's depth is not known, so it is not checked for yield."]
    if depth and beam.span > beam_line.SHORTCUT_SPANS * depth:
        return [f"LeBouton takes the L/d shortcut only up to L/d = {beam_line.SHORTCUT_SPANS}."]
    return []


def _check_sizes(entry: Entry, beam: Beam, length: float, w: float) -> None:
    if beam.section.depth and length > beam.section.depth:
        cause = f"Angles {entry.units.show_size(length)} long do not fit on this beam."
        raise entry.refuse("length", cause, "Shorten them, or choose a deeper beam.")
    if beam_line.simple_rotation(w, beam.span, beam.EI) > _GREATEST_ROTATION:
        cause = f"This load would turn the end of the beam by more than {_GREATEST_ROTATION} rad."
        remedy = 'Check the units: write them beside the value, as in "2 kip/ft".'
        raise entry.refuse("w", cause, remedy)


def _meeting(curves: Sequence[MomentCurve], beam: Beam, w: float) -> tuple[Estimate, Estimate]:
    """The rotation and moment where the first curve meets the beam line. The others give ends."""

    def estimate(value: float, *edges: float) -> Estimate:
        return Estimate(value, min(edges, default=None), max(edges, default=None))

    rotations = [beam_line.end_rotation(curve, w, beam.span, beam.EI) for curve in curves]
    moments = [beam_line.line_moment(theta, w, beam.span, beam.EI) for theta in rotations]
    return estimate(*rotations), estimate(*moments)


def _yield_warning(entry: Entry, beam: Beam, w: float, M: float) -> list[Problem]:
    at_midspan = w * beam.span**2 / 8 - M
    stress = max(at_midspan, M) / beam.section.S if beam.section.S else 0.0
    if stress <= beam.Fy:
        return []
    where = "midspan" if at_midspan >= M else "its ends"
    cause = f"The beam yields at {where}, under {entry.units.show(stress, Dimension.STRESS)}."
    return [caution(entry, cause, "The beam line holds for an elastic beam only.")]
