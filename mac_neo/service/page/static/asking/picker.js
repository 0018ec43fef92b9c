// Choosing users: a combobox that completes ids and names, and chips for those who are chosen.

import { get } from "./api.js";
import { byId, chip, element, keepingFocus } from "../dom.js";

const TYPING_PAUSE = 100; // ms; looking for a name takes a pass over the users

/** A user's name with their id beside it, as nodes. */
export const nameAndId = (id, name) => (name && name !== id ? [name, " ", element("small", {}, id)] : [id]);

export class UserBox {
  #matches = [];
  #active = -1;
  #lookup = new AbortController();

  /** Makes a combobox of an input. It calls `chose({id, name})`, but never for an id that `isChosen(id)`. */
  constructor(input, { chose, isChosen = () => false }) {
    Object.assign(this, { input, chose, isChosen });
    this.list = element("ul", {
      id: `${input.id}-matches`,
      className: "matches",
      role: "listbox",
      hidden: true,
    });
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

  /**
   * Chooses whom the typed text means, or else lists the matches. With `orAsTyped`, a text that matches
   * nobody is chosen as it is, for the service to explain. Gives whether the text is dealt with.
   */
  async enter({ orAsTyped = false } = {}) {
    const typed = this.input.value.trim();
    if (!typed) return true;
    const found = await this.#look(0);
    if (found === null) return false;
    const exact = exactMatches(found, typed);
    const meant = exact.length ? exact : found.length || !orAsTyped ? found : [{ id: typed }];
    if (meant.length === 1) this.#choose(meant[0]);
    else {
      this.input.focus();
      this.#open(found);
    }
    return meant.length === 1;
  }

  #choose(user) {
    this.input.value = "";
    this.#close();
    if (!this.isChosen(user.id)) this.chose(user);
  }

  #press(event) {
    const count = this.#matches.length;
    if (event.isComposing) return;
    if (event.key === "ArrowDown" && this.list.hidden) this.#suggest();
    else if (event.key === "ArrowDown" && count) this.#activate((this.#active + 1) % count);
    else if (event.key === "ArrowUp" && count) this.#activate((this.#active + count - 1) % count);
    else if (event.key === "Enter" && count) this.#choose(this.#matches[this.#active]);
    else if (event.key === "Enter" && this.input.value.trim()) this.enter();
    else if (event.key === "Escape") this.#close();
    else return;
    event.preventDefault();
  }

  async #suggest() {
    const found = await this.#look(TYPING_PAUSE);
    if (found) this.#open(found);
  }

  /** The matches of the typed text, or null if the text has changed meanwhile, or the service failed. */
  async #look(pause) {
    this.#lookup.abort();
    this.#matches = []; // Enter must not take a match for an earlier text
    const { signal } = (this.#lookup = new AbortController());
    const wanted = { dataset: byId("question").elements.dataset.value, typed: this.input.value.trimStart() };
    try {
      await new Promise((resolve) => setTimeout(resolve, pause));
      return await get("page/api/users", wanted, signal);
    } catch {
      if (!signal.aborted) this.#open([], "Cannot look up users just now");
      return null;
    }
  }

  /** The likeliest match is listed even if it is chosen already, or Enter would add the next best. */
  #open(found, whyNone = "Nobody is called like that") {
    const typed = this.input.value.trim();
    const likeliest = typed && (exactMatches(found, typed)[0] ?? found[0]);
    const matches = (this.#matches = found.filter((user) => user === likeliest || !this.isChosen(user.id)));
    const options = matches.map((user, index) => {
      const properties = {
        id: `${this.list.id}-${index}`,
        role: "option",
        onclick: () => this.#choose(user),
      };
      const note = this.isChosen(user.id) ? [" ", element("small", {}, "chosen already")] : [];
      return element("li", properties, ...nameAndId(user.id, user.name), ...note);
    });
    if (!matches.length) options.push(element("li", { role: "option", ariaDisabled: "true" }, whyNone));
    this.list.replaceChildren(...options);
    this.list.hidden = false;
    this.input.ariaExpanded = "true";
    if (matches.length) this.#activate(Math.max(matches.indexOf(likeliest), 0));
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

/** The user with exactly this id, or else those whose id or name it is in any case. */
function exactMatches(users, typed) {
  const byExactId = users.filter(({ id }) => id === typed);
  const isTyped = (text) => text?.localeCompare(typed, "en", { sensitivity: "base" }) === 0;
  return byExactId.length ? byExactId : users.filter(({ id, name }) => isTyped(id) || isTyped(name));
}

export class UserPicker {
  users = [];

  /** `names` is a map by id, to which it adds those that it finds. */
  constructor(input, names) {
    this.names = names;
    this.box = new UserBox(input, {
      chose: (user) => this.#add(user),
      isChosen: (id) => this.users.includes(id),
    });
    this.chips = element("ul", { id: `${input.id}-chips`, className: "chips" });
    this.box.node.before(this.chips);
    input.addEventListener("keydown", ({ key, repeat }) => {
      if (key === "Backspace" && !input.value && !repeat) this.set(this.users.slice(0, -1));
    });
  }

  set(users) {
    this.users = [...new Set(users)];
    keepingFocus(this.box.input, () => this.chips.replaceChildren(...this.users.map((id) => this.#chip(id))));
  }

  #add({ id, name }) {
    if (name) this.names.set(id, name);
    this.set([...this.users, id]);
  }

  #chip(id) {
    const name = this.names.get(id);
    const remove = () => this.set(this.users.filter((other) => other !== id));
    return chip(element("span", { title: id }, ...nameAndId(id, name)), name ?? id, remove);
  }
}
