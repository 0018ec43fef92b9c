// Joins the form, the address and the answer.

import { addressOf, addressOfResult, readAddress } from "./asking/address.js";
import { get, takeTokenFromAddress } from "./asking/api.js";
import { byId } from "./dom.js";
import { Edits } from "./asking/edits.js";
import { Explorer } from "./explorer.js";
import { QuestionForm } from "./asking/form.js";
import { withKeptInWords } from "./conditions/phrases.js";
import { questionOf } from "./asking/options.js";
import { linkIntoResult, listResults } from "./asking/results.js";
import { offerToSave } from "./asking/saving.js";
import { Search } from "./asking/search.js";
import { setState, showNote, showProblem, showRemedies, showWarnings, undoButton } from "./status.js";
import { nothingFound, summary, terms } from "./summary.js";
import { listed } from "./wording.js";

const ADDRESS_PAUSE = 150; // ms; browsers limit how often the address may change

const form = new QuestionForm({
  chose: (dataset) => goTo(`?${new URLSearchParams({ dataset })}`),
  submitted,
});
const edits = new Edits(form);
const explorer = new Explorer({ changed: viewChanged, failed: complain, arrived, edits });
let loading = new AbortController();
let search, question, addressTimer;
let addressAt = null; // gives the address of what is asked, at a view
let drawing = null; // the link of a saved result

function goTo(address) {
  history.pushState(null, "", address);
  followAddress();
}

function submitted(note) {
  const asked = form.read();
  const weighed = (each) => JSON.stringify(each?.ranges.map(({ name }) => name));
  const isNew = addressOf(asked) !== addressAt?.();
  const isTeam = asked.rule.length || asked.role.length || asked.objective === "mean" || !asked.query.length;
  if (isNew) history.pushState(null, "", addressOf(asked));
  ask(asked, (weighed(asked) === weighed(question) && explorer.viewToKeep(isNew && isTeam)) || {});
  if (isNew && note) showNote(`${note} `, undoButton());
  byId("summary").scrollIntoView({ block: "nearest" });
}

async function followAddress() {
  const { dataset: name, result, question: given, view } = readAddress();
  const signal = dropEarlierWork("Loading…");
  try {
    if (result !== null) return await openResult(result, view, signal);
    const dataset = await get("page/api/dataset", name === null ? {} : { name }, signal);
    const wanted = given
      ? { ...given, dataset: dataset.name }
      : questionOf(dataset.name, dataset.suggestion ?? {});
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
function dropEarlierWork(doing) {
  clearTimeout(addressTimer);
  loading.abort();
  addressAt = drawing = null;
  setState(doing, { busy: true });
  showNote();
  explorer.closePerson();
  return (loading = new AbortController()).signal;
}

async function ask(asked, view) {
  const mine = (search = Search.for((question = asked), dropEarlierWork("Searching…")));
  addressAt = (at) => addressOf(asked, at);
  if (!asked.query.length && !asked.size)
    return setState("Add a user to search around, or give a group size.");
  if (!asked.ranges.length) return setState("Tick at least one attribute to weigh.");
  try {
    await show(mine, await mine.run(), view);
  } catch (error) {
    fail(error);
  }
}

/** Shows the answer as it was saved, with its question in the form. */
async function openResult(name, view, signal) {
  const mine = (search = new Search("result", { name }, signal));
  const scene = await mine.run().catch(async (error) => {
    const dataset = await get("page/api/dataset", {}, signal); // the form is still of use
    form.fill(dataset, questionOf(dataset.name, dataset.suggestion ?? {}));
    throw error;
  });
  const dataset = await get("page/api/dataset", { name: scene.question.dataset }, signal);
  form.fill(dataset, (question = questionOf(dataset.name, scene.question)));
  addressAt = (at) => addressOfResult(name, at);
  drawing = linkIntoResult(mine);
  await show(mine, scene, view);
  showNote(`This is “${name}” as it was saved. Search asks its question again. `, drawing.link);
}

async function show(found, scene, view) {
  form.learn(scene.names);
  if (scene.reason) {
    setState(withKeptInWords(nothingFound(scene), scene));
    const remedies = scene.remedies.map((each) => ({ ...each, text: withKeptInWords(each.text, scene) }));
    showRemedies(remedies, ({ text, change }) => edits.apply(change, `Done: ${text}`));
  } else {
    await explorer.open(found, scene, view);
    setState(summary(scene), { answered: true, canSave: found.topic === "search" });
    byId("terms").textContent = terms(scene);
    document.title = `${
      listed(
        scene.query.map((user) => scene.labels[user]),
        2,
      ) || question.dataset
    } · mac-neo`;
    writeAddress();
  }
  showWarnings(scene.warnings);
}

const wasDropped = (error) => error.name === "AbortError";

function fail(error) {
  if (wasDropped(error)) return;
  setState("");
  complain(error);
}

function complain(error) {
  if (!wasDropped(error)) showProblem(error.message);
}

function arrived() {
  showProblem(null);
  drawing?.follow(explorer.shown);
}

function viewChanged() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, ADDRESS_PAUSE);
}

function writeAddress() {
  history.replaceState(null, "", addressAt(explorer.view));
}

byId("skip").onclick = () => byId("map").focus();
byId("change").onclick = () => {
  byId("question").scrollIntoView();
  byId("question").elements.dataset.focus();
};
byId("saved").onclick = () => listResults(goTo);
byId("save").onclick = () => offerToSave(search, explorer.shown);
byId("copy").hidden = !navigator.clipboard; // browsers offer it on loopback and over HTTPS only
byId("copy").onclick = async ({ target }) => {
  writeAddress();
  target.textContent = await navigator.clipboard.writeText(location.href).then(
    () => "Copied",
    () => "Not allowed",
  );
  setTimeout(() => (target.textContent = "Copy link"), 1500);
};

addEventListener("popstate", followAddress);
takeTokenFromAddress();
followAddress();
