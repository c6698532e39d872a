"""The net-section chapter of the report."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.core.document import (
    Axis,
    Block,
    Bullets,
    Chapter,
    Chart,
    Equation,
    Exhibit,
    Heading,
    Panel,
    Trace,
)
from pipeline.core.notation import fixed, listed, percent
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Dimension
from pipeline.mechanics.common_angles import WU_TABLE_6_2, Spread, efficiencies
from pipeline.mechanics.net_section import RULES
from pipeline.studies.net_section.case import Case
from pipeline.studies.net_section.findings import TEST_SCATTER, overstated
from pipeline.studies.net_section.tables import DESIGN_STRENGTHS, DOUBLE, SINGLE, of_class, ratios
from pipeline.studies.shared.study import table_note

FORCE = Dimension.FORCE
_SIZES = ("angles", "thickness", "connected_leg", "outstanding_leg", "bolts_per_line")


def rules_exhibit(cases: Sequence[Case], rules: Table) -> Exhibit | None:
    """Each rule against the tests. None if nothing was tested."""
    shown = rules.pick(*(column.key for column in rules.columns if column.key != "column"))
    lead = (
        "compares the rules. A ratio above 1 is unsafe: the rule promises more than the test gave."
    )
    note = table_note((case.name, case.remarks) for case in cases if case.tested)
    return Exhibit(shown, "Predicted over tested load", lead, note) if rules.rows else None


def design_exhibit(cases: Sequence[Case], members: Table) -> Exhibit | None:
    """The design strengths of the members that were not tested. None if all were."""
    untested = replace(members, rows=[row for row in members.rows if not row["ultimate_load"]])
    yielding = ("gross_yield_lrfd", "gross_yield_asd")
    shown = untested.pick("specimen", "aisc_360", *DESIGN_STRENGTHS, *yielding)
    lead = (
        "gives design strengths for the members without a test. The lesser of rupture and gross "
        "yield governs. Bolts and block shear are not checked."
    )
    note = table_note((case.name, case.remarks) for case in cases if not case.tested)
    return Exhibit(shown, "Design strengths in tension", lead, note) if untested.rows else None


def chapter(cases: Sequence[Case], members: Table, rules: Table) -> Chapter:
    """The method, the members, the rules against the tests, and design strengths."""
    areas = members.pick(
        "specimen", *_SIZES, "gross_area", "net_area", "ultimate_load", "efficiency"
    )
    blocks: list[Block] = [
        "An angle bolted through one leg tears before its whole net section reaches the tensile "
        "strength Fu, because the other leg lags. The efficiency U measures that loss. The net "
        "area is the least over all chains of holes.",
        Equation(
            [
                r"U = \dfrac{P_u}{A_n F_u} \qquad A_n = n\,t \left(c + o - t - \sum d_h + \sum "
                r"\dfrac{s^2}{4 g}\right)"
            ]
        ),
        "Here Pu is the tested load, n the number of angles, t their thickness, c the connected "
        "leg, o the other leg and dh the width of a hole with its allowance for damage. From one "
        "hole of a chain to the next, s is the step along the member and g the step across it.",
        Exhibit(areas, "Areas and efficiency", "lists the members."),
    ]
    blocks += [*_rules(), _wus_factors()]
    if compared := rules_exhibit(cases, rules):
        chart = Chart([_panel(cases, key) for key in RULES if ratios(cases, key)], "small")
        lead = "plots every test. Points above the line are unsafe."
        blocks += [Heading("The rules against the tests"), compared]
        blocks += [Exhibit(chart, "Predicted against tested load", lead), *_unsafe_rules(cases)]
    if design := design_exhibit(cases, members):
        blocks += [Heading("Design strengths"), design]
    return Chapter("Net section of angles", blocks)


def _rules() -> list[Block]:
    return [
        Heading("The rules"),
        "Each rule gives a nominal strength. Ag is the gross area, Ao the area of the other legs "
        "and Acn = An − Ao. A line has b bolts and the length l, and x is the distance from the "
        "gusset to the angle's centroid.",
        Bullets([f"{rule.title}: {rule.formula}." for rule in RULES.values()], small=True),
    ]


def _wus_factors() -> Exhibit:
    """Wu's Table 6.2, beside the same survey of common angles."""

    def cells(whose: str, spread: Spread) -> Row:
        return {
            f"{whose}: range": f"{fixed(spread.least, 2)} to {fixed(spread.greatest, 2)}",
            f"{whose}: mean": fixed(spread.mean, 2),
            f"{whose}: std. deviation": fixed(spread.deviation, 2),
        }

    rows: list[Row] = [
        {
            "Bolts in a line": "Four or more" if is_long else "Fewer than four",
            "Steel": steel,
            **cells("Wu", published),
            **cells("Common angles", efficiencies(steel, is_long)),
        }
        for (steel, is_long), published in WU_TABLE_6_2.items()
    ]
    lead = (
        "shows where Wu's two factors come from. He worked out the efficiency by his Eq. 6.3 for "
        "147 Canadian angles (his Table 6.2), and rounded the means up to 0.80 and 0.60. So each "
        "factor is above that equation's efficiency for many angles, most of all for those bolted "
        "by the short leg."
    )
    note = (
        "The common angles have legs of 2 to 8 in, and are bolted by either leg on one line of "
        "A325 bolts whose diameter is a quarter of that leg, up to 1-1/2 in. Each counts with the "
        "number of bolts that its strength needs. Wu does not list his angles, so the two surveys "
        "can agree only roughly."
    )
    table = Table("", "", [Column(key, key) for key in rows[0]], rows)
    return Exhibit(table, "The efficiency U behind Wu's factors", lead, note)


def _unsafe_rules(cases: Sequence[Case]) -> list[Block]:
    items = []
    for key, over in overstated(cases).items():
        classes = listed(f"{name} ({fixed(mean, 2)})" for name, mean in over.items())
        items.append(f"{RULES[key].title}: {classes}.")
    lead = (
        f"A mean excess of up to {percent(TEST_SCATTER)} is within the usual scatter of such "
        "tests. These rules overstate some kinds of member by more, with the mean ratio in "
        "brackets:"
    )
    return [lead, Bullets(items)] if items else []


def _panel(cases: Sequence[Case], key: str) -> Panel:
    tested = [case for case in cases if case.tested and key in case.predicted]
    top = 1.05 * max(max(case.tested or 0, case.predicted[key]) for case in tested)
    traces = [Trace([0, top], [0, top], "guide")]
    for family, name in enumerate((SINGLE, DOUBLE)):
        if own := of_class(tested, name):
            loads = [case.tested or 0 for case in own], [case.predicted[key] for case in own]
            traces.append(Trace(*loads, "points", name.capitalize(), family))
    return Panel(Axis("Tested", FORCE), Axis("Predicted", FORCE), traces, title=RULES[key].title)
