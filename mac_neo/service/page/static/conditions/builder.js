// The dialog that writes a role, a rule or a filter from the dataset's own columns and values.

import { get } from "../asking/api.js";
import { byId, setOptions } from "../dom.js";
import { quoted, readRule, readTest, unquoted, writeRule, writeTest } from "./language.js";
import { BOUNDS, OPERATORS } from "./phrases.js";
import { amount } from "../wording.js";

const KINDS = {
  role: ["role", "A role is a seat that needs a member of its own.", "Somebody whose"],
  rule: ["rule", "A rule holds of the whole group.", "Column"],
  only: ["filter", "Everybody must pass a filter, except those in Around whom.", "Only those whose"],
};
const INPUTS = { number: "number", date: "date" };

const dialog = byId("builder");
const form = dialog.querySelector("form");
const fields = form.elements;
let [task, columns] = [null, []];

/**
 * Opens on a `text` of the option, or on null for a new one. It calls `done(texts)` with one for each seat.
 */
export async function build(option, text, done) {
  const [mine, [noun, hint, columnLabel]] = [(task = { option, text, done }), KINDS[option]];
  form.reset();
  byId("builder-title").textContent = `${text === null ? "Add a" : "Change this"} ${noun}`;
  byId("builder-hint").textContent = hint;
  byId("column-label").textContent = columnLabel;
  fields.done.textContent = text === null ? "Add" : "Change";
  fields.again.hidden = text !== null;
  fields.text.value = text ?? "";
  show(fields.seats, option === "role" && text === null);
  byId("parts").hidden = true;
  report("Reading the columns…");
  dialog.showModal();
  const dataset = byId("question").elements.dataset.value;
  const found = await get("page/api/columns", { dataset }).catch((error) => error);
  if (task !== mine) return;
  if (found instanceof Error) return report(found.message);
  report(found.length ? "" : "This dataset has no columns to choose from.");
  columns = found;
  if (columns.length) offerParts(text);
}

const read = (text) => (task.option === "rule" ? readRule(text) : readTest(text));
const meaningOf = (parts) => JSON.stringify({ ...parts, limit: Number(parts?.limit) });

function offerParts(text) {
  const given = text && read(text);
  const isUntouched = !fields.text.value;
  byId("parts").hidden = false;
  show(fields.measure, task.option === "rule");
  byId("limit").hidden = task.option !== "rule";
  for (const option of fields.measure.options) option.disabled = !columnsFor(option.value).length;
  setOptions(fields.bound, Object.values(BOUNDS), Object.keys(BOUNDS));
  choose(fields.measure, given?.measure);
  choose(fields.bound, given?.bound);
  fields.limit.value = given ? Number(given.limit) : "";
  offerColumns(given);
  // The parts would misstate a text that they cannot write.
  if (text && !(given && meaningOf(given) === meaningOf(read(written())))) byId("parts").hidden = true;
  if (!isUntouched) return;
  fields.text.value = written();
  (task.option === "rule" ? fields.measure : fields.column).focus();
}

/** Lists and short texts come first, since they make the likeliest roles and classes. */
function columnsFor(measure) {
  if (["sum", "avg"].includes(measure)) return columns.filter(({ kind }) => kind === "number");
  const rank = ({ kind, values }) =>
    kind === "list" ? (measure === "count" ? 0 : 3) : kind !== "text" ? 2 : values.length > 50 ? 4 : 1;
  return columns.toSorted((a, b) => rank(a) - rank(b));
}

const measure = () => (task.option === "rule" ? fields.measure.value : "count");
const column = () => columns.find(({ name }) => name === fields.column.value);

function offerColumns(given) {
  setOptions(
    fields.column,
    columnsFor(measure()).map(({ name }) => name),
  );
  choose(fields.column, given?.column);
  offerValues(given);
}

/** A list to choose from if it has every value, and otherwise a box that suggests some. */
function offerValues(given) {
  const { name, kind, values, complete } = column();
  const [isRange, wanted] = [kind in INPUTS, given?.value && unquoted(given.value)];
  const choices = kind === "truth" ? ["true", "false"] : isRange ? [] : values.map(String);
  const isListed =
    (complete || kind === "truth") && choices.length > 0 && (!wanted || choices.includes(wanted));
  byId("test").hidden = measure() !== "count";
  setOptions(fields.operator, Object.values(OPERATORS[kind]), Object.keys(OPERATORS[kind]));
  choose(fields.operator, given?.operator);
  setOptions(fields.listed, choices);
  setOptions(byId("suggested"), choices);
  choose(fields.listed, wanted);
  Object.assign(fields.typed, { type: INPUTS[kind] ?? "text", value: wanted || "" });
  show(fields.listed, isListed);
  show(fields.typed, !isListed);
  const [least, most] = isRange ? values.map((end) => (kind === "number" ? amount(end) : end)) : [];
  byId("extent").textContent = isRange
    ? `${name} runs from ${least} to ${most}${complete ? "" : " in a sample"}.`
    : "";
}

/** The text that the parts say, or none while one is empty. */
function written() {
  const { name, kind, values } = column();
  const { value } = fields.listed.closest("label").hidden ? fields.typed : fields.listed;
  const isText = kind === "text" || (kind === "list" && typeof values[0] !== "number");
  const test = { column: name, operator: fields.operator.value, value: isText ? quoted(value) : value };
  const limit = { measure: measure(), bound: fields.bound.value, limit: fields.limit.value };
  const isWhole = (value || measure() !== "count") && (limit.limit || task.option !== "rule");
  if (!isWhole) return "";
  return task.option === "rule" ? writeRule({ ...test, ...limit }) : writeTest(test);
}

function choose(select, value) {
  const options = [...select.options].filter(({ disabled }) => !disabled);
  select.value = (options.find((option) => option.value === value) ?? options[0])?.value;
}

function show(field, shown) {
  field.closest("label").hidden = !shown;
}

function report(text) {
  form.querySelector(".outcome").textContent = text;
}

byId("parts").oninput = ({ target }) => {
  if (target === fields.measure) offerColumns();
  if (target === fields.column) offerValues();
  fields.text.value = written();
};

fields.close.onclick = () => dialog.close();
fields.again.onclick = () => finish({ stay: true });
form.onsubmit = (event) => {
  event.preventDefault();
  finish({ stay: false });
};

function finish({ stay }) {
  const [text, seats] = [fields.text.value.trim(), fields.seats.valueAsNumber || 1];
  if (!text) {
    const empty = [fields.typed, fields.limit].find((field) => !field.value && field.checkVisibility());
    (empty ?? fields.text).focus();
    return report(empty ? `Fill in ${empty.labels[0].firstChild.data.trim()}.` : "Write a text.");
  }
  if (!fields.seats.reportValidity()) return;
  if (stay) report(`Added ${text}`);
  else dialog.close();
  // A field drops line breaks, so a text that was not touched is handed back as it came.
  const isUntouched = text === task.text?.replace(/[\r\n]/g, "").trim();
  task.done(Array(seats).fill(isUntouched ? task.text : text));
}
