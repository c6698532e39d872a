"""Stress contours on a deformed plate or solid, drawn by matplotlib."""

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from pipeline.core.document import StressMap, SurfaceMap
from pipeline.core.notation import brief
from pipeline.core.units import Dimension, Units
from pipeline.report.graphics.matplotlib_style import report_style
from pipeline.report.style import NAVY, ORANGE, WIDTH


def stress_map_pdf(contours: StressMap | SurfaceMap, units: Units, height: float) -> bytes:
    """A PDF of one page, as wide as the text and `height` points high."""
    target = io.BytesIO()
    with report_style():
        figure = Figure((WIDTH / 72, height / 72), facecolor="none")
        if isinstance(contours, SurfaceMap):
            _draw_surface_map(figure, contours, units)
        else:
            _draw_stress_map(figure, contours, units)
        figure.savefig(target, format="pdf", metadata={"CreationDate": None})
    return target.getvalue()


def _place(figure: Figure, left: float, bottom: float, width: float, tall: float) -> Axes:
    """Axes at this place, in inches."""
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, bottom / up, width / across, tall / up))


def _draw_stress_map(figure: Figure, plate: StressMap, units: Units) -> None:
    length, size = units.factor(Dimension.LENGTH), float(np.ptp(plate.outline, axis=0).max())
    magnified = max(float(f"{0.04 * size / np.abs(plate.movement).max():.1g}"), 1)
    moved = (plate.points + magnified * plate.movement) / length
    left, right = _place(figure, 0.75, 0.4, 2.0, 2.0), _place(figure, 4.35, 0.4, 2.0, 2.0)
    stress = plate.stress / units.factor(Dimension.STRESS)
    mesh = Triangulation(moved[:, 0], moved[:, 1], plate.triangles)
    contours = left.tricontourf(mesh, stress, levels=10, cmap="YlGnBu")
    label = f"Effective stress ({units.label(Dimension.STRESS)})"
    figure.colorbar(contours, cax=_place(figure, 2.85, 0.4, 0.1, 2.0), label=label)
    largest = float(np.hypot(*plate.arrow_forces.T).max())
    arrows = plate.arrow_forces * (0.16 * size / largest)
    origins = plate.arrow_origins / length
    right.quiver(
        *origins.T,
        *(arrows / length).T,
        angles="xy",
        scale_units="xy",
        scale=1,
        color=ORANGE,
        width=0.006,
    )
    right.plot(*origins.T, "o", markersize=2, color=NAVY)
    reach = np.vstack([moved, plate.outline / length, origins + arrows / length])
    middle, half = (reach.min(axis=0) + reach.max(axis=0)) / 2, 0.53 * np.ptp(reach, axis=0).max()
    titles = (
        f"Deformation drawn {brief(magnified)} times",
        f"Longest arrow: {units.show(largest, Dimension.FORCE)}",
    )
    for axes, title in zip((left, right), titles, strict=True):
        axes.fill(*(plate.outline / length).T, fill=False, linewidth=0.6, edgecolor="#555555")
        unit = units.label(Dimension.LENGTH)
        axes.set(
            xlim=(middle[0] - half, middle[0] + half), ylim=(middle[1] - half, middle[1] + half)
        )
        axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
        axes.set_title(title, loc="left", fontsize=8)


def _draw_surface_map(figure: Figure, surface: SurfaceMap, units: Units) -> None:
    values = surface.values / units.factor(surface.dimension)
    changes_sign = bool(values.min() < 0 < values.max())
    levels = MaxNLocator(12, symmetric=changes_sign).tick_values(values.min(), values.max())
    faces = PolyCollection(
        list(surface.faces),
        array=values,
        cmap="RdBu_r" if changes_sign else "YlGnBu",
        norm=BoundaryNorm(levels, 256),
        edgecolors="#00000030",
        linewidths=0.15,
    )
    axes = _place(figure, 0.05, 0.05, 5.85, 2.5)
    axes.add_collection(faces)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
    label = f"{surface.label} ({units.label(surface.dimension)})".removesuffix(" ()")
    figure.colorbar(faces, cax=_place(figure, 6.05, 0.3, 0.1, 2.0), label=label)
