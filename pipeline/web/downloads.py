"""The files that the page shows or hands out: reports, workbooks, photos and logos."""

import mimetypes
from pathlib import Path
from urllib.parse import quote

from starlette.responses import Response

from pipeline.report.photos import shrink_photo
from pipeline.web import requests
from pipeline.workspace.reporting import find_logo
from pipeline.workspace.review.filing.places import content_of
from pipeline.workspace.review.session import Missing, Review
from pipeline.workspace.store.issued import issued_reports

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
# An SVG file can hold scripts. Under this policy none runs, even if it is opened by itself.
_INERT = "default-src 'none'; style-src 'unsafe-inline'; sandbox"
# The page's own policy would keep the browser's PDF viewer from starting.
_FOR_PDF = "frame-ancestors 'none'"


def report(review: Review, asked: requests.OfReport) -> Response:
    """The current PDF, or that of an issued revision."""
    workspace, folder = review.workspace, review.folder(asked.series)
    issued = {number: path for number, _, path in issued_reports(workspace.fitted / folder.key)}
    path = workspace.report(folder.key) if asked.revision is None else issued.get(asked.revision)
    name = folder.name if asked.revision is None else f"{folder.name} revision {asked.revision}"
    headers = _named("inline", f"{name}.pdf") | {"Content-Security-Policy": _FOR_PDF}
    return Response(_output(review, path), headers=headers, media_type="application/pdf")


def workbook(review: Review, asked: requests.OfSeries) -> Response:
    """The series' tables."""
    folder = review.folder(asked.series)
    content = _output(review, review.workspace.fitted / folder.key / "tables.xlsx")
    headers = _named("attachment", f"{folder.name}.xlsx")
    return Response(content, headers=headers, media_type=_WORKBOOK)


def word(review: Review, asked: requests.OfSeries) -> Response:
    """The current report as a Word file, if the series' `formats` ask for one."""
    folder = review.folder(asked.series)
    content = _output(review, review.workspace.word_report(folder.key))
    return Response(content, headers=_named("attachment", f"{folder.name}.docx"), media_type=_WORD)


def photo(review: Review, asked: requests.OfFile) -> Response:
    """A photo as the report has it: its pixels alone, and nothing else that the file holds."""
    found = review.folder(asked.series).photos.get(asked.name)
    if found is None:
        raise _missing()
    return Response(shrink_photo(found.path.read_bytes()), media_type="image/jpeg")


def logo(review: Review, asked: requests.OfFile) -> Response:
    """An image that the `logo` setting could name."""
    path = find_logo(review.workspace, review.folder(asked.series).key, asked.name)
    if path is None:
        raise _missing()
    headers = {"Content-Security-Policy": _INERT}
    return Response(path.read_bytes(), 200, headers, mimetypes.guess_type(asked.name)[0])


def source(review: Review, asked: requests.OfPlace) -> Response:
    """A file as it was dropped, to be mended elsewhere. A browser saves it, and never shows it."""
    headers = _named("attachment", Path(asked.file).name) | {"Content-Security-Policy": _INERT}
    return Response(content_of(review, asked.place), 200, headers, "application/octet-stream")


def _output(review: Review, path: Path | None) -> bytes:
    """Read at once, so that a slow download never keeps a run from replacing the file."""
    root = review.workspace.root.resolve()
    if path is None or not (path.is_file() and path.resolve().is_relative_to(root)):
        raise _missing()
    return path.read_bytes()


def _named(disposition: str, name: str) -> dict[str, str]:
    return {"Content-Disposition": f"{disposition}; filename*=UTF-8''{quote(name, safe='')}"}


def _missing() -> Missing:
    return Missing("There is no such file.", "It may not have been made yet.")
