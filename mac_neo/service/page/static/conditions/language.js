// Writes the simple tests and rules of the language from their parts, and reads those forms back.
// Any other text is left for the service to understand.

const KEYWORDS = /^(and|or|not|in|is|null|true|false|distinct|per)$/i;
const WORD = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const NAME = `${WORD}|\`(?:\`\`|[^\`])+\``;
const NUMBER = String.raw`-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const TEXT = String.raw`"(?:\\\\|""|[^"\\])*"`;
const VALUE = String.raw`${TEXT}|\d{4}-\d\d-\d\d|${NUMBER}|true|false`;
const SIGN = "<=|>=|!=|[<>=]";
const whole = (pattern) => new RegExp(`^\\s*(?:${pattern})\\s*$`, "iu");

const COMPARISON = whole(`(?<column>${NAME})\\s*(?<operator>${SIGN})\\s*(?<value>${VALUE})`);
const MEMBERSHIP = whole(`(?<value>${VALUE})\\s+(?<operator>IN|NOT IN)\\s+(?<column>${NAME})`);
const RULE = whole(
  `(?<call>\\w+)\\((?<inner>.+?)\\)\\s*(?<bound>${SIGN})\\s*(?<limit>${NUMBER})` +
    `(?:\\s+per\\s+(?<per>${NAME}))?`,
);
const KEPT = whole(String.raw`count\(user IN \[(?<id>${TEXT})\]\) = 1`);

const asName = (name) =>
  whole(WORD).test(name) && name === name.trim() && !KEYWORDS.test(name)
    ? name
    : `\`${name.replaceAll("`", "``")}\``;
const nameIn = (text) => (text.startsWith("`") ? text.slice(1, -1).replaceAll("``", "`") : text);

export const quoted = (text) => `"${text.replace(/["\\]/g, "$&$&")}"`;
export const unquoted = (value) =>
  value.startsWith('"') ? value.slice(1, -1).replace(/(["\\])\1/g, "$1") : value;

/** The `value` is written already, so a text is `quoted`. */
export function writeTest({ column, operator, value }) {
  if (operator.endsWith("IN")) return `${value} ${operator} ${asName(column)}`;
  // After = a backslash may stand for itself, but in a list it is always an escape.
  if (value.includes("\\")) return `${asName(column)} ${operator === "=" ? "IN" : "NOT IN"} [${value}]`;
  return `${asName(column)} ${operator} ${value}`;
}

export function readTest(text) {
  const { column, operator, value } = (text.match(COMPARISON) ?? text.match(MEMBERSHIP))?.groups ?? {};
  return column ? { column: nameIn(column), operator: operator.toUpperCase(), value } : null;
}

/** The `measure` is sum, avg, distinct, each (members per column) or count (members who pass a test). */
export function writeRule({ measure, bound, limit, ...test }) {
  if (measure === "each") return `count(*) ${bound} ${limit} per ${asName(test.column)}`;
  if (measure === "count") return `count(${writeTest(test)}) ${bound} ${limit}`;
  const call = measure === "distinct" ? "count(DISTINCT " : `${measure}(`;
  return `${call}${asName(test.column)}) ${bound} ${limit}`;
}

export function readRule(text) {
  const { call, inner, bound, limit, per } = text.match(RULE)?.groups ?? {};
  const measured = call && readMeasure(call.toLowerCase(), inner.trim(), per);
  return measured ? { ...measured, bound, limit } : null;
}

function readMeasure(call, inner, per) {
  if (per) return call === "count" && inner === "*" && { measure: "each", column: nameIn(per) };
  const { distinct, column } =
    inner.match(whole(`(?<distinct>DISTINCT\\s+)?(?<column>${NAME})`))?.groups ?? {};
  if (call === "count" && distinct) return { measure: "distinct", column: nameIn(column) };
  if (call === "count") return readTest(inner) && { measure: "count", ...readTest(inner) };
  return ["sum", "avg"].includes(call) && column && !distinct && { measure: call, column: nameIn(column) };
}

/** Whether `user` in a rule stands for the member. It does unless the dataset has a column called so. */
export let canNameUsers = true;
export const speakOf = (dataset) => (canNameUsers = !dataset.has_user_column);

/** The rule that keeps somebody in a group. Unlike a query user, they move neither distances nor likeness. */
export const keeping = (id) => `count(user IN [${quoted(id)}]) = 1`;

/** The id that a rule keeps in, if that is what it does. */
export function keptBy(rule) {
  const id = rule.match(KEPT)?.groups.id;
  return canNameUsers && id && unquoted(id);
}
