// Tests and rules in plain words. One that is not simple stays as it was written.

import { keptBy, readRule, readTest, unquoted } from "./language.js";
import { exactAmount } from "../wording.js";

export const BOUNDS = {
  "<=": "at most",
  ">=": "at least",
  "=": "exactly",
  "<": "under",
  ">": "over",
  "!=": "not",
};

/** What can be asked of each kind of column. */
export const OPERATORS = {
  number: {
    ">=": "is at least",
    "<=": "is at most",
    "=": "is",
    "!=": "is not",
    ">": "is over",
    "<": "is under",
  },
  date: {
    ">=": "is on or after",
    "<=": "is on or before",
    "=": "is",
    "!=": "is not",
    ">": "is after",
    "<": "is before",
  },
  text: { "=": "is", "!=": "is not" },
  truth: { "=": "is" },
  list: { IN: "includes", "NOT IN": "does not include" },
};

const MEASURES = {
  sum: ({ column }) => `Total ${column}`,
  avg: ({ column }) => `Average ${column}`,
  each: ({ column }) => `Members per ${column}`,
  distinct: ({ column }) => `Different values of ${column}`,
  count: (test) => `Members whose ${phrase(test)}`,
};

function phrase({ column, operator, value }) {
  const verbs = { ...OPERATORS[/^\d{4}-/.test(value) ? "date" : "number"], ...OPERATORS.list };
  const shown = Number.isNaN(Number(value)) ? unquoted(value) : exactAmount(Number(value));
  return `${column} ${verbs[operator]} ${shown}`;
}

export const testInWords = (text) => (readTest(text) ? phrase(readTest(text)) : text);

/** A role that asks for one item of a list is called by that alone, such as "SS". */
export function roleInWords(text) {
  const { operator, value = "" } = readTest(text) ?? {};
  return operator === "IN" && value.startsWith('"') ? unquoted(value) : testInWords(text);
}

/** What a rule measures, or null if it is not simple. */
export function measureInWords(text) {
  const rule = readRule(text);
  return rule && MEASURES[rule.measure](rule);
}

export const limitInWords = (bound, limit) => `${BOUNDS[bound]} ${exactAmount(Number(limit))}`;

/** `names` is a map by id. */
export function ruleInWords(text, names) {
  const [kept, rule] = [keptBy(text), readRule(text)];
  if (kept) return `Keep ${names.get(kept) ?? kept} in`;
  return rule ? `${measureInWords(text)}: ${limitInWords(rule.bound, rule.limit)}` : text;
}

/** A message of the service, in which each rule that Keep in wrote is called as the form calls it. */
export function withKeptInWords(message, { question, names }) {
  const asQuoted = (rule) => `'${rule.replace(/['\\]/g, "\\$&")}'`;
  return (question.rule ?? [])
    .filter(keptBy)
    .reduce((text, rule) => text.replaceAll(asQuoted(rule), () => `“${ruleInWords(rule, names)}”`), message);
}
