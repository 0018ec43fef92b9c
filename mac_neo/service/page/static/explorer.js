// Holds the point, and keeps every view of the answer in step with it.

import { byId } from "./dom.js";
import { Friendships } from "./community/friendships.js";
import { clamp, holds, liesOn, partitionsAt, pointOn } from "./weights/geometry.js";
import { People } from "./community/people.js";
import { assignRoles } from "./community/roles.js";
import { coalesced } from "./asking/search.js";
import { Streets } from "./community/streets.js";
import { WeightPanel } from "./weights/weight-panel.js";

export class Explorer {
  #point = (user) => this.#views.forEach(({ picture }) => picture.pointAt(user));
  #views = [new Friendships(this.#point), new Streets(this.#point)];
  #people = new People(this.#point);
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

  /** `changed()` is called when `view` has changed, and `failed(error)` when the service cannot follow. */
  constructor({ changed, failed }) {
    this.changed = changed;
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
    const weights = holds(scene.region, wanted.weights) ? wanted.weights : scene.region.middle;
    const rank = clamp(Math.round(wanted.rank ?? 1), 1, scene.question.top);
    const axes = (wanted.axes ?? []).filter((axis) => axis in weights).slice(0, 2);
    const [map, community] = await Promise.all([search.ask("map", { weights, axes }), search.ask("at", { weights, rank })]);
    [this.#search, this.#scene, this.#map] = [search, scene, { ...map, wanted: axes }];
    this.view = { weights, rank, axes };
    this.#origin = this.#community = { ...community, weights };
    byId("rank").value = rank;
    [this.#panel, this.#people, ...this.#views].forEach((view) => view.open(scene));
    this.#showPoint();
    this.#showCommunity();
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
    this.#people.show(this.#community, roles);
    this.#views.forEach(({ picture }) => picture.show(roles));
    byId("here").dataset.weights = this.#community.weights;
  }
}
