"""A new workspace."""

import sys
from functools import cache
from pathlib import Path

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.export.forms import blank_register, blank_test_sheet
from pipeline.series.inputs import SETTINGS
from pipeline.workspace.discovery import Folder
from pipeline.workspace.folders import BUNDLED
from pipeline.workspace.launcher import leave_launcher

FIRST_SERIES, TEST_SHEET = "raw_data/first-series", "blank-test-sheet.xlsx"
_SETTINGS = """\
# Settings for every series. Remove the # before a line to use it.
# lab = "Structures Laboratory"
# logo = "logo.png"    # a file in this folder
# paper = "a4"         # or "letter", the default
# units = "kN-mm"      # or "kip-in", the default: of the outputs, and of sizes typed without one
"""
_SERIES_SETTINGS = """\
# Settings for this series alone. Remove the # before a line to use it.
# title = "Tension tests of bolted double angles"
# sponsor = "The name on the report's cover"
"""


@cache
def _placeholders() -> dict[str, bytes]:
    return {SETTINGS: _SERIES_SETTINGS.encode(), "specimens.xlsx": blank_register()}


def is_placeholder(folder: Folder) -> bool:
    """Whether a series is a new workspace's first, with nothing but its forms, still blank."""
    if folder.key != Path(FIRST_SERIES).name or folder.documents:
        return False
    blank = _placeholders()
    try:
        return all(
            name in blank and file.path.read_bytes() == blank[name]
            for name, file in folder.files.items()
        )
    except OSError:
        return False


def _contents(example: bool) -> dict[str, bytes]:
    files = {TEST_SHEET: blank_test_sheet(), "blank-register.xlsx": blank_register()}
    if not example:
        placeholders = {f"{FIRST_SERIES}/{name}": own for name, own in _placeholders().items()}
        return files | {SETTINGS: _SETTINGS.encode()} | placeholders
    paths = [BUNDLED / SETTINGS, *(BUNDLED / "raw_data").rglob("[!.]*")]
    return files | {p.relative_to(BUNDLED).as_posix(): p.read_bytes() for p in paths if p.is_file()}


def create_workspace(root: Path, example: bool) -> None:
    """Fill `root` with blank forms, settings and a launcher, and with `example` the examples.

    Raises Refusal, having written nothing, if a file of other content is in the way.
    """
    files = _contents(example)
    taken = [
        name
        for name, content in files.items()
        if (root / name).exists() and (root / name).read_bytes() != content
    ]
    if taken:
        cause = f"This would overwrite {listed(taken, most=3)}."
        raise Refusal(cause, "Choose a new folder.", file=str(root))
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
    leave_launcher(root, sys.platform, sys.executable)
