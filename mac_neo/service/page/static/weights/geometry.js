// Weight vectors in the region, and convex polygons on its map. A polygon is [x, y, x, y, …], anticlockwise.

const NEAR = 1e-11; // a point this close to a line lies on it

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);
const plus = (a, b, times) => a.map((value, index) => value + times * b[index]);

/** Without rounding noise, so that 0.3 is exactly the 0.3 that somebody would type. */
export const tidy = (weights) => weights.map((weight) => Math.max(Number(weight.toFixed(13)), 0));

/** The largest of 1, 2, 5, 10, 20, … that is at most `size`. */
export function roundStep(size) {
  const unit = 10 ** Math.floor(Math.log10(size) + 1e-9);
  return unit * [5, 2, 1].find((times) => times * unit <= size * (1 + 1e-8));
}

export const roundTo = (value, step) => Number((Math.round(value / step) * step).toFixed(14));

export function holds(region, weights) {
  if (weights?.length !== region.middle.length || weights.some((weight) => weight < 0)) return false;
  const total = weights.reduce((sum, weight) => sum + weight);
  return Math.abs(total - 1) < 1e-9 && region.halfspaces.every((row) => dot(row, weights) > -5e-10);
}

/**
 * Sets weights of the map's axes, given as [x, y]. The attributes that are no axis make up the difference.
 */
export function withAxes(map, weights, wanted) {
  const steps = map.axes.slice(0, wanted.length).map((axis, index) => wanted[index] - weights[axis]);
  return tidy(steps.reduce((moved, step, index) => plus(moved, map.directions[index], step), weights));
}

/** Gives one attribute a weight, and disturbs the others as little as the region allows. */
export function withWeight(region, map, weights, attribute, wanted) {
  const direction = map.directions[map.axes.indexOf(attribute)];
  if (direction) weights = advance(region, weights, plus(weights, direction, wanted - weights[attribute]));
  const extreme = (wanted < weights[attribute] ? region.lowest : region.highest)[attribute];
  const [needed, room] = [wanted, extreme[attribute]].map((weight) => weight - weights[attribute]);
  if (Math.abs(needed) < NEAR || Math.abs(room) < NEAR) return tidy(weights);
  return tidy(plus(weights, plus(extreme, weights, -1), clamp(needed / room, 0, 1)));
}

/** As far from `start` towards `end` as the region reaches. */
function advance(region, start, end) {
  const parts = region.halfspaces.map((row) => {
    const [here, there] = [Math.max(dot(row, start), 0), dot(row, end)];
    return there < -NEAR ? here / (here - there) : 1;
  });
  return plus(start, plus(end, start, -1), Math.min(1, ...parts));
}

export function contains(polygon, [x, y]) {
  let [left, right, below, above] = [false, false, false, false];
  for (let index = 0; index < polygon.length; index += 2) {
    const next = (index + 2) % polygon.length;
    const dx = polygon[index] - x;
    const dy = polygon[index + 1] - y;
    const ex = polygon[next] - polygon[index];
    const ey = polygon[next + 1] - polygon[index + 1];
    if (dx * ey - dy * ex < -NEAR * (Math.abs(ex) + Math.abs(ey))) return false;
    // A polygon without area passes that test all along its line, so its corners must surround the point too.
    left ||= dx <= NEAR;
    right ||= dx >= -NEAR;
    below ||= dy <= NEAR;
    above ||= dy >= -NEAR;
  }
  return left && right && below && above;
}

export const cornersOf = (polygon) =>
  Array.from({ length: polygon.length / 2 }, (_, index) => polygon.slice(2 * index, 2 * index + 2));

/** The point on the polygon's edge that looks nearest, when x and y are stretched by `scales`. */
export function nearestIn(polygon, point, scales) {
  const between = (a, b) => plus(b, a, -1).map((value, axis) => value * scales[axis]);
  const feet = cornersOf(polygon).map((start, index, corners) => {
    const end = corners[(index + 1) % corners.length];
    const edge = between(start, end);
    return plus(
      start,
      plus(end, start, -1),
      clamp(dot(between(start, point), edge) / dot(edge, edge) || 0, 0, 1),
    );
  });
  const distances = feet.map((foot) => Math.hypot(...between(foot, point)));
  return feet[distances.indexOf(Math.min(...distances))];
}

/** Where weights lie on a map. A bar has no y, so they lie halfway up. */
export const pointOn = (map, weights) => [0, 1].map((index) => weights[map.axes[index]] ?? 0.5);

/** Whether the weights lie in the map's slice. */
export const liesOn = (map, weights) =>
  map.axes.slice(2).every((axis) => Math.abs(map.through[axis] - weights[axis]) < NEAR);

/** The partitions at a point, as {number, share}: none if it is unsettled, and several on a border. */
export function partitionsAt(map, point) {
  const found = new Map();
  map.polygons.forEach((polygon, cell) => {
    if (contains(polygon, point)) found.set(map.partitions[cell], map.shares[cell]);
  });
  return [...found].map(([number, share]) => ({ number, share }));
}
