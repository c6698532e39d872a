"""Significance among many tests, of which one in twenty would pass by chance."""

from collections.abc import Sequence

SIGNIFICANT = 0.05  # the chance of any false effect in a whole family of tests
LEAST_CHANGE = 0.05  # of a result, over the tested range, to matter: a fit errs by as much


def holm_adjusted(p_values: Sequence[float | None]) -> list[float | None]:
    """Each p, allowing for the number of tests. None, for a test that was not made, stays None.

    Holm (1979), Scandinavian Journal of Statistics 6, 65-70: the least of m values is multiplied
    by m, the next by m - 1, and so on. It holds however the tests depend on each other.
    """
    ranked = sorted((p, i) for i, p in enumerate(p_values) if p is not None)
    adjusted, highest = list(p_values), 0.0
    for rank, (p, i) in enumerate(ranked):
        highest = max(highest, min((len(ranked) - rank) * p, 1.0))
        adjusted[i] = highest
    return adjusted
