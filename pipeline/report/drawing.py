"""Any drawing of a document as a picture, a PDF or an image file."""

import threading
from dataclasses import dataclass

from pipeline.core.document import (
    Chart,
    Drawing,
    Equation,
    Illustration,
    Sketch,
    StressMap,
    SurfaceMap,
)
from pipeline.core.units import Units
from pipeline.report.graphics.charts import chart_height, chart_picture
from pipeline.report.graphics.equations import equation_height, equation_pdf, simple_picture
from pipeline.report.graphics.marks import Photo, Picture
from pipeline.report.graphics.sketches import SKETCH_HEIGHT, sketch_picture
from pipeline.report.style import WIDTH

# The fonts and styles of the libraries are global, and a Dask worker or the server has threads.
ONE_AT_A_TIME = threading.RLock()

_MAP_HEIGHT = 187.2  # points, so that three fit on a page
_TALLEST_ILLUSTRATION = 280.0  # points, so that two fit on a page
_COARSEST = 110 / 72  # pixels to the point. A small picture would blur if it were larger


@dataclass(frozen=True)
class SlowDrawing:
    """A drawing that needs matplotlib. It is cached, so that a later run need not import that."""

    content: Equation | StressMap | SurfaceMap
    units: Units
    height: float


def laid_out(drawing: Drawing, units: Units, height: float | None = None) -> Picture | SlowDrawing:
    """A drawing at the width of the page. A chart or a sketch can take a `height`, in points."""
    match drawing:
        case Chart():
            return chart_picture(drawing, units, height or chart_height(drawing))
        case Sketch():
            return sketch_picture(drawing, height or SKETCH_HEIGHT)
        case Equation():
            return simple_picture(drawing) or SlowDrawing(drawing, units, equation_height(drawing))
        case Illustration():
            wide, tall = illustration_size(drawing)
            photo = Picture(wide, tall, [Photo(drawing.content, wide, tall)])
            return Picture(WIDTH, tall, [photo.at((WIDTH - wide) / 2, 0)])
        case _:
            return SlowDrawing(drawing, units, _MAP_HEIGHT)


def illustration_size(picture: Illustration) -> tuple[float, float]:
    """Its width and height on the page, in points."""
    scale = min(WIDTH / picture.width, _TALLEST_ILLUSTRATION / picture.height, 1 / _COARSEST)
    return scale * picture.width, scale * picture.height


def draw_slowly(drawing: SlowDrawing) -> bytes:
    """The drawing as a PDF of one page."""
    with ONE_AT_A_TIME:
        if isinstance(drawing.content, Equation):
            return equation_pdf(drawing.content)
        from pipeline.report.graphics.stress_maps import stress_map_pdf

        return stress_map_pdf(drawing.content, drawing.units, drawing.height)


def draw_image(chart: Chart, units: Units, form: str) -> bytes:
    """The chart as the bytes of a file of the kind `form`: "png", "svg" or "pdf"."""
    from pipeline.report.graphics.image_painter import paint_image

    with ONE_AT_A_TIME:
        picture = chart_picture(chart, units)
        framed = Picture(picture.width + 16, picture.height + 16, [picture.at(8, 8)])
        return paint_image(framed, form)
