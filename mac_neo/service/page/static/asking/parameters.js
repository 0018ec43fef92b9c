// A field for each of the dataset's parameters. The question holds them as NAME=VALUE.

import { byId, element } from "../dom.js";

const DAY = /^\d{4}-\d\d-\d\d$/;

/**
 * A value from the service as it is typed. A text needs quotes only if it would be read as something else.
 */
export const typed = (value) =>
  typeof value === "string" && /^[^"'\s](.*\S)?$/s.test(value) ? value : JSON.stringify(value);

export class ParameterFields {
  #rows = [];

  /** One that the dataset lacks gets a field too, so that it can be emptied. */
  fill(texts, defaults) {
    const given = new Map(
      texts.map((text) =>
        text
          .match(/^([^=]*)=?(.*)$/s)
          .slice(1)
          .map((part) => part.trim()),
      ),
    );
    this.#rows = [...new Set([...Object.keys(defaults), ...given.keys()])].map((name) => {
      const usual = Object.hasOwn(defaults, name) ? typed(defaults[name]) : "";
      return {
        name,
        usual,
        isGiven: given.has(name),
        field: fieldFor(defaults[name], usual, given.get(name) ?? usual),
      };
    });
    byId("parameters").hidden = !this.#rows.length;
    byId("parameter-fields").replaceChildren(
      ...this.#rows.map(({ name, field }) => element("label", { className: "field" }, name, field)),
    );
  }

  /** An empty field stands for the default. */
  read() {
    const used = this.#rows.filter(
      ({ usual, isGiven, field: { value } }) => value.trim() && (isGiven || value !== usual),
    );
    return used.map(({ name, field }) => `${name}=${field.value}`);
  }
}

/** A field of the default's type, or a plain one if that would not hold the value. */
function fieldFor(byDefault, usual, value) {
  const type = typeof byDefault === "number" ? "number" : DAY.test(usual) ? "date" : "text";
  const field =
    typeof byDefault === "boolean"
      ? element("select", {}, new Option("true"), new Option("false"))
      : element("input", { type, step: "any", placeholder: usual, autocomplete: "off" });
  field.value = value;
  return field.value === value ? field : element("input", { value, placeholder: usual });
}
