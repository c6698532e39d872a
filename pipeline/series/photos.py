"""Which specimen a photo shows, by its folder or its name."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterable

from pipeline.ingest.register.matching import folded, stem
from pipeline.series.inputs import Photo

# What a folder's name cannot hold, on one system or another. A dot at its start would hide it.
_NOT_IN_A_FOLDER = re.compile(r'[<>:"/\\|?*%\x00-\x1f]|^[.~]|\.$')
_GAP = re.compile(r"[\s_(,-]|\.(?!\d)")  # the dot of "T1.5" is part of a name


def photo_folder(specimen: str) -> str:
    """The folder in a series whose photos show this specimen, whatever they are called."""
    return "photos/" + _NOT_IN_A_FOLDER.sub(lambda sign: f"%{ord(sign[0]):02X}", specimen)


def photos_by_specimen(
    photos: Iterable[Photo], specimens: Iterable[str]
) -> dict[str, tuple[Photo, ...]]:
    """photos/T1/any.jpg, T1.jpg and "T1 after.jpg" show T1, and T10.jpg does not.

    The folder comes first, and then the longest name that fits.
    """
    by_name = {folded(name): name for name in specimens}
    by_folder = {folded(photo_folder(name)): name for name in by_name.values()}
    found: dict[str, list[Photo]] = defaultdict(list)
    for photo in photos:
        title = folded(stem(photo.name))
        ends = [len(title), *reversed([gap.start() for gap in _GAP.finditer(title)])]
        named = (by_name[title[:end]] for end in ends if title[:end] in by_name)
        if owner := by_folder.get(folded(posixpath.dirname(photo.name))) or next(named, None):
            found[owner].append(photo)
    return {name: tuple(own) for name, own in found.items()}
