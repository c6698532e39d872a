"""The overview, and the parts of it that a series' own pages repeat."""

import contextlib
from collections.abc import Sequence

from pipeline.core.problems import Problem, Refusal
from pipeline.series.corrections import Corrections
from pipeline.series.settings import Settings
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.problems import linked_problem, problem_view
from pipeline.workspace.discovery import Folder
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.overview import SeriesOverview, overview_of, worst_first
from pipeline.workspace.review.session import Review
from pipeline.workspace.run import workspace_settings
from pipeline.workspace.store import corrections

_PROBLEMS_SHOWN = 3  # of each series


def all_series(review: Review, asked: requests.Nothing) -> View:
    """Every series, worst first, and the problems that belong to none of them."""
    workspace, last_run, folders = review.workspace, review.background.last_run, review.folders()
    series = worst_first([overview_of(workspace, folder, last_run) for folder in folders.values()])
    defaults = Settings()
    with contextlib.suppress(Refusal):  # which is among the run's problems
        defaults = workspace_settings(workspace)
    return {
        "lab": defaults.lab,
        "units": defaults.units,
        "problems": [
            problem_view(problem) | {"file": "/".join(filter(None, (problem.series, problem.file)))}
            for problem in last_run.problems
            if problem.series not in folders
        ],
        "series": [_series(workspace, one) for one in series],
    }


def _series(workspace: Workspace, series: SeriesOverview) -> View:
    return {
        "name": series.folder.name,
        "title": series.title,
        "state": series.state,
        "tests": series.tests,
        "report": report_view(workspace, series),
        "problems": linked_problems(workspace, series.folder, series.problems[:_PROBLEMS_SHOWN]),
        "problem_count": len(series.problems),
    }


def report_view(workspace: Workspace, series: SeriesOverview) -> View:
    """The current revision, and which of its files can be opened."""
    stored, key = series.stored, series.folder.key
    return {
        "revision": stored.revision,
        "date": stored.date,
        "is_draft": stored.is_draft,
        "has_pdf": workspace.report(key).is_file(),
        "has_word": workspace.report(key).with_suffix(".docx").is_file(),
        "has_workbook": (workspace.fitted / key / "tables.xlsx").is_file(),
    }


def linked_problems(
    workspace: Workspace, folder: Folder, problems: Sequence[Problem]
) -> list[View]:
    """A series' problems, each with the page on which to deal with it."""
    record = Corrections()
    with contextlib.suppress(Refusal, OSError):  # which is among the problems
        record = corrections.read(workspace, folder.key) if problems else record
    return [linked_problem(problem, folder, record) for problem in problems]
