"""The names that a series' specimens should have, by its register and its files' names."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from pipeline.core import excel
from pipeline.core.problems import warning
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.entry_table import EntryTable
from pipeline.ingest.register.matching import folded, stem


def expected_names(files: Collection[str], rows: Sequence[Entry]) -> dict[str, list[str]]:
    """For each test file, the specimens that the register puts in it, or else its own name."""
    given = defaultdict(list)
    for row in rows:
        if "file" in row and "specimen" in row:
            given[folded(stem(row.text("file")))].append(row.text("specimen"))
    return {file: given.get(folded(stem(file))) or [stem(file)] for file in files}


def with_names_mended(register: EntryTable, files: Collection[str]) -> EntryTable:
    """The register with a file's name wherever Excel has turned that into a date or a number.

    Each such row is warned of. One that could mean several files is left as it is.
    """
    named = Counter(row.text("specimen") for row in register.entries if "file" not in row)
    claimed = {stem(row.text("file")) for row in register.entries}
    stems = {stem(file) for file in files}
    rowless = sorted(stems - claimed - set(named))
    entries, problems = [], list(register.problems)
    for row in register.entries:
        shown = row.text("specimen")
        is_unique = shown in stems and named[shown] == 1
        others = () if "file" in row or is_unique else rowless
        if meant := [name for name in others if excel.could_become(name, shown)]:
            cell = row.fields["specimen"]
            cause = f'Excel seems to have turned "{" or ".join(meant)}" into "{shown}".'
            if len(meant) == 1 and named[shown] == 1:
                cause += f" The row is taken for {meant[0]}."
                row = row.with_cells({"specimen": replace(cell, cell=meant[0])})
            problems.append(warning(cause, f"Correct it. {excel.REMEDY}", cell.location, cell.file))
        entries.append(row)
    return replace(register, entries=tuple(entries), problems=tuple(problems))
