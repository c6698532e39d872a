"""The specimen or the group that a user names for an export, and what to say of its tests."""

from collections.abc import Collection, Sequence

from pipeline.aggregate.group_names import groups_named, without_direction
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.summary import Summary
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, suggestion
from pipeline.fit.models import richard
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.flags import Flag


def fits_named(summary: Summary, name: str) -> list[SpecimenFit]:
    """The one curve of that name, or both directions of the specimen of that name."""
    if fits := [fit for fit in summary.fits if name in (fit.name, fit.specimen.name)]:
        return fits
    if fits := [fit for fit in summary.fits if fit.name == without_direction(name)]:
        return fits  # a cyclic test that now gives one curve
    names = [known for fit in summary.fits for known in (fit.specimen.name, fit.name)]
    raise unknown("specimen", name, names)


def groups_of(summary: Summary, name: str) -> list[Group]:
    """The group of that name or, for a name without its direction, those of both directions."""
    ways = (f"{name} (positive)", f"{name} (negative)")
    found = groups_named(summary.groups, name) or [
        group for way in ways for group in groups_named(summary.groups, way)
    ]
    if not found:
        raise unknown("group", name, [group.name for group in summary.groups])
    return found


def only_group(summary: Summary) -> str:
    """The name of a series' one group. Raises Refusal, with the choices, if it has not just one."""
    names = [group.name for group in summary.groups]
    if len(names) == 1:
        return names[0]
    if len(set(map(without_direction, names))) == 1 and without_direction(names[0]) not in names:
        return without_direction(names[0])
    choices = {"--group": names, "--specimen": [fit.specimen.name for fit in summary.fits]}
    offered = [f"{option} with {some(names)}" for option, names in choices.items() if names]
    remedy = "; or ".join([*offered, "--case or a size to predict"])
    raise Refusal("Exactly one curve must be chosen.", f"Give {remedy}.")


def some(names: Sequence[str]) -> str:
    """The first few names, as choices in a sentence."""
    return listed((f'"{name}"' for name in dict.fromkeys(names)), "or")


def unknown(what: str, name: str, names: Sequence[str]) -> Refusal:
    """The refusal of a name that is none of `names`."""
    return Refusal(f'The series has no {what} "{name}".', suggestion(name, names))


def cautions_on(fits: Sequence[SpecimenFit], *, models: Collection[str] = ()) -> list[str]:
    """A test's faults, and the remarks on the curves of those `models` that are exported."""

    def is_relevant(flag: Flag) -> bool:
        is_of_curve = richard.MODEL.name in models or (models and flag.code == "poor_fit")
        return bool(flag.remedy or is_of_curve)

    flags = [flag for fit in fits for flag in fit.flags if is_relevant(flag)]
    cautions = list(dict.fromkeys(flag.text for flag in flags))
    return [*cautions, "The register excludes this test."] if fits[0].specimen.exclude else cautions
