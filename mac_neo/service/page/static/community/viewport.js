// Fits spots into a stage, and pans and zooms by pointer and keyboard.

import { onArrows, onDrag, onZoom, positionIn } from "../dom.js";
import { clamp } from "../weights/geometry.js";

const PADDING = [44, 20]; // room for names
const ZOOM_STEP = 1.5;
const DEEPEST_ZOOM = 2 ** 17; // from the whole world to a street
const KEY_PAN = 40;

export class Viewport {
  zoom = 1;
  #pan = [0, 0];
  #bounds = null;

  /**
   * `stretch` is how much wider or taller than true the picture may be drawn to fill the stage.
   * `target()` gives the spot that the zoom buttons should bring to the middle, or null.
   */
  constructor(stage, stretch, target) {
    Object.assign(this, { stage, stretch });
    const { node } = stage;
    onZoom(node, node, (direction) => {
      if (!direction) return this.#fit();
      const spot = direction > 0 && target();
      if (spot) this.#centreOn(spot);
      this.#zoomBy(ZOOM_STEP ** direction);
    });
    onArrows(node, ([right, up]) => this.#panBy([-right * KEY_PAN, up * KEY_PAN]));
    let last;
    onDrag(
      node,
      (pixel) => (last = pixel),
      (pixel) => {
        this.#panBy([pixel[0] - last[0], pixel[1] - last[1]]);
        last = pixel;
      },
    );
    node.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey && document.activeElement !== node) return; // the page scrolls as usual
        event.preventDefault();
        this.#zoomBy(2 ** clamp(-event.deltaY / 100, -0.5, 0.5), positionIn(node, event));
      },
      { passive: false },
    );
  }

  reset() {
    this.#bounds = [
      [Infinity, Infinity],
      [-Infinity, -Infinity],
    ];
    this.#fit();
  }

  /** Widens the frame until it holds the spot. It never narrows again, which keeps the picture calm. */
  include([x, y]) {
    const [low, high] = this.#bounds;
    if (x >= low[0] && x <= high[0] && y >= low[1] && y <= high[1]) return;
    this.#bounds = [
      [Math.min(low[0], x), Math.min(low[1], y)],
      [Math.max(high[0], x), Math.max(high[1], y)],
    ];
    this.stage.redraw();
  }

  /** A function from spots, whose y runs up, to pixels; with its `scale` across, and `back` from pixels. */
  projection() {
    const [low, high] = this.#bounds;
    const size = [this.stage.width, this.stage.height];
    const fits = size.map((length, axis) => (length - 2 * PADDING[axis]) / (high[axis] - low[axis]));
    const tightest = Number.isFinite(Math.min(...fits)) ? Math.min(...fits) : 1;
    const [across, up] = fits.map((fit) => Math.min(fit, tightest * this.stretch) * this.zoom);
    const left = size[0] / 2 + this.#pan[0] - (across * (low[0] + high[0])) / 2;
    const top = size[1] / 2 + this.#pan[1] + (up * (low[1] + high[1])) / 2;
    const back = (x, y) => [(x - left) / across, (top - y) / up];
    return Object.assign((x, y) => [left + x * across, top - y * up], { scale: across, back });
  }

  /** Zooms until these spots, of which some differ, fill most of the stage. */
  closeIn(spots) {
    const ends = [Math.min, Math.max].map((end) =>
      [0, 1].map((axis) => spots.reduce((most, spot) => end(most, spot[axis]), spots[0][axis])),
    );
    const [from, to] = ends.map((spot) => this.projection()(...spot));
    this.#centreOn([0, 1].map((axis) => (ends[0][axis] + ends[1][axis]) / 2));
    this.#zoomBy(
      0.7 *
        Math.min(this.stage.width / Math.abs(to[0] - from[0]), this.stage.height / Math.abs(to[1] - from[1])),
    );
  }

  #centreOn(spot) {
    const [x, y] = this.projection()(...spot);
    this.#panBy([this.stage.width / 2 - x, this.stage.height / 2 - y]);
  }

  #fit() {
    this.#pan = [0, 0];
    this.#setZoom(1);
  }

  /** A finger scrolls the page past a picture that is all in view, and pans one that is not. */
  #setZoom(zoom) {
    this.zoom = zoom;
    this.stage.node.classList.toggle("zoomed", zoom > 1);
    this.stage.redraw();
  }

  #panBy(offset) {
    this.#pan = this.#pan.map((value, axis) => value + offset[axis]);
    this.stage.redraw();
  }

  #zoomBy(factor, pixel) {
    const zoom = clamp(this.zoom * factor, 0.25, DEEPEST_ZOOM);
    const fixed = pixel ? [pixel[0] - this.stage.width / 2, pixel[1] - this.stage.height / 2] : [0, 0];
    this.#pan = this.#pan.map((value, axis) => fixed[axis] + ((value - fixed[axis]) * zoom) / this.zoom);
    this.#setZoom(zoom);
  }
}
