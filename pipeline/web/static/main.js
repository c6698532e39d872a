// Shows the page that the address names.
//
// A page is a function of its element and its query. It gives `load`, which fetches and draws, and
// is called again whenever the workspace changes. It may give `isUnsaved`, `save`, `onKey` and `close`.

import { followActivity } from "./activity.js";
import { link, oneAtATime, problemOf } from "./api.js";
import { ask } from "./dialogs.js";
import { fill, h } from "./dom.js";
import { keepFocus } from "./focus.js";
import { channelsPage } from "./pages/channels.js";
import { chaptersPage } from "./pages/chapters.js";
import { columnsPage } from "./pages/columns.js";
import { comparePage } from "./pages/compare.js";
import { registerPage, textPage } from "./pages/editors.js";
import { filesPage } from "./pages/files.js";
import { overviewPage } from "./pages/overview.js";
import { reportPage } from "./pages/report.js";
import { settingsPage } from "./pages/settings.js";
import { specimenPage } from "./pages/specimen.js";
import { testsPage } from "./pages/tests.js";
import { renewUploads } from "./upload-list.js";
import { acceptDrops } from "./uploads.js";
import { notice } from "./widgets.js";

const PAGES = {
  tests: testsPage,
  specimen: specimenPage,
  columns: columnsPage,
  channels: channelsPage,
  compare: comparePage,
  chapters: chaptersPage,
  report: reportPage,
  settings: settingsPage,
  register: registerPage,
  text: textPage,
  files: filesPage,
};

let shown = { hash: null, query: {}, page: {} };

async function route() {
  if (location.hash === shown.hash) return;
  const hash = location.hash;
  if (shown.page.isUnsaved?.()) {
    history.replaceState(null, "", shown.hash);
    if (!(await mayLeave())) return;
    history.replaceState(null, "", hash || "#/");
  }
  const [, name, search] = location.hash.match(/^#?\/?([^?]*)\??(.*)$/);
  const query = Object.fromEntries(new URLSearchParams(search));
  const element = h("div");
  const open = Object.hasOwn(PAGES, name) ? PAGES[name] : overviewPage;
  shown.page.close?.();
  const page = open(element, query);
  const mine = { hash: location.hash, query, page, load: loader(page, element, query) };
  shown = mine;
  const main = document.getElementById("page");
  main.setAttribute("aria-busy", "true");
  showTrail(query);
  await mine.load();
  if (shown !== mine) return;
  fill(main, element).removeAttribute("aria-busy");
  scrollTo(0, 0);
}

/** A function that loads the page, or shows why it cannot. Unsaved work is never covered. */
function loader(page, element, query) {
  return oneAtATime(async () => {
    try {
      await page.load();
    } catch (error) {
      if (!page.isUnsaved?.()) fill(element, notice(problemOf(error), backLink(query)));
    }
  });
}

function backLink({ series, file, specimen }) {
  const href = series && (file || specimen) ? link("tests", { series }) : "#/";
  return h("a.button", { href }, "Go back");
}

function mayLeave() {
  const content = h("p", "Your changes on this page have not been saved.");
  return ask({ title: "Leave without saving?", content, confirm: "Leave", cancel: "Stay" });
}

function showTrail({ series, file, specimen }) {
  const last = specimen || file;
  fill(
    document.getElementById("trail"),
    h("a", { href: "#/" }, "All series"),
    series && h("a", { href: link("tests", { series }) }, series),
    last && h("span", last),
  );
  document.title = [last, series, "rcfit"].filter(Boolean).join(" · ");
}

function onKey(event) {
  if (event.target.closest("dialog")) return;
  if ((event.ctrlKey || event.metaKey) && event.key === "s" && shown.page.save) {
    event.preventDefault();
    event.target.dispatchEvent(new Event("change")); // which enters what was being typed
    if (shown.page.isUnsaved()) shown.page.save();
  } else if (!event.target.closest("input, select, textarea")) {
    shown.page.onKey?.(event);
  }
}

await followActivity(() => Promise.all([shown.load?.(), renewUploads()]));
keepFocus();
acceptDrops(() => shown.query.series);
addEventListener("hashchange", route);
addEventListener("keydown", onKey);
addEventListener("beforeunload", (event) => shown.page.isUnsaved?.() && event.preventDefault());
route();
