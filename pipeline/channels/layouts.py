"""Columns and units that were chosen for one layout of table, and hold for no other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.channels.curve import RawCurve
from pipeline.core.problems import Refusal
from pipeline.ingest.options import Layout, ReadOptions, how_to_hint
from pipeline.ingest.readings.headings import Heading

# The share of its bounding box that lies under a curve. A straight line has a half, a test that
# yields has more, and the same test with its axes swapped has less.
_LEAST_FULLNESS = 1 / 3


def layout_of(headings: Sequence[Heading]) -> Layout:
    """A table's names with their units, or the number of its columns if it has no header."""
    names = tuple(heading.written for heading in headings)
    return names if any(names) else len(names)


def options_for(headings: Sequence[Heading], options: ReadOptions) -> ReadOptions:
    """The options for a table with these headings. A specimen's own hints still come first."""
    chosen = dict(options.layouts).get(layout_of(headings), ())
    hints = {name: hint for name, hint in chosen if name not in options.firm}
    # A choice overrules the header's units, which the user saw. Units stated above it may vary.
    overruled = [name for name in hints if any(heading.unit_text for heading in headings)]
    return replace(options, firm=(*options.firm, *overruled), **hints)  # type: ignore[arg-type]


def with_layout(curve: RawCurve, headings: Sequence[Heading], options: ReadOptions) -> RawCurve:
    """The curve with its table's layout. Raises Refusal if it seems to have another.

    Two files with no header can differ in the order of their columns, which only the curve shows.
    """
    layout = layout_of(headings)
    is_assumed = isinstance(layout, int) and layout in dict(options.layouts)
    if is_assumed and "load_column" not in options.firm and _seems_swapped(curve):
        raise Refusal(
            "With the columns that were chosen for files like this one, its curve bends upwards, "
            "as if load and deformation had changed places.",
            f"For this file, {how_to_hint('load_column', 'deformation_column')}.",
        )
    return replace(curve, layout=layout)


def _seems_swapped(curve: RawCurve) -> bool:
    """Whether the work done is too little for a test. Swapped loops even give a negative work."""
    d, load = curve.deformation - curve.deformation[0], curve.load - curve.load[0]
    work = np.sign(d @ load) * np.sum(np.diff(d) * (load[1:] + load[:-1]) / 2)
    swapped = np.sign(d @ load) * d[-1] * load[-1] - work
    return bool(swapped > work and work < _LEAST_FULLNESS * np.ptp(d) * np.ptp(load))
