// The dialog that saves the answer, and links to it in Neo4j Browser.

import { byId } from "../dom.js";
import { percent } from "../wording.js";

const dialog = byId("saving");
const [form, outcome, link] = ["form", ".outcome", "a"].map((selector) => dialog.querySelector(selector));
const fields = form.elements;
let offered = null;

fields.close.onclick = () => dialog.close();

/** Opening it again for the same search keeps the link to what was saved. */
export function offerToSave(search) {
  if (search !== offered) {
    form.reset();
    fields.result.value = (search.body.query[0] ?? "group").toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "");
    report("");
  }
  offered = search;
  dialog.showModal();
  fields.result.select();
}

form.onsubmit = async (event) => {
  event.preventDefault();
  if (form.ariaBusy === "true") return;
  form.ariaBusy = "true";
  report("Saving…");
  try {
    const options = { replace: fields.replace.checked, links: fields.links.checked };
    const saved = await offered.ask("save", { name: fields.result.value.trim(), ...options });
    const part = saved.stored_share < 1 ? ` Its stored partitions cover ${percent(saved.stored_share)} of the weights.` : "";
    const said = [`Saved as “${saved.name}”.${part}`, ...(saved.warnings ?? [])];
    report(said.join(" "), { browser: saved.links && saved.browser });
  } catch (error) {
    report(error.message, { failed: true });
  }
  form.ariaBusy = "false";
};

function report(text, { browser, failed = false } = {}) {
  outcome.textContent = text;
  outcome.classList.toggle("error", failed);
  link.hidden = byId("browser-hint").hidden = !browser;
  if (!browser) return;
  link.href = browser;
  link.focus();
}
