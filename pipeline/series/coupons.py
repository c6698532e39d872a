"""Fy, Fu and E from a series of coupons, for the rows of another series that leave them empty.

A row's cell in the column `coupons` names the group. A column such as `angle_coupons` does the
same for `angle_Fy`, `angle_Fu` and `angle_E`.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from pipeline.aggregate.recommend import Group
from pipeline.core.problems import Problem, Refusal, suggestion, warning
from pipeline.core.register_column import RegisterColumn, same
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Dimension
from pipeline.ingest.fields import Field
from pipeline.ingest.labels import own_label
from pipeline.ingest.register.entries import Entry

COLUMN = "coupons"
_SUPPLIED = {"Fy": "yield_strength", "Fu": "Rm", "E": "E"}  # and the procedure's key for each
_COLUMNS = [
    Column("series", "Series", meaning="The series of the setting coupons."),
    Column("group", "Coupons", meaning="One of its groups that this series uses."),
    Column("specimens", "Tests", meaning="How many of its coupons count."),
    Column("Fy", "Yield strength, Fy", Dimension.STRESS, meaning="Their mean yield_strength."),
    Column("Fu", "Tensile strength, Fu", Dimension.STRESS, meaning="Their mean Rm."),
    Column("E", "Modulus, E", Dimension.STRESS, meaning="Their mean E."),
]


@dataclass
class Coupons:
    """The `groups` of the named `series`, for a register with these `headers` of the lab's own.

    It notes which groups are `used`, and the `problems` of rows.
    """

    series: str = ""
    groups: Sequence[Group] = ()
    headers: Sequence[str] = ()
    used: dict[str, Group] = field(default_factory=dict)
    problems: dict[Problem, None] = field(default_factory=dict)

    def fill_register(self, row: Entry) -> Entry:
        """A specimen's row. One that names no group takes the only one."""
        if not self.series:
            return row
        for prefix in _prefixes(self.headers):
            if group := self._group(row, prefix, is_needed=True):
                keys = {own_label(header)[0]: header for header in self.headers}
                row = self._filled(
                    row, group, {n: keys.get(prefix + n, prefix + n) for n in _SUPPLIED}
                )
        return row

    def _fill_study(self, row: Entry, columns: Collection[str]) -> Entry:
        """A study's row. It may be of other steel than the tests, so it must name its group."""
        for prefix in _prefixes(row.fields):
            if group := self._group(row, prefix, is_needed=False):
                keys = {name: prefix + name for name in _SUPPLIED if prefix + name in columns}
                row = self._filled(row, group, keys)
        return row

    def fill_table(
        self, rows: Sequence[Entry], columns: Collection[str]
    ) -> tuple[list[Entry], list[Problem]]:
        """A study's rows, and a problem in place of each whose coupons cannot be found."""
        filled, problems = [], []
        for row in rows:
            try:
                filled.append(self._fill_study(row, columns))
            except Refusal as refusal:
                problems.append(refusal.problem)
        return filled, problems

    def _group(self, row: Entry, prefix: str, is_needed: bool) -> Group | None:
        column, names = prefix + COLUMN, [group.name for group in self.groups]
        name = row.text(column)
        if found := [group for group in self.groups if same(group.name, name)]:
            return found[0]
        if name and not self.series:
            cause = f'The coupons "{name}" are in no series.'
            raise row.refuse(column, cause, 'Name it in settings.toml, as in coupons = "steel".')
        if name:
            cause = f'The series "{self.series}" has no group "{name}" of coupons that count.'
            raise row.refuse(column, cause, suggestion(name, names))
        if is_needed and len(names) == 1:
            return self.groups[0]
        if is_needed and names:
            cause = f'"{self.series}" has several groups, and a row that names none gets no values.'
            remedy = f'Name one in a column "{column}" of the register.'
            self.problems[warning(cause, remedy, file=row.file)] = None
        return None

    def _filled(self, row: Entry, group: Group, keys: Mapping[str, str]) -> Entry:
        cells = {}
        for name, value in _means(group).items():
            if name in keys and keys[name] not in row:
                shown = f"{row.units.out(value, Dimension.STRESS):.6g}"
                text = f"{shown} {row.units.label(Dimension.STRESS)}"
                cells[keys[name]] = Field(text, location=row.location, file=row.file, decimal=".")
                self.used[group.name] = group
        return replace(row, fields={**row.fields, **cells})

    @property
    def table(self) -> Table:
        """What was supplied. No other group is shown, since it may be another sponsor's."""
        rows: list[Row] = [
            {"series": self.series, "group": name, "specimens": len(group.members), **_means(group)}
            for name, group in self.used.items()
        ]
        return Table("coupons", "Coupons", _COLUMNS, rows)


def supplied_columns(headers: Collection[str]) -> dict[str, RegisterColumn]:
    """The columns that coupons add to a register with these headers."""
    present = {own_label(header)[0] for header in headers}
    names = [prefix + name for prefix in _prefixes(headers) for name in _SUPPLIED]
    return {n: RegisterColumn(n, n, Dimension.STRESS) for n in names if n not in present}


def study_columns(columns: Sequence[str]) -> list[str]:
    """The columns in which a study with these columns can name coupons."""
    return [name.removesuffix("Fy") + COLUMN for name in columns if name.endswith("Fy")]


def _prefixes(headers: Iterable[str]) -> list[str]:
    return [header.removesuffix(COLUMN) for header in headers if header.endswith(COLUMN)] or [""]


def _means(group: Group) -> dict[str, float]:
    evaluations = [own for member in group.members if (own := member.result.evaluation)]
    values = {
        name: [value for own in evaluations if (value := own.number(key))]
        for name, key in _SUPPLIED.items()
    }
    return {name: fmean(own) for name, own in values.items() if own}
