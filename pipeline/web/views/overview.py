"""The overview, and the parts of it that a series' own pages repeat."""

import contextlib
from collections.abc import Sequence

from pipeline.core.problems import Problem, Refusal
from pipeline.series.corrections import Corrections
from pipeline.series.definition import role_of
from pipeline.series.settings import Settings
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.problems import linked_problem, problem_view
from pipeline.workspace.review.attention import unanswered
from pipeline.workspace.review.held import PATIENCE
from pipeline.workspace.review.overview import SeriesOverview, Survey
from pipeline.workspace.review.session import Review
from pipeline.workspace.run import workspace_settings
from pipeline.workspace.status import errors_first
from pipeline.workspace.store import corrections

_PROBLEMS_SHOWN = 3  # of each series


def _survey(review: Review) -> Survey:
    return Survey(review.workspace, review.folders(), review.background.last_run)


def series_overview(review: Review, series: str) -> SeriesOverview:
    """One series, with its folder as it is now. Raises Missing."""
    survey = _survey(review)
    return SeriesOverview(survey, survey.folders.get(series) or review.folder(series))


def all_series(review: Review, asked: requests.Nothing) -> View:
    """Every series, worst first, and the problems that belong to none of them."""
    survey, defaults = _survey(review), Settings()
    with contextlib.suppress(Refusal):  # which is among the run's problems
        defaults = workspace_settings(review.workspace)
    common = [p for p in survey.last_run.problems if p.series not in survey.folders]
    common = unanswered(review.workspace, errors_first(common))
    return {
        "lab": defaults.lab,
        "units": defaults.units,
        "problems": [_common_problem(problem) for problem in common],
        "series": [_series(one) for one in survey.worst_first()],
    }


def _common_problem(problem: Problem) -> View:
    """One of the workspace's own, or of a series of which only the results are left."""
    page = "text" if role_of(problem.file) == "settings" else "files"
    return problem_view(problem) | {
        "file": "/".join(filter(None, (problem.series, problem.file))),
        "target": {"page": page, "series": ""} if problem.file and not problem.series else None,
        "is_of_lost_series": bool(problem.series),
        "own_file": problem.file,
        "can_accept": not problem.is_error,
    }


def _series(series: SeriesOverview) -> View:
    return {
        "name": series.folder.name,
        "title": series.title,
        "state": series.state,
        "tests": series.tests,
        "report": report_view(series),
        "problems": linked_problems(series, series.problems[:_PROBLEMS_SHOWN]),
        "problem_count": len(series.problems),
    }


def present_problems(review: Review, series: SeriesOverview) -> list[Problem]:
    """The last run's problems, or those of the series in memory while a run is still due."""
    held = review.held(series.folder.name, PATIENCE) if series.is_updating else None
    return series.unanswered(held.problems) if held else series.problems


def frame_view(series: SeriesOverview | None) -> View:
    """What heads a series' page: whether it is up to date, and if it is stopped, why."""
    if series is None:
        return {}
    faults = series.faults[:_PROBLEMS_SHOWN] if series.progress == "stopped" else []
    own = linked_problems(series, [fault for fault in faults if fault.series])
    shown = own or list(map(_common_problem, faults))
    return {"title": series.title, "progress": series.progress, "faults": shown}


def report_view(series: SeriesOverview) -> View:
    """The last report, whether it follows from the present files, and what can be opened."""
    workspace, key = series.survey.workspace, series.folder.key
    return {
        "revision": series.revision.number,
        "date": series.revision.date,
        "is_draft": series.approval == "draft",
        "is_issued": series.approval == "issued",
        "is_current": series.progress == "current",
        "has_pdf": workspace.report(key).is_file(),
        "has_word": workspace.word_report(key).is_file(),
        "has_workbook": (workspace.fitted / key / "tables.xlsx").is_file(),
    }


def linked_problems(series: SeriesOverview, problems: Sequence[Problem]) -> list[View]:
    """A series' problems, each with the means to deal with it."""
    record, folder = Corrections(), series.folder
    with contextlib.suppress(Refusal, OSError):  # which is among the problems
        record = corrections.read(series.survey.workspace, folder.key) if problems else record
    damage = {problem.cause for problem in record.damage}

    def view(problem: Problem) -> View:
        stray = series.strays.get(problem)
        # A flag is answered on its specimen's page, and a correction is confirmed or undone.
        has_own_answer = problem.is_flag or problem.file.startswith("corrections/")
        return linked_problem(problem, folder, record) | {
            "own_file": problem.file,
            "belongs_to": stray and stray.series,
            "can_restore": problem.cause in damage,
            "can_accept": not (problem.is_error or has_own_answer),
        }

    return [view(problem) for problem in problems]
