"""The requests that add, move, withdraw, replace and restore files."""

from dataclasses import asdict
from typing import Annotated, ClassVar

from pydantic import Field, StringConstraints
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from pipeline.core.limits import check_size
from pipeline.core.problems import Problem
from pipeline.series.definition import role_of
from pipeline.web import requests
from pipeline.web.answers import answer, refused
from pipeline.web.requests import Text
from pipeline.web.views import View
from pipeline.web.views.offers import offer_view
from pipeline.workspace.review.filing.actions import FileActions
from pipeline.workspace.review.filing.editing import open_settings, open_table
from pipeline.workspace.review.filing.offers import offer_for
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.uploads import Stored, Upload, receiving
from pipeline.workspace.store import corrections
from pipeline.workspace.store.file_history import FileChange, Place


class Signed(requests.OfPlace):
    """Who changes a file or a series, and why."""

    by: Text
    reason: Text
    with_rows: bool = True

    def actions(self, review: Review) -> FileActions:
        """The changes that can be made, signed with this name and reason."""
        return FileActions(review, self.by, self.reason, self.with_rows)


class Move(Signed):
    """The new place. What is left out stays as it is."""

    to_series: Text = ""
    to_file: Text = ""


class Acceptance(Signed):
    """The cause of a warning that has been looked into."""

    warning: Text


class TakingBack(Signed):
    """A change, by its number in the history."""

    number: int


class NewRows(Signed):
    """A table's cells. `sha256` is that of the file that was opened."""

    largest_body: ClassVar[int] = 20_000_000
    sha256: Text
    rows: list[Annotated[list[Text], Field(max_length=1000)]] = Field(min_length=1)


class NewText(Signed):
    """A settings file's text. `sha256` is that of the file that was opened."""

    sha256: Text
    text: Annotated[str, StringConstraints(max_length=100_000)]


class Arrival(Signed):
    """An upload. With `check`, a used name gets an offer, and a faulty register a refusal.

    With `replaces` and no `check`, it takes the place of that file, whose hash is `sha256`.
    """

    series: Text
    name: Text
    folder: Text = ""
    check: bool = False
    replaces: Text = ""
    sha256: Text | None = None
    by: Text = ""
    reason: Text = ""


def _done(change: FileChange) -> View:
    return {"number": change.number, **asdict(change.target)}


def move(review: Review, asked: Move) -> View:
    """Rename or move a file, or rename a series."""
    target = Place(asked.to_series or asked.series, asked.to_file or asked.file)
    return _done(asked.actions(review).move(asked.place, target))


def withdraw(review: Review, asked: Signed) -> View:
    """Take a file or a series out of use."""
    return _done(asked.actions(review).withdraw(asked.place))


def accept(review: Review, asked: Acceptance) -> View:
    """Stop the page from asking about a warning."""
    return _done(asked.actions(review).accept(asked.place, asked.warning))


def take_back(review: Review, asked: TakingBack) -> View:
    """Reverse an earlier change."""
    return _done(asked.actions(review).take_back(asked.number))


def save_table(review: Review, asked: NewRows) -> View:
    """Replace the register, or a study's table, with these rows."""
    grid = open_table(review, asked.series, asked.file)
    name, content = grid.saved(asked.rows)
    source = Place(asked.series, grid.file)
    return _done(asked.actions(review).replace(source, name, content, asked.sha256))


def save_text(review: Review, asked: NewText) -> View:
    """Replace a settings file with this text."""
    place, _ = open_settings(review, asked.series)
    content = asked.text.encode("utf-8", "replace")
    return _done(asked.actions(review).replace(place, place.file, content, asked.sha256))


def restore_corrections(review: Review, asked: requests.OfSeries) -> View:
    """Put back into the record the rows that it has lost, from the history's copy."""
    corrections.restore(review.workspace, review.folder(asked.series).key)
    review.changed()
    return {}


async def upload(request: Request) -> Response:
    """Take the body as a file. It goes to the disk as it comes."""
    review: Review = request.app.state.review
    asked = requests.from_query(request, Arrival)
    check_size(int(request.headers.get("content-length", 0)))
    with receiving(review.workspace, asked.series, asked.name, asked.folder) as incoming:
        async for piece in request.stream():
            await run_in_threadpool(incoming.write, piece)
        return await run_in_threadpool(_store, review, asked, incoming)


def _store(review: Review, asked: Arrival, incoming: Upload) -> Response:
    if asked.check and (offer := offer_for(review, incoming, asked.replaces)):
        problem = Problem(f"This series already has {offer.file}.", "Say which to use.")
        return refused(problem, 409, offer=offer_view(offer))
    if asked.replaces and not asked.check:
        old = Place(incoming.series, asked.replaces)
        asked.actions(review).replace(old, incoming.file, incoming.content(), asked.sha256)
        stored = Stored(incoming.series, incoming.file, is_new=True)
    else:
        stored = incoming.finish()
        review.changed()
    folder = review.folders().get(stored.series)
    is_test = bool(folder and stored.file in folder.files) and role_of(stored.file) == "test"
    return answer({**asdict(stored), "is_test": is_test})
