"""A series' files, pinned by their content once they have stopped growing."""

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from pipeline.core.limits import check_size
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.version import __version__
from pipeline.series.inputs import Inputs, Photo, Source, digest_of, digest_of_values
from pipeline.series.manuscript import MOST_CHAPTER_BYTES
from pipeline.workspace.discovery import Dropped, Folder, cannot_open
from pipeline.workspace.folders import PACKAGE, Workspace, readable
from pipeline.workspace.store.history import kept_corrections

_OLD = 900e9  # ns. A file untouched for so long is at rest, even if the share's clock is off


def file_digest(path: Path) -> str:
    """The SHA-256 of a file. Raises OSError."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_if_any(path: Path) -> str:
    """The SHA-256 of an ordinary file that can be read, and else nothing."""
    try:
        return file_digest(path) if path.is_file() else ""
    except OSError:
        return ""


@cache
def program_digest() -> str:
    """Of the source as well as the version, so that no result outlives the code that made it."""
    files = sorted([*PACKAGE.rglob("*.py"), *PACKAGE.glob("mechanics/*.csv")])
    return digest_of(b"".join([__version__.encode(), *(path.read_bytes() for path in files)]))


@dataclass(frozen=True, kw_only=True)
class PinnedFolder(Inputs):
    """A series' inputs, with the folder as it was when they were pinned."""

    folder: Folder


def still_growing(name: str) -> Problem:
    """The warning for a file that is on its way."""
    return warning("The file is still being written.", "The next run will take it.", file=name)


def corrections_of(workspace: Workspace, series: str) -> tuple[bytes, str]:
    """The content of a series' record of corrections, empty if there is none, and its name."""
    path = workspace.corrections(series)
    return path.read_bytes() if path.exists() else b"", readable(workspace.relative(path))


def _unread_corrections(workspace: Workspace, series: str) -> Iterator[Problem]:
    """Saving the record in Excel under another type leaves a file that is not read."""
    record = workspace.corrections(series)
    for suffix in (".xlsx", ".xlsm", ".xls", ".ods", ".txt", ".csv.txt", ".csv.xlsx"):
        if (path := record.with_name(series + suffix)).exists():
            yield Problem(
                "Corrections are only read from a CSV file, so those in this one have no effect.",
                f'Save it as "CSV UTF-8" under the name {readable(record.name)}, and remove it.',
                file=readable(workspace.relative(path)),
                severity="warning" if record.exists() else "error",
            )


def _photos(folder: Folder) -> tuple[Photo, ...]:
    return tuple(
        Photo(name, digest_of_values(name, found.size, found.modified), found.path.read_bytes)
        for name, found in folder.photos.items()
    )


def pin(
    workspace: Workspace,
    folder: Folder,
    earlier: Mapping[str, str],
    digest: Callable[[Path], str] = file_digest,
) -> PinnedFolder:
    """Every file is hashed on every run: size and time alone miss some changes."""
    sources, problems = {}, list(folder.problems)
    for name, found in folder.files.items():
        try:
            check_size(found.size)
            sources[name] = Source(name, digest(found.path), found.size, found.path.read_bytes)
        except Refusal as refusal:
            problems.append(refusal.problem.within(file=name))
        except OSError as error:
            problems.append(cannot_open(error, name))
            if name in earlier:
                sources[name] = Source(name, earlier[name], found.size, found.path.read_bytes)
    corrections, is_whole = (b"", ""), folder.is_listed_whole
    try:
        corrections = corrections_of(workspace, folder.key)
    except OSError as error:
        problems.append(cannot_open(error, f"corrections/{folder.name}.csv"))
        is_whole = False
    unread = list(_unread_corrections(workspace, folder.key))
    problems += unread
    is_whole &= not any(problem.is_error for problem in unread)
    chapters = {}
    for name, found in folder.chapters.items():
        try:
            with found.path.open("rb") as file:
                chapters[name] = file.read(MOST_CHAPTER_BYTES + 1)  # the report refuses more
        except OSError as error:
            problems.append(cannot_open(error, name))
            is_whole = False
    return PinnedFolder(
        folder.name,
        sources,
        tuple(problems),
        tuple(folder.documents),
        is_whole,
        photos=_photos(folder),
        corrections=corrections,
        kept_corrections=kept_corrections(workspace.fitted / folder.key),
        chapters=chapters,
        folder=folder,
    )


def recent(inputs: PinnedFolder, earlier: Mapping[str, str]) -> list[Source]:
    """The files that are new or changed, and may still be on their way."""
    return [
        source
        for name, source in inputs.sources.items()
        if source.digest != earlier.get(name)
        and time.time_ns() - inputs.folder.files[name].touched < _OLD
    ]


def settled(
    inputs: PinnedFolder, suspects: Iterable[Source], earlier: Mapping[str, str]
) -> PinnedFolder:
    """The inputs, less what has changed since it was pinned."""
    waiting = tuple(
        source.name for source in suspects if _has_moved(source, inputs.folder.files[source.name])
    )
    sources = {
        name: replace(source, digest=earlier[name]) if name in waiting else source
        for name, source in inputs.sources.items()
        if name not in waiting or name in earlier
    }
    return replace(inputs, sources=sources, waiting=waiting)


def _has_moved(source: Source, found: Dropped) -> bool:
    # Windows gives a copy its final size at once, so the content is compared too.
    try:
        return Dropped.at(found.path) != found or file_digest(found.path) != source.digest
    except OSError:
        return True
