"""The hysteretic material of the cyclic test, or the group of them, that a user names."""

from collections.abc import Iterator

from pipeline.aggregate.group_names import without_direction
from pipeline.aggregate.grouping import Member
from pipeline.aggregate.summary import Summary
from pipeline.core.notation import listed, percent
from pipeline.core.problems import Refusal
from pipeline.export.materials import CyclicSpring
from pipeline.export.names import cautions_on, fits_named, groups_of, some
from pipeline.fit.calibration.family import Calibration
from pipeline.fit.calibration.loops import Loops
from pipeline.fit.calibration.materials import FAMILIES
from pipeline.fit.calibration.search import calibrate

# An RMS error above this share of the peak is plain on a plot of even the most ragged loops.
_POOR_CALIBRATION = 0.15
_WEAK_ENVELOPE = 0.7  # of the measured peak. A lower one would mislead a check of strength


def cyclic_spring(
    summary: Summary, form: str, specimen: str | None, group: str | None
) -> CyclicSpring:
    """The material of one of `FAMILIES`. An only cyclic test, or an only group, needs no name.

    Raises Refusal if there are no loops to calibrate it to.
    """
    if not (specimen or group):
        specimen, group = _only_choice(summary)
    if specimen:
        members, cautions = _of_specimen(summary, specimen)
    else:
        members, cautions = _of_group(summary, group or "")
    tests = [
        Loops.of(member.result.specimen.name, member.result.cyclic, member.scale)
        for member in members
        if member.result.cyclic
    ]
    calibration = calibrate(FAMILIES[form], tests)
    cautions += _cautions(calibration, is_one_sided=members[0].result.directions == "main")
    kind = members[0].result.kind
    return CyclicSpring(without_direction(group or ""), kind, calibration, tuple(cautions))


def _cyclic_names(summary: Summary) -> list[str]:
    return list(dict.fromkeys(fit.specimen.name for fit in summary.fits if fit.cyclic))


def _only_choice(summary: Summary) -> tuple[str | None, str | None]:
    """The name of the only cyclic test, or else that of the only group of them."""
    tests = _cyclic_names(summary)
    groups = [g.name for g in summary.groups if any(m.result.cyclic for m in g.members)]
    if len(tests) == 1:
        return tests[0], None
    if len(set(map(without_direction, groups))) == 1:
        return None, groups[0]
    choices = {"--group": groups, "--specimen": tests}
    offered = [f"{option} with {some(names)}" for option, names in choices.items() if names]
    raise Refusal(
        "A hysteretic material is calibrated to the loops of a cyclic test, or of a group of them.",
        f"Give {'; or '.join(offered)}." if offered else "This series has none.",
    )


def _of_specimen(summary: Summary, name: str) -> tuple[list[Member], list[str]]:
    fits = fits_named(summary, fits_named(summary, name)[0].specimen.name)
    if not fits[0].cyclic:
        others = _cyclic_names(summary)
        other = f", or name a cyclic test: {some(others)}" if others else ""
        raise Refusal(
            f'"{name}" is not a cyclic test, so it has no loops to calibrate a material to.',
            f"Use --format tcl or python for its curve{other}.",
        )
    return [Member(fits[0], 1.0)], cautions_on(fits)


def _of_group(summary: Summary, name: str) -> tuple[list[Member], list[str]]:
    """The cyclic tests that count in both directions, whichever direction's group is named."""
    members = {m.result.specimen.name: m for g in groups_of(summary, name) for m in g.members}
    taken, left_out, cautions = [], [], []
    for specimen, member in members.items():
        fits = fits_named(summary, specimen)
        if member.result.cyclic and all(fit.counts for fit in fits):
            taken.append(member)
            cautions += [f"{specimen}: {text}" for text in cautions_on(fits)]
        else:
            left_out.append(specimen)
    if not taken:
        raise Refusal(
            f'The group "{name}" has no cyclic test that counts, and so no loops to calibrate to.',
            "Use --format tcl or python for its curve.",
        )
    if left_out:
        cautions.append(f"Left out, as not cyclic or as unsound one way: {listed(left_out)}.")
    return taken, cautions


def _cautions(calibration: Calibration, *, is_one_sided: bool) -> Iterator[str]:
    if calibration.is_mirrored:
        yield "The cycles were one-sided. The negative envelope copies the positive, untested."
    elif is_one_sided or calibration.sides[1].is_slack:
        yield "The negative side follows the return strokes. Its strength was not tested."
    if not calibration.follows_loops:
        yield (
            "Only the envelope is fitted, since openseespy is not installed or cannot be loaded. "
            f"The pinching is a default, and not that of the tests: {calibration.family.defaults}. "
            "Install the extra rcfit[opensees] to calibrate it."
        )
    elif calibration.without_noise.rms_error > _POOR_CALIBRATION:
        yield "The material follows these loops only roughly, as --plot shows."
    if (share := min(peak for peak, _ in calibration.envelope_ratios)) < _WEAK_ENVELOPE:
        yield f"The envelope reaches only {percent(share)} of the measured peak."
