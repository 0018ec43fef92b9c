// A small triangle of all possible weights, which shows where the map lies among them.

import { addPolygon, blank, circle, colour, paint, write } from "../canvas.js";
import { byId } from "../dom.js";
import { cornersOf, withAxes } from "./geometry.js";
import { shortened } from "../wording.js";

const [WIDTH, HEIGHT] = [128, 76];
const CORNERS = [[92, 62], [64, 14], [36, 62]];

export function showSimplex({ names, map, weights }) {
  const canvas = byId("simplex");
  canvas.hidden = names.length !== 3;
  if (canvas.hidden) return;
  const context = blank(canvas, WIDTH, HEIGHT);
  const order = [...new Set([...map.axes, 0, 1, 2])]; // as on the map: x to the right, y up
  const spot = (vector) =>
    [0, 1].map((axis) => order.reduce((sum, attribute, corner) => sum + vector[attribute] * CORNERS[corner][axis], 0));
  const outline = cornersOf(map.outline).map((corner) => spot(withAxes(map, weights, corner)));
  paint(context, addPolygon(new Path2D(), CORNERS), { fill: colour("ground"), stroke: colour("outside") });
  paint(context, addPolygon(new Path2D(), outline), { fill: `${colour("member")}44`, stroke: colour("member") });
  paint(context, circle(...spot(weights), 2), { fill: colour("ink") });
  order.forEach((attribute, corner) => {
    const [x, y] = CORNERS[corner];
    write(context, shortened(names[attribute], 11), x + (x - 64) / 7, y + (corner === 1 ? -8 : 8), { size: 10 });
  });
}
