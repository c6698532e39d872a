"""A file that arrives under a used name, beside the one that it may be meant to replace."""

import difflib
import posixpath
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field

from pipeline.core.problems import Problem, Refusal
from pipeline.core.units import Units
from pipeline.ingest.register.matching import folded, stem
from pipeline.measure.readings import Readings
from pipeline.series.definition import role_of
from pipeline.series.settings import decoded_settings
from pipeline.workspace.discovery import is_document
from pipeline.workspace.review.excerpt import Subject, excerpt_inputs, take_excerpt
from pipeline.workspace.review.filing.checks import check_file
from pipeline.workspace.review.filing.editing import read_grid
from pipeline.workspace.review.filing.places import content_of, files_of
from pipeline.workspace.review.pinned import rival_of, with_file
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.uploads import Upload, free_name
from pipeline.workspace.sources import digest_if_any
from pipeline.workspace.store.file_history import Place


@dataclass(frozen=True)
class Version:
    """The curves of a test file as its series would read them, or why there are none."""

    curves: list[Readings]
    units: Units = Units.US
    problems: list[Problem] = field(default_factory=list)


@dataclass(frozen=True)
class Offer:
    """The new file may replace `file`, or go beside it as `free_name` if that is not empty.

    A test has its old and its new `versions`. A table or the settings have the `lines` that
    differ, each after a - or a +.
    """

    file: str
    sha256: str
    free_name: str
    versions: list[Version]
    lines: list[str]
    warnings: list[Problem]


def offer_for(review: Review, upload: Upload, meant: str = "") -> Offer | None:
    """None if the name is free, or the file is there already. `meant` is the one to replace.

    Raises Refusal for a register or settings that would stop the series.
    """
    series, name = upload.series, upload.file
    folder = review.folders().get(series)
    files = files_of(review.workspace, folder) if folder else {}
    tests = [own for own in folder.files if role_of(own) == "test"] if folder else []
    old = meant or rival_of(name, files) or _namesake(name, tests)
    sha256 = digest_if_any(files[old]) if old in files else ""
    if sha256 == upload.digest and folded(old or "") == folded(name):
        return None
    warnings = check_file(review, Place(series, name), upload.content)
    if not old:
        return None
    versions, lines, is_test = [], [], role_of(name) == "test"
    if old in tests:
        versions = [_version(review, series, old, new) for new in (None, upload.content())]
    elif not is_test:
        before = _lines(review, series, old, content_of(review, Place(series, old)))
        changes = difflib.unified_diff(before, _lines(review, series, name, upload.content()), n=0)
        lines = [line for line in list(changes)[2:] if not line.startswith("@@")]
    beside = free_name(name, files) if is_test else ""
    return Offer(old, sha256, beside, versions, lines, warnings)


def _namesake(name: str, tests: Collection[str]) -> str | None:
    """T1.xlsx may be a corrected T1.csv. In two subfolders, they are more likely two tests."""
    home = folded(posixpath.dirname(name))
    near = (own for own in tests if home in ("", folded(posixpath.dirname(own))))
    same = (own for own in near if folded(stem(own)) == folded(stem(name)))
    return None if is_document(name) or role_of(name) != "test" else next(same, None)


def _version(review: Review, series: str, file: str, content: bytes | None) -> Version:
    """The file, or `content` in its place, with the test's own register row and corrections."""
    workspace, held = review.workspace, review.holder(series).latest
    try:
        folder = review.folder(series)
        inputs = excerpt_inputs(workspace, folder, file, held)
        inputs = inputs if content is None else with_file(inputs, file, content)
        with review.runner(series, is_trial=True) as run:
            excerpt = take_excerpt(workspace, folder, inputs, run, Subject(series, file), held)
    except Refusal as refusal:
        return Version([], problems=[refusal.problem])
    tests = (test for test in excerpt.specimens.tests.values() if test.file == file)
    problems = [problem for problem in excerpt.problems if problem.file == file]
    return Version([test.summary.readings for test in tests], excerpt.settings.units, problems)


def _lines(review: Review, series: str, file: str, content: bytes) -> list[str]:
    with suppress(Refusal):
        if role_of(file) == "settings":
            return decoded_settings(content, file).splitlines()
        rows = read_grid(review, Place(series, file), content).texts
        return [", ".join(row).rstrip(", ") for row in rows]
    return []
