"""Takes out of the chapters' tables the columns that tell a reader nothing."""

from dataclasses import replace

from pipeline.core.document import Chapter, Exhibit
from pipeline.core.notation import listed
from pipeline.core.tables import Table
from pipeline.core.units import Units
from pipeline.report.cells import EMPTY, Cell, grid, marks_note


def pruned(chapter: Chapter, units: Units) -> Chapter:
    """The chapter with no empty column. One that is the same in every row moves to the note."""
    blocks = [pruned_table(b, units) if isinstance(b, Exhibit) else b for b in chapter.blocks]
    return replace(chapter, blocks=blocks)


def pruned_table(block: Exhibit, units: Units) -> Exhibit:
    """The same for one exhibit. A figure stays as it is."""
    if not (isinstance(block.content, Table) and block.content.rows):
        return block
    table, cells = block.content, grid(block.content, units)
    kept, constants, left = [], [], []
    for i, (column, head) in enumerate(zip(table.columns, cells.head, strict=True)):
        first, *others = dict.fromkeys(row[i] for row in cells.rows)
        has_one_unit = len({column.dimension_in(row) for row in table.rows}) == 1
        if not others and first.text in ("", EMPTY):
            continue
        # A column with no heading holds marks, which belong beside their rows.
        if not others and len(table.rows) > 1 and head.text and has_one_unit:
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


def _fact(head: Cell, cell: Cell) -> str:
    """Such as “K” is 833 kip/in."""
    return " ".join(filter(None, [f"“{head.text}” is", cell.text, cell.detail, head.detail]))
