"""What the lab sees of a run: fitted/problems.csv and reports/index.html."""

import os
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import quote

from pipeline.core.notation import counted, listed
from pipeline.core.problems import Problem, Refusal
from pipeline.export.text import problems_csv
from pipeline.series.inputs import digest_of, digest_of_values
from pipeline.workspace.discovery import natural
from pipeline.workspace.folders import BUNDLED, Workspace, readable
from pipeline.workspace.sources import PinnedFolder, digest_if_any, program_digest
from pipeline.workspace.store.history import Revision
from pipeline.workspace.store.publishing import Publisher
from pipeline.workspace.store.state import SeriesState, load_record, save_record

_ORDER = ("refused", "waiting", "check", "taken", "passed over")


@dataclass(frozen=True)
class SeriesStatus:
    """`inputs` is None for a series whose folder is gone."""

    key: str
    state: SeriesState
    inputs: PinnedFolder | None


def errors_first(problems: Sequence[Problem]) -> list[Problem]:
    """Each problem once, the errors before the warnings."""
    return sorted(dict.fromkeys(problems), key=lambda problem: not problem.is_error)


def publish_status(
    workspace: Workspace,
    all_series: Sequence[SeriesStatus],
    problems: Sequence[Problem],
    with_page: bool,
) -> list[Problem]:
    """The problems, with any that arose in writing these two files."""
    publisher = Publisher(workspace)
    if with_page:
        _publish_page(publisher, all_series, errors_first(problems))
    table = problems_csv(errors_first([*problems, *publisher.problems]))
    publisher.write(workspace.fitted / "problems.csv", table)
    told = {problem.cause for problem in problems}
    return errors_first([*problems, *(p for p in publisher.problems if p.cause not in told)])


def _publish_page(
    publisher: Publisher, all_series: Sequence[SeriesStatus], problems: Sequence[Problem]
) -> None:
    """Where only the time has changed, that alone is replaced: jinja2 is slow to import."""
    workspace = publisher.workspace
    page, templates = workspace.reports / "index.html", workspace.templates()
    shown = [_series(workspace, series, problems) for series in all_series]
    ended = f"The last run ended on {time.strftime('%Y-%m-%d at %H:%M')}."
    key = digest_of_values(program_digest(), templates, problems, shown)
    last = load_record(workspace, "index")
    if (last.get("key"), last.get("page")) == (key, digest_if_any(page)):
        html = page.read_bytes().replace(last["ended"].encode(), ended.encode())
    else:
        html = _rendered(publisher, templates, shown, problems, ended)
    publisher.write(page, html)
    if not publisher.problems:
        save_record(workspace, "index", {"key": key, "page": digest_of(html), "ended": ended})


def _rendered(
    publisher: Publisher,
    templates: Mapping[str, bytes],
    shown: Sequence[Mapping[str, Any]],
    problems: Sequence[Problem],
    ended: str,
) -> bytes:
    """The page. If the lab's own template fails, the built-in one shows that fault too."""
    from pipeline.report.templating import Templates

    def render(files: Mapping[str, bytes], faults: Sequence[Problem]) -> bytes:
        headline = f"{_headline(shown, faults)} {ended}"
        values = {"headline": headline, "problems": faults, "all_series": shown}
        return Templates(files).render("index.html", **values).encode("utf-8", "replace")

    try:
        return render(templates, problems)
    except Refusal as refusal:
        publisher.problems.append(refusal.problem)
        built_in = {"index.html": (BUNDLED / "templates/index.html").read_bytes()}
        return render(built_in, [refusal.problem, *problems])


def _headline(shown: Sequence[Mapping[str, Any]], problems: Sequence[Problem]) -> str:
    files = sum(len(series["files"]) for series in shown)
    errors = sum(problem.is_error for problem in problems)
    counts = ((errors, "error"), (len(problems) - errors, "warning"))
    faults = listed(counted(*pair) for pair in counts if pair[0]) or "Nothing to fix"
    return f"{counted(files, 'file')} in {counted(len(shown), 'series', 'series')}. {faults}."


def _series(
    workspace: Workspace, series: SeriesStatus, problems: Sequence[Problem]
) -> dict[str, Any]:
    name, address = readable(series.key), quote(os.fsencode(series.key))
    is_current = Revision(series.state.revision).pdf(workspace.fitted / series.key)
    report = "Report (PDF)" if is_current else "An earlier revision's report (PDF)"
    links = [
        (report, f"{address}.pdf", workspace.report(series.key)),
        ("Report (Word)", f"{address}.docx", workspace.word_report(series.key)),
        (
            "Workbook",
            f"../fitted/{address}/tables.xlsx",
            workspace.fitted / series.key / "tables.xlsx",
        ),
    ]
    by_file = defaultdict(list)
    for problem in problems:
        if problem.series == name:
            by_file[problem.file].append(problem)
    inputs, files = series.inputs, []
    if inputs:
        names = {*inputs.folder.files, *inputs.folder.documents, *(p.file for p in inputs.problems)}
        files = [_card(file, series.state, inputs, by_file[file]) for file in names if file]
    return {
        "name": name,
        "revision": series.state.revision,
        "date": series.state.date,
        "approval": "Draft" if series.state.is_draft else series.state.issued,
        "links": [(text, link) for text, link, path in links if path.is_file()],
        "files": sorted(files, key=lambda f: (_ORDER.index(f["state"]), natural(f["name"]))),
    }


def _card(
    file: str, state: SeriesState, inputs: PinnedFolder, problems: Sequence[Problem]
) -> dict[str, Any]:
    card = state.cards.get(file, {})
    messages = [str(replace(problem, series="", file="")) for problem in problems]
    if file in inputs.waiting:
        verdict = "waiting"
    elif any(problem.is_error for problem in problems):
        verdict = "refused" if not card.get("plots") else "check"
    elif file in inputs.chapters:
        verdict, messages = "taken", ["One of the lab's own chapters."]
    elif file in inputs.folder.documents or not card.get("is_used", True):
        verdict, messages = "passed over", ["This is not a test file."]
    elif state.digests.get(file) != inputs.sources[file].digest:
        verdict, messages = "waiting", ["Its series is held up: see “What to fix”."]
    else:
        verdict = "check" if problems else "taken"
    use = [card["use"]] if card.get("use") else []
    return {
        "name": file,
        "state": verdict,
        "plots": card.get("plots", {}),
        "messages": use + messages,
    }
