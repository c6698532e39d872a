"""What the model says of the members' strength, and of their two legs."""

from collections.abc import Sequence

from pipeline.core.notation import counted, fixed, listed, spanning
from pipeline.core.units import Dimension, Units
from pipeline.mechanics.net_section import LONG_CONNECTION
from pipeline.studies.angle_model.tables import Solved
from pipeline.studies.shared.study import span_of


def _ratio(value: float) -> str:
    return fixed(value, 2)


def findings(solved: Sequence[Solved], units: Units) -> list[str]:
    """Nothing if no model was solved."""
    modelled = [one for one in solved if one.failure]
    return [_strengths(modelled, units), _legs(modelled)] if modelled else []


def _strengths(modelled: Sequence[Solved], units: Units) -> str:
    loads = span_of([one.predicted for one in modelled if one.predicted], Dimension.FORCE, units)
    members = modelled[0].case.name if len(modelled) == 1 else counted(len(modelled), "member")
    start = f"The finite element model of {members} fails at {loads}"
    ratios = [o.predicted / o.case.tested for o in modelled if o.predicted and o.case.tested]
    if ratios:
        return f"{start}, which is {spanning(ratios, _ratio)} of the tested load."
    return f"{start}. No test confirms that here, and it is not a design strength."


def _legs(modelled: Sequence[Solved]) -> str:
    """The mean stress in each leg at failure, over the coupon's strengths."""
    connected, outstanding = [], {True: list[float](), False: list[float]()}
    for one in modelled:
        if one.failure:
            angle = one.case.angle
            connected.append(one.failure.connected.mean / angle.steel.Fu)
            is_long = angle.bolts >= LONG_CONNECTION
            outstanding[is_long].append(one.failure.outstanding.mean / angle.steel.Fy)
    by_length = [
        f"{spanning(outstanding[is_long], _ratio)} Fy with {words}"
        for is_long, words in ((True, "four or more bolts"), (False, "fewer than four bolts"))
        if outstanding[is_long]
    ]
    return (
        f"At failure the connected leg stands at {spanning(connected, _ratio)} Fu on average, and "
        f"the other leg at {listed(by_length)}."
    )
