// The community drawn over fixed spots: the friendship graph and the street map are both one of these.

import { circle, colour, paint, Stage } from "../canvas.js";
import { byId, onClick, positionIn } from "../dom.js";
import { counted, listed } from "../wording.js";
import { clamp } from "../weights/geometry.js";
import { drawLines, drawMarks, drawNames } from "./marks.js";
import { factsOf } from "./person.js";
import { ASKED, isIn, JOINED, LEFT, MEMBER, OUTSIDE } from "./roles.js";
import { drawCount, stacksOf } from "./stacks.js";
import { Viewport } from "./viewport.js";

export const MOST_LINES = 600;
const MANY_FEATURED = 1000;
const MOST_NAMES = 60;
const REACH = 12; // pixels, for pointing at a user

const isInBox = ([x, y], [left, top, across, down]) =>
  x >= left && x <= left + across && y >= top && y <= top + down;

export class Picture {
  #pixels = []; // by user; null for those without a spot
  #roles = null;
  #pointed = null;
  #nameBoxes = [];
  #stacks = []; // each with the `box` of its count

  /**
   * `largest` is a mark's radius. Friendships are drawn while at most `mostLinked` members are in view.
   * With `counts`, members who share a spot are counted, and the zoom buttons go to the most of them.
   * `point(user)` is called with the user under the pointer, or null. A click calls `choose(user)`, or
   * `chooseSpot(spot)` if it hits nobody.
   */
  constructor(
    section,
    {
      label,
      stretch = 1,
      largest = 5.5,
      mostLinked = Infinity,
      lineOpacity,
      counts,
      point,
      choose,
      chooseSpot,
    },
  ) {
    this.node = byId("picture").content.firstElementChild.cloneNode(true);
    this.node.ariaLabel = `${label} Plus and minus zoom, arrow keys pan, and 0 fits.`;
    section.append(this.node);
    Object.assign(this, { lineOpacity, largest, mostLinked, counts });
    this.stage = new Stage(
      this.node,
      (context) => this.#drawGround(context),
      (context) => this.#drawFront(context),
    );
    this.viewport = new Viewport(this.stage, stretch, () => (counts ? this.#crowd() : null));
    this.node.onpointermove = (event) =>
      point(this.#explain(event.buttons ? null : positionIn(this.node, event)));
    this.node.onpointerleave = () => point(this.#explain(null));
    const click = (pixel, user) =>
      user === null ? chooseSpot?.(this.viewport.projection().back(...pixel)) : choose(user);
    onClick(this.node, (pixel) => {
      const stack = this.#stackAt(pixel);
      if (stack && new Set(stack.users.map((user) => String(this.spots[user]))).size > 1)
        this.viewport.closeIn(stack.users.map((user) => this.spots[user]));
      else if (this.#roles) click(pixel, stack?.users[0] ?? this.#userAt(pixel));
    });
    this.node.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") click([this.stage.width / 2, this.stage.height / 2], null);
    });
  }

  /** `backdrop(context, projection, stage)` draws what lies under the users. */
  open(scene, spots, backdrop) {
    Object.assign(this, { scene, spots, backdrop });
    [this.#roles, this.#pointed, this.#pixels, this.#nameBoxes, this.#stacks] = [null, null, [], [], []];
    // Thousands who are in at every point are drawn once, on the ground, and not in every frame.
    this.isSteady = (user) =>
      scene.complete && scene.featured.length > MANY_FEATURED && scene.shares[user] === 1;
    this.viewport.reset();
    this.#frame(scene.featured);
  }

  show(roles) {
    if (this.#roles?.roleOf.every((role, user) => role === roles.roleOf[user])) return;
    this.#roles = roles;
    roles.users.forEach((users) => this.#frame(users));
    this.stage.redrawFront();
  }

  pointAt(user) {
    if (user !== this.#pointed) this.stage.redrawFront();
    this.#pointed = user;
  }

  #frame(users) {
    for (const user of users) if (this.spots[user]) this.viewport.include(this.spots[user]);
  }

  get #radius() {
    const room = Math.sqrt((this.stage.width * this.stage.height) / this.scene.featured.length);
    return clamp((room * this.viewport.zoom) / 5, 1.1, this.largest);
  }

  #inView = (user) => {
    const pixel = this.#pixels[user];
    return (
      pixel &&
      pixel[0] > -9 &&
      pixel[1] > -9 &&
      pixel[0] < this.stage.width + 9 &&
      pixel[1] < this.stage.height + 9
    );
  };

  #pixelsOf(users) {
    return users.filter(this.#inView).map((user) => this.#pixels[user]);
  }

  #drawGround(context) {
    if (!this.scene) return;
    const project = this.viewport.projection();
    this.#pixels = this.spots.map((spot) => spot && project(...spot));
    this.backdrop(context, project, this.stage);
    drawMarks(context, OUTSIDE, this.#pixelsOf(this.scene.featured), this.#radius);
    drawMarks(context, MEMBER, this.#pixelsOf(this.scene.featured.filter(this.isSteady)), this.#radius);
  }

  #drawFront(context) {
    if (!this.#roles) return;
    const { roleOf } = this.#roles;
    const groups = this.#roles.users.map((users) => users.filter(this.#inView));
    const crowded = groups[MEMBER].length > this.mostLinked;
    const lines = crowded ? [] : this.#friendships((a, b) => isIn(roleOf[a]) && isIn(roleOf[b]));
    context.globalAlpha = this.lineOpacity * clamp(12 / Math.sqrt(lines.length), 0.4, 1);
    drawLines(context, lines, colour("member"), 1);
    context.globalAlpha = 1;
    for (const role of [MEMBER, LEFT, JOINED, ASKED]) {
      const users = role === MEMBER ? groups[role].filter((user) => !this.isSteady(user)) : groups[role];
      drawMarks(context, role, this.#pixelsOf(users), this.#radius);
    }
    if (this.counts) this.#drawCounts(context, [...groups[ASKED], ...groups[JOINED], ...groups[MEMBER]]);
    this.#drawNames(context, groups);
    if (this.#inView(this.#pointed)) this.#drawPointed(context, this.#pointed);
  }

  #drawCounts(context, members) {
    this.#stacks = stacksOf(members, this.#pixels).map((stack) => ({
      ...stack,
      box: drawCount(context, stack),
    }));
    const [largest] = this.#stacks;
    const shared = largest ? ` ${largest.users.length} of them share one mark.` : "";
    this.node.ariaDescription = `${counted(members.length, "member")} in view.${shared}`;
  }

  /**
   * The spot of the largest stack in view, or else of the member who is nearest to the middle of those in
   * view.
   */
  #crowd() {
    if (!this.#roles) return null;
    const project = this.viewport.projection(); // a second click may come before the next frame
    this.#pixels = this.spots.map((spot) => spot && project(...spot));
    const members = [ASKED, JOINED, MEMBER].flatMap((role) => this.#roles.users[role]).filter(this.#inView);
    const users = stacksOf(members, this.#pixels)[0]?.users ?? members;
    const middle = [0, 1].map(
      (axis) => users.reduce((sum, user) => sum + this.#pixels[user][axis], 0) / users.length,
    );
    const distance = (user) =>
      Math.hypot(this.#pixels[user][0] - middle[0], this.#pixels[user][1] - middle[1]);
    return users.length ? this.spots[users.reduce((a, b) => (distance(b) < distance(a) ? b : a))] : null;
  }

  #stackAt(pixel) {
    return this.#stacks.find(({ box }) => isInBox(pixel, box));
  }

  /** The ends of the first friendships in view that `wanted(a, b)` accepts. */
  #friendships(wanted) {
    const [pairs, lines] = [this.scene.friendships, []];
    for (let index = 0; index < pairs.length && lines.length < MOST_LINES; index += 2) {
      const a = pairs[index];
      const b = pairs[index + 1];
      if (wanted(a, b) && this.#pixels[a] && this.#pixels[b] && (this.#inView(a) || this.#inView(b))) {
        lines.push([this.#pixels[a], this.#pixels[b]]);
      }
    }
    return lines;
  }

  /** In a crowd only the query users are named, and those who join or leave if they are few. */
  #drawNames(context, groups) {
    const everyone = [].concat(...groups);
    const movers = [...groups[JOINED], ...groups[LEFT]];
    const few = everyone.length <= MOST_NAMES;
    const named = few ? everyone : [...groups[ASKED], ...(movers.length <= MOST_NAMES / 4 ? movers : [])];
    if (this.scene.featured.length <= MOST_NAMES / 2) {
      named.push(
        ...this.scene.featured.filter((user) => this.#roles.roleOf[user] === OUTSIDE && this.#inView(user)),
      );
    }
    const wanted = named.slice(0, MOST_NAMES).map((user) => this.#nameOf(user));
    const radius = this.#radius;
    const marks = this.#pixelsOf(named).map(([x, y]) => [x - radius, y - radius, 2 * radius, 2 * radius]);
    this.#nameBoxes = drawNames(
      context,
      wanted,
      [...marks, ...this.#stacks.map(({ box }) => box)],
      radius,
      this.stage,
    );
  }

  #nameOf(user) {
    return { user, name: this.scene.labels[user], role: this.#roles.roleOf[user], pixel: this.#pixels[user] };
  }

  #drawPointed(context, user) {
    const { roleOf } = this.#roles;
    const lines = this.#friendships(
      (a, b) => (a === user && isIn(roleOf[b])) || (b === user && isIn(roleOf[a])),
    );
    drawLines(context, lines, colour("ink"), 1);
    paint(context, circle(...this.#pixels[user], this.#radius + 5), { stroke: colour("ink"), width: 2 });
  }

  /** Shows the attributes of the user at a pixel, and returns that user. */
  #explain(pixel) {
    const stack = pixel && this.#stackAt(pixel);
    const user = stack?.users[0] ?? (pixel && this.#roles && this.#userAt(pixel));
    const tip = this.node.querySelector(".tip");
    tip.hidden = user === null;
    this.node.classList.toggle("over-person", user !== null);
    if (user === null) return null;
    const names = stack?.users.map((each) => this.scene.labels[each]);
    const lines = stack
      ? [counted(names.length, "member"), listed(names, 8)]
      : [this.scene.labels[user], ...factsOf(this.scene, user)];
    tip.textContent = lines.join("\n");
    [tip.style.left, tip.style.top] = this.#pixels[user].map((offset) => `${offset}px`);
    return user;
  }

  /** The user whose mark is nearest, or whose name is there. */
  #userAt([x, y]) {
    let [nearest, least] = [null, REACH];
    for (const user of this.scene.featured.concat(...this.#roles.users).filter(this.#inView)) {
      const distance = Math.hypot(this.#pixels[user][0] - x, this.#pixels[user][1] - y);
      if (distance < least) [nearest, least] = [user, distance];
    }
    return nearest ?? this.#nameBoxes.find(({ box }) => isInBox([x, y], box))?.user ?? null;
  }
}
