// Paints a map's partitions pixel by pixel. The pixels show which partitions touch, so neighbours get different
// colours, and the cells of one partition show no seams.

// From Paul Tol's "light" scheme for colour-blind readers. Borders part neighbours too.
const PALETTE = ["77aadd", "eedd88", "44bb99", "ffaabb", "99ddff", "ee8866", "bbcc33"];
const COLOURS = PALETTE.map((hex) => hex.match(/../g).map((pair) => parseInt(pair, 16)));
const EMPTY = -1;
const PALENESS = 0.35;

/** Returns a canvas of the map's box, clear where there is no partition. */
export function mosaic(map, width, height) {
  const owners = rasterise(map, width, height);
  const colours = chooseColours(owners, width);
  // White borders would drown out partitions of a few pixels.
  const borderPaleness = owners.length / colours.size > 400 ? 0.95 : 0.55;
  const image = new ImageData(width, height);
  for (let pixel = 0, last = EMPTY, rgb; pixel < owners.length; pixel++) {
    const owner = owners[pixel];
    if (owner === EMPTY) continue;
    if (owner !== last) rgb = COLOURS[colours.get((last = owner))];
    const paleness = rivalOf(owners, pixel, width) === EMPTY ? PALENESS : borderPaleness;
    for (let part = 0; part < 3; part++) image.data[4 * pixel + part] = rgb[part] + (255 - rgb[part]) * paleness;
    image.data[4 * pixel + 3] = 255;
  }
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

/** The partition at the centre of each pixel, row by row from the top. */
function rasterise({ box: [[left, bottom], [right, top]], polygons, partitions }, width, height) {
  const owners = new Int32Array(width * height).fill(EMPTY);
  const [starts, ends] = [new Int32Array(height), new Int32Array(height)];
  const column = (x) => ((x - left) / (right - left)) * width;
  const row = (y) => ((top - y) / (top - bottom)) * height;
  polygons.forEach((polygon, cell) => {
    let [first, last] = [height, 0];
    for (let index = 0; index < polygon.length; index += 2) {
      const next = (index + 2) % polygon.length;
      const [x0, y0, x1, y1] = [column(polygon[index]), row(polygon[index + 1]), column(polygon[next]), row(polygon[next + 1])];
      const side = y0 < y1 ? starts : ends; // anticlockwise, the left side runs down
      const [from, to] = [Math.round(Math.min(y0, y1)), Math.round(Math.max(y0, y1))];
      for (let y = from; y < to; y++) side[y] = Math.round(x0 + ((x1 - x0) * (y + 0.5 - y0)) / (y1 - y0));
      [first, last] = [Math.min(first, from), Math.max(last, to)];
    }
    for (let y = first; y < last; y++) owners.fill(partitions[cell], y * width + starts[y], y * width + ends[y]);
  });
  return owners;
}

/** Another partition in the pixel to the left or above, if there is one. */
function rivalOf(owners, pixel, width) {
  if (pixel % width && owners[pixel - 1] !== owners[pixel]) return owners[pixel - 1];
  return pixel >= width && owners[pixel - width] !== owners[pixel] ? owners[pixel - width] : EMPTY;
}

/** Largest first, each partition takes its own colour or the next free one, so most keep it from slice to slice. */
function chooseColours(owners, width) {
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
    const taken = [...larger.get(owner)].map((other) => colours.get(other));
    const choices = COLOURS.map((_, offset) => (owner + offset) % COLOURS.length);
    colours.set(owner, choices.find((choice) => !taken.includes(choice)) ?? choices[0]);
  }
  return colours;
}
