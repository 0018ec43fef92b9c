// Draws users and their names. Each role has a shape of its own, so colour is never the only cue.

import { addPolygon, circle, colour, font, paint, write } from "../canvas.js";
import { ASKED, JOINED, LEFT, MEMBER, OUTSIDE, ROLES } from "./roles.js";
import { shortened } from "../wording.js";

const SMALLEST_SHAPE = 2; // radius
const NAME_HEIGHT = 12;

export function drawMarks(context, role, pixels, radius) {
  const ink = colour(role === ASKED ? "ink" : ROLES[role]);
  if (radius < SMALLEST_SHAPE && (role === MEMBER || role === OUTSIDE)) {
    // A crowd: squares are far quicker, and a paler blue lets those who join and leave stand out.
    const side = radius * (role === OUTSIDE ? 1.1 : 1.5);
    context.fillStyle = role === MEMBER ? colour("crowd") : ink;
    for (const [x, y] of pixels) context.fillRect(x - side / 2, y - side / 2, side, side);
    return;
  }
  const ring = { fill: colour("paper"), stroke: ink, width: radius > 3 ? 2 : 1.25 };
  const style = role === LEFT ? ring : { fill: ink };
  if (role === ASKED || (role !== LEFT && radius > 3))
    Object.assign(style, { stroke: colour("paper"), width: 1 });
  for (const [x, y] of pixels) paint(context, shapeOf(role, x, y, radius), style);
}

function shapeOf(role, x, y, radius) {
  const polygon = (size, ...corners) =>
    addPolygon(
      new Path2D(),
      corners.map(([a, b]) => [x + a * size, y + b * size]),
    );
  if (role === ASKED) return polygon(Math.max(1.7 * radius, 7), [0, -1], [1, 0], [0, 1], [-1, 0]);
  if (role === JOINED) return polygon(1.5 * Math.max(radius, 2.5), [0, -1], [0.95, 0.7], [-0.95, 0.7]);
  return circle(
    x,
    y,
    role === OUTSIDE ? 0.6 * radius : role === LEFT ? Math.max(0.85 * radius, 2.5) : radius,
  );
}

/**
 * Writes each {user, name, role, pixel} in turn, beside its mark, where it covers no other name and no
 * obstacle's box. Returns {user, box} for those that found room.
 */
export function drawNames(context, wanted, obstacles, radius, { width, height }) {
  const taken = [...obstacles];
  const overlap = (a, b) =>
    a[0] < b[0] + b[2] && b[0] < a[0] + a[2] && a[1] < b[1] + b[3] && b[1] < a[1] + a[3];
  const fits = ([x, y, across, down]) => x >= 0 && y >= 0 && x + across <= width && y + down <= height;
  const written = [];
  for (const {
    user,
    name,
    role,
    pixel: [x, y],
  } of wanted) {
    const [text, weight] = [shortened(name, 22), role === ASKED ? 700 : 400];
    context.font = font(11, weight);
    const across = context.measureText(text).width;
    const gap = role === ASKED ? Math.max(1.7 * radius, 7) + 1 : radius + 2;
    const boxes = [
      [x - across / 2, y + gap],
      [x - across / 2, y - gap - NAME_HEIGHT],
      [x + gap + 1, y - NAME_HEIGHT / 2],
      [x - gap - 1 - across, y - NAME_HEIGHT / 2],
    ]
      .map((corner) => [...corner, across, NAME_HEIGHT])
      .filter(fits);
    const box =
      boxes.find((box) => !taken.some((other) => overlap(box, other))) ?? (role === ASKED && boxes[0]);
    if (!box) continue;
    taken.push(box);
    written.push({ user, box });
    const ink = { [JOINED]: "joined", [LEFT]: "left", [OUTSIDE]: "muted" }[role] ?? "ink";
    write(context, text, box[0], box[1] + NAME_HEIGHT / 2 + 0.5, { align: "left", weight, ink, halo: true });
  }
  return written;
}

/** Strokes pairs of pixels. Many short paths draw faster than one long one. */
export function drawLines(context, ends, stroke, lineWidth) {
  Object.assign(context, { strokeStyle: stroke, lineWidth });
  for (const [start, end] of ends) {
    context.beginPath();
    context.moveTo(start[0], start[1]);
    context.lineTo(end[0], end[1]);
    context.stroke();
  }
}
