// Saving how a file is read: for that file, or for the others of its series too.

import { post, problemOf } from "../api.js";
import { ask, nameField, reasonField } from "../dialogs.js";
import { fill, h } from "../dom.js";
import { counted, notice } from "../widgets.js";

const NAMED = 5; // files, in one sentence

/** `request` is the one that was previewed. Resolves to whether it was saved. */
export function askToSaveReading({ title, help, reason }, request) {
  const reach = h("div", { "aria-live": "polite" });
  const forSeries = h("input", { type: "checkbox", name: "for_series", onchange: showReach });
  let isWarned = false;

  async function showReach() {
    fill(reach, forSeries.checked && h("p.loading", "Trying it on the other files…"));
    if (!forSeries.checked) return;
    try {
      const { mend, change } = await post("reach", request);
      isWarned = change.length > 0;
      if (forSeries.checked) fill(reach, reachInWords(mend, change));
    } catch (error) {
      fill(reach, notice(problemOf(error)));
    }
  }

  const tick = h("label.tick", forSeries, "Use them for the whole series too");
  const act = ({ by, reason }) =>
    post("corrections", { ...request, by, reason, for_series: forSeries.checked, may_change_others: isWarned });
  return ask({ title, content: [tick, h("small", help), reach, nameField(), reasonField(reason)], confirm: "Save", act });
}

function reachInWords(mend, change) {
  const named = (files) => `${files.slice(0, NAMED).join(", ")}${files.length > NAMED ? " and others" : ""}`;
  const cause = `This changes the readings of ${counted(change.length, "other file")}: ${named(change)}.`;
  return [
    mend.length > 0 && h("p", `${counted(mend.length, "more file")} can then be read: ${named(mend)}.`),
    change.length > 0 && notice({ severity: "warning", cause, remedy: "Save only if you mean that." }),
    !mend.length && !change.length && h("p", "No other file of the series changes today."),
  ];
}
