import pytest

from pipeline.core.document import Axis, Chart, Equation, Panel, Trace
from pipeline.core.units import Units
from pipeline.report.drawing import SlowDrawing, draw_slowly, laid_out
from pipeline.report.graphics.charts import chart_picture, part_of
from pipeline.report.graphics.formulas import formula_box
from pipeline.report.graphics.marks import Placed, Text
from pipeline.report.graphics.plots import round_ticks
from pipeline.report.style import WIDTH


def placed(marks, x=0.0, y=0.0):
    """Each text with its place, and each plot's clipped area under the name "plot"."""
    for mark in marks:
        if isinstance(mark, Text):
            yield mark.text, (x + mark.x, y + mark.y)
        elif isinstance(mark, Placed):
            left, top, inner = x + mark.x, y + mark.y, mark.picture
            if inner.clips:
                yield "plot", (left, top, left + inner.width, top + inner.height)
            yield from placed(inner.marks, left, top)


def panel(*labels):
    traces = [Trace([0, 1], [0, i], label=label, family=i) for i, label in enumerate(labels)]
    return Panel(Axis("x"), Axis("y"), traces)


def test_ticks_are_round_and_within_their_axis():
    assert round_ticks(-0.3, 10.6, 6) == [0, 2, 4, 6, 8, 10]
    assert round_ticks(0.24, 0.51, 3) == pytest.approx([0.3, 0.4, 0.5])


@pytest.mark.parametrize("count", [2, 12])
def test_a_key_stands_above_its_plot_or_if_long_beside_it(count):
    labels = [f"thickness {i} in, gage 2-1/4 in, in tension" for i in range(count)]
    places = dict(placed(chart_picture(Chart([panel(*labels)]), Units.US).marks))
    _, top, right, _ = places["plot"]
    assert all(places[t][1] < top if count == 2 else right < places[t][0] < WIDTH for t in labels)


def test_panels_share_a_key_unless_a_look_would_have_two_meanings():
    def texts(*panels):
        return list(chart_picture(Chart(panels), Units.US).texts())

    assert texts(panel("a", "b"), panel("a")).count("a") == 1
    assert texts(panel("a", "b"), panel("a", "c")).count("a") == 2


def test_the_last_panel_of_a_cut_chart_keeps_its_width():
    chart = Chart([panel()] * 7)
    whole, last = (
        dict(placed(chart_picture(own, Units.US).marks))["plot"]
        for own in (chart, part_of(chart, 2, 3))
    )
    assert last[2] == pytest.approx(whole[2])


def test_a_fraction_has_its_parts_above_and_below_the_line_and_its_scripts_in_place():
    places = dict(placed(formula_box(r"K = \dfrac{E\,t_p^{3}}{g} - x", 10).marks))
    x, y = ({text: at[i] for text, at in places.items()} for i in range(2))
    assert y["3"] < y["t"] < y["p"] < y["K"] == y["x"] < y["g"]
    assert x["K"] < x["="] < x["E"] < x["t"] < x["p"] == x["3"] < x["−"] < x["x"]


@pytest.mark.parametrize("line", [r"f = \sqrt{x}", r"\left(\dfrac{a}{b}\right)^2"])
def test_matplotlib_sets_roots_and_tall_brackets(line):
    drawing = laid_out(Equation([line]), Units.US)
    assert isinstance(drawing, SlowDrawing)
    assert b"SourceSansPro" in draw_slowly(drawing)
