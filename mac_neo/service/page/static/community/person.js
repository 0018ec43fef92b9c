// One person: why they are in or out, and what can be done about it.

import { nameAndId } from "../asking/picker.js";
import { byId, element } from "../dom.js";
import { holds } from "../weights/geometry.js";
import { amount } from "../wording.js";

/** A name that `onPerson` answers for. */
export function personButton({ ids, labels }, user, ...children) {
  const title = labels[user] === ids[user] ? ids[user] : `${labels[user]}, id ${ids[user]}`;
  const button = element("button", { type: "button", className: "person", value: user, title });
  button.append(...(children.length ? children : [labels[user]]));
  return button;
}

/** Calls `point(user)` for the name under the pointer or in focus, or with null, and `choose(user)` on a click. */
export function onPerson(node, { point, choose }) {
  const on = (type, call) =>
    node.addEventListener(type, ({ target }) => {
      const button = target.closest(".person");
      if (button) call(Number(button.value));
    });
  ["pointerover", "focusin"].forEach((type) => on(type, point));
  ["pointerout", "focusout"].forEach((type) => on(type, () => point(null)));
  on("click", choose);
}

export const factsOf = ({ question, values }, user) =>
  question.attributes.map((name, attribute) => `${name} ${amount(values[attribute][user])}`);

export class Person {
  #dialog = byId("person");
  #buttons = this.#dialog.querySelector(".buttons").children;
  #awaited = null;

  /** `actions` has goTo(weights), widen(change, weights) and leaveOut({id, name}). */
  constructor(actions) {
    this.actions = actions;
    this.#buttons.close.onclick = () => this.close();
    addEventListener("keydown", ({ key }) => key === "Escape" && this.close());
  }

  close() {
    this.#awaited = null;
    this.#dialog.close();
  }

  /** Shows what is known of a user {id, name} at once, and the verdict promised for some weights when it comes. */
  async open(scene, user, why, weights) {
    this.askedAt = weights;
    this.close(); // so that closing gives the focus back to where this click was
    this.#awaited = why;
    this.#show(scene, user, { message: "Working out why…" });
    this.#dialog.show();
    this.#dialog.focus({ preventScroll: true });
    const reply = await why.catch(({ message }) => ({ message, failed: true }));
    if (this.#awaited === why) this.#show(scene, { ...user, id: reply.user ?? user.id }, reply);
  }

  #show(scene, { id, name = scene.names.get(id) }, { message, weights, change, failed = false }) {
    const [user, { show, exclude }] = [scene.ids.indexOf(id), this.#buttons];
    byId("person-title").replaceChildren(...nameAndId(id, name));
    byId("facts").textContent = user < 0 ? "" : factsOf(scene, user).join(" · ");
    Object.assign(byId("verdict"), { textContent: message, className: failed ? "error" : "" });
    const inRange = holds(scene.region, weights);
    const isElsewhere = weights?.some((weight, index) => Math.abs(weight - this.askedAt[index]) > 1e-9);
    const widens = Boolean(weights && change?.weights);
    const widening = change?.where === null ? "Widen my ranges, and drop my constraints" : "Widen my ranges";
    show.hidden = !widens && !(inRange && isElsewhere);
    show.textContent = widens ? widening : "Go where they are in";
    show.onclick = () => (widens ? this.actions.widen(change, weights) : this.actions.goTo(weights));
    exclude.hidden = user < 0 || scene.query.includes(user);
    exclude.onclick = () => this.actions.leaveOut({ id, name });
  }
}
