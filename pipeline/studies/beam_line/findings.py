"""What the end moment is, and which welds it overloads."""

from collections.abc import Callable, Sequence

from pipeline.core.notation import counted, listed, percent, spanning
from pipeline.core.units import Dimension, Units
from pipeline.studies.beam_line.case import Case
from pipeline.studies.beam_line.class_section import class_sentence
from pipeline.studies.beam_line.weld_checks import WeldCheck

# The instantaneous centre, computed here or read from the Manual's tables, differs by about 4%,
# and the end moment is known no better. A smaller excess is not reported.
METHOD_ERROR = 0.05
_WELD_NAMES = {"A": "Weld A, on the beam's web,", "B": "Weld B, on the support,"}


def findings(cases: Sequence[Case], units: Units) -> list[str]:
    """The end moment; then what is wrong with the welds; and last the class of the joints."""
    shares = spanning([case.M.value / case.M_fixed for case in cases], percent)
    largest = units.show(max(case.M.value for case in cases), Dimension.MOMENT)
    moments = (
        f"In {counted(len(cases), 'design case')}, the connection attracts {shares} of the "
        f"fixed-end moment, at most {largest}. Its welds must carry that with the shear."
    )
    welds = [*_verdict(cases), *_base_metal(cases), *_manual_on_weld_B(cases)]
    return [moments, *welds, class_sentence(cases)]


def _verdict(cases: Sequence[Case]) -> list[str]:
    """Whether the welds hold, by today's rules and by those of 1980. Nothing without a weld."""
    if not any(case.welds for case in cases):
        return []
    today = _overloads(cases, lambda check: check.governing.allowable)
    in_1980 = _overloads(cases, lambda check: check.allowable_1980)
    if not (today or in_1980):
        return [
            f"No weld is overloaded by more than the method's error of {percent(METHOD_ERROR)}."
        ]
    return [
        f"By the allowable loads of AISC 360 today, the shear overloads {today or 'no weld'}. "
        f"By the methods of 1980, it overloads {in_1980 or 'no weld'}."
    ]


def _overloads(cases: Sequence[Case], allowable: Callable[[WeldCheck], float]) -> str:
    """The welds whose shear is above that load by more than METHOD_ERROR, as a phrase."""
    phrases = []
    for weld, name in _WELD_NAMES.items():
        excesses = [c.V / allowable(c.welds[weld]) - 1 for c in cases if weld in c.welds]
        if over := [excess for excess in excesses if excess > METHOD_ERROR]:
            share = f"{len(over)} of {counted(len(excesses), 'case')}"
            phrases.append(f"{name} in {share}, by up to {percent(max(over))}")
    return ", and ".join(phrases)


def _base_metal(cases: Sequence[Case]) -> list[str]:
    weaker = [
        [check.governing.name for check in case.welds.values() if check.is_base_metal_weaker]
        for case in cases
    ]
    count, names = sum(map(bool, weaker)), dict.fromkeys(name for own in weaker for name in own)
    text = f"In {counted(count, 'case')} the base metal governs, by {listed(names, 'or')}."
    return [text] if count else []


def _manual_on_weld_B(cases: Sequence[Case]) -> list[str]:
    """By how much the 1980 Manual overstates Weld B, where that is beyond METHOD_ERROR."""
    checks = [case.weld_B for case in cases if case.weld_B]
    excesses = [check.manual / check.ultimate - 1 for check in checks if check.manual]
    over = [excess for excess in excesses if excess > METHOD_ERROR]
    if not over:
        return []
    return [
        f"The 1980 Manual, which ignores the end moment, overstates Weld B in {len(over)} of "
        f"{counted(len(excesses), 'case')}, by {spanning(over, percent)}."
    ]
