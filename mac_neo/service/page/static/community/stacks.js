// Members whose marks hide one another get a count.

import { colour, font, paint, write } from "../canvas.js";

const CELL = 4; // pixels: marks as close as this look like one
const REACH = 20; // pixels around such marks, within which the others are counted too
const MOST_STACKS = 40;
const HEIGHT = 14;

/** Each stack has its `users` and a `pixel`. The largest come first. */
export function stacksOf(users, pixels) {
  const cellOf = (user) => Math.round(pixels[user][0] / CELL) * 2 ** 16 + Math.round(pixels[user][1] / CELL);
  let cells = [...Map.groupBy(users, cellOf).values()].sort((a, b) => b.length - a.length);
  const stacks = [];
  while (cells[0]?.length > 1 && stacks.length < MOST_STACKS) {
    const pixel = pixels[cells[0][0]];
    const isNear = ([user]) => Math.hypot(pixels[user][0] - pixel[0], pixels[user][1] - pixel[1]) <= REACH;
    stacks.push({ pixel, users: cells.filter(isNear).flat() });
    cells = cells.filter((cell) => !isNear(cell));
  }
  return stacks.sort((a, b) => b.users.length - a.users.length);
}

/** Writes a stack's count above and to the right of it, and returns the box that this takes. */
export function drawCount(context, { pixel: [x, y], users }) {
  context.font = font(10, 700);
  const box = [x + 3, y - 3 - HEIGHT, Math.max(context.measureText(users.length).width + 8, HEIGHT), HEIGHT];
  const path = new Path2D();
  path.roundRect(...box, HEIGHT / 2);
  paint(context, path, { fill: colour("member"), stroke: colour("paper") });
  write(context, users.length, box[0] + box[2] / 2, box[1] + HEIGHT / 2 + 0.5, {
    size: 10,
    weight: 700,
    ink: "paper",
  });
  return box;
}
