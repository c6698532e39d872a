"""Speed, as ratios measured side by side. docs/performance.md holds the figures.

    uv run python -m benchmarks.speed [CASE...]

With no case it runs them all, in about seven minutes on two quiet cores.
"""

import argparse
import compileall
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
import psutil

from benchmarks.synthetic import write_series, write_splices, write_test
from benchmarks.validation.checks import example_workspace
from pipeline.channels.reader import read_curves
from pipeline.core.specimen import Specimen
from pipeline.core.units import Units
from pipeline.fit.prepare import prepare
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register.entry_table import read_entries
from pipeline.measure.options import PrepareOptions
from pipeline.measure.readings import Readings
from pipeline.studies import study_named
from pipeline.workspace.folders import PACKAGE
from pipeline.workspace.lookup import Series

Writer = Callable[[Path, int], None]  # of a series of so many specimens into a folder
_START_UP, _REST = 5.0, 1.0  # seconds that a watcher is left idle, at first and after each run
_LONGEST_WAIT = 60.0  # seconds, for the PDF of a file that has landed
_QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
RCFIT = ("-m", "pipeline")
REQUIRED = "import pandas, scipy, lmfit, matplotlib.pyplot, openpyxl, jinja2, weasyprint"


def seconds(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """The median time of each. They take turns, so that a busy spell slows all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, own in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [median(own) for own in times]


def python(*arguments: str | Path) -> None:
    ended = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr


def run_from_nothing(root: Path) -> None:
    for made in ("fitted", "reports", ".rcfit"):
        shutil.rmtree(root / made, ignore_errors=True)
    python(*RCFIT, "run", root)


def compare(case: str, ours: float, yardstick: float, target: str) -> None:
    ratio = f"{max(ours / yardstick, yardstick / ours):.3g} times"
    verdict = "faster" if ours < yardstick else "as long"
    print(f"{case}: {ours:.3g} s against {yardstick:.3g} s, {ratio} {verdict}. Target: {target}.")


def _landing(root: Path, command: str, add_file: Callable[[], None]) -> float:
    """The median seconds from a file landing to its PDF, under `watch` or `serve`."""
    report = root / "reports/synthetic.pdf"
    options = ["--port", "0", "--no-browser"] if command == "serve" else []
    times = []
    with subprocess.Popen([sys.executable, *RCFIT, command, root, *options], **_QUIET) as process:
        try:
            for idle in (_START_UP, _REST, _REST):
                time.sleep(idle)
                before = report.stat().st_mtime_ns
                add_file()
                start = time.perf_counter()
                while report.stat().st_mtime_ns == before:
                    assert process.poll() is None, f"{command} has ended"
                    assert time.perf_counter() - start < _LONGEST_WAIT, f"{command} made no PDF"
                    time.sleep(0.02)
                times.append(time.perf_counter() - start)
        finally:
            process.terminate()
    return median(times)


def programme(
    root: Path,
    write: Writer,
    specimens: int,
    repeats: int = 1,
    watchers: tuple[str, ...] = (),
) -> None:
    """The plain script takes a minute, and so is run once."""
    series = root / "raw_data/synthetic"
    write(series, specimens)

    def add_file() -> None:
        write(series, len(list(series.glob("T*.csv"))) + 1)

    def run() -> float:
        return seconds(lambda: python(*RCFIT, "run", root), repeats=1)[0]

    script = Path(__file__).with_name("plain_script.py")
    [plain] = seconds(lambda: python(script, series, root / "plain"), repeats=1)
    [whole] = seconds(lambda: run_from_nothing(root), repeats=repeats)
    compare(f"{specimens} specimens from nothing", whole, plain, "10 times faster")
    added = []
    for _ in range(repeats):
        add_file()
        added.append(run())
    compare("One file added", median(added), plain, "20 times faster")
    compare("Nothing changed", median(run() for _ in range(3)), plain, "150 times faster")
    for command in watchers:
        landing = _landing(root, command, add_file)
        compare(f"A file lands, {command}", landing, plain, "40 times faster")


def _time_and_memory(root: Path, specimens: int) -> tuple[float, float]:
    """Seconds, and the peak of the bytes resident in the run and all its workers."""
    write_series(root / "raw_data/synthetic", specimens)
    start, peak = time.perf_counter(), 0
    run = psutil.Popen([sys.executable, *RCFIT, "run", root], **_QUIET)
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
        [record] = read_curves(path.read_bytes(), ReadOptions()).curves
        prepare(Readings.of(record), Specimen("long"), PrepareOptions(), Units.US)

    times = seconds(read_and_prepare, lambda: pd.read_csv(path), repeats=11)
    compare("A million rows", *times, "at most 3 times as long")


def formulas(root: Path) -> None:
    """The yardstick reads the same file, and chooses its channels unaided."""
    d = np.linspace(0, 10, 1_000_000)
    load, shares = 50 * d / (1 + d), (0.1, 1.05, 1.15, 0.1, 1.3)
    channels = np.column_stack([60 * d, 0.55 * load, 0.45 * load, *(s * d for s in shares)])
    channels[:, 1:] += np.random.default_rng(0).normal(0, 0.001, (len(d), 7))
    gauges = [f"LVDT {number} (mm)" for number in (1, 2, 3, 4)]
    names = ["Time (s)", "Cell 1 (kN)", "Cell 2 (kN)", *gauges, "Stroke (mm)"]
    np.savetxt(path := root / "rig.csv", channels, "%.4f", ",", header=",".join(names), comments="")
    content = path.read_bytes()
    stated = ReadOptions(
        load_formula="Cell_1 + Cell_2",
        deformation_formula="middle - first(middle) - mean(LVDT_1, LVDT_4)",
        steps=(("middle", "mean(LVDT_2, LVDT_3)"),),
    )
    [curve] = read_curves(content, stated).curves
    assert np.allclose(curve.deformation, d, atol=0.02)
    works = (partial(read_curves, content, options) for options in (stated, ReadOptions()))
    ours, unaided, plain = seconds(*works, lambda: pd.read_csv(path), repeats=3)
    compare("A million rows of 8 channels, by formulas", ours, unaided, "under twice as long")
    compare("The same, beside pandas.read_csv", ours, plain, "none")


def thousands(root: Path) -> None:
    deformation = np.linspace(0, 10, 1_000_000)
    pairs = np.column_stack([1e5 * deformation / (1 + deformation), deformation]).tolist()

    def reading_of(line: str, signs: str = ",.") -> Callable[[], object]:
        body = "".join(line.format(*pair) for pair in pairs).translate(str.maketrans(",.", signs))
        content = f"Load (N){';' if ';' in line else ','}Displacement (mm)\n{body}".encode()
        [curve] = read_curves(content, ReadOptions()).curves
        assert np.allclose(curve.load, np.array(pairs)[:, 0], atol=0.01)
        return lambda: read_curves(content, ReadOptions())

    forms = {
        '"1,234.50"': reading_of('"{:,.2f}",{:.5f}\n'),
        "1.234,50": reading_of("{:,.2f};{:.5f}\n", ".,"),
        "1 234,50": reading_of("{:,.2f};{:.5f}\n", "\u202f,"),
    }
    plain, *times = seconds(reading_of("{:.2f},{:.5f}\n"), *forms.values(), repeats=3)
    for form, ours in zip(forms, times, strict=True):
        compare(f"A million rows like {form}", ours, plain, "at most 5 times as long")


def help_text(root: Path) -> None:
    times = seconds(
        lambda: python(*RCFIT, "--help"), lambda: python("-c", "import lmfit"), repeats=3
    )
    compare("--help", *times, "3 times faster")


def _study(series: str, name: str, rows: slice) -> Callable[[], object]:
    source = Series.open(example_workspace(), series)
    study, context = study_named(name), source.context
    path = example_workspace() / "raw_data" / series / "studies" / f"{name}.csv"
    entries = read_entries(path.read_bytes(), name, study.columns, Units.US, ReadOptions()).entries
    assert study.run(entries[rows], context).tables
    return lambda: study.run(entries[rows], context)


def studies(root: Path) -> None:
    cases = _study("welded-angles", "beam-line", slice(24))
    times = seconds(cases, lambda: python("-c", REQUIRED), repeats=2)
    compare("24 beam-line cases", *times, "no longer than the imports")
    [plate] = seconds(_study("gusset-plates", "gusset", slice(1)), repeats=1)
    print(f"One plate: {plate:.2g} s. Target: about 5 s.")
    [whole] = seconds(lambda: run_from_nothing(example_workspace()), repeats=1)
    print(f"The example workspace from nothing: {whole:.2g} s. Target: about 60 s.")


CASES = {
    "pipeline": partial(
        programme, write=write_series, specimens=200, repeats=3, watchers=("watch", "serve")
    ),
    "cyclic": partial(programme, write=partial(write_splices, is_cyclic=True), specimens=100),
    "slipping": partial(programme, write=partial(write_splices, is_cyclic=False), specimens=100),
    "reading": reading,
    "formulas": formulas,
    "thousands": thousands,
    "help": help_text,
    "scale": scale,
    "studies": studies,
}


def main() -> int:
    """A case that fails stops no other."""
    parser = argparse.ArgumentParser(description="Measure rcfit's speed.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    chosen = parser.parse_args().cases or list(CASES)
    if unknown := [case for case in chosen if case not in CASES]:
        parser.error(f"there is no case {unknown[0]}. Choose from {', '.join(CASES)}")
    sys.stdout.reconfigure(line_buffering=True)
    compileall.compile_dir(PACKAGE, quiet=1)  # as installing it would
    has_failed, start = False, time.perf_counter()
    for case in chosen:
        print(f"{case}, at {time.perf_counter() - start:.0f} s:")
        try:
            with tempfile.TemporaryDirectory() as scratch:
                CASES[case](Path(scratch))
        except Exception:
            traceback.print_exc()
            has_failed = True
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
