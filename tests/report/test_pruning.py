from pipeline.core.document import Exhibit
from pipeline.core.tables import Column, Estimate, Table
from pipeline.core.units import Dimension, Units
from pipeline.report.cells import UNDETERMINED_NOTE
from pipeline.report.pruning import pruned_table

COLUMNS = [Column(key, key) for key in ("name", "load", "empty")]
COLUMNS.append(Column("K", "K", Dimension.FORCE_PER_LENGTH))


def pruned(count):
    K = Estimate(833.3, determined=False)
    rows = [{"name": f"T{i}", "load": 1.0 + i, "K": K} for i in range(count)]
    exhibit = pruned_table(Exhibit(Table("", "", COLUMNS, rows), "", "", "A note."), Units.US)
    return [column.key for column in exhibit.content.columns], exhibit.note


def test_a_constant_column_moves_into_the_note_with_its_unit_and_its_mark():
    note = f"In every row, “K” is 833† kip/in. A note. {UNDETERMINED_NOTE}"
    assert pruned(2) == (["name", "load"], note)


def test_a_table_of_one_row_loses_only_its_empty_columns():
    assert pruned(1) == (["name", "load", "K"], "A note.")
