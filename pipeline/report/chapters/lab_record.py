"""The test record that an accredited lab must give. It holds only what the lab itself stated."""

from pipeline.core.document import Block, Chapter, Exhibit
from pipeline.core.tables import Column, Table
from pipeline.report.cover import Cover
from pipeline.series.lab_record import Equipment, LabRecord
from pipeline.series.results import SeriesResults


def lab_record_chapter(results: SeriesResults, cover: Cover) -> Chapter | None:
    """Who tested what, when, how and with which equipment. None if the lab stated none of it."""
    record = LabRecord.model_validate(results.settings.get("test_record", {}))
    listed = results.settings.get("equipment")
    equipment = (
        [Equipment.model_validate(own) for own in listed] if isinstance(listed, list) else []
    )
    blocks: list[Block] = []
    if facts := _facts(record, cover):
        columns = [Column("label", "Subject"), Column("text", "As stated by the laboratory")]
        rows = [{"label": label, "text": text} for label, text in facts]
        blocks.append(Exhibit(Table("", "", columns, rows), "Particulars of the tests", ""))
    if equipment:
        fields = Equipment.model_fields
        columns = [Column(key, str(field.title)) for key, field in fields.items()]
        table = Table("", "", columns, [own.model_dump() for own in equipment]).pick(*fields)
        blocks.append(Exhibit(table, "Equipment and its calibration", ""))
    blocks += filter(None, [record.statement])
    return Chapter("Test record", blocks) if blocks else None


def _facts(record: LabRecord, cover: Cover) -> list[tuple[str, str]]:
    """Each fact with its label. The report's number alone needs no table: it is on every page."""
    given = record.model_dump(exclude={"statement"})
    if not any(text for key, text in given.items() if key != "report_number"):
        return []
    if cover.is_draft:  # nobody has approved a draft, whoever is named to do so
        given["approved_by"] = ""
    facts = [("Laboratory", cover.lab), ("Client", cover.sponsor)]
    facts += [(str(LabRecord.model_fields[key].title), text) for key, text in given.items()]
    facts.append(("Status", cover.issued))
    return [(label, " ".join(text.split())) for label, text in facts if text.strip()]
