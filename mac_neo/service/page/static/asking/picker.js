// Choosing users: a combobox that completes ids and names, and chips for those who are chosen.

import { get } from "./api.js";
import { byId, element } from "../dom.js";

const TYPING_PAUSE = 100; // ms; looking for a name takes a pass over the users

/** A user's name with their id beside it, as nodes. */
export const nameAndId = (id, name) => (name && name !== id ? [name, " ", element("small", {}, id)] : [id]);

export class UserBox {
  #matches = [];
  #active = -1;
  #lookup = new AbortController();

  /** Makes a combobox of an input. It calls `chose({id, name})`, and offers the ids that `offers(id)` accepts. */
  constructor(input, { chose, offers = () => true }) {
    Object.assign(this, { input, chose, offers });
    this.list = element("ul", { id: `${input.id}-matches`, className: "matches", role: "listbox", hidden: true });
    this.list.ariaLabel = "Matching users";
    this.node = element("div", { className: "picker" });
    input.replaceWith(this.node);
    this.node.append(input, this.list);
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
    Object.assign(input, { autocomplete: "off", spellcheck: false });
    input.setAttribute("aria-controls", this.list.id);
    input.addEventListener("input", () => this.#suggest());
    input.addEventListener("keydown", (event) => this.#press(event));
    input.addEventListener("blur", () => this.#close());
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus in the box
  }

  /** Chooses a match, or else what is typed, if anything. */
  enter(user = { id: this.input.value.trim() }) {
    this.input.value = "";
    this.#close();
    if (user.id) this.chose(user);
  }

  #press(event) {
    const count = this.#matches.length;
    if (event.isComposing) return;
    if (event.key === "ArrowDown" && this.list.hidden) this.#suggest();
    else if (event.key === "ArrowDown" && count) this.#activate((this.#active + 1) % count);
    else if (event.key === "ArrowUp" && count) this.#activate((this.#active + count - 1) % count);
    else if (event.key === "Enter" && (count || this.input.value.trim())) this.enter(this.#matches[this.#active]);
    else if (event.key === "Escape") this.#close();
    else return;
    event.preventDefault();
  }

  async #suggest() {
    this.#lookup.abort();
    this.#matches = []; // Enter must not take a match for an earlier text
    const { signal } = (this.#lookup = new AbortController());
    const wanted = { dataset: byId("question").elements.dataset.value, typed: this.input.value.trimStart() };
    try {
      await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE));
      const found = await get("page/api/users", wanted, signal);
      this.#open(found.filter(({ id }) => this.offers(id)), "Nobody else is called like that");
    } catch {
      if (!signal.aborted) this.#open([], "Cannot look up users just now");
    }
  }

  #open(matches, whyNone) {
    this.#matches = matches;
    const options = matches.map((user, index) => {
      const properties = { id: `${this.list.id}-${index}`, role: "option", onclick: () => this.enter(user) };
      return element("li", properties, ...nameAndId(user.id, user.name));
    });
    if (!matches.length) options.push(element("li", { role: "option", ariaDisabled: "true" }, whyNone));
    this.list.replaceChildren(...options);
    this.list.hidden = false;
    this.input.ariaExpanded = "true";
    if (matches.length) this.#activate(Math.max(matches.findIndex(({ id }) => id === this.input.value.trim()), 0));
  }

  #activate(index) {
    this.#active = index;
    [...this.list.children].forEach((option, place) => (option.ariaSelected = String(place === index)));
    this.input.setAttribute("aria-activedescendant", `${this.list.id}-${index}`);
  }

  #close() {
    this.#lookup.abort();
    this.#matches = [];
    this.list.hidden = true;
    this.input.ariaExpanded = "false";
    this.input.removeAttribute("aria-activedescendant");
  }
}

export class UserPicker {
  #users = [];
  #names = new Map();

  constructor(input) {
    this.box = new UserBox(input, { chose: (user) => this.add(user), offers: (id) => !this.#users.includes(id) });
    this.chips = element("ul", { id: `${input.id}-chips`, className: "chips" });
    this.box.node.before(this.chips);
    input.addEventListener("keydown", ({ key, repeat }) => {
      if (key === "Backspace" && !input.value && !repeat) this.set(this.#users.slice(0, -1));
    });
  }

  /** The chosen users. One who is typed but not yet entered counts too. */
  take() {
    this.box.enter();
    return this.#users;
  }

  set(users, names = this.#names) {
    [this.#users, this.#names] = [[...new Set(users)], names];
    this.chips.replaceChildren(...this.#users.map((id) => this.#chip(id)));
  }

  add({ id, name }) {
    this.set([...this.#users, id], new Map(name ? [...this.#names, [id, name]] : this.#names));
  }

  /** Shows names, from a map by id, beside the ids. */
  learn(names) {
    const known = this.#users.map((id) => [id, names.get(id) ?? this.#names.get(id)]);
    if (known.some(([id, name]) => name !== this.#names.get(id))) this.set(this.#users, new Map(known));
  }

  #chip(id) {
    const name = this.#names.get(id);
    const onclick = () => {
      this.set(this.#users.filter((other) => other !== id));
      this.box.input.focus();
    };
    const remove = element("button", { type: "button", ariaLabel: `Remove ${name ?? id}`, onclick }, "×");
    return element("li", {}, element("span", { title: id }, ...nameAndId(id, name)), remove);
  }
}
