"""A series' revisions. Each is a folder such as history/r001/, with its tables and its PDF.

A revision's record is written before anything else that bears its number, and no file in the
history is ever replaced. The latest record has copies elsewhere, so that deleting its folder does
not free its number.
"""

import contextlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from pipeline.core.problems import Refusal
from pipeline.series.inputs import digest_of
from pipeline.workspace.folders import Workspace

HISTORY_FORMAT = 3
RECORD, RESULTS, CORRECTIONS = "revision.json", "results.json", "corrections.csv"


@dataclass(frozen=True)
class Revision:
    """The record of one revision.

    `tables` has a digest of each table's CSV file, and `inputs` one of each kind of thing that the
    report is made from. `sources` has the SHA-256 of each file that was read in `units`, and
    `excluded` the name of each excluded test by the fingerprint of its readings. The report prints
    `changes` if a reader may have seen the revision that they are `since`.
    """

    number: int = 0
    date: str = ""
    since: int = 0
    changes: list[str] = field(default_factory=list)
    program_version: str = ""
    program: str = ""  # a digest of its code
    units: str = ""
    inputs: dict[str, str] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)  # that studies saved beside their tables
    excluded: dict[str, str] = field(default_factory=dict)
    needs_approval: bool = False  # its PDF was a draft until someone issued it

    @property
    def name(self) -> str:
        """Such as r007."""
        return f"r{self.number:03d}"

    def folder(self, series: Path) -> Path:
        """Its folder, within the series' folder in fitted/."""
        return series / "history" / self.name

    def pdf(self, series: Path) -> Path | None:
        """Its report as it was first published, if it had one."""
        return next(self.folder(series).glob("*.pdf"), None)

    def as_json(self) -> bytes:
        """The content of its revision.json."""
        content = {"format_version": HISTORY_FORMAT, **asdict(self)}
        return json.dumps(content, ensure_ascii=False, indent=1).encode("utf-8", "replace")


def by_number(paths: Iterable[Path]) -> dict[int, Path]:
    """Those of the paths that are named for a revision, such as r001 or r001.pdf, oldest first."""
    found = (path for path in paths if re.fullmatch("r[0-9]+", path.stem))
    return dict(sorted((int(path.stem[1:]), path) for path in found))


def _folders(series: Path) -> dict[int, Path]:
    return by_number(path for path in series.glob("history/r*") if not path.suffix)


def read_history(workspace: Workspace, series: str) -> list[Revision]:
    """Oldest first. Raises Refusal for a record that is damaged or from a later program."""
    found = {}
    for copy in workspace.latest_records(series):
        with contextlib.suppress(OSError, Refusal):
            revision = _read(copy)
            found[revision.number] = revision
    for number, folder in _folders(workspace.fitted / series).items():
        if (folder / RECORD).exists():
            found[number] = _read(folder / RECORD, number)
    return [found[number] for number in sorted(found)]


def _read(path: Path, number: int | None = None) -> Revision:
    name = f"history/{path.parent.name}/{RECORD} in fitted/"
    try:
        content = json.loads(path.read_bytes())
        version = content["format_version"]
        if version > HISTORY_FORMAT:
            raise Refusal(f"{name} was written by a later rcfit.", "Upgrade rcfit.")
        if version == 1:
            content |= _added_in_format_2(path.parent)
        # Formats 1 and 2 have no `inputs`, so no later result is ever taken for such a revision.
        known = {key: content[key] for key in Revision.__dataclass_fields__ if key in content}
        return replace(Revision(**known), number=number or int(content["number"]))
    except (ValueError, TypeError, KeyError, AttributeError):
        remedy = "Restore it from a backup, or delete that one file."
        raise Refusal(f"{name} is damaged.", remedy) from None


def _added_in_format_2(folder: Path) -> dict[str, Any]:
    """What a record of format 1 lacks, from the results.json beside it. Nothing is rewritten."""
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError):
        results = json.loads((folder / RESULTS).read_bytes())
        return {
            "program_version": results["program_version"],
            "units": results["units"],
            "sources": {source["file"]: source["sha256"] for source in results["sources"]},
        }
    return {"program_version": "1.0.0"}  # the only version that wrote format 1


def stored_results(series: Path, revision: Revision) -> dict[str, Any] | None:
    """A revision's results.json, or None if that is lost or damaged."""
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
        results = dict(json.loads((revision.folder(series) / RESULTS).read_bytes()))
        tables = {name: list(map(dict, rows)) for name, rows in results["tables"].items()}
        return results | {"tables": tables, "settings": dict(results["settings"])}
    return None


def table_digests(tables: Mapping[str, bytes]) -> dict[str, str]:
    """What a record keeps of these CSV files."""
    return {Path(name).stem: digest_of(content)[:16] for name, content in tables.items()}


def stored_tables(series: Path, revision: Revision) -> dict[str, bytes] | None:
    """A revision's CSV files by name, or None unless all are as its record has them."""
    paths = (revision.folder(series) / Path(f"{name}.csv").name for name in revision.tables)
    with contextlib.suppress(OSError):
        tables = {path.name: path.read_bytes() for path in paths}
        return tables if table_digests(tables) == revision.tables else None
    return None


def kept_corrections(series: Path) -> bytes:
    """The history's latest copy of the record of corrections, empty if it has none."""
    for folder in reversed(_folders(series).values()):
        with contextlib.suppress(OSError):
            return (folder / CORRECTIONS).read_bytes()
    return b""


def highest_number(series: Path, history: Sequence[Revision]) -> int:
    """The highest number that a record, a folder with any file in it or an issued report bears."""
    filled = [number for number, path in _folders(series).items() if any(path.glob("[!.]*"))]
    issued = by_number(series.glob("issued/r*"))
    return max([*filled, *issued, *(revision.number for revision in history)], default=0)


def reported_revision(workspace: Workspace, series: str) -> Revision | None:
    """The latest revision of which a PDF was made. Raises as `read_history` does."""
    history = reversed(read_history(workspace, series))
    return next((old for old in history if old.pdf(workspace.fitted / series)), None)


def files_ever_published(history: Sequence[Revision]) -> set[str]:
    """The names of all tables and studies' files. An edited record cannot name a file elsewhere."""
    names = (name for old in history for name in (*(f"{t}.csv" for t in old.tables), *old.files))
    return {Path(name).name for name in names}
