"""The report on 120 synthetic cyclic tests of 40 designs, with design values."""

import re
from dataclasses import replace
from itertools import product
from unittest import mock

import numpy as np
import pytest

from pipeline.aggregate.summary import summarise
from pipeline.core.document import Exhibit
from pipeline.core.tables import Table
from pipeline.report.cells import grid
from tests.cyclic_records import record, with_noise, write_record
from tests.report.reading import blocks_of, exhibit, prose_of, results_of
from tests.support import Lab, as_csv

SETTINGS = """
units = "kN-mm"
sheets = "none"
group_by = ["t", "screw"]
[design_values]
standard = "AISI S100"
"""


def for_ten_screws(fits, *others):
    """Twelve tests stand for 120, which would take minutes to fit."""
    copies = [
        replace(
            fit,
            specimen=replace(own, name=f"{own.name}-{n}", extra={**own.extra, "screw": f"#{n}"}),
        )
        for n in range(10)
        for fit in fits
        for own in [fit.specimen]
    ]
    return summarise(copies, *others)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("large"))
    lab.write("settings.toml", "settle_seconds = 0")
    (d, load), random = with_noise(*record(steps=20)), np.random.default_rng(0)
    rows = [["specimen", "t (mm)", "screw", "failure_mode"]]
    for i, (t, _) in enumerate(product(range(1, 5), range(3))):
        across, up = random.lognormal(0, 0.04, 2)
        write_record(lab.root / f"raw_data/s/C{i}.csv", across * d, t * up * load)
        rows.append([f"C{i}", t, "#0", "tilting" if t < 3 else "shear"])
    lab.drop("s/specimens.csv", as_csv(rows))
    lab.drop("s/settings.toml", SETTINGS)
    with mock.patch("pipeline.series.analysis.summarise", for_ten_screws):
        lab.run(reports=True)
        return lab.pages("s"), results_of(lab)


def test_the_main_volume_has_a_page_of_findings_then_the_contents_and_16_pages_at_most(large):
    pages, results = large
    assert len(results.summary.groups) == 80
    assert pages[1].startswith("1 Findings")
    assert pages[2].startswith("Contents")
    assert len(pages) <= 16
    assert f"Page {len(pages)} of {len(pages)}" in pages[-1]
    assert "Specimen C" not in " ".join(pages)


def test_every_design_has_a_panel_and_all_are_to_one_scale(large):
    _, results = large
    panels = exhibit(results, "Recommended curves among").content.panels
    assert len({panel.title for panel in panels}) == 40
    [(x, y)] = {(panel.x, panel.y) for panel in panels}
    assert x.limits[0] == 0
    assert y.limits[1] > max(max(trace.y) for panel in panels for trace in panel.traces)


def test_no_column_is_empty_or_the_same_in_every_row(large):
    _, results = large
    for block in blocks_of(results):
        if isinstance(block, Exhibit) and isinstance(block.content, Table):
            cells = grid(block.content, results.units)
            for head, column in zip(cells.head, zip(*cells.rows, strict=True), strict=True):
                assert len(set(column)) > 1 or not head.text, (block.caption, head.text)
    assert "In every row, “Tests” is 3" in exhibit(results, "Recommended parameters").note


def test_the_prose_names_no_setting_column_or_file(large):
    _, results = large
    assert re.findall(r"\w+_\w+|\w+\.(?:csv|toml|xlsx)|--\w+", prose_of(results)) == []
