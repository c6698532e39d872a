"""What the first page tells the reader to beware of."""

from collections.abc import Collection, Sequence

from pipeline.aggregate.recommend import Group
from pipeline.aggregate.strengths import mixes_modes
from pipeline.core.notation import counted, listed, percent
from pipeline.fit.models import MODELS
from pipeline.report.chapters.order import SHEETS, is_included
from pipeline.report.chapters.specimens import doubtful, withheld
from pipeline.series.results import SeriesResults

_MOST_NAMED = 4  # specimens in one sentence


def cautions(results: SeriesResults) -> list[str]:
    """Sentences on doubtful tests, on the limits of the curves, and on what was left out."""
    groups = results.summary.groups
    found = [_extent(groups), *_doubts(results), *_limits_of_curves(groups)]
    return list(filter(None, [*found, _unmeasured(results), _left_out(results)]))


def _named(names: Collection[str]) -> str:
    return listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "specimen")


def _in_groups(some: Sequence[Group], groups: Sequence[Group], clause: str) -> str:
    """The clause as a sentence, which starts "In 3 of the 9 groups" if there are several."""
    if len(groups) == 1:
        return f"{clause[0].upper()}{clause[1:]}."
    which = (
        "every group" if len(some) == len(groups) else f"{len(some)} of the {len(groups)} groups"
    )
    return f"In {which}, {clause}."


def _model(name: str) -> str:
    """Such as "the Richard curve with slip"."""
    title = MODELS[name].title
    return f"the {title if title.startswith('Richard') else title.lower()}"


def _extent(groups: Sequence[Group]) -> str:
    """How far the curves may be followed."""
    if not groups:
        return ""
    if all(group.tested_to for group in groups):
        return (
            "Do not use a curve beyond its end in the plot: there the load fell, or the test ended."
        )
    return (
        "A curve that was supplied without its readings could not be checked, and it is not known "
        "up to what deformation it holds."
    )


def _doubts(results: SeriesResults) -> list[str]:
    names = dict.fromkeys(fit.specimen.name for fit in doubtful(results))
    if not names:
        return []
    noun, verb = ("results", "are") if len(names) > 1 else ("result", "is")
    text = f"The {noun} of {_named(names)} {verb} in doubt, but {verb} counted."
    if is_included(results, SHEETS):
        return [f"{text} The appendix says why."]
    return [f"{text} “What was tested” says why." if is_included(results, "tested") else text]


def _limits_of_curves(groups: Sequence[Group]) -> list[str]:
    sentences = []
    if missed := [group for group in groups if group.misses_mean and group.chosen is group.fit]:
        worst = "up to " * (len(missed) > 1) + percent(max(group.misfit or 0 for group in missed))
        tests = "the mean of the tests" if any(g.members[1:] for g in missed) else "its test"
        clause = f"the curve strays from {tests} by {worst} of the peak load"
        sentences.append(_in_groups(missed, groups, clause))
    if better := [group for group in groups if group.better_model]:
        names = listed(dict.fromkeys(_model(group.better_model or "") for group in better), "or")
        sentences.append(_in_groups(better, groups, f"{names} follows the tests clearly better"))
    if lacking := [group for group in groups if group.chosen.model != group.models.wanted]:
        wanted = _model(lacking[0].models.wanted)
        clause = f"{wanted} could not be fitted, so the plain Richard curve is given"
        sentences.append(_in_groups(lacking, groups, clause))
    if mixed := [group for group in groups if mixes_modes(group)]:
        sentences.append(_in_groups(mixed, groups, "the specimens failed in different ways"))
    counting = (member.result.specimen for group in groups for member in group.members)
    if unbroken := dict.fromkeys(s.name for s in counting if not s.overrides.failed):
        whose = "their strengths are" if len(unbroken) > 1 else "its strength is"
        sentences.append(f"{_named(unbroken)} did not fail, so {whose} not known, and not counted.")
    return sentences


def _unmeasured(results: SeriesResults) -> str:
    names = dict.fromkeys(fit.specimen.name for fits in withheld(results).values() for fit in fits)
    if not names:
        return ""
    where = " “What was tested” says why." if is_included(results, "tested") else ""
    return f"For {_named(names)}, some values could not be measured.{where}"


def _left_out(results: SeriesResults) -> str:
    names = [fit.name for fit in results.summary.fits if not fit.counts]
    refused = {(problem.file, problem.location) for problem in results.problems if problem.is_error}
    parts = []
    if names:
        parts.append(f"{_named(names)} {'are' if names[1:] else 'is'} left out")
    if refused:
        parts.append(f"{counted(len(refused), 'input')} could not be used")
    if not parts:
        return ""
    none = "" if results.summary.fits or results.studies else "There are no results: "
    where = " The chapter “What was left out” says why." * is_included(results, "left-out")
    return f"{none}{', and '.join(parts)}.{where}"
