// Paints a map's partitions pixel by pixel. The pixels show which partitions touch, so neighbours get
// different colours, and the cells of one partition show no seams.

import { clamp } from "./geometry.js";

// From Paul Tol's "light" scheme for colour-blind readers. Borders part neighbours too.
const PALETTE = ["77aadd", "eedd88", "44bb99", "ffaabb", "99ddff", "ee8866", "bbcc33"];
const COLOURS = PALETTE.map((hex) => hex.match(/../g).map((pair) => parseInt(pair, 16)));
const EMPTY = -1;
const FINE = 2 ** 31 - 1; // all the partitions that are too thin to tell apart
const FINE_COLOUR = [176, 184, 194];
const PALENESS = 0.35;
const THINNEST = 5; // pixels of area to one of border
const NOTICEABLE = 400; // pixels

export const patchColour = (number) => `#${PALETTE[number % PALETTE.length]}`;

/**
 * Paints the part of a map that lies in a box. Returns a `canvas`, clear where there is no partition; whether
 * any slivers were `merged`; and `middles`: for each patch with room for a label, that pixel. The first
 * `numbered` partitions have cards, and keep the colours of those.
 */
export function mosaic(map, box, width, height, { numbered, labelRoom }) {
  const owners = rasterise(map, box, width, height);
  const patches = measure(owners, width);
  const slivers = new Set(
    [...patches].filter(([, { area, border }]) => area < THINNEST * border).map(([owner]) => owner),
  );
  if (slivers.size) owners.forEach((owner, pixel) => slivers.has(owner) && (owners[pixel] = FINE));
  const colours = chooseColours(owners, width, numbered);
  const image = new ImageData(width, height);
  for (let pixel = 0, last = EMPTY, rgb; pixel < owners.length; pixel++) {
    const owner = owners[pixel];
    if (owner === EMPTY) continue;
    if (owner !== last) rgb = (last = owner) === FINE ? FINE_COLOUR : COLOURS[colours.get(owner)];
    const paleness = rivalOf(owners, pixel, width) === EMPTY ? PALENESS : 0.95;
    for (let part = 0; part < 3; part++)
      image.data[4 * pixel + part] = rgb[part] + (255 - rgb[part]) * paleness;
    image.data[4 * pixel + 3] = 255;
  }
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d").putImageData(image, 0, 0);
  const middles = [...patches]
    .filter(([owner]) => owner < numbered)
    .flatMap(([owner, { area, x, y }]) => {
      const [column, row] = [Math.round(x / area), Math.round(y / area)];
      const around = [-labelRoom, labelRoom, -labelRoom * width, labelRoom * width];
      return around.every((step) => owners[row * width + column + step] === owner)
        ? [[owner, [column, row]]]
        : [];
    });
  const mergedArea = [...slivers].reduce((sum, owner) => sum + patches.get(owner).area, 0);
  return { canvas, merged: mergedArea > NOTICEABLE, middles };
}

/**
 * For each partition its pixels, how many of them lie on a border, and the sums of their columns and rows.
 */
function measure(owners, width) {
  const patches = new Map();
  for (let pixel = 0, last = EMPTY, patch; pixel < owners.length; pixel++) {
    const owner = owners[pixel];
    if (owner === EMPTY) continue;
    if (owner !== last && !patches.has(owner)) patches.set(owner, { area: 0, border: 0, x: 0, y: 0 });
    if (owner !== last) patch = patches.get((last = owner));
    patch.area++;
    patch.border += pixel % width === 0 || owners[pixel - 1] !== owner || owners[pixel - width] !== owner;
    patch.x += pixel % width;
    patch.y += Math.floor(pixel / width);
  }
  return patches;
}

/** The partition at the centre of each pixel, row by row from the top. */
function rasterise({ polygons, partitions }, [[left, bottom], [right, top]], width, height) {
  const owners = new Int32Array(width * height).fill(EMPTY);
  const [starts, ends] = [new Int32Array(height), new Int32Array(height)];
  const column = (x) => ((x - left) / (right - left)) * width;
  const row = (y) => ((top - y) / (top - bottom)) * height;
  polygons.forEach((polygon, cell) => {
    let [first, last] = [height, 0];
    for (let index = 0; index < polygon.length; index += 2) {
      const next = (index + 2) % polygon.length;
      const [x0, y0, x1, y1] = [
        column(polygon[index]),
        row(polygon[index + 1]),
        column(polygon[next]),
        row(polygon[next + 1]),
      ];
      const side = y0 < y1 ? starts : ends; // anticlockwise, the left side runs down
      const [from, to] = [Math.min(y0, y1), Math.max(y0, y1)].map((y) => clamp(Math.round(y), 0, height));
      for (let y = from; y < to; y++)
        side[y] = clamp(Math.round(x0 + ((x1 - x0) * (y + 0.5 - y0)) / (y1 - y0)), 0, width);
      [first, last] = [Math.min(first, from), Math.max(last, to)];
    }
    for (let y = first; y < last; y++)
      owners.fill(partitions[cell], y * width + starts[y], y * width + ends[y]);
  });
  return owners;
}

/** Another partition in the pixel to the left or above, if there is one. */
function rivalOf(owners, pixel, width) {
  if (pixel % width && owners[pixel - 1] !== owners[pixel]) return owners[pixel - 1];
  return pixel >= width && owners[pixel - width] !== owners[pixel] ? owners[pixel - width] : EMPTY;
}

/**
 * Largest first, each partition takes its own colour or the next free one, so most keep it from slice to
 * slice.
 */
function chooseColours(owners, width, numbered) {
  const larger = new Map();
  for (let pixel = 0; pixel < owners.length; pixel++) {
    const owner = owners[pixel];
    if (owner === EMPTY) continue;
    if (owner !== owners[pixel - 1] && !larger.has(owner)) larger.set(owner, new Set());
    const rival = rivalOf(owners, pixel, width);
    if (rival !== EMPTY) larger.get(Math.max(owner, rival)).add(Math.min(owner, rival));
  }
  const colours = new Map();
  for (const owner of Int32Array.from(larger.keys()).sort()) {
    const taken = owner < numbered ? [] : [...larger.get(owner)].map((other) => colours.get(other));
    const choices = COLOURS.map((_, offset) => (owner + offset) % COLOURS.length);
    colours.set(owner, choices.find((choice) => !taken.includes(choice)) ?? choices[0]);
  }
  return colours;
}
