"""Which directions of cyclic tests give results, and who decided that."""

from pipeline.measure.options import Directions
from pipeline.workspace.review.excerpt import Excerpt

WORDS: dict[Directions, str] = {
    "each": "Each direction",
    "main": "The main direction only",
    "average": "The average of both directions",
}


def directions_view(excerpt: Excerpt) -> str:
    """A sentence on one specimen. It is empty for a monotonic test."""
    fit = next(iter(excerpt.fits), None)
    if not (fit and fit.directions):
        return ""
    if "directions" in fit.specimen.overrides.switches:
        source = "as stated for this specimen"
    elif excerpt.settings.directions:
        source = "as the series' settings say"
    else:
        source = "decided by how far the series' tests travel each way"
    return f"{WORDS[fit.directions]}, {source}."
