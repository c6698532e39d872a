"""The lab's own chapters, as the files in a series' folder that they are made from."""

import posixpath
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote

from pipeline.series.inputs import Photo, digest_of, digest_of_values

CHAPTERS_FOLDER = "chapters"
MOST_CHAPTER_BYTES = 500_000  # about 150 pages
# Notepad adds .txt to a file's name, and Windows hides it.
_CHAPTER_FILE = re.compile(rf"(?is){CHAPTERS_FOLDER}/([^/]+)\.md(\.txt)?")


def chapter_name(file: str) -> str:
    """The name of the chapter that a file of a series holds, or nothing if it holds none."""
    match = _CHAPTER_FILE.fullmatch(file)
    return match[1] if match else ""


@dataclass(frozen=True)
class Manuscript:
    """`chapters` holds the Markdown and `pictures` the images, both by their path in the series."""

    chapters: Mapping[str, bytes] = field(default_factory=dict)
    pictures: Mapping[str, Photo] = field(default_factory=dict)

    @classmethod
    def of(cls, chapters: Mapping[str, bytes], photos: Iterable[Photo]) -> "Manuscript":
        """The chapters, which may show any image of their own series and no other file."""
        return cls(chapters, {photo.name: photo for photo in photos})

    @property
    def digest(self) -> str:
        """Changes with any chapter, and any picture that one names. Empty without chapters."""
        if not self.chapters:
            return ""
        # Without its zero bytes, the Latin text of a UTF-16 file reads as UTF-8 does.
        text = b" ".join(self.chapters.values()).replace(b"\0", b"").decode("utf-8", "replace")
        text = unquote(text).replace("\\", "").casefold()
        named = [name for name in self.pictures if posixpath.basename(name).casefold() in text]
        return digest_of_values(
            {file: digest_of(content) for file, content in self.chapters.items()},
            {name: digest_of(self.pictures[name].read()) for name in named},
        )
