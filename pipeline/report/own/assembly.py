"""The lab's chapters among the others, with their results, pictures and references filled in."""

import posixpath
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from string import ascii_lowercase

from pipeline.core.document import Chapter, Exhibit, Illustration
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, problem_of, suggestion
from pipeline.core.tasks import Runner
from pipeline.report.appendix import PhotoTask
from pipeline.report.layout import Layout
from pipeline.report.own.quotes import quoted
from pipeline.report.own.reader import Lookups, read_chapters
from pipeline.report.photos import illustration
from pipeline.series.manuscript import CHAPTERS_FOLDER, Manuscript
from pipeline.series.results import SeriesResults


def with_own_chapters(
    parts: Sequence[str | Chapter], results: SeriesResults, run: Runner
) -> list[Chapter]:
    """The report, with the chapters of each file among its `parts`. Raises Refusal."""
    files = results.manuscript.chapters

    def assembled(lookups: Lookups) -> list[Chapter]:
        each = (read_chapters(files[p], p, lookups) if isinstance(p, str) else [p] for p in parts)
        return list(chain.from_iterable(each))

    report = assembled(lookups_of(results, run))
    if any(map(may_refer, files.values())):  # the numbers are only known once all is in its place
        return assembled(lookups_of(results, run, report))
    return report


def may_refer(content: bytes) -> bool:
    """Whether a chapter's file may ask for the number of a figure or table."""
    return b"@" in content


def lookups_of(results: SeriesResults, run: Runner, report: Sequence[Chapter] = ()) -> Lookups:
    """Without the `report`'s chapters, a reference gives the caption in place of the number."""
    layout = Layout(results.units)
    captions: dict[str, str] = {}
    for entry in (entry for chapter in report for entry in layout.entries(chapter)):
        if isinstance(entry.block, Exhibit):
            captions.setdefault(entry.label.rstrip(ascii_lowercase), entry.block.caption)
    return Lookups(
        quote=partial(quoted, results),
        reference=partial(_label, captions) if report else "“{}”".format,
        picture=partial(_picture, results.manuscript, run),
    )


def _label(captions: dict[str, str], words: str) -> str:
    """Such as "Figure 3", for the figure or table whose caption is or begins with these words."""
    wanted = words.casefold()
    labels = [label for label, own in captions.items() if own.casefold() == wanted]
    labels = labels or [k for k, own in captions.items() if own.casefold().startswith(wanted)]
    if len(labels) == 1:
        return labels[0].replace(" ", "\N{NO-BREAK SPACE}")
    if not labels:
        cause = f'No caption in the report begins with "{words}".'
        raise Refusal(cause, suggestion(words, captions.values()))
    alike = listed((f'"{captions[label]}"' for label in labels), most=3)
    raise Refusal(f'"{words}" could mean {alike}.', "Give more of the caption, or reword it.")


def _picture(manuscript: Manuscript, run: Runner, address: str) -> Illustration:
    """An image that the series lists as its own. The address is never opened as a path or URL."""
    known = {name.casefold(): photo for name, photo in manuscript.pictures.items()}
    for folder in (CHAPTERS_FOLDER, ""):
        name = posixpath.normpath(posixpath.join(folder, address.replace("\\", "/")))
        if photo := manuscript.pictures.get(name) or known.get(name.casefold()):
            break
    else:
        cause = f'"{address[:100]}" is not a picture in this series\' folder.'
        raise Refusal(cause, f"Put it in {CHAPTERS_FOLDER}/ as a JPEG or PNG, and give its name.")

    def load(task: PhotoTask) -> PhotoTask:
        return replace(task, content=photo.read())

    [picture] = run(_illustrate, [PhotoTask(photo.name, photo.stamp)], "Scaling photos", 0.2, load)
    if isinstance(picture, Problem):
        raise Refusal(f"{photo.name}: {picture.cause}", picture.remedy)
    return picture


def _illustrate(task: PhotoTask) -> Illustration | Problem:
    try:
        return illustration(task.content)
    except Refusal as refusal:
        return problem_of(refusal)
