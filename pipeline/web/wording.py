"""Remedies in the page's own terms. Elsewhere they may name an option of a command."""

import re

_OPTION = r"(?<![\w\"-])--[a-z][a-z-]*"
# What `ingest.options.how_to_hint` writes, for those with a text editor or a terminal.
_HOW_TO_HINT = re.compile(
    r"set [\w, ]+ in the register or the series' settings\.toml(\. Columns count from 1)?"
)
_ABOUT_COLUMNS = re.compile(r"\b(load|deformation)_(column|unit)\b")
# The smallest part of a remedy that can go with an option: an aside, a clause, or a sentence.
_WITH_AN_OPTION = re.compile(
    rf" ?\([^()]*{_OPTION}[^()]*\)"
    rf"|[,;] [^,;.()]*{_OPTION}[^;.]*"
    rf"|(?:^|(?<=\. ))[^,;.()]*{_OPTION}[^.]*\.?"
)


def without_options(remedy: str) -> str:
    """A remedy without the parts that only someone at a terminal could follow."""
    return _WITH_AN_OPTION.sub("", remedy).strip()


def on_the_page(remedy: str) -> str:
    """A remedy that can be followed on the page."""
    return _HOW_TO_HINT.sub("point at the columns and choose the units", without_options(remedy))


def is_about_columns(remedy: str) -> bool:
    """Whether choosing a file's columns and units is a way to follow a remedy."""
    return bool(_HOW_TO_HINT.search(remedy) or _ABOUT_COLUMNS.search(remedy))
