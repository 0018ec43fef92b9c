// The question's roles, rules or filters. Each stays the text that it was given as, until it is edited.

import { build } from "./builder.js";
import { byId, chip, element, keepingFocus } from "../dom.js";

export class ConditionList {
  texts = [];

  /** `name` is the option's, and `inWords(text)` says one of its texts plainly. */
  constructor(name, inWords) {
    Object.assign(this, { name, inWords, list: byId(`${name}-list`), adder: byId(`add-${name}`) });
    this.adder.onclick = () => build(name, null, (texts) => this.set([...this.texts, ...texts]));
  }

  set(texts) {
    this.texts = texts;
    keepingFocus(this.adder, () =>
      this.list.replaceChildren(...texts.map((text, place) => this.#item(text, place))),
    );
  }

  #item(text, place) {
    const replace = (texts) => this.set(this.texts.toSpliced(place, 1, ...texts));
    const [words, onclick] = [this.inWords(text), () => build(this.name, text, replace)];
    return chip(
      element("button", { type: "button", className: "words", title: text, onclick }, words),
      words,
      () => replace([]),
    );
  }
}
