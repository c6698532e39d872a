"""What publishing a Word report must clear away first, without losing anyone's work."""

from collections.abc import Collection
from pathlib import Path

from pipeline.core.problems import warning
from pipeline.series.inputs import digest_of
from pipeline.workspace.folders import readable
from pipeline.workspace.store.publishing import Publisher

_OWN_FIGURES = ("figure-[0-9]*.*", "specimen-*.*")
_FIGURE_SUFFIXES = (".png", ".jpg", ".pdf")


def clear_word_files(publisher: Publisher, series: str, coming: Collection[Path]) -> bool:
    """Remove the Word file and the figures that are not among those `coming`, and so are stale.

    A Word file that a person has saved is never removed or replaced: a copy is kept first. Gives
    False if that copy could not be written.
    """
    workspace = publisher.workspace
    report, figures = workspace.word_report(series), workspace.figures(series)
    for path in (path for pattern in _OWN_FIGURES for path in figures.glob(pattern)):
        if path not in coming and path.suffix in _FIGURE_SUFFIXES:
            publisher.remove(path)
    if report.is_symlink() or not report.is_file():
        return True
    from pipeline.report.word import SIGNATURE  # python-docx is slow to import

    try:
        content = report.read_bytes()
    except OSError:
        return report not in coming
    if content.endswith(SIGNATURE):
        if report not in coming:
            publisher.remove(report)
        return True
    return report not in coming or _keep_edited(publisher, report, content)


def _keep_edited(publisher: Publisher, report: Path, content: bytes) -> bool:
    copy = report.with_stem(f"{report.stem} (edited {digest_of(content)[:6]})")
    keeper = Publisher(publisher.workspace)  # the copy is the lab's, and no run depends on it
    keeper.write(copy, content)
    cause = f"The Word report had been edited. It was kept as reports/{readable(copy.name)}."
    remedy = "Move your words into the series' chapters/, where they outlast every run."
    publisher.problems += keeper.problems or [warning(cause, remedy)]
    return not keeper.problems
