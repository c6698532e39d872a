// Several named lines on common axes.

import { h, svg } from "../dom.js";
import { Canvas, pointInWords } from "./canvas.js";
import { paintLines } from "./paint.js";
import { addPointer } from "./pointer.js";
import { rangeOf } from "./scale.js";

// The palette of Okabe and Ito, which the colour-blind can tell apart, less its pale yellow.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = [[], [7, 4], [2, 3], [9, 3, 2, 3]];

/** How the line with this number is drawn. Once the colours run out, the dashes change. */
export function styleOf(number) {
  const round = Math.floor(number / COLOURS.length);
  return { colour: COLOURS[number % COLOURS.length], dashes: DASHES[round % DASHES.length] };
}

/** A sample of a line, for a legend. */
export function swatch({ colour, dashes, width = 2 }) {
  const stroke = { stroke: colour, "stroke-width": width, "stroke-dasharray": dashes.join(" ") };
  const line = svg("path", { d: "M0 4H26", ...stroke });
  return h("span.sample", svg("svg", { viewBox: "0 0 26 8", "aria-hidden": "true" }, line));
}

export class LinesPlot extends Canvas {
  lines = [];

  constructor(label) {
    super(label);
    this.element.dataset.tool = "zoom";
    addPointer(this, { onBox: (box) => this.zoomTo(box) });
  }

  /** `axes` has the label and unit of x and y. A line has a name, x, y, a style and perhaps a width. */
  show(axes, lines) {
    Object.assign(this, { axes, lines });
    this.zoomToAll();
  }

  zoomToAll() {
    const range = (axis) => rangeOf(this.lines.flatMap((line) => line[axis]));
    this.zoomTo({ x: range("x"), y: range("y") });
  }

  paint(pen) {
    paintLines(pen, this);
  }

  pointAt(place) {
    const found = this.lines.map((line) => ({ line, ...this.nearest(line, line.x.keys(), place) }));
    const [near] = found.filter((one) => "index" in one).sort((a, b) => a.distance - b.distance);
    if (!near) return null;
    const [x, y] = [near.line.x[near.index], near.line.y[near.index]];
    return { x, y, words: `${near.line.name}: ${pointInWords(x, y, this.axes)}` };
  }
}
