// The community in words: its size, who joins and leaves, and who is in always, sometimes and never.

import { nameAndId, UserBox } from "../asking/picker.js";
import { byId, element, keepingFocus, setText } from "../dom.js";
import { personButton } from "./person.js";
import { exceptionsOf } from "./standing.js";
import { isIn, JOINED, LEFT, ROLES } from "./roles.js";
import { counted, listed, number, percent } from "../wording.js";

const MOST_MOVERS = 30;
const PAGE = 100; // rows added at a time
const FEW = 6; // rows of a list that must leave room for another
const PAUSE = 400; // ms of quiet before a screen reader is told

export class People {
  #rows = new Map();
  #roleOf = null;
  #movers = {};
  #speech = 0;
  #lists = []; // each has an id, a title, a hint, its users and how many of them show at first
  #exceptions = null;

  /** `explain({id, name})` is called for somebody who is looked up. They need not be a candidate. */
  constructor(explain) {
    this.box = new UserBox(byId("anybody"), { chose: explain });
  }

  open(scene) {
    this.scene = scene;
    [this.#roleOf, this.#movers, this.#exceptions] = [null, {}, null];
    const { shares, question, query, complete, estimated } = scene;
    const asked = new Set(query);
    const onCards = new Set([...scene.groups.flatMap(({ members }) => members), ...query]);
    const isEverIn = (user) => shares[user] > 0 || onCards.has(user);
    const users = scene.featured.filter(isEverIn);
    users.sort((a, b) => asked.has(b) - asked.has(a) || shares[b] - shares[a]);
    const surest = complete || estimated ? 1 - 1e-16 : scene.coverage * (1 - 1e-9);
    const isAlways = (user) => asked.has(user) || (shares[user] > 0 && shares[user] >= surest);
    const [always, depends] = [true, false].map((sure) => users.filter((user) => isAlways(user) === sure));
    const [alwaysHint, dependsHint] = hints(scene, question.top > 1 ? "in rank 1" : "in");
    const alwaysRows = depends.length && always.length > FEW + 2 ? FEW : PAGE;
    const soFar = complete ? "" : ", so far";
    const never = `Never in${question.top > 1 ? " rank 1" : ""}${soFar}`;
    this.#lists = [
      ["always", `Always in${soFar}`, alwaysHint, always, alwaysRows],
      ["depends", "Depends on the weights", dependsHint, depends, PAGE],
      ["never", never, "Click a name to see why.", closestOutsiders(scene, isEverIn), FEW],
    ];
    this.isEverIn = isEverIn;
    byId("roster").scrollTop = 0;
    byId("rank-field").hidden = byId("chain").hidden = question.top === 1;
    byId("rank").max = question.top;
  }

  show(community, { roleOf, users }) {
    const { members, friendships, sizes, rank, proved } = community;
    const size = `people, ${counted(friendships, "friendship")}`;
    byId("size").replaceChildren(element("strong", {}, number(members.length)), ` ${size}`);
    setText(byId("chain"), `Rank ${rank} of ${sizes.length}. Sizes: ${sizes.map(number).join(" · ")}`);
    byId("unproved").hidden = proved;
    const [joined, left] = [
      [JOINED, "Joining"],
      [LEFT, "Leaving"],
    ].map(([role, verb]) => {
      const list = byId(ROLES[role]);
      setText(list.previousSibling, `${verb} ${users[role].length ? number(users[role].length) : ""}`);
      if (this.#movers[role] !== String(users[role])) {
        keepingFocus(byId("roster"), () => list.replaceChildren(...this.#names(users[role])));
      }
      this.#movers[role] = String(users[role]);
      list.classList.toggle("nobody", !users[role].length);
      return list.textContent;
    });
    this.#roleOf = roleOf;
    keepingFocus(byId("roster"), () => this.#list(community));
    this.#rows.forEach((row, user) => this.#mark(row, user));
    clearTimeout(this.#speech);
    const doubt = proved ? "" : ", not proved best";
    const news = `${number(members.length)} ${size}${doubt}. Joining: ${joined}. Leaving: ${left}.`;
    this.#speech = setTimeout(() => setText(byId("spoken"), news), PAUSE);
  }

  /** Whoever belies their list at this point leaves it, for one that says why. */
  #list(community) {
    const tied = exceptionsOf(this.scene, community);
    const unforeseen = community.rank > 1 ? [] : community.members.filter((user) => !this.isEverIn(user));
    const exceptions = new Set(tied.length ? tied : unforeseen);
    if (String([...exceptions]) === this.#exceptions) return;
    [this.#exceptions, this.#rows] = [String([...exceptions]), new Map()];
    const [title, hint] = tied.length
      ? ["Decided by a tie", `Scores tie at exactly these weights, which ${tieDoes(tied, community)}.`]
      : ["In at this point", "The search did not settle these weights."];
    this.#fill(byId("exceptions"), title, hint, [...exceptions], FEW);
    for (const [id, title, hint, users, rows] of this.#lists) {
      this.#fill(
        byId(id),
        title,
        hint,
        users.filter((user) => !exceptions.has(user)),
        rows,
      );
    }
    if (exceptions.size) byId("roster").scrollTop = 0;
  }

  /** "A, B and C", with each name a button. */
  #names(users) {
    if (!users.length) return ["nobody"];
    const between = listed(
      users.map(() => "@"),
      MOST_MOVERS,
    ).split("@");
    return between.flatMap((text, index) =>
      index ? [personButton(this.scene, users[index - 1]), text] : [],
    );
  }

  #mark(row, user) {
    const role = this.#roleOf?.[user];
    if (role === undefined || row.className === ROLES[role]) return;
    row.className = ROLES[role];
    row.lastChild.textContent = isIn(role) ? ", in at this point" : "";
  }

  #fill(group, title, hint, users, firstRows) {
    const [heading, explanation, list, more] = group.children;
    group.hidden = !users.length;
    heading.replaceChildren(`${title} `, element("span", {}, number(users.length)));
    explanation.textContent = hint;
    list.replaceChildren();
    const extend = (count) => {
      const shown = list.children.length;
      list.append(
        ...users.slice(shown, shown + count).map((user) => this.#row(user, group.id === "depends")),
      );
      more.hidden = list.children.length === users.length;
      more.textContent = `Show ${number(Math.min(users.length - list.children.length, PAGE))} more`;
    };
    more.onclick = () => {
      const shown = list.children.length;
      extend(PAGE);
      list.children[shown].firstChild.focus();
    };
    extend(firstRows);
  }

  #row(user, withShare) {
    const { ids, names, shares, estimated } = this.scene;
    const name = personButton(this.scene, user, ...nameAndId(ids[user], names.get(ids[user])));
    name.classList.add("name");
    const row = element("li", {}, name);
    if (withShare && shares[user]) {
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

/** The other candidates, those with the most friends who are ever in first. */
function closestOutsiders({ ids, friendships }, isEverIn) {
  const friendsIn = new Uint32Array(ids.length);
  friendships.forEach((user, end) => (friendsIn[user] += isEverIn(friendships[end ^ 1])));
  return [...ids.keys()].filter((user) => !isEverIn(user)).sort((a, b) => friendsIn[b] - friendsIn[a]);
}

function tieDoes(users, { members }) {
  const inside = new Set(members);
  const [letsIn, putsOut] = [true, false].map((isInside) =>
    users.some((user) => inside.has(user) === isInside),
  );
  return listed(
    [
      letsIn && "lets in people who have no share",
      putsOut && "puts out people who are otherwise always in",
    ].filter(Boolean),
  );
}

function hints({ complete, estimated, share_error: error, coverage }, inside) {
  const share = `Share of your weights with them ${inside}`;
  if (complete) return [inside === "in" ? "" : "In rank 1, whatever your weights.", `${share}.`];
  if (estimated)
    return ["An estimate: in wherever the search looked.", `${share}: estimates, ±${percent(error)}.`];
  if (!coverage) return ["", "In a group that is not proved."];
  return [`In all of the ${percent(coverage)} that is settled.`, `${share}, at least.`];
}
