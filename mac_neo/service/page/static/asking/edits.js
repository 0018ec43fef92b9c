// The changes to the question that take one click. Each searches at once, and says what it did.

import { keeping, keptBy } from "../conditions/language.js";
import { inFormTerms } from "./options.js";

export class Edits {
  constructor(form) {
    this.form = form;
  }

  /** A community has no rules, so there they become a query user. */
  keepIn(user) {
    const { size, rule, query, exclude } = this.#without(user);
    const change = size ? { rule: [...rule, keeping(user.id)], query } : { query: [...query, user.id] };
    this.form.change({ ...change, exclude }, `${called(user)} is kept in.`);
  }

  /** Neither kept in nor left out. */
  release(user) {
    this.form.change(this.#without(user), `${called(user)} is a candidate like any other.`);
  }

  leaveOut(user) {
    const question = this.#without(user);
    this.form.change(
      { ...question, exclude: [...question.exclude, user.id] },
      `${called(user)} is left out.`,
    );
  }

  meetAt(place) {
    this.form.change({ near: [place.join(",")], near_junction: [] }, "The meeting place has moved.");
  }

  /** Takes the `change` of a remedy or a verdict. */
  apply(change, note) {
    this.form.change(inFormTerms(change), note);
  }

  /** The form's question, in which this user has no special standing. */
  #without({ id, name }) {
    if (name) this.form.learn(new Map([[id, name]]));
    const { size, rule, query, exclude } = this.form.read();
    const others = (ids) => ids.filter((other) => other !== id);
    return {
      size,
      rule: rule.filter((text) => keptBy(text) !== id),
      query: others(query),
      exclude: others(exclude),
    };
  }
}

const called = ({ id, name }) => name ?? id;

/** Whether the question, as the service echoes it, has a user in at all events. */
export const isKept = ({ query, rule = [] }, id) =>
  query.includes(id) || rule.some((text) => keptBy(text) === id);
