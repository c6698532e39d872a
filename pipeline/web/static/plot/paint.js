// Drawing a plot. The colours are the style sheet's, which the legend shares.

const TICK_GAP = { x: 70, y: 36, residual: 14 }; // px
const SPARSE = 150; // readings: up to so many get large dots

export function paintLines(pen, plot) {
  const { x, y } = plot;
  frame(pen, plot, plot.axes);
  clipped(pen, x, y, () => {
    for (const one of plot.lines) line(pen, x, y, one, one.colour, one.width ?? 1.4, one.dashes);
  });
}

export function paintCurve(pen, plot) {
  const { curve, x, y, residual } = plot;
  const colour = frame(pen, plot, curve);
  clipped(pen, x, y, () => (plot.cycleRows ? oneCycle : curves)(pen, colour, plot));
  if (!residual) return;
  clipped(pen, x, residual, () => {
    const { readings } = curve;
    const radius = readings.x.length > SPARSE ? 1.4 : 2.2;
    dots(pen, x, residual, { x: readings.x, y: readings.residual }, (i) => readings.used[i], colour("used"), radius);
  });
}

/** Draw the panels with their axes, and give the style sheet's colours by name. */
function frame(pen, { element, x, y, residual }, axes) {
  const style = getComputedStyle(element);
  const colour = (name) => style.getPropertyValue(`--${name}`);
  const title = ({ label, unit }) => (label && unit ? `${label} (${unit})` : label || unit);
  pen.font = `13px ${style.fontFamily}`;
  panel(pen, colour, x, y, TICK_GAP.y, title(axes.y));
  if (residual) panel(pen, colour, x, residual, TICK_GAP.residual, "Residual");
  deformationAxis(pen, colour, x, (residual || y).from, title(axes.x));
  return colour;
}

/** The picked cycle, before a faint trace of all the others. */
function oneCycle(pen, colour, plot) {
  const { x, y, curve, isLeftOut } = plot;
  const { readings } = curve;
  const own = new Set(plot.inReach());
  const isKept = (index) => own.has(index) && !isLeftOut(readings.rows[index]);
  const kept = { x: readings.x.filter((_, i) => isKept(i)), y: readings.y.filter((_, i) => isKept(i)) };
  const radius = own.size > SPARSE ? 1.9 : 2.8;
  line(pen, x, y, readings, colour("line"), 1, []);
  line(pen, x, y, kept, colour("used"), 1.4, []);
  dots(pen, x, y, readings, (index) => own.has(index) && !isKept(index), colour("axis"), radius);
  dots(pen, x, y, readings, isKept, colour("used"), radius);
}

function curves(pen, colour, { curve, standing, hidden, x, y }) {
  const { readings } = curve;
  const isCyclic = curve.cycles.length > 0;
  const stroke = (part, points, width, dashes = []) => {
    if (points && !hidden.has(part)) line(pen, x, y, points, colour(part), width, dashes);
  };
  if (curve.window) {
    const [start, end] = curve.window.map((value) => x.pixel(value));
    pen.fillStyle = colour("window");
    pen.fillRect(start, y.to, end - start, y.from - y.to);
  }
  for (const replicate of standing?.replicates ?? []) {
    stroke("replicates", replicate, 1.2, replicate.counts ? [] : [2, 3]);
  }
  const radius = readings.x.length > SPARSE ? 1.9 : 2.8;
  if (isCyclic) stroke("unused", readings, 0.8);
  if (!hidden.has("unused")) {
    dots(pen, x, y, readings, (i) => !readings.used[i], colour("unused"), isCyclic ? 0.8 : radius);
  }
  if (!hidden.has("used")) dots(pen, x, y, readings, (i) => readings.used[i], colour("used"), radius);
  stroke("average", curve.average, 2.2);
  stroke("backbone", curve.backbone, 1.6);
  stroke("group", standing?.group_curve, 1.6, [7, 4]);
  stroke("fit", curve.fit, 2.2);
}

function panel(pen, colour, x, y, gap, title) {
  const rule = (value) => colour(value === 0 ? "axis" : "grid");
  Object.assign(pen, { fillStyle: colour("quiet"), textAlign: "right", textBaseline: "middle" });
  for (const { value, label } of y.ticks(gap)) {
    const level = Math.round(y.pixel(value)) + 0.5;
    segment(pen, [x.from, level], [x.to, level], rule(value));
    pen.fillText(label, x.from - 7, level);
  }
  for (const { value } of x.ticks(TICK_GAP.x)) {
    const place = Math.round(x.pixel(value)) + 0.5;
    segment(pen, [place, y.from], [place, y.to], rule(value));
  }
  pen.save();
  pen.translate(9, (y.from + y.to) / 2);
  pen.rotate(-Math.PI / 2);
  Object.assign(pen, { fillStyle: colour("ink"), textAlign: "center" });
  pen.fillText(title, 0, 0);
  pen.restore();
}

function deformationAxis(pen, colour, x, floor, title) {
  Object.assign(pen, { fillStyle: colour("quiet"), textAlign: "center", textBaseline: "top" });
  for (const { value, label } of x.ticks(TICK_GAP.x)) pen.fillText(label, x.pixel(value), floor + 7);
  pen.fillStyle = colour("ink");
  pen.fillText(title, (x.from + x.to) / 2, floor + 25);
}

function clipped(pen, x, y, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(x.from, y.to, x.to - x.from, y.from - y.to);
  pen.clip();
  draw();
  pen.restore();
}

function segment(pen, from, to, strokeStyle) {
  Object.assign(pen, { strokeStyle, lineWidth: 1 });
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
}

function line(pen, x, y, points, strokeStyle, lineWidth, dashes) {
  Object.assign(pen, { strokeStyle, lineWidth, lineJoin: "round" });
  pen.setLineDash(dashes);
  pen.beginPath();
  for (const [index, value] of points.x.entries()) pen.lineTo(x.pixel(value), y.pixel(points.y[index]));
  pen.stroke();
}

/** A dense log puts many readings on one pixel, and only the first of them is drawn. */
function dots(pen, x, y, points, isWanted, fillStyle, radius) {
  const drawn = new Set();
  pen.fillStyle = fillStyle;
  points.x.forEach((value, index) => {
    if (!isWanted(index) || !x.holds(value)) return;
    const [left, top] = [x.pixel(value), y.pixel(points.y[index])];
    const pixel = Math.round(left) * 65536 + Math.round(top);
    if (drawn.has(pixel)) return;
    drawn.add(pixel);
    pen.beginPath();
    pen.arc(left, top, radius, 0, 2 * Math.PI);
    pen.fill();
  });
}
