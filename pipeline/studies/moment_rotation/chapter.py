"""The moment-rotation chapter of the report."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pipeline.core.document import (
    Axis,
    Block,
    Bullets,
    Chapter,
    Chart,
    Equation,
    Exhibit,
    Panel,
    Trace,
)
from pipeline.core.notation import counted, percent, spanning
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import Table
from pipeline.core.units import Dimension, Kind, Units
from pipeline.mechanics.published_rules import SEGMENT_LENGTH
from pipeline.studies.moment_rotation.case import Case
from pipeline.studies.shared.connection import case_columns
from pipeline.studies.shared.study import table_note

MOMENT, ROTATION, LENGTH = Dimension.MOMENT, Dimension.ROTATION, Dimension.LENGTH
_MOST_PANELS = 6


def parameters_exhibit(cases: Sequence[Case], connections: Table) -> Exhibit:
    """The Richard curve of each connection."""
    shown = connections.pick(
        *case_columns(connections, "angle", "length"),
        *(*PARAMETERS, "basis", "max_rotation", "max_moment", "max_moment_half_compression"),
    )
    caption = "Moment-rotation parameters of whole connections"
    note = table_note(
        (case.name, [*case.connection.remarks, *(problem.cause for problem in case.warnings)])
        for case in cases
    )
    return Exhibit(shown, caption, "gives the Richard curve of each connection.", note)


def chapter(cases: Sequence[Case], connections: Table, units: Units) -> Chapter:
    """The method, where the springs come from, the curves, and what they rest on."""
    families: dict[str, list[Case]] = defaultdict(list)
    for case in sorted(cases, key=lambda case: case.connection.length):
        families[case.angle].append(case)
    sources = dict.fromkeys(
        f"{case.angle}. Tension: {case.connection.tension.source}. Compression: "
        f"{case.connection.compression.source}."
        for case in cases
    )
    panels = [_curves(angle, family) for angle, family in families.items()]
    blocks: list[Block] = [
        f"The angles are divided into {_parts(cases, units)}, which act as springs at heights y on "
        "a rigid bar. The bar turns by θ about the height x at which their forces R balance: "
        "springs above it follow the tension curve, and those below it the compression curve.",
        Equation(
            [
                r"\sum_i R\left[(y_i - x)\,\theta\right] = 0 \qquad M = \sum_i y_i\, R\left[(y_i "
                r"- x)\,\theta\right]"
            ]
        ),
        "The springs of each connection come from these curves:",
        Bullets(list(sources), small=True),
        _accuracy(cases),
        parameters_exhibit(cases, connections),
        *_halved(cases),
        Exhibit(
            Chart(panels[:_MOST_PANELS]),
            "Moment against rotation: computed points and their Richard curves",
            "shows the curves, with one panel for each size of angle"
            + (f", up to the first {_MOST_PANELS}." if len(panels) > _MOST_PANELS else "."),
        ),
    ]
    if any(len(family) > 1 for family in families.values()):
        chart = Chart([_against_length(name, families) for name in PARAMETERS])
        lead = "shows how the parameters change with the length of the angles."
        blocks.append(Exhibit(chart, "Moment-rotation parameters against length", lead))
    return Chapter("Moment and rotation of whole connections", blocks)


def _parts(cases: Sequence[Case], units: Units) -> str:
    segments = f"segments of about {units.show_size(SEGMENT_LENGTH)}"
    count = sum(case.connection.in_segments for case in cases)
    if count in (0, len(cases)):
        return segments if count else "thin strips"
    return f"thin strips (or, for {counted(count, 'connection')}, into {segments})"


def _accuracy(cases: Sequence[Case]) -> str:
    miss = max(case.fit_error / case.result.moment.max() for case in cases)
    return (
        f"A Richard curve through the computed points misses none by more than {percent(miss)} of "
        "its largest moment."
    )


def _halved(cases: Sequence[Case]) -> list[Block]:
    shares = [case.halved for case in cases if case.halved]
    if not shares:
        return []
    first, last = (spanning([1 - own[end] for own in shares], percent) for end in (0, -1))
    return [
        "The published compression spring is about twice as strong as its own tests. With half its "
        f"force, the initial stiffness falls by {first}, and the moment at the end of the curve "
        f"by {last}. A compression test of these angles would settle it.",
    ]


def _curves(angle: str, family: Sequence[Case]) -> Panel:
    traces = []
    for i, case in enumerate(family):
        result, label = case.result, case.name.removeprefix(f"{angle}, ")
        theta = np.linspace(0, case.max_rotation, 120)
        traces += [
            Trace(result.theta, result.moment, "points", family=i),
            Trace(theta, result.curve.load(theta), label=label, family=i),
        ]
    return Panel(Axis("Rotation", ROTATION), Axis("Moment", MOMENT), traces, title=angle)


def _against_length(name: str, families: dict[str, list[Case]]) -> Panel:
    traces = []
    for i, (angle, family) in enumerate(families.items()):
        lengths = [case.connection.length for case in family]
        values = [case.result.curve.parameters()[name] for case in family]
        traces.append(Trace(lengths, values, "linked", angle, i))
    across = Axis("Length", LENGTH, from_zero=False)
    return Panel(across, Axis(name, Kind.MOMENT.dimension(name)), traces)
