"""The record of corrections as a CSV file, which people also open, sort and save in Excel."""

import codecs
import contextlib
import csv
import datetime
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.series.corrections import COLUMNS, REQUIRED_COLUMNS, Correction

_LIKE_A_FORMULA = r"'*\s*[=+\-@]"
_SIGNED_NUMBER = re.compile(r"[+-]\d*\.?\d+([eE][+-]?\d+)?")
_EARLIEST = datetime.datetime(1970, 1, 2, tzinfo=datetime.UTC)


@dataclass(frozen=True)
class Line:
    """One row of the file. `others` are its cells in the lab's own columns, with their headers.

    A row `is_whole` if it reaches its reason, and so cannot have been cut off within its value.
    """

    row: Correction
    others: tuple[tuple[str, str], ...] = ()
    is_whole: bool = True


def read_lines(content: bytes, file: str) -> list[Line]:
    """The rows in the file's order. Raises Refusal unless all can be read: half would mislead."""
    header, rows = _table(content, file)
    lines = []
    for number, cells in rows:
        values = dict(zip(header, cells, strict=False))
        row = Correction(
            line=number, **{name: _unescaped(values.get(name, "")) for name in COLUMNS}
        )
        if any(cells[len(header) :]) or not (row.specimen and row.column):
            cause = "This row does not name one specimen, one column and one value."
            remedy = "Complete it, and put quotes round any text that holds a comma."
            raise Refusal(cause, remedy, row.place, file)
        padded = zip(header, [*cells, *[""] * len(header)], strict=False)
        others = tuple((name, cell) for name, cell in padded if name not in COLUMNS)
        lines.append(Line(row, others, "reason" in values))
    return lines


def as_csv(lines: Sequence[Line], like: bytes) -> bytes:
    """The file for these rows. It has a byte-order mark if `like` has, as Excel needs for UTF-8."""
    numbered = [_numbered(line.others) for line in lines]
    own_columns = list(dict.fromkeys(column for cells in numbered for column in cells))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*COLUMNS, *(name for name, _ in own_columns)])
    for line, others in zip(lines, numbered, strict=True):
        cells = [_escaped(getattr(line.row, name)) for name in COLUMNS]
        writer.writerow([*cells, *(others.get(column, "") for column in own_columns)])
    mark = codecs.BOM_UTF8 if like.startswith(codecs.BOM_UTF8) else b""
    return mark + text.getvalue().encode("utf-8", "replace")


def with_rows_added(content: bytes, rows: Sequence[Correction], file: str) -> bytes:
    """The record with one more save, which is dated after every earlier one.

    So no two saves share a time, and a computer whose clock is slow can still undo a correction.
    """
    lines = read_lines(content, file)
    last = max(moments(line.row for line in lines), default=_EARLIEST)
    if rows and (moment_of(rows[0].time) or _EARLIEST) <= last:
        later = (last + datetime.timedelta(milliseconds=1)).isoformat(timespec="milliseconds")
        rows = [replace(row, time=later) for row in rows]
    return as_csv([*lines, *map(Line, rows)], content)


def moment_of(time: str) -> datetime.datetime | None:
    """A time such as 2026-03-05 10:11, which is local unless it says otherwise."""
    with contextlib.suppress(ValueError, OverflowError, OSError):
        moment = datetime.datetime.fromisoformat(time)
        return moment if moment.tzinfo else moment.astimezone()
    return None


def moments(rows: Iterable[Correction]) -> list[datetime.datetime]:
    """When each row was made. One with no time, or only the day of the row above, follows that."""
    found, above = [], _EARLIEST
    for row in rows:
        moment = moment_of(row.time)
        if moment and row.time != above.date().isoformat():
            above = moment
        found.append(above)
    return found


def oldest_first(rows: Sequence[Correction]) -> tuple[Correction, ...]:
    """The rows by their time, however the file was sorted."""
    times = moments(rows)
    return tuple(rows[i] for i in sorted(range(len(rows)), key=times.__getitem__))


def _numbered(cells: Sequence[tuple[str, str]]) -> dict[tuple[str, int], str]:
    """The cells by their header and its count, since headers may be blank or repeated."""
    names = [name for name, _ in cells]
    return {(name, names[:i].count(name)): cell for i, (name, cell) in enumerate(cells)}


def _table(content: bytes, file: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header, and each row that is not empty with the number of its line."""
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
        delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
        lines = [(reader.line_num, cells) for cells in reader if any(map(str.strip, cells))]
    except UnicodeDecodeError:
        raise Refusal("The file is not in UTF-8.", 'Save it as "CSV UTF-8".', file=file) from None
    except csv.Error as error:
        place = f"line {reader.line_num}"
        raise Refusal(f"This is not valid CSV: {error}.", "Mend the row.", place, file) from None
    names = [name.strip() for name in lines[0][1]] if lines else COLUMNS
    header = [name.casefold() if name.casefold() in COLUMNS else name for name in names]
    if missing := [name for name in REQUIRED_COLUMNS if name not in header]:
        remedy = f"The first row must name {listed(REQUIRED_COLUMNS)}."
        raise Refusal(f"The header lacks {listed(missing)}.", remedy, "line 1", file)
    return header, lines[1:]


def _escaped(text: str) -> str:
    """A spreadsheet would run text that starts like a formula. An apostrophe keeps it text."""
    is_formula = re.match(_LIKE_A_FORMULA, text) and not _SIGNED_NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text


def _unescaped(cell: str) -> str:
    return re.sub(f"^'(?={_LIKE_A_FORMULA})", "", cell).strip()
