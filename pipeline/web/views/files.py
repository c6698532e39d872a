"""The files of a series or of the workspace, their history, and those that are edited here."""

import contextlib
from collections.abc import Sequence
from dataclasses import asdict
from itertools import islice

from pipeline.core.problems import Refusal
from pipeline.series.definition import role_of
from pipeline.series.inputs import digest_of
from pipeline.series.manuscript import chapter_name
from pipeline.series.settings import decoded_settings
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.overview import frame_view, present_problems, series_overview
from pipeline.web.views.problems import problem_view
from pipeline.workspace.review.filing.editing import known_columns, open_settings, open_table
from pipeline.workspace.review.filing.places import files_in
from pipeline.workspace.review.held import PATIENCE
from pipeline.workspace.review.overview import SeriesOverview
from pipeline.workspace.review.session import Review
from pipeline.workspace.store.file_history import FileChange, Place, followed, read_changes

_MOST_CHANGES = 300  # the newest. All of them stay in file-history/


def files(review: Review, asked: requests.OfPlace) -> View:
    """The files of a series and their history. With no series, the workspace's and all history."""
    overview = series_overview(review, asked.series) if asked.series else None
    worst = {p.file: p for p in reversed(present_problems(review, overview))} if overview else {}
    changes = read_changes(review.workspace)
    undone = {change.undoes for change in changes}
    own = (change for change in reversed(changes) if _concerns(change, asked.series, changes))
    return frame_view(overview) | {
        "files": [
            {
                "file": name,
                "use": _use(name, overview),
                "chapter": chapter_name(name),
                "problem": problem_view(worst[name]) if name in worst else None,
            }
            for name in files_in(review, asked.series)
        ],
        "all_series": list(review.folders()),
        "changes": [
            _change(change, change.number in undone) for change in islice(own, _MOST_CHANGES)
        ],
    }


def _use(file: str, overview: SeriesOverview | None) -> str:
    role = role_of(file)
    if role != "test":
        return role
    if overview and file in overview.folder.files:
        return "test" if overview.stored.cards.get(file, {}).get("is_used", True) else "other"
    if overview and file in overview.folder.chapters:
        return "chapter"
    return "photo" if overview and file in overview.folder.photos else "other"


def _concerns(change: FileChange, series: str, changes: Sequence[FileChange]) -> bool:
    """Whether it began or ended in this series, under any name that the series has had."""
    since = change.number - (not change.source.file)  # a renamed series takes its renaming along
    homes = ((change.source.series, since), (change.target.series, change.number))
    return not series or any(followed(Place(at), changes, n).series == series for at, n in homes)


def _change(change: FileChange, is_undone: bool) -> View:
    view = asdict(change) | {"is_undone": is_undone, "has_rows": bool(change.belongings.rows)}
    del view["belongings"]
    return view


def table(review: Review, asked: requests.OfPlace) -> View:
    """The register or a study's table as a grid, with its problems and the tests with no row."""
    overview = series_overview(review, asked.series)
    grid = open_table(review, asked.series, asked.file)
    held = review.held(asked.series, PATIENCE) if role_of(grid.file) == "register" else None
    tests = held.fitted.specimens.tests if held and held.fitted else {}
    problems = [
        problem for problem in present_problems(review, overview) if problem.file == grid.file
    ]
    return frame_view(overview) | {
        "file": grid.file,
        "sha256": digest_of(grid.content) if grid.content else "",
        "rows": grid.texts,
        "header": grid.header,
        "loss": grid.loss,
        "columns": known_columns(grid.file),
        "problems": [problem_view(problem) for problem in problems],
        "without_row": [name for name, test in tests.items() if test.row is None],
    }


def text(review: Review, asked: requests.OfPlace) -> View:
    """The settings file of a series, or with none that of the workspace, and its problems."""
    overview = series_overview(review, asked.series) if asked.series else None
    place, content = open_settings(review, asked.series)
    common = [problem for problem in review.background.last_run.problems if not problem.series]
    problems = present_problems(review, overview) if overview else common
    shown = (content or b"").decode("cp1252", "replace")  # as Notepad once saved it
    with contextlib.suppress(Refusal):
        shown = decoded_settings(content or b"", place.file)
    return frame_view(overview) | {
        "file": place.file,
        "sha256": "" if content is None else digest_of(content),
        "text": shown,
        "problems": [problem_view(p) for p in problems if role_of(p.file) == "settings"],
    }
