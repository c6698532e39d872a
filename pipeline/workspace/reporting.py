"""A series' reports, from its results, its revision and the workspace's templates and logo."""

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.core.problems import Problem, Refusal, problem_of, warning
from pipeline.core.tasks import Runner
from pipeline.series.inputs import SETTINGS, Photo, digest_of, digest_of_values
from pipeline.series.results import SeriesResults
from pipeline.series.settings import Settings
from pipeline.workspace.folders import Workspace
from pipeline.workspace.sources import digest_if_any
from pipeline.workspace.store.history import Revision
from pipeline.workspace.store.issued import Issue

if TYPE_CHECKING:
    from pipeline.report.cover import Cover

_IMAGES = (".png", ".jpg", ".jpeg", ".gif", ".svg")
_FETCHED = re.compile(rb"""(?i)(?:<img[^>]*\ssrc\s*=\s*|url\()["']?+(?!data:|\{\{)""")


def find_logo(workspace: Workspace, series: str, name: str) -> Path | None:
    """The image of this name in the series' folder, the workspace or its templates.

    Neither the name nor a link may lead out of the folder in which it is sought.
    """
    for path, folder in _logo_places(workspace, series, name):
        if path.is_file() and path.resolve().is_relative_to(folder.resolve()):
            return path
    return None


def _logo_places(workspace: Workspace, series: str, name: str) -> list[tuple[Path, Path]]:
    if not name.lower().endswith(_IMAGES) or Path(name).anchor or ".." in Path(name).parts:
        return []
    folders = (workspace.raw_data / series, workspace.root, workspace.root / "templates")
    return [(folder / name, folder) for folder in folders]


@dataclass
class Reporter:
    """Makes the reports of the series in the folder `series`, and collects their problems."""

    workspace: Workspace
    series: str
    settings: Settings
    results: SeriesResults
    run: Runner
    problems: list[Problem] = field(default_factory=list)
    used_fallback: bool = False

    @property
    def logo(self) -> Path | None:
        """The file that the setting `logo` names, if there is one."""
        return find_logo(self.workspace, self.series, self.settings.logo)

    @property
    def logo_places(self) -> list[Path]:
        """Where the logo is sought. A file that lands in one of them renews the report."""
        return [path for path, _ in _logo_places(self.workspace, self.series, self.settings.logo)]

    def inputs(self) -> dict[str, str]:
        """A digest of each thing that shapes the report, besides the test files and the program.

        None holds a path or a file's time, so a copy of the workspace gives the same ones.
        """
        results, templates = self.results, self.workspace.edited_templates().items()
        found = {
            "series' name": results.name,
            "settings": self.settings.model_dump(exclude_defaults=True, exclude={"settle_seconds"}),
            "corrections": [replace(row, line=0) for row in results.corrections.rows],
            "warnings": results.problems,
            "templates": {name: digest_of(own) for name, own in templates if name != "index.html"},
            "logo": digest_if_any(self.logo) if self.logo else "",
            "photos": self._digests([photo for own in results.photos.values() for photo in own]),
            "lab's own chapters": results.manuscript.digest,
        }
        return {name: digest_of_values(value)[:16] for name, value in found.items()}

    def _digests(self, photos: Sequence[Photo]) -> dict[str, str]:
        """Photos are large, so each is hashed once and then known by its size and time."""
        by_stamp = {photo.stamp: photo for photo in photos}
        tasks = [(photo.stamp, b"") for photo in photos]
        digests = self.run(
            _hash_photo, tasks, "Reading photos", 0.001, lambda t: (t[0], _content(by_stamp[t[0]]))
        )
        return {photo.name: digest for photo, digest in zip(photos, digests, strict=True)}

    def documents(
        self,
        revision: Revision,
        attachments: Mapping[str, bytes],
        issue: Issue | None,
        meanwhile: Callable[[], object] | None = None,
    ) -> dict[Path, bytes]:
        """Each file for reports/, by its path. `meanwhile` is as for `build_report`.

        Raises Refusal.
        """
        pdf = self.pdf(revision, attachments, issue, meanwhile)
        files = {self.workspace.report(self.series): pdf}
        if "docx" in self.settings.formats:
            files |= self._word_files(self._cover(revision, issue))
        return files

    def pdf(
        self,
        revision: Revision,
        attachments: Mapping[str, bytes],
        issue: Issue | None,
        meanwhile: Callable[[], object] | None = None,
    ) -> bytes:
        """The report, marked as a draft if it needs an `issue` and has none. Raises Refusal."""
        from pipeline.report.pdf import build_report  # neither is needed for tables alone
        from pipeline.report.templating import Templates

        templates = Templates(self.workspace.templates(), self.workspace.edited_templates())
        cover = self._cover(revision, issue)
        self.problems += [
            _not_fetched(name)
            for name, content in self.workspace.own_templates().items()
            if name.endswith((".html", ".css")) and _FETCHED.search(content)
        ]
        report = build_report(self.results, cover, templates, attachments, self.run, meanwhile)
        self.problems += report.problems
        self.used_fallback = report.used_fallback
        return report.pdf

    def _word_files(self, cover: "Cover") -> dict[Path, bytes]:
        """The Word file and its figures, or none: a fault in them does not cost the PDF."""
        from pipeline.report.word import REFERENCE, build_word

        reference = self.workspace.own_templates().get(REFERENCE)
        try:
            word = build_word(self.results, cover, reference, self.run)
        except Exception as error:
            problem = problem_of(error)
            cause = f"The Word report was not made. {problem.cause}"
            self.problems.append(replace(problem, cause=cause))
            return {}
        folder = self.workspace.figures(self.series)
        figures = {folder / name: content for name, content in word.figures.items()}
        return {self.workspace.word_report(self.series): word.docx, **figures}

    def _cover(self, revision: Revision, issue: Issue | None) -> "Cover":
        from pipeline.report.cover import Cover

        settings = self.settings
        day = datetime.date.fromisoformat(revision.date)
        return Cover(
            **settings.model_dump(include={"lab", "sponsor", "description", "credit", "paper"}),
            title=settings.title or self.results.name,
            date=settings.date or f"{day.day} {day:%B %Y}",
            logo=self._logo_url,
            revision=revision.number,
            since=revision.since,
            changes=revision.changes if revision.since else (),
            is_draft=settings.approval and issue is None,
            issued=str(issue or ""),
            report_number=settings.test_record.report_number,
        )

    @cached_property
    def _logo_url(self) -> str:
        """Nothing if the logo cannot be shown, which is then among the problems."""
        from pipeline.report.photos import check_logo
        from pipeline.report.templating import data_url

        name = self.settings.logo
        fault = "It is not a PNG, JPEG or SVG file in the workspace."
        remedy = "Put such a file beside settings.toml, and give its name."
        try:
            if self.logo:
                check_logo(name, content := self.logo.read_bytes())
                return data_url(name, content)
        except Refusal as refusal:
            fault, remedy = refusal.problem.cause, refusal.problem.remedy
        if name:
            cause = f'The report was made without the logo "{name}". {fault}'
            self.problems.append(warning(cause, remedy, file=SETTINGS))
        return ""


def _content(photo: Photo) -> bytes:
    try:
        return photo.read()
    except OSError:
        return b""  # the report meets the same fault, and tells of it


def _hash_photo(stamp_and_content: tuple[str, bytes]) -> str:
    return digest_of(stamp_and_content[1])


def _not_fetched(template: str) -> Problem:
    remedy = "Put the file in templates/, and write {{ asset('its name') }} for its address."
    cause = "An image or font is given by its address, and rendering fetches nothing."
    return warning(cause, remedy, file=f"templates/{template}")
