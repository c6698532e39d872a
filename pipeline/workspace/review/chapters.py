"""The lab's own chapters, as the page edits them. A save never loses the text that it replaces."""

import time
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pipeline.core.problems import Refusal
from pipeline.report.chapters.order import chapter_key
from pipeline.report.own.preview import Node, preview
from pipeline.report.own.reader import chapter_text
from pipeline.series.inputs import digest_of
from pipeline.series.manuscript import CHAPTERS_FOLDER, chapter_name
from pipeline.series.results import SeriesResults
from pipeline.workspace.discovery import UNSORTED, Folder
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.pinned import analyst_of, at_rest
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.uploads import checked_name
from pipeline.workspace.sources import pin
from pipeline.workspace.store.locks import lock_on
from pipeline.workspace.store.publishing import write_whole

EARLIER = ".earlier"  # the folder of replaced texts, within chapters/. A run ignores it
_LONGEST_WAIT = 30.0  # seconds. Another save takes a few milliseconds


@dataclass(frozen=True)
class ChapterText:
    """`version` stands for the file's content, and is empty if there is no such file yet."""

    name: str
    text: str
    version: str


class ChapterChanged(Refusal):
    """Somebody else saved the chapter after it was opened."""


def list_chapters(folder: Folder) -> list[str]:
    """The names of the series' own chapters."""
    return [chapter_name(file) for file in folder.chapters]


def read_chapter(workspace: Workspace, folder: Folder, name: str) -> ChapterText:
    """The chapter as it is on disk now. Raises Refusal or OSError."""
    path = _path(workspace, folder, name)
    if not path.exists():
        return ChapterText(name, "", "")
    content = path.read_bytes()
    return ChapterText(name, chapter_text(content, _file(name)), digest_of(content))


def preview_chapter(results: SeriesResults, name: str, text: str) -> list[Node]:
    """This text as the page shows it, with the present results. Raises Refusal, with the line."""
    return preview(results, _file(name), text.encode("utf-8", "replace"))


def save_chapter(
    workspace: Workspace, folder: Folder, name: str, text: str, version: str
) -> ChapterText:
    """Write a chapter whose file is still `version`. Raises Refusal or OSError, changing nothing.

    A text with a wrong quote is saved all the same, so that no work is lost.
    """
    path, content = _path(workspace, folder, name), text.encode("utf-8", "replace")
    chapter_text(content, _file(name))
    workspace.check_writable(path)
    with lock_on(workspace, "chapters.lock").acquire(timeout=_LONGEST_WAIT):
        old = path.read_bytes() if path.exists() else None
        if old != content and ("" if old is None else digest_of(old)) != version:
            cause = f'The chapter "{name}" was changed by someone else after you opened it.'
            raise ChapterChanged(
                cause, "Copy your text, open the chapter again, and merge the two."
            )
        if old is not None and old != content:
            stamp = f"{time.strftime('%Y-%m-%d %H.%M.%S')} {version[:6]}"
            write_whole(workspace, path.parent / EARLIER / f"{path.stem} {stamp}.md", old)
        return ChapterText(name, text, write_whole(workspace, path, content))


def _file(name: str) -> str:
    return f"{CHAPTERS_FOLDER}/{checked_name(name.removesuffix('.md'))}.md"


def _path(workspace: Workspace, folder: Folder, name: str) -> Path:
    """The file of the chapter of this name in any spelling, or where a new one would be."""
    for file, found in folder.chapters.items():
        if chapter_key(chapter_name(file)) == chapter_key(name):
            return found.path
    if folder.key == UNSORTED:
        cause = "Loose files cannot have chapters."
        raise Refusal(cause, "Move them into a folder of their own in raw_data.")
    path = workspace.raw_data / folder.key / _file(name)
    if path.is_symlink() or path.parent.is_symlink():  # the series does not list what it leads to
        raise Refusal("This chapter is reached through a link.", "Copy the file itself here.")
    return path


def results_of(review: Review, series: str) -> SeriesResults:
    """What a run would publish now. Raises Refusal if the series is stopped."""
    return _results(review, series, review.holder(series).stamp(review.folder(series)))


@lru_cache(maxsize=1)  # every pause in a person's typing asks for the same results
def _results(review: Review, series: str, stamp: str) -> SeriesResults:
    with review.runner(series, is_trial=False) as run, at_rest():
        inputs = pin(review.workspace, review.folder(series), {})
        return analyst_of(review.workspace, inputs, run).results(series)
