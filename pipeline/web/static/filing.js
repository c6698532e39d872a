// Asking who moves, withdraws or restores a file or a series, and why.

import { get, link, post } from "./api.js";
import { ask, nameField, reasonField, toast } from "./dialogs.js";
import { h } from "./dom.js";
import { counted, field } from "./widgets.js";

const KEPT = "Nothing is deleted, and the history on the Files tab can take this back.";

/** Ask for a name and a reason too. Resolves to what `send` gave, or to nothing. */
export async function askSigned({ title, content, confirm, reason, send, done }) {
  let answer = null;
  async function act(values) {
    answer = await send({ ...values, with_rows: !values.without_rows });
  }
  const fields = [content, nameField(), reasonField(reason, "The history keeps it.")];
  if (!(await ask({ title, content: fields, confirm, act }))) return null;
  toast(done);
  return answer ?? {};
}

function rowsChoice(words = "Let its row of the register stay behind") {
  return h("label.tick", h("input", { type: "checkbox", name: "without_rows" }), words);
}

/** Send a request for each file. One that has failed is where the next try begins. */
function eachOf(files, request) {
  const left = [...files];
  return async (values) => {
    let answer = null;
    while (left.length) {
      // A photo is gone once its test has taken it along.
      const isFirst = left.length === files.length;
      answer = await request(left[0], values).catch((error) => {
        if (isFirst || error.status !== 404) throw error;
        return answer;
      });
      left.shift();
    }
    return answer;
  };
}

function named(files) {
  return files.length === 1 ? files[0] : counted(files.length, "file");
}

/** Move files to another series, or rename one. `hint` may hold the series and the reason. */
export async function askToMove(series, files, hint = {}) {
  const names = (await get("overview")).series.map((one) => h("option", { value: one.name }));
  const input = (name, value, list) => h("input", { name, value, list, required: true, autocomplete: "off" });
  return askSigned({
    title: `${files.length === 1 ? "Rename or move" : "Move"} ${named(files)}`,
    content: [
      h("p", "A test takes its corrections, its photos and its row of the register along."),
      files.length === 1 && field("Name", input("to_file", files[0])),
      field("Series", input("to_series", hint.series ?? series, "series-names"), "Or the name of a new one."),
      h("datalist", { id: "series-names" }, names),
      rowsChoice(),
    ],
    confirm: "Move",
    reason: hint.reason,
    send: eachOf(files, (file, values) => post("moves", { series, file, ...values })),
    done: `Moved ${named(files)}.`,
  });
}

export function askToWithdraw(series, files) {
  return askSigned({
    title: `Withdraw ${named(files)}`,
    content: [
      h("p", `A withdrawn test leaves the tables and the report, as if it had never come. ${KEPT}`),
      series && h("p.quiet", "If the test was made and went wrong, exclude it instead, so that the report says so."),
      series && rowsChoice("Keep its row in the register, for the right file"),
    ],
    confirm: "Withdraw",
    send: eachOf(files, (file, values) => post("withdrawals", { series, file, ...values })),
    done: `Withdrew ${named(files)}.`,
  });
}

export async function askToRenameSeries(series) {
  const name = h("input", { name: "to_series", value: series, required: true, autocomplete: "off" });
  const moved = await askSigned({
    title: `Rename ${series}`,
    content: [h("p", "It keeps its corrections, its revisions and its issued reports."), field("New name", name)],
    confirm: "Rename",
    send: (values) => post("moves", { series, ...values }),
    done: "The series is renamed.",
  });
  if (moved) location.hash = link("files", { series: moved.series });
}

export function askToWithdrawSeries(series) {
  return askSigned({
    title: `Withdraw the series ${series}`,
    content: h("p", "Its files, results and reports are put away. “Files and history”, under all series, restores them."),
    confirm: "Withdraw",
    send: (values) => post("withdrawals", { series, ...values }),
    done: `Withdrew ${series}.`,
  });
}

export function askToAccept(series, problem) {
  return askSigned({
    title: "Accept this warning",
    content: [h("p", problem.cause), h("p.quiet", "The page stops asking. No result changes, and a report that lists it still does.")],
    confirm: "Accept",
    send: (values) => post("acceptances", { series, file: problem.own_file, warning: problem.cause, ...values }),
    done: "The warning is accepted.",
  });
}

export function askToTakeBack(change, verb, words) {
  return askSigned({
    title: `${verb}?`,
    content: [
      h("p", words),
      change.action === "replace" && h("p.quiet", "The whole file goes back to how it was before that, without any later edit."),
      change.has_rows && rowsChoice("Without its row of the register"),
    ],
    confirm: verb,
    send: (values) => post("take-backs", { number: change.number, ...values }),
    done: "Done. The tables and the report will follow.",
  });
}
