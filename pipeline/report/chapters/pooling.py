"""Whether something that varies within the groups changes their load."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.aggregate.pooling import CURVE_LOAD, LOADS, PoolingTest
from pipeline.core.document import Block, Exhibit, Heading
from pipeline.core.notation import listed, percent
from pipeline.series.results import SeriesResults


def _load_words(test: PoolingTest) -> str:
    return "the load on the curve" if test.parameter == CURVE_LOAD else "the peak load"


def pooling_sentences(tests: Sequence[PoolingTest]) -> list[str]:
    """One for each column that changes a load, and one for all of those that do not."""
    tests = [test for test in tests if test.parameter in LOADS and test.p_value is not None]
    sentences, idle = [], []
    for words in dict.fromkeys(test.words for test in tests):
        effects = [
            f"{_load_words(test)} by {percent(abs(test.effect))}"
            for test in tests
            if test.words == words and test.matters
        ]
        if effects:
            sentences.append(
                f"The groups mix specimens of different {words}, which changes {listed(effects)}. "
                "Those specimens should be kept apart before the curves are relied on."
            )
        else:
            idle.append(words)
    if idle:
        sentences.append(
            f"Within the groups, {listed(idle, 'and')} made no difference that matters."
        )
    return sentences


def pooling_blocks(results: SeriesResults) -> list[Block]:
    """A section on the tests of pooling. Nothing if no load could be tested."""
    table, tests = results.table("pooling"), results.summary.pooling
    rows = [
        {**row, "column": test.words, "parameter": _load_words(test)}
        for row, test in zip(table.rows if table else (), tests, strict=True)
        if test.p_adjusted is not None
    ]
    if not (table and rows):
        return []
    labels = {"column": "What varies", "parameter": "Its effect on"}
    columns = [replace(own, label=labels.get(own.key, own.label)) for own in table.columns]
    keys = ("column", "parameter", "specimens", "effect_percent", "p_adjusted", "verdict")
    lead = (
        "checks whether differences within a group change its curve. The effect is the change "
        "from one end of the range to the other. p is the chance of seeing so large an effect in "
        "any of these checks if there were really none."
    )
    note = (
        "The effect is that on the mean load along the curve, since one parameter can make up for "
        "another. It matters if it is over 5% and p is under 5%."
    )
    shown = replace(table, columns=columns, rows=rows).pick(*keys)
    return [
        Heading("Does grouping hide an effect?"),
        " ".join(pooling_sentences(tests)),
        Exhibit(shown, "What varies within the groups", lead, note),
    ]
