// The question's form.

import { DEFAULTS, LINES, LISTS } from "./address.js";
import { get } from "./api.js";
import { byId, element, setOptions } from "../dom.js";
import { UserPicker } from "./picker.js";
import { number } from "../wording.js";

const SINGLE_FIELDS = ["dataset", "k", "size", "t", ...Object.keys(DEFAULTS)];
const K_MEANINGS = { core: "Friends each", truss: "Truss order", clique: "Clique size" };

export class QuestionForm {
  #form = byId("question");
  #fields = this.#form.elements;
  #rows = [];
  #picker = new UserPicker((prefix, signal) => findUsers(this.#fields.dataset.value, prefix, signal));

  /** Calls `chose(name)` for another dataset, and `submitted()` when there is a question to `read`. */
  constructor({ chose, submitted }) {
    this.#fields.dataset.onchange = () => chose(this.#fields.dataset.value);
    this.#fields.cohesion.onchange = () => this.#explainK();
    this.#fields.algorithm.onchange = () => this.#offerLocal();
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      if (!this.#fields.dataset.length) return location.reload(); // the first request failed: try it again
      if (this.#form.querySelector("#more :invalid")) byId("more").open = true;
      if (this.#form.reportValidity()) submitted();
    };
  }

  fill(dataset, question) {
    setOptions(this.#fields.dataset, dataset.names);
    for (const name of SINGLE_FIELDS) this.#fields[name].value = question[name] ?? "";
    for (const name of LINES) this.#fields[name].value = question[name].join("\n");
    this.#fields.t.disabled = !dataset.roads && question.t == null;
    this.#fields.t.placeholder = dataset.roads ? "any" : "no roads";
    this.#picker.set(question.query);
    this.#fillAttributes(question, new Map(Object.entries(dataset.attributes)));
    this.#explainK();
    this.#offerLocal();
    const unusual = Object.keys(DEFAULTS).some((name) => String(question[name]) !== String(DEFAULTS[name]));
    byId("more").open ||= unusual || LISTS.some((name) => question[name].length);
  }

  /** The values of a question, just filled in, that their fields have refused. */
  refused({ ranges, ...question }) {
    const fields = SINGLE_FIELDS.map((name) => [question[name], this.#fields[name]]);
    const bounds = this.#rows.flatMap(({ name, low, high }) => {
      const range = ranges.find((other) => other.name === name);
      return [[range?.low, low], [range?.high, high]];
    });
    return [...fields, ...bounds].filter(([value, field]) => value && !field.value).map(([value]) => value);
  }

  read() {
    const used = this.#rows.filter(({ use }) => use.checked);
    const question = {
      dataset: this.#fields.dataset.value,
      query: this.#picker.take(),
      k: valueOf(this.#fields.k),
      size: valueOf(this.#fields.size),
      t: valueOf(this.#fields.t),
      ranges: used.map(({ name, low, high }) => ({ name, low: valueOf(low), high: valueOf(high) })),
      invert: used.filter(({ invert }) => invert.checked).map(({ name }) => name),
    };
    for (const name of LINES) question[name] = this.#fields[name].value.split("\n").filter((line) => line.trim());
    for (const name in DEFAULTS) question[name] = valueOf(this.#fields[name]) ?? DEFAULTS[name];
    return question;
  }

  #explainK() {
    byId("k-meaning").textContent = K_MEANINGS[this.#fields.cohesion.value] ?? K_MEANINGS.core;
  }

  #offerLocal() {
    const invalid = byId("local").querySelector(":invalid"); // it must stay in sight, to be corrected
    byId("local").hidden = this.#fields.algorithm.value !== "local" && !invalid;
  }

  /** The chosen attributes come first, since their order is that of the point in the address. */
  #fillAttributes({ ranges, invert }, attributes) {
    const chosen = new Map(ranges.map((range) => [range.name, range]));
    const names = [...new Set([...chosen.keys(), ...attributes.keys()])];
    this.#rows = names.map((name) => attributeRow(name, chosen.get(name), invert.includes(name), attributes.get(name)));
    byId("ranges").replaceChildren(...this.#rows.map(({ line }) => line));
    byId("inverted").replaceChildren(...this.#rows.map(({ invertLine }) => invertLine));
    this.#fields.where.placeholder = names.length > 1 ? `${names[0]} >= 2*${names[1]}` : "";
  }
}

export function suggestedQuestion({ name: dataset, suggestion }) {
  const { weights = {}, ...suggested } = suggestion ?? {};
  const ranges = Object.entries(weights).map(([name, range]) => ({ name, low: range?.[0], high: range?.[1] }));
  const lists = Object.fromEntries(LISTS.map((name) => [name, []]));
  return { ...DEFAULTS, ...lists, dataset, query: [], k: 3, ranges, ...suggested };
}

/** Ids are case-sensitive, but somebody who types "ada m" means "Ada M". */
async function findUsers(dataset, typed, signal) {
  const find = (prefix) => get(`api/datasets/${encodeURIComponent(dataset)}/users`, { prefix, limit: 8 }, signal);
  const capitalised = typed.replace(/(^|\s)\S/gu, (start) => start.toUpperCase());
  const found = await find(typed);
  return found.length || capitalised === typed ? found : find(capitalised);
}

function attributeRow(name, range, inverted, extent) {
  const bound = (end, value, placeholder) => {
    const limits = { type: "number", min: 0, max: 1, step: "any" };
    return element("input", { ...limits, value: value ?? "", placeholder, ariaLabel: `${end} weight of ${name}` });
  };
  const title = extent?.min == null ? name : `${name} runs from ${number(extent.min)} to ${number(extent.max)}`;
  const labelled = (box) => element("label", { className: "check", title }, box, element("span", {}, name));
  const [low, high] = [bound("Lowest", range?.low, "0"), bound("Highest", range?.high, "1")];
  const use = element("input", { type: "checkbox", checked: Boolean(range) });
  const invert = element("input", { type: "checkbox", checked: inverted });
  use.onchange = () => (low.disabled = high.disabled = invert.disabled = !use.checked);
  use.onchange();
  const line = element("div", { className: "range" }, labelled(use), low, "–", high);
  return { name, use, low, high, invert, line, invertLine: labelled(invert) };
}

function valueOf(field) {
  if (field.value === "") return null;
  return field.type === "number" ? field.valueAsNumber : field.value;
}
