"""The part of the gusset chapter that sets the flexible beam beside the rigid one."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.core.document import Axis, Block, Chart, Exhibit, Heading, Panel, Trace
from pipeline.core.tables import Table
from pipeline.core.units import Dimension
from pipeline.studies.gusset.beam import WeldForces
from pipeline.studies.gusset.findings import beam_finding
from pipeline.studies.gusset.solving import Solved

_METHOD = (
    "As in Rabern's second model, the plate is now welded to a beam whose far end is free. The "
    "beam's web is an elastic plate, its flanges are bars, and framing angles like the plate's "
    "join it to the column. The rigid beam and the free one are two limits, and a real frame lies "
    "between them. Design the weld for the worse of the two."
)


def beam_section(solved: Sequence[Solved], plates: Table) -> list[Block]:
    """Nothing unless a plate carried its load on both beams."""
    panels = [_panel(one.case.name, *forces) for one in solved if (forces := one.weld_forces)]
    if not panels:
        return []
    compared = replace(plates, rows=[row for row in plates.rows if row.get("weld_peak")])
    shown = compared.pick(
        *("specimen", "load", "weld_peak", "weld_peak_with_beam", "displacement"),
        *("displacement_with_beam", "peak_stress", "peak_stress_with_beam", "beam_stress"),
    )
    lead = "follows the forces along the weld. A normal force above zero is tension."
    return [
        Heading("The beam and the gusset together"),
        " ".join([_METHOD, *beam_finding(solved)]),
        Exhibit(Chart(panels), "Forces along the weld, on a rigid beam and a flexible one", lead),
        Exhibit(
            shown,
            "The plates on a rigid beam and a flexible one",
            "compares the greatest force along the weld, the brace's movement and the stresses.",
        ),
    ]


def _panel(name: str, rigid: WeldForces, flexible: WeldForces) -> Panel:
    traces = [
        Trace(rigid.position, rigid.normal, "thin", "Normal, rigid beam", 0),
        Trace(flexible.position, flexible.normal, "linked", "Normal, flexible beam", 0),
        Trace(rigid.position, rigid.shear, "thin", "Shear, rigid beam", 1),
        Trace(flexible.position, flexible.shear, "linked", "Shear, flexible beam", 1),
    ]
    across = Axis("From the column", Dimension.LENGTH)
    return Panel(across, Axis("Force", Dimension.FORCE_PER_LENGTH), traces, title=name)
