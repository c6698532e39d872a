"""Draw docs/rules/: each rule of measuring, applied by rcfit itself to a synthetic record.

uv run python -m benchmarks.rule_pictures
"""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pipeline.core.arrays import Floats
from pipeline.core.specimen import Specimen
from pipeline.core.units import Kind, Units
from pipeline.fit.prepare import prepare_curve
from pipeline.measure.options import Directions, PrepareOptions
from pipeline.measure.readings import Readings
from pipeline.measure.stage import MeasuredTest, measure_test
from pipeline.mechanics.hysteretic import Hysteretic, Trilinear

FOLDER = Path(__file__).parent.parent / "docs" / "rules"
BLUE, GREY, RED = "#1f5fa8", "#9a9a9a", "#c23b22"
Marks = Callable[[Axes, MeasuredTest], object]


def through(corners: list[tuple[float, float]], steps: int = 8) -> tuple[Floats, Floats]:
    """Readings along straight lines, with so many steps from corner to corner."""
    at = np.arange((len(corners) - 1) * steps + 1) / steps
    d, load = (np.interp(at, range(len(corners)), axis) for axis in zip(*corners, strict=True))
    return d, load


def cycled(tips: list[float], pinch: float = 0.25, damage: float = 0.01) -> tuple[Floats, Floats]:
    """A joint that is cycled through these deformations, and is weaker in the negative way."""
    weak, strong = Trilinear((3, 45), (15, 75), (40, 45)), Trilinear((3, 60), (15, 100), (40, 60))
    d = through([(tip, 0) for tip in (0, *tips, 0)], 60)[0]
    return d, Hysteretic(strong, weak, 1 - pinch**2, pinch, damage, 0.0, 0.1).response(d)


def draw(
    name: str,
    record: tuple[Floats, Floats],
    marks: Marks | None = None,
    directions: Directions | None = None,
) -> None:
    """The readings in grey on the file's own axes, the envelope in blue and the origin in red."""
    options = PrepareOptions(directions=directions)
    test = measure_test(Readings(*record, Kind.FORCE), Specimen(name), options, Units.US)
    figure = Figure(figsize=(2.6, 1.6), dpi=100, layout="constrained")
    plot = figure.subplots()
    plot.plot(*record, color=GREY, linewidth=0.7, marker="" if test.cyclic else ".", markersize=3)
    for curve in test.curves:
        axes, envelope = curve.record.axes, curve.envelope
        plot.plot(*np.vectorize(axes.in_file)(envelope.deformation, envelope.load), color=BLUE)
        plot.plot(*axes.in_file(0, 0), "+", color=RED, markersize=9)
    if marks:
        marks(plot, test)
    plot.set(xticks=[], yticks=[])
    plot.spines[["left", "bottom"]].set(position="zero", linewidth=0.5)
    plot.spines[["right", "top"]].set_visible(False)
    figure.savefig(FOLDER / f"{name}.png", metadata={"Software": None})


def secant_and_fall(plot: Axes, test: MeasuredTest) -> None:
    values = test.curves[0].values
    peak = values.peak_load
    plot.plot([0, peak / (values.stiffness or 0)], [0, peak], color=RED, linewidth=0.8)
    plot.axhline(0.8 * peak, color=RED, linewidth=0.6, linestyle=":")
    plot.plot(values.ultimate_deformation or 0, 0.8 * peak, "o", color=RED, markersize=4)


def stiffness_bounds(plot: Axes, test: MeasuredTest) -> None:
    values = test.curves[0].values
    ends = [
        values.peak_load / (k or np.inf) for k in (values.stiffness_least, values.stiffness_most)
    ]
    plot.fill([0, *ends], [0, values.peak_load, values.peak_load], color=RED, alpha=0.2)


def window(plot: Axes, test: MeasuredTest) -> None:
    end = prepare_curve(test, test.curves[0], Specimen("S")).sample.deformation.max()
    plot.axvspan(0, end, color=BLUE, alpha=0.1)


def slip(plot: Axes, test: MeasuredTest) -> None:
    plot.axhline(test.curves[0].values.slip_load or 0, color=RED, linewidth=0.6, linestyle=":")


def tips(plot: Axes, test: MeasuredTest) -> None:
    path = test.path
    plot.plot(path.deformation[path.tips], path.load[path.tips], "o", color=RED, markersize=3)


def last_cycle(plot: Axes, test: MeasuredTest) -> None:
    assert test.cyclic
    first, last = test.cyclic.cycles[-1].rows
    path = test.path
    plot.fill(path.deformation[first:last], path.load[first:last], color=RED, alpha=0.2)


def pictures() -> Iterator[tuple[object, ...]]:
    """The arguments of `draw` for each rule."""
    curve = [(0, 0), (1, 8), (2, 13), (4, 17), (8, 19.5), (14, 20)]
    d, load = through(curve, 3)
    yield "wrong-reading", (d, load * np.where(np.arange(len(d)) == 11, 1.4, 1))
    d, load = through(curve)
    yield "gauge-reset", (d - 3 * (d > 5), load)
    yield (
        "load-zero",
        through([(0, 3), (0, 3), *((x, y + 3) for x, y in curve[1:]), (14.2, 3), (17, 3)]),
    )
    yield "preload", through([(0, 5), (1.5, 11), (3, 16), (6, 19), (10, 20)])
    yield "toe", through([(0, 0), (2, 0.1), (3, 1.5), (5, 13), (8, 18), (14, 20)])
    yield "loops", through([*curve[:4], (2.6, 3), (4.2, 14), (5, 17.6), *curve[4:]])
    dipping = [*curve[:5], (9, 13), (11, 19), (15, 18), (20, 10)]
    yield "values", through(dipping), secant_and_fall
    yield "bounds", through([(0, 0), (1.2, 6), (3, 13), (6, 18), (10, 20)], 1), stiffness_bounds
    yield "slip", through([(0, 0), (0.5, 7), (3.5, 7.2), (5, 15), (8, 19), (14, 20)]), slip
    yield "window", through([*curve[:5], (11, 17), (12, 9), (16, 6)]), window
    protocol = [sign * size for size in (5, 5, 12, 12, 20, 20, 30) for sign in (1, -1)]
    yield "tips", cycled(protocol), tips
    yield "backbone", cycled(protocol, damage=0.01)
    yield "second-direction", cycled([10, -10, 20, -20], pinch=1, damage=0)
    yield "main", cycled([5, -3, 12, -4, 20, -4, 30, -4])
    yield "average", cycled(protocol), None, "average"
    yield "cycle", cycled([8, -8, 20, -20]), last_cycle


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for arguments in pictures():
        draw(*arguments)
