"""A specimen whose `group` is the name of an existing group joins that group."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

from pipeline.core.register_column import same
from pipeline.fit.stage import SpecimenFit

Key = TypeVar("Key", bound=Hashable)
_AUTOMATIC, _TYPED, _TYPED_WITH_NO_CONNECTION = range(3)


def naming_rank(result: SpecimenFit) -> int:
    """Where two groups would have the same name, the one with the lower rank gets it."""
    specimen = result.specimen
    if not specimen.group:
        return _AUTOMATIC
    return _TYPED if specimen.geometry.connection else _TYPED_WITH_NO_CONNECTION


def groups_joined(
    curves: Mapping[Key, Sequence[SpecimenFit]], names: Mapping[Key, Sequence[str]]
) -> dict[Key, Key]:
    """For each set of `curves` that names another as its group, that other one.

    The name of either direction of a cyclic test's group takes both of its directions.
    """
    key_of = {(r.specimen.name, r.direction): key for key, own in curves.items() for r in own}
    by_name: dict[str, SpecimenFit] = {}
    for key in sorted(curves, key=lambda key: naming_rank(curves[key][0])):
        first = curves[key][0]
        for name in names[key]:
            for spelling in (name, name.replace(f" ({first.direction})", "")):
                by_name.setdefault(spelling, first)
    found: dict[Key, Key] = {}
    for key, (joining, *_) in curves.items():
        if named := by_name.get(joining.specimen.group):
            joined = key_of.get((named.specimen.name, joining.direction), key)
            if joined != key and _may_join(joining, curves[joined][0]):
                found[key] = joined
    return {joining: joined for joining, joined in found.items() if joined not in found}


def _may_join(joining: SpecimenFit, joined: SpecimenFit) -> bool:
    """Whether the two are the same kind of curve, with no other connection or loading stated."""
    stated = [key for key in ("connection", "loading") if joining.specimen.value(key)]
    is_alike = all(same(joining.specimen.value(key), joined.specimen.value(key)) for key in stated)
    return is_alike and joining.kind is joined.kind
