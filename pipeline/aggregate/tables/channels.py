"""How each test's curve was made from its file, and what the files' headers say."""

from collections.abc import Sequence

from pipeline.core.recording import Fact
from pipeline.core.specimen import Specimen
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Units
from pipeline.fit.stage import SpecimenFit

_OF_A_TEST = (
    Column("specimen", "Specimen", meaning="Its name."),
    Column("file", "File", meaning="Its test file."),
)
_CHANNELS = (
    Column("second_file", "Second file", meaning="The other file that it was paired with."),
    Column("load_formula", "Load", meaning="The formula that was used, whoever chose it."),
    Column("deformation_formula", "Deformation", meaning="Likewise."),
    Column("definitions", "Where", meaning="The steps and the numbers that the formulas used."),
    Column(
        "gauge_disagreement",
        "Gauges differ by",
        meaning="The most by which averaged gauges differ, as a share of their mean travel.",
    ),
    Column("remarks", "Remarks", meaning="On the pairing of files, and on the gauges."),
)
_FACTS = (
    Column("topic", "Topic", meaning="date, operator, machine, rate, or the kind of size."),
    Column("label", "Label", meaning="The header's word for it."),
    Column("text", "As written", meaning="Its value in the header."),
    Column("value", "Value", style="exact", meaning="A size, in the series' units."),
    Column("unit", "Unit", meaning="That of the value."),
)


def channels_table(fits: Sequence[SpecimenFit]) -> Table:
    """A row for each test, unless every test is simply two columns of its file."""
    rows: list[Row] = [
        {
            "specimen": specimen.name,
            "file": specimen.file,
            "second_file": specimen.recording.second_file,
            "load_formula": specimen.recording.load_formula,
            "deformation_formula": specimen.recording.deformation_formula,
            "definitions": "; ".join(specimen.recording.definitions),
            "gauge_disagreement": specimen.recording.gauge_disagreement,
            "remarks": " ".join(specimen.recording.remarks),
        }
        for specimen in _tested(fits)
    ]
    is_needed = any(fit.specimen.recording.is_notable for fit in fits)
    return Table("channels", "Channels", [*_OF_A_TEST, *_CHANNELS], rows if is_needed else [])


def header_facts_table(fits: Sequence[SpecimenFit], units: Units) -> Table:
    """A row for each fact in the header of each test's file."""
    rows = [
        {"specimen": specimen.name, "file": specimen.file, **_fact_cells(fact, units)}
        for specimen in _tested(fits)
        for fact in specimen.recording.facts
    ]
    return Table("header-facts", "Facts in the files' headers", [*_OF_A_TEST, *_FACTS], rows)


def _tested(fits: Sequence[SpecimenFit]) -> list[Specimen]:
    specimens = {fit.specimen.name: fit.specimen for fit in fits}.values()
    return [specimen for specimen in specimens if specimen.recording.load_formula]


def _fact_cells(fact: Fact, units: Units) -> Row:
    cells: Row = {"topic": fact.topic, "label": fact.label, "text": fact.text}
    if fact.value is None or fact.dimension is None:
        return cells
    size = units.out(fact.value, fact.dimension)
    return {**cells, "value": size, "unit": units.label(fact.dimension)}
