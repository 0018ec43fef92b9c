// The groups as cards. The one at the point is marked, and its names can be clicked.

import { captionsOf } from "./captions.js";
import { byId, element, keepingFocus, onArrows } from "../dom.js";
import { personButton } from "./person.js";
import { patchColour } from "../weights/mosaic.js";
import { percent } from "../wording.js";

export class Cards {
  #list = byId("cards");
  #cards = [];
  #current = null;
  #passing = null; // the card of a group at the point that has none of its own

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
    const times = Map.groupBy(
      scene.groups.flatMap(({ members }) => members),
      (user) => user,
    );
    this.isCommon = (user) => times.get(user)?.length === scene.groups.length;
    [this.#current, this.#passing] = [null, null];
    const captions = captionsOf(scene);
    const leads = ({ group }) => scene.is_team && group.number === scene.pick.number;
    this.#cards = scene.groups
      .map((group, place) => this.#card(group, captions[place]))
      .sort((a, b) => leads(b) - leads(a));
    const unlisted = scene.partition_count + scene.unproved_count - scene.groups.length;
    const rest = element("li", { className: "hint" }, `There are ${unlisted} more, with smaller shares.`);
    this.#list.replaceChildren(...this.#cards.map(({ node }) => node), ...(unlisted ? [rest] : []));
    const letters = scene.groups.map(
      ({ members }) => members.map((user) => scene.labels[user]).join(", ").length,
    );
    this.#list.style.setProperty("--letters", Math.max(0, ...letters));
    this.#list.hidden = !this.#cards.length;
    this.#list.scrollLeft = 0;
  }

  /** `group` is the listed one that has the community's members, if there is one. */
  show(community, group) {
    const current = this.#cards.find((card) => card.group === group);
    if (this.#cards.length)
      keepingFocus(this.#cards[0].head, () => this.#showPassing(current ? null : community));
    if (current === this.#current) return;
    const changed = [this.#current, current].filter(Boolean);
    this.#current = current;
    changed.forEach((card) => this.#fill(card));
    this.#cards.forEach((card) => (card.head.tabIndex = card === (current ?? this.#cards[0]) ? 0 : -1));
    // A new answer is not laid out yet.
    if (current) requestAnimationFrame(() => this.#scrollTo(current.node));
  }

  #showPassing(community) {
    if (String(community?.members) === String(this.#passing?.members)) return;
    this.#passing?.node.remove();
    this.#passing = community && { members: community.members, node: passingCard(this.scene, community) };
    if (!community) return;
    this.#list.prepend(this.#passing.node);
    this.#list.scrollLeft = 0;
  }

  /** Only the row scrolls: the page must stay still during a drag. */
  #scrollTo({ offsetLeft, offsetWidth }) {
    const least = offsetLeft + offsetWidth - this.#list.clientWidth;
    this.#list.scrollLeft = Math.min(Math.max(this.#list.scrollLeft, least), offsetLeft);
  }

  #card(group, caption) {
    const soFar = group.proved && !this.scene.complete ? " so far" : "";
    const share = element("span", { className: "share" }, percent(group.share) + soFar);
    const head = element(
      "button",
      { type: "button", className: "head" },
      `Group ${group.number + 1} `,
      share,
    );
    const isPick = group.number === this.scene.pick.number && this.scene.groups.length > 1;
    if (isPick) share.before(element("span", { className: "badge", title: this.scene.pick.risk }, "pick"));
    const where = `for ${percent(group.share)} of your weights${soFar}`;
    const parts = [`Group ${group.number + 1}`, isPick && "the pick", where, !group.proved && "not proved"];
    head.ariaLabel = parts.filter(Boolean).join(", ");
    const note = group.proved
      ? element("p", { className: "hint" }, caption)
      : element("p", { className: "flag" }, "Best found, not proved");
    const names = element("p", { className: "names" });
    const onclick = ({ target }) => target.closest(".person") || this.goTo(group.weights);
    const node = element(
      "li",
      { className: group.proved ? "card" : "card unproved", onclick },
      head,
      note,
      names,
    );
    node.style.setProperty("--patch", patchColour(group.number));
    return this.#fill({ group, node, head, names });
  }

  /** Those who set the group apart come first. */
  #fill(card) {
    const isCurrent = card === this.#current;
    const members = card.group.members.toSorted((a, b) => this.isCommon(a) - this.isCommon(b));
    const names = members.map((user) => {
      const name = isCurrent ? personButton(this.scene, user) : element("span", {}, this.scene.labels[user]);
      name.classList.toggle("common", this.isCommon(user) && this.scene.groups.length > 1);
      return name;
    });
    card.head.ariaPressed = String(isCurrent);
    keepingFocus(card.head, () => card.names.replaceChildren(...names));
    return card;
  }
}

function passingCard(scene, { members, proved }) {
  const hasAllCards = scene.complete && scene.groups.length === scene.partition_count;
  const caption = !proved
    ? "Best found, not proved"
    : hasAllCards
      ? "Best only here, where scores tie"
      : "Best here, and not among the other cards";
  return element(
    "li",
    { className: "card passing" },
    element("strong", {}, "At this point"),
    element("p", { className: proved ? "hint" : "flag" }, caption),
    element("p", { className: "names" }, ...members.map((user) => personButton(scene, user))),
  );
}
