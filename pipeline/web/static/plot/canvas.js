// What every plot shares: a canvas, the ranges that are in view, and where things are on it.

import { h } from "../dom.js";
import { Scale } from "./scale.js";

const EDGE = { left: 62, right: 20, top: 33, bottom: 42 }; // px, round the panels
const REACH = 14; // px, within which a pointer is on a point

/** A subclass gives `zoomToAll`, `paint(pen)` and `pointAt(place)`. */
export class Canvas {
  view = null;
  /** Called after each drawing, to place whatever lies over the canvas. */
  overlays = [];

  constructor(label) {
    this.canvas = h("canvas", { role: "img", "aria-label": label });
    this.element = h("div.plot", this.canvas);
    this.observer = new ResizeObserver(() => this.draw());
    this.observer.observe(this.element);
    document.fonts.ready.then(() => this.draw());
  }

  zoomTo(view) {
    const isTooFine = ([low, high]) => high - low <= 1e-9 * Math.abs(high);
    if (!isTooFine(view.x) && !isTooFine(view.y)) this.view = view;
    this.draw();
  }

  /** Make the scales. `floor` is the lowest pixel that a panel may reach. */
  layOut(width, floor) {
    this.x = new Scale(this.view.x, [EDGE.left, width - EDGE.right]);
    this.y = new Scale(this.view.y, [floor, EDGE.top]);
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!this.view || !width) return;
    this.layOut(width, height - EDGE.bottom);
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.paint(pen);
    for (const place of this.overlays) place();
  }

  /** A pointer's place in pixels, kept within the main panel. */
  placeOf(event) {
    const { left, top } = this.element.getBoundingClientRect();
    const within = (pixel, low, high) => Math.min(Math.max(pixel, low), high);
    return {
      left: within(event.clientX - left, this.x.from, this.x.to),
      top: within(event.clientY - top, this.y.to, this.y.from),
    };
  }

  /** Of the points with these `indices`, the `index` and `distance` of the one at a place, or null. */
  nearest(points, indices, { left, top }) {
    let found = null;
    for (const index of indices) {
      const distance = Math.hypot(this.x.pixel(points.x[index]) - left, this.y.pixel(points.y[index]) - top);
      if (distance < (found?.distance ?? REACH)) found = { index, distance };
    }
    return found;
  }

  close() {
    this.observer.disconnect();
  }
}

/** Such as "12.5 kN at 3.2 mm". */
export function pointInWords(x, y, axes) {
  const shown = (value, axis) => `${Number(value.toPrecision(4))} ${axis.unit}`.trim();
  return `${shown(y, axes.y)} at ${shown(x, axes.x)}`;
}
