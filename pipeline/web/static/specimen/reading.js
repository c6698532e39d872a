// Trying another way to read a file, by its columns or by formulas, with the curve that it gives.

import { link, oneAtATime, post, problemOf } from "../api.js";
import { toast } from "../dialogs.js";
import { fill, h } from "../dom.js";
import { Plot } from "../plot/plot.js";
import { field, notice, primary, select } from "../widgets.js";
import { askToSaveReading } from "./reading-save.js";

/**
 * `hints` are the person's choices, by register column. `whom` lets them choose one test of a file
 * of several, and `outcome` shows the curve. `onTrial` is given each answer of the server.
 */
export function readingTrial(page, { series, file, specimen }, words, onTrial = () => {}) {
  const [whom, outcome, plot] = [h("div"), h("div.outcome"), new Plot()];
  let [view, sha256] = [null, ""];
  const isForOne = () => Boolean(specimen) && view.names.length > 1;
  const saved = () => (isForOne() ? view.own_hints : view.hints);
  const changes = () => Object.entries(self.hints).filter(([name, hint]) => hint !== (saved()[name] ?? ""));

  /** With nothing changed, what is saved can still be passed on to the series. */
  function request() {
    const values = changes().length ? Object.fromEntries(changes()) : saved();
    return { series, file, specimen: view.is_read ? view.name : "", values, scope: isForOne() ? "test" : "file" };
  }

  /** Start again from what is saved. */
  function start(fresh) {
    view = fresh;
    self.hints = { ...saved() };
    const tests = view.names.map((name) => [name, `${name} alone`]);
    const onchange = ({ target }) => {
      location.hash = link(page, { series, file, specimen: target.value });
    };
    const choices = [...tests, ["", `All ${tests.length} tests in the file`]];
    fill(whom, tests.length > 1 && field("Choose for", select(choices, isForOne() ? view.name : "", { onchange })));
    if (view.is_read) self.attempt();
    else fill(outcome, h("p.quiet", "The curve shows here once the file can be read."));
  }

  const attempt = oneAtATime(async () => {
    const failed = (error) => ({ curves: [], problems: [problemOf(error)], faults: {} });
    const trial = await post("preview", request()).catch(failed);
    const [curve] = trial.curves;
    sha256 = trial.sha256;
    onTrial(trial);
    if (!curve) return void fill(outcome, stillNeeded(trial.problems));
    if (trial.fault) return void fill(outcome, notice(trial.fault));
    const [peak, [load, deformation]] = [curve.measured[0], trial.columns];
    const source = h("p.quiet", `${trial.name}: “${load}” against “${deformation}”, in this series' units.`);
    const notices = trial.problems.map((problem) => notice({ ...problem, file: "" }));
    const asRead = trial.peak_as_read && `, or ${trial.peak_as_read}`;
    const question = h("p", "Its peak is ", h("b", `${peak.text} ${peak.unit}`, asRead), ". Is that right?");
    const use = primary("Use this…", save, { disabled: !Object.keys(request().values).length });
    fill(outcome, source, plot.element, notices, h("div.heading", question, use));
    plot.show(curve, { refit: true });
  });

  async function save() {
    if (!(await askToSaveReading(words, { ...request(), sha256 }))) return;
    self.hints = { ...saved() };
    toast(`${file} is now read.`);
    location.hash = link("specimen", { series, file, specimen });
  }

  const isChanged = () => Boolean(view) && changes().length > 0;
  const self = { hints: {}, whom, outcome, start, attempt, isChanged, close: () => plot.close() };
  return self;
}

/** Why there is no curve yet. While choices remain to be made, that is no error. */
function stillNeeded(problems) {
  const words = (problem) =>
    problem.is_of_columns ? h("p.quiet", `No curve yet. ${problem.cause}`) : notice({ ...problem, file: "" });
  return problems.length ? problems.map(words) : h("p.quiet", "No curve yet.");
}
