"""Only what changed is redone, and the outputs are those of a run from nothing."""

import os
import shutil

import pytest

from pipeline.fit import stage
from pipeline.workspace import workers
from tests.support import Lab, bolted_test

PAGE = "reports/index.html"  # which says when the last run ended


@pytest.fixture
def lab(lab):
    for seed, gage in enumerate((2, 2, 3)):
        lab.drop(f"s/T{seed}.csv", bolted_test(gage=gage, seed=seed))
    return lab


def times(lab):
    return {name: (lab.root / name).stat().st_mtime_ns for name in lab.outputs() if name != PAGE}


def tables(lab):
    """The workbook is left out, since it carries the revision's number."""
    current = {name: own for name, own in lab.outputs().items() if "/history/" not in name}
    return {name: own for name, own in current.items() if not name.endswith(".xlsx")}


def from_nothing(lab, **options):
    other = Lab(lab.root.with_name("elsewhere"))
    shutil.copytree(lab.root, other.root, ignore=shutil.ignore_patterns("fitted", ".rcfit"))
    other.run(**options)
    return tables(other)


def test_with_no_change_no_output_is_rewritten_even_if_the_cache_is_lost(lab):
    lab.run(reports=True)
    before = times(lab)
    assert lab.run(reports=True).revisions == {}
    for path in (lab.root / ".rcfit").rglob("*"):
        if path.is_file():
            path.write_bytes(path.read_bytes()[:-9])
    assert lab.run(reports=True).revisions == {"s": 1}
    shutil.rmtree(lab.root / ".rcfit")
    assert lab.run(reports=True).problems == []
    assert times(lab) == before


def test_only_a_new_file_is_fitted_and_the_tables_equal_those_from_nothing(lab, monkeypatch):
    lab.run()
    fitted, real = [], stage.fit_specimen
    monkeypatch.setattr(stage, "fit_specimen", lambda task: fitted.append(task) or real(task))
    lab.drop("s/T3.csv", bolted_test(seed=3))
    lab.run()
    assert [task.specimen.name for task in fitted] == ["T3"]
    assert tables(lab) == from_nothing(lab)


def test_a_change_that_keeps_size_and_time_is_seen(lab):
    lab.run()
    path = lab.root / "raw_data/s/T2.csv"
    status = path.stat()
    path.write_bytes(path.read_bytes().replace(b"Gage,3", b"Gage,2"))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert lab.run().changed == ["s/T2.csv"]


def test_the_tables_are_the_same_bytes_for_any_jobs(lab, monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_STARTING", 0)
    monkeypatch.setattr(workers, "_WORTH_SENDING", 0)
    lab.run()
    assert tables(lab) == from_nothing(lab, jobs=2)


def test_a_dask_cluster_gives_the_same_tables(lab, rcfit, monkeypatch):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **loopback) as cluster:
        monkeypatch.setattr(stage, "fit_specimen", None)  # only the cluster can fit
        answer = rcfit("run", lab.root, "--no-reports", "--scheduler", cluster.scheduler_address)
        monkeypatch.undo()
    assert answer.code == 0
    assert tables(lab) == from_nothing(lab)


def test_a_deleted_or_edited_output_is_made_again(lab):
    lab.run(reports=True)
    before = lab.outputs()
    for name in ("reports/s.pdf", "reports/index.html", "fitted/problems.csv"):
        (lab.root / name).unlink()
    lab.write("fitted/s/parameters.csv", "edited")
    lab.run(reports=True)
    assert lab.outputs() | {PAGE: before[PAGE]} == before
    assert PAGE in lab.outputs()


def test_a_removed_specimen_leaves_the_tables_and_the_earlier_revision_is_kept(lab):
    lab.run(reports=True)
    first = lab.outputs()
    (lab.root / "raw_data/s/T1.csv").unlink()
    assert lab.run(reports=True).revisions == {"s": 2}
    assert lab.column("s/parameters", "specimen") == ["T0", "T2"]
    for name in ("fitted/s/parameters.csv", "reports/s.pdf"):
        assert lab.outputs()[f"fitted/s/history/r001/{name.split('/')[-1]}"] == first[name]
    text = " ".join(lab.pages("s"))
    assert "Specimens removed: T1." in text
    assert "R0 from" in text


def test_a_new_test_flows_through_to_a_study_of_another_series(lab):
    study = "angle_thickness,gage,length,I,span,w,tension_curve\n3/8,3,24,7800,240,1.4,s\n"
    lab.drop("design/studies/beam-line.csv", study)
    assert lab.run().problems == []
    [before] = lab.column("design/beam-line", "M")
    lab.drop("s/T3.csv", bolted_test(gage=3, R0=23))
    lab.run()
    assert float(*lab.column("design/beam-line", "M")) > float(before)


def test_a_report_says_what_changed_since_the_last_report(lab):
    for seed, reports in ((3, True), (4, False), (5, True)):
        lab.drop(f"s/T{seed}.csv", bolted_test(seed=seed))
        lab.run(reports=reports)
    text = " ".join(lab.pages("s"))
    assert "What changed since revision 1" in text
    assert "Specimens added: T4 and T5." in text


def test_the_report_is_the_same_bytes_when_a_worker_sets_its_pages(lab):
    lab.run(reports=True)
    alone = lab.outputs()
    for folder in ("fitted", "reports", ".rcfit"):
        shutil.rmtree(lab.root / folder)
    lab.run(reports=True, jobs=2)
    assert lab.outputs() | {PAGE: alone[PAGE]} == alone
