"""Print docs/validation.md.

uv run python -m benchmarks.validation > docs/validation.md
"""

from pathlib import Path
from typing import Any

from benchmarks.validation import CHECKS, design_aids, finite_elements, moment_rotation
from benchmarks.validation.checks import Check, markdown_table, rows
from pipeline.core.notation import brief, decimals_for

_HEADER = ("Check", "Values", "Published", "Computed", "Tolerance", "Why")
_PLATE_COLUMNS = {
    "load_reached": "Load (kip)",
    "peak_stress": "Peak stress (ksi)",
    "peak_from_inner_row": "Peak from the inner bolts (in)",
    "middle_over_end_bolts": "Middle / end bolts",
    "weld_normal_share": "Weld: normal / resultant",
    "weld_peak": "Weld's peak (kip/in)",
    "displacement": "Movement (in)",
}


def _row(check: Check) -> list[str]:
    """Misses are rounded far above a computer's own error, so that any machine shows one pair."""
    decimals = decimals_for(check.tolerance, 2) if check.tolerance else 4

    def miss(pair: tuple[float, float]) -> float:
        return round(check.miss(pair), decimals)

    pairs = list(check.pairs())
    worst = max(pairs, key=miss)
    tolerance = f"{brief(round(check.tolerance, 8), 2)} {check.unit}".replace(" %", "%").strip()
    values = (brief(value, 5) for value in worst)
    return [check.title, str(len(pairs)), *values, tolerance, check.reason]


def _checks() -> str:
    body: list[list[str]] = []
    for topic in dict.fromkeys(check.topic for check in CHECKS):
        body += [[f"**{topic}**"], *(_row(check) for check in CHECKS if check.topic == topic)]
    return markdown_table(_HEADER, body)


def _plates() -> str:
    body = (
        [row["specimen"], *(_cell(row, key) for key in _PLATE_COLUMNS)]
        for row in rows("gusset-plates", "gusset")
    )
    return markdown_table(["Plate", *_PLATE_COLUMNS.values()], body)


def _cell(row: dict[str, Any], key: str) -> str:
    """A value, and after it the same with the beam if the plate has one."""
    values = (row[key], row.get(f"{key}_with_beam"))
    return " → ".join(brief(value, 3) for value in values if value is not None)


def page() -> str:
    """The whole page, with today's numbers."""
    text = Path(__file__).with_name("page.md").read_text(encoding="utf-8")
    return text.format(
        checks=_checks(),
        gage_lines=design_aids.gage_lines_table(),
        weld_aid=design_aids.weld_aid_table(),
        efficiencies=design_aids.efficiencies_table(),
        table_13=moment_rotation.table_13_misses(),
        angle_strengths=finite_elements.strengths_table(),
        angle_scatter=finite_elements.scatter_table(),
        angle_legs=finite_elements.legs_table(),
        plates=_plates(),
    )


if __name__ == "__main__":
    print(page(), end="")
