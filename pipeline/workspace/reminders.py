"""Warnings that only a series' history can give: its files alone look sound."""

from collections.abc import Iterator, Mapping, Sequence

from pipeline.core.excel import could_become
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, warning
from pipeline.ingest.register.matching import folded
from pipeline.series.analysis import Fitted
from pipeline.series.definition import role_of
from pipeline.series.results import SeriesResults
from pipeline.workspace.store.history import Revision


def excluded_tests(
    fitted: Fitted, results: SeriesResults, history: Sequence[Revision]
) -> dict[str, str]:
    """The name under which each test was excluded, now or earlier, by its fingerprint.

    A test is forgotten once someone takes it back: with `keep`, or under that same name by a
    correction, or by editing the register or its file.
    """
    last = history[-1] if history else Revision()
    excluded = dict(last.excluded)
    edited = {name for name, _ in last.sources.items() ^ results.sources.items()}
    has_new_register = any(role_of(name) == "register" for name in edited)
    for fit in fitted.summary.fits:
        specimen = fit.specimen
        fingerprint = fitted.specimens.fingerprints.get(specimen.name)
        is_corrected = (folded(specimen.name), "exclude") in results.corrections.latest
        is_taken_back = excluded.get(fingerprint or "") == specimen.name and (
            is_corrected
            or specimen.file in edited
            or (has_new_register and not _excluded_in_its_place(specimen.name, fitted))
        )
        if fingerprint and specimen.exclude:
            excluded[fingerprint] = specimen.name
        elif fingerprint and (specimen.keep or is_taken_back):
            excluded.pop(fingerprint, None)
    return excluded


def _excluded_in_its_place(name: str, fitted: Fitted) -> str | None:
    """The excluded specimen whose name is what Excel makes of this one, as 1.1 is of 1.10."""
    excluded = (fit.specimen.name for fit in fitted.summary.fits if fit.specimen.exclude)
    return next((other for other in excluded if could_become(name, other)), None)


def returned_tests(fitted: Fitted, excluded: Mapping[str, str]) -> Iterator[Problem]:
    """A warning for each test that counts again, though nobody has taken it back."""
    counted = {f.specimen.name: f.specimen.file for f in fitted.summary.fits if f.counts}
    for name, file in counted.items():
        earlier = excluded.get(fitted.specimens.fingerprints.get(name, ""))
        remedy = f"Set exclude for {name}, or set keep if it should count."
        if earlier == name:
            cause = f"{name} was excluded, and now counts, though no correction has undone that."
            if other := _excluded_in_its_place(name, fitted):
                cause += f' Excel may have turned its name into "{other}", which is excluded.'
            yield warning(cause, remedy, file=file)
        elif earlier and earlier not in fitted.specimens.fingerprints:
            cause = f"{name} has the readings of {earlier}, which was excluded. It now counts."
            yield warning(cause, remedy, file=file)


def reread_numbers(results: SeriesResults, history: Sequence[Revision]) -> Iterator[Problem]:
    """A warning for each unchanged table whose bare numbers were once read in other units."""
    for file, columns in results.bare_numbers.items():
        earlier = next(
            (old.units for old in history if old.sources.get(file) == results.sources[file]), None
        )
        if earlier and earlier != results.units.value:
            cause = (
                f"The numbers under {listed(columns)} have no unit. They were read in {earlier}, "
                f"and are now read in {results.units.value}, since the setting units has changed."
            )
            yield warning(cause, "Write the unit in each header, like gage (in).", file=file)
