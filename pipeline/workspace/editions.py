"""Publishing one revision of a series: its folder in the history, and then the current files."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from pipeline.core.problems import Refusal, problem_of
from pipeline.export.series import results_json
from pipeline.export.workbook import tables_xlsx
from pipeline.workspace.reporting import Reporter
from pipeline.workspace.sources import digest_if_any
from pipeline.workspace.store.history import (
    CORRECTIONS,
    RECORD,
    RESULTS,
    Revision,
    files_ever_published,
    stored_tables,
    table_digests,
)
from pipeline.workspace.store.issued import (
    Issue,
    check_issued,
    issue_records,
    read_issue,
    store_issue,
    true_copy,
)
from pipeline.workspace.store.publishing import Publisher
from pipeline.workspace.store.state import SeriesState
from pipeline.workspace.word_files import clear_word_files

_MARKED = (".pdf", ".docx", ".xlsx")  # the files that say whether they are a draft
_READ_THE_DRAFT = "Run rcfit, read that draft, and issue it."


@dataclass(frozen=True)
class Outputs:
    """The `files` of a series' folder in fitted/ by name, and its `reports` by path."""

    files: dict[str, bytes]
    reports: dict[Path, bytes]


@dataclass
class Edition:
    """A `revision` on its way to disk, after those in `history`. `tables` are its CSV files."""

    reporter: Reporter
    revision: Revision
    history: list[Revision]
    tables: dict[str, bytes]

    def __post_init__(self) -> None:
        self.workspace, self.series = self.reporter.workspace, self.reporter.series
        self.folder = self.workspace.fitted / self.series
        self.publisher = Publisher(self.workspace)
        self.issued = read_issue(self.folder, self.revision.number)
        # On a machine that rounds otherwise, the revision's files are still those first published.
        self._is_rounded_otherwise = table_digests(self.tables) != self.revision.tables
        if self._is_rounded_otherwise:
            self.tables = stored_tables(self.folder, self.revision) or self.tables

    @property
    def is_draft(self) -> bool:
        """Whether it awaits approval."""
        return self.revision.needs_approval and self.issued is None

    @property
    def mark(self) -> str:
        """The revision and its state, for the workbook."""
        number = self.revision.number
        if self.is_draft:
            return f"Revision {number}. DRAFT, not yet issued"
        return f"Revision {number}. {self.issued}" if self.issued else f"Revision {number}"

    def outputs(self, with_report: bool) -> Outputs:
        """Make every file, and write none. A report that fails is among the problems."""
        results = self.reporter.results

        @cache
        def all_tables() -> dict[str, bytes]:
            return {RESULTS: results_json(results), "tables.xlsx": tables_xlsx(results, self.mark)}

        reports = self._reports(meanwhile=all_tables) if with_report else {}
        files = self.tables | results.files | all_tables()
        if self._is_rounded_otherwise:
            files = {name: self._as_first_published(name, own) for name, own in files.items()}
            reports = {p: self._as_first_published(p.name, own) for p, own in reports.items()}
        return Outputs(files, reports)

    def publish(self, outputs: Outputs) -> None:
        """Write the files. Any that cannot be written is among the publisher's problems."""
        publisher, files, reports = self.publisher, outputs.files, dict(outputs.reports)
        publisher.clear_drafts(self.folder)
        self._archive(files, reports)
        for name, content in files.items():
            publisher.write(self.folder / name, content)
        if reports and not clear_word_files(publisher, self.series, reports):
            del reports[self.workspace.word_report(self.series)]
        for path, content in reports.items():
            publisher.write(path, content)
        for name in files_ever_published(self.history) - set(files):
            publisher.remove(self.folder / name)
        publisher.problems += list(check_issued(publisher, self.folder))
        for path in issue_records(self.folder, self.revision.number):
            publisher.depend_on(path)  # so that issuing renews the report

    def _as_first_published(self, name: str, content: bytes) -> bytes:
        """The history's file of this name, unless that still bears the mark of a draft."""
        first = self.revision.folder(self.folder) / name
        is_outdated = self.issued and first.suffix in _MARKED
        return first.read_bytes() if first.is_file() and not is_outdated else content

    def _archive(self, files: dict[str, bytes], reports: dict[Path, bytes]) -> None:
        archive, record = self.revision.folder(self.folder), self.revision.as_json()
        self.publisher.keep(archive / RECORD, record)
        beside, private = self.workspace.latest_records(self.series)
        self.publisher.write(beside, record)
        Publisher(self.workspace).write(private, record)  # nothing in the cache is worth an error
        if (corrections := self.reporter.results.corrections).rows:
            self.publisher.keep(archive / CORRECTIONS, corrections.content)
        whole = {p.name: own for p, own in reports.items() if p.parent == self.workspace.reports}
        for name, content in (files | whole).items():
            self.publisher.keep(archive / name, content)

    def _reports(self, meanwhile: Callable[[], object]) -> dict[Path, bytes]:
        """The files for reports/, or none: the tables are still worth publishing."""
        reporter = self.reporter
        try:
            reports = reporter.documents(self.revision, self.tables, self.issued, meanwhile)
            if issued := true_copy(self.folder, self.revision.number):
                reports[self.workspace.report(self.series)] = issued.read_bytes()
        except Exception as error:
            problem = problem_of(error)
            cause = f"The PDF was not renewed. {problem.cause}"
            self.publisher.problems.append(replace(problem, cause=cause))
            return {}
        self.publisher.problems += reporter.problems
        return reports

    def issue(self, by: str, number: int | None) -> None:
        """Issue the published draft as `by`, if it is revision `number` or that is None.

        Raises Refusal unless that very draft lies in reports/, or OSError.
        """
        revision = self.revision
        if not revision.needs_approval:
            remedy = "Set approval = true in settings.toml, or use the PDF as it is."
            raise Refusal("This series does not ask for approval, so it has no draft.", remedy)
        if revision not in self.history or number not in (None, revision.number):
            cause = f"The series has changed, and its report is now revision {revision.number}."
            raise Refusal(cause, _READ_THE_DRAFT)
        if self.issued:
            cause = f"Revision {revision.number} is not a draft: {self.issued}."
            raise Refusal(cause, "There is nothing to do.")
        if not self._is_in_reports():
            cause = f"The draft of revision {revision.number} is not the PDF in reports/."
            raise Refusal(cause, _READ_THE_DRAFT)
        issue = Issue.now(by)
        pdf = self.reporter.pdf(revision, self.tables, issue)
        store_issue(self.workspace, self.folder, revision.number, issue, pdf)

    def _is_in_reports(self) -> bool:
        """Whether reports/ has this revision's PDF, as it was first made or as it was last made."""
        report, first = self.workspace.report(self.series), self.revision.pdf(self.folder)
        state = SeriesState.load(self.workspace, self.series)
        made = [digest_if_any(first)] if first else []
        if state.revision == self.revision.number:
            made.append(state.files_used.get(self.workspace.relative(report), ""))
        return digest_if_any(report) in filter(None, made)
