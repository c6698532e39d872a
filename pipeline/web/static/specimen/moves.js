// What moving a handle of the plot means as a correction. Only what was moved is written.

/** The `origin`, `start` and `end` that `addHandles` takes. */
export function handleMoves(plot, edits) {
  const quantity = (range, axis) => `${shortestWithin(range)} ${axis.unit}`.trim();

  /** The register takes origins in the file's own terms. A window that was set stays on its readings. */
  function origin() {
    const [set, { x, y, limits }] = [edits.gesture(), plot.curve];
    const moved = (axis, shift) => quantity(shift.map((by) => axis.origin + axis.sign * by), axis);
    return (across, up) => {
      const texts = {};
      if (across) texts.deformation_origin = moved(x, across);
      if (up) texts.load_origin = moved(y, up);
      for (const [column, limit] of Object.entries(across ? limits : {})) {
        if (limit !== null) texts[column] = quantity(across.map((by) => Math.max(limit - by, 0)), x);
      }
      set(texts);
    };
  }

  function start() {
    const [set, { x }] = [edits.gesture(), plot.curve];
    return (range) => set({ min_deformation: range[0] > 0 ? quantity(range, x) : "" });
  }

  /** Preparation ends the window at the peak, unless it is told to go on. */
  function end() {
    const [set, { x, peak_at }] = [edits.gesture(), plot.curve];
    return (range) => set({ max_deformation: quantity(range, x), ...(range[0] > peak_at && { tail: "no" }) });
  }

  return { origin, start, end };
}

/** The number with the fewest digits that lies well inside a range. */
function shortestWithin([first, second]) {
  const [middle, room] = [(first + second) / 2, 0.4 * Math.abs(second - first)];
  for (let digits = 1; digits < 12; digits++) {
    const rounded = Number(middle.toPrecision(digits));
    if (Math.abs(rounded - middle) <= room) return rounded;
  }
  return Number(middle.toPrecision(12));
}
