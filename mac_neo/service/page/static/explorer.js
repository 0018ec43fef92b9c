// Holds the point, and keeps every view of the answer in step with it.

import { byId, holdDuringDrag } from "./dom.js";
import { Cards } from "./community/cards.js";
import { Friendships } from "./community/friendships.js";
import { clamp, holds, liesOn, partitionsAt, pointOn } from "./weights/geometry.js";
import { LineUp } from "./community/line-up.js";
import { People } from "./community/people.js";
import { onPerson, Person } from "./community/person.js";
import { assignRoles } from "./community/roles.js";
import { coalesced } from "./asking/search.js";
import { Streets } from "./community/streets.js";
import { groupOf, isTiedAt } from "./community/standing.js";
import { WeightPanel } from "./weights/weight-panel.js";

export class Explorer {
  #pointing = {
    point: (user) => this.#views.forEach(({ picture }) => picture.pointAt(user)),
    choose: (user) => this.#person.open({ id: this.#scene.ids[user] }),
  };
  #views = [
    new Friendships(this.#pointing),
    new Streets(this.#pointing, (place) => this.edits.meetAt(place)),
  ];
  #people = new People((user) => this.#person.open(user));
  #cards = new Cards((weights) => this.#goTo(weights));
  #panel = new WeightPanel({
    begin: () => this.#begin(),
    move: (weights) => this.#change({ weights }),
    turn: (axes) => this.#change({ axes }),
  });
  #person = null;
  #lineUp = null;
  #search = null;
  #scene = null;
  #map = null;
  #community = null; // the latest that has arrived, with the weights that it is for
  #origin = null; // the community at which the move began
  #agreed = null; // the latest view whose map and community both arrived
  #destination = null; // the weights at which the next search should open

  /**
   * `changed()` is called when `view` has changed, `failed(error)` when the service cannot follow, and
   * `arrived()` whenever it has followed. Clicks that change the question go to the `edits`.
   */
  constructor({ changed, failed, arrived, edits }) {
    Object.assign(this, { changed, failed, arrived, edits });
    this.#lineUp = new LineUp((weights) => this.#goTo(weights), edits);
    this.#person = new Person(edits, {
      why: (user) =>
        this.#search.ask("why", { user, weights: this.view.weights, seconds: this.#search.body.seconds }),
      goTo: (weights) => this.#goTo(weights),
      openAt: (weights) => (this.#destination = weights),
    });
    holdDuringDrag(byId("weights"), [byId("line-up"), byId("cards")]);
    onPerson(byId("answer"), this.#pointing);
    this.refreshCommunity = coalesced(
      () => this.#fetchCommunity(),
      (error) => this.#fallBack(error),
    );
    this.refreshMap = coalesced(
      () => this.#fetchMap(),
      (error) => this.#fallBack(error),
    );
    byId("rank").onchange = ({ target }) => target.reportValidity();
    byId("rank").onblur = ({ target }) => (target.value = this.view.rank);
    byId("rank").oninput = ({ target }) => {
      if (!target.value || !target.validity.valid) return;
      this.#begin();
      this.#change({ rank: target.valueAsNumber });
    };
  }

  /** Shows a search's scene, at the wanted {weights, rank, axes} as far as they fit it. */
  async open(search, scene, wanted) {
    const leading = scene.groups.find(({ number }) => !scene.is_team || number === scene.pick.number);
    const usual = leading?.weights ?? scene.region.middle;
    const weights = holds(scene.region, wanted.weights) ? wanted.weights : usual;
    const rank = clamp(Math.round(wanted.rank ?? 1), 1, scene.question.top);
    const axes = (wanted.axes ?? []).filter((axis) => axis in weights).slice(0, 2);
    const [map, community] = await Promise.all([
      search.ask("map", { weights, axes }),
      search.ask("at", { weights, rank }),
    ]);
    [this.#search, this.#scene, this.#map] = [search, scene, { ...map, wanted: axes }];
    this.view = { weights, rank, axes };
    this.#origin = this.#community = { ...community, weights, wanted: rank };
    this.#person.scene = scene;
    byId("rank").value = rank;
    [this.#panel, this.#cards, this.#lineUp, this.#people, ...this.#views].forEach((view) =>
      view.open(scene),
    );
    this.#showCommunity();
    this.#noteAgreement();
  }

  /** The view at which to open the next search. A new team opens on its own pick. */
  viewToKeep(isNewTeam) {
    const weights = this.#destination ?? (isNewTeam ? undefined : this.view?.weights);
    this.#destination = null;
    return { ...this.view, weights };
  }

  /** Tells the service which community is on show. Only a group is small enough to be listed. */
  get shown() {
    const { weights, rank, members } = this.#community;
    return {
      weights,
      rank,
      group: this.#scene.groups.length ? members.map((user) => this.#scene.ids[user]) : [],
    };
  }

  closePerson() {
    this.#person.close();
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
    if (this.#isAnswered && this.view === this.#agreed.view) return;
    this.#community = { ...(await this.#search.ask("at", { weights, rank })), weights, wanted: rank };
    this.#showCommunity();
    this.#noteAgreement();
  }

  async #fetchMap() {
    const { weights, axes } = this.view;
    if (this.#isMapped) return;
    this.#map = { ...(await this.#search.ask("map", { weights, axes })), wanted: axes };
    this.#showPoint();
    this.#noteAgreement();
  }

  get #isAnswered() {
    return this.#community.weights === this.view.weights && this.#community.wanted === this.view.rank;
  }

  get #isMapped() {
    return liesOn(this.#map, this.view.weights) && this.view.axes === this.#map.wanted;
  }

  #noteAgreement() {
    if (!this.#isAnswered || !this.#isMapped) return;
    this.#agreed = { view: this.view, map: this.#map, community: this.#community };
    this.arrived();
  }

  /** The point goes back to where everything agreed, or the map would show one group and the rest another. */
  #fallBack(error) {
    if (error.name === "AbortError") return;
    ({ view: this.view, map: this.#map, community: this.#community } = this.#agreed);
    this.#origin = this.#community;
    byId("rank").value = this.view.rank;
    this.#showCommunity();
    this.changed();
    this.failed(error);
  }

  #showPoint() {
    const [map, { weights }] = [this.#map, this.view];
    const partitions = liesOn(map, weights) ? partitionsAt(map, pointOn(map, weights)) : null;
    const isTied = this.#isAnswered && isTiedAt(this.#scene, this.#community, partitions);
    this.#panel.show({ map, weights, origin: this.#origin.weights, partitions, isTied });
  }

  #showCommunity() {
    const [scene, community] = [this.#scene, this.#community];
    const roles = assignRoles(scene, community.members, this.#origin.members);
    const group = groupOf(scene, community);
    this.#showPoint();
    this.#cards.show(community, group);
    this.#lineUp.show(community, group);
    this.#people.show(community, roles);
    this.#person.follow(community);
    this.#views.forEach(({ picture }) => picture.show(roles));
    byId("here").dataset.weights = community.weights;
  }
}
