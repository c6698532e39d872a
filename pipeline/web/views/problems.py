"""Problems and flags, with remedies that can be followed on the page."""

import re
from collections.abc import Sequence
from dataclasses import asdict

from pipeline.core.problems import Problem
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.flags import Flag
from pipeline.series.corrections import Corrections
from pipeline.series.definition import role_of
from pipeline.series.manuscript import chapter_name
from pipeline.web.views import View
from pipeline.web.wording import is_about_columns, on_the_page
from pipeline.workspace.discovery import Folder
from pipeline.workspace.review.attention import asks_for_action, state_of

_SPECIMEN_PLACE = re.compile(r"specimen (.*?)( \((positive|negative)\))?")

# By a flag's code: its remedy on the page, and a button's label with the values that it tries.
_ANSWERS = {
    "wrong_reading": ("Look at it on the plot.", "Fit it after all", {"spikes": "no"}),
    "gauge_reset": ("Check the jump against the test's notes.", "Undo that", {"spikes": "no"}),
    "stiffness_mismatch": ("Check its sizes, units and compliance.", "Fit K", {"K": "free"}),
    "missing_input": ("Type it below the plot, or for every test on the Settings tab.", "", {}),
    "outlier": (
        "Check its sizes and units. Exclude it if the test went wrong.",
        "It was stopped early",
        {"failed": "no"},
    ),
}


def problem_view(problem: Problem) -> View:
    """A problem. If it `is_of_columns`, choosing the file's columns and units may answer it."""
    remedy = problem.remedy
    return asdict(problem) | {
        "remedy": on_the_page(remedy),
        "is_of_columns": is_about_columns(remedy),
    }


def linked_problem(problem: Problem, folder: Folder, record: Corrections) -> View:
    """A problem in a series' list. Its `target` names the page on which to deal with it."""
    target = _target(problem, folder, record)
    view = problem_view(problem) | {"target": target}
    if target and target.get("specimen") and problem.file == record.file:
        view |= {"file": target["specimen"], "location": ""}  # the page has no lines of the record
    if problem.is_flag:
        view["remedy"] = ""  # the specimen's page gives it, with the means to follow it
    if named := _SPECIMEN_PLACE.fullmatch(problem.location):
        view |= {"file": named[1], "location": named[3] or ""}
    return view


def _target(problem: Problem, folder: Folder, record: Corrections) -> View | None:
    role, named = role_of(problem.file), _SPECIMEN_PLACE.fullmatch(problem.location)
    if named or (role == "test" and problem.file in folder.files):
        return {"page": "specimen", "file": problem.file, "specimen": named[1] if named else ""}
    if role == "settings":  # the form has no place for a line of the file
        return {"page": "text" if problem.is_error or problem.location else "settings"}
    if role != "test":
        return {"page": "register"} | ({"file": problem.file} if role == "study" else {})
    if problem.file in folder.chapters:
        return {"page": "chapters", "name": chapter_name(problem.file)}
    if not problem.file:
        return None
    if problem.file != record.file:
        is_own = not problem.file.startswith(("corrections/", "templates/"))
        return {"page": "files", "file": problem.file} | ({} if is_own else {"series": ""})
    row = next((row for row in record.rows if problem.location == f"line {row.line}"), None)
    if row and row.file in folder.files:
        return {"page": "specimen", "file": row.file, "specimen": row.specimen}
    return {"page": "report"}


def verdict_view(fits: Sequence[SpecimenFit], has_problem: bool) -> View:
    """A specimen's state, and the flags of all its curves that ask for an action."""
    asking = [(flag, fit) for fit in fits for flag in fit.flags if asks_for_action(flag, fit)]
    directions: dict[Flag, list[str]] = {}
    for flag, fit in asking:
        directions.setdefault(flag, []).append(fit.direction)
    use = "auto"
    if fits and (fits[0].specimen.exclude or fits[0].specimen.keep):
        use = "exclude" if fits[0].specimen.exclude else "keep"
    return {
        "state": state_of(fits, has_problem),
        "use": use,
        "flags": [
            _flag_view(flag, own[0] if len(own) < len(fits) else "")
            for flag, own in directions.items()
        ],
    }


def _flag_view(flag: Flag, direction: str) -> View:
    """A flag as a problem. `direction` is that of its curve, unless both curves have it."""
    remedy, label, values = _ANSWERS.get(flag.code, (on_the_page(flag.remedy), "", {}))
    if flag.is_unsound:
        remedy = f"{remedy} It is left out of the results, unless you keep it.".strip()
    place = [direction and f"{direction.capitalize()} direction", flag.location]
    return {
        "severity": "warning",
        "location": ", ".join(filter(None, place)),
        "cause": flag.text,
        "remedy": remedy,
        "is_unsound": flag.is_unsound,
        "answer": {"label": label, "values": values} if label else None,
    }
