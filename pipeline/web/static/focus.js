// Keeps the keyboard's place when the control that had it is drawn anew, disabled or removed.

const CONTROLS = "a[href], button, input, select, textarea, summary";
const REMEMBERED = 4; // controls that were used last, to fall back on

let current = null;
let used = [];

export function keepFocus() {
  addEventListener("focusin", ({ target }) => {
    if (!target.closest("dialog")) current = placeOf(target);
  });
  for (const kind of ["input", "click", "keyup"]) addEventListener(kind, noteUse, true);
  addEventListener("pointerdown", noteLeaving, true);
  addEventListener("hashchange", () => (used = []));
  const changes = { subtree: true, childList: true, attributeFilter: ["disabled", "hidden"] };
  new MutationObserver(restore).observe(document.body, changes);
}

function noteUse({ target, key }) {
  const control = target.closest?.(CONTROLS);
  if (!control || control.closest("dialog") || control !== document.activeElement) return;
  if (key && !key.startsWith("Arrow")) return;
  used = [placeOf(control), ...used.filter(({ element }) => element !== control)].slice(0, REMEMBERED);
}

/** A press beside every control, as on the plot, gives up the keyboard's place. */
function noteLeaving({ target }) {
  if (target.closest("dialog") || target.closest(`:is(${CONTROLS}, label):not(.handle)`)) return;
  [current, used] = [null, []];
}

function placeOf(element) {
  const ancestors = [];
  for (let parent = element.parentElement; parent; parent = parent.parentElement) ancestors.push(parent);
  return { element, ancestors, identity: identityOf(element) };
}

function identityOf(element) {
  const name = element.getAttribute("name") ?? element.getAttribute("aria-label") ?? element.textContent;
  return `${element.tagName} ${name}`;
}

function isUsable(element) {
  return element.isConnected && !element.disabled && element.getClientRects().length > 0;
}

/** The control itself, or the one that was drawn in its place. */
function successor({ element, ancestors, identity }) {
  if (isUsable(element)) return element;
  const controls = ancestors.find((one) => one.isConnected).querySelectorAll(CONTROLS);
  return [...controls].find((one) => identityOf(one) === identity && isUsable(one));
}

function restore() {
  const active = document.activeElement;
  const isLost = active === document.body || active.disabled;
  if (!current || !isLost || document.querySelector("dialog[open]")) return;
  const control = [current, ...used].map(successor).find(Boolean);
  const target = control ?? current.ancestors.find((one) => isUsable(one) && one.matches("div, section, main"));
  if (target && !control) target.tabIndex = -1;
  target?.focus({ preventScroll: true });
}
