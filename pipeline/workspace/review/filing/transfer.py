"""The steps that take one file from its place to another, with all that belongs to its test."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pipeline.core.problems import Refusal
from pipeline.ingest.register.matching import folded, stem
from pipeline.series.definition import role_of
from pipeline.series.inputs import SETTINGS
from pipeline.workspace.discovery import UNSORTED
from pipeline.workspace.review.filing import carrying
from pipeline.workspace.review.filing.carrying import Home, Renaming
from pipeline.workspace.review.filing.places import (
    content_of,
    files_in,
    new_path,
    path_of,
)
from pipeline.workspace.review.filing.renamed_rows import follow_renamed_specimens
from pipeline.workspace.review.pinned import rival_of
from pipeline.workspace.review.session import Review
from pipeline.workspace.store.file_history import Belongings, FileChange, Place, kept_path
from pipeline.workspace.store.moving import Plan

_NO_SETTINGS = b"# Settings for this series alone.\n"


@dataclass
class Transfer:
    """Fills `plan` for `change`. Without `with_rows`, the register's rows stay where they are.

    `row_numbers` are the places that the test's rows once had in the series that it returns to.
    """

    review: Review
    plan: Plan
    change: FileChange
    with_rows: bool = True
    row_numbers: Sequence[int] = ()
    _homes: dict[str, Home] = field(default_factory=dict)

    def move(self, content: bytes | None = None) -> FileChange:
        """Move the source to the target. With `content`, that takes the file's place there."""
        source, target = self.change.source, self.change.target
        own = self._belongings()
        if content is None:
            self._follow_register(lambda: content_of(self.review, source))
            self.plan.move(path_of(self.review, source), self._free_path(target, source))
        else:
            self._follow_register(lambda: content)
            self.keep(source)
            self.plan.add(self._free_path(target, source), content)
        if own and source != target:
            own = self._arrive(own, source.file, self._present_path)
        elif source.series == target.series and source.series and source != target:
            self._follow_second_file()
        return self._finish(own)

    def add(self, content: bytes) -> FileChange:
        """Make the target, which has no earlier version."""
        self._follow_register(lambda: content)
        self.plan.add(self._free_path(self.change.target), content)
        return self.change

    def withdraw(self) -> FileChange:
        """Move the source into the history."""
        source, own = self.change.source, self._belongings()
        self._follow_register(lambda: b"")
        self.keep(source)
        if own:
            for file in (*own.photos, *own.second_files):
                self.keep(Place(source.series, file))
            self._leave(own, own.corrections)
        return self._finish(own)

    def restore(self, withdrawal: FileChange) -> FileChange:
        """Bring back to the target what that change withdrew."""

        def kept(file: str) -> Path:
            place = replace(withdrawal.source, file=file)
            return kept_path(self.review.workspace, withdrawal.number, place)

        file, own = withdrawal.source.file, withdrawal.belongings
        self._follow_register(kept(file).read_bytes)
        self.plan.move(kept(file), self._free_path(self.change.target))
        if own.specimen:
            own = self._arrive(own if self.with_rows else replace(own, rows={}), file, kept)
        return self._finish(own)

    def keep(self, place: Place) -> None:
        """Take a file out of use, into the folder of this change."""
        kept = kept_path(self.review.workspace, self.plan.number, place)
        self.plan.move(path_of(self.review, place), kept)

    def _home(self, series: str) -> Home:
        if series not in self._homes:
            self._homes[series] = Home.open(self.review, series, self.with_rows)
        return self._homes[series]

    def _present_path(self, file: str) -> Path:
        return path_of(self.review, replace(self.change.source, file=file))

    def _belongings(self) -> Belongings | None:
        source = self.change.source
        folder = self.review.folders().get(source.series)
        is_test = folder and source.file in folder.files and role_of(source.file) == "test"
        if not is_test or source == self.change.target:
            return None
        home = self._home(source.series)
        if source.file in carrying.second_files(home, home.rows.entries.values()):
            return None
        return carrying.belongings_of(self.review, home, source.file, self.with_rows)

    def _free_path(self, place: Place, leaving: Place | None = None) -> Path:
        """Raises Refusal if another file has this name, or this use."""
        others = [
            f for f in files_in(self.review, place.series) if Place(place.series, f) != leaving
        ]
        if rival := rival_of(place.file, others):
            cause = f"{place.series or 'The workspace'} already has {rival}."
            raise Refusal(cause, "Choose another name, or first rename or withdraw that file.")
        return new_path(self.review, place)

    def _arrive(self, own: Belongings, old: str, path_now: Callable[[str], Path]) -> Belongings:
        """Give the belongings of the file `old` to the target, and say which of them went."""
        source, target = self.change.source, self.change.target
        if role_of(target.file) != "test":  # such as a register under a wrong name
            self._leave(replace(own, rows={}), own.corrections)
            return Belongings()
        home, is_within = self._home(target.series), source.series == target.series
        tests = [name for name in home.tests if not (is_within and name == old)]
        found = home.rows.of(target.file, [*tests, target.file], () if is_within else own.names)
        waiting = [row for n, row in found.items() if not (is_within and str(n) in own.rows)]
        if waiting:  # the series knows this test, so the row that it had was another's
            own = replace(own, rows={})
        by_file = Renaming({old: target.file, stem(old): stem(target.file)})
        specimen = by_file(own.specimen) if own.rows else carrying.name_of(target.file, waiting)
        suffix = f" ({old})" * (stem(old) != stem(target.file))
        renamed = Renaming({**by_file.pairs, own.specimen: specimen}, suffix)
        self._check_names(home, set(map(renamed, own.names)), old if is_within else "")
        self._place_rows(home, own, renamed, is_within)
        companions = {file: renamed.of_photo(file, own.names) for file in own.photos}
        for file, new in (companions | {file: file for file in own.second_files}).items():
            if not (is_within and file == new):
                free = self._free_path(Place(target.series, new), Place(source.series, file))
                self.plan.move(path_now(file), free)
        rows = [row | {"specimen": renamed(row["specimen"])} for row in own.corrections]
        carrying.renew_corrections(self.plan, home.folder.key, rows, target.file, self.change.by)
        if not source.is_withdrawn:
            staying = {folded(row["specimen"]) for row in rows if is_within}
            ended = [row for row in own.corrections if folded(row["specimen"]) not in staying]
            self._leave(replace(own, rows={}) if is_within else own, ended)
        return own

    def _check_names(self, home: Home, names: set[str], own_file: str) -> None:
        """Corrections go by name, so those of one test would reach its namesake."""
        taken = {folded(name) for name, file in home.files_of.items() if file != own_file}
        if same := sorted(name for name in names if folded(name) in taken):
            cause = f"{home.folder.name} already has a test called {same[0]}."
            raise Refusal(cause, "Choose another name, or first rename or withdraw that test.")

    def _place_rows(self, home: Home, own: Belongings, renamed: Renaming, is_within: bool) -> None:
        file, places = self.change.target.file, iter(self.row_numbers)
        for number, cells in own.rows.items():
            new = {"file": file} if "file" in cells else {}
            if "specimen" in cells:
                new["specimen"] = renamed(cells["specimen"][0])
            if is_within:
                for column, text in new.items():
                    home.rows.set(int(number), column, text)
            else:
                named = cells | {column: [text, ""] for column, text in new.items()}
                home.rows.add(named, own.units, next(places, None))

    def _leave(self, own: Belongings, ended: Sequence[dict[str, str]]) -> None:
        home, change = self._home(self.change.source.series), self.change
        for number in own.rows:
            home.rows.remove(int(number))
        carrying.end_corrections(self.plan, home.folder.key, ended, change.by, change.reason)

    def _follow_register(self, read: Callable[[], bytes]) -> None:
        """A register that comes or goes may give tests other names. `read` gives the target."""
        source, target = self.change.source, self.change.target
        registers = {
            place.series: read() if is_target else b""
            for place, is_target in ((source, False), (target, True))
            if role_of(place.file) == "register" and not place.is_withdrawn
        }
        for series, content in registers.items():
            follow_renamed_specimens(self.review, self.plan, self.change, series, content)

    def _follow_second_file(self) -> None:
        """The rows that name the source as their second file take its new name."""
        if home := self._homes.get(self.change.source.series):
            for number, row in home.rows.entries.items():
                if self.change.source.file in carrying.second_files(home, [row]):
                    home.rows.set(number, "second_file", self.change.target.file)

    def _finish(self, own: Belongings | None) -> FileChange:
        for series, home in self._homes.items():
            if saved := home.rows.saved():
                if home.rows.grid.content:
                    self.keep(Place(series, home.rows.grid.file))
                self.plan.add(new_path(self.review, Place(series, saved[0])), saved[1])
        self._keep_series_listed(own or Belongings())
        return replace(self.change, belongings=own or Belongings())

    def _keep_series_listed(self, own: Belongings) -> None:
        """A series with no file at all would keep its last report, as on a share that is gone."""
        source = self.change.source
        folder = self.review.folders().get(source.series)
        if not folder or folder.key == UNSORTED or source.series == self.change.target.series:
            return
        if (
            folder.files.keys() <= {source.file, *own.second_files}
            and role_of(source.file) != "settings"
        ):
            self.plan.add(new_path(self.review, Place(source.series, SETTINGS)), _NO_SETTINGS)
