"""What goes with a test file: its register rows, corrections, photos and second file."""

import posixpath
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from pipeline.core.problems import Refusal
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.matching import FileIndex, folded, stem
from pipeline.series.corrections import Correction
from pipeline.series.definition import role_of
from pipeline.series.inputs import Photo
from pipeline.series.options import read_options
from pipeline.series.photos import photo_folder, photos_by_specimen
from pipeline.series.settings import Settings
from pipeline.workspace.discovery import Folder
from pipeline.workspace.review.filing.grid import Grid
from pipeline.workspace.review.filing.register_rows import RegisterRows, carried
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.settings_file import series_settings
from pipeline.workspace.store import corrections
from pipeline.workspace.store.file_history import Belongings
from pipeline.workspace.store.moving import Plan

_OF_A_CORRECTION = ("specimen", "column", "value", "by", "reason", "sha256")
_FOLLOWS = "Carried over with the test."


@dataclass
class Home:
    """A series that a test leaves or joins. `files_of` has the file of each of its specimens."""

    folder: Folder
    settings: Settings
    rows: RegisterRows
    files_of: dict[str, str] = field(default_factory=dict)

    @classmethod
    def open(cls, review: Review, series: str, with_rows: bool) -> "Home":
        """The series need not exist yet. Raises Refusal if its rows are wanted and unreadable."""
        folder = review.folders().get(series) or Folder(series)
        held = review.held(series, None) if folder.files else None
        tests = held.fitted.specimens.tests if held and held.fitted else {}
        settings, rows = Settings(), RegisterRows(Grid.blank(), Settings().units, None)
        try:
            settings = series_settings(review.workspace, folder)
            rows = RegisterRows(_register_grid(folder, settings), settings.units, settings.decimal)
        except Refusal as refusal:
            if with_rows:
                cause = f"The series {series} has a fault. {refusal.problem.cause}"
                raise Refusal(cause, "Mend that first, or move the file without its row.") from None
        return cls(folder, settings, rows, {name: test.file for name, test in tests.items()})

    @property
    def tests(self) -> list[str]:
        """The names of its test files."""
        return [name for name in self.folder.files if role_of(name) == "test"]


def _register_grid(folder: Folder, settings: Settings) -> Grid:
    """The series' register, or a blank one. Raises Refusal."""
    for name, found in folder.files.items():
        if role_of(name) == "register":
            content = found.path.read_bytes()
            return Grid.read(name, content, register.COLUMNS, read_options(settings))
    return Grid.blank()


def name_of(file: str, rows: Iterable[Entry]) -> str:
    """The name of a file's test, or the start of the names of its several tests."""
    names = [row.text("specimen") for row in rows]
    return names[0] if len(names) == 1 and names[0] else stem(file)


def belongings_of(review: Review, home: Home, file: str, with_rows: bool) -> Belongings:
    """What would go with this test file."""
    names = [name for name, own in home.files_of.items() if own == file]
    rows = home.rows.of(file, home.tests, names)
    specimen = name_of(file, rows.values())
    names = names or [specimen] * (specimen not in home.files_of)
    own = set(map(folded, [file, *names]))
    others = set(map(folded, home.files_of)) - own
    record = corrections.read(review.workspace, home.folder.key)
    in_force = [
        as_carried(row)
        for row in record.in_force
        if folded(row.specimen) in own or (row.file == file and folded(row.specimen) not in others)
    ]
    photos = (Photo(name, "", bytes) for name in home.folder.photos)
    shown = photos_by_specimen(photos, [*home.files_of, *names])
    going = rows if with_rows else {}
    ours = [record.over(row, specimen) for row in going.values() or [Entry()]]
    theirs = [row for number, row in home.rows.entries.items() if number not in going]
    return Belongings(
        specimen,
        names,
        photos=[photo.name for name in names for photo in shown.get(name, ())],
        second_files=sorted(second_files(home, ours) - second_files(home, theirs) - {file}),
        rows={str(number): carried(row) for number, row in going.items()},
        units=home.settings.units.value,
        corrections=in_force,
    )


def as_carried(row: Correction) -> dict[str, str]:
    """The cells of a correction that do not depend on where its test is."""
    return {name: getattr(row, name) for name in _OF_A_CORRECTION}


def second_files(home: Home, rows: Iterable[Entry]) -> set[str]:
    """The files that these rows name as their second."""
    index, found = FileIndex(home.tests), set()
    for row in (row for row in rows if "second_file" in row):
        with suppress(Refusal):
            found.add(index.file_of(Entry.of({"file": row.text("second_file")})) or "")
    return found


@dataclass(frozen=True)
class Renaming:
    """How the names of a test change with its file. `pairs` has old names and their new ones."""

    pairs: Mapping[str, str]
    suffix: str = ""  # that told the test from a namesake

    def __call__(self, name: str) -> str:
        """A name is renamed whole, or at its start, as in "T1 Sheet2"."""
        name = name.removesuffix(self.suffix)
        for old in sorted(self.pairs, key=len, reverse=True):
            if folded(name) == folded(old) or name.startswith(f"{old} "):
                return self.pairs[old] + name[len(old) :]
        return name

    def of_photo(self, file: str, names: Iterable[str]) -> str:
        """The new name of a photo of one of the specimens `names`."""
        folder, base = posixpath.split(file)
        for name in sorted(names, key=len, reverse=True):
            if folded(folder) == folded(photo_folder(name)):
                return f"{photo_folder(self(name))}/{base}"
            if folded(base).startswith(folded(name)):
                return posixpath.join(folder, self(name) + base[len(name) :])
        return file


def renew_corrections(
    plan: Plan, series: str, rows: Iterable[Mapping[str, str]], file: str, by: str
) -> None:
    """Save `rows` again for the test in `file`. Each keeps its first author and reason."""
    saves: dict[tuple[str, str, str], dict[str, str]] = defaultdict(dict)
    for row in rows:
        reason = row["reason"]
        if not reason.startswith(_FOLLOWS):
            reason = f"{_FOLLOWS} {row['by']}: {reason}"
        saves[row["specimen"], reason, row["sha256"]][row["column"]] = row["value"]
    for (specimen, reason, sha256), values in saves.items():
        signed = {"by": by, "reason": reason, "file": file, "sha256": sha256}
        plan.correct(series, specimen=specimen, values=values, **signed)


def end_corrections(
    plan: Plan, series: str, rows: Iterable[Mapping[str, str]], by: str, reason: str
) -> None:
    """Undo `rows`, whose test no longer has that name in this series."""
    columns: dict[str, dict[str, str]] = defaultdict(dict)
    for row in rows:
        columns[row["specimen"]][row["column"]] = ""
    for specimen, values in columns.items():
        why = f"The test was renamed, moved or withdrawn: {reason}"
        plan.correct(series, specimen=specimen, values=values, by=by, reason=why)
