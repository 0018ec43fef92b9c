// The team at the point: its members by role, their reserves, and its totals beside their limits.

import { isKept } from "../asking/edits.js";
import { keptBy } from "../conditions/language.js";
import { limitInWords, measureInWords, roleInWords } from "../conditions/phrases.js";
import { byId, element, keepingFocus, setText } from "../dom.js";
import { personButton } from "./person.js";
import { amount, percent } from "../wording.js";

export class LineUp {
  #section = byId("line-up");
  #shown = null;

  /** `goTo(weights)` moves the point, and `edits` change the question. */
  constructor(goTo, edits) {
    this.edits = edits;
    byId("to-pick").onclick = () => {
      this.#section.focus({ preventScroll: true }); // the button is about to hide
      goTo(this.pick.weights);
    };
  }

  open(scene) {
    [this.scene, this.#shown] = [scene, null];
    this.pick = scene.groups.find(({ number }) => number === scene.pick.number);
    this.#section.hidden = !scene.is_team;
  }

  /** `group` is the one on a card that has these members, if there is one. */
  show({ members, proved, line_up: lineUp }, group) {
    const shown = JSON.stringify([members, proved, lineUp]);
    if (!lineUp || shown === this.#shown) return;
    this.#shown = shown;
    const isPick = group === this.pick;
    const title = isPick
      ? `The pick: group ${group.number + 1}`
      : group
        ? `Group ${group.number + 1}`
        : "The group at this point";
    setText(byId("line-up-title"), proved ? title : `${title}, not proved best`);
    setText(byId("risk"), isPick ? this.scene.pick.risk : riskOf(group, this.scene));
    byId("risk").className = isPick && !this.scene.complete ? "notice" : "hint";
    byId("to-pick").hidden = isPick;
    keepingFocus(this.#section, () => this.#showSeats(lineUp));
    const totals = lineUp.totals
      .map((total, place) => [total, this.scene.question.rule[place]])
      .filter(([, rule]) => !keptBy(rule));
    byId("totals").replaceChildren(...totals.map(([total, rule]) => totalItem(total, rule)));
  }

  #showSeats({ columns, seats }) {
    const hasRoles = seats.some(({ role }) => role);
    const isNumber = columns.map((_, place) => seats.some(({ values }) => typeof values[place] === "number"));
    const cell = (tag, content, properties = {}) => element(tag, properties, content);
    const aligned = (place) => ({ className: isNumber[place] ? "amount" : "" });
    const head = [
      ...[...(hasRoles ? ["Role"] : []), "Member"].map((text) => cell("th", text)),
      ...columns.map((name, place) => cell("th", name, aligned(place))),
      cell("th", "Reserve", {
        title: "The best one person who can take that place, with every rule still kept",
      }),
      cell("td", ""),
    ];
    const labelled = (td, label) => (td.setAttribute("data-label", label), td); // a phone shows no head
    const rows = seats.map(({ user, role, values, reserve, moves }) => [
      ...(hasRoles
        ? [
            cell("td", role ? roleInWords(role) : "any", {
              className: role ? "role" : "role hint",
              title: role ?? "",
            }),
          ]
        : []),
      cell("th", personButton(this.scene, user), { scope: "row" }),
      ...values.map((value, place) =>
        labelled(
          cell("td", typeof value === "number" ? amount(value) : (value ?? "–"), aligned(place)),
          columns[place],
        ),
      ),
      labelled(
        element(
          "td",
          { className: "reserve" },
          reserve === null ? this.#whyNoReserve(user) : personButton(this.scene, reserve),
          ...this.#moves(moves),
        ),
        "Reserve",
      ),
      element("td", { className: "actions" }, ...this.#actions(user)),
    ]);
    byId("seats").tHead.replaceChildren(element("tr", {}, ...head));
    byId("seats").tBodies[0].replaceChildren(...rows.map((cells) => element("tr", {}, ...cells)));
  }

  /** For a reserve who cannot fill the role: the one that they take, and who moves to which. */
  #moves([reserve, ...others]) {
    if (!reserve) return [];
    const steps = [
      reserve[1] ? `at ${roleInWords(reserve[1])}` : "in no role",
      ...others.map(([user, role]) => `${this.scene.labels[user]} to ${roleInWords(role)}`),
    ];
    return [" ", element("span", { className: "hint" }, steps.join("; "))];
  }

  #whyNoReserve(user) {
    return element(
      "span",
      { className: "hint" },
      isKept(this.scene.question, this.scene.ids[user]) ? "none: kept in" : "nobody fits",
    );
  }

  #actions(user) {
    const { ids, names, labels, query, question } = this.scene;
    const person = { id: ids[user], name: names.get(ids[user]) };
    const button = (text, edit) =>
      element(
        "button",
        { type: "button", ariaLabel: `${text}: ${labels[user]}`, onclick: () => this.edits[edit](person) },
        text,
      );
    if (query.includes(user)) return [];
    return [
      isKept(question, person.id) ? button("Release", "release") : button("Keep in", "keepIn"),
      button("Leave out", "leaveOut"),
    ];
  }
}

function riskOf(group, { complete }) {
  if (!group?.proved) return "";
  const loss = complete
    ? `Elsewhere it falls short of the best by up to ${amount(group.regret)}.`
    : `It falls short by up to ${amount(group.regret)} at the settled weights, and may be poor at the rest.`;
  return `It is the best for ${percent(group.share)} of the weights. ${loss}`;
}

/** With `per`, the value is one for each class. A bar shows how much of an upper limit is used. */
function totalItem({ measure, value, limits }, rule) {
  const byClass = typeof value === "object";
  const shown = byClass
    ? Object.entries(value)
        .map(([name, each]) => `${name} ${amount(each)}`)
        .join(", ")
    : amount(value);
  const item = element(
    "li",
    { title: rule },
    element("span", { className: "hint" }, measureInWords(rule) ?? measure),
    element("span", { className: byClass ? "classes" : "total" }, shown),
    element("span", { className: "limit" }, limits.map((limit) => limitInWords(...limit)).join(" and ")),
  );
  const [, most] = limits.find(([bound]) => bound.startsWith("<")) ?? [];
  if (!byClass && most > 0) {
    item.append(element("span", { className: "meter" }));
    item.style.setProperty("--share", `${(100 * value) / most}%`);
  }
  return item;
}
