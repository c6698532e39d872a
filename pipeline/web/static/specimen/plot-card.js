// The plot with its tools, and what each gesture on it means as a correction.

import { fill, h, redraw } from "../dom.js";
import { addHandles } from "../plot/handles.js";
import { Plot } from "../plot/plot.js";
import { addPointer } from "../plot/pointer.js";
import { button, capitalised, segments } from "../widgets.js";
import { cyclePicker } from "./cycles.js";
import { handleMoves } from "./moves.js";
import { leaveOut, leftOutRows, putBack } from "./omitting.js";

const TOOLS = [["zoom", "Zoom"], ["omit", "Leave out readings"]];
const ADVICE = {
  zoom: "Drag the origin ⊕, or the window's ends. Drag a box to zoom.",
  omit: "Click a reading, or drag a box round several. Click again to put it back.",
};
const KEY = {
  used: "Fitted readings",
  unused: "Not fitted",
  average: "Mean envelope",
  fit: "Fit",
  backbone: "Backbone",
  replicates: "Replicates",
  group: "Group's curve",
};

/** `onChange` is called when another direction or cycle is chosen, or a drag has ended. */
export function plotCard(edits, onChange) {
  const plot = new Plot({ hasResiduals: true });
  const [tools, advice, sides] = [h("div"), h("span.advice"), h("div")];
  const zooms = [button("Start", () => plot.zoomToStart()), button("Window", () => plot.zoomToWindow())];
  const views = h("div.views", "Show", h("div.segments", zooms, button("All", () => plot.zoomToAll())));
  const toolbar = h("div.toolbar", tools, advice, sides, views);
  const legend = h("div.key");
  const cycles = cyclePicker(() => {
    isRepicked = true;
    onChange();
  });
  const element = h("section.card.chart", toolbar, cycles.element, plot.element, legend);
  const card = { element, side: 0, show, isDragged: () => plot.isDragged, close: () => plot.close() };
  const both = h("span", " A change holds for both directions.");
  let [tool, isRepicked] = [null, false];

  function useTool(name) {
    tool = plot.element.dataset.tool = name;
    fill(tools, segments("Tool", TOOLS, name, useTool));
    fill(advice, ADVICE[name], both);
  }

  function show(view, side, standing) {
    const names = view.curves.map((curve, index) => [index, capitalised(curve.direction)]);
    const choose = (index) => {
      card.side = index;
      onChange();
    };
    redraw(sides, [names, side], () => names.length > 1 && segments("Direction", names, side, choose));
    const { readings, backbone, average } = view.curves[side];
    const isThere = {
      used: readings.used.includes(1),
      unused: readings.used.includes(0),
      average: Boolean(average),
      fit: true,
      backbone: backbone.x.length > 1,
      replicates: standing?.replicates.length > 0,
      group: Boolean(standing?.group_curve),
    };
    redraw(legend, isThere, () => key(plot, Object.keys(KEY).filter((part) => isThere[part])));
    both.hidden = names.length < 2 && !average;
    tools.hidden = advice.hidden = views.hidden = !readings.x.length;
    plot.cycleRows = cycles.show(view.curves[side].cycles)?.rows ?? null;
    plot.isLeftOut = leftOutRows(edits);
    legend.hidden = Boolean(plot.cycleRows);
    plot.show(view.curves[side], { standing, refit: isRepicked });
    isRepicked = false;
  }

  const rows = () => plot.curve.readings.rows;
  addHandles(plot, { ...handleMoves(plot, edits), rest: onChange });
  addPointer(plot, {
    onBox: (box) => (tool === "zoom" ? plot.zoomTo(box) : leaveOut(edits, rows(), plot.readingsIn(box))),
    onReading: (index) => tool === "omit" && (putBack(edits, rows(), index) || leaveOut(edits, rows(), [index])),
  });
  useTool("zoom");
  return card;
}

/** The legend, in which each entry shows or hides its part of the plot. */
function key(plot, parts) {
  return parts.map((part) => {
    const toggle = (event) => event.currentTarget.setAttribute("aria-pressed", plot.toggle(part));
    const attributes = { "aria-pressed": String(!plot.hidden.has(part)), title: "Show or hide" };
    return button([h(`span.swatch.${part}`), KEY[part]], toggle, attributes);
  });
}
