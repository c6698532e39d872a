// The origin and the window's ends, which can be dragged, or moved with the arrow keys.

import { h } from "../dom.js";

const STRAY = { pixels: 12, share: 0.25 }; // of a drag: a hand that strays less went straight
const NUDGES = { ArrowLeft: [-2, 0], ArrowRight: [2, 0], ArrowUp: [0, -2], ArrowDown: [0, 2] }; // px
const KEY_PAUSE = 1500; // ms. Keys that follow each other sooner make one move
const PRECISION = 0.25; // px, either way, within which a place is rounded

/**
 * `on.origin`, `on.start` and `on.end` are called as a move begins. Each gives a function that is
 * told, as the move goes on, the range of values that stand for the handle's place: for the origin,
 * how far it has gone along each axis, or null. `on.rest` is called when a drag ends.
 */
export function addHandles(plot, on) {
  edge(plot, on, "start", "From", 0);
  edge(plot, on, "end", "To", 1);
  origin(plot, on);
}

/** Only the tab above the plot takes the pointer, so the readings on its line stay within reach. */
function edge(plot, on, name, label, index) {
  const element = h(`button.handle.${name}`, { "aria-label": `Window ${name}` }, label);
  handle(plot, element, on.rest, {
    at: () => [plot.curve.window[index], null],
    begin() {
      const move = on[name]();
      const stops = [...new Set(plot.curve.readings.x)].sort((a, b) => a - b);
      const home = plot.curve.window[index];
      let at = home;
      return {
        drag(across) {
          move(around(home + across * plot.x.perPixel, plot.x));
          return [across, 0];
        },
        key([across]) {
          if (!across) return;
          const goal = at + across * plot.x.perPixel;
          const next = across > 0 ? stops.findIndex((x) => x >= goal) : stops.findLastIndex((x) => x <= goal);
          if (next < 0) return;
          at = stops[next];
          // The limit falls in the gap beside that reading, which so stays inside the window.
          const outward = index ? 1 : -1;
          const beyond = stops[next + outward] ?? at + outward * plot.x.perPixel;
          move(index ? [at, beyond] : [beyond, at]);
        },
      };
    },
  });
}

function origin(plot, on) {
  const element = h("button.handle.origin", { "aria-label": "Origin", title: "Origin" });
  handle(plot, element, on.rest, {
    at: () => [0, 0],
    begin() {
      const move = on.origin();
      const keyed = [0, 0];
      const shift = (pixels, scale) => (pixels ? around(pixels * scale.perPixel, scale) : null);
      const moveBy = ([across, down]) => move(shift(across, plot.x), shift(down, plot.y));
      return {
        drag(across, down) {
          const straight = straightened(across, down);
          moveBy(straight);
          return straight;
        },
        key(nudge) {
          for (const axis of [0, 1]) keyed[axis] += nudge[axis];
          moveBy(keyed);
        },
      };
    },
  });
}

/** A drag that is nearly level or nearly upright leaves the other axis alone. */
function straightened(across, down) {
  const longer = Math.max(Math.abs(across), Math.abs(down));
  const least = Math.min(longer, Math.max(STRAY.pixels, STRAY.share * longer));
  return [across, down].map((pixels) => (Math.abs(pixels) >= least ? pixels : 0));
}

function around(value, scale) {
  const margin = PRECISION * Math.abs(scale.perPixel);
  return [value - margin, value + margin];
}

function handle(plot, element, rest, { at, begin }) {
  let [drag, keys] = [null, null];

  function put(left, top) {
    element.style.left = `${left}px`;
    if (at()[1] === null) element.style.setProperty("--floor", `${plot.y.from}px`);
    else element.style.top = `${top}px`;
  }

  function resting() {
    const [x, y] = at();
    return [plot.x.pixel(x), plot.y.pixel(y ?? 0)];
  }

  function place() {
    if (drag) return;
    const [x, y] = plot.curve.window && !plot.cycleRows ? at() : [NaN, null];
    element.hidden = !plot.x.holds(x) || (y !== null && !plot.y.holds(y));
    if (!element.hidden) put(...resting());
  }

  element.addEventListener("pointerdown", (event) => {
    event.preventDefault(); // so that the arrow keys go on stepping through the specimens
    document.activeElement.blur();
    element.setPointerCapture(event.pointerId);
    drag = { pointer: plot.placeOf(event), home: resting(), move: null };
    plot.isDragged = true;
  });
  element.addEventListener("mousedown", (event) => event.preventDefault());
  element.addEventListener("pointermove", (event) => {
    if (!drag) return;
    const { left, top } = plot.placeOf(event);
    const offset = [left - drag.pointer.left, top - drag.pointer.top];
    if (!drag.move && Math.hypot(...offset) < 2) return;
    drag.move ??= begin();
    const [across, down] = drag.move.drag(...offset);
    put(drag.home[0] + across, drag.home[1] + down);
  });
  element.addEventListener("lostpointercapture", () => {
    drag = null;
    plot.isDragged = false;
    rest();
  });
  element.addEventListener("keydown", (event) => {
    const nudge = NUDGES[event.key];
    const isGoingOn = nudge && keys && event.timeStamp - keys.time < KEY_PAUSE;
    keys = nudge && { move: isGoingOn ? keys.move : begin(), time: event.timeStamp };
    if (!nudge) return;
    event.preventDefault();
    event.stopPropagation();
    keys.move.key(nudge);
  });
  element.addEventListener("blur", () => (keys = null));
  plot.element.append(element);
  plot.overlays.push(place);
}
