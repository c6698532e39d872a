"""Corrections follow a test that a new register calls by another name."""

from collections import defaultdict
from contextlib import suppress

from pipeline.core.problems import Refusal
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.matching import folded
from pipeline.series.options import read_options
from pipeline.workspace.review.filing import carrying
from pipeline.workspace.review.filing.carrying import Home, Renaming
from pipeline.workspace.review.filing.grid import Grid
from pipeline.workspace.review.filing.register_rows import RegisterRows
from pipeline.workspace.review.session import Review
from pipeline.workspace.store import corrections
from pipeline.workspace.store.file_history import FileChange
from pipeline.workspace.store.moving import Plan


def follow_renamed_specimens(
    review: Review, plan: Plan, change: FileChange, series: str, content: bytes
) -> None:
    """Plan the corrections for a register with this `content`, or for none if it is empty.

    If either register cannot be read, the run warns of any correction that has lost its test.
    """
    with suppress(Refusal):
        home = Home.open(review, series, with_rows=True)
        settings, key = home.settings, home.folder.key
        options = read_options(settings)
        grid = Grid.read("", content, register.COLUMNS, options) if content else Grid.blank()
        new = RegisterRows(grid, settings.units, settings.decimal)
        by_file: dict[str, list[dict[str, str]]] = defaultdict(list)
        for row in corrections.read(review.workspace, key).in_force:
            by_file[home.files_of.get(row.specimen, row.file)].append(carrying.as_carried(row))
        renewed = {}
        for file, rows in by_file.items():
            renamed = _renaming(file, home, new)
            moved = [row for row in rows if renamed(row["specimen"]) != row["specimen"]]
            carrying.end_corrections(plan, key, moved, change.by, change.reason)
            renewed[file] = [row | {"specimen": renamed(row["specimen"])} for row in moved]
        for file, rows in renewed.items():  # after all have ended, since two tests may swap names
            carrying.renew_corrections(plan, key, rows, file, change.by)


def _renaming(file: str, home: Home, new: RegisterRows) -> Renaming:
    """The rows of a file with several tests are paired by their sheets."""
    before, after = (list(rows.of(file, home.tests).values()) for rows in (home.rows, new))
    if max(len(before), len(after)) <= 1 and not any("sheet" in row for row in before + after):
        return Renaming({carrying.name_of(file, before): carrying.name_of(file, after)})
    names = {folded(row.text("sheet")): row.text("specimen") for row in after if "sheet" in row}
    pairs = {row.text("specimen"): names.get(folded(row.text("sheet"))) for row in before}
    return Renaming({old: name for old, name in pairs.items() if old and name})
