// What the server is doing: shown in the top bar, and a cue to renew the page.

import { get, useToken } from "./api.js";
import { usePerson } from "./dialogs.js";
import { fill, h } from "./dom.js";
import { useFileLimit } from "./upload-list.js";
import { counted } from "./widgets.js";

const ASK_EVERY = { idle: 1000, working: 400, waiting: 700, stopped: 2000, gone: 2000 }; // ms
const WORDS = {
  idle: "Up to date",
  working: "Updating",
  waiting: "Another run is at work",
  stopped: "Not updating",
  gone: "Not connected",
};
const BANNERS = {
  waiting:
    "Another run, such as the nightly one, is at work here. Your files and corrections are " +
    "saved as usual. The tables and reports will follow when it has ended.",
  stopped: "The tables and reports are not being updated just now. rcfit is trying again.",
  gone: "rcfit is not running. Start it again, and this page will carry on. What you saved is safe.",
};

/** Keep asking. `onNews` is called whenever something in the workspace may have changed. */
export async function followActivity(onNews) {
  let seen = null;
  async function ask() {
    const activity = await get("activity").catch(() => ({ state: "gone" }));
    show(activity);
    if (activity.token) {
      useToken(activity.token);
      useFileLimit(activity.file_limit);
      usePerson(activity.person);
      const version = `${activity.token} ${activity.version}`;
      if (seen !== null && version !== seen) onNews();
      seen = version;
    }
    setTimeout(ask, ASK_EVERY[activity.state]);
  }
  await ask();
}

function show({ state, step, done, total, behind }) {
  const bar = document.getElementById("activity");
  const isCounting = state === "working" && total > 1;
  const lag = behind?.length > 0 && `${counted(behind.length, "series is", "series are")} not up to date`;
  bar.dataset.state = lag ? "behind" : state;
  fill(
    bar,
    h("span.lamp"),
    h("span.words", (state === "working" && step) || lag || WORDS[state]),
    isCounting && h("progress", { max: total, value: done }),
  );
  const banner = document.getElementById("banner");
  const words = BANNERS[state] ?? "";
  banner.hidden = !words;
  if (banner.textContent !== words) banner.textContent = words;
}
