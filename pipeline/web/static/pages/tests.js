// One series: what needs a person, its specimens and its recommended values.

import { get, link } from "../api.js";
import { fill, h, redraw, svg } from "../dom.js";
import { openNote, valueText } from "../specimen/panels.js";
import { dropArea } from "../uploads.js";
import { badge, button, card, counted, fewOf, table } from "../widgets.js";
import { comparing } from "./compare.js";
import { problemNotice, seriesFrame } from "./frame.js";

const AT_ONCE = 60; // specimens. Thousands of plots would make the page slow
const PROBLEMS_SHOWN = 4;

export function testsPage(element, { series }) {
  const [top, count, grid, bottom] = [h("div"), h("h2"), h("div"), h("div")];
  const search = h("input", { type: "search", placeholder: "Find a specimen or group", oninput: load });
  const specimens = h("section", h("div.heading", count, search), grid);
  let [limit, asked] = [AT_ONCE, 0];

  async function load() {
    const turn = ++asked;
    const view = await get("series", { series, search: search.value, limit });
    if (turn !== asked) return;
    const { title, problems, groups, other_files } = view;
    const isLoading = view.is_loading && !view.count;
    const isEmpty = !(view.count || problems.length || isLoading || view.has_studies);
    redraw(top, [title, problems, isLoading, view.has_studies, view.faults], () => [
      seriesFrame(series, title, "tests", view),
      attention(series, problems),
      isLoading && card(null, h("p.loading", "Reading and fitting the tests…")),
      view.has_studies && studiesNote(series),
    ]);
    fill(count, counted(view.count, "specimen"));
    redraw(grid, [view.specimens, view.matching], () => tiles(series, view, showMore));
    redraw(bottom, [groups, view.evaluated, other_files, isEmpty], () => [
      view.evaluated && byGroup(`Means by ${view.evaluated.standard}`, view.evaluated.groups),
      byGroup("Recommended values", groups, (name) => h("a", { href: comparing(series, "group", name) }, "Compare")),
      invitation(series, isEmpty),
      otherFiles(series, other_files),
    ]);
    specimens.hidden = !view.count;
    if (top.parentNode !== element) fill(element, top, specimens, bottom);
  }

  function showMore() {
    limit += 4 * AT_ONCE;
    load();
  }

  return { load };
}

function attention(series, problems) {
  const notices = problems.map((problem) => problemNotice(series, problem));
  return notices.length > 0 && h("section", h("h2", "What needs you"), fewOf(notices, PROBLEMS_SHOWN));
}

function studiesNote(series) {
  const report = h("a", { href: link("report", { series }) }, "its report and workbook");
  return h("p.quiet.studies", "This series has design studies. Their results are in ", report, ".");
}

function tiles(series, { specimens, matching }, showMore) {
  const hidden = matching - specimens.length;
  return [
    h("div.tiles", specimens.map((specimen) => tile(series, specimen))),
    !matching && h("p.quiet", "No specimen or group matches."),
    hidden > 0 && button(`Show more (${hidden.toLocaleString("en")} left)`, showMore, { class: "wide" }),
  ];
}

function invitation(series, isEmpty) {
  const words = isEmpty ? h("h2", "Drop test files here") : "Drop test files, photos or a register here.";
  return h(isEmpty ? "section.welcome" : "section", dropArea(series, words));
}

function tile(series, { name, file, state, group, peak, plot, is_corrected }) {
  const result = peak ? `Peak ${peak}` : plot && "Given as parameters";
  return h(
    `a.tile.${state}`,
    { href: link("specimen", { series, file, specimen: name }) },
    h("div.name", h("b", name), state !== "counts" && badge(state)),
    plot ? thumbnail(plot) : h("div.no-plot", "No curve"),
    h("small", [result, is_corrected && "corrected"].filter(Boolean).join(" · ")),
    h("small.group-name", { title: group }, group),
  );
}

function thumbnail(plot) {
  const paths = Object.entries(plot).map(([part, d]) => svg("path", { class: part, d }));
  const axes = !plot.loops && svg("path", { class: "axes", d: "M0 0V100H200" });
  return svg("svg", { viewBox: "-4 -5 208 110", "aria-hidden": "true" }, axes, paths);
}

function byGroup(title, all, action = () => null) {
  if (!all.length) return null;
  const labels = [...new Set(all.flatMap((group) => group.values.map((value) => value.label)))];
  const cell = (value) => value && [valueText(value), h("small", ` ${value.unit}`)];
  const rows = all.map(({ name, values }) => [
    name,
    ...labels.map((label) => cell(values.find((value) => value.label === label))),
    action(name),
  ]);
  const note = h("small", openNote(all.flatMap((group) => group.values)));
  return h("section.numbers", card(title, table(["Group", ...labels, ""], rows), note));
}

function otherFiles(series, files) {
  if (!files.length) return null;
  const rows = files.map(({ file, use, can_open }) => [
    can_open ? h("a", { href: link("columns", { series, file }) }, file) : file,
    use,
  ]);
  return h("details.card", h("summary", counted(files.length, "other file")), table(["File", "Use"], rows));
}
