"""Takes out of the chapters' tables the columns that tell a reader nothing."""

from dataclasses import replace

from pipeline.core.document import Chapter, Exhibit
from pipeline.core.notation import listed
from pipeline.core.tables import Table
from pipeline.core.units import Dimension, Kind, Units
from pipeline.report.cells import EMPTY, Cell, grid, marks_note


def pruned(chapter: Chapter, units: Units) -> Chapter:
    """The chapter with no empty column. One that is the same in every row moves to the note."""
    blocks = [pruned_table(b, units) if isinstance(b, Exhibit) else b for b in chapter.blocks]
    return replace(chapter, blocks=blocks)


def pruned_table(block: Exhibit, units: Units) -> Exhibit:
    """The same for one exhibit. A table of forces and moments is pruned once it has been split."""
    table = block.content
    if not (isinstance(table, Table) and table.rows) or len(kinds_in(table)) > 1:
        return block
    cells = grid(table, units)
    kept, constants, left = [], [], []
    for i, (column, head) in enumerate(zip(table.columns, cells.head, strict=True)):
        first, *others = dict.fromkeys(row[i] for row in cells.rows)
        if not others and first.text in ("", EMPTY):
            continue
        # A column with no heading holds marks, which belong beside their rows.
        if not others and len(table.rows) > 1 and head.text:
            constants.append((head, first))
        else:
            kept.append(column)
            left += [first, *others]
    if len(kept) < 2:  # what is left would be no table, so only empty columns go
        return replace(block, content=table.pick(*(column.key for column in table.columns)))
    notes = [block.note]
    if constants:
        facts = listed((_fact(*pair) for pair in constants), most=len(constants))
        notes.insert(0, f"In every row, {facts}.")
    shown = replace(table, columns=kept)
    # The marks in the table itself are explained when it is set.
    moved = [cell for _, cell in constants if marks_note([cell]) not in marks_note(left)]
    notes.append(marks_note(moved))
    return replace(block, content=shown, note=" ".join(filter(None, notes)))


def kinds_in(table: Table) -> list[Kind]:
    """The kinds of curve in its rows, or none if no column's unit depends on that."""
    if all(isinstance(column.dimension, Dimension) for column in table.columns):
        return []
    return list(dict.fromkeys(Kind(str(row["kind"])) for row in table.rows))


def _fact(head: Cell, cell: Cell) -> str:
    """Such as “K” is 833 kip/in."""
    return " ".join(filter(None, [f"“{head.text}” is", cell.text, cell.detail, head.detail]))
