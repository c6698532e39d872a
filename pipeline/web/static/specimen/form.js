// The fields of a specimen that can be corrected.

import { ask } from "../dialogs.js";
import { fill, h, redraw } from "../dom.js";
import { button, field, select } from "../widgets.js";

const SECTIONS = { specimen: "The specimen", readings: "The readings that are fitted" };
const TYPING_PAUSE = 350; // ms, before the fit follows

/**
 * The form is built again only when its fields change, so that typing is never disturbed.
 * `tryOut` previews values, for a column that is being added.
 */
export function correctionForm(edits, tryOut) {
  const element = h("section.card.corrections");
  let [layout, inputs] = ["", new Map()];

  function input({ column, choices, suggestions, automatic }) {
    let timer;
    const apply = (event) => {
      clearTimeout(timer);
      const text = event.target.value.trim();
      if (text !== edits.text(column)) edits.change({ [column]: text });
    };
    if (choices.length) {
      const options = [["", automatic], ...choices.map((choice) => [choice, choice])];
      return [select(options, edits.text(column), { name: column, onchange: apply })];
    }
    const oninput = (event) => {
      clearTimeout(timer);
      timer = setTimeout(apply, TYPING_PAUSE, event);
    };
    const list = (suggestions.length > 0 || column === "group") && `suggestions-${column}`;
    const box = h("input", { name: column, list, autocomplete: "off", oninput, onchange: apply });
    return [box, list && h("datalist", { id: list })];
  }

  function build(fields) {
    inputs = new Map();
    const within = (section) => {
      const own = fields.filter((one) => one.section === section);
      return h("div.fields", own.map(labelled));
    };
    const filled = Object.keys(SECTIONS).filter((section) => fields.some((one) => one.section === section));
    const sections = filled.map((section) => [h("h2", SECTIONS[section]), within(section)]);
    const summary = h("summary", "More: other sizes, fixed parameters and steps of preparation");
    const add = button("Add a column of your own…", () => askForColumn(edits, tryOut));
    const open = element.querySelector("details")?.open;
    fill(element, sections, h("details", { open }, summary, within("more"), add));
  }

  function labelled(one) {
    const [box, list] = input(one);
    const fault = h("small.fault", { id: `fault-${inputs.size}` });
    box.title = one.help;
    box.setAttribute("aria-describedby", fault.id);
    inputs.set(one.column, { box, list, fault });
    // Warnings name a step of preparation by its column.
    const aside = one.unit || (one.section === "more" && one.choices.length > 0 && one.column);
    const label = h("span", { title: one.label }, one.label, aside && h("span.quiet", ` (${aside})`));
    return h("div", field(label, box), list, fault);
  }

  /** `faults` are by column. `groups` are the names of those that the specimen could join. */
  function show({ fields }, faults, groups = []) {
    const wanted = JSON.stringify(fields.map((one) => [one.column, one.unit]));
    if (wanted !== layout) build(fields);
    layout = wanted;
    for (const one of fields.filter(({ column }) => inputs.has(column))) {
      const { column } = one;
      const { box, list, fault } = inputs.get(column);
      const isTyping = box === document.activeElement && box.tagName === "INPUT";
      if (!isTyping) box.value = edits.text(column);
      box.placeholder = one.automatic;
      box.dataset.state = column in edits.values ? "edited" : one.corrected ? "corrected" : "";
      box.setAttribute("aria-invalid", String(column in faults));
      fill(fault, column in faults && faultInWords(faults[column], one));
      if (column in faults) box.closest("details")?.setAttribute("open", "");
      const offered = column === "group" ? groups : one.suggestions;
      if (list) redraw(list, offered, () => offered.map((value) => h("option", { value })));
    }
  }

  return { element, show };
}

/** A fault's cause and remedy. If it starts with the column's name, the field's label stands in. */
export function faultInWords({ cause, remedy }, { column, label } = {}) {
  return `${cause.startsWith(`${column} `) ? label + cause.slice(column.length) : cause} ${remedy}`;
}

function askForColumn(edits, tryOut) {
  const box = (name, placeholder) => h("input", { name, placeholder, required: true, autocomplete: "off" });
  ask({
    title: "Add a column of your own",
    content: [
      field("Name, with any unit", box("name", "thickness (mm)"), "Once saved, every specimen of the series has it."),
      field("Value for this specimen", box("value")),
    ],
    confirm: "Add",
    // The series may have this column already, under another spelling or unit.
    act: async ({ name, value }) => {
      const { values, fault } = await tryOut({ [name.trim()]: value.trim() });
      if (fault) throw { problem: { ...fault, file: "", location: "" } };
      edits.change(values);
    },
  });
}
