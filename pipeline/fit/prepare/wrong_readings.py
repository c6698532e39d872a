"""Readings that contradict their neighbours: left out, and named if they decide a result."""

import numpy as np

from pipeline.core.arrays import Floats, Mask
from pipeline.core.notation import counted, listed
from pipeline.fit.estimate import best_curve
from pipeline.fit.prepare.draft import PEAK_MOVED, Draft
from pipeline.fit.prepare.neighbours import Contradiction, find_contradiction, stands_out
from pipeline.fit.prepare.signs import make_positive
from pipeline.fit.prepare.spikes import LONG_LOG, are_tips, find_spikes
from pipeline.fit.solve.sample import DENSE, Points
from pipeline.measure.envelope import Envelope
from pipeline.measure.flags import Flag

_FEWEST_TO_JUDGE = 7  # readings. With fewer, the others cannot show what the curve should be
_READINGS_PER_ERROR = 8  # a table with more contradictions than one in so many is merely rough
_CURVE_MOVED = 0.02  # of the peak: the most that one reading may move the fitted curve
_REACH_MOVED = 0.25  # of the largest deformation, which scatters that much among replicates
_REMEDY = (
    "Correct the cell, or name its row under omit in the register. If the reading is right, set "
    "spikes to no there."
)


def drop_spikes(draft: Draft, is_cyclic: bool = False) -> Draft:
    """A log without its spikes, flagged if one would have moved a result."""
    d, load = draft.kept()
    if len(d) < DENSE:
        return draft
    in_load = find_spikes(load)
    spikes = in_load | find_spikes(d)
    if is_cyclic and spikes.any():
        spikes &= ~are_tips(d, load)
    if not spikes.any():
        return draft
    is_decisive = _are_extremes(d, load, spikes)
    if len(d) < LONG_LOG and not is_cyclic:
        positive = make_positive(draft).kept()
        for position in np.flatnonzero(spikes & ~is_decisive):
            is_decisive[position] = _is_decisive(*positive, int(position), ~spikes)
    decisive = [
        Contradiction(int(i), "load" if in_load[i] else "deformation")
        for i in np.flatnonzero(is_decisive)
    ]
    return _flagged(draft, decisive).dropping(spikes, "in isolated spikes")


def _are_extremes(d: Floats, load: Floats, spikes: Mask) -> Mask:
    """The spikes that would be the peak or the end of the curve, in either sign."""
    is_peak = np.abs(load) > (1 + PEAK_MOVED) * np.abs(load[~spikes]).max()
    margin = _REACH_MOVED * np.ptp(d[~spikes])
    is_extreme: Mask = is_peak | (d > d[~spikes].max() + margin) | (d < d[~spikes].min() - margin)
    return is_extreme


def drop_wrong_readings(draft: Draft) -> Draft:
    """A positive loading curve without the readings that contradict it and move a result."""
    d, load = draft.kept()
    suspects, trusted = _suspects(d, load)
    wrong = [
        suspect
        for suspect in sorted(suspects)
        if stands_out(d, load, suspect, trusted)
        and _is_decisive(d, load, suspect.position, trusted)
    ]
    is_wrong: Mask = np.isin(np.arange(len(d)), [reading.position for reading in wrong])
    return _flagged(draft, wrong).dropping(is_wrong, "at odds with the neighbouring ones")


def _suspects(d: Floats, load: Floats) -> tuple[list[Contradiction], Mask]:
    """The contradictions, found one at a time, and the readings that are left without them."""
    trusted = np.ones(len(d), dtype=bool)
    suspects = []
    for _ in range(1 if len(d) >= LONG_LOG else max(len(d) // _READINGS_PER_ERROR, 1)):
        positions = np.flatnonzero(trusted)
        if len(positions) < _FEWEST_TO_JUDGE:
            break
        suspect = find_contradiction(d[trusted], load[trusted])
        if suspect is None:
            break
        suspects.append(Contradiction(int(positions[suspect.position]), suspect.channel))
        trusted[suspects[-1].position] = False
    return suspects, trusted


def _is_decisive(d: Floats, load: Floats, position: int, trusted: Mask) -> bool:
    """Whether a reading, if it were put back among the `trusted` ones, would move a result."""
    with_it = trusted | (np.arange(len(d)) == position)
    return _moves_a_result(d[with_it], load[with_it], int(trusted[:position].sum()))


def _moves_a_result(d: Floats, load: Floats, position: int) -> bool:
    """Whether one reading moves the peak, the course or end of the curve, or its fit."""
    other_d, other_load = np.delete(d, position), np.delete(load, position)
    peak = other_load.max()
    beside = other_d[max(position - 1, 0) : position + 1]
    outside = max(d[position] - beside.max(), beside.min() - d[position])
    if load[position] > (1 + PEAK_MOVED) * peak or outside > _REACH_MOVED * np.ptp(other_d):
        return True
    d, other_d = d - other_d.min(), other_d - other_d.min()
    ultimate = Envelope.of(other_d, other_load).ultimate_deformation
    if abs(Envelope.of(d, load).ultimate_deformation - ultimate) > _REACH_MOVED * ultimate:
        return True
    never_falls = load[-1] > (1 - 2 * _CURVE_MOVED) * peak
    end = len(d) if never_falls else max(int(load.argmax()) + 1, _FEWEST_TO_JUDGE)
    return position < end and _curve_shift(d[:end], load[:end], position) > _CURVE_MOVED * peak


def _curve_shift(d: Floats, load: Floats, position: int) -> float:
    """The most that one reading moves the Richard curve, at any of the others."""
    other_d, other_load = np.delete(d, position), np.delete(load, position)
    if not (np.ptp(other_d) and np.ptp(other_load)):
        return 0.0
    with_it = best_curve(Points.equal(d, load))
    without = best_curve(Points.equal(other_d, other_load))
    return float(np.abs(with_it.load(other_d) - without.load(other_d)).max())


def _flagged(draft: Draft, wrong: list[Contradiction]) -> Draft:
    """The draft with one flag that names the cells of these of its kept readings."""
    if not wrong:
        return draft
    cells, rows = draft.readings.cells, draft.rows[draft.used]
    places = [
        cells.load_cell(row) if channel == "load" else cells.deformation_cell(row)
        for row, channel in ((int(rows[position]), channel) for position, channel in wrong)
    ]
    if len(wrong) == 1:
        text = (
            f"One {wrong[0].channel} contradicts the readings beside it and would move the "
            f"results, so it was left out: {places[0]}."
        )
    else:
        text = (
            f"{counted(len(wrong), 'reading')} contradict those beside them and would move the "
            f"results, so they were left out: {listed(places)}."
        )
    return draft.flagging(Flag("wrong_reading", text, _REMEDY))
