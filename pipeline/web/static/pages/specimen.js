// One specimen: its plot, its values and its corrections.

import { link, oneAtATime, post, problemOf } from "../api.js";
import { fill, h, redraw } from "../dom.js";
import { Edits } from "../specimen/edits.js";
import { correctionForm } from "../specimen/form.js";
import { specimenHeading, stepByKey } from "../specimen/heading.js";
import { directionsPanel, groupPanel, notices, photos, preparation, procedurePanel, valuesPanel } from "../specimen/panels.js";
import { plotCard } from "../specimen/plot-card.js";
import { askToSave, saveBar, savedCorrections } from "../specimen/record.js";

const DRAG_PAUSE = 200; // ms, that a hand must rest before the group is worked out

export function specimenPage(element, query) {
  const [heading, alerts, values, directions, group] = Array.from({ length: 5 }, () => h("div"));
  const [record, pictures, steps, bar] = Array.from({ length: 4 }, () => h("div"));
  const edits = new Edits(onEdit);
  const chart = plotCard(edits, draw);
  const form = correctionForm(edits, (values) => post("preview", { ...subject(), values }));
  // `saved` is what the tables hold. `shown` has the edits too, and `context` its group.
  let [saved, shown, context, faults] = [null, null, null, {}];
  const isFaulty = () => Object.keys(faults).length > 0;
  let [turns, isOpen] = [0, true];
  const subject = () => ({ ...query, specimen: saved?.name ?? query.specimen, sha256: saved?.sha256 });
  const refit = drawing(async (asked) => {
    const answer = edits.count ? await post("preview", asked) : saved;
    faults = answer.faults;
    if (!isFaulty()) {
      shown = answer;
      edits.start(shown);
    }
  });
  const regroup = drawing(async (asked) => {
    context = await post("group", asked);
  });

  function onEdit() {
    form.show(shown, faults, context?.group_names);
    drawBar();
    follow();
  }

  function drawBar() {
    redraw(bar, [edits.values, faults], () => saveBar(edits, shown, { faults, save }));
  }

  /** Fit with the latest edits. The group, which may be large and slow, follows once they rest. */
  async function follow() {
    const turn = ++turns;
    element.dataset.fitting = "yes";
    await refit();
    if (chart.isDragged()) await new Promise((resolve) => setTimeout(resolve, DRAG_PAUSE));
    if (turn === turns && !isFaulty()) await regroup();
    if (turn === turns) element.dataset.fitting = "no";
  }

  /** A request with the latest edits, whose outcome is drawn. */
  function drawing(request) {
    return oneAtATime(async () => {
      try {
        await request({ ...subject(), values: { ...edits.values }, seen: edits.seen });
      } catch (error) {
        faults = { "": problemOf(error) };
      }
      if (isOpen) draw();
    });
  }

  function draw() {
    const side = chart.side < shown.curves.length ? chart.side : 0;
    const [curve, standing] = [shown.curves[side], context?.curves[side]];
    const { series } = query;
    const verdict = context?.curves.length ? context.verdict : shown.verdict;
    const problems = [...shown.problems, ...(context?.problems ?? [])];
    const place = [context?.position, context?.count, context?.steps, context?.is_passed_over, context?.is_stopped];
    redraw(heading, [saved.name, verdict, place], () => specimenHeading(series, saved, verdict, context, edits));
    // A notice that came or went in mid-drag would move the plot under the pointer.
    if (!chart.isDragged()) {
      redraw(alerts, [problems, verdict], () => notices(series, saved, problems, verdict.flags, edits));
    }
    const before = edits.count ? saved.curves[side] : null;
    fill(values, curve && [procedurePanel(curve, before), valuesPanel(curve, before, (standing ?? curve).remarks)]);
    redraw(group, [standing?.groups, place, edits.count, !curve], () =>
      curve && groupPanel(series, context, standing, edits.count > 0),
    );
    redraw(directions, shown.directions, () => directionsPanel(series, shown));
    fill(steps, curve && preparation(curve));
    drawBar();
    form.show(shown, faults, context?.group_names);
    chart.element.hidden = !curve;
    if (curve) chart.show(shown, side, standing);
  }

  async function save() {
    if (!edits.count || isFaulty()) return;
    if (!(await askToSave({ ...subject(), seen: edits.seen }, edits.values, shown))) return;
    edits.forget();
    await load();
  }

  async function load() {
    const fresh = await post("preview", { ...subject(), values: {} });
    if (!isOpen) return;
    if (!fresh.is_read) return location.replace(link("columns", { series: query.series, file: fresh.file }));
    if (JSON.stringify(fresh) !== JSON.stringify(saved)) saved = fresh;
    if (!edits.count) shown = saved;
    edits.start(shown);
    redraw(record, [saved.saves, saved.sha256], () => savedCorrections(subject(), saved.saves, load));
    redraw(pictures, [saved.photos, saved.photo_folder], () => photos(query.series, saved));
    if (heading.parentNode !== element) {
      const main = h("div.main", chart.element, record, form.element, steps);
      fill(element, heading, alerts, h("div.specimen", main, h("aside", values, h("div", directions, group), pictures)), bar);
    }
    draw();
    follow();
  }

  function onKey(event) {
    const isCommand = event.ctrlKey || event.metaKey;
    if (isCommand && event.key === "z") {
      event.preventDefault();
      edits.stepBack();
    } else if (!isCommand && !event.altKey) {
      stepByKey(event.key, query.series, context);
    }
  }

  function close() {
    isOpen = false;
    chart.close();
  }

  return { load, save, onKey, close, isUnsaved: () => edits.count > 0 };
}
