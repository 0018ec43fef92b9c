// Holds the point, and keeps every view of the answer in step with it.

import { byId } from "./dom.js";
import { Cards } from "./community/cards.js";
import { Friendships } from "./community/friendships.js";
import { clamp, holds, liesOn, partitionsAt, pointOn } from "./weights/geometry.js";
import { People } from "./community/people.js";
import { onPerson, Person } from "./community/person.js";
import { assignRoles } from "./community/roles.js";
import { coalesced } from "./asking/search.js";
import { Streets } from "./community/streets.js";
import { WeightPanel } from "./weights/weight-panel.js";

export class Explorer {
  #pointing = {
    point: (user) => this.#views.forEach(({ picture }) => picture.pointAt(user)),
    choose: (user) => this.#explain({ id: this.#scene.ids[user] }),
  };
  #views = [new Friendships(this.#pointing), new Streets(this.#pointing, (place) => this.form.meetAt(place))];
  #people = new People((user) => this.#explain(user));
  #cards = new Cards((weights) => this.#goTo(weights));
  #person = new Person({
    goTo: (weights) => this.#goTo(weights),
    widen: (change, weights) => this.#widen(change, weights),
    leaveOut: (user) => this.form.leaveOut(user),
  });
  #panel = new WeightPanel({
    begin: () => this.#begin(),
    move: (weights) => this.#change({ weights }),
    turn: (axes) => this.#change({ axes }),
  });
  #search = null;
  #scene = null;
  #map = null;
  #community = null; // the latest that has arrived, with the weights that it is for
  #origin = null; // the community at which the move began

  /**
   * `changed()` is called when `view` has changed, and `failed(error)` when the service cannot follow.
   * Clicks that change the question go to the `form`.
   */
  constructor({ changed, failed, form }) {
    Object.assign(this, { changed, form });
    onPerson(byId("answer"), this.#pointing);
    this.refreshCommunity = coalesced(() => this.#fetchCommunity(), failed);
    this.refreshMap = coalesced(() => this.#fetchMap(), failed);
    byId("rank").oninput = ({ target }) => {
      if (!target.value || !target.validity.valid) return;
      this.#begin();
      this.#change({ rank: target.valueAsNumber });
    };
  }

  /** Shows a search's scene, at the wanted {weights, rank, axes} as far as they fit it. */
  async open(search, scene, wanted) {
    const usual = scene.groups[0]?.weights ?? scene.region.middle;
    const weights = holds(scene.region, wanted.weights) ? wanted.weights : usual;
    const rank = clamp(Math.round(wanted.rank ?? 1), 1, scene.question.top);
    const axes = (wanted.axes ?? []).filter((axis) => axis in weights).slice(0, 2);
    const [map, community] = await Promise.all([search.ask("map", { weights, axes }), search.ask("at", { weights, rank })]);
    [this.#search, this.#scene, this.#map] = [search, scene, { ...map, wanted: axes }];
    this.view = { weights, rank, axes };
    this.#origin = this.#community = { ...community, weights };
    byId("rank").value = rank;
    [this.#panel, this.#cards, this.#people, ...this.#views].forEach((view) => view.open(scene));
    this.#showPoint();
    this.#showCommunity();
  }

  /** Tells the service which community is on show. Only a group is small enough to be listed. */
  get shown() {
    const { weights, rank, members } = this.#community;
    return { weights, rank, group: this.#scene.groups.length ? members.map((user) => this.#scene.ids[user]) : [] };
  }

  closePerson() {
    this.#person.close();
  }

  #explain(user) {
    const { seconds } = this.#search.body;
    const why = this.#search.ask("why", { user: user.id, weights: this.view.weights, seconds });
    this.#person.open(this.#scene, user, why, this.view.weights);
  }

  /** Wider ranges take a new search, which opens on the weights. */
  #widen(change, weights) {
    this.view = { ...this.view, weights };
    this.form.widen(change);
  }

  #goTo(weights) {
    this.#begin();
    this.#change({ weights });
    this.#panel.map.reveal();
  }

  #begin() {
    this.#origin = this.#community;
  }

  #change(changes) {
    this.view = { ...this.view, ...changes };
    this.#showPoint();
    this.refreshCommunity();
    this.refreshMap();
    this.changed();
  }

  async #fetchCommunity() {
    const { weights, rank } = this.view;
    this.#community = { ...(await this.#search.ask("at", { weights, rank })), weights };
    this.#showCommunity();
  }

  async #fetchMap() {
    const { weights, axes } = this.view;
    if (liesOn(this.#map, weights) && axes === this.#map.wanted) return;
    this.#map = { ...(await this.#search.ask("map", { weights, axes })), wanted: axes };
    this.#showPoint();
  }

  #showPoint() {
    const [map, { weights }] = [this.#map, this.view];
    const partitions = liesOn(map, weights) ? partitionsAt(map, pointOn(map, weights)) : null;
    this.#panel.show({ map, weights, origin: this.#origin.weights, partitions });
  }

  #showCommunity() {
    const roles = assignRoles(this.#scene, this.#community.members, this.#origin.members);
    this.#cards.show(this.#community);
    this.#people.show(this.#community, roles);
    this.#views.forEach(({ picture }) => picture.show(roles));
    byId("here").dataset.weights = this.#community.weights;
  }
}
