"""The appendix: which specimens get which sheet, and the drawing of the sheets in batches."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from pipeline.core.notation import counted
from pipeline.core.problems import Problem, problem_of, warning
from pipeline.core.tasks import Runner
from pipeline.core.units import Units
from pipeline.fit.stage import SpecimenFit
from pipeline.report.cells import AT_LEAST_NOTE, UNDETERMINED_NOTE
from pipeline.report.drawing import ONE_AT_A_TIME
from pipeline.report.graphics.fonts import foreign_characters
from pipeline.report.graphics.pdf_painter import paint_pdf
from pipeline.report.photos import shrink_photo
from pipeline.report.sheet import Subject, make_sheet
from pipeline.report.sheet_pictures import compact_sheet, full_sheet
from pipeline.series.results import SeriesResults

TITLE = "Appendix A: specimen sheets"

_MOST_ALL_FULL = 12  # specimens. In a larger series, most get a compact sheet
_MOST_PHOTOS = 6  # on one sheet
_FEWEST_IN_BATCH, _MOST_IN_BATCH = 12, 48  # each batch embeds its own fonts


@dataclass(frozen=True)
class Appendix:
    """The specimens with `full` sheets come first. `problems` are those of their photos."""

    full: Sequence[Subject]
    compact: Sequence[Subject]
    problems: Sequence[Problem] = ()

    @property
    def subjects(self) -> list[Subject]:
        """All, in the order of their sheets."""
        return [*self.full, *self.compact]

    @property
    def introduction(self) -> str:
        """The paragraph that opens the appendix."""
        sample = "Where a test has very many readings, only a sample of them is drawn."
        if not self.compact:
            return f"Each test has a sheet, with its curves and what was measured. {sample}"
        order = "Each test has a compact sheet."
        if self.full:
            order = (
                f"Full sheets come first, for {counted(len(self.full), 'test')} with a photo, a "
                "correction or a warning. The others have compact sheets."
            )
        return f"{order} {sample} Brackets hold 95% intervals. {AT_LEAST_NOTE} {UNDETERMINED_NOTE}"


def anchor_of(subject: Subject) -> str:
    """A name for its sheet that is safe in a link."""
    return subject.name.encode("utf-8", "replace").hex()


def plan_appendix(results: SeriesResults, run: Runner) -> Appendix:
    """A sheet for each specimen that has readings. A large series has few full ones."""
    by_sheet: dict[tuple[str, str], list[SpecimenFit]] = defaultdict(list)
    for fit in results.summary.fits:
        if fit.evidence:
            by_sheet[fit.specimen.name, "" if fit.cyclic else fit.direction].append(fit)
    photos, problems = _photos(results, run)
    subjects = [
        Subject(tuple(fits), _corrections(results, name), tuple(photos[name]))
        for (name, _), fits in by_sheet.items()
    ]
    if results.settings.get("sheets") == "full" or len(subjects) <= _MOST_ALL_FULL:
        return Appendix(subjects, (), problems)
    causes = Counter(flag.shared_cause for fit in results.summary.fits for flag in fit.flags)
    widespread = {cause for cause, count in causes.items() if cause and count > _MOST_ALL_FULL}
    full = [subject for subject in subjects if _needs_a_look(subject, widespread)]
    compact = [subject for subject in subjects if not _needs_a_look(subject, widespread)]
    return Appendix(full, compact, problems)


def _needs_a_look(subject: Subject, widespread: Collection[str]) -> bool:
    """Whether it gets a full sheet. A warning with one of the `widespread` causes is no reason."""
    flags = [flag for fit in subject.fits for flag in fit.flags]
    is_in_doubt = any(
        f.is_unsound or (f.remedy and f.shared_cause not in widespread) for f in flags
    )
    is_left_out = not all(fit.counts for fit in subject.fits)
    return bool(is_in_doubt or is_left_out or subject.photos or subject.corrections)


def _corrections(results: SeriesResults, specimen: str) -> tuple[str, ...]:
    return tuple(
        f"{row.column} = {row.value}, by {row.by}: {row.reason.rstrip('.')}."
        for row in results.corrections.of(specimen).values()
    )


@dataclass(frozen=True)
class PhotoTask:
    """A photo by its file's name and stamp. Its `content` is read only if the cache lacks it."""

    name: str
    stamp: str
    content: bytes = b""


def shrink_task(task: PhotoTask) -> bytes | Problem:
    """The photo for its sheet, or a warning."""
    try:
        return shrink_photo(task.content)
    except MemoryError:
        raise  # or one revision would have a report without the photo, and then one with it
    except Exception as error:  # a bad photo must not cost the report
        return replace(problem_of(error), file=task.name, severity="warning")


def _photos(results: SeriesResults, run: Runner) -> tuple[dict[str, list[bytes]], list[Problem]]:
    shown = [(name, photo) for name, own in results.photos.items() for photo in own[:_MOST_PHOTOS]]
    files = {photo.name: photo for _, photo in shown}

    def load(task: PhotoTask) -> PhotoTask:
        return replace(task, content=files[task.name].read())

    tasks = [PhotoTask(photo.name, photo.stamp) for _, photo in shown]
    photos: dict[str, list[bytes]] = defaultdict(list)
    problems = [
        warning(
            f"A sheet holds {_MOST_PHOTOS} photos, so this one and any after it are not shown.",
            f"Rename those of {name} that the report can do without.",
            file=own[_MOST_PHOTOS].name,
        )
        for name, own in results.photos.items()
        if len(own) > _MOST_PHOTOS
    ]
    shrunk = run(shrink_task, tasks, "Scaling photos", 0.2, load)
    for (name, _), photo in zip(shown, shrunk, strict=True):
        if isinstance(photo, Problem):
            problems.append(photo)
        else:
            photos[name].append(photo)
    return photos, problems


@dataclass(frozen=True)
class Batch:
    """Sheets of one form that are drawn and cached together."""

    subjects: tuple[Subject, ...]
    units: Units
    is_full: bool


def draw_sheets(batch: Batch) -> tuple[bytes, str]:
    """A PDF with each sheet as a page of its own size, and the characters foreign to the font."""
    draw = full_sheet if batch.is_full else compact_sheet
    sheets = [make_sheet(subject, batch.units, batch.is_full) for subject in batch.subjects]
    with ONE_AT_A_TIME:
        pictures = [draw(sheet, batch.units) for sheet in sheets]
        text = "".join(line for picture in pictures for line in picture.texts())
        return paint_pdf(pictures), foreign_characters(text)


def in_batches(subjects: Sequence[Subject]) -> Iterator[tuple[Subject, ...]]:
    """The subjects in batches. Their names decide the cuts, so a new one changes one batch only."""
    batch: list[Subject] = []
    for subject in subjects:
        batch.append(subject)
        is_a_cut = zlib.crc32(anchor_of(subject).encode()) % _FEWEST_IN_BATCH == 0
        if (is_a_cut and len(batch) >= _FEWEST_IN_BATCH) or len(batch) == _MOST_IN_BATCH:
            yield tuple(batch)
            batch = []
    if batch:
        yield tuple(batch)
