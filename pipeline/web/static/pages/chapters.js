// Writing a series' own chapters, beside a preview with the results that they quote.

import { get, link, oneAtATime, post, problemOf } from "../api.js";
import { ask, toast } from "../dialogs.js";
import { fill, h, redraw } from "../dom.js";
import { addFile, chooseFiles } from "../uploads.js";
import { button, card, field, notice, primary, select } from "../widgets.js";
import { seriesFrame } from "./frame.js";

const TYPING_PAUSE = 400; // ms, before the preview follows
const HELP = "# Title, ## Section, - a list, | a | table |. {@Start of a caption} gives that figure's or table's number.";

export function chaptersPage(element, { series, name }) {
  const [top, list, remark, fault, refusal] = Array.from({ length: 5 }, () => h("div"));
  const paper = h("article.paper", { "aria-label": "Preview" });
  const editor = h("textarea", { name: "text", "aria-label": "The chapter's text", spellcheck: "true", oninput });
  const saveButton = primary("Save the chapter", save);
  let [view, opened, timer] = [null, null, null];
  const isUnsaved = () => Boolean(opened) && editor.value !== opened.text.replaceAll("\r\n", "\n");

  const preview = oneAtATime(async () => {
    const draft = { series, name: opened.name, text: editor.value };
    const answer = await post("chapter-preview", draft).catch((error) => ({ fault: problemOf(error) }));
    fill(fault, answer.fault && notice(answer.fault));
    paper.classList.toggle("behind", Boolean(answer.fault));
    if (answer.nodes) redraw(paper, answer.nodes, () => answer.nodes.map(elementOf));
  });

  function oninput() {
    saveButton.disabled = !isUnsaved();
    clearTimeout(timer);
    timer = setTimeout(preview, TYPING_PAUSE);
  }

  function insert(text) {
    editor.setRangeText(text, editor.selectionStart, editor.selectionEnd, "end");
    editor.focus();
    oninput();
  }

  async function save() {
    try {
      opened = await post("chapter", { series, name: opened.name, text: editor.value, version: opened.version });
      fill(refusal);
      toast("The chapter is saved. The report will follow.");
      await load();
    } catch (error) {
      fill(refusal, notice(problemOf(error)));
    }
  }

  /** What is being typed stays as it is, whatever has been saved meanwhile. */
  async function load() {
    view = await get("chapter", { series, name });
    redraw(top, view.title, () => seriesFrame(series, view.title, "chapters"));
    redraw(list, [view.names, view.chapter?.name], () => chapterList(series, view));
    redraw(remark, view.is_left_out, () => view.is_left_out && leftOut(series));
    if (!view.chapter) return void fill(element, top, list, invitation());
    if (!isUnsaved() && view.chapter.version !== opened?.version) {
      opened = view.chapter;
      editor.value = opened.version ? opened.text : `# ${opened.name}\n\n`;
    }
    saveButton.disabled = !isUnsaved();
    if (!element.contains(editor)) {
      const quote = button("Quote a result…", () => askForQuote(series).then((text) => text && insert(text)));
      const picture = button("Insert a picture…", () => askForPicture(series, view).then((text) => text && insert(text)));
      const tools = h("div.heading", h("div.tools", quote, picture), saveButton);
      const panes = h("div.pair", card(null, tools, refusal, editor, h("small", HELP)), card("Preview", fault, paper));
      fill(element, top, list, remark, panes);
    }
    preview();
  }

  return { load, isUnsaved, save, close: () => clearTimeout(timer) };
}

/** The server's preview is a tree of tags and texts, so that no markup is ever parsed. */
function elementOf(node) {
  if (typeof node === "string") return node;
  const [tag, attributes, ...children] = node;
  return h(tag, attributes, children.map(elementOf));
}

function chapterList(series, { names, chapter }) {
  const all = [...new Set([...names, ...(chapter ? [chapter.name] : [])])];
  const links = all.map((name) =>
    h("a.button", { href: link("chapters", { series, name }), "aria-current": name === chapter.name && "page" }, name),
  );
  return h("div.tools.chapter-list", links, button("New chapter…", () => askForName(series)));
}

function invitation() {
  const words = "Write your scope, set-up, observations or conclusions here. They are numbered with the report's own.";
  return card("This series has no chapters of its own yet", h("p", words));
}

function leftOut(series) {
  const cause = "The report leaves this chapter out, since the setting “chapters” does not name it.";
  const settings = h("a.button", { href: link("text", { series }) }, "Settings");
  return notice({ severity: "warning", cause, remedy: "Add it there." }, settings);
}

function askForName(series) {
  const box = h("input", { name: "name", required: true, autocomplete: "off", placeholder: "Set-up" });
  const act = async ({ name }) => {
    await get("chapter", { series, name: name.trim() }); // which refuses a name that no file can have
    location.hash = link("chapters", { series, name: name.trim() });
  };
  ask({ title: "New chapter", content: field("Name", box), confirm: "Start writing", act });
}

/** Resolves to the text that quotes a result, if one was chosen. */
async function askForQuote(series) {
  const { tables = [], problem } = await get("quotable", { series }).catch((error) => ({ problem: problemOf(error) }));
  if (!tables.length) return toast(problem?.cause ?? "There are no results to quote yet.");
  const [lists, meaning] = [h("div"), h("span")];
  const same = (names) => names.map((one) => [one, one]);
  const named = (name) => tables.find((table) => table.name === name);
  function offer({ columns, rows, key }) {
    const explain = (name) => fill(meaning, columns.find(([column]) => column === name)[1]);
    const [first] = columns.find(([column]) => column.startsWith("peak_load")) ?? columns[0];
    const onchange = (event) => explain(event.target.value);
    const values = select(same(columns.map(([column]) => column)), first, { name: "column", onchange });
    fill(lists, field("Value", values, meaning), field(`Of the ${key}`, select(same(rows), rows[0], { name: "row" })));
    explain(first);
  }
  const onchange = (event) => offer(named(event.target.value));
  const choice = select(same(tables.map((table) => table.name)), tables[0].name, { name: "table", onchange });
  let text = "";
  offer(tables[0]);
  const act = ({ table, column, row }) => {
    text = `{=${table}.${column} of ${row}}`;
  };
  await ask({ title: "Quote a result", content: [field("Table", choice), lists], confirm: "Insert", act });
  return text;
}

/** Resolves to the text that shows a picture, if one was chosen. */
async function askForPicture(series, { pictures }) {
  const list = select(pictures.map((one) => [one, one]), pictures[0] ?? "", { name: "file", required: true });
  const store = async ([file]) => {
    const stored = file && (await addFile(series, file, `chapters/${file.name}`));
    if (stored) list.append(h("option", { value: stored.file, selected: true }, stored.file));
  };
  const add = button("Add an image…", () => chooseFiles(store, { accept: "image/jpeg,image/png" }));
  const caption = field("Caption", h("input", { name: "caption", required: true, autocomplete: "off" }));
  let text = "";
  const act = ({ file, caption: words }) => {
    text = `\n\n![${words.replace(/[[\]\\]/g, "\\$&")}](<${file}>)\n\n`;
  };
  await ask({ title: "Insert a picture", content: [h("div.inline", field("Picture", list), add), caption], confirm: "Insert", act });
  return text;
}
