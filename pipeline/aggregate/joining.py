"""A specimen whose `group` is the name of an existing group joins that group."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

from pipeline.core.register_column import same
from pipeline.fit.stage import SpecimenFit

Key = TypeVar("Key", bound=Hashable)
_AUTOMATIC, _TYPED, _TYPED_WITH_NO_CONNECTION = range(3)


def seniority(result: SpecimenFit) -> int:
    """Whose claim to a group's name comes first: the lower, the earlier."""
    specimen = result.specimen
    if not specimen.group:
        return _AUTOMATIC
    return _TYPED if specimen.geometry.connection else _TYPED_WITH_NO_CONNECTION


def hosts(
    curves: Mapping[Key, Sequence[SpecimenFit]], names: Mapping[Key, Sequence[str]]
) -> dict[Key, Key]:
    """For each set of `curves` that names another as its group, that other one.

    The name of either direction of a cyclic test's group takes both of its directions.
    """
    home = {(r.specimen.name, r.direction): key for key, own in curves.items() for r in own}
    called: dict[str, SpecimenFit] = {}
    for key in sorted(curves, key=lambda key: seniority(curves[key][0])):
        first = curves[key][0]
        for name in names[key]:
            for spelling in (name, name.replace(f" ({first.direction})", "")):
                called.setdefault(spelling, first)
    found: dict[Key, Key] = {}
    for key, (guest, *_) in curves.items():
        if named := called.get(guest.specimen.group):
            host = home.get((named.specimen.name, guest.direction), key)
            if host != key and _may_join(guest, curves[host][0]):
                found[key] = host
    return {guest: host for guest, host in found.items() if host not in found}


def _may_join(guest: SpecimenFit, host: SpecimenFit) -> bool:
    """Another kind of curve keeps it out, and so does another connection or way of loading."""
    stated = [key for key in ("connection", "loading") if guest.specimen.value(key)]
    is_alike = all(same(guest.specimen.value(key), host.specimen.value(key)) for key in stated)
    return is_alike and guest.kind is host.kind
