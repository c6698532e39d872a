"""A new workspace."""

import sys
from pathlib import Path

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.export.forms import blank_register, blank_test_sheet
from pipeline.series.inputs import SETTINGS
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


def _contents(example: bool) -> dict[str, bytes]:
    files = {TEST_SHEET: blank_test_sheet(), "blank-register.xlsx": blank_register()}
    if not example:
        return files | {SETTINGS: _SETTINGS.encode()}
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
    if not example:  # it stays empty, since every file in a series is among its report's sources
        (root / FIRST_SERIES).mkdir(parents=True, exist_ok=True)
    leave_launcher(root, sys.platform, sys.executable)
