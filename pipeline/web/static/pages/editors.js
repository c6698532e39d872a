// The files that are edited here: the register or a study's table as a grid, and settings as text.

import { get, post } from "../api.js";
import { fill, h, redraw } from "../dom.js";
import { askSigned } from "../filing.js";
import { Grid } from "../grid.js";
import { button, card, counted, fewOf, notice, primary } from "../widgets.js";
import { seriesFrame } from "./frame.js";

const PROBLEMS_SHOWN = 3; // more would push the editor out of sight

/**
 * A page that loads a file from `route`, and saves it there. `open` gives the editor for a view:
 * its `element`, its `values()` to save and perhaps its `tools(view)`. Unsaved work is never renewed.
 */
function editorPage(element, query, { route, tab, open }) {
  const [top, body, bottom] = [h("div"), h("div"), h("div")];
  let [view, opened, editor, saved] = [null, null, null, ""];
  const isUnsaved = () => Boolean(editor) && JSON.stringify(editor.values()) !== saved;

  function start() {
    opened = view;
    editor = open(view, drawBar);
    saved = JSON.stringify(editor.values());
    fill(body, editor.element);
    drawBar();
  }

  function drawBar() {
    const tools = editor.tools?.(view) ?? [];
    const disabled = !isUnsaved() && !opened.loss;
    redraw(bottom, [disabled, tools.map((tool) => tool?.textContent)], () =>
      h("div.buttons.editing", tools, button("Discard", start, { disabled }), primary("Save…", save, { disabled })),
    );
  }

  async function save() {
    const { file, sha256, loss } = opened;
    const isSaved = await askSigned({
      title: `Save ${file}`,
      content: h("p", loss, " It is checked first. The present file is kept in the history, and can be put back."),
      confirm: "Save",
      send: (signed) => post(route, { ...query, sha256, ...editor.values(), ...signed }),
      done: "Saved. The tables and the report will follow.",
    });
    if (!isSaved) return;
    saved = JSON.stringify(editor.values());
    await load();
  }

  async function load() {
    view = await get(route, query);
    const { title, progress, faults, problems } = view;
    redraw(top, [title, progress, faults, problems], () => [
      query.series ? seriesFrame(query.series, title, tab, view) : h("div.heading", h("h1", "Settings for every series")),
      fewOf(problems.map((problem) => notice({ ...problem, file: "" })), PROBLEMS_SHOWN),
    ]);
    if (!editor || (view.sha256 !== opened.sha256 && !isUnsaved())) start();
    editor.mark?.(problems);
    drawBar();
    if (top.parentNode !== element) fill(element, top, body, bottom);
  }

  return { load, isUnsaved, save };
}

export function registerPage(element, { series, file }) {
  return editorPage(element, { series, file }, { route: "table", tab: file ? "files" : "register", open: tableEditor });
}

export function textPage(element, { series }) {
  return editorPage(element, { series }, { route: "text", tab: "settings", open: textEditor });
}

function tableEditor({ file, rows, header, columns }, onChange) {
  const grid = new Grid(rows, header, columns, onChange);
  grid.draw();
  const help = "Type, or paste cells from Excel. Give a column's unit in its name, as in length (mm).";

  function mark(problems) {
    const cells = problems.map(({ location }) => location.match(/cell (\w+)/)?.[1]).filter(Boolean);
    if (String(cells) === String([...grid.marked])) return;
    grid.marked = new Set(cells);
    grid.draw();
  }

  function tools({ without_row }) {
    const values = grid.values;
    const column = values[header]?.findIndex((name) => /^specimen/i.test(name.trim())) ?? -1;
    const listed = new Set(values.map((row) => row[column]));
    const names = column < 0 ? [] : without_row.filter((name) => !listed.has(name));
    const add = () => grid.paste(grid.values.length, column, names.map((name) => [name]));
    return [
      names.length > 0 && button(`Add ${counted(names.length, "test")} with no row`, add),
      grid.canUndo && button("Undo", () => grid.undo()),
    ];
  }

  return { element: card(file, h("p.quiet", help), grid.element), values: () => ({ rows: grid.values }), mark, tools };
}

function textEditor({ file, text }, onChange) {
  const area = h("textarea.file-text", { value: text, oninput: onChange, spellcheck: "false", "aria-label": file });
  const help = 'Write each setting as name = "value". A line that starts with # is a remark.';
  return { element: card(file, h("p.quiet", help), area), values: () => ({ text: area.value }) };
}
