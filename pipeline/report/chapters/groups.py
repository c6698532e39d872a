"""The evidence for the curves: their plots, the other models, the backbones and stated loads."""

from collections import defaultdict

from pipeline.aggregate.recommend import MOST_MISFIT, Group
from pipeline.core.document import Block, Chapter, Exhibit, Heading
from pipeline.core.notation import brief, percent
from pipeline.core.tables import Column, Row, Value
from pipeline.core.units import Kind
from pipeline.fit.models import MODELS
from pipeline.report.chapters.findings import captions_among_findings
from pipeline.report.chapters.group_plots import group_plots
from pipeline.report.chapters.group_tables import (
    curves_of,
    group_table,
    in_percent,
    is_large,
    scale_note,
)
from pipeline.report.chapters.recommendation import interval_blocks, recommendation_blocks
from pipeline.report.marking import marked
from pipeline.report.sheet_tables import model_columns
from pipeline.series.results import SeriesResults

_ONLY_ATTACHED = (
    "The tables attached to the PDF of this report also give the intervals of these parameters, "
    "each group's backbone, and how closely other shapes of curve follow the tests."
)


def groups_chapter(results: SeriesResults) -> Chapter | None:
    """The recommended curves, as far as the first page has no room for them, and their evidence."""
    if not results.summary.groups:
        return None
    shown = captions_among_findings(results)
    blocks = [
        *(own for own in recommendation_blocks(results) if own.caption not in shown),
        *([_ONLY_ATTACHED] if is_large(results) else []),
        *group_plots(results),
        *interval_blocks(results),
        *_models(results),
        *([] if is_large(results) else _backbones(results)),
        *_loads(results),
    ]
    return Chapter("The curves and their evidence", blocks) if blocks else None


def _models(results: SeriesResults) -> list[Block]:
    groups, blocks = results.summary.groups, list[Block]()
    if any(map(_errors, groups)) and not is_large(results):
        columns = [Column(name, model.title) for name, model in MODELS.items()]
        table = group_table(results, [*columns, Column("better", "Clearly better")], _errors)
        lead = (
            "lists the groups in which the Richard curve strays from the tests by over "
            f"{percent(MOST_MISFIT)} of the peak load, or another shape of curve follows them "
            "clearly better. A shape with more parameters must be much closer to count as better."
        )
        note = "The distance is the root mean square."
        caption = "Distance of each curve from the mean of the tests, in percent of the peak load"
        blocks += [Heading("Other shapes of curve"), Exhibit(table, caption, lead, note)]
    if any(group.chosen.model != group.fit.model for group in groups):

        def cells(group: Group) -> Row | None:
            if group.chosen.model == group.fit.model:
                return None
            return marked(group.fit.estimates, curves_of(group))

        table = group_table(results, model_columns(groups[0].fit.model), cells)
        lead = "gives the Richard curves too, for programs that accept no other shape."
        blocks += [Heading("Richard curves"), Exhibit(table, "Richard parameters", lead)]
    return blocks


def _errors(group: Group) -> Row | None:
    if not (group.mean and (group.misses_mean or group.better_model)):
        return None
    errors = {name: in_percent(group.misfit_of(name)) for name in group.models}
    return {**errors, "better": MODELS[group.better_model].title if group.better_model else None}


def _backbones(results: SeriesResults) -> list[Block]:
    """Where the backbone is the chosen model, its corners are the recommended parameters."""

    def cells(group: Group) -> Row:
        corners = () if group.models.follows_fall else group.backbone
        row: dict[str, Value] = {}
        for i, (deformation, load) in enumerate(corners, 1):
            row |= {f"d{i}": deformation, f"R{i}": load}
        return row

    columns = [
        column
        for i in range(1, 5)
        for column in (Column(f"d{i}", f"d{i}", "deformation"), Column(f"R{i}", f"R{i}", "load"))
    ]
    table = group_table(results, columns, cells)
    lead = (
        "gives each group's backbone: four straight segments that start at the origin and follow "
        "the tests past the peak. Each corner has a deformation d and a load R."
    )
    exhibit = Exhibit(table, "Corners of the backbones", lead, scale_note(results))
    return [Heading("Backbones"), exhibit] if table.rows else []


def _loads(results: SeriesResults) -> list[Block]:
    """The loads at the deformations of the `report_at` setting."""
    table, units = results.table("loads"), results.units
    by_group: dict[Value, dict[str, Value]] = defaultdict(dict)
    columns = {}
    for row in table.rows if table else ():
        if not row.get("specimen") and isinstance(deformation := row["deformation"], float):
            dimension = Kind(str(row["kind"])).deformation
            label = f"At {brief(units.out(deformation, dimension))} {units.label(dimension)}"
            columns[label] = Column(label, label, "load", "interval")
            by_group[row["group"]][label] = row.get("load")
    if not columns:
        return []
    shown = group_table(results, list(columns.values()), lambda group: by_group.get(group.name))
    note = "Brackets hold 95% intervals. No load is given beyond the end of a curve."
    note = f"{note} {scale_note(results)}".strip()
    lead = "gives the load on each recommended curve at the deformations asked for."
    return [
        Heading("Loads at stated deformations"),
        Exhibit(shown, "Loads on the recommended curves", lead, note),
    ]
