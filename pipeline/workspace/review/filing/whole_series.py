"""Renaming, withdrawing and restoring a series, with its corrections, results and history."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from filelock import Timeout

from pipeline.core.problems import Refusal
from pipeline.ingest.register.matching import folded
from pipeline.workspace.discovery import UNSORTED
from pipeline.workspace.folders import Workspace, readable
from pipeline.workspace.review.filing.places import files_of
from pipeline.workspace.review.session import Missing, Review
from pipeline.workspace.review.uploads import checked_name, series_folder
from pipeline.workspace.store.file_history import FileChange, Place
from pipeline.workspace.store.locks import lock_on
from pipeline.workspace.store.moving import Plan

_LONGEST_WAIT = 90.0  # seconds, for a run to end


@contextmanager
def between_runs(workspace: Workspace, is_needed: bool) -> Iterator[None]:
    """Wait for any run to end, and keep the next one out. Raises Refusal if that takes long."""
    if not is_needed:
        yield
        return
    try:
        lock = lock_on(workspace, "lock").acquire(timeout=_LONGEST_WAIT)
    except Timeout:
        raise Refusal("A run is still writing results.", "Try again when it has ended.") from None
    with lock:
        yield


def move(review: Review, plan: Plan, change: FileChange) -> FileChange:
    """Plan the moves of every path of the source. A withdrawn series keeps its name."""
    workspace, source, target = review.workspace, change.source, change.target
    if source.is_withdrawn:
        old, key = Workspace(workspace.root / source.series), target.series
    else:
        old, key = workspace, _key_of(review, source.series)
    if target.is_withdrawn:
        new, name = Workspace(workspace.root / target.series), source.series
    else:
        new, name = workspace, _free_name(review, target.series, source.series)
        change = replace(change, target=Place(name))
    moves = dict(zip(_paths(old, key), _paths(new, name), strict=True))
    if key == UNSORTED and not source.is_withdrawn and key in review.folders():
        del moves[old.raw_data / key]
        loose = files_of(workspace, review.folder(key))
        moves |= {path: new.raw_data / name / file for file, path in loose.items()}
    for path, place in moves.items():
        if path.exists():
            plan.move(path, place)
    return change


def _paths(workspace: Workspace, key: str) -> list[Path]:
    return [workspace.raw_data / key, *workspace.stored(key)]


def _keys(review: Review) -> dict[str, str]:
    """Each series' folder by its name, with those of which only the results are left."""
    published = (path.parent.name for path in review.workspace.fitted.glob("*/results.json"))
    present = (folder.key for folder in review.folders().values())
    return {readable(key): key for key in (*published, *present)}


def _key_of(review: Review, series: str) -> str:
    if key := _keys(review).get(series):
        return key
    raise Missing(f'There is no series "{series}".', "It may have been renamed.")


def _free_name(review: Review, wanted: str, own: str) -> str:
    name = checked_name(wanted)
    series_folder(review.workspace, name)
    if taken := [key for key in _keys(review) if key != own and folded(key) == folded(name)]:
        remedy = "Choose another name, or first rename or withdraw that series."
        raise Refusal(f"There is a series called {taken[0]} already.", remedy)
    return name
