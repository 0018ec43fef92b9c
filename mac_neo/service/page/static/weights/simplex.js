// A small triangle of all possible weights, which shows where the map lies among them.

import { addPolygon, blank, circle, colour, paint } from "../canvas.js";
import { byId, setText } from "../dom.js";
import { cornersOf, withAxes } from "./geometry.js";

const [WIDTH, HEIGHT] = [60, 52];
const CORNERS = [
  [58, 50],
  [30, 2],
  [2, 50],
];

export function showSimplex({ names, map, weights }) {
  const figure = byId("simplex");
  figure.hidden = names.length !== 3;
  if (figure.hidden) return;
  const context = blank(figure.querySelector("canvas"), WIDTH, HEIGHT);
  const order = [...new Set([...map.axes, 0, 1, 2])]; // as on the map: x to the right, y up
  const spot = (vector) =>
    [0, 1].map((axis) =>
      order.reduce((sum, attribute, corner) => sum + vector[attribute] * CORNERS[corner][axis], 0),
    );
  const outline = cornersOf(map.outline).map((corner) => spot(withAxes(map, weights, corner)));
  paint(context, addPolygon(new Path2D(), CORNERS), { fill: colour("ground"), stroke: colour("outside") });
  paint(context, addPolygon(new Path2D(), outline), {
    fill: `${colour("member")}44`,
    stroke: colour("member"),
  });
  paint(context, circle(...spot(weights), 2), { fill: colour("ink") });
  figure.querySelectorAll("span").forEach((label, corner) => setText(label, names[order[corner]]));
}
