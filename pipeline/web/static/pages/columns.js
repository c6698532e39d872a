// A file's first rows, for pointing at its columns and choosing their units.

import { get, link, post, problemOf } from "../api.js";
import { toast } from "../dialogs.js";
import { fill, h } from "../dom.js";
import { Plot } from "../plot/plot.js";
import { askToSaveReading } from "../specimen/reach.js";
import { askToSetAside, savedCorrections } from "../specimen/record.js";
import { badge, button, card, field, notice, primary, segments, select } from "../widgets.js";

const ROLES = { load: "Load", deformation: "Deformation" };
const MARKS = [["", "Detected"], [".", "Point: 1.5"], [",", "Comma: 1,5"]];
const WORDS = {
  title: "Use these columns and units",
  help: "They then hold for every file with the same header or, if it has none, as many columns.",
  reason: "The file does not say which columns and units to use.",
};

export function columnsPage(element, { series, file, specimen }) {
  const [heading, grid, units, outcome] = [h("div.heading"), h("div"), h("div.fields"), h("div.outcome")];
  const plot = new Plot();
  let [view, trial, hints, sheetIndex, asked] = [null, null, {}, 0, 0];
  // In a file of several tests, the choice is for one of them or for the whole file.
  const whom = h("div");
  const isForOne = () => Boolean(specimen) && view.names.length > 1;
  const savedHints = () => (isForOne() ? view.own_hints : view.hints);

  function request() {
    const changed = Object.entries(hints).filter(([name, hint]) => hint !== (savedHints()[name] ?? ""));
    const values = Object.fromEntries(changed.length ? changed : Object.entries(savedHints()));
    return { series, file, specimen: view.is_read ? view.name : "", values, scope: isForOne() ? "test" : "file" };
  }

  function drawWhom() {
    const tests = view.names.map((name) => [name, `${name} alone`]);
    const onchange = ({ target }) => (location.hash = link("columns", { series, file, specimen: target.value }));
    const list = select([...tests, ["", `All ${tests.length} tests in the file`]], isForOne() ? view.name : "", { onchange });
    fill(whom, tests.length > 1 && field("Choose for", list));
  }

  function choose(name, value) {
    for (const role of Object.keys(ROLES)) {
      if (name.endsWith("_column") && hints[`${role}_column`] === value) hints[`${role}_column`] = "";
    }
    hints[name] = value;
    drawGrid();
    attempt();
  }

  function drawGrid() {
    const sheet = view.sheets[sheetIndex];
    const numbers = sheet.rows[0][1].map((_, index) => String(index + 1));
    const roleOf = (number) => Object.keys(ROLES).find((role) => hints[`${role}_column`] === number) ?? "";
    const heads = numbers.map((number) => {
      const buttons = Object.entries(ROLES).map(([role, label]) =>
        button(label, () => choose(`${role}_column`, number), {
          "aria-pressed": String(roleOf(number) === role),
          "aria-label": `Column ${number} is the ${role}`,
        }),
      );
      return h(`th.${roleOf(number)}`, h("div.segments", buttons));
    });
    const rows = sheet.rows.map(([row, cells]) =>
      h("tr", h("th", row), cells.map((cell, index) => h(`td.${roleOf(numbers[index])}`, cell))),
    );
    const names = view.sheets.map((one, index) => [index, one.name]);
    const showSheet = (index) => {
      sheetIndex = index;
      drawGrid();
    };
    const left = grid.querySelector(".scrolls")?.scrollLeft ?? 0;
    const cells = h("div.scrolls", h("table.cells", h("thead", h("tr", h("th"), heads)), h("tbody", rows)));
    fill(grid, names.length > 1 && segments("Sheet", names, sheetIndex, showSheet), cells);
    cells.scrollLeft = left;
  }

  function drawUnits() {
    const list = (name, choices) =>
      select(choices, hints[name] ?? "", { onchange: (event) => choose(name, event.target.value) });
    const unitsOf = (role) => [["", "As the file says"], ...view.units[role].map((unit) => [unit, unit])];
    const lists = Object.entries(ROLES).map(([role, label]) =>
      field(`${label} unit`, list(`${role}_unit`, unitsOf(role))),
    );
    fill(units, lists, field("Decimal mark", list("decimal", MARKS)));
  }

  async function attempt() {
    const turn = ++asked;
    const failed = (error) => ({ curves: [], problems: [problemOf(error)] });
    const answer = await post("preview", request()).catch(failed);
    if (turn !== asked) return;
    trial = answer;
    const [curve] = trial.curves;
    const notices = trial.problems.map((problem) => notice({ ...problem, file: "" }));
    if (!curve) return void fill(outcome, stillNeeded(trial.problems));
    if (trial.fault) return void fill(outcome, notice(trial.fault));
    const peak = curve.measured[0];
    const [load, deformation] = trial.columns;
    const source = h("p.quiet", `${trial.name}: “${load}” against “${deformation}”, in this series' units.`);
    const asRead = trial.peak_as_read && `, or ${trial.peak_as_read}`;
    const words = h("p", "Its peak is ", h("b", `${peak.text} ${peak.unit}`, asRead), ". Is that right?");
    const use = primary("Use this…", save, { disabled: !Object.keys(request().values).length });
    fill(outcome, source, plot.element, notices, h("div.heading", words, use));
    plot.show(curve, { refit: true });
  }

  async function save() {
    if (!(await askToSaveReading(WORDS, { ...request(), sha256: trial.sha256 }))) return;
    toast(`${file} is now read.`);
    location.hash = link("specimen", { series, file, specimen });
  }

  async function load() {
    const fresh = await get("cells", { series, file, specimen });
    if (JSON.stringify(fresh) === JSON.stringify(view) && heading.isConnected) return;
    view = fresh;
    hints = { ...savedHints() };
    const problems = view.problems.map((problem) => notice({ ...problem, file: "" }));
    const undo = savedCorrections({ series, file }, view.saves, load);
    drawHeading();
    if (view.is_set_aside && !view.is_read) return void fill(element, heading, undo);
    if (!view.sheets.length) return void fill(element, heading, problems, noCells(), undo);
    const result = h("div", card("2. Choose their units", units), card("3. Check the curve", outcome));
    const steps = h("div.mending", card("1. Point at the load and the deformation", whom, grid), result);
    fill(element, heading, problems, steps, undo);
    drawWhom();
    drawGrid();
    drawUnits();
    if (view.is_read) attempt();
    else fill(outcome, h("p.quiet", "The curve shows here once the file can be read."));
  }

  function drawHeading() {
    const state = !view.is_read && (view.is_set_aside ? badge("excluded", "Set aside") : badge("error", "Not read"));
    const setAside = () => askToSetAside(series, file).then(load);
    const back = view.is_read ? link("specimen", { series, file, specimen }) : link("tests", { series });
    const isRefused = !view.is_read && view.problems.length > 0 && !view.is_set_aside;
    const actions = [isRefused && button("Set this file aside…", setAside), h("a.button", { href: back }, "Back")];
    fill(heading, h("h1", file, state), h("div.actions", actions));
  }

  return { load, close: () => plot.close() };
}

/** Why there is no curve yet. While choices remain to be made, that is no error. */
function stillNeeded(problems) {
  const words = (problem) =>
    problem.is_of_columns ? h("p.quiet", `No curve yet. ${problem.cause}`) : notice({ ...problem, file: "" });
  return problems.length ? problems.map(words) : h("p.quiet", "No curve yet.");
}

function noCells() {
  const words = "Export it again as CSV or Excel, and drop that here. Then set this file aside.";
  return card("This file has no rows to show", h("p", words));
}
