// The groups as cards. The one at the point is marked, and its names can be clicked.

import { byId, element, onArrows } from "../dom.js";
import { personButton } from "./person.js";
import { patchColour } from "../weights/mosaic.js";
import { percent } from "../wording.js";

const LEANING = 0.1; // how far above its middle a weight must be to be named, as a part of its range

export class Cards {
  #list = byId("cards");
  #cards = [];
  #current = null;

  /** `goTo(weights)` moves the point. */
  constructor(goTo) {
    this.goTo = goTo;
    onArrows(this.#list, ([right, up], { target }) => {
      const next = this.#cards[this.#cards.findIndex(({ node }) => node.contains(target)) + right - up];
      next?.head.focus();
      next?.head.click();
    });
  }

  open(scene) {
    this.scene = scene;
    const times = Map.groupBy(scene.groups.flatMap(({ members }) => members), (user) => user);
    this.isCommon = (user) => times.get(user).length === scene.groups.length;
    [this.#cards, this.#current] = [scene.groups.map((group) => this.#card(group)), null];
    const unlisted = scene.partition_count + scene.unproved_count - scene.groups.length;
    const rest = element("li", { className: "hint" }, `The map has ${unlisted} more, with smaller shares.`);
    this.#list.replaceChildren(...this.#cards.map(({ node }) => node), ...(unlisted ? [rest] : []));
    const letters = scene.groups.map(({ members }) => members.map((user) => scene.labels[user]).join(", ").length);
    this.#list.style.setProperty("--letters", Math.max(0, ...letters));
    this.#list.hidden = !this.#cards.length;
    this.#list.scrollLeft = 0;
  }

  /** A group may have two cards: one where it is proved, and one where it is not. */
  show({ members, proved }) {
    const alike = this.#cards.filter(({ group }) => String(group.members) === String(members));
    const current = alike.find(({ group }) => group.proved === proved) ?? alike.at(-1);
    if (current === this.#current) return;
    const changed = [this.#current, current].filter(Boolean);
    this.#current = current;
    changed.forEach((card) => this.#fill(card));
    this.#cards.forEach((card) => (card.head.tabIndex = card === (current ?? this.#cards[0]) ? 0 : -1));
    if (current) requestAnimationFrame(() => this.#scrollTo(current.node)); // a new answer is not laid out yet
  }

  /** Only the row scrolls: the page must stay still during a drag. */
  #scrollTo({ offsetLeft, offsetWidth }) {
    const least = offsetLeft + offsetWidth - this.#list.clientWidth;
    this.#list.scrollLeft = Math.min(Math.max(this.#list.scrollLeft, least), offsetLeft);
  }

  #card(group) {
    const soFar = group.proved && !this.scene.complete ? " so far" : "";
    const share = element("span", { className: "share" }, percent(group.share) + soFar);
    const head = element("button", { type: "button", className: "head" }, `Group ${group.number + 1} `, share);
    head.ariaLabel = `Group ${group.number + 1}, for ${percent(group.share)} of your weights${soFar}${group.proved ? "" : ", not proved"}`;
    const note = group.proved
      ? element("p", { className: "hint" }, whenBest(group, this.scene))
      : element("p", { className: "flag" }, "Best found, not proved");
    const names = element("p", { className: "names" });
    const onclick = ({ target }) => target.closest(".person") || this.goTo(group.weights);
    const node = element("li", { className: group.proved ? "card" : "card unproved", onclick }, head, note, names);
    node.style.setProperty("--patch", patchColour(group.number));
    return this.#fill({ group, node, head, names });
  }

  /** Those who set the group apart come first. */
  #fill(card) {
    const isCurrent = card === this.#current;
    const members = card.group.members.toSorted((a, b) => this.isCommon(a) - this.isCommon(b));
    const names = members.map((user) => {
      const name = isCurrent ? personButton(this.scene, user) : element("span", {}, this.scene.labels[user]);
      name.title = this.scene.question.role?.[card.group.roles.indexOf(this.scene.ids[user])] ?? name.title;
      name.classList.toggle("common", this.isCommon(user) && this.scene.groups.length > 1);
      return name;
    });
    card.head.ariaPressed = String(isCurrent);
    card.names.replaceChildren(...names);
    return card;
  }
}

function whenBest({ weights, ranges, share }, { region: { lowest, highest, middle, dimensions }, question }) {
  if (share > 1 - 1e-9 || !dimensions) return "Best for all your weights";
  const spans = weights.map((_, index) => highest[index][index] - lowest[index][index]);
  const axis = spans.findIndex((span) => span > 1e-9);
  const [low, high] = ranges[axis];
  const isOneStretch = dimensions === 1 && Math.abs((high - low) / spans[axis] - share) < 1e-6;
  if (isOneStretch && percent(low) !== percent(high)) {
    return `If ${question.attributes[axis]} counts ${percent(low)} to ${percent(high)}`;
  }
  if (share > 0.5) return "Best for most of your weights";
  const above = spans.map((span, index) => (span > 1e-9 ? (weights[index] - middle[index]) / span : 0));
  const most = Math.max(...above);
  return most > LEANING ? `If ${question.attributes[above.indexOf(most)]} counts more` : "For middling weights";
}
