"""Speed, as ratios measured side by side. docs/performance.md holds the figures.

uv run python -m benchmarks.speed [pipeline] [scale] [reading] [help] [studies]
"""

import itertools
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import pandas as pd
import psutil

from benchmarks.synthetic import write_series, write_test
from benchmarks.validation.checks import example_workspace
from pipeline.fit.prepare import PrepareOptions, Readings, prepare
from pipeline.ingest.entry_table import read_entries
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.records import read_records
from pipeline.specimen import Specimen
from pipeline.studies import study_named
from pipeline.units import Units
from pipeline.workspace.lookup import Series

RCFIT = ("-m", "pipeline")
REQUIRED = "import pandas, scipy, lmfit, matplotlib.pyplot, openpyxl, jinja2, weasyprint"


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The median time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def python(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def run_from_nothing(root: Path) -> None:
    for made in ("fitted", "reports", ".rcfit"):
        shutil.rmtree(root / made, ignore_errors=True)
    python(*RCFIT, "run", root)


def compare(case: str, ours: float, yardstick: float, target: str) -> None:
    print(f"{case}: {ours:.3g} s against {yardstick:.3g} s. Ours over that {ours / yardstick:.3g},")
    print(f"    that over ours {yardstick / ours:.3g}. Target: {target}.")


def pipeline(root: Path) -> None:
    series, counts = root / "raw_data/synthetic", itertools.count(201)
    write_series(series, 200)
    plain = Path(__file__).with_name("plain_script.py")
    script = seconds(lambda: python(plain, series, root / "plain"))
    compare("From nothing", seconds(lambda: run_from_nothing(root)), script, "3 times faster")

    def add_one() -> None:
        write_series(series, next(counts))
        python(*RCFIT, "run", root)

    compare("One file added", seconds(add_one), script, "10 times faster")
    idle = seconds(lambda: python(*RCFIT, "run", root), 9)
    compare("Nothing changed", idle, script, "100 times faster")


def _time_and_memory(root: Path, specimens: int) -> tuple[float, float]:
    """Seconds, and the peak of the bytes resident in the run and all its workers."""
    write_series(root / "raw_data/synthetic", specimens)
    start, peak = time.perf_counter(), 0
    run = psutil.Popen([sys.executable, *RCFIT, "run", root], stderr=subprocess.DEVNULL)
    while run.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in (run, *run.children(recursive=True))))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.2)
    assert run.returncode == 0
    return time.perf_counter() - start, peak


def scale(root: Path) -> None:
    (small, _), (large, memory) = (_time_and_memory(root / str(n), n) for n in (200, 2000))
    compare("2,000 specimens beside 200", large, small, "at most 12 times as long")
    print(f"Memory at 2,000 specimens: {memory / 1e9:.2f} GB. Target: under 2 GB.")


def reading(root: Path) -> None:
    write_test(path := root / "long.csv", 0, readings=1_000_000)

    def read_and_prepare() -> None:
        [record] = read_records(path.read_bytes(), ReadOptions()).records
        prepare(Readings.of(record), Specimen("long"), PrepareOptions(), Units.US)

    bare = seconds(lambda: pd.read_csv(path), 7)
    compare("A million rows", seconds(read_and_prepare, 7), bare, "at most 3 times as long")


def help_text(root: Path) -> None:
    lmfit = seconds(lambda: python("-c", "import lmfit"), 7)
    compare("--help", seconds(lambda: python(*RCFIT, "--help"), 7), lmfit, "3 times faster")


def _study_seconds(series: str, name: str, rows: slice) -> float:
    source = Series.open(example_workspace(), series)
    study, context = study_named(name), source.context
    path = example_workspace() / "raw_data" / series / "studies" / f"{name}.csv"
    entries = read_entries(path.read_bytes(), name, study.columns, Units.US, ReadOptions()).entries
    assert study.conduct(entries[rows], context).tables
    return seconds(lambda: study.conduct(entries[rows], context))


def studies(root: Path) -> None:
    cases = _study_seconds("welded-angles", "beam-line", slice(24))
    compare("24 beam-line cases", cases, seconds(lambda: python("-c", REQUIRED)), "no longer")
    print(f"One plate: {_study_seconds('gusset-plates', 'gusset', slice(1)):.2g} s. Target: 5 s.")
    whole = seconds(lambda: run_from_nothing(example_workspace()), 1)
    print(f"The example workspace from nothing: {whole:.2g} s. Target: about 60 s.")


CASES = {
    "pipeline": pipeline,
    "scale": scale,
    "reading": reading,
    "help": help_text,
    "studies": studies,
}

if __name__ == "__main__":
    for case in sys.argv[1:] or CASES:
        with tempfile.TemporaryDirectory() as scratch:
            CASES[case](Path(scratch))
