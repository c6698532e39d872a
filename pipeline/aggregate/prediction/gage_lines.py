"""Angles in tension: for each thickness, the straight line of R0 against the gage.

It is Blewitt and Richard's (1984) way to reach a gage that was not tested. The lines are those
that the usual regression draws through the groups' Richard curves. Values are in kip and inch.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.aggregate.linear import LinearFit, line_design
from pipeline.aggregate.recommend import Group
from pipeline.connections import contradicted_sizes
from pipeline.connections.angles import Angles
from pipeline.core.register_column import same
from pipeline.core.units import Kind
from pipeline.mechanics.gages import curve_at_gage
from pipeline.mechanics.published_rules import is_within
from pipeline.mechanics.richard import RichardCurve


@dataclass(frozen=True)
class GageLine:
    """The line through `groups`, which are `angles` of one thickness at two gages or more."""

    angles: Angles
    groups: tuple[Group, ...]

    @property
    def thickness(self) -> float:
        """That of the angles."""
        return self.angles.angle_thickness

    @cached_property
    def gages(self) -> list[float]:
        """The gage of each group."""
        return [group.geometry.sizes["gage"] for group in self.groups]

    def covers(self, gage: float) -> bool:
        """Whether the tests of this thickness reach the gage."""
        return is_within(gage, min(self.gages), max(self.gages))

    def R0_at(self, gage: float) -> float:
        """The line's height. Far beyond the tests it is zero or less."""
        R0 = np.array([group.fit.curve.R0 for group in self.groups])
        intercept, slope = LinearFit.of(line_design(np.array(self.gages)), R0).coefficients
        return float(intercept + slope * gage)

    def groups_around(self, gage: float) -> tuple[Group, ...]:
        """The groups at the next tested gage on each side, the nearest first."""
        below = max((own for own in self.gages if own <= gage), default=None)
        above = min((own for own in self.gages if own >= gage), default=None)
        pairs = sorted(zip(self.gages, self.groups, strict=True), key=lambda p: abs(p[0] - gage))
        return tuple(group for own, group in pairs if same(own, below) or same(own, above))

    def curve_at(self, gage: float) -> RichardCurve | None:
        """The curve at a gage that was not tested. None where the line gives no strength.

        R0 is the line's, but stays between the values tested on either side. The line passes a
        little above or below each test, and a longer gage must not come out stronger for that.
        Kp and N trade against R0, so they are interpolated in step with it.
        """
        by_gage: dict[float, list[list[float]]] = defaultdict(list)
        for group in self.groups_around(gage):
            own = group.geometry.sizes["gage"]
            at = next((known for known in by_gage if same(known, own)), own)
            by_gage[at].append(list(group.fit.curve.parameters().values()))
        tested = {at: RichardCurve(*np.mean(rows, axis=0).tolist()) for at, rows in by_gage.items()}
        R0 = self.R0_at(gage)
        if len(tested) == 1:
            return curve_at_gage(tested, gage, R0) if R0 > 0 else None
        strengths, gages = zip(*sorted((own.R0, at) for at, own in tested.items()), strict=True)
        R0 = float(np.clip(R0, strengths[0], strengths[-1]))
        equivalent_gage = float(np.interp(R0, strengths, gages))
        curve = curve_at_gage(tested, equivalent_gage, R0)
        return replace(curve, K=curve.K * (equivalent_gage / gage) ** 3)


def gage_lines(groups: Iterable[Group]) -> tuple[GageLine, ...]:
    """The lines of groups that share their type of connection and direction, thin before thick."""
    by_thickness: dict[float, list[tuple[Angles, Group]]] = defaultdict(list)
    for group in groups:
        angles = Angles.of(group.geometry)
        is_in_tension = angles and angles.loading == "tension" and group.kind is Kind.FORCE
        if angles and angles.gage and is_in_tension and not contradicted_sizes(group.geometry):
            t = angles.angle_thickness
            by_thickness[next((own for own in by_thickness if same(own, t)), t)].append(
                (angles, group)
            )
    return tuple(
        GageLine(own[0][0], tuple(group for _, group in own))
        for _, own in sorted(by_thickness.items())
        if not all(same(angles.gage, own[0][0].gage) for angles, _ in own)
    )


def R0_by_lines(
    lines: Sequence[GageLine], t: float, gage: float, by_law: float, published: float | None
) -> tuple[float, str]:
    """R0 for angles of thickness t, and the words that say where it came from.

    A thickness that has a line takes it, and one between two lines lies between them. Any other
    takes the lesser of the series' power law and the `published` rule. Where that rule ends, the
    lines themselves are the limit, so that R0 does not leap up there.
    """
    heights = {line.thickness: line.R0_at(gage) for line in lines}
    if own := [R0 for thickness, R0 in heights.items() if same(thickness, t)]:
        return own[0], "its line"
    thicknesses, strengths = list(heights), list(heights.values())
    if lines and thicknesses[0] < t < thicknesses[-1]:
        return float(np.interp(t, thicknesses, strengths)), "between two lines"
    offers = [(by_law, "power law")]
    if published:
        offers.append((published, "published rule"))
    elif lines and t < thicknesses[0]:
        offers.append((strengths[0], "line of the thinnest angles"))
    elif len(lines) > 1:
        rise = (strengths[-1] - strengths[-2]) / (thicknesses[-1] - thicknesses[-2])
        offers.append((strengths[-1] + rise * (t - thicknesses[-1]), "last two lines, continued"))
    return min(offers)


def beyond_lines(lines: Sequence[GageLine], t: float, gage: float) -> tuple[str, ...]:
    """What of a size lies beyond the lines that it takes its R0 from, if anything."""
    thinner = [line for line in lines if line.thickness < t or same(line.thickness, t)]
    thicker = [line for line in lines if line.thickness > t or same(line.thickness, t)]
    if not (thinner and thicker):
        return ("thickness at more than one gage",)
    is_covered = thinner[-1].covers(gage) and thicker[0].covers(gage)
    return () if is_covered else ("gage at this thickness",)
