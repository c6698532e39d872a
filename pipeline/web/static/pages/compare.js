// Any tests and groups, of any series, over one another on one plot.

import { get, link, post, problemOf } from "../api.js";
import { fill, h, redraw } from "../dom.js";
import { LinesPlot, styleOf, swatch } from "../plot/lines.js";
import { button, card, counted, field, notice, select, table } from "../widgets.js";
import { seriesFrame } from "./frame.js";

const LISTED = 200; // names of each sort. A search finds the rest
const SORTS = { group: "Groups", test: "Tests" };
const WIDTHS = { group: 2.8, test: 1.3 }; // px

/** The address of this page with one test or group on it. */
export function comparing(series, sort, name) {
  return link("compare", { series, show: JSON.stringify([{ series, sort, name }]) });
}

export function comparePage(element, { series, show }) {
  const [top, lists, source, legend, remarks] = Array.from({ length: 5 }, () => h("div"));
  const search = h("input", { type: "search", "aria-label": "Find a test or group", oninput: drawLists });
  const loops = h("input", { type: "checkbox", name: "loops", onchange: drawPlot });
  const withLoops = h("label.tick", loops, "Draw the loops of cyclic tests");
  const invitation = h("p.quiet", "Tick the tests and groups to draw. Drag a box to zoom.");
  const plot = new LinesPlot("The chosen tests and groups");
  const isSame = (one, other) => ["series", "sort", "name"].every((key) => one[key] === other[key]);
  let [chosen, listed, offer, overlay, asked] = [parsed(show), series, null, null, 0];

  function choose(ones, isOn) {
    const others = chosen.filter((other) => !ones.some((one) => isSame(one, other)));
    chosen = isOn ? [...others, ...ones] : others;
    history.replaceState(null, "", link("compare", { series, show: JSON.stringify(chosen) }));
    drawLists();
    fetchCurves();
  }

  function tick(one) {
    const checked = chosen.some((other) => isSame(one, other));
    const onchange = (event) => choose([one], event.target.checked);
    const box = h("input", { type: "checkbox", name: `${one.sort} ${one.name}`, checked, onchange });
    return h("label.tick", box, h("span", one.name));
  }

  /** A search finds a test by its group's name too. */
  function drawLists() {
    const wanted = search.value.trim().toLowerCase();
    const parts = Object.entries(SORTS).map(([sort, title]) => {
      const found = offer[sort].filter((words) => words.join("\n").toLowerCase().includes(wanted));
      const ones = found.slice(0, LISTED).map(([name]) => ({ series: listed, sort, name }));
      const all = button("All", () => choose(ones, true), { "aria-label": `All these ${sort}s` });
      const rest = found.length > LISTED && h("small", `${found.length - LISTED} more. Search for them.`);
      return ones.length > 0 && [h("div.heading", h("h3", title), all), ones.map(tick), rest];
    });
    const nothing = offer.is_loading ? h("p.loading", "Reading the tests…") : h("p.quiet", "Nothing matches.");
    fill(lists, parts.some(Boolean) ? parts : nothing);
  }

  async function fetchCurves() {
    const turn = ++asked;
    const answer = await post("overlay", { series, chosen }).catch((error) => ({ curves: [], problems: [problemOf(error)] }));
    if (turn !== asked || JSON.stringify(answer) === JSON.stringify(overlay)) return;
    overlay = answer;
    drawPlot();
  }

  function drawPlot() {
    const { curves, axes, problems } = overlay;
    const lines = curves.map((curve, number) => {
      const name = curve.series === series ? curve.label : `${curve.series}: ${curve.label}`;
      return { ...curve, ...(loops.checked && curve.loops), name, ...styleOf(number), width: WIDTHS[curve.sort] };
    });
    const rows = lines.map((line, number) => [
      h("div.named", swatch(line), h("span", line.name)),
      line.peak,
      line.note,
      button("×", () => choose([curves[number]], false), { "aria-label": `Remove ${line.name}` }),
    ]);
    const clear = button(`Clear ${counted(chosen.length, "choice")}`, () => choose(chosen, false));
    fill(legend, rows.length > 0 && table(["Curve", "Peak", "", ""], rows), chosen.length > 0 && clear);
    fill(remarks, problems.map((problem) => notice(problem)));
    withLoops.hidden = !curves.some((curve) => curve.loops);
    invitation.hidden = lines.length > 0;
    plot.element.hidden = !lines.length;
    if (lines.length) plot.show(axes, lines);
  }

  async function load() {
    const fresh = await get("comparable", { series: listed });
    const isNew = JSON.stringify(fresh) !== JSON.stringify(offer);
    offer = fresh;
    if (listed === series) redraw(top, offer.title, () => seriesFrame(series, offer.title, "compare"));
    const onchange = (event) => {
      listed = event.target.value;
      load();
    };
    const names = offer.series.map((name) => [name, name]);
    redraw(source, names, () => names.length > 1 && field("Series", select(names, listed, { onchange })));
    if (top.parentNode !== element) {
      const picker = card(null, source, field("Find", search), h("div.choices", lists));
      const chart = card(null, remarks, invitation, withLoops, plot.element, legend);
      fill(element, top, h("div.comparing", picker, chart));
    }
    if (isNew) drawLists();
    await fetchCurves();
  }

  return { load, close: () => plot.close() };
}

/** The choice in an address. One that was cut short or mistyped is no choice. */
function parsed(text) {
  try {
    return JSON.parse(text).map(({ series, sort, name }) => ({ series, sort, name }));
  } catch {
    return [];
  }
}
