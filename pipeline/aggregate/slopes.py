"""Whether the tests support the slope of a line."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.aggregate.grouping import Member
from pipeline.aggregate.levels import MOST_LABELS, Levels, number_in
from pipeline.aggregate.linear import LinearFit, line_design
from pipeline.aggregate.significance import LEAST_CHANGE, SIGNIFICANT
from pipeline.connections import column_of, connection_of, own_keys
from pipeline.core.arrays import Floats
from pipeline.core.notation import listed
from pipeline.core.register_column import RegisterColumn, same
from pipeline.core.specimen import Specimen
from pipeline.core.units import Dimension, Units
from pipeline.fit.solve.intervals import student

_DECISIVE = 0.5  # the share of a slope that one specimen, or another column, may account for
_INSEPARABLE = 0.8  # the share of x's variance that another column explains: a VIF of 5


@dataclass(frozen=True)
class Point:
    """A point of a line, with the specimens behind it and the value of each.

    `model` is the one whose parameter it is, and is empty for a measured value.
    """

    x: float
    y: float
    members: Sequence[Member]
    values: Sequence[float]
    is_determined: bool
    model: str


@dataclass(frozen=True)
class _Sample:
    """Independent observations: `counts` says on how many specimens each rests."""

    x: Floats
    y: Floats
    specimens: Sequence[Specimen]
    counts: Sequence[int]


def judge_slope(points: Sequence[Point], against: RegisterColumn) -> tuple[float | None, str]:
    """The p of the slope through these points, and why the tests do not support it, or "".

    The p is that of Student's two-sided test. It is None where no degrees of freedom are left.
    """
    from scipy.special import stdtr

    sample = _sample(points, against)
    fit = LinearFit.of(line_design(sample.x), sample.y)
    if not fit.freedom:
        return None, "too few tests to judge the slope"
    slope, error = float(fit.coefficients[1]), float(fit.standard_errors[1])
    p_value = 2 * float(stdtr(fit.freedom, -abs(slope) / error)) if error else float(slope == 0)
    if p_value >= SIGNIFICANT:
        return p_value, "not significant"
    if abs(slope) * np.ptp(sample.x) <= LEAST_CHANGE * abs(sample.y.mean()):
        return p_value, "too slight to matter"
    if 2 * sum(point.is_determined for point in points) < len(points):
        return p_value, "the readings leave most of its points open"
    if name := _deciding_specimen(sample, fit, against):
        return p_value, f"one specimen, {name}, decides it"
    if confounders := _confounders(sample, slope, against):
        return p_value, f"confounded with {listed(confounders, most=3)}"
    return p_value, ""


def line_covariance(
    points: Sequence[Point], fit: LinearFit, against: RegisterColumn
) -> Floats | None:
    """The covariance of the intercept and the slope, times Student's factor squared.

    It comes from the scatter of the observations about the line. A point that is the mean of
    several observations varies less in proportion. None if there is no scatter to judge by.
    """
    sample = _sample(points, against)
    misses, freedom = sample.y - line_design(sample.x) @ fit.coefficients, len(sample.y) - 2
    if not freedom or np.abs(misses).max() <= 1e-9 * np.abs(sample.y).max():
        return None
    counts = [len(point.values) if len(sample.y) > len(points) else 1 for point in points]
    solver = fit.inverse @ line_design(np.array([point.x for point in points])).T
    covariance: Floats = (solver / counts) @ solver.T * (misses @ misses / freedom)
    return student(freedom) ** 2 * covariance


def _sample(points: Sequence[Point], against: RegisterColumn) -> _Sample:
    """The specimens, where the points differ in x alone. Else the points.

    Points that share an x differ in something else, which their replicates' scatter does not show.
    """
    levels = Levels()
    firsts = [point.members[0].result.specimen for point in points]
    if len({levels.of(specimen, against.key) for specimen in firsts}) < len(points):
        x, y = np.array([(point.x, point.y) for point in points], dtype=float).T
        return _Sample(x, y, firsts, [len(point.members) for point in points])
    x, y = np.array([(point.x, value) for point in points for value in point.values], float).T
    specimens = [member.result.specimen for point in points for member in point.members]
    return _Sample(x, y, specimens, [1] * len(specimens))


def _deciding_specimen(sample: _Sample, fit: LinearFit, against: RegisterColumn) -> str:
    """The name of a specimen without which there is no line, or a far different one."""
    design, slope = line_design(sample.x), fit.coefficients[1]
    leverage, residuals = fit.leverage(design), sample.y - design @ fit.coefficients
    for i in (i for i, count in enumerate(sample.counts) if count == 1):
        others = np.delete(sample.x, i)
        if against.alike(float(others.min()), float(others.max())):
            return sample.specimens[i].name
        # The change in the slope when this observation is left out (Belsley's DFBETA).
        change = (fit.inverse @ design[i])[1] * residuals[i] / (1 - leverage[i])
        if abs(change) > _DECISIVE * abs(slope):
            return sample.specimens[i].name
    return ""


def _confounders(sample: _Sample, slope: float, against: RegisterColumn) -> list[str]:
    """The other columns that move with x, or that account for much of the slope."""
    sizes = (key for specimen in sample.specimens for key in specimen.geometry.sizes)
    typed = {key for specimen in sample.specimens for key in specimen.extra}
    # A column that an equation made moves with the columns that it was made from.
    own = [key for key in own_keys(sample.specimens) if key in typed]
    is_derived = against.key in own_keys(sample.specimens) and against.key not in typed
    confounders, restating = [], _restating(sample.specimens, against.key, own)
    for key in () if is_derived else dict.fromkeys([*sizes, *own]):
        column = column_of(sample.specimens, key)
        terms = None if key in restating else _terms(sample.specimens, column)
        if terms is None:
            continue
        design = np.column_stack([np.ones(len(sample.x)), terms])
        explained = 1 - LinearFit.of(design, sample.x).squared_error / (
            len(sample.x) * sample.x.var()
        )
        adjusted = LinearFit.of(np.column_stack([sample.x, design]), sample.y).coefficients[0]
        if explained > _INSEPARABLE or adjusted / slope < 1 - _DECISIVE:
            confounders.append(column.words)
    return confounders


def _restating(specimens: Sequence[Specimen], key: str, own: Sequence[str]) -> set[str]:
    """The columns that cannot confound a trend in `key`: itself, and those that only restate it.

    A size that the type of connection derives, such as the gage of welded angles, restates its
    sources. A lab may also have typed that size into a column of its own.
    """
    connection = connection_of(specimens[0])
    derived = connection.derived_sizes(specimens[0].geometry)
    copies = {name: size for name in own for size in derived if _is_copy(specimens, name, size)}
    size = copies.get(key, key)
    linked = (other for sizes in connection.linked_sizes if size in sizes for other in sizes)
    return {key, *derived, *copies, *linked}


def _is_copy(specimens: Sequence[Specimen], key: str, size: str) -> bool:
    """Whether a column holds a size's values, which as bare numbers may be in either units."""
    pairs = [(specimen.value(key), specimen.geometry.sizes.get(size)) for specimen in specimens]
    return any(
        all(own and same(typed, units.out(own, Dimension.LENGTH)) for typed, own in pairs)
        for units in Units
    )


def _terms(specimens: Sequence[Specimen], column: RegisterColumn) -> Floats | None:
    """A column as terms of a regression. None if it is constant, or only names the specimens."""
    levels = Levels()
    own = [levels.of(specimen, column.key) for specimen in specimens]
    distinct = list(dict.fromkeys(own))
    numbers = [number_in(specimen, column) for specimen in specimens]
    if len(distinct) < 2:
        return None
    if None not in numbers:
        values = np.array(numbers, dtype=float)
        scaled: Floats = (values - values.mean())[:, None] / np.ptp(values)
        # Plain numbers that all differ, such as the order of testing, only name the specimens.
        return scaled if column.is_quantity or len(distinct) < len(specimens) else None
    if len(distinct) > min(MOST_LABELS, len(specimens) / 2):
        return None
    return np.array([[level == other for other in distinct[1:]] for level in own], dtype=float)
