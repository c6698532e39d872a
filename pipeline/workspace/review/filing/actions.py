"""What a person can do with a file or a series. Each is done whole, or is refused."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from pipeline.core.problems import Refusal
from pipeline.series.definition import role_of
from pipeline.workspace.folders import readable
from pipeline.workspace.review.filing import whole_series
from pipeline.workspace.review.filing.checks import check_file
from pipeline.workspace.review.filing.places import content_of, files_in, path_of
from pipeline.workspace.review.filing.transfer import Transfer
from pipeline.workspace.review.session import Missing, Review
from pipeline.workspace.review.uploads import checked_path, series_folder
from pipeline.workspace.sources import digest_if_any
from pipeline.workspace.store.file_history import (
    FileChange,
    Place,
    followed,
    kept_path,
    read_changes,
    shelf,
)
from pipeline.workspace.store.moving import Plan, changing


@dataclass(frozen=True)
class FileActions:
    """Changes signed by the person `by`. Without `with_rows`, register rows stay where they are."""

    review: Review
    by: str
    reason: str
    with_rows: bool = True
    undoing: FileChange | None = None

    def move(self, source: Place, target: Place) -> FileChange:
        """Rename a file or a series, or move a file to another series, which may be a new one."""
        are_series = all(place.series and not place.is_withdrawn for place in (source, target))
        if not are_series or bool(source.file) != bool(target.file):
            raise Refusal("That cannot be moved there.", "Give a series, and a name for a file.")
        if target.file:
            target = self._checked(target)
        if source == target:
            raise Refusal("It has that name already.", "Give another name, or another series.")
        change = FileChange("move", source, target)
        with self._changing(source) as plan:
            if not source.file:
                return self._commit(plan, whole_series.move(self.review, plan, change))
            if not self.undoing:
                check_file(self.review, target, lambda: content_of(self.review, source))
            return self._commit(plan, self._transfer(plan, change).move())

    def withdraw(self, source: Place) -> FileChange:
        """Take a file or a series out of use."""
        if source.is_withdrawn:
            raise Refusal("That is withdrawn already.", "There is nothing to do.")
        with self._changing(source) as plan:
            change = FileChange("withdraw", source, Place(shelf(plan.number), source.file))
            if not source.file:
                return self._commit(plan, whole_series.move(self.review, plan, change))
            return self._commit(plan, self._transfer(plan, change).withdraw())

    def replace(self, source: Place, name: str, content: bytes, seen: str | None) -> FileChange:
        """Put `content`, as the file `name`, in the place of `source`, which need not exist yet.

        `seen` is the SHA-256 of the file that the person saw, empty if there was none.
        """
        target = self._checked(Place(source.series, name))
        if role_of(name) != role_of(source.file) or not (
            source.series or role_of(name) == "settings"
        ):
            raise Refusal(
                f"{name} cannot take the place of {source.file}.", "Add it as a new file."
            )
        with self._changing(source) as plan:
            present = files_in(self.review, source.series).get(source.file)
            if seen not in (None, digest_if_any(present) if present else ""):
                cause = f"Someone else has changed {source.file} since you opened it."
                raise Refusal(cause, "Open it again, and repeat your change.")
            if not self.undoing:
                check_file(self.review, target, lambda: content)
            change = FileChange("replace", source, target)
            transfer = self._transfer(plan, change)
            return self._commit(plan, transfer.move(content) if present else transfer.add(content))

    def accept(self, place: Place, warning: str) -> FileChange:
        """Note that a warning has been looked into. The report still lists it."""
        with self._changing(None) as plan:
            return self._commit(plan, FileChange("accept", place, place, warning=warning))

    def take_back(self, number: int) -> FileChange:
        """Make the opposite change, wherever later ones have left the file or its series."""
        changes = read_changes(self.review.workspace)
        change = next((change for change in changes if change.number == number), None)
        if change is None or any(later.undoes == number for later in changes):
            raise Missing("That change has been taken back.", "There is nothing to do.")
        now = followed(change.target, changes, number)
        series = followed(Place(change.source.series), changes, number).series
        before = Place(series, change.source.file) if change.source.file else change.source
        if (before if change.action == "withdraw" else now).is_withdrawn:
            raise Refusal("That file or series has been withdrawn since.", "Restore it first.")
        had_rows = change.action != "move" or bool(change.belongings.rows)
        actions = replace(self, undoing=change, with_rows=self.with_rows and had_rows)
        return actions._reverse(change, now, before)

    def _reverse(self, change: FileChange, now: Place, before: Place) -> FileChange:
        if change.action == "move":
            return self.move(now, before)
        if change.action == "restore":
            return self.withdraw(now)
        if change.action == "withdraw":
            return self._restore(change, before)
        if change.action == "replace":
            kept = kept_path(self.review.workspace, change.number, change.source)
            if not kept.exists():  # the change made the first such file
                return self.withdraw(now)
            self.review.workspace.check_writable(kept)
            path_of(self.review, now)
            name = change.source.file if now.file == change.target.file else now.file
            return self.replace(now, name, kept.read_bytes(), None)
        opposite = FileChange("accept", now, now, warning=change.warning)
        if change.action == "accept":
            opposite = replace(opposite, action="reopen")
        with self._changing(None) as plan:
            return self._commit(plan, opposite)

    def _restore(self, withdrawal: FileChange, target: Place) -> FileChange:
        change = FileChange("restore", withdrawal.target, target)
        with self._changing(target) as plan:
            if not target.file:
                return self._commit(plan, whole_series.move(self.review, plan, change))
            return self._commit(plan, self._transfer(plan, change).restore(withdrawal))

    def _checked(self, place: Place) -> Place:
        """The place under its series' own spelling. Raises Refusal for a name that will not do."""
        series = place.series
        if series and series not in self.review.folders():
            series = readable(series_folder(self.review.workspace, series).name)
        return Place(series, checked_path(place.file))

    def _transfer(self, plan: Plan, change: FileChange) -> Transfer:
        numbers = list(map(int, self.undoing.belongings.rows)) if self.undoing else []
        return Transfer(self.review, plan, self._signed(change), self.with_rows, numbers)

    def _signed(self, change: FileChange) -> FileChange:
        undoes = self.undoing.number if self.undoing else 0
        return replace(change, by=self.by.strip(), reason=self.reason.strip(), undoes=undoes)

    def _commit(self, plan: Plan, change: FileChange) -> FileChange:
        return plan.commit(self._signed(change))

    @contextmanager
    def _changing(self, place: Place | None) -> Iterator[Plan]:
        """A whole series takes its results along, so no run may be writing them."""
        workspace, is_series = self.review.workspace, bool(place and not place.file)
        if place and place.file and place.series in self.review.folders():
            self.review.held(place.series, None)  # which may take long, and needs no lock
        try:
            with whole_series.between_runs(workspace, is_series), changing(workspace) as plan:
                yield plan
        finally:
            self.review.changed()
