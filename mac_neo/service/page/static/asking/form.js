// The question's form.

import { addressOf, DEFAULTS, LINES } from "./address.js";
import { AttributeRows, NEARNESS } from "./attributes.js";
import { ConditionList } from "../conditions/list.js";
import { byId, setOptions, valueOf } from "../dom.js";
import { ParameterFields } from "./parameters.js";
import { ruleInWords, testInWords } from "../conditions/phrases.js";
import { speakOf } from "../conditions/language.js";
import { UserPicker } from "./picker.js";
import { WAYS, withUnit } from "../wording.js";

const SINGLE_FIELDS = ["dataset", "k", "size", "t", ...Object.keys(DEFAULTS)];
const K_MEANINGS = { core: "Friends each", truss: "Truss order", clique: "Clique size" };
const SAMPLE_T = {
  metres: "2 km",
  km: "2 km",
  miles: "2 mi",
  seconds: "15 min",
  minutes: "15 min",
  hours: "1 h",
};

export class QuestionForm {
  #form = byId("question");
  #fields = this.#form.elements;
  #dataset = null;
  #asked = null; // the question as it was last filled in or submitted
  #names = new Map(); // by id, of the users whom the page has met in this dataset
  #pickers = ["query", "around", "exclude"].map((name) => [name, new UserPicker(byId(name), this.#names)]);
  #conditions = [
    new ConditionList("role", testInWords),
    new ConditionList("rule", (text) => ruleInWords(text, this.#names)),
    new ConditionList("only", testInWords),
  ];
  #parameters = new ParameterFields();
  // Counts, distances and likeness share no unit with the stored attributes.
  #attributes = new AttributeRows(
    () => this.#fields.scale.value === "none" && (this.#fields.scale.value = "rank"),
  );

  /** Calls `chose(name)` for another dataset, and `submitted(note)` when there is a question to `read`. */
  constructor({ chose, submitted }) {
    this.submitted = submitted;
    this.#fields.dataset.onchange = () => chose(this.#fields.dataset.value);
    this.#fields.cohesion.onchange = () => this.#explainK();
    this.#fields.algorithm.onchange = () => this.#offerLocal();
    this.#form.oninput = ({ target }) => {
      target.setCustomValidity("");
      this.#edited();
    };
    byId("edited").lastElementChild.onclick = () => {
      this.#show(this.#asked);
      byId("submit").lastElementChild.focus();
    };
    // Chips come and go with no input event.
    new MutationObserver(() => this.#edited()).observe(this.#form, { childList: true, subtree: true });
    this.#form.onsubmit = async (event) => {
      event.preventDefault();
      if (!this.#dataset) return location.reload(); // the first request failed: try it again
      for (const [, picker] of this.#pickers) if (!(await picker.box.enter({ orAsTyped: true }))) return;
      this.#submit();
    };
  }

  fill(dataset, question) {
    if (dataset.name !== this.#dataset?.name) this.#names.clear();
    this.#dataset = dataset;
    speakOf(dataset);
    setOptions(this.#fields.dataset, dataset.names);
    this.#show(question);
    this.#noteAsked();
  }

  #show(question) {
    const dataset = this.#dataset;
    for (const name of SINGLE_FIELDS) this.#fields[name].value = question[name] ?? "";
    for (const name of LINES) this.#fields[name].value = question[name].join("\n");
    for (const [name, picker] of this.#pickers) picker.set(question[name]);
    for (const list of this.#conditions) list.set(question[list.name].filter((text) => text.trim()));
    this.#fields.ignore_query_scores.checked = Boolean(question.ignore_query_scores);
    this.#fillNearness(question, dataset);
    this.#parameters.fill(question.param, dataset.param ?? {});
    this.#attributes.fill(question, dataset);
    const [first, second] = Object.keys(dataset.attributes);
    this.#fields.where.placeholder = second ? `${first} >= 2*${second}` : "";
    this.#explainK();
    this.#offerLocal();
    byId("more").open ||= [
      ...byId("more").querySelectorAll("[name]:not([type=checkbox]), :checked[type]"),
    ].some(({ name, value }) => value && value !== String(DEFAULTS[name]));
  }

  /** Shows names, from a map by id, beside the ids. */
  learn(names) {
    names.forEach((name, id) => this.#names.set(id, name));
    for (const [, picker] of this.#pickers) picker.set(picker.users);
    for (const list of this.#conditions) list.set(list.texts);
  }

  /** The question that the answer is for, whatever has been typed since. */
  get asked() {
    return this.#asked;
  }

  /**
   * Changes some options of the `asked` question, and searches. The `note` says in words what was changed.
   * Unsearched changes to other options stay in the form, still unsearched.
   */
  change(options, note) {
    const [before, draft] = [this.#asked, this.read()];
    this.#show({ ...before, ...options });
    const after = this.read();
    this.#submit(note);
    const isSame = (one, name) => JSON.stringify(one[name]) === JSON.stringify(before[name]);
    const unsearched = Object.entries(draft).filter(([name]) => !isSame(draft, name) && isSame(after, name));
    if (unsearched.length) this.#show({ ...after, ...Object.fromEntries(unsearched) });
    this.#edited();
  }

  /** The values of a question, just filled in, that their fields have refused. */
  refused({ ranges, ...question }) {
    const fields = [
      ...SINGLE_FIELDS.map((name) => [question[name], this.#fields[name]]),
      ...this.#attributes.given(ranges),
    ];
    const lost = fields.filter(([value, field]) => value && !field.value).map(([value]) => value);
    return [...lost, ...question.param.filter((text) => !text.includes("="))];
  }

  read() {
    const t = valueOf(this.#fields.t);
    const question = {
      dataset: this.#fields.dataset.value,
      ignore_query_scores: this.#fields.ignore_query_scores.checked,
      k: valueOf(this.#fields.k),
      size: valueOf(this.#fields.size),
      t: /^\s*\d+(\.\d+)?\s*$/.test(t) ? withUnit(Number(t), this.#dataset.unit) : t,
      param: this.#parameters.read(),
      ...this.#attributes.read(),
    };
    for (const [name, picker] of this.#pickers) question[name] = picker.users;
    for (const list of this.#conditions) question[list.name] = list.texts;
    for (const name of LINES)
      question[name] = this.#fields[name].value.split("\n").filter((line) => line.trim());
    for (const name in DEFAULTS) question[name] = valueOf(this.#fields[name]) ?? DEFAULTS[name];
    return question;
  }

  #submit(note) {
    const { t, size } = this.#fields;
    const [lacksT, lacksSize] = whatLacks(this.read());
    t.setCustomValidity(lacksT);
    size.setCustomValidity(lacksSize);
    if (this.#form.querySelector("#more :invalid")) byId("more").open = true;
    if (!this.#form.reportValidity()) return;
    this.#noteAsked();
    this.submitted(note);
  }

  #noteAsked() {
    this.#fields.t.value = this.read().t ?? "";
    this.#asked = this.read();
    byId("edited").hidden = true;
  }

  #edited() {
    byId("edited").hidden = !this.#asked || addressOf(this.read()) === addressOf(this.#asked);
  }

  /** A dataset without places has none of these fields, unless the address fills them. */
  #fillNearness({ t, near, near_junction: junctions }, { distance, one_way: oneWay, unit, geographic }) {
    byId("within").hidden = byId("meeting").hidden = !distance && t == null && !near.length;
    byId("junctions").hidden = distance !== "road" && !junctions.length;
    byId("t-meaning").textContent =
      WAYS[distance === "road" ? (oneWay ? "one-way roads" : "roads") : distance] ?? "";
    this.#fields.t.placeholder = unit ? `any, or such as ${SAMPLE_T[unit]}` : "any";
    this.#fields.near.placeholder = `Click the map, or type ${geographic ? "lat, lon" : "x, y"}`;
  }

  #explainK() {
    byId("k-meaning").textContent = K_MEANINGS[this.#fields.cohesion.value] ?? K_MEANINGS.core;
  }

  #offerLocal() {
    const invalid = byId("local").querySelector(":invalid"); // it must stay in sight, to be corrected
    byId("local").hidden = !this.#fields.algorithm.value.startsWith("local") && !invalid;
  }
}

/** Why the question needs a distance, and why a size, where it has none. */
function whatLacks({ t, size, near, near_junction: junctions, ranges, role, rule, objective }) {
  const weighsNearness = ranges.some(({ name }) => name === NEARNESS) && !byId("within").hidden;
  const forT =
    near.length || junctions.length
      ? "Say how far from the meeting place people may be."
      : weighsNearness && "To weigh nearness, say how far away people may be.";
  const forSize =
    (role.length || rule.length || objective === "mean") && "Roles, rules and the mean need a group size.";
  return [(!t && forT) || "", (!size && forSize) || ""];
}
