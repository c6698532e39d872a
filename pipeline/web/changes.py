"""The requests that change the workspace."""

from dataclasses import asdict

from pipeline.core.limits import check_size
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.workspace.folders import readable
from pipeline.workspace.review.chapters import save_chapter
from pipeline.workspace.review.saving import (
    Signature,
    needs_trial,
    save_edit,
    save_for_series,
    undo_save,
)
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.settings_file import save_settings
from pipeline.workspace.review.uploads import series_folder


def correct(review: Review, asked: requests.Correction) -> View:
    """Save corrections, or undo them with empty values."""
    signed = Signature(asked.by, asked.reason, asked.sha256)
    if asked.for_series and needs_trial(asked.subject, asked.edit):
        save_for_series(review, asked.subject, asked.edit, signed, asked.may_change_others)
    else:
        save_edit(review, asked.subject, asked.edit, signed)
    return {}


def undo(review: Review, asked: requests.Undo) -> View:
    """Take back one save, whole."""
    undo_save(review, asked.series, asked.specimen, asked.time, Signature(asked.by, asked.reason))
    return {}


def change_settings(review: Review, asked: requests.SettingsForm) -> View:
    """Save the settings that were changed."""
    save_settings(review.workspace, review.folder(asked.series), asked.values)
    review.changed()
    return {}


def write_chapter(review: Review, asked: requests.ChapterDraft) -> View:
    """Save a chapter, unless someone else has saved it since it was opened."""
    folder = review.folder(asked.series)
    saved = save_chapter(review.workspace, folder, asked.name, asked.text, asked.version)
    review.changed()
    return asdict(saved)


def issue(review: Review, asked: requests.Issue) -> View:
    """Issue a revision. The answer comes once that is done."""
    review.background.issue(review.folder(asked.series).name, asked.by, asked.revision)
    return {}


def check_series_name(review: Review, asked: requests.OfSeries) -> View:
    """The series into which an upload under this name would go."""
    return {"series": readable(series_folder(review.workspace, asked.series).name)}


def check_upload_size(review: Review, asked: requests.Size) -> View:
    """Refuse a file that is too large before any of it is sent."""
    check_size(asked.bytes)
    return {}
