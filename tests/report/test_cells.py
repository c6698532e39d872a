import pytest

from pipeline.core.tables import Column, Estimate, Table
from pipeline.core.units import Units
from pipeline.report.cells import estimate_cell, grid


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        (Estimate(10.8034, 9.41, 12.77), "10.8 (9.4 to 12.8)"),
        (Estimate(19.0012, 18.9951, 19.0073), "19.001 (18.995 to 19.007)"),
        (Estimate(479, 1.8, 130_000), "479 (1.8 to 130,000)"),
        (Estimate(-2.62, -280, 11), "−2.62 (−280 to 11)"),
        (Estimate(833.33, 833.33, 833.33), "833"),
        (Estimate(57, 2.4, None, determined=False), "57.0† (over 2.4)"),
    ],
)
def test_digits_match_the_precision(estimate, text):
    cell = estimate_cell(estimate)
    assert f"{cell.text} {cell.detail}".strip() == text


def test_a_small_whole_number_keeps_three_digits_among_large_ones():
    table = Table("", "", [Column("A", "A")], [{"A": A} for A in (456.3, 1234.0, 2345.6)])
    assert [cell.text for cell in grid(table, Units.US).cells] == ["456", "1,230", "2,350"]
