"""Tells a formula from a note, for a register that has a column load_formula of its own.

Such a column may say "sum of both cells" or "P = 2F". A note is kept and has no effect, while a
formula with a slip in it must refuse its test.
"""

import re
from collections.abc import Collection

from pipeline.core.problems import nearest
from pipeline.ingest.vocabulary import fold

_NAME = re.compile(r"[^\W\d]\w*")
_OPERATION = re.compile(r"[+*/^×·−]|\s-|-\s|\w\(")
_SENTENCE = re.compile(r"=|[^\W\d]{2}[,.;:]? +\w")
_LONGEST_SYMBOL = 2  # letters of a textbook's symbol, such as F or Fy
_MISSPELT = 0.8  # how like a channel's word a mistyped one is


def may_be_note(text: str) -> bool:
    """Whether a text is words or a textbook's symbols. Any other is meant as a formula."""
    is_symbolic = all(len(name) <= _LONGEST_SYMBOL for name in _NAME.findall(text))
    return is_symbolic or bool(_SENTENCE.search(text)) or not _OPERATION.search(text)


def speaks_of(text: str, channels: Collection[str]) -> bool:
    """Whether a text does arithmetic on one of these channels, or is nothing but their names."""
    known = {word for name in (*channels, "column") for word in _words(name)}
    are_known = [nearest(word, known, cutoff=_MISSPELT) is not None for word in _words(text)]
    return any(are_known) and (all(are_known) or bool(_OPERATION.search(text)))


def _words(text: str) -> list[str]:
    return [word for word in fold(text).split() if not word.isdigit()]
