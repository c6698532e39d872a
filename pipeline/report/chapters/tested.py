"""What was tested: the connection, its sizes, and how the specimens failed."""

from collections import Counter
from collections.abc import Sequence

from pipeline.aggregate.levels import number_in
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.samples import undirected_name
from pipeline.aggregate.strengths import failure_modes, mixes_modes
from pipeline.connections import column_of, connection_of, describe, own_keys
from pipeline.core.document import Block, Chapter, Exhibit, Heading, Sketch
from pipeline.core.notation import counted, listed
from pipeline.core.register_column import RegisterColumn
from pipeline.core.specimen import Specimen
from pipeline.core.tables import Column, Row
from pipeline.core.units import Units
from pipeline.fit.stage import SpecimenFit
from pipeline.report.chapters.group_tables import TOLD_IN_WORDS, group_table
from pipeline.report.chapters.specimens import doubt_blocks, specimen_blocks, withheld_blocks
from pipeline.series.results import SeriesResults

_DIRECTIONS = {
    "each": "each direction separately",
    "main": "the direction in which each went farther",
    "average": "the mean of the two directions",
}
_MOST_SIZES, _MOST_LEVELS = 5, 4  # named in the opening sentence, and listed for one of them
_LONGEST_NOTE = 200  # characters


def _specimens(results: SeriesResults) -> list[Specimen]:
    """Each specimen once, although a cyclic test may have two curves."""
    by_name: dict[str, Specimen] = {}
    for fit in results.summary.fits:
        by_name.setdefault(fit.specimen.name, fit.specimen)
    return list(by_name.values())


def what_was_tested(results: SeriesResults) -> str:
    """A sentence or two on the specimens, or nothing if the series has none."""
    specimens, fits = _specimens(results), results.summary.fits
    if not specimens:
        return ""
    if len(specimens) == 1:
        text = f"The series has one specimen, {specimens[0].name}"
        if description := describe(specimens[0], results.units):
            text += f": {description}"
    else:
        text = f"The series has {_counted_by_type(specimens)}"
        if loadings := listed(dict.fromkeys(filter(None, (s.geometry.loading for s in specimens)))):
            text += f" in {loadings}"
        text += _sizes(results, specimens)
    given = sum(not fit.evidence for fit in fits)
    cyclic = len({fit.specimen.name for fit in fits if fit.cyclic})
    for count, how in (
        (given, "supplied as fitted curves, without readings"),
        (cyclic, "loaded in cycles"),
    ):
        if count:
            which = (
                f"Of these, {count:,}" if count < len(specimens) else "All" if count > 1 else "It"
            )
            text += f". {which} {'were' if count > 1 else 'was'} {how}"
    if any(fit.specimen.tests not in (1, None) and not fit.evidence for fit in fits):
        tests = sum(group.tests for group in results.summary.groups)
        text += f". Together they stand for {counted(tests, 'test')}"
    return " ".join(filter(None, [f"{text}.", _directions(fits), _shared_note(specimens)]))


def _shared_note(specimens: Sequence[Specimen]) -> str:
    """A short note that every specimen has, such as that its curve was computed and not tested."""
    note, *others = {specimen.notes for specimen in specimens}
    if others or len(specimens) == 1 or not 0 < len(note) <= _LONGEST_NOTE:
        return ""
    return f"Of each, the laboratory notes: “{note.rstrip('.')}.”"


def _directions(fits: Sequence[SpecimenFit]) -> str:
    """A sentence on which directions of the cyclic tests the results are for."""
    counts = Counter({fit.specimen.name: fit.directions for fit in fits if fit.directions}.values())
    ways = [
        _DIRECTIONS[way] + f" ({counted(count, 'test')})" * (len(counts) > 1)
        for way, count in counts.most_common()
    ]
    return f"Results are given for {listed(ways, 'or')}." if ways else ""


def _counted_by_type(specimens: Sequence[Specimen]) -> str:
    """Such as "5 specimens of welded double angles", or with the lab's word "6 screw specimens"."""
    titles = dict.fromkeys(connection_of(specimen).title.lower() for specimen in specimens)
    words = (s.geometry.connection or "" for s in specimens if not connection_of(s).title)
    built_in, own = listed(filter(None, titles)), listed(filter(None, dict.fromkeys(words)), most=3)
    if own and not built_in:
        return counted(len(specimens), f"{own} specimen")
    types = listed(filter(None, (built_in, own)))
    return counted(len(specimens), "specimen") + (f" of {types}" if types else "")


def _sizes(results: SeriesResults, specimens: Sequence[Specimen]) -> str:
    """A further sentence on the columns that the specimens were grouped by, or the lab's first."""
    keys = [key for group in results.summary.groups for key in group.columns] or own_keys(specimens)
    columns = [column_of(specimens, key) for key in dict.fromkeys(keys) if key not in TOLD_IN_WORDS]
    differing, shared = [], []
    for column in columns:
        levels = _levels(specimens, column, results.units)
        if len(levels) == 1:
            shared.append(f"{column.words} {levels[0]}")
        elif levels:
            is_range = len(levels) > 2 and all(number_in(s, column) is not None for s in specimens)
            span = (
                f"{levels[0]} to {levels[-1]}" if is_range else listed(levels, "or", _MOST_LEVELS)
            )
            differing.append(f"{column.words} ({span})")
    if differing:
        return f". They differ in {listed(differing, most=_MOST_SIZES)}"
    return f". They have {listed(shared[:_MOST_SIZES])}" if shared else ""


def _levels(specimens: Sequence[Specimen], column: RegisterColumn, units: Units) -> list[str]:
    """The distinct entries of a column, with numbers in order and their unit after the last."""
    key = column.key
    values = [value for specimen in specimens if (value := specimen.value(key)) is not None]
    numbers = sorted(value for value in values if not isinstance(value, str))
    is_numeric = len(numbers) == len(values)
    levels = list(dict.fromkeys(column.show(v, units) for v in (numbers if is_numeric else values)))
    unit = f" {column.unit(units)}".rstrip()
    levels = [*(level.removesuffix(unit) for level in levels[:-1]), *levels[-1:]]
    return levels if is_numeric else [f"“{level}”" if " " in level else level for level in levels]


def tested_chapter(results: SeriesResults) -> Chapter | None:
    """A drawing of each type of connection, the specimens, and their modes of failure."""
    sketches: dict[str, Sketch] = {}
    for specimen in _specimens(results):
        connection = connection_of(specimen)
        if connection.title not in sketches and (sketch := connection.sketch(specimen.geometry)):
            sketches[connection.title] = sketch
    blocks: list[Block] = [
        Exhibit(sketch, f"{title}, not to scale", f"shows the {title.lower()} and their sizes.")
        for title, sketch in sketches.items()
    ]
    blocks += specimen_blocks(results)
    if any(failure_modes(group) for group in results.summary.groups):
        columns = [Column("modes", "Modes of failure"), Column("mixed", "Remark")]
        lead = "counts how the specimens of each group failed."
        # The two directions of cyclic tests are the same specimens, and get one row.
        once = {undirected_name(group): group.name for group in results.summary.groups}.values()
        table = group_table(results, columns, lambda g: _mode_cells(g) if g.name in once else None)
        table = table.pick(*(c.key for c in table.columns if c.key != "label direction"))
        blocks += [Heading("How the specimens failed"), Exhibit(table, "Modes of failure", lead)]
    blocks += [*withheld_blocks(results), *doubt_blocks(results)]
    return Chapter("What was tested", blocks) if blocks else None


def _mode_cells(group: Group) -> Row:
    modes = failure_modes(group)
    counts = [f"{mode} ({count})" for mode, count in modes.items()]
    if unstated := len(group.members) - sum(modes.values()):
        counts.append(f"not stated ({unstated})")
    return {"modes": ", ".join(counts), "mixed": "mixed modes" if mixes_modes(group) else ""}
