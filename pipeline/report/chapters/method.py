"""The method, as far as this series used it."""

import numpy as np

from pipeline.core.document import (
    Axis,
    Block,
    Chapter,
    Chart,
    Equation,
    Exhibit,
    Heading,
    Panel,
    Trace,
)
from pipeline.core.tables import Column, Table
from pipeline.fit.models import MODELS, richard
from pipeline.measure.values import described
from pipeline.measure.yielding import YIELD_RULES
from pipeline.mechanics.richard import RichardCurve
from pipeline.report.chapters.stiffness import stiffness_blocks
from pipeline.series.results import SeriesResults

_RICHARD = Equation(
    [
        r"R(d) = "
        r"\dfrac{(K - K_p)\,d}{\left(1 + \left|(K - K_p)\,d\,/\,R_0\right|^{N}\right)^{1/N}} + "
        r"K_p\,d"
    ]
)


def _sketch() -> Chart:
    d = np.linspace(0, 5, 100)
    traces = [
        *(
            Trace(d, RichardCurve(1.1, 0.1, 1, N).load(d), label=f"N = {N}", family=i)
            for i, N in enumerate((2, 1, 5))
        ),
        Trace([0, 1.35], [0, 1.1 * 1.35], "guide"),
        Trace([0, 5], [1, 1.5], "guide"),
        Trace([0], [1], "filled"),
    ]
    notes = [(1.4, 1.52, "initial slope K"), (3.3, 1.5, "final slope Kp"), (0.08, 1.12, "R0")]
    return Chart(
        [Panel(Axis("Deformation d"), Axis("Load R", limits=(0, 1.65)), traces, notes, ticks=False)]
    )


def method_chapter(results: SeriesResults) -> Chapter | None:
    """The curve, where its K came from, and how tests were measured, fitted and combined."""
    if not results.summary.fits:
        return None
    blocks: list[Block] = [
        "Each specimen is described by the curve of Richard and Abbott (1975). The load R may be a "
        "force or a moment, and the deformation d a displacement or a rotation.",
        _RICHARD,
        Exhibit(
            _sketch(),
            "The four parameters of the Richard curve",
            "explains the parameters. The curve leaves the origin with slope K and approaches a "
            "line of slope Kp, which meets the load axis at R0. A larger N gives a sharper knee.",
        ),
        *_chosen_model(results),
        Heading("Measuring, fitting and grouping"),
        *_procedure(results),
    ]
    stiffness = stiffness_blocks(results)
    blocks += [Heading("The initial stiffness K"), *stiffness] if stiffness[1:] else stiffness
    return Chapter("Method", blocks)


def _chosen_model(results: SeriesResults) -> list[Block]:
    model = MODELS[str(results.settings.get("model", richard.MODEL.name))]
    if model is richard.MODEL:
        return []
    columns = [Column("name", "Parameter"), Column("meaning", "Meaning")]
    rows = [
        {"name": own.name.replace("_", " "), "meaning": own.meaning} for own in model.parameters
    ]
    return [
        Heading("The recommended shape of curve"),
        f"The recommended curves of this series have another shape: “{model.title}”. "
        + model.description.replace("_", " "),
        Exhibit(Table("", "", columns, rows), "Its parameters", "explains its parameters."),
    ]


def _procedure(results: SeriesResults) -> list[Block]:
    fits, groups, blocks = results.summary.fits, results.summary.groups, list[Block]()
    if tests := [fit.evidence for fit in fits if fit.evidence]:
        loss = str(results.settings.get("loss"))
        outlying = (
            "" if loss == "squared" else f" Stray readings count for less ({loss.title()} loss)."
        )
        blocks += [
            "Strength, stiffness and ductility are measured on the readings, and not on a curve. "
            + YIELD_RULES[tests[0].yield_rule].description
            + described(tests[0].envelope),
            f"Each curve is fitted to the loads by least squares.{outlying} The 95% intervals "
            "allow for the fact that neighbouring readings tend to err together. They do not allow "
            "for an error in calibration. Sometimes a wide range of a parameter fits about equally "
            "well. The simplest of those curves is then taken. The value is marked † if a "
            "longer test, or a better gauge, could have settled it.",
        ]
    if any(fit.cyclic for fit in fits):
        blocks.insert(
            0,
            "A cyclic test is measured and fitted on its envelope, which joins the first excursion "
            "to each new amplitude. A negative direction is given with positive values.",
        )
    if any(len(group.members) > 1 and group.mean for group in groups):
        blocks.append(
            "A group is a set of tests on specimens that are alike. Its curve is fitted to the "
            "mean of those tests, as far as half of their own curves reach. A test is left "
            "out only if it is unsound, and never because a curve follows it badly."
        )
    if not all(fit.evidence for fit in fits):
        blocks.append(
            "Some specimens were supplied as fitted curves, without their readings. The curve of a "
            "group of these has the mean of their parameters."
        )
    return blocks
