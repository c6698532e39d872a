"""What a series is made from. The workspace finds it on disk, and this layer only reads it."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from pipeline.core.problems import Problem

SETTINGS = "settings.toml"
SETTINGS_NAMES = (SETTINGS, f"{SETTINGS}.txt")  # Notepad adds .txt, and Windows hides it
STUDIES_FOLDER = "studies"


class Unsettled(Exception):
    """A file is no longer what the run found, so its series must wait for the next run."""


def digest_of(content: bytes) -> str:
    """The SHA-256 of a file's content, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def digest_of_values(*values: object) -> str:
    """A digest that differs whenever these plain values do."""
    return digest_of(json.dumps(values, default=repr).encode())


@dataclass(frozen=True)
class Source:
    """One file, named by its path within the series and pinned by the digest of its content."""

    name: str
    digest: str
    size: int
    fetch: Callable[[], bytes] = field(compare=False, repr=False)

    def read(self) -> bytes:
        """The content that was pinned. Raises Unsettled if the file no longer holds it."""
        try:
            content = self.fetch()
        except OSError:
            raise Unsettled(self.name) from None
        if digest_of(content) != self.digest:
            raise Unsettled(self.name)
        return content


@dataclass(frozen=True)
class Photo:
    """An image in a series' folder. Photos are large, so `stamp` stands for size and time."""

    name: str
    stamp: str
    read: Callable[[], bytes] = field(compare=False, repr=False)


@dataclass(frozen=True)
class Inputs:
    """A series' files. `documents` names the photos and papers, which are not read as tests.

    `waiting` files are still being written. Their earlier content, if any, stands in.
    `corrections` holds the content and the name of its record of corrections, and
    `kept_corrections` the copy of that in the history, which only matters once the two differ.
    `chapters` holds the content of the lab's own chapters, which are among the documents.
    """

    name: str
    sources: Mapping[str, Source]
    problems: tuple[Problem, ...] = ()
    documents: tuple[str, ...] = ()
    is_listed_whole: bool = True
    waiting: tuple[str, ...] = ()
    photos: tuple[Photo, ...] = ()
    corrections: tuple[bytes, str] = (b"", "")
    kept_corrections: bytes = b""
    chapters: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def digests(self) -> dict[str, str]:
        """The digest of each file, by its name."""
        return {name: source.digest for name, source in self.sources.items()}

    @property
    def fingerprint(self) -> str:
        """A digest of everything here that the results depend on."""
        return digest_of_values(
            self.digests,
            self.problems,
            self.documents,
            self.photos,
            self.corrections,
            self.chapters,
        )
