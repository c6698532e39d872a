"""A series' CSV tables and its results.json."""

import json

from pipeline.core.tables import STEADY_DIGITS, Table
from pipeline.core.units import Units
from pipeline.core.version import __version__
from pipeline.export.text import csv_bytes, problem_record
from pipeline.series.results import SeriesResults

RESULTS_FORMAT = 1


def table_csv(table: Table, units: Units) -> bytes:
    """The table as its CSV file, in `units`."""
    header = [name for name, _ in table.flat_columns()]
    return csv_bytes(header, (record.values() for record in table.records(units, STEADY_DIGITS)))


def results_json(results: SeriesResults) -> bytes:
    """It holds no date or revision, so that the same inputs give the same bytes."""
    content = {
        "format_version": RESULTS_FORMAT,
        "program_version": __version__,
        "series": results.name,
        "units": results.units.value,
        "settings": results.settings,
        "sources": [{"file": file, "sha256": digest} for file, digest in results.sources.items()],
        "tables": {
            table.name: table.records(results.units, STEADY_DIGITS) for table in results.tables
        },
        "preparation": {f.name: f.evidence.steps for f in results.summary.fits if f.evidence},
        "problems": [problem_record(problem) for problem in results.problems],
    }
    return json.dumps(content, ensure_ascii=False, indent=1).encode("utf-8", "replace")
