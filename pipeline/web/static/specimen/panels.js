// What is said about a specimen beside its plot.

import { address, link } from "../api.js";
import { h } from "../dom.js";
import { addFile, chooseFiles } from "../uploads.js";
import { button, card, notice } from "../widgets.js";

/** Problems, and the flags that ask for an action, each with the buttons that answer it. */
export function notices(series, { file, name }, problems, flags, edits) {
  const columns = () => h("a.button", { href: link("columns", { series, file, specimen: name }) }, "Columns and units");
  const answers = ({ answer, is_unsound }) => [
    answer && button(answer.label, () => edits.change(answer.values)),
    button(is_unsound ? "Keep it" : "Accept as it is", () => edits.change({ keep: "yes" })),
  ];
  return [
    problems.map((one) => notice(one.file === file ? { ...one, file: "" } : one, one.is_of_columns && columns())),
    flags.map((flag) => notice(flag, answers(flag))),
  ];
}

/** A value, with the report's dagger if the readings do not determine it. */
export function valueText({ text, is_determined }) {
  return is_determined ? text : `${text}†`;
}

/** What the signs beside these values mean. */
export function openNote(values) {
  return [
    values.some((value) => !value.is_determined) && "† The tests do not pin this value down. ",
    values.some((value) => value.text.startsWith("≥")) && "≥ marks a lower bound.",
  ];
}

/** A curve's parameters and measured values, with what they were if `saved` is given. */
export function valuesPanel(curve, saved, remarks) {
  return card(
    [curve.model, curve.direction && h("span.quiet", curve.direction), intervalHead(curve.parameters, saved)],
    valueTable(curve.parameters, saved?.parameters),
    h("small", curve.note, " ", openNote(curve.parameters)),
    curve.measured.length > 0 && [h("h3", "Measured", intervalHead(curve.measured, saved, "What the readings allow")), valueTable(curve.measured, saved?.measured)],
    h("small", openNote(curve.measured)),
    remarks.map((text) => h("p.remark", text)),
  );
}

/** The values by the series' test procedure, with what they were if `saved` is given. */
export function procedurePanel({ evaluation }, saved) {
  if (!evaluation) return null;
  const { standard, values, remarks } = evaluation;
  const notes = [h("small", openNote(values)), remarks.map((text) => h("p.remark", text))];
  return card(`By ${standard}`, valueTable(values, saved?.evaluation?.values), notes);
}

function intervalHead(values, isEdited, words = "95% interval") {
  return !isEdited && values.some((value) => value.interval) && h("small.aside", words);
}

/** The specimen's group as it would be, and any group that it would leave. */
export function groupPanel(series, context, standing, isEdited) {
  if (context?.is_passed_over) return card("Its group", h("p.quiet", "It is in no group, and does not count."));
  if (context?.is_stopped) return card("Its group", h("p.quiet", "There are no groups until the error is mended."));
  if (!standing) return card("Its group", h("p.loading", "Reading the rest of the series…"));
  const parts = standing.groups.map(({ name, before, after }, index) => [
    index > 0 && h("h3", "The group that it leaves"),
    h("p.group-name", name),
    after.length
      ? valueTable(after, isEdited ? before : null)
      : h("p.remark", "No specimen counts here, so nothing is recommended."),
  ]);
  const others = standing.replicates.map(({ name, file, counts }) =>
    h(counts ? "a" : "a.struck", { href: link("specimen", { series, file, specimen: name }) }, name),
  );
  const more = standing.replicate_count - others.length;
  const rest = more > 0 && h("span", `${more} more`);
  const replicates = others.length > 0 && h("div.others", h("span.quiet", "Replicates:"), others, rest);
  const note = h("small", openNote(standing.groups.flatMap(({ after }) => after)));
  return h("div.group", card(isEdited ? "Its group, if you save" : "Its group", parts, note, replicates));
}

function valueTable(values, earlier) {
  const rows = values.map((value, index) => {
    const was = earlier?.find((old) => old.label === value.label)?.text;
    const hasMoved = was !== undefined && was !== value.text;
    const last = hasMoved ? h("td.was", `was ${was}`) : h("td.quiet", value.interval);
    const cells = [h("th", { title: value.meaning }, value.label), h("td", valueText(value)), h("td.unit", value.unit)];
    const isSaidBelow = values[index + 1]?.reason === value.reason;
    const reason = value.reason && !isSaidBelow && h("tr.reason", h("td", { colspan: 4 }, value.reason));
    return [h(hasMoved ? "tr.moved" : "tr", cells, last), reason];
  });
  return h("table.values", h("tbody", rows));
}

/** Which directions of a cyclic test give results, with the way to overrule that. */
export function directionsPanel(series, { directions }) {
  const settings = h("a", { href: link("settings", { series }) }, "for the series");
  return directions && card("Directions", h("p", directions), h("small", "Change it ", settings, ", or below the plot."));
}

export function photos(series, view) {
  const pictures = view.photos.map((name) => {
    const href = address("files/photo", { series, name });
    return h("a", { href, target: "_blank" }, h("img", { src: href, alt: name, title: name }));
  });
  const store = ([file]) => file && addFile(series, file, `${view.photo_folder}/${file.name}`);
  const add = button("Add a photo…", () => chooseFiles(store, { accept: "image/jpeg,image/png" }));
  return card(null, h("div.heading", h("h2", "Photos"), add), pictures.length > 0 && h("div.photos", pictures));
}

export function preparation({ steps }) {
  return steps.length > 0 && card("What rcfit did to the readings", h("ul", steps.map((step) => h("li", step))));
}
