"""One member: its areas, its efficiency and what each rule predicts."""

from dataclasses import dataclass

from pipeline.core.notation import listed
from pipeline.core.problems import Problem
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.net_section import RULES, Member, NotApplicable
from pipeline.studies.shared.members import MEMBER_COLUMNS, limits_passed, read_member
from pipeline.studies.shared.study import Context, caution
from pipeline.studies.shared.tested import read_failure

COLUMNS = MEMBER_COLUMNS
_PLAUSIBLE_EFFICIENCY = (0.2, 1.5)  # beyond this, a wrong unit or number of angles


@dataclass(frozen=True)
class Case:
    """`predicted` has each rule's strength, and `skipped` the reason for each that has none."""

    name: str
    member: Member
    tested: float | None
    predicted: dict[str, float]
    skipped: dict[str, str]
    warnings: list[Problem]

    @property
    def remarks(self) -> list[str]:
        """A sentence for each limit of the rules' sources that the member passes."""
        return limits_passed(self.member, self.predicted)

    @property
    def efficiency(self) -> float | None:
        """The tested load over An Fu."""
        return self.tested / (self.member.An * self.member.Fu) if self.tested else None


def solve(entry: Entry, context: Context) -> Case:
    """One row by every rule that its columns allow. Raises Refusal."""
    member, predicted, skipped = read_member(entry), {}, {}
    for key, rule in RULES.items():
        try:
            predicted[key] = rule.strength(member)
        except NotApplicable as reason:
            skipped[key] = str(reason)
    tested = read_failure(entry, context)
    warnings = list(tested.warnings)
    for why in dict.fromkeys(skipped.values()):
        titles = listed(RULES[key].title for key in skipped if skipped[key] == why)
        remedy = "The other rules were used."
        warnings.append(caution(entry, f"Skipped, as {why}: {titles}.", remedy))
    if member.line_gage and member.pitch is None:
        cause = "Without the pitch, a shorter path through the staggered holes may be missed."
        warnings.append(caution(entry, cause, "Give pitch."))
    least, most = _PLAUSIBLE_EFFICIENCY
    if tested.load and not least < tested.load / (member.An * member.Fu) < most:
        cause = "The tested load is far from the net area times Fu."
        warnings.append(caution(entry, cause, "Check the units and the number of angles."))
    name = entry.text("specimen") or entry.location
    return Case(name, member, tested.load, predicted, skipped, warnings)
