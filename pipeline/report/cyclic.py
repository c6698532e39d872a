"""The charts of a cyclic test: its sheet, and a calibrated material beside it."""

from collections.abc import Sequence

import numpy as np

from pipeline.core.document import Axis, Chart, Panel, Trace
from pipeline.core.notation import counted, percent
from pipeline.core.units import Kind, Units
from pipeline.fit.calibration.family import Calibration
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.cycles import work_done
from pipeline.measure.directions import SIGNS
from pipeline.report.curve_traces import along, curve_axes

_MOST_MARKED = 60  # cycles. The markers of more would run together


def cyclic_chart(fits: Sequence[SpecimenFit]) -> Chart:
    """The loops with each direction's envelope and curve, over energy and stiffness by cycle.

    `fits` are those of one cyclic specimen: one for each direction, or only one.
    """
    test, kind = fits[0].cyclic, fits[0].kind
    assert test
    traces = [Trace(test.deformation[test.drawn], test.load[test.drawn], "thin", "Loops", 1)]
    for fit in fits:
        traces += _direction(fit, is_labelled=fit is fits[0])
    cycles = test.cycles
    energies = _by_cycle([cycle.energy for cycle in cycles])
    stiffnesses = _by_cycle([cycle.stiffness for cycle in cycles])
    number = Axis("Cycle", limits=(0, len(cycles) + 1))
    panels = [
        Panel(*curve_axes(kind), traces),
        Panel(number, Axis("Energy", kind.energy), [energies]),
        Panel(number, Axis("Stiffness", kind.stiffness), [stiffnesses]),
    ]
    return Chart(panels, "main")


def _direction(fit: SpecimenFit, is_labelled: bool) -> list[Trace]:
    """One direction's envelope, the corners of its backbone, and the chosen model's curve."""
    assert fit.evidence
    sign, envelope = SIGNS.get(fit.direction, 1.0), fit.evidence.envelope
    end = fit.backbone[-1][0] if fit.models.follows_fall else fit.evidence.window[1]
    d = along(end, fit.models)
    corners = sign * np.array(fit.backbone).reshape(-1, 2)
    labels = ("Envelope", "Backbone", "Fitted") if is_labelled else ("", "", "")
    return [
        Trace(sign * envelope.deformation, sign * envelope.load, "line", labels[0]),
        Trace(corners[:, 0], corners[:, 1], "filled", labels[1]),
        Trace(sign * d, sign * fit.chosen.curve.load(d), "line", labels[2], 2),
    ]


def _by_cycle(values: Sequence[float | None]) -> Trace:
    known = {number: value for number, value in enumerate(values, 1) if value is not None}
    return Trace(
        list(known), list(known.values()), "linked" if len(known) <= _MOST_MARKED else "line"
    )


def cycles_paragraph(fit: SpecimenFit, units: Units) -> str:
    """For a sheet: the energy that the cycles dissipated and the largest of them, if it has any."""
    if not (test := fit.cyclic):
        return ""
    energy = units.show(test.dissipated_energy, fit.kind.energy)
    text = f"{counted(len(test.cycles), 'cycle')} dissipated {energy}."
    if not test.cycles:
        return text
    number, strongest = max(enumerate(test.cycles, 1), key=lambda pair: pair[1].load_range)
    if strongest.damping is not None:
        text += f" The strongest, cycle {number}, has {percent(strongest.damping)} damping."
    tips = [tip for cycle in test.cycles for tip in (cycle.positive, cycle.negative) if tip]
    losses = [tip.strength_loss for tip in tips if tip.strength_loss is not None]
    if losses and (usual := float(np.median(losses))) > 0:
        text += f" A repeated cycle typically carries {percent(usual)} less load."
    return text


def calibration_chart(calibration: Calibration, kind: Kind, title: str) -> Chart:
    """The loops of tests and material, over their loads and their work along the history.

    A material that could not be run is shown by its envelope alone.
    """
    curves = [("Test", 1, test.deformation, test.load) for test in calibration.tests]
    if calibration.follows_loops:
        found = calibration.without_noise
        pairs = zip(found.tests, found.modelled, strict=True)
        curves += [("Material", 0, test.deformation, load) for test, load in pairs]
    loops: list[Trace] = []
    loads, works = [], []
    for label, family, d, load in curves:
        reading = np.arange(1.0, len(load) + 1)
        is_labelled = any(trace.label == label for trace in loops)
        loops.append(Trace(d, load, "thin", "" if is_labelled else label, family))
        loads.append(Trace(reading, load, "thin", family=family))
        works.append(Trace(reading, work_done(d, load), "thin", family=family))
    positive, negative = np.array(calibration.corners[0]), np.array(calibration.corners[-1])
    d, load = np.vstack([-negative[::-1], [0, 0], positive]).T
    loops.append(Trace(d, load, "linked", "Its envelope", 2))
    panels = [
        Panel(*curve_axes(kind), loops, title=title),
        Panel(Axis("Reading"), Axis(kind.axes[1], kind.load), loads),
        Panel(Axis("Reading"), Axis("Work done", kind.energy), works),
    ]
    return Chart(panels, "main")
