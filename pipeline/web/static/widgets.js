// The small parts that every page is made of.

import { h } from "./dom.js";

const STATES = {
  stopped: "Stopped",
  error: "Needs fixing",
  check: "Needs a look",
  draft: "Ready to issue",
  waiting: "Updating",
  empty: "No tests yet",
  excluded: "Excluded",
  unsound: "Left out",
  counts: "Counts",
  ok: "Up to date",
};

const UNITS = [["kip-in", "kip and inch"], ["kN-mm", "kN and mm"]];

export function badge(state, text = STATES[state]) {
  return h(`span.badge.${state}`, text);
}

export function counted(count, one, many = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** An ISO date or time in the reader's own style. Anything else is shown as it was written. */
export function when(text) {
  const hasTime = text.includes("T");
  const moment = new Date(hasTime ? text : `${text}T00:00`);
  if (Number.isNaN(moment.getTime())) return text;
  const style = { dateStyle: "medium", timeStyle: hasTime ? "short" : undefined };
  return moment.toLocaleString(undefined, style);
}

export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function card(title, ...content) {
  return h("section.card", title && h("h2", title), content);
}

export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

export function primary(label, onclick, attributes = {}) {
  return button(label, onclick, { class: "primary", ...attributes });
}

export function table(heads, rows) {
  const head = h("thead", h("tr", heads.map((text) => h("th", text))));
  const body = h("tbody", rows.map((cells) => h("tr", cells.map((cell) => h("td", cell)))));
  return h("div.scrolls", h("table", head, body));
}

export function field(label, input, help) {
  return h("label.field", h("span.label", label), input, help && h("small", help));
}

/** A list of `choices`, each a value and its label. A value that is none of them is added. */
export function select(choices, value, attributes = {}) {
  const isListed = choices.some(([choice]) => choice === value);
  const all = isListed ? choices : [...choices, [value, value]];
  const options = all.map(([choice, label]) => h("option", { value: choice }, label));
  return h("select", { ...attributes, value }, options);
}

/** The choice of a series' system of units. */
export function unitsField(value, attributes) {
  return field("Units", select(UNITS, value, attributes), "Of the results, and of sizes typed without a unit.");
}

/** Buttons of which one is on. Each choice is a value, its label and perhaps a hint. */
export function segments(name, choices, value, onchange) {
  const buttons = choices.map(([choice, label, title]) =>
    button(label, () => onchange(choice), { "aria-pressed": String(choice === value), title }),
  );
  return h("div.segments", { role: "group", "aria-label": name }, buttons);
}

/** A problem: where it is, what happened and what to do, with a link or button to do it. */
export function notice(problem, action) {
  const place = [problem.file, problem.location].filter(Boolean).join(", ");
  const lead = place && h("b", `${problem.file ? place : capitalised(place)}: `);
  const words = h("div", lead, `${problem.cause} `, h("em", problem.remedy));
  return h(`div.notice.${problem.severity ?? "error"}`, words, action && h("div.actions", action));
}

/** The first few items, with the rest behind "n more". */
export function fewOf(items, most) {
  if (items.length <= most + 1) return items;
  const rest = h("details.more", h("summary", `${items.length - most} more`), items.slice(most));
  return [items.slice(0, most), rest];
}
