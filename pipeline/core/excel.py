"""What Excel makes of a name when it opens a CSV file and saves it again.

It turns 1.10 into 1.1, 003 into 3, 1E3 into 1.00E+03, and 1-3 into a date such as 03-Jan.
"""

import datetime
import math
import re
from collections import Counter
from collections.abc import Iterable

REMEDY = "To keep names as they are, open the file through Data > From Text/CSV, as text."

# In English, German, French, Italian and Spanish.
_MONTHS = (
    *("jan|gen|ene", "f[eé][bv]", "m[aä]r|mrz", "a[pbv]r", "ma[yig]", "jun|juin|giu"),
    *("jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[ckt]t", "nov", "d[eéi][cz]"),
)
_NUMBER = re.compile(r"(?i)[+-]?\d+([.,]\d+)?(e[+-]?\d+)?")
_DAY_ZERO = datetime.date(1899, 12, 30)  # from which Excel counts its days
_DAY_NUMBER = re.compile(r"[45]\d{4}")  # a date from 2009 to 2064, in a cell of plain numbers


def could_become(typed: str, shown: str) -> bool:
    """Whether Excel may have saved `typed` as the different text `shown`."""
    return typed != shown and (_is_same_number(typed, shown) or became_a_date(typed, shown))


def became_a_date(typed: str, shown: str) -> bool:
    """Whether `shown` is a date with the day and month in `typed`, in either order."""
    given, saved = _date_parts(typed), _date_parts(shown)
    if _DAY_NUMBER.fullmatch(shown):
        day = _DAY_ZERO + datetime.timedelta(int(shown))
        saved = [day.day, day.month, day.year % 100]
    is_date = len(saved) == 3 or any(map(str.isalpha, shown))
    return typed != shown and is_date and bool(given) and Counter(given) <= Counter(saved)


def lost_its_point(typed: str, shown: str) -> bool:
    """Whether an Excel with decimal commas took 1.2345 for 12345, and perhaps saved 12.345."""
    if typed == shown or not re.fullmatch(r"-?[1-9]\d*\.\d{3,}", typed):
        return False
    whole = int(typed.replace(".", ""))
    return shown in (str(whole), f"{whole:,}".replace(",", "."))


def name_meant(shown: str, names: Iterable[str]) -> str | None:
    """The one name among `names` that Excel may have saved as `shown`, unless that is one."""
    known = set(names)
    meant = [] if shown in known else [name for name in known if could_become(name, shown)]
    return meant[0] if len(meant) == 1 else None


def _is_same_number(typed: str, shown: str) -> bool:
    if not (_NUMBER.fullmatch(typed) and _NUMBER.fullmatch(shown)):
        return False
    given, saved = (float(text.replace(",", ".")) for text in (typed, shown))
    # Excel writes three digits of a number with an exponent, and never pads a plain one.
    if "E+" in shown or "E-" in shown:
        return math.isclose(given, saved, rel_tol=0.005)
    return given == saved and shown.replace(",", ".") == f"{saved:.15g}"


def _date_parts(text: str) -> list[int]:
    """The two or three numbers of a text that could be a date, and else none."""
    words = re.findall(r"\d+|[^\W\d_]+", text.casefold().removesuffix(" 00:00:00"))
    parts = [int(word[-4:]) % 100 if word.isdecimal() else _month(word) for word in words]
    return parts if len(parts) in (2, 3) and -1 not in parts else []


def _month(word: str) -> int:
    return next((i for i, start in enumerate(_MONTHS, 1) if re.match(start, word)), -1)
