"""The comparisons of one series: within itself, and with the earlier series that it names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pipeline.aggregate.contrasts import Contrast, contrasts
from pipeline.aggregate.earlier import EarlierSeries, compare_series
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.summary import Summary
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.series.inputs import SETTINGS
from pipeline.series.settings import Settings


@dataclass(frozen=True)
class Comparisons:
    """`problems` tell of any comparison that the settings ask for and the tests cannot give."""

    contrasts: Sequence[Contrast] = ()
    earlier: EarlierSeries | None = None
    problems: Sequence[Problem] = ()


def compare(
    series: str,
    summary: Summary,
    settings: Settings,
    groups_of: Callable[[str], Sequence[Group] | None],
) -> Comparisons:
    """The comparisons of the series. `groups_of` gives the groups of another one by its name."""
    asked = summary.options.compare_by
    found = contrasts(summary.groups, asked, settings.units)
    made = {contrast.column.key for contrast in found}
    problems = [
        warning(
            f'compare_by names "{key}", but no tests with readings differ in it.',
            "Fill that column in the register, or take it out of compare_by.",
            file=SETTINGS,
        )
        for key in asked
        if key not in made and summary.groups
    ]
    earlier = None
    if settings.compare_with and summary.groups:
        try:
            earlier = _with_earlier(series, summary.groups, settings.compare_with, groups_of)
        except Refusal as refusal:
            problems.append(warning(refusal.problem.cause, refusal.problem.remedy, file=SETTINGS))
    return Comparisons(found, earlier, problems)


def _with_earlier(
    series: str,
    groups: Sequence[Group],
    name: str,
    groups_of: Callable[[str], Sequence[Group] | None],
) -> EarlierSeries:
    """Raises Refusal without suggesting a series' name, since sponsors read the message."""
    theirs = groups_of(name) if name != series else None
    if theirs is None:
        cause = f'compare_with names "{name}", which is no other series.'
        raise Refusal(cause, "Give the name of that series' folder in raw_data.")
    if earlier := compare_series(groups, theirs, name):
        return earlier
    raise Refusal(
        f'No group of "{name}" is like a group of this series, so they are not compared.',
        "Group both series by the same columns, or give like tests the same name under group.",
    )
