"""Where a `Place` is on the disk. Only a file that a listing has found is ever touched."""

import contextlib
from pathlib import Path

from pipeline.core.problems import Refusal
from pipeline.series.inputs import SETTINGS_NAMES
from pipeline.workspace.discovery import UNSORTED, Folder, natural
from pipeline.workspace.folders import Workspace, readable
from pipeline.workspace.review.session import Missing, Review
from pipeline.workspace.review.uploads import checked_path, series_folder
from pipeline.workspace.store import corrections
from pipeline.workspace.store.file_history import Place


def files_of(workspace: Workspace, folder: Folder) -> dict[str, Path]:
    """Every file of a series by its name, with those that could not be opened."""
    home = home_of(workspace, folder)
    others = [*folder.documents, *(problem.file for problem in folder.problems if problem.file)]
    found = folder.files | folder.photos
    paths = {name: home / name for name in others} | {name: found[name].path for name in found}
    return {name: paths[name] for name in sorted(paths, key=natural)}


def home_of(workspace: Workspace, folder: Folder) -> Path:
    """The series' own folder. That of the loose files is raw_data/ itself."""
    home = workspace.raw_data / folder.key
    return workspace.raw_data if folder.key == UNSORTED and not home.is_dir() else home


def workspace_files(workspace: Workspace) -> dict[str, Path]:
    """The files outside raw_data/ that can draw a warning."""
    root = workspace.root
    paths = [*(root / name for name in SETTINGS_NAMES), *sorted(root.glob("templates/[!.]*"))]
    paths += [
        path for path in sorted(root.glob("corrections/[!.]*")) if not _is_record(workspace, path)
    ]
    return {readable(workspace.relative(path)): path for path in paths if path.is_file()}


def _is_record(workspace: Workspace, path: Path) -> bool:
    """Whether it is a series' record of corrections, and can be read."""
    with contextlib.suppress(Refusal, OSError):
        corrections.read(workspace, path.stem)
        has_series = path.stem == UNSORTED or (workspace.raw_data / path.stem).is_dir()
        return has_series and path == workspace.corrections(path.stem)
    return False


def files_in(review: Review, series: str) -> dict[str, Path]:
    """The present files of a series, which need not exist, or with none those of the workspace."""
    if not series:
        return workspace_files(review.workspace)
    folder = review.folders().get(series)
    return files_of(review.workspace, folder) if folder else {}


def path_of(review: Review, place: Place) -> Path:
    """The file at this place. Raises Missing."""
    if path := files_in(review, place.series).get(place.file):
        return path
    raise Missing(f'There is no file "{place.file}".', "It may have been moved or withdrawn.")


def content_of(review: Review, place: Place) -> bytes:
    """Raises Missing, or OSError for a link, which could lead out of the workspace."""
    path = path_of(review, place)
    folder = review.folders().get(place.series)
    if not (folder and place.file in folder.files | folder.photos):  # whose links were checked
        review.workspace.check_writable(path)
    return path.read_bytes()


def new_path(review: Review, place: Place) -> Path:
    """Where a file would go. Raises Refusal for a name that cannot be used."""
    if not place.series:
        return review.workspace.root / checked_path(place.file)
    folder = review.folders().get(place.series)
    home = home_of(review.workspace, folder) if folder else None
    return (home or series_folder(review.workspace, place.series)) / checked_path(place.file)
