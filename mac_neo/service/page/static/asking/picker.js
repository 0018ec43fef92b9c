// The query users: chips, and a combobox that completes ids.

import { byId, element } from "../dom.js";

export class UserPicker {
  #input = byId("user");
  #list = byId("matches");
  #users = [];
  #matches = [];
  #active = -1;
  #lookup = new AbortController();

  /** `find(prefix, signal)` promises the ids that start with the prefix. */
  constructor(find) {
    this.find = find;
    this.#input.addEventListener("input", () => this.#suggest());
    this.#input.addEventListener("keydown", (event) => this.#press(event));
    this.#input.addEventListener("blur", () => this.#close());
    this.#list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus in the box
  }

  /** The chosen users. An id that is typed but not yet entered counts too. */
  take() {
    if (this.#input.value.trim()) this.#add(this.#input.value.trim());
    return this.#users;
  }

  set(users) {
    this.#users = [...new Set(users)];
    byId("chosen").replaceChildren(...this.#users.map((user) => this.#chip(user)));
  }

  #chip(user) {
    const onclick = () => {
      this.set(this.#users.filter((other) => other !== user));
      this.#input.focus();
    };
    const remove = element("button", { type: "button", ariaLabel: `Remove ${user}`, onclick }, "×");
    return element("li", {}, element("span", { title: user }, user), remove);
  }

  #add(user) {
    this.set([...this.#users, user]);
    this.#input.value = "";
    this.#close();
  }

  #press(event) {
    const typed = this.#input.value.trim();
    const count = this.#matches.length;
    if (event.isComposing) return;
    if (event.key === "ArrowDown" && this.#list.hidden) this.#suggest();
    else if (event.key === "ArrowDown" && count) this.#activate((this.#active + 1) % count);
    else if (event.key === "ArrowUp" && count) this.#activate((this.#active + count - 1) % count);
    else if (event.key === "Enter" && (count || typed)) this.#add(this.#matches[this.#active] ?? typed);
    else if (event.key === "Backspace" && !this.#input.value && !event.repeat) this.set(this.#users.slice(0, -1));
    else if (event.key === "Escape") this.#close();
    else return;
    event.preventDefault();
  }

  async #suggest() {
    this.#lookup.abort();
    this.#matches = []; // Enter must not take a match for an earlier prefix
    const { signal } = (this.#lookup = new AbortController());
    try {
      const found = await this.find(this.#input.value.trimStart(), signal);
      this.#open(found.filter((user) => !this.#users.includes(user)), "No other id starts like that");
    } catch {
      if (!signal.aborted) this.#open([], "Cannot look up users just now");
    }
  }

  #open(matches, whyNone) {
    this.#matches = matches;
    const options = matches.map((user, index) =>
      element("li", { id: `match-${index}`, role: "option", onclick: () => this.#add(user) }, user),
    );
    if (!matches.length) options.push(element("li", { role: "option", ariaDisabled: "true" }, whyNone));
    this.#list.replaceChildren(...options);
    this.#list.hidden = false;
    this.#input.ariaExpanded = "true";
    if (matches.length) this.#activate(Math.max(matches.indexOf(this.#input.value.trim()), 0));
  }

  #activate(index) {
    this.#active = index;
    [...this.#list.children].forEach((option, place) => (option.ariaSelected = String(place === index)));
    this.#input.setAttribute("aria-activedescendant", `match-${index}`);
  }

  #close() {
    this.#lookup.abort();
    this.#matches = [];
    this.#list.hidden = true;
    this.#input.ariaExpanded = "false";
    this.#input.removeAttribute("aria-activedescendant");
  }
}
