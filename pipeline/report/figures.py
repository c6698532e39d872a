"""Figures as files of their own: for the Word report, and for papers and slides.

Each is drawn as a PDF exactly as in the report, and its PNG is an image of that PDF.
"""

import io
from dataclasses import dataclass

from pipeline.core.document import Drawing, Illustration
from pipeline.core.units import Units
from pipeline.report.drawing import (
    ONE_AT_A_TIME,
    SlowDrawing,
    draw_slowly,
    illustration_size,
    laid_out,
)
from pipeline.report.graphics.marks import Picture
from pipeline.report.graphics.pdf_painter import paint_pdf

_DOTS_PER_INCH = 300  # what journals ask for
_FRAME = 3.0  # points round a picture, so that no line or letter at its edge is cut


@dataclass(frozen=True)
class FigureTask:
    """A drawing at the width of the page. A chart can take a `height`, in points."""

    drawing: Drawing
    units: Units
    height: float | None = None


@dataclass(frozen=True)
class FigureFiles:
    """A figure as an image, its size on the page in points, and as a PDF if it is a drawing."""

    image: Illustration
    size: tuple[float, float]
    pdf: bytes = b""

    def named(self, stem: str) -> dict[str, bytes]:
        """Its files by their names."""
        files = {f"{stem}.{self.image.suffix}": self.image.content, f"{stem}.pdf": self.pdf}
        return {name: content for name, content in files.items() if content}


def draw_figure(task: FigureTask) -> FigureFiles:
    """The files of one figure."""
    if isinstance(task.drawing, Illustration):
        return FigureFiles(task.drawing, illustration_size(task.drawing))
    with ONE_AT_A_TIME:
        figure = laid_out(task.drawing, task.units, task.height)
        if isinstance(figure, SlowDrawing):
            return files_of_pdf(draw_slowly(figure))
        width, height = figure.width + 2 * _FRAME, figure.height + 2 * _FRAME
        return files_of_pdf(paint_pdf([Picture(width, height, [figure.at(_FRAME, _FRAME)])]))


def files_of_pdf(pdf: bytes) -> FigureFiles:
    """The first page of a PDF as a figure."""
    import pypdfium2

    target = io.BytesIO()
    with ONE_AT_A_TIME:
        document = pypdfium2.PdfDocument(pdf)
        try:
            size, pixels = document[0].get_size(), document[0].render(_DOTS_PER_INCH / 72).to_pil()
        finally:
            document.close()
    pixels.save(target, "PNG", dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH), compress_level=3)
    return FigureFiles(Illustration(target.getvalue(), *pixels.size), size, pdf)
