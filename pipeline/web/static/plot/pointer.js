// Pointing at a reading, and dragging a box.

import { fill, h } from "../dom.js";

const LEAST_BOX = 6; // px. Anything smaller is a click

/** `onBox` is given the ranges of a dragged box, and `onReading` the index of a clicked reading. */
export function addPointer(plot, { onBox, onReading = () => {} }) {
  const [box, tip] = [h("div.box", { hidden: true }), h("div.tip", { hidden: true })];
  const { canvas } = plot;
  let corner = null;

  function spanTo(event) {
    const other = plot.placeOf(event);
    const [left, top] = [Math.min(corner.left, other.left), Math.min(corner.top, other.top)];
    return { left, top, width: Math.abs(corner.left - other.left), height: Math.abs(corner.top - other.top) };
  }

  function position(element, pixels) {
    for (const [name, value] of Object.entries(pixels)) element.style[name] = `${value}px`;
    element.hidden = false;
  }

  function describe({ x, y, words }) {
    fill(tip, h("span", words));
    const left = plot.x.pixel(x);
    tip.classList.toggle("flipped", left > (plot.x.from + plot.x.to) / 2);
    position(tip, { left, top: plot.y.pixel(y) });
  }

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    corner = plot.placeOf(event);
  });
  canvas.addEventListener("pointermove", (event) => {
    tip.hidden = true;
    if (corner) return position(box, spanTo(event));
    const point = plot.pointAt(plot.placeOf(event));
    if (point) describe(point);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (!corner) return;
    const { left, top, width, height } = spanTo(event);
    const [x, y] = [[left, left + width], [top + height, top]];
    const point = plot.pointAt(corner);
    if (Math.min(width, height) >= LEAST_BOX) {
      onBox({ x: x.map((pixel) => plot.x.value(pixel)), y: y.map((pixel) => plot.y.value(pixel)) });
    } else if (point) {
      describe(point);
      onReading(point.index);
    }
  });
  canvas.addEventListener("lostpointercapture", () => {
    corner = null;
    box.hidden = true;
  });
  canvas.addEventListener("mouseleave", () => (tip.hidden = true));
  canvas.addEventListener("dblclick", () => plot.zoomToAll());
  plot.element.append(box, tip);
}
