"""Where things are in a workspace, and where the built-in files are."""

import errno
import os
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from pipeline.series.inputs import SETTINGS
from pipeline.workspace.released_templates import is_mere_copy

PACKAGE = Path(__file__).resolve().parent.parent
# The wheel carries the templates and examples inside the package. A checkout has them beside it.
BUNDLED = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent


@dataclass(frozen=True)
class Workspace:
    """The folder that holds raw_data/. A series is named here by its folder's name on disk."""

    root: Path

    @property
    def raw_data(self) -> Path:
        """The test files, which a run never writes to."""
        return self.root / "raw_data"

    @property
    def fitted(self) -> Path:
        """The tables and their history."""
        return self.root / "fitted"

    @property
    def reports(self) -> Path:
        """The current PDFs and the status page."""
        return self.root / "reports"

    @property
    def private(self) -> Path:
        """The locks, and whatever can be worked out again."""
        return self.root / ".rcfit"

    @property
    def exists(self) -> bool:
        """Whether the folder is a workspace at all."""
        return any(path.exists() for path in (self.raw_data, self.fitted, self.root / SETTINGS))

    def corrections(self, series: str) -> Path:
        """The series' record of corrections, which need not exist."""
        return self.root / "corrections" / f"{series}.csv"

    def report(self, series: str) -> Path:
        """The series' current PDF."""
        return self.reports / f"{series}.pdf"

    def word_report(self, series: str) -> Path:
        """The series' current Word file, which it has only if its `formats` ask for one."""
        return self.reports / f"{series}.docx"

    def figures(self, series: str) -> Path:
        """The folder of the figures that go with its Word file."""
        return self.reports / f"{series}-figures"

    def latest_records(self, series: str) -> tuple[Path, Path]:
        """The copies of the latest revision's record: beside the history, and outside fitted/."""
        return self.fitted / series / ".revision.json", self.private / "revisions" / series

    def stored(self, series: str) -> list[Path]:
        """Every file and folder that is kept for a series outside raw_data/, existing or not."""
        reports = [self.report(series), self.word_report(series), self.figures(series)]
        others = [self.corrections(series), self.latest_records(series)[1]]
        return [self.fitted / series, *reports, *others]

    def relative(self, path: Path) -> str:
        """A path within the workspace, as people and records name it."""
        return path.relative_to(self.root).as_posix()

    def check_writable(self, path: Path) -> None:
        """Raises OSError (ELOOP) if `path` is outside the workspace, or reached through a link.

        Anyone who can write to a shared workspace can plant a link in it. Following it would
        write with our rights wherever they chose, raw_data/ included.
        """
        place = self.root
        for part in path.relative_to(self.root).parts:
            place /= part
            if part == ".." or _is_link(place):
                raise OSError(errno.ELOOP, "it is a link, and no write follows one", str(place))

    def templates(self) -> dict[str, bytes]:
        """The built-in files, and over them those that the lab has edited or added."""
        return _files_in(BUNDLED / "templates") | self.edited_templates()

    def edited_templates(self) -> dict[str, bytes]:
        """The workspace's own files, less the unedited copies of any release's templates."""
        built_in, own = _files_in(BUNDLED / "templates"), self.own_templates().items()
        return {
            name: text for name, text in own if not is_mere_copy(name, text, built_in.get(name))
        }

    def own_templates(self) -> dict[str, bytes]:
        """The files in the workspace's templates/, by name."""
        return _files_in(self.root / "templates")


def _files_in(folder: Path) -> dict[str, bytes]:
    paths = sorted(folder.glob("[!.~]*"))  # Word leaves a ~$ file beside one that is open
    return {readable(path.name): path.read_bytes() for path in paths if path.is_file()}


def _is_link(path: Path) -> bool:
    """A symbolic link, or a junction on Windows, which `Path.is_symlink` does not see."""
    try:
        path.readlink()
    except (OSError, ValueError):
        return False
    return True


def readable(name: str) -> str:
    """A file name as text, whatever the locale and whichever system wrote it."""
    try:
        name.encode("utf-8")
    except UnicodeEncodeError:
        name = os.fsencode(name).decode("utf-8", "backslashreplace")
    return unicodedata.normalize("NFC", name)
