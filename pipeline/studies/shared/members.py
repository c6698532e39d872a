"""The angle in tension that a study's row describes, and the limits of the rules for it."""

from collections import defaultdict
from collections.abc import Iterable

from pipeline.core.notation import listed
from pipeline.core.units import Dimension
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.net_section import RULES, Member
from pipeline.studies.shared.agreement import agreed, angle_legs, angle_thickness, disagreement
from pipeline.studies.shared.holes import HOLE_COLUMNS, read_hole
from pipeline.studies.shared.strengths import STRENGTH_COLUMNS, read_strengths

MEMBER_COLUMNS = (
    *STRENGTH_COLUMNS,
    *("angles", "angle", "thickness", "connected_leg", "outstanding_leg"),
    *HOLE_COLUMNS,
    *("punched", "bolts_per_line", "pitch", "lines", "line_gage", "stagger", "notes"),
)
LENGTH = Dimension.LENGTH


def read_member(entry: Entry) -> Member:
    """The row's member. Measured sizes refine those of `angle`. Raises Refusal."""
    angle = entry.angle()
    c, o = angle_legs(entry, "connected_leg", "outstanding_leg")
    t = angle_thickness(entry, "thickness") or entry.require("thickness", LENGTH)
    c = c or entry.require("connected_leg", LENGTH)
    o = o or entry.require("outstanding_leg", LENGTH)
    entry.count("angles", most=4)
    n = agreed(entry, "angles", Dimension.NUMBER, angle.count if angle else None, "angle")
    Fy, Fu = read_strengths(entry)
    hole, allowance = read_hole(entry)
    stagger = abs(entry.number("stagger", LENGTH, positive=False) or 0.0)
    lines = entry.count("lines", most=4) or (2 if stagger else 1)
    if stagger and lines == 1:
        raise disagreement(entry, "stagger", "lines")
    member = Member(
        n=int(n or 1),
        t=t,
        c=c,
        o=o,
        hole=hole,
        allowance=allowance,
        Fu=Fu,
        Fy=Fy,
        b=entry.count("bolts_per_line"),
        pitch=entry.number("pitch", LENGTH),
        punched=entry.flag("punched", default=True),
        lines=lines,
        stagger=stagger,
        line_gage=entry.require("line_gage", LENGTH) if stagger else None,
    )
    width_of_holes = (lines - 1) * (member.line_gage or 0) + hole
    if t >= min(c, o) or member.Acn <= 0 or width_of_holes >= c:
        cause = "No angle has these dimensions: the thickness or the holes take up a whole leg."
        raise entry.refuse("thickness", cause, "Check them and their units.")
    if member.pitch and member.pitch <= hole:
        cause = "The holes do not fit: they run into each other."
        raise entry.refuse("pitch", cause, "Check pitch, the holes' size and their units.")
    return member


def limits_passed(member: Member, rules: Iterable[str]) -> list[str]:
    """A sentence for each way in which the member lies outside the tests behind these rules."""
    titles: dict[str, list[str]] = defaultdict(list)
    for rule in (RULES[key] for key in rules):
        for limit in rule.limits:
            if limit.is_passed(member):
                titles[limit.words].append(f"“{rule.title}”")
    return [
        f"The tests behind {listed(own)} did not cover {words}." for words, own in titles.items()
    ]
