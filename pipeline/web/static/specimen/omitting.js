// Leaving readings out, and putting them back. `rows` holds each reading's row in its file.

const MOST_ROW_RANGES = 20; // beyond which nobody could read the record

function omitted(edits) {
  return edits.text("omit").split(";").map((part) => part.trim()).filter(Boolean);
}

/** The edge of a box cuts a noisy log into many short runs, which are then taken as one. */
export function leaveOut(edits, rows, indices) {
  if (!indices.length) return;
  const [runs, whole] = [runsOf(indices), [indices[0], indices.at(-1)]];
  const isRagged = runs.length > MOST_ROW_RANGES && whole[1] - whole[0] < 2 * indices.length;
  const named = (isRagged ? [whole] : runs).map(([first, last]) => nameOfRows(rows[first], rows[last]));
  edits.change({ omit: [...new Set([...omitted(edits), ...named])].join("; ") });
}

/** Take a reading out of the rows that are left out, and say whether it was among them. */
export function putBack(edits, rows, index) {
  const parts = omitted(edits).flatMap((part) => {
    const [first, last] = rangeOf(part);
    if (!(first <= rows[index] && rows[index] <= last)) return [part];
    const rest = [[first, rows[index - 1]], [rows[index + 1], last]];
    return rest.filter(([from, to]) => from <= to).map((range) => nameOfRows(...range));
  });
  const wasOmitted = parts.join() !== omitted(edits).join();
  if (wasOmitted) edits.change({ omit: parts.join("; ") });
  return wasOmitted;
}

/** Whether a row is among those that are left out. */
export function leftOutRows(edits) {
  const ranges = omitted(edits).map(rangeOf);
  return (row) => ranges.some(([first, last]) => first <= row && row <= last);
}

function rangeOf(part) {
  const [, first, last = first] = part.match(/^rows? (\d+)(?:-(\d+))?$/) ?? [];
  return [Number(first), Number(last)];
}

function nameOfRows(first, last) {
  return first === last ? `row ${first}` : `rows ${first}-${last}`;
}

/** The first and last of each run of consecutive numbers. */
function runsOf(numbers) {
  const runs = [];
  for (const number of numbers) {
    if (runs.at(-1)?.[1] === number - 1) runs.at(-1)[1] = number;
    else runs.push([number, number]);
  }
  return runs;
}
