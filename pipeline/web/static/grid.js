// Rows of text as a spreadsheet shows them, to type in and to paste into.

import { fill, h } from "./dom.js";
import { button } from "./widgets.js";

const AT_ONCE = 100; // rows. Thousands of fields would make the page slow
const WIDTHS = [6, 32]; // characters

/** The cells that a spreadsheet copies: tabs between them, and quotes round one that holds a line's end. */
export function pastedCells(text) {
  const rows = [[]];
  const cells = text.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n");
  for (const [, quoted, plain, end] of cells.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replaceAll("\n", " ").trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

function letters(column) {
  return (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}

/** `header` is the index of the row that names the columns, which are suggested from `names`. */
export class Grid {
  element = h("div");
  marked = new Set(); // cells such as B3 that have a problem
  #earlier = [];
  #shown = AT_ONCE;

  constructor(rows, header, names, onChange) {
    Object.assign(this, { rows: rows.map((row) => [...row]), header, names, onChange });
  }

  /** The rows without the empty cells at the right and at the bottom. */
  get values() {
    const width = Math.max(1, ...this.rows.map((row) => row.findLastIndex(Boolean) + 1));
    const rows = this.rows.slice(0, Math.max(1, this.rows.findLastIndex((row) => row.some(Boolean)) + 1));
    return rows.map((row) => Array.from({ length: width }, (_, column) => row[column] ?? ""));
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  /** Put a block of cells in, with its first at this place. */
  paste(top, left, cells) {
    this.#change(() => {
      for (const [i, row] of cells.entries()) for (const [j, text] of row.entries()) this.#set(top + i, left + j, text);
    });
  }

  undo() {
    this.rows = this.#earlier.pop() ?? this.rows;
    this.draw();
    this.onChange();
  }

  /** There is always one empty row and one empty column more. */
  draw() {
    const focused = this.element.contains(document.activeElement) && document.activeElement.dataset.cell;
    const scrolled = this.element.firstChild && [this.element.firstChild.scrollLeft, this.element.firstChild.scrollTop];
    const values = this.values;
    const rows = [...values, []].slice(0, this.#shown);
    const columns = [...values[0].keys(), values[0].length];
    const sizes = columns.map((j) => Math.min(Math.max(WIDTHS[0], ...rows.map((row) => row[j]?.length ?? 0)), WIDTHS[1]));
    const head = columns.map((j) => this.#edge(letters(j), "column", () => this.rows.map((row) => row.toSpliced(j, 1))));
    const line = (row, i) =>
      h(
        i === this.header ? "tr.names" : "tr",
        this.#edge(String(i + 1), "row", i !== this.header && (() => this.#withoutRow(i))),
        columns.map((j) => h("td", this.#input(i, j, row[j] ?? "", sizes[j]))),
      );
    const left = values.length + 1 - rows.length;
    fill(
      this.element,
      h("div.grid", h("table", h("thead", h("tr", h("th"), head)), h("tbody", rows.map(line)))),
      h("datalist", { id: "column-names" }, this.names.map((value) => h("option", { value }))),
      left > 0 && button(`Show more (${left.toLocaleString("en")} left)`, () => this.#showMore(), { class: "wide" }),
    );
    if (scrolled) this.element.firstChild.scrollTo(...scrolled);
    if (focused) this.#focus(focused);
  }

  #edge(name, kind, without) {
    const remove = () =>
      this.#change(() => {
        this.rows = without();
      });
    const label = `Remove ${kind} ${name}`;
    return h("th", name, without && button("×", remove, { "aria-label": label, title: label, tabindex: -1 }));
  }

  /** A row above the header is only emptied, so that the header keeps its place. */
  #withoutRow(i) {
    return i < this.header ? this.rows.with(i, []) : this.rows.toSpliced(i, 1);
  }

  #input(i, j, value, size) {
    const cell = `${letters(j)}${i + 1}`;
    let isTyping = false;
    const oninput = ({ target }) => {
      const values = this.values;
      const isSpare = i >= values.length || j >= values[0].length;
      if (!isTyping) this.#remember();
      isTyping = true;
      this.#set(i, j, target.value);
      if (isSpare) this.draw();
      this.onChange();
    };
    const onpaste = (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!/[\t\n]/.test(text)) return;
      event.preventDefault();
      this.paste(i, j, pastedCells(text));
    };
    const onkeydown = (event) => {
      const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step || (i === this.header && event.key !== "Enter")) return; // whose arrows choose a name
      event.preventDefault();
      this.#focus(`${letters(j)}${i + 1 + step}`)?.select();
    };
    const list = i === this.header && "column-names";
    const marks = { "data-cell": cell, "aria-label": `Cell ${cell}`, "aria-invalid": this.marked.has(cell) && "true" };
    return h("input", { value, size, list, autocomplete: "off", spellcheck: "false", ...marks, oninput, onpaste, onkeydown });
  }

  #focus(cell) {
    const input = this.element.querySelector(`[data-cell="${cell}"]`);
    input?.focus();
    input?.setSelectionRange(input.value.length, input.value.length);
    return input;
  }

  #set(i, j, text) {
    while (this.rows.length <= i) this.rows.push([]);
    this.rows[i][j] = text;
  }

  #remember() {
    this.#earlier.push(this.rows.map((row) => [...row]));
  }

  #change(edit) {
    this.#remember();
    edit();
    this.draw();
    this.onChange();
  }

  #showMore() {
    this.#shown += 4 * AT_ONCE;
    this.draw();
  }
}
