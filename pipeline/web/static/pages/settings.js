// A series' settings as a form.

import { address, get, link, post, problemOf } from "../api.js";
import { toast } from "../dialogs.js";
import { fill, h } from "../dom.js";
import { addFile, chooseFiles } from "../uploads.js";
import { button, card, field, notice, select, unitsField } from "../widgets.js";
import { FORMULAS } from "./channels.js";
import { seriesFrame } from "./frame.js";

const HINTS = {
  load_column: "Load column",
  load_unit: "Load unit",
  deformation_column: "Deformation column",
  deformation_unit: "Deformation unit",
};

export function settingsPage(element, { series }) {
  let [view, changes] = [null, {}];
  const [fault, caution] = [h("div"), h("div")];
  const submit = h("button.primary", { type: "submit" }, "Save settings");
  const isUnsaved = () => Object.keys(changes).length > 0;
  const current = (name) => changes[name] ?? view.values[name] ?? "";

  function change(name, value) {
    changes[name] = value;
    if (JSON.stringify(value) === JSON.stringify(view.values[name] ?? "")) delete changes[name];
    submit.disabled = !isUnsaved();
    fill(caution, "units" in changes && view.bare_numbers && notice(unitsCaution(view.bare_numbers)));
  }

  const binding = (name) => ({ name, value: current(name), oninput: (e) => change(name, e.target.value) });
  const text = (name, placeholder) => h("input", { ...binding(name), placeholder });
  const choice = (name, choices) => select(choices, current(name), binding(name));

  function tick(label, checked, onchange) {
    const box = h("input", { type: "checkbox", checked, onchange: (e) => onchange(e.target.checked) });
    return h("label.tick", box, label);
  }

  function logo() {
    const picture = h("img.logo", { alt: "" });
    const list = choice("logo", [["", "None"], ...view.images.map((name) => [name, name])]);
    const show = () => {
      picture.hidden = !list.value;
      if (list.value) picture.src = address("files/logo", { series, name: list.value });
    };
    list.addEventListener("change", show);
    show();
    const choose = () => chooseFiles(addLogo, { accept: ".png,.jpg,.jpeg,.svg" });
    return h("div.inline", field("Logo", list), button("Add an image…", choose), picture);
  }

  async function addLogo([file]) {
    const stored = file && (await addFile(series, file, file.name));
    if (!stored) return;
    view.images = [...new Set([...view.images, stored.file])];
    change("logo", stored.file);
    draw();
  }

  function grouping() {
    const toggle = (column) => (isOn) => {
      const others = current("group_by").filter((name) => name !== column);
      change("group_by", isOn ? [...others, column] : others);
    };
    const columns = [...new Set([...view.columns, ...view.values.group_by])];
    const ticks = columns.map((name) => tick(name, current("group_by").includes(name), toggle(name)));
    const help = columns.length
      ? "Specimens that agree in the ticked columns are replicates. With none, their geometry decides."
      : "The register has no columns to group by yet.";
    return h("fieldset", h("legend", "Group by"), h("div.ticks", ticks), h("small", help));
  }

  /** The choice of a standard, with the constants of the one that is in force. */
  function standard(name, label, names) {
    const list = choice(name, [["", "None"], ...names.map((one) => [one, one])]);
    const boxes = view.constants[name].map(({ key, unit, meaning, default: usual }) =>
      field([key, unit && h("span.quiet", ` (${unit})`)], h("input", { ...binding(`${name}.${key}`), placeholder: usual, title: meaning })),
    );
    const isChanged = view.constants[name].some(({ key }) => current(`${name}.${key}`));
    const constants = h("details.constants", { open: isChanged }, h("summary", "Its constants"), h("div.fields", boxes));
    const note = name in changes && isChanged && "The constants that you changed return with their standard.";
    constants.hidden = name in changes || !boxes.length;
    list.addEventListener("change", () => {
      for (const key of Object.keys(changes).filter((one) => one.startsWith(`${name}.`))) delete changes[key];
      draw();
    });
    return [field(label, list, note), constants];
  }

  /** The columns that were chosen for the files of one layout. */
  function layouts() {
    const dropped = () => changes.drop_layouts ?? [];
    const keep = (name) => (isOn) => {
      const names = isOn ? dropped().filter((other) => other !== name) : [...dropped(), name];
      change("drop_layouts", names.length ? names : "");
    };
    return view.layouts.map(({ name, hints }) =>
      tick(`Files with ${name}: ${hints}`, !dropped().includes(name), keep(name)),
    );
  }

  function draw() {
    const approval = (isOn) => change("approval", isOn);
    const word = (isOn) => {
      const others = view.values.formats.filter((format) => format !== "docx");
      change("formats", isOn ? [...others, "docx"] : others);
    };
    const cover = [
      field("Title", text("title", series)),
      field("Sponsor", text("sponsor")),
      logo(),
      tick("Mark reports as drafts until someone issues them", current("approval"), approval),
      tick("Write the report as a Word file too", current("formats").includes("docx"), word),
    ];
    const automatic = ["By their travel", view.decided_directions.toLowerCase()].filter(Boolean).join(": ");
    const standards = [
      standard("procedure", "Test procedure", view.procedures),
      standard("standard", "Standard for design values", view.standards),
    ];
    const results = [
      unitsField(current("units"), binding("units")),
      caution,
      grouping(),
      field("Curve model", choice("model", view.models)),
      field("Directions of cyclic tests", choice("directions", [["", automatic], ...view.directions])),
    ];
    const hints = Object.entries(HINTS).map(([name, label]) => field(label, text(name, "Detected")));
    const reading = h("details.card", { open: view.layouts.length > 0 || Object.keys({ ...HINTS, ...FORMULAS }).some(current) });
    const formulas = Object.entries(FORMULAS).map(([name, label]) => field(label, text(name, "None")));
    const help = h("small", "These reach every file of the series. A test's own choice comes first.");
    const summary = h("summary", "Columns, units and formulas");
    fill(reading, summary, layouts(), h("div.fields", hints), h("div.pair", formulas), help);
    const cards = h("div.pair", card("The report", cover), card("Results", results));
    submit.disabled = !isUnsaved();
    const byStandard = card("Standards", h("div.pair", standards.map((parts) => h("div", parts))));
    const asText = h("a.button", { href: link("text", { series }) }, "Edit every setting as text");
    const form = h("form", { onsubmit }, cards, byStandard, reading, fault, h("div.buttons", asText, submit));
    fill(element, seriesFrame(series, view.values.title, "settings"), view.problems.map((p) => notice(p)), form);
  }

  function onsubmit(event) {
    event.preventDefault();
    save();
  }

  async function save() {
    try {
      await post("settings", { series, values: changes });
      changes = {};
      fill(fault);
      fill(caution);
      toast("The settings are saved.");
      await load();
    } catch (error) {
      fill(fault, notice(problemOf(error)));
    }
  }

  async function load() {
    const fresh = await get("settings", { series });
    if (isUnsaved() || (JSON.stringify(fresh) === JSON.stringify(view) && submit.isConnected)) return;
    view = fresh;
    draw();
  }

  return { load, isUnsaved, save };
}

function unitsCaution(columns) {
  const cause = `The register's numbers under ${columns} have no unit, and would be read in the new units.`;
  return { severity: "warning", cause, remedy: "First write the unit in each header, like gage (in)." };
}
