// The attributes that can be weighed: the dataset's own, and those that depend on the question.

import { byId, element, valueOf } from "../dom.js";
import { number } from "../wording.js";

export const NEARNESS = "distance()";
const DERIVED = {
  [NEARNESS]: ["Nearness", "How far they live, as Within measures it"],
  "knows()": ["Direct contacts", "How many of the people asked about are their friends"],
  "mutual_friends()": ["Contacts in common", "How many friends they share with the people asked about"],
  "friends()": ["All contacts", "How many friends they have"],
};

export class AttributeRows {
  #rows = [];

  /** `tickedDerived()` is called when somebody ticks an attribute that depends on the question. */
  constructor(tickedDerived) {
    this.tickedDerived = tickedDerived;
  }

  /** The chosen attributes come first, since their order is that of the point in the address. */
  fill({ ranges, invert }, { attributes, derived_attributes: derived = [] }) {
    const [chosen, extents] = [
      new Map(ranges.map((range) => [range.name, range])),
      new Map(Object.entries(attributes)),
    ];
    const names = [...new Set([...chosen.keys(), ...extents.keys(), ...derived])];
    this.#rows = names.map((name) => {
      const isDerived = derived.includes(name) && !extents.has(name);
      const row = attributeRow(name, isDerived ? meaningOf(name) : [name, extentOf(name, extents.get(name))]);
      row.set(chosen.get(name), chosen.has(name) ? invert.includes(name) : name === NEARNESS);
      if (isDerived) row.use.addEventListener("change", () => row.use.checked && this.tickedDerived());
      return row;
    });
    byId("ranges").replaceChildren(...this.#rows.map(({ node }) => node));
  }

  read() {
    const used = this.#rows.filter(({ use }) => use.checked);
    return {
      ranges: used.map(({ name, low, high }) => ({ name, low: valueOf(low), high: valueOf(high) })),
      invert: used.filter(({ invert }) => invert.checked).map(({ name }) => name),
    };
  }

  /** Each end of some ranges, with the field that was given it. */
  given(ranges) {
    return ranges.flatMap(({ name, low, high }) => {
      const row = this.#rows.find((other) => other.name === name);
      return [
        [low, row.low],
        [high, row.high],
      ];
    });
  }
}

function meaningOf(name) {
  const [, list] = name.match(/^jaccard\(`?(.+?)`?\)$/s) ?? [];
  return list
    ? [`Likeness in ${list}`, `How alike their ${list} are to those of the people asked about`]
    : (DERIVED[name] ?? [name, ""]);
}

const extentOf = (name, extent) =>
  extent?.min == null ? "" : `${name} runs from ${number(extent.min)} to ${number(extent.max)}`;

function attributeRow(name, [label, title]) {
  const node = byId("attribute").content.firstElementChild.cloneNode(true);
  const [use, low, high, invert] = node.querySelectorAll("input");
  use.parentElement.title = title;
  use.nextElementSibling.append(label, ...(label === name ? [] : [" ", element("small", {}, name)]));
  [low.ariaLabel, high.ariaLabel] = [`Lowest weight of ${name}`, `Highest weight of ${name}`];
  invert.ariaLabel = `Lower is better for ${name}`;
  use.onchange = () => (low.disabled = high.disabled = node.lastElementChild.hidden = !use.checked);
  const set = (range, inverted) => {
    [use.checked, low.value, high.value, invert.checked] = [
      Boolean(range),
      range?.low ?? "",
      range?.high ?? "",
      inverted,
    ];
    use.onchange();
  };
  return { name, node, use, low, high, invert, set };
}
