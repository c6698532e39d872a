"""A stretch of delimited text that is nothing but readings, parsed at once by pandas."""

import io
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Floats, Indices
from pipeline.ingest.cells import BulkRequest
from pipeline.ingest.numbers import OTHER_MARK

Codes = NDArray[np.uint8]
_MARGIN = 5  # bytes of padding: how far from a separator its neighbours are looked at
_PLAIN_SIGNS = {"\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "−": "-"}


def parse_clean(chunk: str, delimiter: str, wanted: BulkRequest) -> Floats | None:
    """The wanted columns of whole lines, or None if any line needs a closer look."""
    import pandas as pd

    columns, decimal = list(wanted.columns), wanted.decimal
    if not chunk.isascii():
        for sign, plain in _PLAIN_SIGNS.items():
            chunk = chunk.replace(sign, plain) if delimiter != plain else chunk
    encoded = chunk.encode()
    codes = np.frombuffer(encoded, np.uint8)  # NumPy counts ten times faster than str does
    quotes = np.flatnonzero(codes == ord('"')) if b'"' in encoded else np.empty(0, np.intp)
    lines = int(np.count_nonzero(codes == ord("\n")))
    if delimiter == " ":
        cells = len(chunk.split())
    else:
        cells = lines + int(np.count_nonzero(codes == ord(delimiter)))
        cells -= len(_within_quotes(codes, delimiter, quotes))
    if cells != lines * wanted.width or b"\0" in encoded:
        return None
    if wanted.is_grouped:
        encoded = _ungrouped(encoded, delimiter, decimal, quotes)
    types: dict[Hashable, Any] = dict.fromkeys(wanted.names, str)
    types |= dict.fromkeys(columns, float)
    try:
        frame = pd.read_csv(
            io.BytesIO(encoded),
            sep=r"\s+" if delimiter == " " else delimiter,
            header=None,
            usecols=[*columns, *wanted.names],
            dtype=types if wanted.names else float,
            decimal=decimal,
            na_values=[""],
            keep_default_na=False,
        )
    except ValueError:
        return None
    for column, name in wanted.names.items():
        if column in columns:
            return None
        if {text.strip() for text in frame[column].dropna().unique()} - {name, ""}:
            return None
    values: Floats = (frame[columns] if wanted.names else frame).to_numpy()
    return values if values.shape == (lines, len(columns)) else None


def _within_quotes(codes: Codes, sign: str, quotes: Indices) -> Indices:
    """Where a sign stands after an odd number of quotes."""
    if not len(quotes):
        return quotes
    places = np.flatnonzero(codes == ord(sign))
    return np.compress(np.searchsorted(quotes, places) % 2 == 1, places)


def _ungrouped(encoded: bytes, delimiter: str, decimal: str, quotes: Indices) -> bytes:
    """Without thousands separators. One that is out of place stays, and fails the parsing.

    pandas has an option for them, but it would read "1,5" as 15.
    """
    signs = [sign for sign in (OTHER_MARK[decimal], " ", "'") if sign.encode() in encoded]
    signs = [sign for sign in signs if sign != delimiter or len(quotes)]
    if not signs:
        return encoded
    codes = np.frombuffer(b"\n" * _MARGIN + encoded + b"\n" * _MARGIN, np.uint8)
    is_kept = np.ones(len(codes), dtype=bool)
    for sign in signs:
        if sign == delimiter:
            places = _within_quotes(codes, sign, quotes + _MARGIN)
        else:
            places = np.flatnonzero(codes == ord(sign))
        is_kept[_between_thousands(codes, places, decimal)] = False
    return codes[is_kept][_MARGIN:-_MARGIN].tobytes()


def _between_thousands(codes: Codes, places: Indices, decimal: str) -> Indices:
    """Those places that have exactly three digits after them, and a proper group before."""

    def is_digit(offset: int) -> NDArray[np.bool_]:
        return codes[places + offset] - np.uint8(ord("0")) < 10  # lower codes wrap round

    has_three_after = is_digit(1) & is_digit(2) & is_digit(3) & ~is_digit(4)
    two_before = is_digit(-2)
    start = places - 1 - two_before - (two_before & is_digit(-3))
    first, before = codes[start], codes[start - 1]
    is_later_group = (before == codes[places]) & (places - start == 3)
    is_in_number = (before - np.uint8(ord("0")) < 10) | (before == ord(decimal))
    is_proper = is_digit(-1) & ~is_in_number & (is_later_group | (first != ord("0")))
    return np.compress(has_three_after & is_proper, places)
