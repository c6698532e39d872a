// A file's first rows, for pointing at its columns and choosing their units.

import { get, link } from "../api.js";
import { fill, h } from "../dom.js";
import { readingTrial } from "../specimen/reading.js";
import { askToSetAside, savedCorrections } from "../specimen/record.js";
import { badge, button, card, field, notice, segments, select } from "../widgets.js";

const ROLES = { load: "Load", deformation: "Deformation" };
const MARKS = [["", "Detected"], [".", "Point: 1.5"], [",", "Comma: 1,5"]];
const WORDS = {
  title: "Use these columns and units",
  help: "They then hold for every file with the same header or, if it has none, as many columns. Settings can end that.",
  reason: "The file does not say which columns and units to use.",
};

export function columnsPage(element, query) {
  const { series, file, specimen } = query;
  const [heading, grid, units] = [h("div.heading"), h("div"), h("div.fields")];
  const trial = readingTrial("columns", query, WORDS);
  let [view, sheetIndex] = [null, 0];

  function choose(name, value) {
    const { hints } = trial;
    for (const role of name.endsWith("_column") ? Object.keys(ROLES) : []) {
      if (hints[`${role}_column`] === value) hints[`${role}_column`] = "";
      if (name === `${role}_column`) hints[`${role}_formula`] = ""; // which would outrank the column
    }
    hints[name] = value;
    drawGrid();
    trial.attempt();
  }

  function drawGrid() {
    const sheet = view.sheets[sheetIndex];
    const numbers = sheet.rows[0][1].map((_, index) => String(index + 1));
    const roleOf = (number) => Object.keys(ROLES).find((role) => trial.hints[`${role}_column`] === number) ?? "";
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
      select(choices, trial.hints[name] ?? "", { onchange: (event) => choose(name, event.target.value) });
    const unitsOf = (role) => [["", "As the file says"], ...view.units[role].map((unit) => [unit, unit])];
    const lists = Object.entries(ROLES).map(([role, label]) =>
      field(`${label} unit`, list(`${role}_unit`, unitsOf(role))),
    );
    fill(units, lists, field("Decimal mark", list("decimal", MARKS)));
  }

  async function load() {
    const fresh = await get("cells", { series, file, specimen });
    if (JSON.stringify(fresh) === JSON.stringify(view) && heading.isConnected) return;
    view = fresh;
    trial.start(view);
    const problems = view.problems.map((problem) => notice({ ...problem, file: "" }));
    const undo = savedCorrections({ series, file }, view.saves, load);
    drawHeading();
    if (view.is_set_aside && !view.is_read) return void fill(element, heading, undo);
    if (!view.sheets.length) return void fill(element, heading, problems, noCells(), undo);
    const result = h("div", card("2. Choose their units", units), card("3. Check the curve", trial.outcome));
    const steps = h("div.mending", card("1. Point at the load and the deformation", trial.whom, grid), result);
    fill(element, heading, problems, steps, undo);
    drawGrid();
    drawUnits();
  }

  function drawHeading() {
    const state = !view.is_read && (view.is_set_aside ? badge("excluded", "Set aside") : badge("error", "Not read"));
    const setAside = () => askToSetAside(series, file).then(load);
    const back = view.is_read ? link("specimen", { series, file, specimen }) : link("tests", { series });
    const isRefused = !view.is_read && view.problems.length > 0 && !view.is_set_aside;
    const formulas = view.sheets.length > 0 && h("a.button", { href: link("channels", query) }, "Channels and formulas");
    const actions = [isRefused && button("Set this file aside…", setAside), formulas, h("a.button", { href: back }, "Back")];
    fill(heading, h("h1", file, state), h("div.actions", actions));
  }

  return { load, close: trial.close };
}

function noCells() {
  const words = "Export it again as CSV or Excel, and drop that here. Then set this file aside.";
  return card("This file has no rows to show", h("p", words));
}
