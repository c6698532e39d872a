"""What export/sheet_rows.py gains: a workbook's CPU time, against XlsxWriter's own cells.

The series is synthetic, of 200 specimens. Run: uv run python -m benchmarks.workbook_rows
"""

import tempfile
import time
import timeit
from pathlib import Path
from unittest.mock import patch

from benchmarks.synthetic import write_series
from pipeline.export import workbook
from pipeline.export.sheet_format import add_columns
from pipeline.workspace.lookup import Series


def with_cells(book, worksheet, sheet):
    for i, row in enumerate(sheet.rows, 1):
        for j, cell in enumerate(row):
            if isinstance(cell, str):
                worksheet.write_string(i, j, cell)
            elif cell is not None:
                worksheet.write_number(i, j, cell)
    return add_columns(book, worksheet, sheet)


def seconds(results):
    times = timeit.repeat(lambda: workbook.tables_xlsx(results), timer=time.process_time, number=1)
    return min(times)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as root:
        write_series(Path(root, "raw_data/s"), 200)
        results = Series.open(Path(root), "s").analyst.results("s")
    own = seconds(results)
    with patch.multiple(workbook, add_columns=with_cells, with_rows=lambda content, _: content):
        plain = seconds(results)
    print(f"{own:.2f} s, against {plain:.2f} s with XlsxWriter's cells: {plain / own:.1f} times")
