// What all the drawings share.

const style = getComputedStyle(document.documentElement);
const family = style.fontFamily;
const colours = {}; // asking for a style in mid-frame would make the browser work all styles out again

export const colour = (name) => (colours[name] ??= style.getPropertyValue(`--${name}`));
export const font = (size, weight = 400) => `${weight} ${size}px ${family}`;

/** Clears a canvas, and returns a context that draws on it sharply, in CSS pixels. */
export function blank(canvas, width, height) {
  const size = [width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const context = canvas.getContext("2d");
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  context.lineJoin = "round";
  context.textBaseline = "middle";
  return context;
}

/** Two canvases in a box: the ground is drawn seldom, and the front at every change, at most once a frame. */
export class Stage {
  width = 0;
  height = 0;
  #groundIsStale = true;
  #scheduled = false;

  constructor(node, drawGround, drawFront) {
    Object.assign(this, { node, drawGround, drawFront });
    new ResizeObserver(() => this.redraw()).observe(node);
  }

  redraw() {
    this.#groundIsStale = true;
    this.redrawFront();
  }

  redrawFront() {
    if (!this.#scheduled) requestAnimationFrame(() => this.#draw());
    this.#scheduled = true;
  }

  #draw() {
    this.#scheduled = false;
    const [ground, front] = this.node.querySelectorAll("canvas");
    if (this.#groundIsStale) [this.width, this.height] = [this.node.clientWidth, this.node.clientHeight];
    if (!this.width || !this.height) return;
    if (this.#groundIsStale) this.drawGround(blank(ground, this.width, this.height));
    this.#groundIsStale = false;
    this.drawFront(blank(front, this.width, this.height));
  }
}

export function addPolygon(path, corners) {
  corners.forEach(([x, y], index) => (index ? path.lineTo(x, y) : path.moveTo(x, y)));
  path.closePath();
  return path;
}

export function circle(x, y, radius) {
  const path = new Path2D();
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

export function paint(context, path, { fill, stroke, width = 1 }) {
  if (fill) {
    context.fillStyle = fill;
    context.fill(path);
  }
  if (stroke) {
    context.strokeStyle = stroke;
    context.lineWidth = width;
    context.stroke(path);
  }
}

export function write(
  context,
  text,
  x,
  y,
  { align = "center", size = 11, weight, ink = "muted", halo } = {},
) {
  Object.assign(context, { font: font(size, weight), textAlign: align, fillStyle: colour(ink) });
  if (halo) {
    Object.assign(context, { strokeStyle: colour("paper"), lineWidth: 3 });
    context.strokeText(text, x, y);
  }
  context.fillText(text, x, y);
}
