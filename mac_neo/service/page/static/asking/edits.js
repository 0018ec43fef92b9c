// The changes to the question that take one click. Each searches at once, and says what it did.

import { canNameUsers, keeping, keptBy } from "../conditions/language.js";
import { inFormTerms } from "./options.js";

const ABOUT_ASKERS = /\b(knows|mutual_friends|jaccard|asker)\s*\(/i;

export class Edits {
  constructor(form) {
    this.form = form;
  }

  /** Where no rule can do it, as in a community, they become a query user. */
  keepIn(user) {
    const { size, rule, query, exclude } = this.#without(user);
    const [change, how] =
      size && canNameUsers
        ? [{ rule: [...rule, keeping(user.id)], query }, ""]
        : [{ query: [...query, user.id] }, ", under Around whom"];
    this.form.change({ ...change, exclude }, `${called(user)} is kept in${how}.`);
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

  /** The question on show, in which this user has no special standing. */
  #without({ id, name }) {
    if (name) this.form.learn(new Map([[id, name]]));
    const { size, rule, query, exclude } = this.form.asked;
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

/** Whether that question would be refused without one: a community, or what is measured from somebody. */
export function needsQueryUser({ size, t, around, near = [], near_junction: junctions = [], ...question }) {
  if (!size || around) return !size;
  const texts = ["attributes", "only", "rule", "role"].flatMap((name) => question[name] ?? []);
  return (t !== null && !near.length && !junctions.length) || texts.some((text) => ABOUT_ASKERS.test(text));
}
