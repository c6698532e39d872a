"""Finding a group by the name that a user gives."""

import re
from collections.abc import Sequence

from pipeline.aggregate.recommend import Group

# Release 1.0 called every test with no stated loading "tension", and put that in its group's name.
_FORMER_LOADING = re.compile(r"^tension, |(?<=\S) tension(?=, )")
_DIRECTION = re.compile(r" \((positive|negative)\)(?=( \(\d+\))?$)")


def groups_named(groups: Sequence[Group], name: str) -> list[Group]:
    """The group of this name, in any letter case, or as an earlier release named it."""
    wanted = name.casefold()
    for spelling in (wanted, _FORMER_LOADING.sub("", wanted, count=1), without_direction(wanted)):
        if found := [group for group in groups if group.name.casefold() == spelling]:
            return found
    return []


def without_direction(name: str) -> str:
    """The name that the groups of both directions of some cyclic tests share."""
    return _DIRECTION.sub("", name)
