"""Which of a specimen's deformation channels are taken, and whether their mean can be trusted."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from pipeline.channels.recipe import Recipe, Values
from pipeline.core.arrays import Floats
from pipeline.core.notation import listed, percent
from pipeline.core.problems import Problem, warning
from pipeline.core.units import Dimension
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.vocabulary import Vocabulary, fold, mentions, without

_LEAST_SHARE = 0.1  # of its twin's travel. A gauge that moves less is on the frame, or dead
_MOST_SPREAD, _MOST_STEP = 0.45, 0.05  # of the mean travel
_TOGETHER = 0.8  # the least correlation of like gauges. One wired in reverse would cancel its twin
_STILL = 0.005  # of its travel: the most that a gauge moves near the peak once it is taken off
_MOST_COMPARED = 100_000  # readings of a long log, on which gauges are compared
_FEW_READINGS = 20  # too few to tell whether it was


def is_live(values: Floats) -> bool:
    """Whether a channel has numbers that change."""
    return bool(np.fmin.reduce(values) < np.fmax.reduce(values))


def choose_gauges(
    values: Mapping[Heading, Floats], load: Floats, words: Vocabulary
) -> list[Heading]:
    """The best channel, with those that are like it."""
    peak = int(np.nanargmax(np.abs(load)))

    def order(h: Heading) -> tuple[int, ...]:
        derived, preferred = mentions(h.name, "derived"), mentions(h.name, "preferred")
        return not _lasts(values[h], peak), derived, _rank(h, words), not preferred, h.column

    best = min(values, key=order)
    stem = _stem(best, words)
    like = [h for h in values if h is best or (stem and _stem(h, words) == stem)]
    like = [h for h in like if h is best or correlation(values[h], values[best]) > _TOGETHER]
    most = max(_travel(h, values[h]) for h in like)
    return [h for h in like if _travel(h, values[h]) >= _LEAST_SHARE * most]


def is_crosshead(gauge: Heading) -> bool:
    """Whether a channel is the machine's travel, or a strain that was worked out from it."""
    name = gauge.name
    if gauge.measures([Dimension.STRAIN]) and re.search(r"(?i)\((displacement|extension)\)", name):
        return True
    return mentions(name, "crosshead") or fold(name) in ("extension", "position")


def is_machine_travel(heading: Heading) -> bool:
    """Whether a column of any sort is the crosshead's travel, as a length."""
    return is_crosshead(heading) and heading.measures([Dimension.LENGTH])


def on_the_coupon(gauges: list[Heading]) -> list[Heading]:
    """The extensometers and strain gauges that lie along a coupon, or else all the `gauges`."""
    along = [h for h in gauges if not is_crosshead(h) and not mentions(h.name, "not_axial")]
    strains = [heading for heading in along if heading.measures([Dimension.STRAIN])]
    return strains or [h for h in along if mentions(h.name, "gauge")] or along or gauges


class Disagreement(NamedTuple):
    """How far averaged gauges differ, and how far their mean jumps where one has no reading.

    Both are shares of their mean travel. It `is_whole` if they are all the test's gauges.
    """

    names: str
    spread: float
    jump: float
    is_whole: bool

    @property
    def remark(self) -> str:
        """A sentence for the sheet. A specimen that twists shows here."""
        spread = f"up to {percent(self.spread)} of their mean travel"
        return f"{self.names} were averaged, and differ by {spread}."

    @property
    def problems(self) -> list[Problem]:
        """A warning if their mean jumps, or if it is the deformation and they differ widely."""
        are_apart = self.is_whole and self.spread > _MOST_SPREAD
        if not are_apart and self.jump <= _MOST_STEP:
            return []
        jumps = f"jumps by {percent(self.jump)} of its travel where one has no reading"
        cause = self.remark if are_apart else f"The mean of {self.names} {jumps}."
        remedy = (
            "Check the specimen for twist. If one is faulty, leave it out of deformation_formula."
        )
        return [warning(cause, remedy)]


def disagreements(recipe: Recipe, values: Values) -> Iterator[Disagreement]:
    """One for each mean of gauges that a deformation takes."""
    step = len(next(iter(values.values()))) // _MOST_COMPARED + 1
    for mean in recipe.means({column: own[::step] for column, own in values.items()}):
        readings, is_read = mean.readings, np.isfinite(mean.readings)
        whole = readings[:, is_read.all(axis=0)]
        if not whole.size:
            continue
        travel = float(np.ptp(whole.mean(axis=0))) or np.inf
        spread = np.ptp(whole - whole[:, :1], axis=0).max() / travel
        counts = is_read.sum(axis=0)
        is_partial = (counts > 0) & (counts < len(readings))
        is_whole = counts == len(readings)
        # The mean steps where a gauge drops out, and where one that starts late comes in.
        beside_gap = is_whole & np.append(is_partial[1:], False)
        first = int(is_whole.argmax())
        beside_gap[first] |= is_partial[:first].any()
        jump = np.ptp(readings[:, beside_gap], axis=0).max(initial=0) / len(readings) / travel
        names = listed(f'"{name}"' for name in mean.names)
        yield Disagreement(names, float(spread), float(jump), mean.is_whole)


def _factor(heading: Heading) -> float:
    return heading.unit.factor if heading.unit else 1.0


def _travel(heading: Heading, values: Floats) -> float:
    return float(np.nanmax(values) - np.nanmin(values)) * _factor(heading)


def _rank(heading: Heading, words: Vocabulary) -> int:
    """A gauge on the specimen first, since the crosshead also measures the machine."""
    name = heading.name
    if words.own_role(name):
        return 0
    if mentions(name, "crosshead"):
        return 4
    if mentions(name, "mean"):
        return 1
    if mentions(name, "gauge") or mentions(name, "position"):
        return 2
    if mentions(name, "deformation"):
        # "Deform 1" beside "Displacement" is a machine's name for a short extensometer.
        return 3 if not re.search(r"\bdeform \d", fold(name)) else 5
    return 6


def _lasts(values: Floats, peak: int) -> bool:
    """Whether a gauge still moves when the load peaks. Extensometers are often taken off."""
    before = values[: peak + 1]
    if len(before) < _FEW_READINGS or not is_live(before):
        return len(before) < _FEW_READINGS
    late = before[-max(len(before) // 10, 4) :]
    span = np.nanmax(before) - np.nanmin(before)
    return is_live(late) and bool(np.nanmax(late) - np.nanmin(late) > _STILL * span)


def _stem(heading: Heading, words: Vocabulary) -> tuple[str, bool] | None:
    """A name without its number or position, or None if it has neither."""
    parts = without(heading.name, "position").split()
    stem = [word for word in parts if not re.fullmatch(r"\d+|[a-dlrnsew]", word)]
    placed = mentions(heading.name, "position")
    if not placed and (stem == parts or not words.role(heading.name)):
        return None
    plain = re.sub("[上下左右]", "", fold(heading.name))
    return (" ".join(stem) if stem or plain.isascii() else plain), placed


def correlation(first: Floats, second: Floats) -> float:
    """The correlation of two channels where both have readings, or 0 if either stands still."""
    both = np.isfinite(first) & np.isfinite(second)
    a, b = first[both], second[both]
    return float(np.corrcoef(a, b)[0, 1]) if len(a) > 2 and a.std() > 0 and b.std() > 0 else 0.0
