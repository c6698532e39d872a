// The files of a series, or the workspace's own, and the history of what was done with them.

import { address, get, link } from "../api.js";
import { fill, h, redraw } from "../dom.js";
import { askToMove, askToRenameSeries, askToTakeBack, askToWithdraw, askToWithdrawSeries } from "../filing.js";
import { chooseReplacement, dropArea } from "../uploads.js";
import { badge, button, card, counted, table, when } from "../widgets.js";
import { seriesFrame } from "./frame.js";

const AT_ONCE = 200; // files. The search finds the rest
// For each use of a file: its name, and the page that opens it.
const USES = {
  test: ["Test", "specimen"],
  register: ["The register", "register"],
  study: ["The table of a study", "register"],
  settings: ["Settings", "text"],
  chapter: ["Chapter", "chapters"],
  photo: ["Image"],
  other: ["Not a test"],
};

export function filesPage(element, { series, file }) {
  const [top, tools, list, bottom] = [h("div"), h("div.actions"), h("div"), h("div")];
  const search = h("input", { type: "search", placeholder: "Find a file", value: file ?? "", oninput: draw });
  const heading = h("div.heading", h("h2", series ? "Files" : "The workspace's own files"), tools, search);
  const chosen = new Set();
  let view = null;

  async function load() {
    view = await get("files", { series });
    const { title, progress, faults, changes } = view;
    redraw(top, [title, progress, faults], () =>
      series ? seriesFrame(series, title, "files", view) : h("div.heading", h("h1", "Files and history")),
    );
    redraw(bottom, changes, () => [
      series && h("section", dropArea(series, "Drop files or a folder here.")),
      history(series, changes, load),
      series && wholeSeries(series),
    ]);
    draw();
    if (top.parentNode !== element) fill(element, top, card(null, heading, list), bottom);
  }

  function draw() {
    const matching = view.files.filter((one) => one.file.toLowerCase().includes(search.value.trim().toLowerCase()));
    const picked = matching.filter((one) => chosen.has(one.file));
    const names = picked.sort((a, b) => (b.use === "test") - (a.use === "test")).map((one) => one.file);
    redraw(tools, names, () => names.length > 0 && [
      h("span.quiet", `${counted(names.length, "file")} ticked`),
      series && button("Move…", () => askToMove(series, names).then(load)),
      button("Withdraw…", () => askToWithdraw(series, names).then(load)),
    ]);
    redraw(list, [matching, names], () => [
      table([tick("Tick all", matching), "File", "Use", ""], matching.slice(0, AT_ONCE).map(row)),
      matching.length > AT_ONCE && h("p.quiet", `Search to see the other ${matching.length - AT_ONCE}.`),
    ]);
  }

  function tick(label, files) {
    const onchange = ({ target }) => {
      for (const one of files) chosen[target.checked ? "add" : "delete"](one.file);
      draw();
    };
    const checked = files.length > 0 && files.every((one) => chosen.has(one.file));
    return h("label.tick", h("input", { type: "checkbox", checked, onchange, "aria-label": label }));
  }

  function row(one) {
    const { file, use, problem } = one;
    const [words, page] = USES[use];
    const query = { test: { file }, study: { file }, chapter: { name: one.chapter } }[use];
    const href = page && link(page, { series, ...query });
    const act = (verb, onclick) => button(`${verb}…`, onclick, { "aria-label": `${verb} ${file}` });
    const download = { href: address("files/source", { series, file }), "aria-label": `Download ${file}` };
    return [
      tick(`Tick ${file}`, [one]),
      h("span.file-name", href ? h("a", { href }, file) : file),
      [words, " ", problem && h("span", { title: problem.cause }, badge(problem.severity === "error" ? "error" : "check"))],
      h(
        "div.actions",
        h("a.button", download, "Download"),
        series && act("Replace", () => chooseReplacement(series, file)),
        series && act("Rename or move", () => askToMove(series, [file]).then(load)),
        act("Withdraw", () => askToWithdraw(series, [file]).then(load)),
      ),
    ];
  }

  return { load };
}

function wholeSeries(series) {
  async function withdraw() {
    if (await askToWithdrawSeries(series)) location.hash = "#/";
  }
  const actions = [button("Rename the series…", () => askToRenameSeries(series)), button("Withdraw the series…", withdraw)];
  return card(null, h("div.heading", h("h2", `The series ${series}`), h("div.actions", actions)));
}

/** A change in words. Files of the series that is `shown` go without its name. */
function described({ action, source, target, warning, undoes }, shown) {
  const name = ({ series, file }) => {
    if (!file) return `the series ${series}`;
    return series && series !== shown ? `${file} in ${series}` : file;
  };
  const newName = source.file === target.file ? "" : ` as ${target.file}`;
  const isRenamed = source.series === target.series || !source.file;
  return {
    move: isRenamed
      ? `Renamed ${name(source)} to ${target.file || target.series}`
      : `Moved ${source.file} from ${source.series} to ${target.series}${newName}`,
    withdraw: `Withdrew ${name(source)}`,
    restore: `Restored ${name(target)}`,
    replace: `${undoes ? "Put back the earlier" : "Saved a new"} ${name(source)}${newName}`,
    accept: `Accepted a warning: ${warning}`,
    reopen: `Reopened a warning: ${warning}`,
  }[action];
}

function history(series, changes, onDone) {
  if (!changes.length) return card("History", h("p.quiet", "No file has been moved, replaced or withdrawn."));
  const rows = changes.map((change) => {
    const words = described(change, series);
    const verb = change.action === "withdraw" ? "Restore" : "Take back";
    async function takeBack() {
      const now = await askToTakeBack(change, verb, words);
      // The series that is open may have got its old name back, or be withdrawn again.
      if (now && series && !now.file && !change.warning) {
        location.hash = link("files", { series: now.series.includes("/") ? "" : now.series });
      } else await onDone();
    }
    const undo = change.is_undone ? h("span.quiet", "Taken back") : button(`${verb}…`, takeBack, { "aria-label": `${verb}: ${words}` });
    return [when(change.time), h("span.file-name", words), change.by, change.reason, h("div.actions", undo)];
  });
  return card("History", table(["When", "Change", "By", "Reason", ""], rows));
}
