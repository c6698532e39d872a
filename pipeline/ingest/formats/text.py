"""Delimited text. Clean stretches go through pandas in bulk, the rest line by line."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.limits import check_readings
from pipeline.ingest.cells import HEAD_ROWS, BulkRequest, Cells, Sheet
from pipeline.ingest.formats.bulk import parse_clean
from pipeline.ingest.formats.delimiter import detect_delimiter
from pipeline.ingest.formats.encoding import detect_encoding
from pipeline.ingest.formats.line_buffer import LARGEST_CHUNK, LONGEST_LINE, LineBuffer
from pipeline.ingest.labels import is_unit
from pipeline.ingest.numbers import is_missing, is_number, tidy
from pipeline.ingest.options import ReadOptions

# In characters: what is queued to be read line by line, and the least that is parsed in bulk.
_FEWEST_QUEUED, _MOST_QUEUED, _SMALLEST_BULK = 256, 1 << 16, 1 << 12
_SAMPLE = 60_000  # characters, from which the separator is told
_LINES_OF_TEXT = 1000  # allowed beyond the most readings, for titles and notes
_QUOTED_LINES = 20  # the most that one quoted cell may span


def matches(content: bytes) -> bool:
    """Text is what remains when no other format matches."""
    return True


def sheets(content: bytes, options: ReadOptions) -> Iterator[Sheet]:
    """The one sheet of the file."""
    yield TextSheet(content, options)


class TextSheet(Sheet):
    """The lines of a text file, in whatever encoding and with whatever separator it has."""

    delimiter: str

    def __init__(self, content: bytes, options: ReadOptions) -> None:
        end = b"\n" if b"\n" in content else b"\r"
        check_readings(
            int(np.count_nonzero(np.frombuffer(content, np.uint8) == ord(end))) - _LINES_OF_TEXT
        )
        encoding, guess = detect_encoding(content, options.encoding)
        self._text = LineBuffer(content, encoding)
        self._sample = self._text.peek(_SAMPLE)
        self.delimiter = detect_delimiter(self._sample)
        if self.delimiter == options.decimal and '"' not in self._sample:
            self.delimiter = ";"  # it is one column, whose commas are its decimal marks
        self._queued, self._bulk = _FEWEST_QUEUED, LARGEST_CHUNK
        self._lines: deque[str] = deque()
        super().__init__("", self._split_lines())
        self.guessed_encoding = guess

    def head(self) -> Iterator[Cells]:
        """The first lines. Spaces leave no empty cells, so they cannot set tables side by side."""
        lines = self._sample.split("\n", HEAD_ROWS)[:HEAD_ROWS] if self.delimiter != " " else []
        return (
            self._unquote(line.replace("\0", "")[:LONGEST_LINE], strict=False) for line in lines
        )

    def _queue_more(self) -> bool:
        """Ever more lines at a time, so that a file that is never clean is seldom tried in bulk."""
        chunk = self._text.take(self._queued)
        self._queued = min(2 * self._queued, _MOST_QUEUED)
        self._lines.extend(io.StringIO(chunk.replace("\0", "").replace("\ufeff", "")))
        return bool(chunk)

    def _split_lines(self) -> Iterator[Cells]:
        recent: deque[list[str]] = deque(maxlen=60)
        while self._lines or self._queue_more():
            line = self._lines.popleft() if self._lines else ""
            cells = self._split(line)
            if not (line.endswith("\n") or self.keeps_last_line) and _is_cut_off(
                cells, list(recent)
            ):
                self.cut_off_row = self.row + 1
                return
            recent.append(cells)
            yield cells

    def _split(self, line: str) -> list[str]:
        if self.delimiter == " ":
            return _split_on_spaces(line)
        if '"' not in line:
            return line.rstrip("\n\x1a").split(self.delimiter)
        text = line
        for extra in range(_QUOTED_LINES):
            try:
                cells = self._unquote(text, strict=True)
            except csv.Error as error:
                more = extra < len(self._lines) or self._queue_more()
                if "end of data" not in str(error) or not more or extra >= len(self._lines):
                    break
                text += self._lines[extra]
            else:
                for _ in range(extra):
                    self._lines.popleft()
                return cells
        return self._unquote(line.rstrip("\n")[:LONGEST_LINE], strict=False)

    def _unquote(self, text: str, strict: bool) -> list[str]:
        lines = io.StringIO(text)
        rows = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=strict)
        return next(rows, [])

    @property
    def offers_bulk(self) -> bool:
        """Whether no lines wait to be read one by one."""
        return not self._lines

    def take_clean(self, wanted: BulkRequest) -> Floats | None:
        """A chunk that is not clean is narrowed down, so that one bad cell slows few lines."""
        while chunk := self._text.before_tail(self._bulk):
            values = parse_clean(chunk, self.delimiter, wanted)
            if values is not None:
                self._text.skip(len(chunk))
                self._bulk, self._queued = min(8 * self._bulk, LARGEST_CHUNK), _FEWEST_QUEUED
                self.row += len(values)
                return values
            if min(len(chunk), self._bulk) <= _SMALLEST_BULK:
                self._queued = max(self._queued, len(chunk))
                break
            self._bulk = max(min(len(chunk), self._bulk) // 8, _SMALLEST_BULK)
        return None


def _split_on_spaces(line: str) -> list[str]:
    """A line of readings is split. Any other stays whole, because names hold spaces too."""
    words = line.replace('"', " ").split()
    numeric = sum(is_number(tidy(word)) or is_missing(word) for word in words)
    if 2 * numeric < len(words):
        return [line.strip()]
    with_units = re.findall(r"\S+ [^\s\d]+", " ".join(words))  # "12.5 kN 0.31 mm"
    is_measured = 2 * len(with_units) == len(words) and all(map(is_unit, words[1::2]))
    return with_units if is_measured and numeric == len(with_units) > 1 else words


def _is_cut_off(cells: list[str], before: list[list[str]]) -> bool:
    """A last line with no line end is cut off if it is shorter than all those before it."""
    if len(before) < 3 or not any(is_number(tidy(cell)) for cell in cells[:2]):
        return False
    if sum(is_number(tidy(cell)) for cell in before[-1]) < 2:
        return False
    if len(cells) < min(len(row) for row in before[-4:]):
        return True
    # Only a fixed format shows a lost digit. A spreadsheet drops trailing zeros by itself.
    like = [row[-1] for row in before if len(row) == len(cells) and is_number(tidy(row[-1]))]
    places = set(map(_decimals, like))
    return len(places) == 1 and _decimals(cells[-1]) < places.pop()


def _decimals(number: str) -> int:
    return len(re.sub(r"^[^.,]*[.,]?", "", number.strip()))
