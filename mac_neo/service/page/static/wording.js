// Numbers and lists in plain words.

const NUMBERS = new Intl.NumberFormat("en", { maximumSignificantDigits: 7 });
const LISTS = new Intl.ListFormat("en-GB");

export const number = (value) => NUMBERS.format(value);

/** An attribute may be a year, which has no comma. */
const formatted = (format) => (value) =>
  format.format(value).replace(",", Math.abs(value) < 10_000 ? "" : ",");

/** Whole numbers, such as salaries, keep every digit. */
export const amount = formatted(
  new Intl.NumberFormat("en", {
    maximumSignificantDigits: 3,
    maximumFractionDigits: 2,
    roundingPriority: "morePrecision",
  }),
);
export const exactAmount = formatted(new Intl.NumberFormat("en", { maximumSignificantDigits: 15 }));

export const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;

/** A share, as the service's own sentences have it. Only all is 100%, and only none is 0%. */
export function percent(share) {
  if (share === 0 || share === 1) return `${100 * share}%`;
  if (share < 0.0005) return "<0.1%";
  return share >= 0.9995 ? ">99.9%" : `${(100 * share).toFixed(1)}%`;
}

/** A weight, which needs a decimal only near its ends. */
export function roughPercent(weight) {
  if ((weight > 0 && weight < 0.001) || (weight > 0.999 && weight < 1)) return percent(weight);
  return `${Number((100 * weight).toFixed(weight < 0.1 || weight > 0.99 ? 1 : 0))}%`;
}

export function listed(names, most = Infinity) {
  if (names.length <= most) return LISTS.format(names);
  return LISTS.format([...names.slice(0, most), `${number(names.length - most)} more`]);
}

/** Such as "around Cy, near Ana and Bo", from the names of a question's `query` and `around`. */
export const aboutWhom = (query, around) =>
  [query.length && `around ${listed(query, 3)}`, around.length && `near ${listed(around, 3)}`]
    .filter(Boolean)
    .join(", ");

export const shortened = (text, most) =>
  text.length > most ? `${[...text].slice(0, most - 1).join("")}…` : text;

const SYMBOLS = { metres: "m", km: "km", miles: "mi", seconds: "s", minutes: "min", hours: "h" };
const LARGER = { metres: ["km", 1000], seconds: ["minutes", 60], minutes: ["hours", 60] };

/** A value of t as somebody would type it: 30000 metres are "30 km". */
export function withUnit(t, unit) {
  const [larger, size] = LARGER[unit] ?? [];
  if (t >= size && t % (size / 10) === 0) return withUnit(t / size, larger);
  return unit ? `${t} ${SYMBOLS[unit]}` : String(t);
}

export const WAYS = {
  roads: "by road",
  "one-way roads": "by one-way roads",
  "straight line": "in a straight line",
};
