// Every channel of a file against time, and the formulas that make a curve of them.

import { get, link } from "../api.js";
import { fill, h, redraw } from "../dom.js";
import { LinesPlot, styleOf, swatch } from "../plot/lines.js";
import { readingTrial } from "../specimen/reading.js";
import { askToPair, savedCorrections } from "../specimen/record.js";
import { button, card, field, notice } from "../widgets.js";

export const FORMULAS = { load_formula: "Load formula", deformation_formula: "Deformation formula" };
const TYPING_PAUSE = 400; // ms, before the curve follows
const HELP = "Such as (Cell_1 + Cell_2) * arm, mean(LVDT1, LVDT2) - LVDT3, or AI3 * 2.5 mm for a channel in volts.";
const WORDS = {
  title: "Use these formulas",
  help: "They then hold for every test that has no columns or formulas of its own. Settings shows them.",
  reason: "The curve is made from several channels.",
};

export function channelsPage(element, query) {
  const { series, file, specimen } = query;
  const [heading, charts, names, record] = [h("div.heading"), h("div"), h("div"), h("div")];
  const trial = readingTrial("channels", query, WORDS, showTrial);
  const boxes = Object.keys(FORMULAS).map((name) =>
    h("textarea", { name, rows: 2, spellcheck: "false", oninput: follow, onfocus: aim }),
  );
  let [view, plots, target, timer] = [null, [], boxes[0], null];

  function aim(event) {
    target = event.target;
  }

  function follow() {
    for (const box of boxes) trial.hints[box.name] = box.value.trim();
    clearTimeout(timer);
    timer = setTimeout(trial.attempt, TYPING_PAUSE);
  }

  function insert(text) {
    target.setRangeText(text, target.selectionStart, target.selectionEnd, "end");
    target.focus();
    follow();
  }

  /** An empty box shows in grey the formula that holds, and marks itself if it is at fault. */
  function showTrial({ formulas, faults }) {
    for (const box of boxes) {
      if (formulas?.[box.name] && !box.value.trim()) box.placeholder = formulas[box.name];
      box.setAttribute("aria-invalid", String(box.name in faults));
    }
  }

  function formulaField(box) {
    const copy = () => {
      target = box;
      if (!box.value.trim()) insert(box.placeholder);
    };
    const label = FORMULAS[box.name];
    return h("div.formula", field(label, box), button("Edit", copy, { "aria-label": `Edit the ${label.toLowerCase()} in force` }));
  }

  /** Channels that share a unit and a clock share a plot. */
  function drawCharts() {
    for (const plot of plots) plot.close();
    plots = view.panels.map(({ axes }) => new LinesPlot(`The channels in ${axes.y.unit || "no unit"}`));
    const panels = view.panels.map(({ axes, channels, sheet }, index) => {
      const lines = channels.map((channel, number) => ({ ...channel, ...styleOf(number) }));
      const keys = lines.map((line) => button([swatch(line), line.name], () => insert(line.name), { title: line.title }));
      plots[index].show(axes, lines);
      return h("div.panel", h("div.key", sheet && h("span.quiet", sheet), keys), plots[index].element);
    });
    return [view.fault && notice({ ...view.fault, file: "" }), panels];
  }

  async function load() {
    const fresh = await get("channels", { series, file, specimen });
    if (trial.isChanged() || (JSON.stringify(fresh) === JSON.stringify(view) && heading.parentNode === element)) return;
    view = fresh;
    trial.start(view);
    for (const box of boxes) {
      box.value = trial.hints[box.name] ?? "";
      box.placeholder = view.formulas[box.name];
    }
    const back = view.is_read ? link("specimen", query) : link("tests", { series });
    const pair = view.files.length > 0 && button("Second file…", () => askToPair(query, view).then(load));
    const links = [pair, h("a.button", { href: link("columns", query) }, "Columns and units"), h("a.button", { href: back }, "Back")];
    fill(heading, h("h1", file), h("div.actions", links));
    redraw(charts, [view.panels, view.fault], drawCharts);
    const others = view.names_on_offer.map(([name, title]) => button(name, () => insert(name), { title }));
    fill(names, others.length > 0 && h("div.key", h("span.quiet", "Other names to use:"), others));
    fill(record, savedCorrections({ series, file }, view.saves, load));
    if (heading.parentNode === element) return;
    const formulas = card("Formulas", trial.whom, boxes.map(formulaField), h("small", HELP), names);
    const channels = card(["Channels", h("small", "Click a name to put it in the formula.")], charts);
    fill(element, heading, h("div.mending.rig", channels, h("div", formulas, card("The curve", trial.outcome))), record);
  }

  function close() {
    clearTimeout(timer);
    for (const one of [trial, ...plots]) one.close();
  }

  return { load, close, isUnsaved: trial.isChanged };
}
