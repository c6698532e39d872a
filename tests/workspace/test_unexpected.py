"""Want of memory, a fault in the program, a full log and monstrous files cost only themselves."""

import io
import struct
import subprocess
import sys
import tracemalloc
import zipfile
import zlib
from pathlib import Path

import pytest
from PIL import Image

from pipeline import Refusal
from pipeline.fit import stage
from pipeline.ingest.formats import workbook
from pipeline.report.photos import shrink_photo
from pipeline.report.renderers import load_renderer
from pipeline.series import reading
from pipeline.workspace import lookup
from tests.support import as_xlsx, bolted_test, read, table


@pytest.fixture
def lab(lab):
    lab.drop("s/T1.csv", bolted_test())
    return lab


def raising(error):
    def fail(*arguments):
        raise error

    return fail


@pytest.mark.parametrize(
    ("module", "name"),
    [(reading, "read_curves"), (stage, "fit_specimen"), (workbook, "_check_archive")],
)
def test_want_of_memory_is_not_remembered(lab, monkeypatch, module, name):
    lab.drop("s/T2.xlsx", as_xlsx(T2=table(noise=0.01)))
    with monkeypatch.context() as patch:
        patch.setattr(module, name, raising(MemoryError()))
        summary = lab.run()
    assert "s/T2.xlsx" in summary.refused
    assert "ran out of memory" in summary.problems[0].cause
    assert lab.run().exit_code == 0
    assert lab.column("s/parameters", "specimen") == ["T1", "T2"]


@pytest.mark.parametrize("log", ["rcfit.log", "chosen.log"])
def test_a_traceback_goes_into_the_log_and_not_onto_the_screen(lab, rcfit, monkeypatch, log):
    monkeypatch.setattr(reading, "read_curves", raising(ZeroDivisionError("a slip")))
    options = ["--log", lab.root / log] if log == "chosen.log" else []
    answer = rcfit("run", lab.root, "--no-reports", *options)
    assert (answer.code, "Traceback" in answer.err + answer.out) == (1, False)
    assert options or "rcfit failed here (ZeroDivisionError: a slip)" in answer.err
    assert [path.name for path in lab.root.glob("*.log")] == [log]
    text = (lab.root / log).read_text()
    assert (text.count("Traceback"), "in read_safely" in text) == (1, True)


def test_a_command_on_one_file_logs_in_the_current_folder_where_no_run_reads_it(
    lab, rcfit, monkeypatch
):
    monkeypatch.chdir(folder := lab.root / "raw_data/s")
    with monkeypatch.context() as patch:
        patch.setattr(stage, "fit_specimen", raising(ZeroDivisionError("a slip")))
        assert "Traceback" not in rcfit("fit", "T1.csv").err
    assert "in fit_readings" in (folder / "rcfit.log").read_text()
    assert lab.run().new == ["s/T1.csv"]


def test_an_error_that_ends_a_command_is_logged_in_its_workspace(lab, rcfit, monkeypatch):
    log = lab.root / "rcfit.log"
    assert (rcfit("export", lab.root, "--group", "none").code, log.exists()) == (2, False)
    monkeypatch.setattr(lookup, "open_builder", raising(ZeroDivisionError("a slip")))
    answer = rcfit("export", lab.root)
    assert (answer.code, len(answer.err.splitlines())) == (1, 1)
    assert log.read_text().count("Traceback") == 1


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="Only Linux has a file that is full")
@pytest.mark.parametrize("options", [["--log", "/dev/full"], []], ids=["log", "output"])
def test_a_full_log_stops_no_work(lab, options):
    command = [sys.executable, "-m", "pipeline", "run", lab.root, "--no-reports", *options]
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert ended.returncode == 1
    assert all(words in ended.stderr for words in ("No space left", "Published: s"))
    assert lab.column("s/parameters", "specimen") == ["T1"]


def test_a_log_that_cannot_be_opened_stops_no_work(lab, rcfit):
    answer = rcfit("run", lab.root, "--no-reports", "--log", lab.root / "no folder/run.log")
    assert (answer.code, "run.log cannot be written" in answer.err) == (1, True)
    assert "Published: s" in answer.out


@pytest.mark.parametrize("part", ["xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"])
def test_a_workbook_with_a_monstrous_cell_is_refused_before_it_is_unpacked(part):
    sound, target = zipfile.ZipFile(io.BytesIO(as_xlsx(T1=table()))), io.BytesIO()
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name in set(sound.namelist()) - {part}:
            book.writestr(name, sound.read(name))
        book.writestr(part, b"<t>" + b"a" * 60_000_000 + b"</t>")
    tracemalloc.start()
    [problem] = read(target.getvalue()).problems
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "too large: its cells hold megabytes of text" in problem.cause
    assert peak < 30e6


def png(width=4, height=4):
    """A small image whose header claims this size."""
    target = io.BytesIO()
    Image.new("RGB", (4, 4), "red").save(target, "PNG")
    content = target.getvalue()
    header = b"IHDR" + struct.pack(">II", width, height) + content[24:29]
    return content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("side", [8_000, 13_000, 20_000])
def test_a_photo_has_a_stated_limit(side):
    assert shrink_photo(png())
    with pytest.raises(Refusal, match="the limit is 50 million pixels"):
        shrink_photo(png(side, side))


@pytest.mark.parametrize("logo", ["logo.png", "logo.svg", "logo.heic"])
def test_a_logo_or_photo_that_cannot_be_shown_is_named_and_the_report_is_made(lab, logo):
    load_renderer()  # which lets Pillow accept an image that is cut off
    lab.write(logo, png()[:45])
    lab.drop("s/T1.heic", b"\0\0\0\x18ftypheic")
    lab.drop("s/settings.toml", f'logo = "{logo}"')
    summary = lab.run(reports=True)
    of_logo, of_photo = summary.problems
    assert (summary.exit_code, logo in of_logo.cause, of_photo.file) == (0, True, "T1.heic")
    assert lab.pages("s")
