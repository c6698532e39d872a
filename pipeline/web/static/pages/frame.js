// What the pages of a series share.

import { address, link, post, problemOf } from "../api.js";
import { toast } from "../dialogs.js";
import { h } from "../dom.js";
import { askToAccept, askToMove } from "../filing.js";
import { addFiles, chooseFiles } from "../uploads.js";
import { badge, button, notice, primary } from "../widgets.js";

const TABS = {
  tests: "Tests",
  compare: "Compare",
  register: "Register",
  files: "Files",
  chapters: "Chapters",
  report: "Report",
  settings: "Settings",
};

/** A series' title and tabs. If its `view` says that it is stopped, so does the frame, and why. */
export function seriesFrame(series, title, current, view = {}) {
  const add = primary("Add files", () => chooseFiles((files) => addFiles(files, series)));
  const tabs = Object.entries(TABS).map(([page, label]) =>
    h("a", { href: link(page, { series }), "aria-current": page === current && "page" }, label),
  );
  const isStopped = view.progress === "stopped";
  const isListed = (fault) => view.problems?.some((problem) => problem.cause === fault.cause);
  return [
    h("div.heading", h("h1", title || series, isStopped && badge("stopped")), add),
    h("nav.tabs", tabs),
    isStopped && h("p.stopped-note", "This series' tables and report do not follow its files until this is mended:"),
    view.faults?.filter((fault) => !isListed(fault)).map((fault) => problemNotice(series, fault)),
  ];
}

export function reportLinks(series, report) {
  const open = (path, label) => h("a.button", { href: address(path, { series }), target: "_blank" }, label);
  const name = report.is_draft ? "Draft report" : "Report";
  return [
    report.has_pdf && open("files/report", report.is_current ? name : `${name} (out of date)`),
    report.has_word && open("files/word", "Word file"),
    report.has_workbook && open("files/workbook", "Workbook"),
  ];
}

/** A problem, with a link to the page on which it can be dealt with, or else to `fallback`. */
export function problemNotice(series, problem, fallback) {
  const { page, ...query } = problem.target ?? {};
  const href = page ? link(page, { series, ...query }) : fallback;
  const { belongs_to, own_file } = problem;
  const move = () => askToMove(series, [own_file], { series: belongs_to, reason: "It was in the wrong series." });
  const restore = () => post("lost-corrections", { series }).catch((error) => toast(problemOf(error).cause));
  const actions = [
    belongs_to && primary(`Move to ${belongs_to}…`, move),
    problem.can_restore && primary("Put them back", restore),
    problem.can_accept && button("Accept…", () => askToAccept(series, problem)),
    href && h("a.button", { href }, problem.severity === "error" ? "Fix" : "Look"),
  ];
  return notice(problem, actions.some(Boolean) && actions);
}
