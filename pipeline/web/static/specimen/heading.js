// A specimen's name, whether it counts, and the way to the next one.

import { link } from "../api.js";
import { toast } from "../dialogs.js";
import { h } from "../dom.js";
import { comparing } from "../pages/compare.js";
import { badge, button, segments } from "../widgets.js";

const USES = [
  ["auto", "Automatic", "It counts unless it is unsound."],
  ["keep", "Keep", "You have looked at it, and it counts whatever its flags."],
  ["exclude", "Exclude", "It stays out of the recommended values."],
];
const KEYS = { ArrowLeft: "previous", ArrowRight: "next", n: "next_to_check", p: "previous_to_check" };

export function specimenHeading(series, saved, verdict, context, edits) {
  const place = context?.position && `${context.position} of ${context.count}`;
  const state = context?.is_passed_over ? "unsound" : verdict.state;
  const subject = { series, file: saved.file, specimen: saved.name };
  const columns = h("a", { href: link("columns", subject) }, "Columns and units");
  const channels = h("a", { href: link("channels", subject) }, "Channels and formulas");
  const filing = h("a", { href: link("files", { series, file: saved.file }) }, "Replace, move or withdraw");
  const source = saved.file ? [`${saved.file} · `, columns, " · ", channels, " · ", filing] : "Given as parameters";
  const compare = h("a", { href: comparing(series, "test", saved.name) }, "Compare");
  const facts = h("p.quiet", place && `${place} · `, source, " · ", compare);
  const step = (label, key, name) =>
    button(label, () => stepByKey(key, series, context), {
      "aria-label": name,
      title: `${name} (key: ${key.replace("Arrow", "").toLowerCase()})`,
      disabled: !context?.steps[KEYS[key]],
    });
  const actions = h(
    "div.actions",
    verdict.state !== "error" && segments("Use in the results", USES, verdict.use, (use) => choose(use, edits)),
    h("div.segments", step("←", "ArrowLeft", "Previous specimen"), step("→", "ArrowRight", "Next specimen")),
    step(["Next to check ", h("kbd", "N")], "n", "Next to check"),
  );
  return h("div.heading", h("div", h("h1", saved.name, badge(state)), facts), actions);
}

function choose(use, edits) {
  // An empty text would leave a yes in the register in force.
  const text = (column) => (use === column ? "yes" : edits.inRegister(column) && "no");
  edits.change({ exclude: text("exclude"), keep: text("keep") });
}

export function stepByKey(key, series, context) {
  const name = KEYS[key] ?? KEYS[key.toLowerCase()];
  const target = context?.steps[name];
  if (target) location.hash = link("specimen", { series, ...target });
  else if (context?.count && name?.endsWith("to_check")) toast("No other specimen needs a look.");
}
