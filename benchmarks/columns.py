"""The dictionary of output columns, from the tables that a run really gives.

uv run python -m benchmarks.columns     writes docs/columns.md
"""

import tempfile
from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path

from benchmarks.synthetic import write_test
from benchmarks.validation.checks import example, example_workspace
from pipeline.aggregate.tables.procedure import procedure_tables
from pipeline.core.tables import Column, Table
from pipeline.core.units import Dimension, Units
from pipeline.procedures import PROCEDURES
from pipeline.series.coupons import Coupons
from pipeline.studies.angle_model.tables import CURVE_COLUMNS, STRESS_COLUMNS
from pipeline.studies.shared.study import UNITS
from pipeline.workspace.lookup import Series

PAGE = Path(__file__).parent.parent / "docs/columns.md"
_OWN = "A column of the lab's own."

_INTRODUCTION = """\
# Output columns

Each heading is a CSV file in `fitted/<series>/`, a sheet of `tables.xlsx` and a table of
`results.json`. A table with no rows is left out, except the first three. This page is written by
`uv run python -m benchmarks.columns`.

- A column marked ± has two more beside it, with `_low` and `_high` after its name: the ends of its
  95% interval. An empty end is open or unknown.
- Units are given for `kip-in` and then `kN-mm`. "Load" and "deformation" are the units in the row's
  own `load_unit` and `deformation_unit`, since a curve may relate a force or a moment to a length
  or an angle.
- The lab's own register columns are added to the tables of specimens and of groups.
"""

_ROWS = {
    "parameters": "curve as tested. A cyclic test may have one for each direction",
    "recommended": "group of replicates. Angles are scaled to the segment length",
    "regressions": "line",
    "procedure": "specimen, if a procedure is chosen. Each standard has only its own values",
    "procedure-steps": "amplitude of a cyclic test, under a procedure",
    "coupons": "group of coupons that supplies this series",
    "statistics": "group and measured value",
    "design-values": "group, if a standard is chosen",
    "failure-modes": "group and way of failing",
    "equations": "equation for a measured value",
    "equation-tests": "equation and specimen",
    "backbones": "corner of the backbone of a curve or a group",
    "models": "curve or group, and model",
    "loads": "curve or group, and deformation of `report_at`",
    "cycles": "cycle of a cyclic test, the last part-cycle too",
    "differences": "[comparison](report.md#comparisons)",
    "channels": "test, if any has a [formula](rigs.md), a pair of gauges or two files",
    "header-facts": "fact in the header of a test's file",
    "design": "tested or predicted size",
    "laws": "value that can be predicted",
    "pooling": "test of a column that the groups pool",
    "published-rules": "thickness of angle, under Blewitt's compression and shear rules",
    "moment-rotation": "case",
    "moment-rotation-points": "point of a case's curve",
    "beam-line": "case",
    "spring-beam": "case and load step",
    "net-section": "member",
    "net-section-rules": "design rule",
    "angle-model": "member",
    "angle-model-curves": "point of a member's curve",
    "angle-model-stresses": "strip of a member's critical section",
    "gusset": "plate",
    "gusset-connectors": "bolt, weld or angle spring of a plate",
    "gusset-curves": "point of a plate's curve",
    "gusset-weld": "piece of the weld of a plate that has a beam",
}

# Only CalculiX fills these.
_SOLVED = [
    Table("angle-model-curves", "", [*CURVE_COLUMNS, UNITS], []),
    Table("angle-model-stresses", "", [*STRESS_COLUMNS, UNITS], []),
]

_OF_PROCEDURES = [
    Coupons().table,
    *(table for own in PROCEDURES.values() for table in procedure_tables(own, (), (), Units.SI)),
]

# The example asks for none of these, so a synthetic series does.
_SETTINGS = """
report_at = ["0.25 in"]
[design_values]
standard = "EN 1990"
[[equation]]
name = "Prying"
predicts = "peak_load"
formula = "fu * angle_thickness ** 2 * length / gage"
"""


def _further_tables() -> list[Table]:
    rows = ["specimen,angle_thickness,gage,fu (ksi),heat,failure_mode"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "raw_data/synthetic"
        folder.mkdir(parents=True)
        for (size, gage), replicate in product(enumerate((1.75, 2.25, 3.0)), range(4)):
            number = size + 9 * replicate  # the synthetic tests go through nine sizes in turn
            write_test(folder / f"T{number}.csv", number, readings=60)
            rows.append(f"T{number},0.25,{gage},60,{'AB'[replicate % 2]},bolt")
        (folder / "specimens.csv").write_text("\n".join(rows), encoding="utf-8")
        (folder / "settings.toml").write_text(_SETTINGS, encoding="utf-8")
        return list(Series.open(Path(scratch), "synthetic").analyst.results("synthetic").tables)


@cache
def every_table() -> dict[str, Table]:
    """Each table that rcfit writes, with no rows, and with all its columns but the lab's own."""
    series = sorted(path.name for path in (example_workspace() / "raw_data").iterdir())
    of_example = [table for name in series for table in example(name).tables]
    columns: dict[str, dict[str, Column]] = {name: {} for name in _ROWS}
    for table in (*_further_tables(), *of_example, *_SOLVED, *_OF_PROCEDURES):
        columns[table.name] |= {c.key: c for c in table.columns if c.meaning != _OWN}
    return {name: Table(name, "", [*own.values()], []) for name, own in columns.items()}


def _unit(column: Column) -> str:
    if isinstance(column.dimension, Dimension):
        return ", ".join(dict.fromkeys(filter(None, (column.dimension.us, column.dimension.si))))
    compound = {"stiffness": "Load / deformation", "energy": "Load × deformation"}
    return compound.get(column.dimension, column.dimension.capitalize())


def _lines(table: Table, described: dict[str, str]) -> Iterator[str]:
    """A table's section. `described` names the first table with each row, and gains this one's."""
    yield f"\n## {table.name}.csv\n\nOne row for each {_ROWS[table.name]}.\n"
    yield "| Column | Unit | Meaning |\n| --- | --- | --- |"
    repeated: dict[str, list[str]] = {}
    for column in table.columns:
        name = f"`{column.key}`" + (" ±" if column.style == "interval" else "")
        meaning = column.meaning.replace("|", "\\|")
        row = f"| {name} | {_unit(column)} | {meaning} |"
        if described.setdefault(row, table.name) == table.name:
            yield row
        else:
            repeated.setdefault(described[row], []).append(name)
    for first, names in repeated.items():
        yield f"| {', '.join(names)} | | As in {first}.csv. |"


def page() -> str:
    """The text of docs/columns.md."""
    described: dict[str, str] = {}
    lines = [line for table in every_table().values() for line in _lines(table, described)]
    return _INTRODUCTION + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
