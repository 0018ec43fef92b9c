// Turns options as the service gives them, in a question or a change to one, into the form's terms.

import { DEFAULTS, LISTS } from "./address.js";
import { typed } from "./parameters.js";

const BLANK = {
  ...DEFAULTS,
  ...Object.fromEntries(LISTS.map((name) => [name, []])),
  query: [],
  k: 3,
  size: null,
  t: null,
  ignore_query_scores: false,
  ranges: [],
};

const CONVERSIONS = {
  size: (size) => [...new Set([size].flat())].join(":"),
  near: (places) => places.map(String),
  param: (values) => Object.entries(values).map(([name, value]) => `${name}=${typed(value)}`),
  ranges: (ranges) =>
    Object.entries(ranges).map(([name, range]) => ({
      name,
      low: range?.[0] || null,
      high: range?.[1] < 1 ? range[1] : null,
    })),
};

/** Null takes an option away. */
export function inFormTerms(options) {
  const renamed = Object.entries(options).map(([name, value]) => [
    name === "weights" ? "ranges" : name,
    value,
  ]);
  const known = renamed.filter(([name]) => name in BLANK);
  return Object.fromEntries(
    known.map(([name, value]) => [
      name,
      value === null ? BLANK[name] : (CONVERSIONS[name]?.(value) ?? value),
    ]),
  );
}

export function questionOf(dataset, options) {
  const question = { ...BLANK, ...inFormTerms(options), dataset };
  // An object puts first the keys that look like whole numbers, but the point's weights follow `attributes`.
  const place = ({ name }) => options.attributes?.indexOf(name) ?? 0;
  return { ...question, ranges: question.ranges.toSorted((a, b) => place(a) - place(b)) };
}
