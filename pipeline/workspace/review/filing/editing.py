"""The files that are edited on the page: a table as a grid, and the settings as text."""

import re
from collections.abc import Sequence

from pipeline.core.problems import Refusal
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.matching import folded, stem
from pipeline.series.definition import role_of
from pipeline.series.inputs import SETTINGS
from pipeline.series.options import read_options
from pipeline.studies import STUDIES, study_named
from pipeline.workspace.review.filing.grid import NEW_REGISTER, Grid
from pipeline.workspace.review.filing.places import content_of, files_in
from pipeline.workspace.review.pinned import rival_of
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.settings_file import settings_or_defaults
from pipeline.workspace.store.file_history import Place


def open_table(review: Review, series: str, file: str) -> Grid:
    """A study's table, or with no `file` the register, which need not exist. Raises Refusal."""
    folder = review.folders().get(series) or review.folder(series)
    file = file or rival_of(NEW_REGISTER, folder.files) or ""
    if file and role_of(file) not in ("register", "study"):
        raise Refusal(
            f"{file} is not a register or a study's table.", "Edit it, and drop it again."
        )
    if not file or (file == NEW_REGISTER and file not in folder.files):
        return Grid.blank()
    place = Place(series, file)
    return read_grid(review, place, content_of(review, place))


def read_grid(review: Review, place: Place, content: bytes) -> Grid:
    """The cells of a table with this content, as its series reads them. Raises Refusal."""
    settings = settings_or_defaults(review.workspace, review.folder(place.series))
    return Grid.read(place.file, content, known_columns(place.file), read_options(settings))


def known_columns(file: str) -> Sequence[str]:
    """The columns that rcfit reads in this table."""
    if role_of(file) == "register":
        return register.COLUMNS
    study = re.sub("[ _]", "-", folded(stem(file)))
    return study_named(study).columns if study in STUDIES else ()


def open_settings(review: Review, series: str) -> tuple[Place, bytes | None]:
    """A series' settings file, or with none the workspace's, and its content if it exists."""
    if series:
        review.folder(series)
    file = rival_of(SETTINGS, files_in(review, series))
    place = Place(series, file or SETTINGS)
    return place, content_of(review, place) if file else None
