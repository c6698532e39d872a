"""A series' own chapters, for writing them on the page."""

from dataclasses import asdict

from pipeline.core.problems import Refusal
from pipeline.report.chapters.order import chapter_key
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.problems import problem_view
from pipeline.workspace.review import chapters
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.settings_file import series_settings


def chapter(review: Review, asked: requests.OfChapter) -> View:
    """The names of the series' chapters and pictures, and the chapter asked for, or the first."""
    review.folders()  # a page that is opened shows the folder as it is now
    workspace, folder = review.workspace, review.folder(asked.series)
    settings, names = series_settings(workspace, folder), chapters.list_chapters(folder)
    name = asked.name or next(iter(names), "")
    chosen = list(map(chapter_key, settings.chapters))
    return {
        "title": settings.title,
        "names": names,
        "pictures": list(folder.photos),
        "chapter": asdict(chapters.read_chapter(workspace, folder, name)) if name else None,
        "is_left_out": bool(name and chosen) and chapter_key(name) not in chosen,
    }


def preview(review: Review, asked: requests.ChapterDraft) -> View:
    """The draft as elements, with the results that it quotes, or else its `fault`."""
    try:
        results = chapters.results_of(review, asked.series)
        return {"nodes": chapters.preview_chapter(results, asked.name, asked.text), "fault": None}
    except Refusal as refusal:
        return {"nodes": None, "fault": problem_view(refusal.problem)}


def quotable(review: Review, asked: requests.OfSeries) -> View:
    """For each table, the columns that a chapter can quote, and the names of its rows."""
    tables = []
    for table in chapters.results_of(review, asked.series).tables:
        columns = dict(table.flat_columns())
        key = next((key for key in ("specimen", "group", "case") if key in columns), "")
        names = [str(row.get(key)) for row in table.rows] if key else []
        if names and len(set(names)) == len(names):
            meanings = [[name, column.meaning] for name, column in columns.items() if name != key]
            tables.append({"name": table.name, "key": key, "columns": meanings, "rows": names})
    return {"tables": tables}
