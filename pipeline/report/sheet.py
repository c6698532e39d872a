"""What the sheet of one specimen says: its chart, parameters, remarks and measured values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from pipeline.aggregate.grouping import Member
from pipeline.connections import describe
from pipeline.core.document import Chart
from pipeline.core.notation import counted, percent
from pipeline.core.recording import Recording
from pipeline.core.units import Units
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.flags import Flag
from pipeline.report.cells import Grid, grid, marks_note
from pipeline.report.cyclic import cycles_paragraph, cyclic_chart
from pipeline.report.evaluations import evaluated_table, with_construction
from pipeline.report.marking import stiffness_range
from pipeline.report.sheet_tables import chosen_table, measured_table, richard_table
from pipeline.report.specimen_chart import specimen_chart

_MOST_FACTS = 12  # of a file's header. header-facts.csv has them all


@dataclass(frozen=True)
class Subject:
    """All that a specimen's sheet is made from. A cyclic test has a fit for each direction."""

    fits: tuple[SpecimenFit, ...]
    corrections: tuple[str, ...] = ()
    photos: tuple[bytes, ...] = ()

    @property
    def name(self) -> str:
        """The specimen's name, with the direction if its other direction has a sheet too."""
        first = self.fits[0]
        return first.specimen.name if first.cyclic else first.name


@dataclass(frozen=True)
class Sheet:
    """What a specimen's sheet holds.

    `parameters` are Richard's, and `tables` those of another model and of measured values. `flags`
    are sentences that ask for a look. Each of `paragraphs` is a label and a text.
    """

    name: str
    description: str
    chart: Chart
    parameters: Grid
    tables: list[Grid]
    flags: list[str]
    paragraphs: list[tuple[str, str]]
    photos: Sequence[bytes] = ()

    @property
    def note(self) -> str:
        """The sentences that explain the brackets and marks in its tables."""
        cells = (cell for table in (self.parameters, *self.tables) for cell in table.cells)
        return f"Brackets hold 95% intervals. {marks_note(cells)}".strip()

    def with_tables_in_words(self) -> "Sheet":
        """The full sheet for a template, which is given one table and then paragraphs."""
        paragraphs = []
        for table in self.tables:
            for name, *cells in table.rows:
                pairs = zip(table.head[1:], cells, strict=True)
                values = (f"{head.text} {cell.text} {head.detail}".strip() for head, cell in pairs)
                paragraphs.append((name.text, ", ".join(values).replace(", at ", " at ") + "."))
        return replace(self, tables=[], paragraphs=[*paragraphs, *self.paragraphs])


def warnings_of(result: SpecimenFit) -> list[str]:
    """Sentences on what is in doubt about a curve, and on whether it counts."""
    doubts = [flag.text for flag in result.flags if not _is_remark(flag)]
    return list(filter(None, [*doubts, _verdict(result)]))


def _verdict(result: SpecimenFit) -> str:
    if result.specimen.exclude:
        return "It is excluded from the recommended values by choice."
    if not any(flag.is_unsound for flag in result.flags):
        return ""
    if result.counts:
        return "It is kept in the recommended values by choice."
    return "It is left out of the recommended values."


def make_sheet(subject: Subject, units: Units, is_full: bool) -> Sheet:
    """The content of a specimen's sheet. One that is not full says the same in fewer words."""
    fits, first = subject.fits, subject.fits[0]
    specimen = first.specimen

    def by_direction(sentences: Callable[[SpecimenFit], Sequence[str]]) -> list[str]:
        """The sentences that hold for every direction, and then those of each direction."""
        each = {fit.direction: [text for text in sentences(fit) if text] for fit in fits}
        shared = [text for text in each[first.direction] if all(text in e for e in each.values())]
        own = {way: [text for text in texts if text not in shared] for way, texts in each.items()}
        return [*shared, *(f"{way.title()}: {' '.join(own[way])}" for way in own if own[way])]

    mode = specimen.overrides.failure_mode.rstrip(".")
    steps = by_direction(lambda fit: fit.evidence.steps if fit.evidence else ())
    paragraphs = {
        "Procedure": _procedure(first),
        "Remarks": by_direction(lambda fit: [*_remarks(fit), _coarse_log(fit, units)]),
        "Cycles": [cycles_paragraph(first, units)],
        "Failure": [f"{mode}."] if mode else [],
        "Fitted": by_direction(lambda fit: _fitted(fit, units, is_full)),
        "Preparation": steps or ["None: every reading is used as it stands in the file."] * is_full,
        "Channels": _channels(specimen.recording, is_full),
        "File header": _facts(specimen.recording, is_full),
        "Corrections": subject.corrections,
        "Notes": [specimen.notes],
    }
    texts = {label: " ".join(filter(None, sentences)) for label, sentences in paragraphs.items()}
    tables = [chosen_table(fits, is_full), measured_table(fits, is_full)]
    tables.append(evaluated_table(first, is_full, is_named=True))
    return Sheet(
        name=subject.name,
        description=": ".join(filter(None, [specimen.file, describe(specimen, units)])),
        chart=with_construction(_chart(fits, is_full), first, is_full),
        parameters=grid(richard_table(fits, is_full), units),
        tables=[grid(table, units) for table in tables if table],
        flags=by_direction(warnings_of),
        paragraphs=[(label, text) for label, text in texts.items() if text],
        photos=subject.photos,
    )


def _procedure(result: SpecimenFit) -> list[str]:
    """The standard's remarks, but for its flags, which stand with the others."""
    return replace(result.evaluation, flags=()).sentences if result.evaluation else []


def _channels(recording: Recording, is_full: bool) -> list[str]:
    """The formulas that made the curve. A short sheet has them only where they say something."""
    if not recording.load_formula or not (is_full or recording.is_notable):
        return []
    where = f", where {'; '.join(recording.definitions)}" if recording.definitions else ""
    formulas = (
        f"Here, load = {recording.load_formula} and deformation = {recording.deformation_formula}"
    )
    return [f"{formulas}{where}.", *recording.remarks]


def _facts(recording: Recording, is_full: bool) -> list[str]:
    facts = recording.facts[: _MOST_FACTS if is_full else _MOST_FACTS // 2]
    return [f"{fact.label}: {fact.text.rstrip('.')}." for fact in facts]


def _chart(fits: Sequence[SpecimenFit], is_full: bool) -> Chart:
    if not fits[0].cyclic:
        return specimen_chart(fits[0], is_full)
    chart = cyclic_chart(fits)
    return chart if is_full else Chart(chart.panels[:1])  # the loops alone


def _remarks(result: SpecimenFit) -> list[str]:
    """The remark on undetermined values is left out, since they have their mark in the table."""
    return [flag.text for flag in result.flags if _is_remark(flag) and flag.code != "undetermined"]


def _coarse_log(result: SpecimenFit, units: Units) -> str:
    if not (span := stiffness_range([Member(result, 1.0)], units)):
        return ""
    return (
        f"The readings only show that the stiffness is {span} {units.label(result.kind.stiffness)}."
    )


def _is_remark(flag: Flag) -> bool:
    """Whether it only describes the curve, and asks nothing of the reader."""
    return not (flag.remedy or flag.is_unsound)


def is_in_doubt(result: SpecimenFit) -> bool:
    """Whether the curve has a warning, and not only remarks."""
    return not all(map(_is_remark, result.flags))


def _fitted(result: SpecimenFit, units: Units, is_full: bool) -> list[str]:
    evidence = result.evidence
    assert evidence
    start, end = (units.show(at, result.kind.deformation) for at in evidence.window)
    error = percent((result.chosen.rmse or 0) / evidence.features.peak_load)
    sentences = [
        f"{counted(evidence.count, 'reading')} from {start} to {end}, with an RMS error of "
        f"{error} of the peak."
    ]
    if is_full or result.K_source != "fitted":
        sentences.append(result.K_note)
    sentences += [f"{name} is fixed." for name in result.specimen.constraints.fixed if name != "K"]
    return sentences
