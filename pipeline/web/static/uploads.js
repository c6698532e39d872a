// Files that are dropped on the page, or chosen.

import { get, link, post, problemOf } from "./api.js";
import { ask, toast } from "./dialogs.js";
import { fill, h } from "./dom.js";
import { forget, sendFiles } from "./upload-list.js";
import { button, field, select, unitsField } from "./widgets.js";

const LITTER = /(^|\/)(\.|~\$|(thumbs\.db|desktop\.ini|__macosx)($|\/))/i;
const SETTINGS = /^settings\.toml(\.txt)?$/i;
const REGISTER = /^specimens\.\w+$/i;
const KNOWN_FOLDERS = /^(studies|photos|chapters)$/i;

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
  addEventListener("dragleave", (event) => {
    cover.hidden ||= !event.relatedTarget;
  });
  addEventListener("drop", async (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    cover.hidden = true;
    const series = seriesAt(event);
    addNamed(await droppedFiles(event.dataTransfer), series);
  });
}

/** Open the system's file chooser, and pass on what was chosen. */
export function chooseFiles(onChosen, attributes = { multiple: true }) {
  const input = h("input", { type: "file", ...attributes });
  input.addEventListener("change", () => onChosen([...input.files]));
  input.click();
}

/** An area that invites a drop, with buttons for those who would rather choose. */
export function dropArea(series, words) {
  const choose = (attributes) => () => chooseFiles((files) => addFiles(files, series), attributes);
  const buttons = [button("Choose files", choose()), button("Choose a folder", choose({ webkitdirectory: true }))];
  return h("div.drop-area", h("div", words), h("div.actions", buttons));
}

/** Send chosen files, asking for the series if none is given. */
export function addFiles(files, series) {
  return addNamed(files.map((file) => ({ file, name: file.webkitRelativePath || file.name })), series);
}

/** Send one file under this name, which may hold subfolders. Resolves to what was stored, if it was. */
export async function addFile(series, file, name) {
  const [item] = await sendFiles(series, [{ file, name }]);
  if (item.stored) forget([item]);
  return item.stored;
}

/** Choose a file to offer in the place of this one, in the same subfolder. */
export function chooseReplacement(series, replaces) {
  const keepsName = SETTINGS.test(replaces);
  const start = replaces.replace(/\.[^./]*$/, "");
  const nameOf = (file) => (keepsName ? replaces : start + (file.name.match(/\.[^.]*$/)?.[0] ?? ""));
  chooseFiles(([file]) => file && sendFiles(series, [{ file, name: nameOf(file), replaces }]), {});
}

async function addNamed(found, given) {
  const all = found.filter(({ name }) => !LITTER.test(name));
  if (!all.length) return;
  const folder = onlyFolder(all);
  const within = folder ? all.map(({ file, name }) => ({ file, name: name.slice(folder.length + 1) })) : all;
  const { series, isNew, settings } = given ? { series: given } : await askForSeries(within, folder);
  if (!series) return;
  // A folder is the series itself, and no subfolder of it, if it is new or says so by its contents.
  const hasDefinition = within.some(({ name }) => SETTINGS.test(name) || REGISTER.test(name));
  const isWhole = isNew || hasDefinition || folder.toLowerCase() === series.toLowerCase();
  const files = isWhole ? within : all;
  const items = await sendFiles(series, files);
  const stored = items.map((item) => item.stored).filter(Boolean);
  if (!stored.length) return;
  if (settings) await post("settings", { series, values: settings }).catch((error) => toast(problemOf(error).cause));
  const [{ series: name, file, is_new }] = stored;
  if (items.length === 1) {
    forget(items);
    toast(is_new ? `${file} is now in ${name}.` : `${file} was there already.`);
  }
  if (!stored.some((one) => one.is_test)) return;
  location.hash = items.length === 1 ? link("specimen", { series: name, file }) : link("tests", { series: name });
}

/** The name of the one folder that holds all of the files, unless a series has a use for that name. */
function onlyFolder(files) {
  const [folder] = files[0].name.split("/");
  const holdsAll = files.every(({ name }) => name.startsWith(`${folder}/`));
  return holdsAll && !KNOWN_FOLDERS.test(folder) ? folder : "";
}

/** The chosen `series`, if any, and the `settings` in which a new one differs from the workspace. */
async function askForSeries(files, folder) {
  const overview = await get("overview");
  const names = overview.series.map((series) => series.name);
  const typed = h("input", { name: "typed", value: folder, required: true, autocomplete: "off" });
  const newSeries = h(
    "div",
    field("Name of the new series", typed, "Each series gets one report."),
    !files.some(({ name }) => SETTINGS.test(name)) && unitsField(overview.units, { name: "units" }),
  );
  const choices = [["", "A new series"], ...names.map((name) => [name, name])];
  const onchange = (event) => {
    typed.disabled = Boolean(event.target.value);
    newSeries.hidden = typed.disabled;
  };
  const existing = names.length > 0 && field("Series", select(choices, "", { name: "chosen", onchange }));
  const answer = {};
  await ask({
    title: files.length === 1 ? `Add ${files[0].name}` : `Add ${files.length} files`,
    content: [existing, newSeries],
    confirm: "Add",
    act: async ({ chosen, typed, units }) => {
      answer.series = chosen || (await get("series-name", { series: typed.trim() })).series;
      answer.isNew = !names.includes(answer.series);
      if (answer.isNew && units && units !== overview.units) answer.settings = { units };
    },
  });
  return answer;
}

/** The dropped files, with those inside any dropped folder, each named by its path. */
async function droppedFiles(transfer) {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const lists = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesIn(entry, entry.name) : [{ file, name: file.name }];
  });
  return (await Promise.all(lists)).flat();
}

async function filesIn(entry, name) {
  if (entry.isFile) return [{ file: await new Promise((resolve, reject) => entry.file(resolve, reject)), name }];
  const reader = entry.createReader();
  const files = [];
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return files;
    for (const child of batch) files.push(...(await filesIn(child, `${name}/${child.name}`)));
  }
}
