// Files that are dropped on the page, or chosen.

import { get, link, post, problemOf, upload } from "./api.js";
import { ask, lastingToast, toast } from "./dialogs.js";
import { fill, h } from "./dom.js";
import { button, counted, field, notice, select, unitsField } from "./widgets.js";

const LITTER = /^(\.|~\$|thumbs\.db$|desktop\.ini$)/i;
let fileLimit = Infinity; // bytes

export function useFileLimit(bytes) {
  fileLimit = bytes;
}

/** Take files anywhere on the page: into the series under the pointer, or the one that is open. */
export function acceptDrops(openSeries) {
  const cover = document.getElementById("drop-cover");
  const seriesAt = (event) => event.target.closest?.("[data-series]")?.dataset.series ?? openSeries();
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    const series = seriesAt(event);
    cover.hidden = false;
    fill(cover, h("span", series ? `Drop to add to ${series}` : "Drop, then choose the series"));
  });
  addEventListener("dragleave", (event) => (cover.hidden ||= !event.relatedTarget));
  addEventListener("drop", async (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    cover.hidden = true;
    const series = seriesAt(event);
    addFiles(await droppedFiles(event.dataTransfer), series);
  });
}

/** Open the system's file chooser, and pass on what was chosen. */
export function chooseFiles(onChosen, attributes = { multiple: true }) {
  const input = h("input", { type: "file", ...attributes });
  input.addEventListener("change", () => onChosen([...input.files]));
  input.click();
}

/** An area that invites a drop, with a button for those who would rather choose. */
export function dropArea(series, words) {
  const choose = button("Choose files", () => chooseFiles((files) => addFiles(files, series)));
  return h("div.drop-area", h("div", words), choose);
}

/** Send the files, asking for the series if none is given, and show what became of them. */
export async function addFiles(files, given) {
  if (!files.length) return;
  const { series, settings } = given ? { series: given } : await askForSeries(files);
  if (!series) return;
  const progress = lastingToast();
  const added = [];
  for (const [index, file] of files.entries()) {
    const words = `Adding ${file.name} (${index + 1} of ${files.length})`;
    const show = (share) => fill(progress, words, h("progress", { value: share }));
    show(0);
    const stored = await addFile(series, file, file.name, show);
    if (stored) added.push(stored);
  }
  progress.remove();
  if (!added.length) return;
  if (settings) await post("settings", { series, values: settings }).catch((error) => toast(problemOf(error).cause));
  const fresh = added.filter((stored) => stored.is_new).length;
  const known = fresh < added.length && ` ${counted(added.length - fresh, "file was", "files were")} there already.`;
  toast(fresh > 0 && `Added ${counted(fresh, "file")} to ${added[0].series}.`, known);
  const [{ series: name, file }] = added;
  if (!added.some((stored) => stored.is_test)) return;
  location.hash = files.length === 1 ? link("specimen", { series: name, file }) : link("tests", { series: name });
}

/** What the server stored, or nothing if the file was not added. */
export async function addFile(series, file, name, onProgress) {
  try {
    // A browser that is cut off in mid-upload cannot read the server's own refusal.
    if (file.size > fileLimit) await get("upload-size", { bytes: file.size });
    return await upload(series, name, file, onProgress);
  } catch (error) {
    const content = notice({ ...problemOf(error), file: "" });
    const freeName = error.details?.free_name;
    const title = `${name} was not added`;
    const question = freeName
      ? { confirm: `Add it as ${freeName}`, cancel: "Skip it" }
      : { confirm: "OK", cancel: null };
    const agreed = await ask({ title, content, ...question });
    return agreed && freeName ? addFile(series, file, freeName, onProgress) : null;
  }
}

/** The chosen `series`, if any, and the `settings` in which a new one differs from the workspace. */
async function askForSeries(files) {
  const overview = await get("overview");
  const names = overview.series.map((series) => series.name);
  const typed = h("input", { name: "typed", required: true, autocomplete: "off" });
  const newSeries = h(
    "div",
    field("Name of the new series", typed, "Each series gets one report."),
    unitsField(overview.units, { name: "units" }),
  );
  const choices = [["", "A new series"], ...names.map((name) => [name, name])];
  const onchange = (event) => (newSeries.hidden = typed.disabled = Boolean(event.target.value));
  const existing = names.length > 0 && field("Series", select(choices, "", { name: "chosen", onchange }));
  const answer = {};
  await ask({
    title: files.length === 1 ? `Add ${files[0].name}` : `Add ${files.length} files`,
    content: [existing, newSeries],
    confirm: "Add",
    act: async ({ chosen, typed, units }) => {
      answer.series = chosen || (await get("series-name", { series: typed.trim() })).series;
      if (!names.includes(answer.series) && units !== overview.units) answer.settings = { units };
    },
  });
  return answer;
}

/** The dropped files, with those inside any dropped folder. */
async function droppedFiles(transfer) {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const lists = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesIn(entry) : [item.getAsFile()];
  });
  return (await Promise.all(lists)).flat().filter((file) => !LITTER.test(file.name));
}

async function filesIn(entry) {
  if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
  const reader = entry.createReader();
  const files = [];
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return files;
    for (const child of batch) files.push(...(await filesIn(child)));
  }
}
