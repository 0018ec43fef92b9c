// One person: why they are in or out, and what can be done about it.

import { nameAndId } from "../asking/picker.js";
import { isKept, needsQueryUser } from "../asking/edits.js";
import { withKeptInWords } from "../conditions/phrases.js";
import { byId, element, keepingFocus } from "../dom.js";
import { holds } from "../weights/geometry.js";
import { amount } from "../wording.js";

const PAUSE = 300; // ms for which the point must rest before the verdict is asked for again

/** A name that `onPerson` answers for. */
export function personButton({ ids, labels }, user, ...children) {
  const title = labels[user] === ids[user] ? ids[user] : `${labels[user]}, id ${ids[user]}`;
  const button = element("button", { type: "button", className: "person", value: user, title });
  button.append(...(children.length ? children : [labels[user]]));
  return button;
}

/**
 * Calls `point(user)` for the name under the pointer or in focus, or with null, and `choose(user)` on a
 * click.
 */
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
  scene = null;
  #dialog = byId("person");
  #buttons = this.#dialog.querySelector(".buttons").children;
  #community = null;
  #user = null;
  #verdict = null; // null while it is awaited
  #awaited = null;
  #pause = 0;

  /**
   * The `edits` change the question. `explorer.why(id)` promises the verdict at the point,
   * `explorer.goTo(weights)` moves the point, and `explorer.openAt(weights)` sets that of the next search.
   */
  constructor(edits, explorer) {
    Object.assign(this, { edits, explorer });
    this.#buttons.close.onclick = () => this.close();
    addEventListener("keydown", ({ key }) => key === "Escape" && this.close());
  }

  close() {
    const hadFocus = this.#dialog.contains(document.activeElement);
    clearTimeout(this.#pause);
    this.#awaited = this.#user = null;
    this.#dialog.close();
    // Closing gives the focus back to the name that was clicked, but that may be gone by now.
    if (hadFocus && !document.activeElement.closest("main")) byId("roster").focus({ preventScroll: true });
  }

  /** Shows what is known of a user {id, name} at once, and the verdict when it comes. */
  open(user) {
    this.close(); // so that closing gives the focus back to where this click was
    this.#user = user;
    this.#ask();
    this.#dialog.show();
    this.#dialog.focus({ preventScroll: true });
  }

  /** The verdict on somebody who is sometimes in names weights near the point, so it follows the point. */
  follow(community) {
    this.#community = community;
    if (!this.#user) return;
    if (this.#verdict && this.#verdict.verdict !== "sometimes") return this.#show();
    [this.#awaited, this.#verdict] = [null, null];
    this.#show();
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => this.#ask(), PAUSE);
  }

  async #ask() {
    const why = (this.#awaited = this.explorer.why(this.#user.id));
    this.#verdict = null;
    this.#show();
    const verdict = await why.catch(({ message }) => ({ message, failed: true }));
    if (this.#awaited !== why) return;
    [this.#verdict, this.#user] = [verdict, { ...this.#user, id: verdict.user ?? this.#user.id }];
    this.#show();
  }

  #show() {
    const { scene } = this;
    const { id, name = scene.names.get(id) } = this.#user;
    const { message = "Working out why…", failed } = this.#verdict ?? {};
    const user = scene.ids.indexOf(id);
    const isIn = this.#community.members.includes(user);
    byId("person-title").replaceChildren(...nameAndId(id, name));
    byId("facts").textContent =
      user < 0 ? "" : [`${isIn ? "In" : "Out"} at this point`, ...factsOf(scene, user)].join(" · ");
    const textContent = withKeptInWords(message, scene);
    Object.assign(byId("verdict"), { textContent, className: failed ? "error" : "" });
    keepingFocus(this.#dialog, () => {
      this.#offer("show", ...(isIn ? [] : this.#wayIn(name ?? id)));
      this.#offerStanding({ id, name }, user >= 0);
    });
  }

  /** The words and the action of the button that brings them in, if anything does. */
  #wayIn(called) {
    const { weights, change } = this.#verdict ?? {};
    if (weights && change?.weights) {
      const widen = () => {
        this.explorer.openAt(weights);
        this.edits.apply(change, `Your ranges are widened for ${called}.`);
      };
      return [change.where === null ? "Widen my ranges, and drop my constraints" : "Widen my ranges", widen];
    }
    if (holds(this.scene.region, weights)) return ["Go where they are in", () => this.explorer.goTo(weights)];
    if (!change || this.scene.question.exclude?.includes(this.#user.id)) return [];
    return [
      "Make them a candidate",
      () => this.edits.apply(change, `The question is changed for ${called}.`),
    ];
  }

  #offerStanding(user, isCandidate) {
    const { question } = this.scene;
    const [kept, isLeftOut] = [isKept(question, user.id), question.exclude?.includes(user.id)];
    const isNeeded = String(question.query) === user.id && needsQueryUser(question);
    const canJoin = isCandidate && !kept && this.#verdict?.verdict !== "ruled_out";
    this.#offer("keep", canJoin && "Keep in", () => this.edits.keepIn(user));
    this.#offer("release", isLeftOut ? "Let back in" : kept && !isNeeded && "Release", () =>
      this.edits.release(user),
    );
    this.#offer("exclude", isCandidate && !question.query.includes(user.id) && "Leave out", () =>
      this.edits.leaveOut(user),
    );
  }

  #offer(button, text, onclick) {
    Object.assign(this.#buttons[button], { hidden: !text, textContent: text || "", onclick });
  }
}
