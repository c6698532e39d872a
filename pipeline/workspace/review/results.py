"""A series' whole results, with its tables and studies, for a preview that quotes them."""

from functools import lru_cache

from pipeline.series.results import SeriesResults
from pipeline.workspace.review.excerpt import at_rest
from pipeline.workspace.review.pinned import analyst_of
from pipeline.workspace.review.session import Review
from pipeline.workspace.sources import pin


def results_of(review: Review, series: str) -> SeriesResults:
    """What a run would publish now. Raises Refusal if the series is stopped."""
    return _results(review, series, review.holder(series).stamp(review.folder(series)))


@lru_cache(maxsize=1)  # every pause in a person's typing asks for the same results
def _results(review: Review, series: str, stamp: str) -> SeriesResults:
    with review.runner(series, is_trial=False) as run, at_rest():
        inputs = pin(review.workspace, review.folder(series), {})
        return analyst_of(review.workspace, inputs, run).results(series)
