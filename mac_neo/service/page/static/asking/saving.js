// The dialog that saves the answer, and links to the community on show in Neo4j Browser.

import { byId } from "../dom.js";
import { percent } from "../wording.js";

const dialog = byId("saving");
const [form, outcome, link] = ["form", ".outcome", "a"].map((selector) => dialog.querySelector(selector));
const fields = form.elements;
let offered = null; // the search, the community on show, and the last save that worked

fields.close.onclick = () => dialog.close();

/** Opening it again for the same search keeps what was saved, and links to the community now on show. */
export function offerToSave(search, shown) {
  if (search !== offered?.search) {
    form.reset();
    fields.result.value = (search.body.query?.[0] ?? "group")
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, "-")
      .replace(/^-|-$/g, "");
    offered = { search };
    report("");
  }
  offered.shown = shown;
  showLink(null);
  dialog.showModal();
  fields.result.select();
  if (offered.saved) whileBusy(linkToSaved);
}

form.onsubmit = (event) => {
  event.preventDefault();
  whileBusy(async (offer) => {
    report("Saving…");
    await save(offer);
    await linkToSaved(offer);
    link.focus();
  });
};

async function whileBusy(work) {
  if (form.ariaBusy === "true") return;
  form.ariaBusy = "true";
  await work(offered).catch((error) => report(error.message, { failed: true }));
  form.ariaBusy = "false";
}

async function save(offer) {
  const tag = fields.tags.value
    .split(",")
    .map((text) => text.trim())
    .filter(Boolean);
  const wanted = { name: fields.result.value.trim(), links: fields.links.checked, tag };
  const [replace, request] = [fields.replace.checked, JSON.stringify(wanted)];
  try {
    offer.saved = { ...(await offer.search.ask("save", { ...wanted, replace })), request };
  } catch (error) {
    // A second press finds the name taken by the first, which is no failure.
    if (replace || request !== offer.saved?.request) throw error;
  }
}

async function linkToSaved({ search, shown, saved }) {
  showLink(await search.ask("link", { ...shown, name: saved.name }));
  const part =
    saved.stored_share < 1
      ? ` Its stored partitions cover ${percent(saved.stored_share)} of the weights.`
      : "";
  report([`Saved as “${saved.name}”.${part}`, ...(saved.warnings ?? [])].join(" "));
}

function report(text, { failed = false } = {}) {
  outcome.textContent = text;
  outcome.classList.toggle("error", failed);
}

function showLink(found) {
  const hint = byId("browser-hint");
  link.hidden = hint.hidden = !found;
  if (!found) return;
  link.href = found.address;
  hint.querySelector("span").textContent = found.notes.join(" ");
}
