// Saving corrections, and undoing them. One save is one row on the page, and has one Undo.

import { link, post } from "../api.js";
import { ask, nameField, reasonField, toast } from "../dialogs.js";
import { h } from "../dom.js";
import { button, card, field, primary, select, table, when } from "../widgets.js";
import { faultInWords } from "./form.js";

const inWords = ({ label, value }) => `${label}: ${value || "undone"}`;
const listOf = (changes) => h("ul", changes.map((change) => h("li", inWords(change))));

function described(values, { fields }) {
  return Object.entries(values).map(([column, value]) => {
    const label = fields.find((field) => field.column === column)?.label ?? column;
    return { column, label, value };
  });
}

/** The edits that wait to be saved, or why they cannot be. `faults` are by column. */
export function saveBar(edits, saved, { faults, save }) {
  if (!edits.count) return null;
  const changes = described(edits.values, saved);
  const chips = changes.map((change) => {
    const drop = button("×", () => edits.drop(change.column), { "aria-label": `Drop ${inWords(change)}` });
    return h("span.chip", h("span", inWords(change)), drop);
  });
  const reasons = Object.entries(faults).map(([column, fault]) =>
    h("p.fault", { role: "alert" }, faultInWords(fault, changes.find((change) => change.column === column))),
  );
  const discard = button("Discard", () => edits.drop(...Object.keys(edits.values)));
  const actions = h("div.actions", discard, primary("Save…", save, { disabled: reasons.length > 0 }));
  return h("div.save-bar", h("b", "Not saved"), h("div.chips", chips, reasons), actions);
}

/** Ask who and why, and save. Resolves to whether it was saved. */
export function askToSave(subject, values, saved) {
  const summary = listOf(described(values, saved));
  return signed(`Save the correction of ${saved.name}`, "Save", summary, "corrections", { ...subject, values });
}

async function signed(title, confirm, summary, route, request) {
  const act = ({ by, reason }) => post(route, { ...request, by, reason });
  const isDone = await ask({ title, confirm, content: [summary, nameField(), reasonField()], act });
  if (isDone) toast("Saved. The tables and the report will follow.");
  return isDone;
}

/** Ask who and why, and exclude a file that cannot be read. */
export function askToSetAside(series, file) {
  const summary = h("p", "The file stays in its folder, and is no longer listed as a problem. You can undo this.");
  const request = { series, file, specimen: file, values: { exclude: "yes" } };
  return signed(`Set ${file} aside`, "Set aside", summary, "corrections", request);
}

/** Ask for the other file of a test that was logged in two, and save that. */
export function askToPair({ series, file, specimen }, { files, pairing }) {
  const choices = [["", "None"], ...files.map((name) => [name, name])];
  const offset = h("input", { name: "time_offset", value: pairing.time_offset, autocomplete: "off" });
  const content = [
    field("Second file", select(choices, pairing.second_file, { name: "second_file" }), "It holds more channels of this test."),
    field("Seconds to add to its clock", offset),
    nameField(),
    reasonField("The test was logged in two files."),
  ];
  const act = ({ by, reason, ...typed }) => {
    const values = Object.fromEntries(Object.entries(typed).filter(([name, text]) => text !== pairing[name]));
    return post("corrections", { series, file, specimen, values, by, reason });
  };
  return ask({ title: `Pair ${file} with another file`, content, confirm: "Save", act });
}

function undoButton({ series }, { specimen, time, undo }, onSaved) {
  return button("Undo…", async () => {
    const restored = undo.map((change) => ({ ...change, value: change.value && `back to ${change.value}` }));
    const title = `Undo this correction of ${specimen}`;
    if (await signed(title, "Undo", listOf(restored), "undo", { series, specimen, time })) onSaved();
  });
}

/** For corrections whose file has changed since. Saving them again says that they still hold. */
function confirmButton(subject, { specimen, changes }, onSaved) {
  const stale = changes.filter((change) => change.is_in_force && change.is_stale);
  if (!stale.length) return null;
  return button("Confirm…", async () => {
    const values = Object.fromEntries(stale.map(({ column, value }) => [column, value]));
    const whose = specimen === subject.file ? { specimen: "", scope: "file" } : { specimen };
    const request = { ...subject, ...whose, values };
    if (await signed("Confirm this correction", "Confirm", listOf(stale), "corrections", request)) onSaved();
  });
}

function cellsOf(subject, save, onSaved) {
  const changes = save.changes.map((change) => h(change.is_in_force ? "div.in-force" : "div.quiet", inWords(change)));
  const undo = save.undo.length > 0 && undoButton(subject, save, onSaved);
  const actions = h("div.actions", confirmButton(subject, save, onSaved), undo);
  return [changes, save.reason, h("span.quiet", `${save.by}, ${when(save.time)}`), actions];
}

/** A specimen's saves, newest first. */
export function savedCorrections(subject, saves, onSaved) {
  if (!saves.length) return null;
  const rows = saves.map((save) => cellsOf(subject, save, onSaved));
  return card("Saved corrections", table(["Change", "Reason", "By", ""], rows));
}

/** The saves of a whole series, newest first. */
export function correctionsTable(series, saves, onSaved) {
  const rows = saves.map((save) => {
    const subject = { series, file: save.file, specimen: save.specimen };
    return [h("a", { href: link("specimen", subject) }, save.specimen), ...cellsOf(subject, save, onSaved)];
  });
  return table(["Specimen", "Change", "Reason", "By", ""], rows);
}
