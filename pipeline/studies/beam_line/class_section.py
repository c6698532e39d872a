"""The part of the beam-line chapter that classes the joints."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pipeline.core.document import Axis, Block, Chart, Exhibit, Heading, Panel, Trace
from pipeline.core.notation import brief, counted, listed, percent
from pipeline.core.tables import Table
from pipeline.core.units import Dimension
from pipeline.mechanics import joint_class as limits
from pipeline.studies.beam_line.case import Case
from pipeline.studies.shared.connection import case_columns
from pipeline.studies.shared.study import table_note

_CODES = {"AISC 360": "class_aisc", "EN 1993-1-8": "class_en"}
_SLOPES = (  # in EI/L, with their names in the key
    (limits.AISC_SIMPLE, "AISC: simple up to"),
    (limits.AISC_RESTRAINED, "AISC: fully restrained from"),
    (limits.EN_PINNED, "EN: pinned up to"),
    (limits.EN_RIGID_BRACED, "EN: rigid if braced from"),
    (limits.EN_RIGID_UNBRACED, "EN: rigid from"),
)
_HEADROOM = 1.25  # of a plot, over the highest thing on it
_METHOD = (
    "Both codes class a joint by its stiffness, in multiples of the beam's EI/L, and by its "
    "strength, as a share of the beam's plastic moment Mp. AISC 360 takes the secant stiffness "
    "under the service load, which here is the load of each case. EN 1993-1-8 takes the initial "
    f"stiffness. The strength is the moment at {limits.STRENGTH_ROTATION} rad, as in AISC 360. It "
    "stands in for the design resistance of EN 1993-1-8, and does not allow for the welds or bolts."
)


def class_sentence(cases: Sequence[Case]) -> str:
    """How many joints each code puts in each class by stiffness."""
    sentences = []
    for code, key in _CODES.items():
        counts = Counter(case.joint.classes[key] for case in cases)
        if len(counts) == 1:
            which = "the joint is" if len(cases) == 1 else "every joint is"
            sentences.append(f"By {code}, {which} {next(iter(counts))}.")
        else:
            parts = (f"{counted(n, 'joint is', 'joints are')} {name}" for name, n in counts.items())
            sentences.append(f"By {code}, {listed(parts)}.")
    return " ".join(sentences)


def class_section(cases: Sequence[Case], table: Table) -> list[Block]:
    """The classes as a table, and each joint's curve among the codes' limits."""
    keys = ("secant_stiffness_ratio", "class_aisc", "initial_stiffness_ratio", "class_en")
    strengths = ("strength_ratio", "strength_class_aisc", "strength_class_en")
    shown = table.pick(*case_columns(table, "angle", "length", "beam"), *keys, *strengths)
    note = table_note((case.name, case.joint.remarks) for case in cases)
    lead = "draws each joint's curve among those limits. A dot marks the beam's load."
    return [
        Heading("The class of each joint"),
        f"{_METHOD} {class_sentence(cases)}",
        Exhibit(shown, "Classes of the joints", "gives the classes.", note),
        Exhibit(
            Chart([_panel(case) for case in cases], "small" if cases[4:] else "grid"),
            "Moment against rotation, with the limits of the classes",
            lead,
        ),
    ]


def _panel(case: Case) -> Panel:
    end, Mp = max(limits.STRENGTH_ROTATION, case.theta.value), case.beam.Mp
    theta = end * np.linspace(0, 1, 16) ** 2  # closer together where the curve bends
    moments = [case.moment_at(float(rotation)) for rotation in theta]
    top = _HEADROOM * max(np.nanmax(moments), limits.EN_PINNED_STRENGTH * (Mp or 0))
    traces = [Trace(theta, moments, "line", "Joint")]
    for family, (slope, name) in enumerate(_SLOPES, 1):
        stiffness = slope * case.beam.EI / case.beam.span
        reach = min(top / stiffness, end)
        label = f"{name} {brief(slope)} EI/L"
        traces.append(Trace([0, reach], [0, stiffness * reach], "thin", label, family))
    if Mp:
        pinned, weak = limits.EN_PINNED_STRENGTH, limits.AISC_NO_STRENGTH
        traces += [
            Trace(
                [0, end], [pinned * Mp] * 2, "guide", f"EN: pinned up to {percent(pinned)} of Mp"
            ),
            Trace(
                [limits.STRENGTH_ROTATION],
                [weak * Mp],
                "points",
                f"AISC: no strength under {percent(weak)} of Mp",
                1,
            ),
        ]
    traces.append(Trace([case.theta.value], [case.M.value], "filled"))
    classes = "; ".join(f"{code.split()[0]} {case.joint.classes[k]}" for code, k in _CODES.items())
    across, up = Axis("Rotation", Dimension.ROTATION), Axis("Moment", Dimension.MOMENT, (0, top))
    return Panel(across, up, traces, title=f"{case.name}: {classes}")
