// One specimen's curve, with its fit. Of a cyclic test, one cycle can be picked out.

import { Canvas, pointInWords } from "./canvas.js";
import { paintCurve } from "./paint.js";
import { rangeOf, Scale } from "./scale.js";

const RESIDUALS = { height: 72, gap: 12 }; // px
const START = 0.5; // of the peak load: how far "the start" of a test goes

export class Plot extends Canvas {
  curve = null;
  standing = null;
  isDragged = false;
  /** The first and last row of the cycle that is picked out, or null. */
  cycleRows = null;
  isLeftOut = () => false;
  hidden = new Set(["backbone"]);
  #mayRefit = false; // for the replicates, which come later, until someone has moved anything

  constructor({ hasResiduals = false } = {}) {
    super("The readings and the fitted curve");
    this.hasResiduals = hasResiduals;
  }

  /** When the origin has moved, the view moves with it, so that the readings stay in place. */
  show(curve, { standing = null, refit = false } = {}) {
    const old = this.curve;
    const isSame = (axis) => old[axis].sign === curve[axis].sign && old[axis].unit === curve[axis].unit;
    Object.assign(this, { curve, standing });
    const isAwaited = this.#mayRefit && standing && curve === old && !this.isDragged;
    if (refit || !old || isAwaited || !isSame("x") || !isSame("y")) return this.zoomToAll();
    if (curve === old) return this.draw();
    const shifted = (axis) => {
      const shift = curve[axis].sign * (curve[axis].origin - old[axis].origin);
      return this.view[axis].map((end) => end - shift);
    };
    this.zoomTo({ x: shifted("x"), y: shifted("y") });
  }

  /** The indices of the readings that a gesture can reach: one cycle's, or all. */
  inReach() {
    const { rows } = this.curve.readings;
    const [first, last] = this.cycleRows ?? [-Infinity, Infinity];
    return [...rows.keys()].filter((index) => first <= rows[index] && rows[index] <= last);
  }

  zoomTo(view) {
    this.#mayRefit = false;
    super.zoomTo(view);
  }

  zoomToAll() {
    if (this.cycleRows) return this.#zoomToReadings(this.inReach());
    const { readings, fit } = this.curve;
    const own = readings.x.length ? readings : fit;
    const x = rangeOf(own.x);
    const replicates = this.hidden.has("replicates") ? [] : (this.standing?.replicates ?? []);
    const beside = replicates.flatMap((other) => other.y.filter((_, index) => other.x[index] <= x[1]));
    this.zoomTo({ x, y: rangeOf(own.y.concat(beside)) });
    this.#mayRefit = !this.standing;
  }

  zoomToWindow() {
    const { readings, average, fit } = this.curve;
    if (average) return this.zoomTo({ x: rangeOf(fit.x), y: rangeOf(average.y) });
    const { used } = readings;
    this.#zoomToReadings([...used.keys()].filter((index) => used[index]));
  }

  zoomToStart() {
    const { y } = this.curve.readings;
    const peak = rangeOf(y)[1];
    const last = y.findIndex((load) => load > START * peak);
    this.#zoomToReadings([...y.keys()].slice(0, Math.max(last, 3) + 1));
  }

  #zoomToReadings(indices) {
    const range = (values) => rangeOf(indices.map((index) => values[index]));
    this.zoomTo({ x: range(this.curve.readings.x), y: range(this.curve.readings.y) });
  }

  /** Show or hide a part, and say whether it now shows. */
  toggle(part) {
    if (!this.hidden.delete(part)) this.hidden.add(part);
    this.draw();
    return !this.hidden.has(part);
  }

  layOut(width, floor) {
    const { residual } = this.curve.readings;
    const hasResiduals = this.hasResiduals && residual.length > 0 && !this.cycleRows;
    const largest = 1.2 * (residual.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1);
    super.layOut(width, hasResiduals ? floor - RESIDUALS.height - RESIDUALS.gap : floor);
    this.residual = hasResiduals && new Scale([-largest, largest], [floor, floor - RESIDUALS.height]);
  }

  paint(pen) {
    paintCurve(pen, this);
  }

  /** The reading at a place, or null. */
  pointAt(place) {
    const { readings } = this.curve;
    const { index } = this.nearest(readings, this.inReach(), place) ?? {};
    if (index === undefined) return null;
    const [x, y] = [readings.x[index], readings.y[index]];
    return { index, x, y, words: `Row ${readings.rows[index]}: ${pointInWords(x, y, this.curve)}` };
  }

  readingsIn(box) {
    const { readings } = this.curve;
    const isIn = (axis, index) => readings[axis][index] >= box[axis][0] && readings[axis][index] <= box[axis][1];
    return this.inReach().filter((index) => isIn("x", index) && isIn("y", index));
  }
}
