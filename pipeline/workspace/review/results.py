"""A series' whole results, with its tables and studies, for a preview that quotes them."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from pipeline.series.analysis import Analyst
from pipeline.series.inputs import Inputs
from pipeline.series.results import SeriesResults
from pipeline.workspace.review.excerpt import at_rest
from pipeline.workspace.review.session import Review
from pipeline.workspace.run import workspace_settings
from pipeline.workspace.sources import pin
from pipeline.workspace.watching import stamp_of


class _Pinned(Mapping[str, Inputs]):
    """Every series' inputs. Only those that are asked for are read, as by a study."""

    def __init__(self, review: Review) -> None:
        self._workspace, self._folders = review.workspace, review.folders()
        self._pinned: dict[str, Inputs] = {}

    def __getitem__(self, series: str) -> Inputs:
        if series not in self._pinned:
            self._pinned[series] = pin(self._workspace, self._folders[series], {})
        return self._pinned[series]

    def __iter__(self) -> Iterator[str]:
        return iter(self._folders)

    def __len__(self) -> int:
        return len(self._folders)


def results_of(review: Review, series: str) -> SeriesResults:
    """What a run would publish now. Raises Refusal if the series is stopped."""
    return _results(review, series, stamp_of(review.workspace, review.folder(series)))


@lru_cache(maxsize=1)  # every pause in a person's typing asks for the same results
def _results(review: Review, series: str, stamp: str) -> SeriesResults:
    with review.runner(series, is_trial=False) as run, at_rest():
        analyst = Analyst(workspace_settings(review.workspace), _Pinned(review), lambda _: run)
        return analyst.results(series)
