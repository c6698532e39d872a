"""Which revision a series' results are. One number never stands for two contents.

The last revision goes on while its inputs, its tables and the program are the same. Anything that
would change its report, be it only the title, makes a new one.
"""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.core.problems import Refusal
from pipeline.core.version import __version__
from pipeline.series.corrections import Correction
from pipeline.series.corrections_reading import read_corrections
from pipeline.series.results import SeriesResults
from pipeline.workspace.sources import program_digest
from pipeline.workspace.store.changes import changes
from pipeline.workspace.store.differences import differences
from pipeline.workspace.store.history import (
    CORRECTIONS,
    RECORD,
    Revision,
    highest_number,
    stored_results,
    stored_tables,
    table_digests,
)
from pipeline.workspace.store.issued import read_issue, true_copy


def record_of(results: SeriesResults, tables: Mapping[str, bytes]) -> Revision:
    """The record of these results and their CSV files as a revision of today, less its number."""
    return Revision(
        date=datetime.date.today().isoformat(),
        program_version=__version__,
        program=program_digest()[:16],
        units=results.units.value,
        sources=dict(results.sources),
        tables=table_digests(tables),
        files=list(results.files),
    )


@dataclass(frozen=True)
class Reviser:
    """Compares `results` with the `history` of the series whose folder in fitted/ is `folder`."""

    folder: Path
    history: Sequence[Revision]
    results: SeriesResults

    def revision_for(self, record: Revision) -> Revision:
        """The last revision if the results are still that, and else `record` as a new one."""
        highest = highest_number(self.folder, self.history)
        last = self.history[-1] if self.history else None
        if last and last.number == highest and self._is_still(last, record):
            return last
        seen = self._last_seen()
        new = replace(record, number=highest + 1, since=seen.number if seen else 0)
        if old := seen or last:
            stored = stored_results(self.folder, old)
            told = changes(old, stored, new, self.results, self._corrected_since(old))
            new = replace(new, changes=told)
        return new

    def _is_still(self, last: Revision, record: Revision) -> bool:
        if (last.inputs, last.sources, last.files) != (record.inputs, record.sources, record.files):
            return False
        if read_issue(self.folder, last.number):
            # An issued PDF outlasts an upgrade, as long as that leaves its numbers alone.
            return bool(true_copy(self.folder, last.number)) and self._has_same_tables(last, record)
        may_have_been_issued = last.needs_approval and not last.folder(self.folder).exists()
        is_same_program = last.program == record.program
        return is_same_program and not may_have_been_issued and self._has_same_tables(last, record)

    def _has_same_tables(self, last: Revision, record: Revision) -> bool:
        """Whether they differ by no more than a change of machine can explain."""
        if last.tables == record.tables:
            return True
        if (last.program, last.tables.keys()) != (record.program, record.tables.keys()):
            return False
        stored, units = stored_results(self.folder, last), self.results.units
        if not (stored and stored_tables(self.folder, last)):
            return False
        found = differences(stored["tables"], units, self.results.tables, units)
        return all(row.may_be_rounding for row in found)

    def _last_seen(self) -> Revision | None:
        """The last revision that a sponsor may have seen. A draft is never that."""
        public = [
            old
            for old in self.history
            if not old.needs_approval or read_issue(self.folder, old.number)
        ]
        reported = [old for old in public if old.needs_approval or old.pdf(self.folder)]
        still_there = [old for old in public if old.folder(self.folder).exists()]
        return next(reversed(reported or still_there or public), None)

    def _corrected_since(self, old: Revision) -> list[Correction]:
        """The corrections that an old revision did not have. Before format 3 that is not known."""
        path = old.folder(self.folder) / CORRECTIONS
        try:
            earlier = read_corrections(path.read_bytes() if path.exists() else b"", "").rows
        except (OSError, Refusal):
            return []
        known = {replace(row, line=0) for row in earlier}
        rows = self.results.corrections.latest.values()
        is_known = old.inputs and path.with_name(RECORD).exists()
        return [row for row in rows if is_known and replace(row, line=0) not in known]
