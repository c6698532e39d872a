"""How the tests differ from one another, and from those of an earlier series."""

from collections.abc import Sequence

from pipeline.aggregate.contrasts import GROUP, Contrast
from pipeline.aggregate.differences import Change
from pipeline.aggregate.earlier import EarlierSeries, groups_in
from pipeline.aggregate.samples import COMPARED, STRENGTH, Difference
from pipeline.aggregate.significance import SIGNIFICANT, holm_adjusted
from pipeline.connections import STANDARD_COLUMNS
from pipeline.core.document import Block, Bullets, Chapter, Exhibit, Heading
from pipeline.core.notation import counted, fixed, listed, percent
from pipeline.core.tables import Column, Row, Table
from pipeline.report.chapters.comparison_plots import against_columns, earlier_plots, overlays
from pipeline.report.chapters.group_tables import group_names, scale_note
from pipeline.series.results import SeriesResults

_MOST_CONTRASTS = 6  # in the chapter, unless the settings ask for more
_INTERVAL_NOTE = (
    "The true difference lies in the interval with 95% confidence. If that includes 0, the tests "
    "show no clear difference."
)


def comparisons_findings(results: SeriesResults) -> list[str]:
    """How the series stands to an earlier one, and its largest difference in strength."""
    earlier = results.comparisons.earlier
    sentences = [_against_earlier(earlier, [STRENGTH]) if earlier else ""]
    found = [
        (contrast, own, own.changes[STRENGTH])
        for contrast in results.comparisons.contrasts
        for own in contrast.differences
        if contrast.like_for_like and STRENGTH in own.changes
    ]
    # Of many differences, one would seem clear by chance.
    chances = holm_adjusted([change.p_value for _, _, change in found])
    clear = [
        own for own, p in zip(found, chances, strict=True) if p is not None and p < SIGNIFICANT
    ]
    if clear:
        contrast, difference, _ = max(clear, key=lambda own: _size(own[2]))
        largest = " No other clear difference in strength is as large." * (len(clear) > 1)
        step = _step(results, contrast, difference)
        sentences.append(_in_words(step, difference, [STRENGTH]) + largest)
    return list(filter(None, sentences))


def comparisons_chapter(results: SeriesResults) -> Chapter | None:
    """The differences within the series, and then those from an earlier series."""
    contrasts, earlier = results.comparisons.contrasts, results.comparisons.earlier
    if not results.summary.options.compare_by:
        contrasts = contrasts[:_MOST_CONTRASTS]
    blocks = _within(results, contrasts) if contrasts else []
    if earlier:
        blocks += [Heading("This series against an earlier one"), *_with_earlier(results, earlier)]
    return Chapter("Comparisons", blocks) if blocks else None


def _within(results: SeriesResults, contrasts: Sequence[Contrast]) -> list[Block]:
    rows = [
        {"change": _change_name(contrast, own), **_cells(own)}
        for contrast in contrasts
        for own in contrast.differences
    ]
    differences = [own for contrast in contrasts for own in contrast.differences]
    table = Exhibit(
        Table("", "", [Column("change", "Change"), *_columns()], rows),
        "Differences between the tests, in percent",
        "gives each difference.",
        _note(results, differences),
    )
    opening = "The strength compared here is the peak load."
    if all(own.like_for_like and own.column.key != GROUP for own in contrasts):
        opening = f"Each comparison is between tests that differ in one thing only. {opening}"
    if len(rows) > len(contrasts):
        opening += " Only the largest changes are put into words."
    told = [_largest(results, contrast) for contrast in contrasts]
    text: list[Block] = [opening, Bullets(told)] if told[1:] else [f"{opening} {told[0]}"]
    return [*text, table, *overlays(results, contrasts), *against_columns(contrasts, results.units)]


def _change_name(contrast: Contrast, difference: Difference) -> str:
    what = "From" if contrast.column.key == GROUP else f"{contrast.column.words} from"
    return f"{what} {difference.before} to {difference.after}"


def _with_earlier(results: SeriesResults, earlier: EarlierSeries) -> list[Block]:
    differences = list(earlier.by_group.values())
    groups = [own.pairs[0][1][0].groups[0] for own in differences]
    names = group_names(results).differing(groups, with_direction=False)
    rows = [
        {"group": name or own.after, **_cells(own)}
        for name, own in zip(names, differences, strict=True)
    ]
    if len(rows) > 1:
        rows.append({"group": "All these groups", **_cells(earlier.overall)})
    table = Exhibit(
        Table("", "", [Column("group", "Group"), *_columns()], rows),
        "Change from the earlier series, in percent",
        "gives the change in each group.",
        _note(results, differences),
    )
    which = f"The two series have {counted(len(differences), 'group')} in common."
    text = f"{which} {_against_earlier(earlier, list(COMPARED))}".strip()
    if not earlier.measured_alike:
        text += (
            " Stiffness and ductility are not compared, since they were measured by other rules."
        )
    return [text, table, *earlier_plots(differences, names)]


def _columns() -> list[Column]:
    columns = [Column("tests", "Tests")]
    for name, label in COMPARED.items():
        columns += [Column(name, label), Column(f"{name} interval", "Interval")]
    return columns


def _cells(difference: Difference) -> Row:
    cells: dict[str, str | int] = {"tests": difference.tests}
    for name, change in difference.changes.items():
        cells[name] = _signed(change.share)
        if change.low is not None and change.high is not None:
            cells[f"{name} interval"] = f"{_signed(change.low)} to {_signed(change.high)}"
    return cells


def _signed(share: float) -> str:
    """In percent, with a decimal only where it would otherwise round to 0."""
    text = fixed(100 * share, 1 if abs(share) < 0.01 else 0)
    return f"+{text}" if share > 0 else text


def _note(results: SeriesResults, differences: Sequence[Difference]) -> str:
    tests = [
        test for own in differences for pair in own.pairs for sample in pair for test in sample
    ]
    changes = [change for own in differences for change in own.changes.values()]
    notes = {
        _INTERVAL_NOTE: any(change.low is not None for change in changes),
        "Two single tests give no interval.": any(change.low is None for change in changes),
        "Where several pairs of groups differ in the same way, the change is their mean.": any(
            len(own.pairs) > 1 for own in differences
        ),
        "A cyclic test counts once, with the mean of its two directions.": any(
            len(test.groups) > 1 for test in tests
        ),
        "Ductility is not compared where a test ended before its load fell.": any(
            test.bounds for test in tests
        ),
        scale_note(results): True,
    }
    return " ".join(note for note, applies in notes.items() if note and applies)


def _size(change: Change) -> float:
    """Halving counts as much as doubling."""
    return max(1 + change.share, 1 / (1 + change.share))


def _is_clear(change: Change) -> bool:
    return change.p_value is not None and change.p_value < SIGNIFICANT


def _largest(results: SeriesResults, contrast: Contrast) -> str:
    """The sentences on the contrast's largest difference in strength, a clear one if it has any."""

    def rank(own: Difference) -> tuple[bool, float]:
        change = own.changes.get(STRENGTH, Change(0.0))
        return _is_clear(change), _size(change)

    largest = max(contrast.differences, key=rank)
    text = _in_words(_step(results, contrast, largest), largest, list(COMPARED))
    if contrast.like_for_like:
        return text
    return f"{text} These tests differ in other ways too, any of which may be the cause."


def _step(results: SeriesResults, contrast: Contrast, difference: Difference) -> str:
    """The start of a sentence, such as "With “screw” changed from #8 to #10 (for t 1 mm)"."""
    if contrast.column.key == GROUP:
        return f"From “{difference.before}” to “{difference.after}”"
    column = contrast.column
    name = column.words if column.key in STANDARD_COLUMNS else f"“{column.words}”"
    text = f"With {name} changed from {difference.before} to {difference.after}"
    groups = [group for pair in difference.pairs for sample in pair for group in groups_in(sample)]
    shared = group_names(results).shared(groups)
    return f"{text} (for {shared})" if shared else text


def _against_earlier(earlier: EarlierSeries, names: Sequence[str]) -> str:
    return _in_words(f"Compared with the series “{earlier.title}”", earlier.overall, names)


def _in_words(start: str, difference: Difference, names: Sequence[str]) -> str:
    """Sentences on how the values with these `names` change. Empty if none of them is known."""
    changes = {COMPARED[n].lower(): difference.changes[n] for n in names if n in difference.changes}
    told = {name: own for name, own in changes.items() if _is_clear(own) or own.p_value is None}
    moves = listed(
        f"the {name} {'rises' if own.share > 0 else 'falls'} by {percent(abs(own.share))}"
        for name, own in told.items()
    )
    unclear = listed((name for name in changes if name not in told), "or")
    if not moves:
        return f"{start}, the tests show no clear change in {unclear}." if unclear else ""
    sentences = [f"{start}, {moves}."]
    if unclear:
        sentences.append(f"The tests show no clear change in {unclear}.")
    if any(own.p_value is None for own in told.values()):
        sentences.append("The tests are too few to say how much of this is scatter.")
    return " ".join(sentences)
