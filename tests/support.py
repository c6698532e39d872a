"""Synthetic curves, files and workspaces for the tests."""

import csv
import io
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import openpyxl
import pypdf

from pipeline import RichardCurve, run_workspace
from pipeline.channels.reader import read_curves
from pipeline.core.specimen import Specimen
from pipeline.core.units import Kind
from pipeline.fit.stage import FitTask, fit_specimen
from pipeline.ingest.options import ReadOptions
from pipeline.measure.options import PrepareOptions
from pipeline.measure.readings import Readings

ROOT = Path(__file__).parent.parent
KN, MM = 4.4482216152605, 25.4  # in a kip and in an inch
CURVE = RichardCurve(K=180_000 * (0.375 / 2.25) ** 3, Kp=20, R0=19, N=1.5)
HEADER = ["Load (kip)", "Displacement (in)"]


def readings(curve=CURVE, count=30, noise=0.0, seed=0, reach=0.4):
    d = reach * np.linspace(0, 1, count) ** 2
    shocks = np.random.default_rng(seed).standard_normal(count)
    return d, curve.load(d) + noise * curve.load(reach) * shocks


def table(curve=CURVE, **options):
    d, load = readings(curve, **options)
    return [HEADER, *np.column_stack([load, d]).round(7).tolist()]


def as_csv(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(**sheets):
    book, target = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(target)
    return target.getvalue()


def in_volts(seed=0):
    """A load cell of 10 kip/V and two gauges of 0.5 in/V, read twice a second."""
    rows = enumerate(table(noise=0.003, seed=seed)[1:])
    volts = ([n / 2, load / 10, 2.04 * d, 1.96 * d] for n, (load, d) in rows)
    return as_csv([["Time (s)", "AI0 (V)", "AI1 (V)", "AI2 (V)"], *volts])


def side_by_side():
    """One file of three tests, each with its name in a column of its own."""
    rows = [["Specimen", *HEADER[::-1], ""] * 3]
    tests = [table(noise=0.003, seed=seed)[1:] for seed in range(3)]
    for number, readings in enumerate(zip(*tests, strict=True)):
        rows.append([])
        for name, scale, (load, d) in zip(
            ("Ash", "Elm", "Yew"), (1, 1.3, 0.7), readings, strict=True
        ):
            rows[-1] += ["" if number else name, d, round(scale * load, 4), ""]
    return as_csv(rows)


def bolted_test(thickness=0.375, gage=2.25, R0=19, seed=0):
    """A test file that states its own geometry."""
    curve = RichardCurve(180_000 * (thickness / gage) ** 3, 20, R0, 1.5)
    above = [["Angle thickness", thickness], ["Gage", gage], []]
    return as_csv([*above, *table(curve, noise=0.003, seed=seed)])


def read(content, **hints):
    content = content.encode() if isinstance(content, str) else content
    return read_curves(content, ReadOptions().with_hints(hints))


def fit(d, load, specimen=None, loss="squared", **steps):
    task = FitTask(
        specimen or Specimen("S"), Readings(d, load, Kind.FORCE), PrepareOptions(**steps), loss
    )
    return fit_specimen(task)


def codes(result):
    return [flag.code for flag in result.flags]


@dataclass
class Lab:
    """A workspace in a temporary folder."""

    root: Path

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def drop(self, name, content):
        return self.write(f"raw_data/{name}", content)

    def run(self, reports=False, **options):
        return run_workspace(self.root, reports=reports, **{"jobs": 1} | options)

    def rows(self, name):
        with (self.root / "fitted" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def column(self, name, key):
        return [row[key] for row in self.rows(name)]

    def json(self, name):
        return json.loads((self.root / name).read_bytes())

    def outputs(self):
        paths = [*self.root.glob("fitted/**/[!.]*"), *self.root.glob("reports/[!.]*")]
        return {p.relative_to(self.root).as_posix(): p.read_bytes() for p in paths if p.is_file()}

    def pdf(self, series):
        return pypdf.PdfReader(self.root / "reports" / f"{series}.pdf")

    def pages(self, series):
        return [" ".join(page.extract_text().split()) for page in self.pdf(series).pages]
