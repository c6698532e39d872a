// A file under a used name: the old and the new side by side, to replace the one or keep both.

import { ask, nameField, reasonField } from "./dialogs.js";
import { h, svg } from "./dom.js";
import { button, counted, notice } from "./widgets.js";

const [WIDTH, HEIGHT] = [300, 190];

/** `replace` is given who and why. `keepBoth` is called if that is chosen instead. */
export function askWhichToUse(name, offer, { replace, keepBoth }) {
  const both = (event) => {
    event.target.closest("dialog").close();
    keepBoth();
  };
  const other = offer.free_name && [
    button("Keep both", both),
    h("small", `If they are two tests. The new one is added as ${offer.free_name}, and both count.`),
  ];
  return ask({
    title: `Replace ${offer.file}${name === offer.file ? "" : ` with ${name}`}?`,
    content: [
      h("div.comparison", offer.versions.length > 0 && sideBySide(offer.versions), differences(offer)),
      offer.warnings.map((problem) => notice({ ...problem, file: "" })),
      other && h("div.other-choice", other),
      h("p.quiet", "The present file is kept in the history, and can be put back."),
      h("div.pair", nameField(), reasonField("", "The history keeps it.")),
    ],
    confirm: "Replace",
    cancel: "Skip it",
    act: replace,
  });
}

/** Both plots have the same axes. */
function sideBySide(versions) {
  const curves = versions.flatMap((version) => version.curves);
  const span = (axis) => {
    const values = [0, ...curves.flatMap((curve) => curve[axis])];
    return [Math.min(...values), Math.max(...values)];
  };
  const spans = [span("x"), span("y")];
  return h("div.pair", ["Present file", "New file"].map((title, i) => figure(title, versions[i], spans)));
}

function figure(title, { curves, problems }, spans) {
  const [first] = curves;
  const facts = first && `Peak ${first.peak} · ${counted(first.count, "reading")}`;
  return h(
    "figure",
    h("figcaption", h("b", title), " ", curves.length > 1 ? counted(curves.length, "test") : facts),
    first ? plot(title, curves, spans) : h("div.no-plot", "No curve"),
    problems.slice(0, 2).map((problem) => notice({ ...problem, file: "", remedy: "" })),
  );
}

function plot(title, curves, [[left, right], [low, high]]) {
  const x = (value) => ((WIDTH * (value - left)) / (right - left || 1)).toFixed(1);
  const y = (value) => ((HEIGHT * (high - value)) / (high - low || 1)).toFixed(1);
  const line = (curve) => `M${curve.x.map((value, i) => `${x(value)} ${y(curve.y[i])}`).join("L")}`;
  const label = (value, unit) => `${Number(value.toPrecision(3))} ${unit}`;
  const [across, up] = curves[0].units;
  return svg(
    "svg",
    { viewBox: `-4 -16 ${WIDTH + 8} ${HEIGHT + 34}`, role: "img", "aria-label": `${title}: its readings` },
    svg("path", { class: "axes", d: `M${x(0)} 0V${HEIGHT}M0 ${y(0)}H${WIDTH}` }),
    curves.map((curve) => svg("path", { d: line(curve) })),
    svg("text", { x: 0, y: -4 }, `up to ${label(high, up)}`),
    svg("text", { x: WIDTH, y: HEIGHT + 14, "text-anchor": "end" }, `up to ${label(right, across)}`),
  );
}

function differences({ lines, line_count }) {
  if (!lines.length) return null;
  const line = (text) => h(text.startsWith("+") ? "ins" : "del", text.slice(1));
  const more = line_count > lines.length && h("small", `${line_count - lines.length} more lines differ.`);
  return [h("p", "It has been checked, and differs in these lines:"), h("div.lines", lines.map(line)), more];
}
