// One search or saved result, whose answer the service keeps under a key.

import { writeRange } from "./address.js";
import { post, ServiceError } from "./api.js";

const NOT_KEPT = 404;

export class Search {
  #scene = null;
  #renewal = null;

  /** `body` goes to the route of the `topic`: a question to "search", or a name to "result". */
  constructor(topic, body, signal) {
    Object.assign(this, { topic, body, signal });
  }

  static for({ ranges, ...question }, signal) {
    const used = Object.entries(question).filter(([, value]) => value?.length !== 0);
    return new Search("search", { ...Object.fromEntries(used), weights: ranges.map(writeRange) }, signal);
  }

  async run() {
    const scene = (this.#scene = await post(`page/api/${this.topic}`, this.body, this.signal));
    scene.names = new Map(Object.entries(scene.names));
    if (!scene.reason) scene.labels = labelsOf(scene);
    return scene;
  }

  /** Asks about the answer. If the service has forgotten it, it is searched for again. */
  async ask(topic, body = {}) {
    const send = () => post(`page/api/${topic}`, { ...body, key: this.#scene.key }, this.signal);
    try {
      return await send();
    } catch (error) {
      if (error.status !== NOT_KEPT) throw error;
      await (this.#renewal ??= this.#renew().finally(() => (this.#renewal = null)));
      return send();
    }
  }

  async #renew() {
    const fresh = await post(`page/api/${this.topic}`, this.body, this.signal);
    if (fresh.fingerprint !== this.#scene.fingerprint) {
      throw new ServiceError("The data has changed since this search. Search again.");
    }
    this.#scene.key = fresh.key;
  }
}

/** What to call each user: their name, with their id if another has that name too, or else their id. */
function labelsOf({ ids, names }) {
  const namesakes = Map.groupBy(names.values(), (name) => name);
  return ids.map((id) => {
    const name = names.get(id);
    return name === undefined ? id : namesakes.get(name).length > 1 ? `${name} (${id})` : name;
  });
}

/** Runs `work` now, or once more after the run under way: however fast the point moves, nothing queues up. */
export function coalesced(work, failed) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await work().catch(failed);
    }
    running = false;
  };
}
