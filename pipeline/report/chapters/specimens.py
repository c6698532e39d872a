"""The specimens side by side, and beside the parameters that the series supplies."""

from collections import defaultdict
from dataclasses import replace

from pipeline.aggregate.grouping import Member
from pipeline.aggregate.tables.register import size_keys
from pipeline.core.document import Block, Bullets, Chapter, Exhibit, Heading
from pipeline.core.notation import counted, listed
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import Column, Row, Table, parameter_columns
from pipeline.core.units import Units
from pipeline.fit.stage import SpecimenFit
from pipeline.report.chapters.order import SHEETS, is_included
from pipeline.report.marking import (
    STIFFNESS_RANGE,
    STIFFNESS_RANGE_NOTE,
    marked,
    measured_cells,
    stiffness_range,
)
from pipeline.report.sheet import is_in_doubt, warnings_of
from pipeline.series.results import SeriesResults

_MOST_LISTED = 60  # beyond this, the sheets and the attached table serve better
_MOST_SIZES = 5
_MEASURED = ("peak_load", "deformation_at_peak", "stiffness", "ultimate_deformation", "ductility")
_SHOWN = (*_MEASURED[:3], STIFFNESS_RANGE.key, *_MEASURED[3:], "remark")


def doubtful(results: SeriesResults) -> list[SpecimenFit]:
    """The curves that count although they have a warning, such as for an odd strength."""
    return [fit for fit in results.summary.fits if fit.counts and is_in_doubt(fit)]


def doubt_blocks(results: SeriesResults) -> list[Block]:
    """Why those results are in doubt, for a report that has no sheets to say so."""
    if is_included(results, SHEETS):
        return []
    names: dict[str, list[str]] = defaultdict(list)
    for fit in doubtful(results):
        names[" ".join(warnings_of(fit))].append(fit.name)
    lines = [f"{listed(own)}: {reasons}" for reasons, own in names.items()]
    return [Heading("Results in doubt"), Bullets(lines, small=True)] if lines else []


def specimen_blocks(results: SeriesResults) -> list[Block]:
    """A table of the specimens as they were tested, unless it would repeat the first page's."""
    table, fits = results.table("parameters"), results.summary.fits
    if not table or not 1 < len(fits) <= _MOST_LISTED:
        return []
    specimens = [fit.specimen for fit in fits]
    kinds = [key for key in ("connection", "loading") if len({r.get(key) for r in table.rows}) > 1]
    sizes = ["specimen", *kinds, *size_keys(table, specimens, results.units)[:_MOST_SIZES]]
    blocks: list[Block] = []
    pairs = list(zip(table.rows, fits, strict=True))
    if tests := [{**row, **_cells(fit, results.units)} for row, fit in pairs if fit.evidence]:
        columns = [*table.columns, STIFFNESS_RANGE, Column("remark", "Remark")]
        shown = replace(table, columns=columns, rows=tests).pick(*sizes, *_SHOWN)
        lead = "lists the specimens, with what was measured on each as it was tested."
        note = STIFFNESS_RANGE_NOTE * (STIFFNESS_RANGE in shown.columns)
        blocks.append(Exhibit(shown, "The specimens", lead, note))
    if given := [row for row, fit in pairs if not fit.evidence]:
        shown = replace(table, rows=given).pick(*sizes, *PARAMETERS)
        lead = "lists the specimens that were supplied as fitted curves, without their readings."
        blocks.append(Exhibit(shown, "The specimens and their given parameters", lead))
    return blocks


def _cells(fit: SpecimenFit, units: Units) -> Row:
    remarks = {"left out": not fit.counts, "did not fail": not fit.specimen.overrides.failed}
    return {
        **measured_cells(fit, _MEASURED),
        STIFFNESS_RANGE.key: stiffness_range([Member(fit, 1.0)], units),
        "remark": ", ".join(remark for remark, applies in remarks.items() if applies),
    }


def withheld(results: SeriesResults) -> dict[str, list[SpecimenFit]]:
    """The curves that lack a measured value, by the sentence that says which value and why."""
    by_reason: dict[str, list[SpecimenFit]] = defaultdict(list)
    for fit in results.summary.fits:
        for flag in fit.flags:
            if flag.code == "withheld":
                by_reason[flag.text].append(fit)
    return by_reason


def withheld_blocks(results: SeriesResults) -> list[Block]:
    """Why any measured value is missing from the tables and the means."""
    lines = [
        f"{listed((fit.name for fit in fits), most=_MOST_LISTED)}: {reason}"
        for reason, fits in withheld(results).items()
    ]
    opening = "These values are left empty, and are in no mean. The rest of each test still counts:"
    blocks: list[Block] = [Heading("Values that could not be measured"), opening]
    return [*blocks, Bullets(lines, small=True)] if lines else []


def published_chapter(results: SeriesResults) -> Chapter | None:
    """Our parameters beside those that the register gives as published, if it gives any."""
    rows: list[Row] = []
    closer = compared = 0
    for fit in results.summary.fits:
        if theirs := fit.published:
            error = fit.evidence.points.rms(theirs) if fit.evidence else None
            common = {"specimen": fit.name, "kind": fit.kind.value}
            rows.append(
                {
                    **common,
                    "source": "This report",
                    **marked(fit.fit.estimates, [fit]),
                    "rmse": fit.fit.rmse,
                }
            )
            rows.append({**common, "source": "Published", **theirs.parameters(), "rmse": error})
            if error is not None and fit.fit.rmse is not None:
                compared, closer = compared + 1, closer + (fit.fit.rmse <= error)
    if not rows:
        return None
    columns = [
        Column("specimen", "Specimen"),
        Column("source", "Source"),
        *parameter_columns(),
        Column("rmse", "RMS error", "load"),
    ]
    lead = "sets our parameters beside the published ones."
    if compared:
        lead += (
            f" The error is the typical distance of a curve from the readings (root mean square). "
            f"Our curve is the closer for {closer} of "
            f"{counted(compared, 'specimen')}."
        )
    caution = (
        "Two quite different sets of parameters can give nearly the same curve, and they depend on "
        "how much of the test is fitted. So compare the errors, and not the parameters alone."
    )
    exhibit = Exhibit(Table("", "", columns, rows), "Our parameters and the published ones", lead)
    return Chapter("Comparison with published parameters", [exhibit, caution])
