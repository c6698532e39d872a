// Every series, worst first.

import { get, link } from "../api.js";
import { h, redraw } from "../dom.js";
import { askToWithdrawSeries } from "../filing.js";
import { addFiles, chooseFiles, dropArea } from "../uploads.js";
import { badge, button, counted, notice, primary, when } from "../widgets.js";
import { problemNotice, reportLinks } from "./frame.js";

export function overviewPage(element) {
  async function load() {
    const view = await get("overview");
    redraw(element, view, () => overview(view));
  }
  return { load };
}

function overview({ lab, problems, series }) {
  const add = primary("Add test files", () => chooseFiles((files) => addFiles(files)));
  const files = h("a.button", { href: link("files") }, "Files and history");
  const heading = h("div", h("h1", lab || "Test series"), h("p.quiet", headline(series)));
  const hasTests = series.some((one) => one.state !== "empty");
  return [
    h("div.heading", heading, h("div.actions", files, add)),
    problems.map(commonNotice),
    !hasTests && welcome(),
    series.map(seriesCard),
    hasTests && dropArea("", "Drop test files on a series, or here to start a new one."),
  ];
}

/** A problem of the whole workspace, or of a series whose files are gone. */
function commonNotice(problem) {
  if (!problem.is_of_lost_series) return problemNotice("", problem);
  const remedy = "If it is gone for good, withdraw it.";
  return notice({ ...problem, remedy }, button("Withdraw…", () => askToWithdrawSeries(problem.series)));
}

function headline(series) {
  if (series.every((one) => one.state === "empty")) return "There are no tests yet.";
  const count = (...states) => series.filter((one) => states.includes(one.state)).length;
  const [needy, drafts] = [count("stopped", "error", "check"), count("draft")];
  const verdicts = [
    needy > 0 && `${counted(needy, "needs", "need")} you.`,
    drafts > 0 && `${counted(drafts, "is", "are")} ready to issue.`,
  ].filter(Boolean);
  return `${counted(series.length, "series", "series")}. ${verdicts.join(" ") || "Nothing needs you."}`;
}

function welcome() {
  const steps = [
    ["Drop", "your test files, just as the machine wrote them."],
    ["Check", "each curve, and correct what is wrong."],
    ["Send", "the report, which is made for you."],
  ];
  const words = [h("h2", "Drop test files here"), h("p.quiet", "Excel, CSV, text or a machine's export")];
  const list = h("ol.steps", steps.map(([verb, rest]) => h("li", h("b", verb), ` ${rest}`)));
  return h("section.welcome", dropArea("", words), list);
}

function seriesCard(series) {
  const href = link("tests", { series: series.name });
  const { revision, date, is_current } = series.report;
  const facts = [
    series.title && series.name,
    series.tests > 0 && counted(series.tests, "test file"),
    revision > 0 && `revision ${revision} of ${when(date)}`,
    revision > 0 && !is_current && "out of date",
  ];
  const name = h("h2", h("a", { href }, series.title || series.name), badge(series.state));
  const issue = series.state === "draft" && link("report", { series: series.name });
  const actions = h(
    "div.actions",
    issue && h("a.button", { href: issue }, "Issue…"),
    reportLinks(series.name, series.report),
    h("a.button", { href }, "Open"),
  );
  const more = series.problem_count - series.problems.length;
  return h(
    `section.card.series.${series.state}`,
    { "data-series": series.name },
    h("div.heading", h("div", name, h("p.quiet", facts.filter(Boolean).join(" · "))), actions),
    series.problems.map((problem) => problemNotice(series.name, problem, href)),
    more > 0 && h("a.more", { href }, `${more} more`),
  );
}
