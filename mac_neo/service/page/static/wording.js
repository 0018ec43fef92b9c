// Numbers and lists in plain words.

const NUMBERS = new Intl.NumberFormat("en", { maximumSignificantDigits: 7 });
const LISTS = new Intl.ListFormat("en-GB");

export const number = (value) => NUMBERS.format(value);

export const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;

/** Only all is 100%, and only none is 0%. */
export function percent(share) {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share > 0.999 && share < 1) return ">99.9%";
  return `${Number((100 * share).toFixed(share < 0.1 || share > 0.99 ? 1 : 0))}%`;
}

export function listed(names, most = Infinity) {
  if (names.length <= most) return LISTS.format(names);
  return LISTS.format([...names.slice(0, most), `${number(names.length - most)} more`]);
}

export const shortened = (text, most) => (text.length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);

export function summary({ question, partition_count: count, ids, region, complete }) {
  const around = `Around ${listed(question.query, 3)}`;
  const [one, many] = question.top === 1 ? ["best community", "best communities"] : ["answer", "answers"];
  const among = `among ${counted(ids.length, "candidate")}`;
  if (region.dimensions === 0) return `${around}, your weights are one exact point, with one ${one} ${among}.`;
  if (!complete) return `${around}, the search found ${counted(count, one, many)} ${among}, and there may be more.`;
  if (count === 1) return `${around}, all your weights give the same ${one}, ${among}.`;
  return `${around}, your weights give ${number(count)} different ${many} ${among}.`;
}

/** The service's messages name flags, which are fields here. */
export const inPageTerms = (message) =>
  message
    .replace("add --replace", "tick Replace")
    .replace("--scale minmax or --scale rank", "minmax or rank, under More options")
    .replace("lower --top, or raise --seconds", "or change Top or Seconds under More options")
    .replace("lower --top, or raise --memory", "or lower Top under More options");
