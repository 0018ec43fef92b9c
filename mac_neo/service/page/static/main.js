// Joins the form, the address and the answer.

import { addressOf, readAddress } from "./address.js";
import { get, takeTokenFromAddress } from "./api.js";
import { byId, element } from "./dom.js";
import { Explorer } from "./explorer.js";
import { QuestionForm } from "./form.js";
import { offerToSave } from "./saving.js";
import { Search } from "./search.js";
import { inPageTerms, listed, summary } from "./wording.js";

const ADDRESS_PAUSE = 150; // ms; browsers limit how often the address may change

const explorer = new Explorer({ changed: viewChanged, failed: complain });
let form, search, question, addressTimer;

async function start() {
  takeTokenFromAddress();
  const datasets = await get("page/api/datasets");
  if (!datasets.length) return showOnly("There is no dataset yet. Run mac-neo demo or mac-neo load, and reload this page.");
  form = new QuestionForm(datasets, () => {
    const asked = form.read();
    const sameAttributes = String(asked.ranges.map(nameOf)) === String(question?.ranges.map(nameOf));
    history.pushState(null, "", addressOf(asked));
    ask(asked, (sameAttributes && explorer.view) || {});
  });
  addEventListener("popstate", followAddress);
  followAddress();
}

const nameOf = ({ name }) => name;

function followAddress() {
  const { question: shared, view } = readAddress();
  search?.cancel();
  const names = form.datasets.map(nameOf);
  form.suggest(shared?.dataset);
  if (shared && !names.includes(shared.dataset)) {
    return fail(new Error(`There is no dataset “${shared.dataset}”. Choose from ${listed(names, 8)}.`));
  }
  if (shared?.query.length) {
    form.fill(shared);
    const [refused] = form.refused(shared);
    if (refused) return fail(new Error(`Cannot read “${refused}” in the address. Check the question, and search.`));
  }
  ask(form.read(), view);
}

async function ask(asked, view) {
  search?.cancel();
  clearTimeout(addressTimer);
  const mine = (search = new Search((question = asked)));
  const { problem } = form.datasets.find(({ name }) => name === asked.dataset);
  if (problem) return fail(new Error(problem));
  if (!asked.query.length) return showOnly("Add a user to search around.");
  if (!asked.ranges.length) return showOnly("Tick at least one attribute to weigh.");
  setState("Searching…", { busy: true });
  try {
    const scene = await mine.run();
    if (scene.reason) showOnly(`There is no such community. ${scene.reason}`);
    else {
      await explorer.open(mine, scene, view);
      setState(summary(scene), { answered: true });
      writeAddress();
    }
    const notices = scene.warnings.map((warning) => element("p", { className: "notice" }, inPageTerms(warning)));
    byId("warnings").replaceChildren(...notices);
  } catch (error) {
    if (!mine.cancelled) fail(error);
  }
}

function showOnly(text) {
  setState(text, {});
}

/** While a search is busy, the answer before it stays, faded, so that the page does not jump. */
function setState(text, { busy = false, answered = false }) {
  const answer = byId("answer");
  byId("summary").textContent = text;
  byId("problem").hidden = true;
  byId("save").disabled = byId("copy").disabled = !answered;
  answer.ariaBusy = String((answer.inert = busy));
  if (busy) return;
  answer.hidden = !answered;
  byId("warnings").replaceChildren();
  document.title = answered ? `${listed(question.query, 2)} · mac-neo` : "mac-neo";
}

function fail(error) {
  showOnly("");
  complain(error);
}

function complain(error) {
  if (error.name === "AbortError") return;
  Object.assign(byId("problem"), { hidden: false, textContent: inPageTerms(error.message) });
}

function viewChanged() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, ADDRESS_PAUSE);
}

function writeAddress() {
  history.replaceState(null, "", addressOf(question, explorer.view));
}

byId("skip").onclick = () => byId("map").focus();
byId("save").onclick = () => offerToSave(search);
byId("copy").hidden = !navigator.clipboard; // browsers offer it on loopback and over HTTPS only
byId("copy").onclick = async ({ target }) => {
  writeAddress();
  target.textContent = await navigator.clipboard.writeText(location.href).then(() => "Copied", () => "Not allowed");
  setTimeout(() => (target.textContent = "Copy link"), 1500);
};

start().catch(fail);
