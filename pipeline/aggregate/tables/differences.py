"""differences.csv."""

from collections.abc import Sequence

from pipeline.aggregate.contrasts import Contrast
from pipeline.aggregate.earlier import EarlierSeries
from pipeline.aggregate.samples import COMPARED, Difference
from pipeline.aggregate.tables.columns import plain
from pipeline.core.tables import Column, Estimate, Row, Table

_COLUMNS = [
    plain("compared_by", "Compared by", "A register column, group, or series for `compare_with`."),
    plain("before", "From", "The entry, group or earlier series that the change is from."),
    plain("after", "To", "The entry or group that it is to. Empty for a whole series."),
    plain("like_for_like", "Like for like", "Whether the other grouping columns are held equal."),
    plain("pairs", "Pairs", "How many pairs of like groups the change is the mean of."),
    plain("specimens", "Tests", "How many tests those hold."),
    *(
        Column(
            f"{name}_percent", f"{label} (%)", style="interval", meaning=f"The change in {name}."
        )
        for name, label in COMPARED.items()
    ),
]


def differences_table(contrasts: Sequence[Contrast], earlier: EarlierSeries | None) -> Table:
    """A row for each difference within the series, and then those from an earlier series."""
    rows = [
        _row(contrast.column.key, own, contrast.like_for_like)
        for contrast in contrasts
        for own in contrast.differences
    ]
    if earlier:
        rows += [_row("series", own, True) for own in (*earlier.by_group.values(), earlier.overall)]
    return Table("differences", "Differences", _COLUMNS, rows)


def _row(compared_by: str, difference: Difference, like_for_like: bool) -> Row:
    return {
        "compared_by": compared_by,
        "before": difference.before,
        "after": difference.after,
        "like_for_like": "yes" if like_for_like else "no",
        "pairs": len(difference.pairs),
        "specimens": difference.tests,
        **{
            f"{name}_percent": Estimate(change.share, change.low, change.high).scaled(100)
            for name, change in difference.changes.items()
        },
    }
