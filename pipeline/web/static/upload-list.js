// Sending files, and the list of what became of each. It stays above every page until it is closed.

import { get, link, oneAtATime, problemOf, upload } from "./api.js";
import { h, redraw } from "./dom.js";
import { askSigned } from "./filing.js";
import { askWhichToUse } from "./offers.js";
import { badge, button, counted } from "./widgets.js";

// For each state of an item: its badge's style and its words. The first need a person.
const STATES = {
  failed: ["error", "Not added"],
  offered: ["check", "Name in use"],
  sending: ["waiting", "Sending"],
  queued: ["empty", "Waiting"],
  added: ["ok", "Added"],
  replaced: ["ok", "Replaced"],
  known: ["empty", "Already there"],
};
const MOST_LISTED = 200;
let items = [];
let fileLimit = Infinity; // bytes

export function useFileLimit(bytes) {
  fileLimit = bytes;
}

/**
 * Send each `{ file, name }` to the series, and resolve to their items. One with `replaces` is
 * offered in that file's place. An item that was taken has the server's answer as `stored`.
 */
export async function sendFiles(series, files) {
  const batch = files.map((one) => ({ ...one, series, state: "queued" }));
  items = [...items.filter((item) => !item.stored), ...batch];
  for (const item of batch) await attempt(item);
  // Settings and a register are checked together, so one may have been refused for lack of the other.
  if (batch.length > 1) for (const item of batch.filter((one) => one.status === 400)) await attempt(item);
  const [first] = batch;
  if (batch.length === 1 && first.state === "offered") await decide(first);
  renewUploads();
  return batch;
}

/** Take items off the list, which goes when it is empty. */
export function forget(gone) {
  items = items.filter((item) => !gone.includes(item));
  draw();
}

/** Add to the list what reading each file has shown. */
export const renewUploads = oneAtATime(async () => {
  for (const series of new Set(items.filter((item) => item.stored).map((item) => item.series))) {
    const { files } = await get("files", { series }).catch(() => ({ files: [] }));
    const problems = new Map(files.map(({ file, problem }) => [file, problem]));
    for (const item of items) if (item.stored && item.series === series) item.problem = problems.get(item.stored.file);
  }
  draw();
});

/** Throws if the file is not taken. */
async function send(item, name, query) {
  const [, folder, base] = name.match(/^(?:(.*)\/)?(.*)$/s);
  // A browser that is cut off in mid-upload cannot read the server's own refusal.
  if (item.file.size > fileLimit) await get("upload-size", { bytes: item.file.size });
  const onProgress = (share) => document.querySelector("#uploads progress")?.setAttribute("value", share);
  const stored = await upload({ series: item.series, folder, name: base, ...query }, item.file, onProgress);
  const state = query.by ? "replaced" : stored.is_new ? "added" : "known";
  Object.assign(item, { stored, state, problem: null });
}

async function attempt(item, name = item.name, query = { check: true, replaces: item.replaces }) {
  item.state = "sending";
  draw();
  try {
    await send(item, name, query);
  } catch (error) {
    const offer = error.details?.offer;
    const state = offer ? "offered" : "failed";
    Object.assign(item, { offer, state, status: error.status, problem: !offer && problemOf(error) });
  }
  draw();
}

function replace(item, { by, reason }) {
  return send(item, item.name, { replaces: item.offer.file, sha256: item.offer.sha256, by, reason });
}

async function decide(item) {
  let keeping = null;
  await askWhichToUse(item.name, item.offer, {
    replace: (signed) => replace(item, signed),
    keepBoth: () => {
      keeping = attempt(item, item.offer.free_name, {});
    },
  });
  await keeping;
  await renewUploads();
}

async function replaceAll(offered) {
  await askSigned({
    title: `Replace ${counted(offered.length, "file")}`,
    content: h("p", "Each new file takes the place of its namesake, which is kept in the history."),
    confirm: "Replace all",
    send: async (signed) => {
      for (const item of offered) if (!item.stored) await replace(item, signed);
    },
    done: "The files are replaced.",
  });
  await renewUploads();
}

async function retry(failed) {
  for (const item of failed) await attempt(item);
  await renewUploads();
}

function draw() {
  const element = document.getElementById("uploads");
  element.hidden = !items.length;
  redraw(element, items.map(({ name, state, problem }) => [name, state, problem]), () => {
    const having = (state) => items.filter((item) => item.state === state);
    const states = Object.keys(STATES).filter((state) => having(state).length);
    const summary = states.map((state) => `${having(state).length} ${STATES[state][1].toLowerCase()}`);
    const isBusy = states.includes("sending") || states.includes("queued");
    const actions = !isBusy && [
      having("failed").length > 1 && button("Retry all", () => retry(having("failed"))),
      having("offered").length > 1 && button("Replace all…", () => replaceAll(having("offered"))),
      button("Close", () => forget(items)),
    ];
    const listed = states.flatMap((state) => having(state).sort((a, b) => !a.problem - !b.problem));
    return [
      h("div.heading", h("h2", `Uploads: ${summary.join(", ")}`), h("div.actions", actions)),
      h("ul", listed.slice(0, MOST_LISTED).map(row)),
    ];
  });
}

function row(item) {
  const { name, state, stored, problem } = item;
  const href = stored?.is_test && link("specimen", { series: stored.series, file: stored.file });
  const place = problem?.location && `${problem.location}: `;
  return h(
    "li",
    badge(...STATES[state]),
    href ? h("a", { href }, stored.file) : h("span", stored?.file ?? name),
    stored && problem && badge(problem.severity === "error" ? "error" : "check"),
    h("span.outcome-words", problem && [place, problem.cause, !stored && ` ${problem.remedy}`]),
    state === "sending" && h("progress", { value: 0 }),
    state === "failed" && button("Retry", () => retry([item]), { "aria-label": `Retry ${name}` }),
    state === "offered" && button("Compare…", () => decide(item), { "aria-label": `Compare ${name}` }),
  );
}
