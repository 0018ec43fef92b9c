// Joins the form, the address and the answer.

import { addressOf, readAddress } from "./asking/address.js";
import { get, takeTokenFromAddress } from "./asking/api.js";
import { byId, element } from "./dom.js";
import { Explorer } from "./explorer.js";
import { QuestionForm, suggestedQuestion } from "./asking/form.js";
import { offerToSave } from "./asking/saving.js";
import { Search } from "./asking/search.js";
import { nothingFound, summary, terms } from "./summary.js";
import { listed } from "./wording.js";

const ADDRESS_PAUSE = 150; // ms; browsers limit how often the address may change

const form = new QuestionForm({ chose, submitted });
const explorer = new Explorer({ changed: viewChanged, failed: complain, form });
let loading = new AbortController();
let search, question, addressTimer;

function chose(dataset) {
  history.pushState(null, "", `?${new URLSearchParams({ dataset })}`);
  followAddress();
}

function submitted() {
  const asked = form.read();
  const weighed = (each) => JSON.stringify(each?.ranges.map(({ name }) => name));
  history.pushState(null, "", addressOf(asked));
  ask(asked, (weighed(asked) === weighed(question) && explorer.view) || {});
  byId("summary").scrollIntoView({ block: "nearest" });
}

async function followAddress() {
  const { question: shared, view } = readAddress();
  const signal = dropEarlierWork();
  setState("Loading…", { busy: true });
  try {
    const dataset = await get("page/api/dataset", shared ? { name: shared.dataset } : {}, signal);
    const wanted = shared?.query.length || shared?.size ? shared : suggestedQuestion(dataset);
    form.fill(dataset, wanted);
    if (dataset.problem) throw new Error(dataset.problem);
    const [refused] = form.refused(wanted);
    if (refused) throw new Error(`Cannot read “${refused}” in the address. Check the question, and search.`);
    ask(form.read(), view);
  } catch (error) {
    fail(error);
  }
}

/** Dropping a connection makes the service stop its work too. Returns the signal for the next. */
function dropEarlierWork() {
  clearTimeout(addressTimer);
  loading.abort();
  return (loading = new AbortController()).signal;
}

async function ask(asked, view) {
  const mine = (search = new Search((question = asked), dropEarlierWork()));
  if (!asked.query.length && !asked.size) return showOnly("Add a user to search around, or give a group size.");
  if (!asked.ranges.length) return showOnly("Tick at least one attribute to weigh.");
  setState("Searching…", { busy: true });
  try {
    const scene = await mine.run();
    form.learn(scene.names);
    if (scene.reason) showOnly(nothingFound(scene));
    else {
      await explorer.open(mine, scene, view);
      setState(summary(scene), { answered: true });
      byId("terms").textContent = terms(scene);
      document.title = `${listed(scene.query.map((user) => scene.labels[user]), 2) || asked.dataset} · mac-neo`;
      writeAddress();
    }
    const notices = scene.warnings.map((warning) => element("p", { className: "notice" }, warning));
    byId("warnings").replaceChildren(...notices);
  } catch (error) {
    fail(error);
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
  explorer.closePerson();
  if (busy) return;
  byId("terms").textContent = "";
  answer.hidden = !answered;
  byId("warnings").replaceChildren();
  document.title = "mac-neo";
}

const wasDropped = (error) => error.name === "AbortError";

function fail(error) {
  if (wasDropped(error)) return;
  showOnly("");
  complain(error);
}

function complain(error) {
  if (wasDropped(error)) return;
  Object.assign(byId("problem"), { hidden: false, textContent: error.message });
}

function viewChanged() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, ADDRESS_PAUSE);
}

function writeAddress() {
  history.replaceState(null, "", addressOf(question, explorer.view));
}

byId("skip").onclick = () => byId("map").focus();
byId("change").onclick = () => {
  byId("question").scrollIntoView();
  byId("question").elements.dataset.focus();
};
byId("save").onclick = () => offerToSave(search, explorer.shown);
byId("copy").hidden = !navigator.clipboard; // browsers offer it on loopback and over HTTPS only
byId("copy").onclick = async ({ target }) => {
  writeAddress();
  target.textContent = await navigator.clipboard.writeText(location.href).then(() => "Copied", () => "Not allowed");
  setTimeout(() => (target.textContent = "Copy link"), 1500);
};

addEventListener("popstate", followAddress);
takeTokenFromAddress();
followAddress();
