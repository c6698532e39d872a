"""The workbook's first sheet: the recommended curves, as a chart and as live formulas."""

import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from pipeline.aggregate.recommend import Group
from pipeline.aggregate.tables.models import model_columns
from pipeline.core.notation import counted, decimals_for, listed
from pipeline.core.tables import rounded
from pipeline.core.units import Dimension, Kind
from pipeline.export.sheet_content import CURVE_POINTS, curves_title
from pipeline.export.sheet_format import HEADER, LINE, Sheet, number_format
from pipeline.fit.models import MODELS
from pipeline.fit.solve.model import Model
from pipeline.series.results import SeriesResults

SUMMARY = "Summary"

_NAME_WIDTH, _NUMBER_WIDTH, _PROSE_COLUMNS = 44, 13, 8  # two widths in characters, and a count
_PROSE_WIDTH = 140  # characters in a line across those columns
_CHART_ROWS, _CHART_PIXELS = 17, {"width": 900, "height": 330}
# As shares of the chart, so that long names cannot squeeze the plot.
_PLOT_AREA = {"x": 0.08, "y": 0.1, "width": 0.5, "height": 0.72}
_KEY_AREA = {"x": 0.6, "y": 0.1, "width": 0.39, "height": 0.8}
_MOST_CURVES = 12  # in a chart. More could not be told apart
_LOAD, _BEYOND, _LIMIT, _FIRST_PARAMETER = 1, 2, 3, 6  # columns, counted from 0
_NAVY, _ORANGE, _YELLOW, _GRID = "#1F3A5F", "#C8551B", "#FFF2B3", "#E2E5E9"
_WARNING = "Beyond its limit"


class SummarySheet:
    """Fills the sheet from the top down. `row` is the next free one, counted from 0."""

    def __init__(self, book: Any, results: SeriesResults, sheets: Sequence[Sheet]) -> None:
        self._book, self._results, self._units = book, results, results.units
        self._sheets = {sheet.title: sheet for sheet in sheets}
        self.worksheet, self.row = book.add_worksheet(SUMMARY), 0

    def write(self, title: str, mark: str) -> None:
        """Write the whole sheet. `mark` gives the revision, and whether it is a draft."""
        results, summary = self._results, self._results.summary
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_column(0, 0, _NAME_WIDTH)
        self.worksheet.set_column(1, 20, _NUMBER_WIDTH)
        self._line(title, bold=True, font_size=15, font_color=_NAVY)
        self._line(mark, bold=True, font_color=_ORANGE if "DRAFT" in mark else _NAVY)
        if tests := {fit.specimen.name for fit in summary.fits}:
            self._line(
                f"{counted(len(tests), 'specimen')} in {counted(len(summary.groups), 'group')}. "
                "A curve is that of the group's typical specimen, with no safety factor."
            )
        by_model: dict[tuple[Kind, str], list[Group]] = defaultdict(list)
        for group in summary.groups:
            by_model[group.kind, group.chosen.model].append(group)
        for (_, model), groups in by_model.items():
            self._curves(groups, MODELS[model])
        if findings := [finding for study in results.studies for finding in study.findings]:
            self._heading("Findings of the design studies")
            for finding in findings:
                self._paragraph(finding)
        self._heading("The other sheets")
        for name in self._sheets:
            self.worksheet.write_url(self.row, 0, f"internal:'{name}'!A1", string=name)
            self.row += 1

    def _format(self, **look: object) -> Any:
        return self._book.add_format({"valign": "top", **look})

    def _line(self, text: str, **look: object) -> None:
        if text:
            self.worksheet.write_string(self.row, 0, text, self._format(**look))
            self.row += 1

    def _heading(self, text: str) -> None:
        self.row += 1
        self._line(text, bold=True, font_size=12, font_color=_NAVY)

    def _paragraph(self, text: str) -> None:
        self.worksheet.merge_range(self.row, 0, self.row, _PROSE_COLUMNS, "")
        self.worksheet.set_row(self.row, _height(text, _PROSE_WIDTH))
        self._line(text, text_wrap=True)

    def _curves(self, groups: Sequence[Group], model: Model) -> None:
        """A chart, the cell for a deformation, and a row for each group of one kind and model."""
        kind = groups[0].kind
        across, up = self._titles(kind)
        self._heading(f"Recommended: {model.title}")
        chart_row, input_row = self.row, self.row + _CHART_ROWS
        shortest = self._units.out(min(group.extent for group in groups), kind.deformation)
        start = round(shortest / 2, decimals_for(shortest / 2, 1))
        self.row = input_row
        self._line(f"{across}: type any value", bold=True)
        self.worksheet.write_number(
            input_row, _LOAD, start, self._format(bg_color=_YELLOW, border=1)
        )
        columns = self._columns(groups, model)
        for i, header in enumerate(["Group", f"{up} at that value", "", *columns]):
            align = "right" if i else "left"
            self.worksheet.write_string(self.row, i, header, self._format(**HEADER, align=align))
        self.worksheet.set_row(self.row, 2 * LINE + 2)
        self.row += 1
        for i, cells in enumerate(columns.values(), _LIMIT):
            look = self._format(num_format=number_format(cells)[0])
            self.worksheet.write_column(self.row, i, cells, look)
        self.worksheet.insert_chart(chart_row, 0, self._chart(groups))
        for group in groups:
            self._formulas(group, model, xl_rowcol_to_cell(input_row, _LOAD, True, True), start)
            self.worksheet.set_row(self.row, _height(group.name, _NAME_WIDTH))
            self._line(group.name, text_wrap=True)
        self.row += 1
        for group in groups:
            if remarks := _remarks(group):
                self._paragraph(f"{group.name}: {remarks}")

    def _titles(self, kind: Kind) -> tuple[str, str]:
        across, up = kind.axes
        return self._titled(across, kind.deformation), self._titled(up, kind.load)

    def _titled(self, name: str, dimension: Dimension) -> str:
        return f"{name} ({self._units.label(dimension)})".removesuffix(" ()")

    def _columns(self, groups: Sequence[Group], model: Model) -> Mapping[str, list[float | None]]:
        """The plain numbers of each group, by their headers, from the column `_LIMIT` on."""
        kind, peaks = groups[0].kind, (group.statistics.get("peak_load") for group in groups)
        columns: list[tuple[str, Dimension, Sequence[float | None]]] = [
            ("Limit of the curve", kind.deformation, [group.extent for group in groups]),
            ("Tests", Dimension.NUMBER, [len(group.members) for group in groups]),
            ("Mean peak", kind.load, [peak.mean if peak else None for peak in peaks]),
        ]
        for column in model_columns(model):
            values = [group.chosen.curve.parameters()[column.key] for group in groups]
            columns.append((column.key, column.dimension_in({"kind": kind.value}), values))
        return {
            self._titled(name, dimension): [
                rounded(self._units.out(value, dimension)) if isinstance(value, float) else value
                for value in values
            ]
            for name, dimension, values in columns
        }

    def _formulas(self, group: Group, model: Model, deformation: str, start: float) -> None:
        """Each formula comes with its present value, for readers that do not calculate."""
        kind, units = group.kind, self._units
        count = len(model.parameters)
        cells = (xl_rowcol_to_cell(self.row, _FIRST_PARAMETER + i) for i in range(count))
        at = np.array([start * units.factor(kind.deformation)])
        load = rounded(units.out(float(group.chosen.curve.load(at)[0]), kind.load))
        look = self._format(bold=True, num_format=number_format([load])[0])
        if model.formula:
            formula = model.formula(deformation, *cells)
            self.worksheet.write_formula(self.row, _LOAD, f"={formula}", look, load)
        limit = xl_rowcol_to_cell(self.row, _LIMIT)
        warning = f'=IF(ABS({deformation})>{limit},"{_WARNING}","")'
        look = self._format(font_color=_ORANGE, font_size=9, bold=True, indent=1)
        self.worksheet.write_formula(self.row, _BEYOND, warning, look, "")

    def _chart(self, groups: Sequence[Group]) -> Any:
        """A chart of the points on the sheet of curves. Its key has the names from `row` on."""
        kind = groups[0].kind
        chart = self._book.add_chart({"type": "scatter", "subtype": "straight"})
        sheet = self._sheets[curves_title(kind)]
        names = [row[0] for row in sheet.rows]
        for i, group in enumerate(groups[:_MOST_CURVES]):
            first = names.index(group.name)
            points, rows = (
                sheet.rows[first : first + CURVE_POINTS],
                (first + 1, first + CURVE_POINTS),
            )
            series: dict[str, object] = {
                "name": [SUMMARY, self.row + i, 0],
                "line": {"width": 1.75},
            }
            for key, column in (("categories", 1), ("values", 2)):
                series[key] = [sheet.title, rows[0], column, rows[1], column]
                series[f"{key}_data"] = [point[column] for point in points]
            chart.add_series(series)
        grid = {"visible": True, "line": {"color": _GRID}}
        for set_axis, name in zip(
            (chart.set_x_axis, chart.set_y_axis), self._titles(kind), strict=True
        ):
            set_axis({"name": name, "min": 0, "num_format": "General", "major_gridlines": grid})
        title = f"The first {_MOST_CURVES} of {len(groups)} groups"
        is_cut = len(groups) > _MOST_CURVES
        chart.set_title({"name": title, "name_font": {"size": 10}} if is_cut else {"none": True})
        chart.set_plotarea({"layout": _PLOT_AREA})
        chart.set_legend({"layout": _KEY_AREA, "font": {"size": 8}})
        chart.set_size(_CHART_PIXELS)
        return chart


def _height(text: str, width: int) -> float:
    """The height in points of a row whose text wraps at so many characters."""
    return LINE * max(len(textwrap.wrap(text, width)), 1)


def _remarks(group: Group) -> str:
    is_open = [name for name, estimate in group.chosen.estimates.items() if not estimate.determined]
    own = [f"The tests do not determine {listed(is_open)}."] if is_open else []
    return " ".join([*own, *group.remarks_on(group.chosen.model)])
