"""A file under a used name, beside the present one."""

import numpy as np

from pipeline.core.units import Units
from pipeline.measure.readings import Readings
from pipeline.web.views import View
from pipeline.web.views.curves import Frame
from pipeline.web.views.problems import problem_view
from pipeline.workspace.review.filing.offers import Offer

_MOST_POINTS, _MOST_CURVES, _MOST_LINES = 1500, 12, 40  # enough for a plot and a list of this size


def offer_view(offer: Offer) -> View:
    """What a person needs to choose between the two."""
    return {
        "file": offer.file,
        "sha256": offer.sha256,
        "free_name": offer.free_name,
        "versions": [
            {
                "curves": [_curve(own, version.units) for own in version.curves[:_MOST_CURVES]],
                "problems": [problem_view(problem) for problem in version.problems],
            }
            for version in offer.versions
        ],
        "lines": offer.lines[:_MOST_LINES],
        "line_count": len(offer.lines),
        "warnings": [problem_view(problem) for problem in offer.warnings],
    }


def _curve(readings: Readings, units: Units) -> View:
    kind, count = readings.kind, len(readings.load)
    peak = int(np.abs(readings.load).argmax())
    drawn = np.union1d(np.arange(0, count, count // _MOST_POINTS + 1), [peak, count - 1])
    return Frame(kind, units).points(readings.deformation[drawn], readings.load[drawn]) | {
        "units": [units.label(kind.deformation), units.label(kind.load)],
        "peak": units.show(float(readings.load[peak]), kind.load),
        "count": readings.logged or count,
    }
