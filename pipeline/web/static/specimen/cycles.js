// Picking out one cycle of a cyclic test, to read it and to correct it alone.

import { h, redraw } from "../dom.js";
import { button, select } from "../widgets.js";

/** `onPick` is called when another cycle is picked, or all of them. */
export function cyclePicker(onPick) {
  const element = h("div.cycles");
  // A correction can renumber the cycles, so the one that is picked is known by a row of its own.
  let row = null;

  /** Draw the picker, and give the picked cycle, or null. */
  function show(cycles) {
    const index = row === null ? -1 : cycles.findLastIndex(({ rows }, i) => !i || rows[0] <= row);
    const pick = (wanted) => {
      const rows = cycles[wanted]?.rows;
      row = rows ? (rows[0] + rows[1]) / 2 : null;
      onPick();
    };
    element.hidden = !cycles.length;
    redraw(element, [cycles, index], () => [controls(cycles.length, index, pick), values(cycles[index])]);
    return cycles[index] ?? null;
  }

  return { element, show };
}

function controls(count, index, pick) {
  const numbered = Array.from({ length: count }, (_, i) => [String(i), `Cycle ${i + 1} of ${count}`]);
  const onchange = (event) => pick(Number(event.target.value));
  const step = (sign, name, by) =>
    button(sign, () => pick(index + by), { "aria-label": name, disabled: index + by < -1 || index + by >= count });
  return [
    h("div.segments", step("‹", "Previous cycle", -1), step("›", "Next cycle", 1)),
    select([["-1", "All cycles"], ...numbered], String(index), { "aria-label": "Cycle", onchange }),
  ];
}

function values(cycle) {
  if (!cycle) return h("span.advice", "Pick a cycle to read it, or to leave out readings of it alone.");
  const facts = cycle.values.map(({ label, text, unit }) => h("span", `${label} `, h("b", text), ` ${unit}`));
  return h("div.facts", facts);
}
