"""Which chapters a report has, and in what order: the setting `chapters`."""

import re
from collections.abc import Collection

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, nearest
from pipeline.series.inputs import SETTINGS
from pipeline.series.manuscript import CHAPTERS_FOLDER, chapter_name
from pipeline.series.results import SeriesResults

SHEETS = "sheets"  # the appendix, which is always last
_OWN_BEFORE = "tested"  # the built-in chapter before which the lab's own stand by default


def chapter_key(name: str) -> str:
    """A chapter's name as it is compared: "Set up.md" and "set-up" are the same."""
    return re.sub(r"[\s_]+", "-", name.strip().casefold().removesuffix(".md"))


def _chosen(results: SeriesResults) -> list[str]:
    names = results.settings.get("chapters")
    return [str(name) for name in names] if isinstance(names, list | tuple) else []


def is_included(results: SeriesResults, name: str) -> bool:
    """Whether the report has the built-in chapter `name`, if that has anything to say.

    Predictions must be asked for, by the setting `chapters` or by naming their `predictors`.
    """
    if name == SHEETS and results.settings.get("sheets") == "none":
        return False
    if chosen := _chosen(results):
        return name in map(chapter_key, chosen)
    return name != "predictions" or bool(results.settings.get("predictors"))


def own_files(results: SeriesResults, key: str) -> list[str]:
    """The lab's files for the chapter with this key. There is usually one, or none."""
    return [file for file in results.manuscript.chapters if chapter_key(chapter_name(file)) == key]


def chapter_order(results: SeriesResults, built_in: Collection[str]) -> list[str]:
    """The keys of the report's chapters. Raises Refusal for a name that is no chapter's."""
    own = [chapter_key(chapter_name(file)) for file in results.manuscript.chapters]
    if not (chosen := _chosen(results)):
        names = [name for name in built_in if name in own or is_included(results, name)]
        at = names.index(_OWN_BEFORE)
        return list(dict.fromkeys([*names[:at], *(n for n in own if n not in names), *names[at:]]))
    known = list(dict.fromkeys([*own, *built_in, SHEETS]))
    for name in chosen:
        if chapter_key(name) not in known:
            match = nearest(name, known, cutoff=0.7)
            remedy = f"Write {CHAPTERS_FOLDER}/{name.removesuffix('.md')}.md, or use "
            remedy += f'"{match}".' if match else f"one of {listed(known, 'or', most=40)}."
            raise Refusal(f'chapters names "{name}", which is no chapter.', remedy, file=SETTINGS)
    return list(dict.fromkeys(map(chapter_key, chosen)))
