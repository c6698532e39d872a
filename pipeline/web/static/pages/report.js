// A series' report: the current one, issuing it, and the record of corrections.

import { address, get, link, post } from "../api.js";
import { ask, nameField, toast } from "../dialogs.js";
import { h, redraw } from "../dom.js";
import { correctionsTable } from "../specimen/record.js";
import { badge, card, counted, notice, primary, table, when } from "../widgets.js";
import { reportLinks, seriesFrame } from "./frame.js";

export function reportPage(element, { series }) {
  async function load() {
    const view = await get("report", { series });
    const issue = () => askToIssue(series, view).then(load);
    redraw(element, view, () => [
      seriesFrame(series, view.title, "report", view),
      current(series, view, issue),
      issued(series, view),
      record(series, view, load),
    ]);
  }
  return { load };
}

function current(series, view, issue) {
  const { report, needs_approval, progress } = view;
  if (!report.revision) {
    const words = { updating: "The report is being made.", stopped: "There is no report yet." }[progress];
    return card("Report", h("p.quiet", words ?? "There is no report until a test is added."));
  }
  const marks = [
    report.is_draft && badge("draft", "Draft"),
    report.is_issued && badge("ok", "Issued"),
    progress === "updating" && badge("waiting"),
    progress === "stopped" && badge("error", "Out of date"),
  ];
  const settings = h("a", { href: link("settings", { series }) }, "Settings");
  const words = report.is_draft
    ? "It is marked as a draft until someone issues it. An issued PDF is kept, and never changes."
    : !needs_approval && report.is_current && ["It follows every change. To approve reports first, see ", settings, "."];
  const action = report.is_draft && primary(`Issue revision ${report.revision}…`, issue, { disabled: !report.is_current });
  const heading = h("div", h("h2", `Revision ${report.revision}`, marks), h("p.quiet", `Made ${when(report.date)}. `, words));
  return card(null, h("div.heading", heading, h("div.actions", reportLinks(series, report), action)));
}

async function askToIssue(series, { report, problem_count }) {
  const cause = `This series still has ${counted(problem_count, "error or warning", "errors or warnings")}.`;
  await ask({
    title: `Issue revision ${report.revision}`,
    content: [
      h("p", "The report loses its draft mark and carries your name. This cannot be undone."),
      problem_count > 0 && notice({ severity: "warning", cause, remedy: "The Tests tab lists them." }),
      nameField(),
    ],
    confirm: "Issue",
    busy: "Issuing…",
    act: async ({ by }) => {
      await post("issues", { series, by, revision: report.revision });
      toast(`Revision ${report.revision} is issued.`);
    },
  });
}

function issued(series, { issues }) {
  if (!issues.length) return null;
  const rows = issues.map(({ revision, by, time, has_pdf }) => [
    `Revision ${revision}`,
    by,
    when(time),
    has_pdf ? h("a", { href: address("files/report", { series, revision }), target: "_blank" }, "Open the PDF") : "Lost",
  ]);
  return card("Issued reports", table(["Report", "Issued by", "When", ""], rows));
}

function record(series, { saves }, onSaved) {
  const nothing = h("p.quiet", "Nobody has corrected a test.");
  return card("Corrections", saves.length ? correctionsTable(series, saves, onSaved) : nothing);
}
