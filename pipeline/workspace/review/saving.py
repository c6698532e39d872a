"""Saving an edit of a specimen. It is tried first, and a refusal leaves nothing written."""

from dataclasses import dataclass, replace

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.series.inputs import SETTINGS
from pipeline.series.options import series_options
from pipeline.workspace.review.excerpt import Subject
from pipeline.workspace.review.pinned import analyst_of, with_file
from pipeline.workspace.review.series_hints import Reach, as_settings, still_needed
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.settings_file import (
    rewrite_settings,
    settings_content,
)
from pipeline.workspace.review.trial import Edit, Trial, try_edit
from pipeline.workspace.run import workspace_settings
from pipeline.workspace.sources import pin
from pipeline.workspace.store import corrections
from pipeline.workspace.store.corrections import Change


@dataclass(frozen=True)
class Signature:
    """Who saves and why. `sha256` is that of the test file that they were looking at."""

    by: str
    reason: str
    sha256: str = ""


def needs_trial(subject: Subject, edit: Edit) -> bool:
    """False for an undo, and for setting a file aside, which is `exclude` under its whole name.

    Those two need no fit, and not even the specimen.
    """
    is_undo = bool(subject.specimen) and not any(edit.values.values())
    is_set_aside = subject.specimen == subject.file and edit.values.keys() == {"exclude"}
    return not (is_undo or is_set_aside)


def save_edit(review: Review, subject: Subject, edit: Edit, signed: Signature) -> None:
    """Add the edit to the record. Raises Refusal, having saved nothing."""
    if needs_trial(subject, edit):
        edit = _with_seen(review, subject, edit, signed.by)
        change = _as_change(_checked(review, subject, edit, signed.sha256))
    else:
        change = Change(subject.specimen, edit.values, file=subject.file, sha256=signed.sha256)
    _append(review, subject, replace(change, seen=edit.seen), signed)


def undo_save(review: Review, series: str, specimen: str, time: str, signed: Signature) -> None:
    """Take back the whole save that was made at `time`, even if its specimen has gone."""
    held = review.holder(series).latest
    row = held.fitted.specimens.entries.get(specimen) if held and held.fitted else None
    key = review.folder(series).key
    corrections.undo(review.workspace, key, specimen, time, signed.by, signed.reason, row)
    review.changed()


def save_for_series(
    review: Review, subject: Subject, edit: Edit, signed: Signature, may_change_others: bool
) -> None:
    """Save a choice of columns or formulas for its file, and for the others of its series.

    Raises Refusal if that would change a test that is read today, unless it `may_change_others`.
    """
    trial = _checked(review, subject, replace(edit, scope="file"), signed.sha256)
    if not may_change_others and (changed := reach_of(review, trial).change):
        cause = f"That would change how {listed(changed, most=3)} is read."
        raise Refusal(cause, "Use them for this file alone.")
    saved = review.excerpt(subject).corrections.of(trial.owner)
    needed = still_needed(trial.excerpt, trial.values).items()
    if values := {name: value for name, value in needed if value or name in saved}:
        _append(review, subject, replace(_as_change(trial), values=values), signed)
    settings = as_settings(trial.excerpt, trial.values, workspace_settings(review.workspace))
    try:
        rewrite_settings(review.workspace, review.folder(subject.series), settings)
    finally:
        review.changed()


def reach_of(review: Review, trial: Trial) -> Reach:
    """What the trial's choice would do to the other files, if it held for the series."""
    workspace, series = review.workspace, trial.excerpt.inputs.name
    folder, defaults = review.folder(series), workspace_settings(workspace)
    content = as_settings(trial.excerpt, trial.values, defaults)(
        settings_content(workspace, folder)
    )
    whole = pin(workspace, folder, {})
    with review.runner(series, is_trial=False) as run:
        before = analyst_of(workspace, whole, run).fitted(series)
        after = analyst_of(workspace, with_file(whole, SETTINGS, content), run).fitted(series)
    return Reach.between(before, after, trial.excerpt.file)


def _with_seen(review: Review, subject: Subject, edit: Edit, by: str) -> Edit:
    """Keep the stretches that someone else left out, if a script sends `omit` without `seen`.

    A list that repeats one of those stretches was written with them in view, and replaces them.
    """
    if "omit" in edit.seen or not edit.values.get("omit"):
        return edit
    saved = review.excerpt(subject)
    now = saved.corrections.of(saved.name).get("omit")
    if now is None or now.by == by.strip():
        return edit
    theirs, mine = (set(map(str.strip, t.split(";"))) for t in (now.value, edit.values["omit"]))
    return edit if theirs & mine else replace(edit, seen={**edit.seen, "omit": ""})


def _checked(review: Review, subject: Subject, edit: Edit, sha256: str) -> Trial:
    """The edit's trial. Raises Refusal if it should not be saved."""
    if review.holder(subject.series).latest is None or "group" in edit.values:
        review.held(subject.series, None)  # only the whole series shows who shares a name
    saved = review.excerpt(subject)
    if subject.specimen not in ("", saved.name):
        raise Refusal(f'This specimen is now called "{saved.name}".', "Open it again.")
    if sha256 not in ("", saved.sha256):
        raise Refusal("The test file has just changed.", "Look at it again, then save.")
    trial = try_edit(review, saved, edit)
    if fault := trial.fault:
        raise Refusal(fault.cause, fault.remedy)
    series_options(trial.excerpt.definition)  # a column of the lab's own can upset a setting
    return trial


def _as_change(trial: Trial) -> Change:
    return Change(trial.owner, trial.values, file=trial.excerpt.file, sha256=trial.excerpt.sha256)


def _append(review: Review, subject: Subject, change: Change, signed: Signature) -> None:
    key = review.folder(subject.series).key
    corrections.append(review.workspace, key, replace(change, by=signed.by, reason=signed.reason))
    review.changed()
