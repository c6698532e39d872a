// Questions, and brief messages.

import { problemOf } from "./api.js";
import { fill, h } from "./dom.js";
import { button, field, notice } from "./widgets.js";

const TOAST_TIME = 5000; // ms
const NAME_KEY = "rcfit name";
let signedIn = "";

/**
 * Ask, and pass the form's values to `act`. The dialog stays, with the reason, if that fails.
 * Resolves to whether it was done.
 */
export function ask({ title, content, confirm, cancel = "Cancel", busy = "Saving…", act }) {
  const fault = h("div");
  const submit = h("button.primary", { type: "submit" }, confirm);
  const leave = cancel && button(cancel, () => dialog.close());
  const buttons = h("div.buttons", leave, submit);
  const form = h("form", { onsubmit }, h("h2", title), content, fault, buttons);
  const dialog = h("dialog", { "aria-label": title }, form);

  async function onsubmit(event) {
    event.preventDefault();
    submit.disabled = true;
    submit.textContent = busy;
    if (leave) leave.textContent = "Close"; // which does not call back what was sent
    try {
      await act?.(Object.fromEntries(new FormData(form)));
      dialog.close("done");
    } catch (error) {
      if (!dialog.open) return toast(`${title}: not done. ${problemOf(error).cause}`);
      if (leave) leave.textContent = cancel;
      fill(fault, notice(problemOf(error)));
      submit.disabled = false;
      submit.textContent = confirm;
    }
  }

  document.body.append(dialog);
  dialog.showModal();
  ([...form.querySelectorAll("[required]")].find((input) => !input.value) ?? submit).focus();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    });
  });
}

/** The name that a sign-in proxy gave, or nothing if there is no such proxy. */
export function usePerson(name) {
  signedIn = name;
}

/** The field "by": the person who signed in, or else what was last typed in this browser. */
export function nameField() {
  if (signedIn) return field("Signed in as", h("input", { name: "by", readonly: true, value: signedIn }));
  const value = localStorage.getItem(NAME_KEY) ?? "";
  const oninput = (event) => localStorage.setItem(NAME_KEY, event.target.value);
  return field("Your name", h("input", { name: "by", required: true, value, oninput }));
}

export function reasonField(value = "", help = "The report lists it.") {
  const input = h("input", { name: "reason", required: true, value, autocomplete: "off" });
  return field("Reason", input, help);
}

export function toast(...content) {
  const message = h("div.toast", content);
  document.getElementById("toasts").append(message);
  setTimeout(() => message.remove(), TOAST_TIME);
}
