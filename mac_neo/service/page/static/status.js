// What stands above the answer: its summary, what can be done about it, and what went wrong.

import { byId, element } from "./dom.js";

/** While a search is busy, the answer before it stays, faded, so that the page does not jump. */
export function setState(text, { busy = false, answered = false, canSave = answered } = {}) {
  const answer = byId("answer");
  // What has the focus here is about to go, and the keyboard would start again from the top of the page.
  if (document.activeElement.closest("main, #person")) byId("summary").focus({ preventScroll: true });
  byId("summary").textContent = text;
  byId("copy").disabled = !answered;
  byId("save").disabled = !canSave;
  answer.ariaBusy = String((answer.inert = busy));
  showProblem(null);
  showRemedies([]);
  if (busy) return;
  byId("terms").textContent = "";
  answer.hidden = !answered;
  showWarnings([]);
  document.title = "mac-neo";
}

export function showProblem(message) {
  Object.assign(byId("problem"), { hidden: !message, textContent: message });
}

export function showWarnings(warnings) {
  byId("warnings").replaceChildren(
    ...warnings.map((warning) => element("p", { className: "notice" }, warning)),
  );
}

/** A click calls `apply(remedy)`. */
export function showRemedies(remedies, apply) {
  const button = (remedy) => element("button", { type: "button", onclick: () => apply(remedy) }, remedy.text);
  byId("remedies").replaceChildren(...remedies.map(button));
  byId("remedies").hidden = !remedies.length;
}

/** Says how the page came to this answer. With no `parts`, it says nothing. */
export function showNote(...parts) {
  if (byId("note").contains(document.activeElement)) byId("summary").focus({ preventScroll: true });
  byId("note").replaceChildren(...parts);
  byId("note").hidden = !parts.length;
}

export const undoButton = () => element("button", { type: "button", onclick: () => history.back() }, "Undo");
