"""Issuing a draft report in a person's name. docs/review-page.md describes approval."""

from pathlib import Path

from pipeline.core.problems import Refusal
from pipeline.series.inputs import Unsettled
from pipeline.workspace.lookup import open_builder, series_named
from pipeline.workspace.run import RunOptions, open_workspace, run_holding
from pipeline.workspace.store.issued import issued_pdf
from pipeline.workspace.store.locks import holding


def issue_report(root: Path, series: str | None, by: str, revision: int | None = None) -> Path:
    """Issue the series' current draft, and give the path of the PDF that is kept.

    `revision` is the one that the person has read. Raises Busy while a run holds the workspace,
    and Refusal if there is no such draft or the series has changed since it was made.
    """
    if not by.strip():
        raise Refusal("A report is issued by a named person.", "Give a name.")
    workspace = open_workspace(root)
    with holding(workspace):
        builder = open_builder(workspace)
        name = series_named(builder.inputs, series)
        try:
            edition = builder.edition(name)
            edition.issue(by.strip(), revision)
        except Unsettled as moved:
            raise Refusal(f"{moved.args[0]} is being written.", "Try again.") from None
        run_holding(workspace, RunOptions())  # which puts the issued PDF in reports/
    return issued_pdf(edition.folder, edition.revision.number)
