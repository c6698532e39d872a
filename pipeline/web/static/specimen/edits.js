// The changes to a specimen that have not been saved, by register column.

export class Edits {
  values = {};
  #seen = {};
  #earlier = [];
  #fields = new Map();

  constructor(onChange) {
    this.onChange = onChange;
  }

  get count() {
    return Object.keys(this.values).length;
  }

  /** What each edited column held when its edit began. Someone else may have saved since. */
  get seen() {
    return Object.fromEntries(Object.keys(this.values).map((column) => [column, this.#seen[column]]));
  }

  /** Take note of what is saved, which the edits lie over. */
  start(saved) {
    this.#fields = new Map(saved.fields.map((field) => [field.column, field]));
  }

  /** A column's text with the edits. An empty edit undoes a correction, and bares the register. */
  text(column) {
    const field = this.#fields.get(column);
    if (column in this.values) return this.values[column] || field?.in_register || "";
    return field?.corrected || field?.in_register || "";
  }

  inRegister(column) {
    return this.#fields.get(column)?.in_register ?? "";
  }

  /** Begin one step that `stepBack` takes back. Each call of the result replaces the one before. */
  gesture() {
    const before = { ...this.values };
    this.#earlier.push(before);
    return (texts) => {
      for (const column of Object.keys(texts)) {
        if (!(column in this.values)) this.#seen[column] = this.text(column);
      }
      this.values = { ...before };
      for (const [column, text] of Object.entries(texts)) this.#set(column, text);
      this.onChange();
    };
  }

  change(texts) {
    this.gesture()(texts);
  }

  /** A text that is in force already is no edit, and the register's own is an undo. */
  #set(column, text) {
    const value = text === this.inRegister(column) ? "" : text;
    if (value === (this.#fields.get(column)?.corrected ?? "")) delete this.values[column];
    else this.values[column] = value;
  }

  /** Give up the edits of these columns. */
  drop(...columns) {
    this.#earlier.push({ ...this.values });
    for (const column of columns) delete this.values[column];
    this.onChange();
  }

  stepBack() {
    this.values = this.#earlier.pop() ?? this.values;
    this.onChange();
  }

  /** After saving. */
  forget() {
    this.values = {};
    this.#earlier = [];
  }
}
