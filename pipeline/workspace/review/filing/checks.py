"""Checking a register or a settings file before it takes effect."""

from collections.abc import Callable

from pipeline.core.problems import Problem, Refusal
from pipeline.ingest.register import specimens as register
from pipeline.series.definition import read_table, role_of
from pipeline.series.settings import Settings, read_settings
from pipeline.workspace.discovery import Folder
from pipeline.workspace.review.excerpt import excerpt_inputs
from pipeline.workspace.review.pinned import with_file
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.settings_file import settings_or_defaults, stopping_fault
from pipeline.workspace.run import workspace_settings
from pipeline.workspace.store.file_history import Place


def check_file(review: Review, place: Place, read: Callable[[], bytes]) -> list[Problem]:
    """The warnings of a register. Raises Refusal if the file would stop a series that now runs.

    A file of any other use stops nothing, and is not read.
    """
    role, workspace = role_of(place.file), review.workspace
    if role not in ("settings", "register"):
        return []
    content = read()
    warnings: list[Problem] = []
    if not place.series:
        _check_for_every_series(review, read_settings(content, place.file))
        return []
    folder, defaults = review.folders().get(place.series), workspace_settings(workspace)
    folder = folder or Folder(place.series)
    before = excerpt_inputs(workspace, folder, "", None)
    after = with_file(before, place.file, content)
    if role == "settings":
        read_settings(content, place.file, defaults)
    else:
        settings = settings_or_defaults(review.workspace, folder)
        warnings += read_table([after.sources[place.file]], register.COLUMNS, settings).problems
    if (fault := stopping_fault(after, defaults)) and not stopping_fault(before, defaults):
        cause = f"That would stop the series. {fault.cause}"
        both = "" if role_of(fault.file) == role else f" Or change {fault.file} first."
        raise Refusal(cause, fault.remedy + both, fault.location, fault.file)
    return warnings


def _check_for_every_series(review: Review, defaults: Settings) -> None:
    try:
        present = workspace_settings(review.workspace)
    except Refusal:
        return  # no series runs now
    for folder in review.folders().values():
        inputs = excerpt_inputs(review.workspace, folder, "", None)
        if (fault := stopping_fault(inputs, defaults)) and not stopping_fault(inputs, present):
            raise Refusal(f"That would stop {folder.name}. {fault.cause}", fault.remedy)
