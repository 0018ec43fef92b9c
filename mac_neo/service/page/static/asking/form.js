// The question's form.

import { DEFAULTS, LINES, LISTS } from "./address.js";
import { byId, element, setOptions } from "../dom.js";
import { UserPicker } from "./picker.js";
import { number, WAYS, withUnit } from "../wording.js";

const SINGLE_FIELDS = ["dataset", "k", "size", "t", ...Object.keys(DEFAULTS)];
const K_MEANINGS = { core: "Friends each", truss: "Truss order", clique: "Clique size" };
const SAMPLE_T = { metres: "2 km", km: "2 km", miles: "2 mi", seconds: "15 min", minutes: "15 min", hours: "1 h" };

export class QuestionForm {
  #form = byId("question");
  #fields = this.#form.elements;
  #rows = [];
  #unit = null;
  #pickers = Object.fromEntries(["query", "around", "exclude"].map((name) => [name, new UserPicker(byId(name))]));

  /** Calls `chose(name)` for another dataset, and `submitted()` when there is a question to `read`. */
  constructor({ chose, submitted }) {
    this.#fields.dataset.onchange = () => chose(this.#fields.dataset.value);
    this.#fields.cohesion.onchange = () => this.#explainK();
    this.#fields.algorithm.onchange = () => this.#offerLocal();
    this.#form.oninput = () => this.#fields.t.setCustomValidity("");
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      if (!this.#fields.dataset.length) return location.reload(); // the first request failed: try it again
      this.#requireT();
      if (this.#form.querySelector("#more :invalid")) byId("more").open = true;
      if (this.#form.reportValidity()) submitted();
    };
  }

  fill(dataset, question) {
    setOptions(this.#fields.dataset, dataset.names);
    for (const name of SINGLE_FIELDS) this.#fields[name].value = question[name] ?? "";
    for (const name of LINES) this.#fields[name].value = question[name].join("\n");
    for (const name in this.#pickers) this.#pickers[name].set(question[name], new Map());
    this.#fields.ignore_query_scores.checked = Boolean(question.ignore_query_scores);
    this.#fillNearness(question, dataset);
    this.#fillParameters(question, dataset);
    const derived = (dataset.derived_attributes ?? []).map((name) => [name, null]);
    this.#fillAttributes(question, new Map([...Object.entries(dataset.attributes), ...derived]));
    this.#explainK();
    this.#offerLocal();
    byId("more").open ||= [...byId("more").querySelectorAll("[name]:not([type=checkbox]), :checked[type]")].some(
      ({ name, value }) => value && value !== String(DEFAULTS[name]),
    );
  }

  learn(names) {
    Object.values(this.#pickers).forEach((picker) => picker.learn(names));
  }

  /** Each of these three changes the question, and searches. */
  leaveOut(user) {
    this.#pickers.exclude.add(user);
    this.#form.requestSubmit();
  }

  meetAt(place) {
    [this.#fields.near.value, this.#fields.near_junction.value] = [place.join(","), ""];
    this.#form.requestSubmit();
  }

  /** Takes a verdict's change: a range for each attribute, and perhaps no constraints. */
  widen({ weights, where }) {
    for (const { name, low, high } of this.#rows.filter((row) => Object.hasOwn(weights, row.name))) {
      const [least, most] = weights[name];
      [low.value, high.value] = [least > 0 ? least : "", most < 1 ? most : ""];
    }
    if (where === null) this.#fields.where.value = "";
    this.#form.requestSubmit();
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
    const { t } = this.#fields;
    if (/^\d+(\.\d+)?$/.test(t.value.trim())) t.value = withUnit(Number(t.value), this.#unit);
    const question = {
      dataset: this.#fields.dataset.value,
      query: this.#pickers.query.take(),
      around: this.#pickers.around.take(),
      ignore_query_scores: this.#fields.ignore_query_scores.checked,
      exclude: this.#pickers.exclude.take(),
      k: valueOf(this.#fields.k),
      size: valueOf(this.#fields.size),
      t: valueOf(t),
      ranges: used.map(({ name, low, high }) => ({ name, low: valueOf(low), high: valueOf(high) })),
      invert: used.filter(({ invert }) => invert.checked).map(({ name }) => name),
    };
    for (const name of LINES) question[name] = this.#fields[name].value.split("\n").filter((line) => line.trim());
    for (const name in DEFAULTS) question[name] = valueOf(this.#fields[name]) ?? DEFAULTS[name];
    return question;
  }

  /** A dataset without places has none of these fields, unless the address fills them. */
  #fillNearness({ t, near, near_junction: junctions }, { distance, one_way: oneWay, unit, geographic }) {
    this.#unit = unit;
    byId("nearness").hidden = !distance && t == null && !near.length;
    byId("junctions").hidden = distance !== "road" && !junctions.length;
    byId("t-meaning").textContent = WAYS[distance === "road" ? (oneWay ? "one-way roads" : "roads") : distance] ?? "";
    this.#fields.t.placeholder = unit ? `any, or such as ${SAMPLE_T[unit]}` : "any";
    this.#fields.near.placeholder = `Click the map, or type ${geographic ? "lat, lon" : "x, y"}`;
  }

  #fillParameters({ param }, { param: defaults = {} }) {
    const lines = Object.entries(defaults).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
    byId("parameters").hidden = !lines.length && !param.length;
    this.#fields.param.placeholder = lines.join("\n");
  }

  #requireT() {
    const { t, near, near_junction: junctions } = this.#fields;
    const lacking = !t.value.trim() && (near.value + junctions.value).trim();
    t.setCustomValidity(lacking ? "Say how far from the meeting place people may be." : "");
  }

  #explainK() {
    byId("k-meaning").textContent = K_MEANINGS[this.#fields.cohesion.value] ?? K_MEANINGS.core;
  }

  #offerLocal() {
    const invalid = byId("local").querySelector(":invalid"); // it must stay in sight, to be corrected
    byId("local").hidden = !this.#fields.algorithm.value.startsWith("local") && !invalid;
  }

  /** The chosen attributes come first, since their order is that of the point in the address. */
  #fillAttributes({ ranges, invert }, attributes) {
    const chosen = new Map(ranges.map((range) => [range.name, range]));
    const names = [...new Set([...chosen.keys(), ...attributes.keys()])];
    this.#rows = names.map((name) => attributeRow(name, chosen.get(name), invert.includes(name), attributes.get(name)));
    byId("ranges").replaceChildren(...this.#rows.map(({ line }) => line));
    byId("inverted").replaceChildren(...this.#rows.map(({ invertLine }) => invertLine));
    this.#fields.only.placeholder = names.length ? `${names[0]} >= ${attributes.get(names[0])?.min ?? 1}` : "";
    this.#fields.where.placeholder = names.length > 1 ? `${names[0]} >= 2*${names[1]}` : "";
  }
}

export function suggestedQuestion({ name: dataset, suggestion }) {
  const { weights = {}, size, ...suggested } = suggestion ?? {};
  const ranges = Object.entries(weights).map(([name, range]) => ({ name, low: range?.[0], high: range?.[1] }));
  const lists = Object.fromEntries(LISTS.map((name) => [name, []]));
  return { ...DEFAULTS, ...lists, dataset, query: [], k: 3, size: [...new Set([size].flat())].join(":"), ranges, ...suggested };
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
  if (!field.value.trim()) return null;
  return field.type === "number" ? field.valueAsNumber : field.value;
}
