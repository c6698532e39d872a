"""Files that arrive over the page. Each appears in raw_data/ whole, or not at all."""

import contextlib
import hashlib
import itertools
import os
import posixpath
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from pipeline.core.limits import check_size
from pipeline.core.problems import Refusal
from pipeline.ingest.register.matching import folded
from pipeline.series.definition import role_of
from pipeline.series.inputs import STUDIES_FOLDER
from pipeline.workspace.discovery import is_litter
from pipeline.workspace.folders import Workspace, readable
from pipeline.workspace.sources import digest_if_any
from pipeline.workspace.store.locks import lock_on

# What Windows forbids holds everywhere, since a workspace is often a share that it must open.
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f]')
_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?")
_LONGEST_NAME = 200  # bytes, which leaves room for an extension within the usual 255
_LONGEST_WAIT = 60.0  # seconds, for another upload to take its place


class Taken(Refusal):
    """The series has another file of this name. `free_name` is one that it has not."""

    def __init__(self, name: str, free_name: str) -> None:
        cause = f"This series already has a different file called {name}."
        super().__init__(cause, "A file is never overwritten, so give this one another name.")
        self.free_name = free_name


def checked_name(name: str) -> str:
    """The name of a new file or series. Raises Refusal unless it is one plain name."""
    is_text = not any(unicodedata.category(letter) == "Cs" for letter in name)
    if not (is_text and name.strip()) or _FORBIDDEN.search(name):
        remedy = 'Use a name without / \\ : * ? " < > or |.'
    elif name != name.strip() or name.endswith("."):
        remedy = "Use a name that does not end with a dot, or start or end with a space."
    elif is_litter(name) or _DEVICES.fullmatch(name):
        remedy = "It is the name of a hidden, temporary or system file. Use another."
    elif len(name.encode()) > _LONGEST_NAME:
        remedy = "Use a shorter name."
    else:
        return unicodedata.normalize("NFC", name)
    raise Refusal(f'"{name}" cannot be used as a name.', remedy)


def checked_path(path: str) -> str:
    """A new file's name within its series, with any subfolders. Raises as `checked_name` does."""
    return "/".join(map(checked_name, path.split("/")))


def free_name(path: str, taken: Iterable[str]) -> str:
    """`path` if no file has it, and else the first of "T1 (2).csv" and so on that none has."""
    (start, suffix), known = posixpath.splitext(path), set(map(folded, taken))
    names = itertools.chain([path], (f"{start} ({n}){suffix}" for n in itertools.count(2)))
    return next(name for name in names if folded(name) not in known)


def series_folder(workspace: Workspace, series: str) -> Path:
    """The folder of the series of this name in any letter case, which need not exist yet."""
    known = _entries(workspace.raw_data).get(folded(series))
    if known and known.is_dir() and folded(series) != STUDIES_FOLDER:
        return known
    if known or folded(series) == STUDIES_FOLDER:
        raise Refusal(f'"{series}" cannot be the name of a series.', "Choose another.")
    return workspace.raw_data / checked_name(series)


def _entries(folder: Path) -> dict[str, Path]:
    paths = folder.iterdir() if folder.is_dir() else ()
    return {folded(readable(path.name)): path for path in paths}


@dataclass(frozen=True)
class Stored:
    """Where an upload went. It is not new if the very same file was there already."""

    series: str
    file: str
    is_new: bool


class Upload:
    """Takes a file piece by piece into `received`, and then gives it its place."""

    def __init__(self, workspace: Workspace, home: Path, target: Path, received: BinaryIO) -> None:
        self.series, self.file = readable(home.name), readable(target.relative_to(home).as_posix())
        self._workspace, self._target, self._received = workspace, target, received
        self._digest = hashlib.sha256()

    @property
    def digest(self) -> str:
        """The SHA-256 of what has come."""
        return self._digest.hexdigest()

    def content(self) -> bytes:
        """All that has come, for a file that is compared with another or replaces it."""
        self._received.seek(0)
        return self._received.read()

    def write(self, piece: bytes) -> None:
        """Add the next piece. Raises Refusal as soon as the file passes the limit."""
        check_size(self._received.tell() + len(piece))
        self._received.write(piece)
        self._digest.update(piece)

    def finish(self) -> Stored:
        """Put the file in its series. Raises Taken if a file with other content has its name."""
        target, folder = self._target, posixpath.dirname(self.file)
        with lock_on(self._workspace, "uploads.lock").acquire(timeout=_LONGEST_WAIT):
            self._workspace.check_writable(target.parent)
            entries = _entries(target.parent)
            other = entries.get(folded(target.name))
            if other and not other.is_symlink() and digest_if_any(other) == self.digest:
                return Stored(self.series, posixpath.join(folder, readable(other.name)), False)
            _check_only_register(self.file, entries.values())
            if other:
                raise Taken(target.name, free_name(target.name, entries))
            target.parent.mkdir(parents=True, exist_ok=True)
            self._place()
        return Stored(self.series, self.file, is_new=True)

    def _place(self) -> None:
        """A hard link appears at once, and never replaces a file that has just landed."""
        target = self._target
        try:
            with self._draft_in(self._workspace.private) as draft:
                os.link(draft, target)
        except FileExistsError:
            raise
        except OSError:  # raw_data/ is on another disk, or on one without hard links
            with self._draft_in(target.parent) as draft:
                if target.exists():
                    raise FileExistsError(target) from None
                draft.rename(target)

    @contextlib.contextmanager
    def _draft_in(self, folder: Path) -> Iterator[Path]:
        """A whole copy on the disk, under a name that runs ignore and the next upload clears."""
        draft = folder / ".upload.part"
        draft.unlink(missing_ok=True)
        try:
            with draft.open("xb") as copy:
                self._received.seek(0)
                shutil.copyfileobj(self._received, copy)
                copy.flush()
                os.fsync(copy.fileno())
            yield draft
        finally:
            draft.unlink(missing_ok=True)


def _check_only_register(name: str, others: Iterable[Path]) -> None:
    """A second register would stop the whole series."""
    registers = [other.name for other in others if role_of(other.name) == "register"]
    if registers and role_of(name) == "register":
        cause = f"This series already has the register {registers[0]}."
        raise Refusal(cause, "Replace that one, or withdraw it first.")


@contextlib.contextmanager
def receiving(
    workspace: Workspace, series: str, name: str, subfolder: str = ""
) -> Iterator[Upload]:
    """An upload into a series, new or not. Raises Refusal for a name, or OSError for a link."""
    home = place = series_folder(workspace, series)
    for part in checked_path(subfolder).split("/") if subfolder else ():
        place = _entries(place).get(folded(part), place / part)
    target = place / checked_name(name)
    for folder in (target.parent, workspace.private):
        workspace.check_writable(folder)
    workspace.private.mkdir(exist_ok=True)
    # The system removes such a file however the server ends.
    with tempfile.TemporaryFile(dir=workspace.private) as received:
        yield Upload(workspace, home, target, received)
