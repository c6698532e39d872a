"""The net section of angles, and the hand rules for gusset plates."""

from benchmarks.validation.checks import Pairs, check, published, rows

NET_SECTION = "Net section (Wu)"
GUSSET = "Gusset plates (Rabern)"

# The mean and standard deviation of predicted over tested load, from a separate calculation.
_RATIOS = {
    "young": (0.984, 0.076),
    "nelson": (0.957, 0.069),
    "munse_chesson": (0.941, 0.055),
    "munse_chesson_codes": (1.090, 0.066),
    "aashto_1989": (1.033, 0.198),
    "aisc_1989": (0.983, 0.070),
    "wu_6_3": (0.924, 0.049),
    "wu_6_6": (0.914, 0.078),
}


@check(NET_SECTION, "Efficiency, from the measured dimensions", 1, "points")
def _efficiency() -> Pairs:
    pairs = zip(published("shear-lag"), rows("shear-lag", "net-section"), strict=True)
    return [(theirs["efficiency_pct"], ours["efficiency"]) for theirs, ours in pairs]


@check(NET_SECTION, "Mean and deviation of eight rules, against a separate calculation", 0.005)
def _rules() -> Pairs:
    ours = {row["column"]: row for row in rows("shear-lag", "net-section-rules")}
    for key, (mean, std) in _RATIOS.items():
        yield from ((mean, ours[key]["mean"]), (std, ours[key]["std"]))


@check(GUSSET, "Whitmore yield and gross block shear of the 1/8 in plates", 1, "kip")
def _hand_rules() -> Pairs:
    for row in rows("gusset-plates", "gusset")[:3]:
        yield from ((138, row["whitmore"]), (150, row["block_shear_gross"]))
