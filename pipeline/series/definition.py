"""What people wrote about a series: its settings, its register and its corrections."""

import posixpath
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.ingest.fields import match_name
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.entry_table import EntryTable, read_entries
from pipeline.ingest.register.matching import folded, stem
from pipeline.series.corrections import Corrections
from pipeline.series.corrections_reading import read_corrections
from pipeline.series.inputs import SETTINGS_NAMES, STUDIES_FOLDER, Inputs, Source, Unsettled
from pipeline.series.names import expected_names, with_names_mended
from pipeline.series.settings import Settings, read_settings

Role: TypeAlias = Literal["settings", "register", "study", "test"]
_REGISTER = re.compile(r"(?i)specimens\.(csv|tsv|txt|xls[xm]?|ods)")


def role_of(file: str) -> Role:
    """What a file of a series is for, by its name."""
    if folded(file) in SETTINGS_NAMES:
        return "settings"
    if _REGISTER.fullmatch(file):
        return "register"
    return "study" if folded(posixpath.dirname(file)) == STUDIES_FOLDER else "test"


def with_role(inputs: Inputs, role: Role) -> list[Source]:
    """The series' files of one role."""
    return [source for name, source in inputs.sources.items() if role_of(name) == role]


@dataclass(frozen=True)
class Definition:
    """`rows` are the register's, less those whose files are still on their way.

    `blank_files` are a register with no row and settings with nothing but comments.
    """

    settings: Settings
    register: EntryTable
    rows: Sequence[Entry]
    corrections: Corrections
    blank_files: Sequence[str] = ()

    @property
    def register_columns(self) -> set[str]:
        """The lab's own columns in the register."""
        named = {name for row in self.register.entries for name in row.fields}
        return named - set(register.COLUMNS)

    @property
    def own_columns(self) -> list[str]:
        """The lab's own columns, in the register or in a correction."""
        columns = {row.column for row in self.corrections.in_force}
        corrected = {column for column in columns if not match_name(column, register.COLUMNS)}
        return sorted(self.register_columns | corrected)


def read_definition(inputs: Inputs, defaults: Settings) -> Definition:
    """Reads no test file. Raises Refusal or Unsettled for a fault that would taint every result."""
    _check_whole(inputs)
    settings, blank = defaults, []
    for source in with_role(inputs, "settings"):
        content = source.read()
        settings = read_settings(content, source.name, settings)
        blank += [] if re.search(rb"(?m)^\s*[^#\s]", content) else [source.name]
    sources = with_role(inputs, "register")
    table = read_table(sources, register.COLUMNS, settings) if sources else EntryTable((), ())
    blank += [] if table.entries else [source.name for source in sources]
    tests = [name for name in (*inputs.sources, *inputs.waiting) if role_of(name) == "test"]
    table = with_names_mended(table, tests)
    absent = {folded(stem(name)) for name in inputs.waiting if name not in inputs.sources}
    rows = [
        row
        for row in table.entries
        if folded(stem(row.text("file")) or row.text("specimen")) not in absent
    ]
    names = expected_names(tests, table.entries)
    corrections = read_corrections(*inputs.corrections, inputs.kept_corrections, names)
    return Definition(settings, table, rows, corrections, blank)


def _check_whole(inputs: Inputs) -> None:
    """Raises if the settings, the register or a folder is unreadable: results would be wrong."""
    for name in inputs.waiting:
        if role_of(name) != "test":
            raise Unsettled(name)
    for problem in inputs.problems:
        is_vital = role_of(problem.file) in ("settings", "register") or not inputs.is_listed_whole
        if is_vital and problem.is_error:
            raise Refusal(problem.cause, problem.remedy, file=problem.file)


def read_table(sources: Sequence[Source], columns: Sequence[str], settings: Settings) -> EntryTable:
    """The register or a study's table. Raises Refusal if it is unreadable, or there twice.

    Only the register may have columns of the lab's own. In a study they are warned of.
    """
    source, *others = sources
    if others:
        cause = f"{listed(s.name for s in sources)} are the same table, and may disagree."
        raise Refusal(cause, "Keep one of them.", file=source.name)
    options = ReadOptions(decimal=settings.decimal, encoding=settings.encoding)
    try:
        return read_entries(
            source.read(),
            source.name,
            columns,
            settings.units,
            options,
            keeps_own_columns=role_of(source.name) == "register",
        )
    except Refusal as refusal:
        problem = refusal.problem
        raise Refusal(problem.cause, problem.remedy, problem.location, source.name) from None
