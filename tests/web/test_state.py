"""What the page says of a series follows from what is stored."""

from pipeline.workspace.issuing import issue_report
from pipeline.workspace.review.updater import LastRun
from pipeline.workspace.run import RunOptions
from pipeline.workspace.store.locks import holding, is_held
from pipeline.workspace.watching import Watcher, problems_of
from pipeline.workspace.workers import no_progress


def said(page):
    """The series' state and progress, and whether its report is a draft, issued and current."""
    [series], view = page.get("/api/overview").json()["series"], page.view("report")
    marks = [name for name in ("draft", "issued", "current") if view["report"][f"is_{name}"]]
    return series["state"], view["progress"], *marks


def run_as_the_server(page):
    watcher = Watcher(page.review.workspace, RunOptions(jobs=1), no_progress)
    watcher.is_due()
    page.review.background.last_run = LastRun(problems_of(watcher.attempt()), watcher.stamps)


def test_a_report_is_current_a_draft_or_issued_only_if_the_store_says_so(page, lab):
    lab.run()
    assert said(page) == ("waiting", "updating")
    lab.run(reports=True)  # by another process, of which the server has heard nothing
    assert said(page) == ("ok", "current", "current")

    lab.drop("angles/settings.toml", "approval = true\n")
    assert said(page) == ("waiting", "updating")
    lab.drop("angles/specimens.csv", "specimen,gage,gage\n")
    run_as_the_server(page)
    assert said(page) == ("stopped", "stopped")
    assert [fault["target"] for fault in page.view("report")["faults"]] == [{"page": "register"}]

    (lab.root / "raw_data/angles/specimens.csv").unlink()
    run_as_the_server(page)
    assert said(page) == ("draft", "current", "draft", "current")
    issue_report(lab.root, "angles", "An engineer")
    assert said(page) == ("ok", "current", "issued", "current")
    (lab.root / "fitted/angles/parameters.csv").write_text("edited")
    assert said(page) == ("waiting", "updating", "issued")


def test_a_fault_of_the_workspace_stops_each_series(page, lab):
    lab.write("settings.toml", "units = kN\n")
    run_as_the_server(page)
    overview = page.get("/api/overview").json()
    assert [series["state"] for series in overview["series"]] == ["stopped"]
    assert [problem["target"] for problem in overview["problems"]] == [
        {"page": "text", "series": ""}
    ]


def test_looking_at_the_lock_does_not_keep_it(page):
    assert not is_held(page.review.workspace)
    with holding(page.review.workspace):
        assert is_held(page.review.workspace)
