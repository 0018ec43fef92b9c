// The community in words: its size, who joins and leaves, who is always in, and who depends on the weights.

import { byId, element, setText } from "../dom.js";
import { isIn, JOINED, LEFT, ROLES } from "./roles.js";
import { counted, listed, number, percent } from "../wording.js";

const MOST_MOVERS = 30;
const PAGE = 100; // rows added at a time
const PAUSE = 400; // ms of quiet before a screen reader is told

export class People {
  #rows = new Map();
  #roleOf = null;
  #speech = 0;

  /** `point(user)` is called with the user under the pointer, or null. */
  constructor(point) {
    this.point = point;
  }

  open(scene) {
    this.scene = scene;
    [this.#rows, this.#roleOf] = [new Map(), null];
    const { shares, question, query, complete, estimated } = scene;
    const asked = new Set(query);
    const users = scene.featured.filter((user) => shares[user] > 0);
    users.sort((a, b) => asked.has(b) - asked.has(a) || shares[b] - shares[a]);
    const surest = complete || estimated ? 1 - 1e-16 : scene.coverage;
    const [always, depends] = [true, false].map((sure) => users.filter((user) => shares[user] >= surest === sure));
    const [alwaysHint, dependsHint] = hints(scene, question.top > 1 ? "in rank 1" : "in");
    const alwaysRows = depends.length && always.length > 8 ? 6 : PAGE; // the second list must start in view
    this.#fill(byId("always"), complete ? "Always in" : "Always in, so far", alwaysHint, always, alwaysRows);
    this.#fill(byId("depends"), "Depends on the weights", depends.length ? dependsHint : "Nobody.", depends, PAGE);
    byId("roster").scrollTop = 0;
    byId("rank-field").hidden = byId("chain").hidden = question.top === 1;
    byId("rank").max = question.top;
  }

  show({ members, friendships, sizes, rank }, { roleOf, users }) {
    const size = `people, ${counted(friendships, "friendship")}`;
    byId("size").replaceChildren(element("strong", {}, number(members.length)), ` ${size}`);
    setText(byId("chain"), `Rank ${rank} of ${sizes.length}. Sizes: ${sizes.map(number).join(" · ")}`);
    const [joined, left] = [[JOINED, "Joining"], [LEFT, "Leaving"]].map(([role, verb]) => {
      setText(byId(ROLES[role]).previousSibling, `${verb} ${users[role].length ? number(users[role].length) : ""}`);
      const names = listed(users[role].map((user) => this.scene.ids[user]), MOST_MOVERS) || "nobody";
      setText(byId(ROLES[role]), names);
      byId(ROLES[role]).classList.toggle("nobody", !users[role].length);
      return names;
    });
    this.#roleOf = roleOf;
    this.#rows.forEach((row, user) => this.#mark(row, user));
    clearTimeout(this.#speech);
    const news = `${number(members.length)} ${size}. Joining: ${joined}. Leaving: ${left}.`;
    this.#speech = setTimeout(() => setText(byId("spoken"), news), PAUSE);
  }

  #mark(row, user) {
    const role = this.#roleOf?.[user];
    if (role === undefined || row.className === ROLES[role]) return;
    row.className = ROLES[role];
    row.lastChild.textContent = isIn(role) ? ", in at this point" : "";
  }

  #fill(group, title, hint, users, firstRows) {
    const [heading, explanation, list, more] = group.children;
    heading.replaceChildren(`${title} `, element("span", {}, number(users.length)));
    explanation.textContent = hint;
    list.replaceChildren();
    const extend = (count) => {
      const shown = list.children.length;
      list.append(...users.slice(shown, shown + count).map((user) => this.#row(user, group.id === "depends")));
      more.hidden = list.children.length === users.length;
      more.textContent = `Show ${number(Math.min(users.length - list.children.length, PAGE))} more`;
    };
    more.onclick = () => extend(PAGE);
    extend(firstRows);
  }

  #row(user, withShare) {
    const { ids, shares, estimated } = this.scene;
    const hover = { onpointerenter: () => this.point(user), onpointerleave: () => this.point(null) };
    const row = element("li", hover, element("span", { className: "name", title: ids[user] }, ids[user]));
    if (withShare) {
      const meter = element("span", { className: "meter" });
      meter.style.setProperty("--share", `${100 * shares[user]}%`);
      const share = estimated ? `≈${Math.round(100 * shares[user])}%` : percent(shares[user]);
      row.append(meter, element("span", { className: "share" }, share));
    }
    row.append(element("span", { className: "unseen" }));
    this.#rows.set(user, row);
    this.#mark(row, user);
    return row;
  }
}

function hints({ complete, estimated, share_error: error, coverage }, inside) {
  const share = `Share of your weights with them ${inside}`;
  if (complete) return [inside === "in" ? "" : "In rank 1, whatever your weights.", `${share}.`];
  if (estimated) return ["An estimate: in wherever the search looked.", `${share}: estimates, ±${percent(error)}.`];
  return [`In all of the ${percent(coverage)} that is settled.`, `${share}, at least.`];
}
