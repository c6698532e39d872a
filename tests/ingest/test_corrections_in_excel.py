"""Values in the record of corrections, after Excel has opened and saved it."""

import pytest

from pipeline.series.corrections_reading import read_corrections

RECORD = "time,by,specimen,column,value,reason\n2026-01-01T10:00:00Z,Ann,T1,{},{},A reason\n"


@pytest.mark.parametrize(
    ("column", "typed", "saved", "is_spoilt"),
    [
        ("group", "1.10", "1.1", True),
        ("max_deformation", "1.250", "1250", True),
        ("max_deformation", "1.2345", "12.345", True),
        ("max_deformation", "1.10", "1.1", False),
        ("max_deformation", "1.250", "12.5", False),
    ],
)
def test_a_value_that_excel_changed_applies_as_it_was_typed(column, typed, saved, is_spoilt):
    now, kept = (RECORD.format(column, value).encode() for value in (saved, typed))
    record = read_corrections(now, "s.csv", kept)
    assert record.of("T1")[column].value == (typed if is_spoilt else saved)
    assert len(record.damage) == is_spoilt
