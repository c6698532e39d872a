"""Straight lines of a parameter or a measured value against a register column."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.aggregate.grouping import Member
from pipeline.aggregate.levels import Levels, number_in, shared
from pipeline.aggregate.linear import LinearFit, line_design
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.responses import is_determined, response_of
from pipeline.aggregate.significance import SIGNIFICANT, holm_adjusted
from pipeline.aggregate.slopes import Point, judge_slope, line_covariance
from pipeline.connections import USUAL_REGRESSION, column_of, connection_of
from pipeline.core.arrays import Floats
from pipeline.core.register_column import Level, RegisterColumn
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import Estimate
from pipeline.fit.models import richard
from pipeline.fit.stage import SpecimenFit


@dataclass(frozen=True)
class Regression:
    """A request: these results against one column, with a line for each value of another.

    The usual one is tried for every series. Only one that `is_asked` for must say why it has none.
    """

    parameters: tuple[str, ...] = ("R0", "Kp", "N")
    against: str = USUAL_REGRESSION["against"]
    for_each: str = USUAL_REGRESSION["for_each"]
    is_asked: bool = False


@dataclass(frozen=True)
class PointSet:
    """The points of like tests, in the order of x. They make a line if they differ in x."""

    parameter: str
    against: RegisterColumn
    for_each: RegisterColumn | None
    points: tuple[Point, ...]

    @property
    def first(self) -> SpecimenFit:
        """One of the tests, which all share its kind, type, loading and direction."""
        return self.points[0].members[0].result

    @property
    def level(self) -> Level:
        """Their entry in the column `for_each`."""
        return self.first.specimen.value(self.for_each.key) if self.for_each else None

    @property
    def model(self) -> str:
        """The model whose parameter they are. It is empty for a measured value."""
        return self.points[0].model

    @property
    def x(self) -> Floats:
        """Each point's entry in the column `against`."""
        return np.array([point.x for point in self.points], dtype=float)

    @property
    def y(self) -> Floats:
        """Each point's result."""
        return np.array([point.y for point in self.points], dtype=float)

    @property
    def specimens(self) -> int:
        """How many specimens lie behind the points."""
        return sum(len(point.members) for point in self.points)

    @property
    def tests(self) -> int:
        """How many tests lie behind those. An already-fitted specimen may stand for several."""
        return sum(member.tests for point in self.points for member in point.members)

    @property
    def has_range(self) -> bool:
        """Whether the points differ in x."""
        return not self.against.alike(self.points[0].x, self.points[-1].x)


@dataclass(frozen=True)
class Line(PointSet):
    """One line by ordinary least squares. `doubt` says why it is not supported, or is empty.

    `covariance` is that of `line_covariance`, and gives the 95% intervals.
    """

    fit: LinearFit
    covariance: Floats | None
    p_value: float | None
    doubt: str

    @property
    def r_squared(self) -> float | None:
        """None for two points, which any line fits, and where the parameter does not vary."""
        total = float(np.sum((self.y - self.y.mean()) ** 2))
        varies = total > 1e-20 * float(self.y @ self.y)
        return 1 - self.fit.squared_error / total if self.fit.freedom and varies else None

    @property
    def verdict(self) -> str:
        """Whether the tests support the slope, or why they do not."""
        return self.doubt or ("supported" if self.fit.freedom else "supported at two values")

    def at(self, x: Floats) -> Floats:
        """The line's height at each x."""
        return line_design(x) @ self.fit.coefficients

    @property
    def slope(self) -> Estimate:
        """The slope, with its 95% interval if the points' scatter gives one."""
        slope = float(self.fit.coefficients[1])
        if self.covariance is None:
            return Estimate(slope)
        half = float(np.sqrt(self.covariance[1, 1]))
        return Estimate(slope, slope - half, slope + half)

    def margin(self, x: Floats) -> Floats | None:
        """The half-width of the 95% band round the line, if it has one."""
        if self.covariance is None:
            return None
        design = line_design(x)
        margin: Floats = np.sqrt(np.sum(design @ self.covariance * design, axis=1))
        return margin


def regress(groups: Sequence[Group], requests: Sequence[Regression]) -> list[Line]:
    """The lines that can be drawn, each judged with allowance for the number of them."""
    lines = [_line(own) for r in requests for own in point_sets(groups, r) if own.has_range]
    adjusted = holm_adjusted([line.p_value for line in lines])
    by_chance = "not significant among so many lines"
    return [
        replace(line, doubt=by_chance) if p and p >= SIGNIFICANT and not line.doubt else line
        for line, p in zip(lines, adjusted, strict=True)
    ]


def point_sets(groups: Sequence[Group], request: Regression) -> Iterator[PointSet]:
    """Tests of different kinds, types or loadings never share a set, nor do different models."""
    specimens = [member.result.specimen for group in groups for member in group.members]
    against = column_of(specimens, request.against)
    is_stated = any(specimen.value(request.for_each) is not None for specimen in specimens)
    for_each = column_of(specimens, request.for_each) if is_stated else None
    for parameter in request.parameters:
        levels = Levels()
        sets: dict[tuple[object, ...], list[Point]] = defaultdict(list)
        for group in groups:
            for point in _points(group, parameter, against, request.for_each):
                first = point.members[0].result
                keys = ("connection", "loading", request.for_each)
                alike = (levels.of(first.specimen, key) for key in keys)
                sets[group.kind, first.direction, point.model, *alike].append(point)
        for points in sets.values():
            in_order = tuple(sorted(points, key=lambda point: (point.x, point.y)))
            yield PointSet(parameter, against, for_each, in_order)


def reasons_for_no_line(groups: Sequence[Group], request: Regression) -> dict[str, list[str]]:
    """The results of a request that get no line at all, by the end of a sentence that says why."""
    specimens = [member.result.specimen for group in groups for member in group.members]
    against, sets = column_of(specimens, request.against), list(point_sets(groups, request))
    reasons: dict[str, list[str]] = defaultdict(list)
    for parameter in request.parameters:
        own = [points for points in sets if points.parameter == parameter]
        if all(number_in(specimen, against) is None for specimen in specimens):
            reasons[f"no test has a number for its {against.words}"].append(parameter)
        elif not own:
            reasons["no test has that result"].append(parameter)
        elif not any(points.has_range for points in own):
            like = f"tests of one {own[0].for_each.words}" if own[0].for_each else "like tests"
            reasons[f"{like} all have the same {against.words}"].append(parameter)
    return reasons


def _points(group: Group, name: str, against: RegisterColumn, for_each: str) -> list[Point]:
    """One point for the group, or one for each specimen where the columns vary within it.

    A parameter is that of the chosen model, or Richard's if that model has none of this name.
    """
    model = group.chosen.model if name in group.chosen.estimates else richard.MODEL.name
    members = [m for m in group.members if number_in(m.result.specimen, against) is not None]
    specimens = [member.result.specimen for member in group.members]
    stated = [k for k in (against.key, for_each) if any(s.value(k) is not None for s in specimens)]
    is_one = all(key in group.columns or shared(specimens, key) is not None for key in stated)
    if not is_one or against.key in connection_of(specimens[0]).scaled_by:
        return [point for member in members if (point := _point([member], name, model, against))]
    point = _point(members, name, model, against)
    if point and name in PARAMETERS:
        recommended = group.models[model].estimates[name]
        return [replace(point, y=recommended.value, is_determined=recommended.determined)]
    return [point] if point else []


def _point(
    members: Sequence[Member], name: str, model: str, against: RegisterColumn
) -> Point | None:
    """The mean of the members that have this result."""
    known = [(m, value) for m in members if (value := response_of(m, name, model)) is not None]
    if not known:
        return None
    used, values = zip(*known, strict=True)
    x, y = number_in(used[0].result.specimen, against) or 0.0, float(np.mean(values))
    whose = model if name in PARAMETERS else ""
    return Point(x, y, used, values, is_determined(used[0], name, model), whose)


def _line(own: PointSet) -> Line:
    fit = LinearFit.of(line_design(own.x), own.y)
    covariance = line_covariance(own.points, fit, own.against)
    p_value, doubt = judge_slope(own.points, own.against)
    return Line(
        own.parameter, own.against, own.for_each, own.points, fit, covariance, p_value, doubt
    )
