// What the pages of a series share.

import { address, link } from "../api.js";
import { h } from "../dom.js";
import { addFiles, chooseFiles } from "../uploads.js";
import { notice, primary } from "../widgets.js";

const TABS = { tests: "Tests", compare: "Compare", chapters: "Chapters", report: "Report", settings: "Settings" };

/** A series' title and tabs. */
export function seriesFrame(series, title, current) {
  const add = primary("Add files", () => chooseFiles((files) => addFiles(files, series)));
  const tabs = Object.entries(TABS).map(([page, label]) =>
    h("a", { href: link(page, { series }), "aria-current": page === current && "page" }, label),
  );
  return [h("div.heading", h("h1", title || series), add), h("nav.tabs", tabs)];
}

export function reportLinks(series, report) {
  const open = (path, label) => h("a.button", { href: address(path, { series }), target: "_blank" }, label);
  return [
    report.has_pdf && open("files/report", report.is_draft ? "Draft report" : "Report"),
    report.has_word && open("files/word", "Word file"),
    report.has_workbook && open("files/workbook", "Workbook"),
  ];
}

/** A problem, with a link to the page on which it can be dealt with, or else to `fallback`. */
export function problemNotice(series, problem, fallback) {
  const { page, ...query } = problem.target ?? {};
  const href = page ? link(page, { series, ...query }) : fallback;
  return notice(problem, href && h("a.button", { href }, problem.severity === "error" ? "Fix" : "Look"));
}
