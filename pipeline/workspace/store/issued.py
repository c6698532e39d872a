"""Issued reports: fitted/<series>/issued/r003.pdf, with who issued it and its hash in r003.json.

Both have a second copy in history/r003/issued/. A revision is issued once either record is there,
and none of these files is written again after that.
"""

import contextlib
import datetime
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from pipeline.core.problems import Problem, warning
from pipeline.series.inputs import digest_of
from pipeline.workspace.folders import Workspace, readable
from pipeline.workspace.sources import digest_if_any
from pipeline.workspace.store.history import Revision, by_number
from pipeline.workspace.store.publishing import Publisher, write_whole

ISSUED_FORMAT = 2


@dataclass(frozen=True)
class Issue:
    """Who issued a revision and when, and the SHA-256 of its PDF. Empty if the record is lost."""

    by: str = ""
    time: str = ""
    sha256: str = ""

    @classmethod
    def now(cls, by: str) -> "Issue":
        """An issue at this moment, whose PDF is yet to be made."""
        return cls(by, datetime.datetime.now().astimezone().isoformat(timespec="seconds"))

    def __str__(self) -> str:
        if not self.by:
            return "Issued"
        day = datetime.datetime.fromisoformat(self.time)
        return f"Issued by {self.by} on {day.day} {day:%B %Y}"

    def as_json(self, number: int) -> bytes:
        """The content of its record."""
        record = {"format_version": ISSUED_FORMAT, "revision": number, **asdict(self)}
        return json.dumps(record, ensure_ascii=False, indent=1).encode("utf-8", "replace")


def issued_pdf(series: Path, number: int) -> Path:
    """Where a revision's PDF is kept once it has been issued."""
    return series / "issued" / f"{Revision(number).name}.pdf"


def _copies(series: Path, number: int) -> tuple[Path, Path]:
    return issued_pdf(Revision(number).folder(series), number), issued_pdf(series, number)


def issue_records(series: Path, number: int) -> list[Path]:
    """The files that say who issued a revision, once someone has."""
    return [pdf.with_suffix(".json") for pdf in _copies(series, number)]


def read_issue(series: Path, number: int) -> Issue | None:
    """None while the revision is a draft. It stays issued even if its PDF or its record is lost."""
    for pdf in _copies(series, number):
        with contextlib.suppress(OSError, ValueError, TypeError, KeyError):
            record = json.loads(pdf.with_suffix(".json").read_bytes())
            datetime.datetime.fromisoformat(record["time"])
            # Format 1 has no hash. `check_issued` keeps the one that its PDF first has.
            sha256 = digest_if_any(pdf) if record["format_version"] == 1 else record["sha256"]
            return Issue(record["by"], record["time"], sha256)
    pdf = issued_pdf(series, number)
    return Issue() if pdf.exists() or pdf.with_suffix(".json").exists() else None


def true_copy(series: Path, number: int) -> Path | None:
    """A file that holds the very PDF that was issued, if one is left."""
    issue = read_issue(series, number)
    if not (issue and issue.sha256):
        return None
    copies = reversed(_copies(series, number))
    return next((pdf for pdf in copies if digest_if_any(pdf) == issue.sha256), None)


def issued_reports(series: Path) -> list[tuple[int, Issue, Path | None]]:
    """Each issued revision's number, who issued it and a true copy of its PDF, oldest first."""
    numbers = by_number([*series.glob("issued/r*"), *series.glob("history/r*/issued/r*.json")])
    issues = ((number, read_issue(series, number)) for number in numbers)
    return [(number, issue, true_copy(series, number)) for number, issue in issues if issue]


def store_issue(workspace: Workspace, series: Path, number: int, issue: Issue, pdf: bytes) -> None:
    """Raises OSError. A crash leaves either a draft, or a record together with its PDF."""
    record = replace(issue, sha256=digest_of(pdf)).as_json(number)
    spare, main = _copies(series, number)
    write_whole(workspace, spare, pdf)
    write_whole(workspace, spare.with_suffix(".json"), record)
    write_whole(workspace, main.with_suffix(".json"), record)
    write_whole(workspace, main, pdf)


def check_issued(publisher: Publisher, series: Path) -> Iterator[Problem]:
    """A warning for each issued PDF that is not as it was issued. Lost spare copies are renewed."""
    for number, issue, copy in issued_reports(series):
        spare, main = _copies(series, number)
        if copy:
            if not spare.exists():
                publisher.write(spare, copy.read_bytes())
            publisher.keep(spare.with_suffix(".json"), issue.as_json(number))
            publisher.keep(main.with_suffix(".json"), issue.as_json(number))
        publisher.depend_on(main)
        if copy != main:
            yield _not_as_issued(publisher.workspace, issue, main, copy)


def _not_as_issued(workspace: Workspace, issue: Issue, pdf: Path, copy: Path | None) -> Problem:
    name = readable(workspace.relative(pdf))
    if not issue.by:
        cause = f"No record says who issued {name}, so it is not shown as an issued report."
        return warning(cause, "Restore the .json file beside it from a backup, or move it away.")
    fault = "does not match the hash that was kept" if pdf.exists() else "is missing"
    source = readable(workspace.relative(copy)) if copy else "a backup"
    return warning(f"{name} {fault} ({issue}).", f"Copy the issued PDF back from {source}.")
