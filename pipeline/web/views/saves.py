"""The record of corrections, by row and by save."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict

from pipeline.series.corrections import Correction, Corrections
from pipeline.web.views import View
from pipeline.workspace.review.fields import label_of


def record_view(rows: Iterable[Correction], record: Corrections, sha256: str = "") -> list[View]:
    """Rows of the record, newest first. A stale one was saved for a file other than `sha256`."""
    in_force = set(record.in_force)
    return [_row(row, row in in_force, sha256) for row in reversed(list(rows))]


def saves_view(rows: Iterable[Correction], record: Corrections, sha256: str = "") -> list[View]:
    """The saves that hold any of `rows`, newest first, each with what undoing it would write."""
    wanted, in_force = set(rows), set(record.in_force)

    def view(save: Sequence[Correction]) -> View:
        undo = record.undoing(save).items()
        return {
            **{
                name: getattr(save[0], name)
                for name in ("time", "by", "reason", "specimen", "file")
            },
            "changes": [_row(row, row in in_force, sha256) for row in save],
            "undo": [{"label": label_of(column), "value": value} for column, value in undo],
        }

    return [view(save) for save in reversed(record.saves) if not wanted.isdisjoint(save)]


def _row(row: Correction, is_in_force: bool, sha256: str) -> View:
    return asdict(row) | {
        "label": label_of(row.column),
        "is_in_force": is_in_force,
        "is_stale": bool(sha256) and row.sha256 not in ("", sha256),
    }
