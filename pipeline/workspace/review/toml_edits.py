"""Changing values in a TOML file without losing any of its comments."""

import re
from collections import Counter
from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import tomlkit
from tomlkit.items import Array

# A "#" within a string starts no comment, so strings are matched too.
_STRING_OR_COMMENT = re.compile(
    r'''(?s)"""(?:\\.|.)*?"{3,5}|\'{3}.*?\'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|(#[^\r\n]*)'''
)


@dataclass
class TomlText:
    """The text of a file that is being edited."""

    text: str

    @contextmanager
    def edited(self) -> Iterator[tomlkit.TOMLDocument]:
        """The parsed file, to change. The comment of a value that is removed moves to the end."""
        document = tomlkit.parse(self.text)
        yield document
        before, self.text = self.text, tomlkit.dumps(document)
        for comment in (_comments(before) - _comments(self.text)).elements():
            self.add_line(comment)

    def add_line(self, line: str) -> None:
        """Add a line at the end, with the file's own kind of line ending."""
        ending = "\r\n" if "\r\n" in self.text else "\n"
        gap = ending if self.text and not self.text.endswith("\n") else ""
        self.text += gap + line + ending


def _comments(text: str) -> Counter[str]:
    return Counter(found.strip() for found in _STRING_OR_COMMENT.findall(text) if found)


def assign(table: MutableMapping[str, Any], name: str, value: object) -> None:
    """Set a value, or remove it with None. The items of a list that stay keep their comments."""
    old = table.get(name)
    if value is None:
        table.pop(name, None)
    elif isinstance(old, Array) and isinstance(value, list):
        _update_list(old, value)
    elif old != value:
        table[name] = value


def _update_list(array: Array, wanted: list[object]) -> None:
    for index in reversed(range(len(array))):
        if array[index] in wanted:
            continue
        if index < len(wanted) and wanted[index] not in array and len(array) == len(wanted):
            array[index] = wanted[index]
        else:
            del array[index]
    for index, item in enumerate(wanted):
        if item not in array[index : index + 1]:
            array.insert(index, item)
    del array[len(wanted) :]
