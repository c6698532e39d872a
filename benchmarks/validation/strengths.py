"""The net section of angles, and the hand rules for gusset plates."""

import statistics

from benchmarks.validation import separate
from benchmarks.validation.checks import SAME_EQUATIONS, Pairs, check, published, rows

NET_SECTION = "Net section (Wu)"
GUSSET = "Gusset plates (Rabern)"


@check(
    NET_SECTION,
    "Efficiency, from the measured dimensions",
    1,
    "points",
    "Half a step of a leg is 0.5%, and our corners are square",
)
def _efficiency() -> Pairs:
    pairs = zip(published("shear-lag"), rows("shear-lag", "net-section"), strict=True)
    return [(theirs["efficiency_pct"], ours["efficiency"]) for theirs, ours in pairs]


@check(
    NET_SECTION,
    "Mean and deviation of eight rules†",
    *SAME_EQUATIONS,
)
def _rules() -> Pairs:
    ours = {row["column"]: row for row in rows("shear-lag", "net-section-rules")}
    specimens = [separate.net_section_ratios(row) for row in published("shear-lag")]
    for key in specimens[0]:
        ratios = [specimen[key] for specimen in specimens]
        yield statistics.fmean(ratios), ours[key]["mean"]
        yield statistics.stdev(ratios), ours[key]["std"]


@check(
    GUSSET,
    "Whitmore yield and gross block shear of the 1/8 in plates",
    1,
    "kip",
    "One printed step, as the areas are rounded too",
)
def _hand_rules() -> Pairs:
    for row in rows("gusset-plates", "gusset")[:3]:
        yield from ((138, row["whitmore"]), (150, row["block_shear_gross"]))
