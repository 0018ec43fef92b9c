// The address holds the question and the point, under the names of the command line's flags.

// The optional fields that hold one value, and those that hold a text on each line.
export const DEFAULTS = {
  top: 1,
  scale: "none",
  objective: "weakest",
  cohesion: "core",
  algorithm: "carve",
  priority: "degree",
  lam: 10,
  zeta: 100,
  seconds: null,
};
export const LINES = ["near", "near_junction", "where"];
export const LISTS = ["only", "rule", "role", ...LINES, "param", "around", "exclude", "invert"];
const OPTIONS = ["q", "k", "size", "t", "w", "ignore_query_scores", ...LISTS, ...Object.keys(DEFAULTS)];

/**
 * The address's `dataset`, and its `question` or the name of a saved `result`; each is null if it has none.
 * Its `view` is the point, the rank and the map's axes.
 */
export function readAddress() {
  const given = new URLSearchParams(location.search);
  const numbers = (name) => given.get(name)?.split(",").map(Number).filter(Number.isFinite);
  return {
    dataset: given.get("dataset"),
    result: given.get("result"),
    question: OPTIONS.some((name) => given.has(name)) ? readQuestion(given) : null,
    view: { weights: numbers("at"), rank: numbers("rank")?.[0], axes: numbers("axes") },
  };
}

function readQuestion(given) {
  const question = {
    query: given.getAll("q"),
    k: given.get("k") ?? 3,
    size: given.get("size"),
    t: given.get("t"),
    ignore_query_scores: /^(true|1)$/i.test(given.get("ignore_query_scores")),
    ranges: given.getAll("w").map(readRange),
  };
  for (const name of LISTS) question[name] = given.getAll(name);
  for (const name in DEFAULTS) question[name] = given.get(name) ?? DEFAULTS[name];
  return question;
}

export const addressOfResult = (name, view) => written([["result", name]], view);

export function addressOf(question, view) {
  const pairs = [
    ["dataset", question.dataset],
    ...question.query.map((user) => ["q", user]),
    ["k", question.k],
    ["size", question.size],
    ["t", question.t],
    ...question.ranges.map((range) => ["w", writeRange(range)]),
    ...LISTS.flatMap((name) => question[name].map((text) => [name, text])),
    ...Object.keys(DEFAULTS).map((name) => [name, question[name] === DEFAULTS[name] ? null : question[name]]),
    ["ignore_query_scores", question.ignore_query_scores || null],
  ];
  return written(pairs, view);
}

function written(asked, { weights, rank = 1, axes = [] } = {}) {
  const pairs = [
    ...asked,
    ["at", weights?.join(",")],
    ["rank", rank > 1 ? rank : null],
    ["axes", axes.join(",") || null],
  ];
  const text = new URLSearchParams(pairs.filter(([, value]) => value != null)).toString();
  return `?${text.replace(/%(3D|3A|2C)/g, decodeURIComponent)}`;
}

function readRange(text) {
  const [, name, low, colon, high] = text.match(/^(.*)=([^:=]*)(:?)([^=]*)$/s) ?? [null, text];
  const weight = (end) => (/^[\d.]+%$/.test(end) ? Number(`${end.slice(0, -1)}e-2`) : end || null);
  return { name, low: weight(low), high: weight(colon ? high : low) };
}

export function writeRange({ name, low, high }) {
  if (low === null && high === null && !name.includes("=")) return name;
  return `${name}=${low ?? ""}:${high ?? ""}`;
}
