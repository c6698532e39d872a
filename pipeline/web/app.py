"""The routes. Each names the form of its values, and what answers it."""

import mimetypes
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

import font_source_sans_pro
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from pipeline.core import limits
from pipeline.core.problems import Refusal, problem_of
from pipeline.web import changes, downloads, filing, requests
from pipeline.web.answers import answer, refused
from pipeline.web.guard import Access, Guard, person_of
from pipeline.web.requests import Asked
from pipeline.web.views import (
    View,
    channels,
    chapters,
    columns,
    files,
    overlay,
    overview,
    series,
    settings,
    specimen,
)
from pipeline.web.wording import on_the_page
from pipeline.workspace.review.session import Missing, Review
from pipeline.workspace.review.uploads import Taken

_STATIC = Path(__file__).with_name("static")

# Windows takes these from its registry, where other programs often leave them wrong.
mimetypes.add_type("text/javascript", ".js")
mimetypes.add_type("text/css", ".css")


def create_app(review: Review, access: Access) -> Starlette:
    """The application. The caller starts and stops `review.background`."""
    routes = [
        Route("/", _page),
        Mount("/static", StaticFiles(directory=_STATIC)),
        Mount("/fonts", StaticFiles(directory=font_source_sans_pro.font_directory)),
        Route("/api/activity", _activity),
        _route("GET", "/api/overview", requests.Nothing, overview.all_series),
        _route("GET", "/api/series", requests.Search, series.tests),
        _route("GET", "/api/report", requests.OfSeries, series.report),
        _route("GET", "/api/settings", requests.OfSeries, settings.settings),
        _route("GET", "/api/cells", requests.Preview, columns.cells),
        _route("GET", "/api/channels", requests.Preview, channels.channels),
        _route("GET", "/api/comparable", requests.OfSeries, overlay.comparable),
        _route("GET", "/api/series-name", requests.OfSeries, changes.check_series_name),
        _route("GET", "/api/upload-size", requests.Size, changes.check_upload_size),
        _route("POST", "/api/preview", requests.Preview, specimen.preview),
        _route("POST", "/api/group", requests.Preview, specimen.group),
        _route("POST", "/api/corrections", requests.Correction, changes.correct),
        _route("POST", "/api/undo", requests.Undo, changes.undo),
        _route("POST", "/api/reach", requests.Preview, columns.reach),
        _route("POST", "/api/overlay", requests.Overlay, overlay.overlay),
        _route("GET", "/api/chapter", requests.OfChapter, chapters.chapter),
        _route("GET", "/api/quotable", requests.OfSeries, chapters.quotable),
        _route("POST", "/api/chapter-preview", requests.ChapterDraft, chapters.preview),
        _route("POST", "/api/chapter", requests.ChapterDraft, changes.write_chapter),
        _route("POST", "/api/settings", requests.SettingsForm, changes.change_settings),
        _route("POST", "/api/issues", requests.Issue, changes.issue),
        Route("/api/uploads", filing.upload, methods=["POST"]),
        _route("GET", "/api/files", requests.OfPlace, files.files),
        _route("GET", "/api/table", requests.OfPlace, files.table),
        _route("GET", "/api/text", requests.OfPlace, files.text),
        _route("POST", "/api/table", filing.NewRows, filing.save_table),
        _route("POST", "/api/text", filing.NewText, filing.save_text),
        _route("POST", "/api/moves", filing.Move, filing.move),
        _route("POST", "/api/withdrawals", filing.Signed, filing.withdraw),
        _route("POST", "/api/acceptances", filing.Acceptance, filing.accept),
        _route("POST", "/api/take-backs", filing.TakingBack, filing.take_back),
        _route("POST", "/api/lost-corrections", requests.OfSeries, filing.restore_corrections),
        _route("GET", "/files/source", requests.OfPlace, downloads.source),
        _route("GET", "/files/report", requests.OfReport, downloads.report),
        _route("GET", "/files/workbook", requests.OfSeries, downloads.workbook),
        _route("GET", "/files/word", requests.OfSeries, downloads.word),
        _route("GET", "/files/photo", requests.OfFile, downloads.photo),
        _route("GET", "/files/logo", requests.OfFile, downloads.logo),
    ]
    app = Starlette(
        routes=routes,
        middleware=[Middleware(Guard, access=access)],
        exception_handlers=dict.fromkeys((Refusal, OSError, ClientDisconnect, Exception), _failed),
    )
    app.state.review, app.state.access = review, access
    return app


def _route(
    method: str,
    path: str,
    form: type[Asked],
    handle: Callable[[Review, Asked], View | Response | None],
) -> Route:
    """`handle` runs in a thread, on the values of the address, or of the body of a POST."""

    def respond(review: Review, asked: Asked) -> Response:
        result = handle(review, asked)
        return result if isinstance(result, Response) else answer(result)

    async def endpoint(request: Request) -> Response:
        if method == "POST":
            asked = await requests.from_body(request, form)
        else:
            asked = requests.from_query(request, form)
        return await run_in_threadpool(respond, request.app.state.review, asked)

    return Route(path, endpoint, methods=[method])


async def _page(request: Request) -> Response:
    return FileResponse(_STATIC / "index.html")


async def _activity(request: Request) -> Response:
    review: Review = request.app.state.review
    known = {
        "token": request.app.state.access.token,
        "file_limit": limits.MAX_FILE_BYTES,
        "person": person_of(request.scope),
    }
    return answer({**asdict(review.background.activity), "version": review.version, **known})


async def _failed(request: Request, error: Exception) -> Response:
    problem = problem_of(error)
    problem = replace(problem, remedy=on_the_page(problem.remedy))
    if isinstance(error, Taken):
        return refused(problem, 409, free_name=error.free_name)
    if isinstance(error, Missing):
        return refused(problem, 404)
    return refused(problem, 400 if isinstance(error, Refusal | OSError) else 500)
