"""Two pages of a series: its tests and its report."""

import re
from collections.abc import Sequence

from pipeline.series.analysis import Fitted
from pipeline.series.definition import role_of
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.overview import (
    frame_view,
    linked_problems,
    present_problems,
    report_view,
    series_overview,
)
from pipeline.web.views.saves import record_view, saves_view
from pipeline.web.views.thumbnails import thumbnail_view
from pipeline.web.views.values import evaluated_values, group_values, peak_text
from pipeline.workspace.discovery import Folder, natural
from pipeline.workspace.review.attention import ListedSpecimen, listed_specimens, worst_first
from pipeline.workspace.review.held import PATIENCE
from pipeline.workspace.review.session import Review
from pipeline.workspace.store import corrections
from pipeline.workspace.store.issued import issued_reports

_USES = {"settings": "Settings", "register": "The register", "study": "The table of a study"}


def tests(review: Review, asked: requests.Search) -> View:
    """The problems, the specimens with those that need a look first, and the groups."""
    overview = series_overview(review, asked.series)
    held = review.held(asked.series, PATIENCE)
    fitted = held.fitted if held else None
    problems = present_problems(review, overview)
    specimens = (
        worst_first(listed_specimens(held, overview.unanswered(held.problems))) if held else []
    )
    wanted = asked.search.casefold().strip()
    matching = [one for one in specimens if fitted and wanted in _words(one, fitted).casefold()]
    return frame_view(overview) | {
        "is_loading": review.holder(asked.series).is_loading,
        "problems": [
            _with_first_named(view, specimens) for view in linked_problems(overview, problems)
        ],
        "count": len(specimens),
        "matching": len(matching),
        "specimens": [_tile(one, fitted) for one in matching[: asked.limit] if fitted],
        "groups": _groups(fitted, matching) if fitted else [],
        "evaluated": _evaluated(fitted, matching) if fitted else None,
        "has_studies": any(role_of(name) == "study" for name in overview.folder.files),
        "other_files": _other_files(overview.folder, fitted),
    }


def _with_first_named(problem: View, specimens: Sequence[ListedSpecimen]) -> View:
    """A warning of several specimens leads to the first of them."""
    if problem["target"] or not problem["is_flag"]:
        return problem
    named = (
        one
        for one in specimens
        if one.needs_a_look and re.search(rf"(?<!\w){re.escape(one.name)}(?!\w)", problem["cause"])
    )
    one = next(named, None)
    return problem | {
        "target": one and {"page": "specimen", "file": one.file, "specimen": one.name}
    }


def _groups(fitted: Fitted, specimens: Sequence[ListedSpecimen]) -> list[View]:
    """The groups that hold any of the specimens that a search has found."""
    units, summary = fitted.settings.units, fitted.summary
    found = {summary.group_of[fit.name] for one in specimens for fit in one.fits}
    groups = [group for group in summary.groups if group.name in found]
    return [{"name": group.name, "values": group_values(group, units)} for group in groups]


def _evaluated(fitted: Fitted, specimens: Sequence[ListedSpecimen]) -> View | None:
    """Those groups' means by the series' procedure, if it has one."""
    chosen, names = fitted.options.procedure, {one.name for one in specimens}
    if chosen is None:
        return None
    groups = [
        {"name": group.name, "values": evaluated_values(group, chosen, fitted.settings.units)}
        for group in fitted.summary.evaluated
        if any(member.result.specimen.name in names for member in group.tests)
    ]
    return {"standard": chosen.name, "groups": groups}


def _group_name(specimen: ListedSpecimen, fitted: Fitted) -> str:
    """Empty for a specimen that is a group of its own. Both directions share the rest of a name."""
    if not specimen.fits:
        return ""
    first = specimen.fits[0]
    group = fitted.summary.group_of[first.name]
    if len(specimen.fits) > 1:
        group = group.removesuffix(f" ({first.direction})")
    return "" if group in (specimen.name, first.name) else group


def _words(specimen: ListedSpecimen, fitted: Fitted) -> str:
    groups = (fitted.summary.group_of[fit.name] for fit in specimen.fits)
    return "\n".join([specimen.name, specimen.file, *groups])


def _tile(specimen: ListedSpecimen, fitted: Fitted) -> View:
    units = fitted.settings.units
    tile: View = {
        "name": specimen.name,
        "file": specimen.file,
        "state": specimen.state,
        "group": _group_name(specimen, fitted),
        "is_corrected": bool(fitted.definition.corrections.of(specimen.name)),
    }
    if specimen.fits:
        tile["peak"] = peak_text(specimen.fits, units)
        tile["plot"] = thumbnail_view(specimen.fits[0], units)
    return tile


def _other_files(folder: Folder, fitted: Fitted | None) -> list[View]:
    passed_over = fitted.specimens.passed_over if fitted else ()
    corrected = fitted.definition.corrections.in_force if fitted else ()
    set_aside = {row.specimen for row in corrected if row.specimen in folder.files}
    uses = {name: _USES[role_of(name)] for name in folder.files if role_of(name) != "test"}
    uses |= dict.fromkeys([*folder.documents, *passed_over], "Not a test file")
    uses |= dict.fromkeys(folder.photos, "Image") | dict.fromkeys(folder.chapters, "Chapter")
    uses |= dict.fromkeys(set_aside, "Set aside")
    can_open = {*set_aside, *passed_over}
    names = sorted(uses, key=natural)
    return [{"file": name, "use": uses[name], "can_open": name in can_open} for name in names]


def report(review: Review, asked: requests.OfSeries) -> View:
    """The current report, those that were issued, and the record of corrections."""
    workspace, overview = review.workspace, series_overview(review, asked.series)
    record = corrections.read(workspace, overview.folder.key)
    issued = issued_reports(workspace.fitted / overview.folder.key)
    return frame_view(overview) | {
        "report": report_view(overview),
        "needs_approval": overview.settings.approval,
        "is_updating": overview.is_updating,
        "problem_count": len(overview.problems),
        "issues": [
            {"revision": number, "by": issue.by, "time": issue.time, "has_pdf": bool(pdf)}
            for number, issue, pdf in reversed(issued)
        ],
        "corrections": record_view(record.rows, record),
        "saves": saves_view(record.rows, record),
    }
