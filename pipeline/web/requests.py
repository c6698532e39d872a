"""What the page may send. Anything else is refused before it reaches the workspace."""

from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, Field, StrictBool, StringConstraints, ValidationError
from starlette.requests import Request

from pipeline.core.problems import Refusal
from pipeline.web.guard import person_of
from pipeline.workspace.review.excerpt import Subject
from pipeline.workspace.review.trial import Edit, Scope
from pipeline.workspace.store.file_history import Place

_LARGEST_BODY = 200_000  # bytes, unless the form states its own `largest_body`

Text = Annotated[str, StringConstraints(max_length=5000, pattern=r"^[^\x00]*$")]


class Nothing(BaseModel):
    """A request that needs no values."""


class OfSeries(BaseModel):
    """A request about one series."""

    series: Text


class OfFile(OfSeries):
    """A file of a series, by its name there."""

    name: Text


class OfPlace(BaseModel):
    """A file of a series, a whole series, or with no series the workspace's own."""

    series: Text = ""
    file: Text = ""

    @property
    def place(self) -> Place:
        """The file or series that the request is about."""
        return Place(self.series, self.file)


class OfReport(OfSeries):
    """An issued revision, or the current report."""

    revision: int | None = None


class Search(OfSeries):
    """At most `limit` of the specimens whose name or group holds `search`."""

    search: Text = ""
    limit: int = Field(60, ge=0)


class Size(BaseModel):
    """The size of a file that is about to be sent."""

    bytes: int


class Preview(OfSeries):
    """A specimen, with the corrections to try on it. With no specimen, the scope is its file."""

    file: Text = ""
    specimen: Text = ""
    values: dict[Text, Text] = {}
    seen: dict[Text, Text] = {}
    scope: Scope | None = None

    @property
    def edit(self) -> Edit:
        """What the person changed."""
        return Edit(self.values, self.seen, self.scope or ("test" if self.specimen else "file"))

    @property
    def subject(self) -> Subject:
        """The specimen that the request is about."""
        return Subject(self.series, self.file, self.specimen)


class Correction(Preview):
    """Corrections to save. `sha256` is that of the test file that the person saw."""

    by: Text
    reason: Text
    sha256: Text = ""
    for_series: bool = False
    may_change_others: bool = False


class Undo(OfSeries):
    """The save that was made for `specimen` at `time`, and who takes it back and why."""

    specimen: Text
    time: Text
    by: Text
    reason: Text


class ChosenCurve(OfSeries):
    """A test or a group of a series."""

    sort: Literal["test", "group"]
    name: Text


class Overlay(OfSeries):
    """The curves to draw together, in the units of `series`."""

    chosen: list[ChosenCurve]


class OfChapter(OfSeries):
    """One of a series' own chapters, or with no `name` its first."""

    name: Text = ""


class ChapterDraft(OfFile):
    """A chapter's text as it is being written, and the `version` of its file that was opened."""

    text: Annotated[str, StringConstraints(pattern=r"^[^\x00]*$")]
    version: Text = ""


class SettingsForm(OfSeries):
    """The settings that were changed."""

    values: dict[Text, Text | StrictBool | list[Text]]


class Issue(OfSeries):
    """The revision that a person has read, and their name."""

    by: Text
    revision: int


Asked = TypeVar("Asked", bound=BaseModel)


def from_query(request: Request, form: type[Asked]) -> Asked:
    """The values in the address. Raises Refusal if they are not those of `form`."""
    try:
        return _signed(form.model_validate(dict(request.query_params)), request)
    except ValidationError as error:
        raise _malformed(error) from None


async def from_body(request: Request, form: type[Asked]) -> Asked:
    """The values in a JSON body. Raises Refusal if it is too large, or not of `form`."""
    body, largest = bytearray(), getattr(form, "largest_body", _LARGEST_BODY)
    async for piece in request.stream():
        body += piece
        if len(body) > largest:
            raise Refusal("The request is too large.", "Enter less text.")
    try:
        return _signed(form.model_validate_json(body), request)
    except ValidationError as error:
        raise _malformed(error) from None


def _signed(asked: Asked, request: Request) -> Asked:
    """Behind a sign-in proxy, `by` is the person who signed in, whatever the page sent."""
    person = person_of(request.scope)
    is_signed = person and "by" in type(asked).model_fields
    return asked.model_copy(update={"by": person}) if is_signed else asked


def _malformed(error: ValidationError) -> Refusal:
    fault = error.errors()[0]
    place = ", ".join(map(str, fault["loc"])) or "The request"
    return Refusal(f"{place}: {fault['msg']}.", "Correct it, or load the page again.")
