"""What lies in raw_data/, by series. Nothing here opens a file."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.core.problems import Problem
from pipeline.series.inputs import STUDIES_FOLDER
from pipeline.series.manuscript import chapter_name
from pipeline.workspace.folders import readable

UNSORTED = "unsorted"
_LITTER = re.compile(
    r"(?is)(\.|~\$).*|thumbs\.db|desktop\.ini|__macosx|@eadir|rcfit\.log"
    r"|.*(\.(tmp|part|crdownload|tdms_index)|~)"
)
# Known by name so that a film is never read. Other documents are known by their content.
_DOCUMENT = re.compile(
    r"(?is).*\.(jpe?g|png|gif|bmp|tiff?|hei[cf]|webp|svg|mp4|mov|avi|mkv|wmv|pdf|docx?|odt|rtf"
    r"|pptx?|md|dwg|dxf|msg|eml|lnk|url)"
)
_PHOTO = re.compile(r"(?is).*\.(jpe?g|png|gif|bmp|tiff?|hei[cf]|webp)")  # HEIC only to warn of it


@dataclass(frozen=True)
class Dropped:
    """A file as one look found it."""

    path: Path
    size: int
    modified: int  # ns
    changed: int  # ns. A copy may keep the original's time of modification, but not this

    @classmethod
    def at(cls, path: Path) -> "Dropped":
        """The file as it is now. Raises OSError."""
        status = path.stat()
        return cls(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)

    @property
    def touched(self) -> int:
        """When it was last written, copied or moved, in ns."""
        return max(self.modified, self.changed)


@dataclass
class Folder:
    """One series. `key` is its name on disk. Files are named by their path within it."""

    key: str
    files: dict[str, Dropped] = field(default_factory=dict)
    documents: list[str] = field(default_factory=list)
    photos: dict[str, Dropped] = field(default_factory=dict)  # among the documents
    chapters: dict[str, Dropped] = field(default_factory=dict)  # likewise
    problems: list[Problem] = field(default_factory=list)
    is_listed_whole: bool = True

    @property
    def name(self) -> str:
        """The series' name as text."""
        return readable(self.key)


def natural(name: str) -> tuple[list[str | int], str]:
    """The order in which W2 comes before W10."""
    parts = re.split("([0-9]+)", name.casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], name


def cannot_open(error: OSError, file: str = "") -> Problem:
    """The problem to list for an input that the system will not open."""
    cause = f"It cannot be opened: {error.strerror or error}."
    return Problem(cause, "Close it in any other program, and check who may read it.", file=file)


def is_litter(name: str) -> bool:
    """Whether a file of this name is hidden, temporary or the system's own, and so is ignored."""
    return bool(_LITTER.fullmatch(name))


def is_document(name: str) -> bool:
    """Whether a file of this name is a photo, a film or a paper, and so is never read as a test."""
    return bool(_DOCUMENT.fullmatch(name))


def _children(folder: Path) -> Iterator[Path]:
    paths = [path for path in folder.iterdir() if not is_litter(path.name)]
    return iter(sorted(paths, key=lambda path: natural(path.name)))


def discover(raw_data: Path) -> list[Folder]:
    """The series that hold any file. Raises OSError if raw_data/ cannot be listed."""
    found: dict[str, Folder] = {}
    for path in _children(raw_data):
        is_series = os.path.isdir(path) and path.name.casefold() != STUDIES_FOLDER  # noqa: PTH112
        key = path.name if is_series else UNSORTED
        folder = found.setdefault(key, Folder(key))
        _add(
            folder, path, "" if is_series else readable(path.name), path if is_series else raw_data
        )
    filled = [folder for folder in found.values() if folder.files or folder.problems]
    return sorted(filled, key=lambda folder: natural(folder.name))


def _add(folder: Folder, path: Path, name: str, home: Path) -> None:
    """A series' own folder may be a link, as to a share. Within it, no link may lead out."""
    try:
        is_link = bool(name) and path.is_symlink()
        if is_link and (path.is_dir() or not _is_own(path, home)):
            cause = "This is a link to a folder, or to a file outside this series."
            folder.problems.append(Problem(cause, "Copy the files themselves here.", file=name))
        elif path.is_dir():
            for child in _children(path):
                _add(folder, child, f"{name}/{readable(child.name)}".lstrip("/"), home)
        elif chapter_name(name) and path.is_file():
            folder.documents.append(name)
            folder.chapters[name] = Dropped.at(path)
        elif is_document(name) or not path.is_file():
            folder.documents.append(name)
            if _PHOTO.fullmatch(name) and path.is_file():
                folder.photos[name] = Dropped.at(path)
        elif name in folder.files:
            cause = "Two files of this series have this name, and only the first was read."
            folder.problems.append(Problem(cause, "Rename one.", file=name))
        else:
            folder.files[name] = Dropped.at(path)
    except FileNotFoundError:
        pass  # removed while we looked
    except OSError as error:
        folder.problems.append(cannot_open(error, name))
        folder.is_listed_whole = False


def _is_own(link: Path, home: Path) -> bool:
    target = Path(os.path.realpath(link))
    is_loose = link.parent == home and home.name == "raw_data"
    return target.parent == home.resolve() if is_loose else target.is_relative_to(home.resolve())
