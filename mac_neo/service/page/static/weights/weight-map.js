// The map of partitions, and the point that is dragged over it.

import { addPolygon, circle, colour, paint, Stage, write } from "../canvas.js";
import { byId, onArrows, onDrag } from "../dom.js";
import { contains, cornersOf, liesOn, nearestIn, pointOn, roundStep, roundTo, withAxes } from "./geometry.js";
import { mosaic } from "./mosaic.js";
import { shortened } from "../wording.js";

const MARGINS = { left: 52, right: 14, top: 10, bottom: 40 };
const TICK_SPACING = [100, 80]; // pixels at most, across and up
const MOSAIC_DETAIL = 2; // its pixels to one CSS pixel

export class WeightMap {
  #node = byId("map");
  #stage = new Stage(this.#node, (context) => this.#drawGround(context), (context) => this.#drawFront(context));
  #state = null;

  /** `controls.begin()` marks the start of a move, and `controls.move(weights)` makes it. */
  constructor(controls) {
    const dragTo = (pixel) => controls.move(this.#weightsNear(this.#fromPixel(pixel)));
    const grab = (pixel) => {
      controls.begin();
      dragTo(pixel);
    };
    onDrag(this.#node, grab, dragTo);
    onArrows(this.#node, (arrow, { shiftKey }) => controls.move(this.#stepped(arrow, shiftKey)));
    this.#node.addEventListener("focus", () => controls.begin());
  }

  /** Shows {names, map, weights, origin, partitions}. */
  show(state) {
    if (state.map !== this.#state?.map) this.#stage.redraw();
    this.#state = state;
    this.#node.hidden = !state.map.axes.length;
    this.#node.classList.toggle("bar", this.#isBar);
    this.#stage.redrawFront();
  }

  get #isBar() {
    return this.#state.map.axes.length === 1;
  }

  get #plot() {
    const left = this.#isBar ? MARGINS.right : MARGINS.left;
    const { width, height } = this.#stage;
    return { left, top: MARGINS.top, right: width - MARGINS.right, bottom: height - MARGINS.bottom };
  }

  /** Pixels to a weight of 1, across and up. */
  get #scales() {
    const [{ left, right, top, bottom }, [low, high]] = [this.#plot, this.#state.map.box];
    return [(right - left) / (high[0] - low[0]), (bottom - top) / (high[1] - low[1])];
  }

  #toPixel = ([x, y]) => {
    const [{ left, bottom }, [low], scales] = [this.#plot, this.#state.map.box, this.#scales];
    return [left + (x - low[0]) * scales[0], bottom - (y - low[1]) * scales[1]];
  };

  #fromPixel([x, y]) {
    const [{ left, bottom }, [low], scales] = [this.#plot, this.#state.map.box, this.#scales];
    return this.#rounded([x - left, bottom - y].map((offset, axis) => low[axis] + offset / scales[axis]));
  }

  /** As round as a pixel allows, so that the weights shown are exactly those used. */
  #rounded(point) {
    return point.map((value, axis) => roundTo(value, roundStep(1.5 / this.#scales[axis])));
  }

  #stepped(arrow, fine) {
    const { map, weights } = this.#state;
    const stepped = pointOn(map, weights).map((value, axis) => {
      const step = roundStep((map.box[1][axis] - map.box[0][axis]) / 25) / (fine ? 10 : 1);
      return arrow[axis] ? roundTo(value + arrow[axis] * step, step) : value;
    });
    return this.#weightsNear(stepped);
  }

  #weightsNear(point) {
    const { map, weights } = this.#state;
    if (!map.outline.length || !this.#stage.width || !liesOn(map, weights)) return weights;
    const edge = nearestIn(map.outline, point, this.#scales);
    return withAxes(map, weights, [point, this.#rounded(edge)].find((spot) => contains(map.outline, spot)) ?? edge);
  }

  #path(polygons) {
    return polygons.reduce((path, polygon) => addPolygon(path, cornersOf(polygon).map(this.#toPixel)), new Path2D());
  }

  #drawGround(context) {
    const { map, complete } = this.#state;
    const { left, right, top, bottom } = this.#plot;
    const [width, height] = [right - left, bottom - top];
    const outline = this.#path([map.outline]);
    this.#drawAxes(context);
    paint(context, outline, { fill: complete ? colour("line") : hatching(context) });
    context.save();
    context.clip(outline);
    context.drawImage(mosaic(map, width * MOSAIC_DETAIL, height * MOSAIC_DETAIL), left, top, width, height);
    context.restore();
    paint(context, outline, { stroke: colour("muted") });
  }

  #drawAxes(context) {
    const { map, names } = this.#state;
    const { left, right, top, bottom } = this.#plot;
    const grid = new Path2D();
    const title = (axis) => `weight of ${shortened(names[map.axes[axis]], 28)} →`;
    const titleStyle = { size: 12, weight: 600, ink: "ink" };
    for (const tick of this.#ticks(0)) {
      const [x] = this.#toPixel([tick, 0]);
      addPolygon(grid, [[x, top], [x, bottom + 4]]);
      write(context, tick, x, bottom + 14);
    }
    write(context, title(0), (left + right) / 2, bottom + 32, titleStyle);
    for (const tick of this.#isBar ? [] : this.#ticks(1)) {
      const [, y] = this.#toPixel([0, tick]);
      addPolygon(grid, [[left - 4, y], [right, y]]);
      write(context, tick, left - 7, y, { align: "right" });
    }
    paint(context, grid, { stroke: colour("line") });
    if (this.#isBar) return;
    context.save();
    context.rotate(-Math.PI / 2);
    write(context, title(1), -(top + bottom) / 2, 7, titleStyle);
    context.restore();
  }

  #ticks(axis) {
    const [low, high] = this.#state.map.box.map((corner) => corner[axis]);
    const step = roundStep(TICK_SPACING[axis] / this.#scales[axis]);
    const [first, last] = [Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)];
    return Array.from({ length: last - first + 1 }, (_, index) => roundTo((first + index) * step, step));
  }

  #drawFront(context) {
    const { map, weights, origin, partitions } = this.#state;
    if (partitions?.length === 1) this.#outlinePartition(context, partitions[0].number);
    const [here, start] = [weights, origin].map((vector) => this.#toPixel(pointOn(map, vector)));
    const trail = new Path2D(`M${start}L${here}`);
    context.setLineDash([3, 3]);
    paint(context, trail, { stroke: colour("ink") });
    context.setLineDash([]);
    paint(context, circle(...start, 3.5), { fill: colour("paper"), stroke: colour("ink"), width: 1.5 });
    paint(context, circle(...here, 14), { fill: `${colour("ink")}22` });
    paint(context, circle(...here, 7.5), { fill: colour("ink"), stroke: colour("paper"), width: 2.5 });
  }

  /** Strokes all its cells and then wipes out their inside, which leaves only the outer edge. */
  #outlinePartition(context, number) {
    const { polygons, partitions } = this.#state.map;
    const path = this.#path(polygons.filter((_, cell) => partitions[cell] === number));
    paint(context, path, { stroke: colour("ink"), width: 4 });
    context.globalCompositeOperation = "destination-out";
    paint(context, path, { fill: "#000", stroke: "#000" });
    context.globalCompositeOperation = "source-over";
  }
}

function hatching(context) {
  const tile = new OffscreenCanvas(8, 8).getContext("2d");
  paint(tile, new Path2D("M0 0H8V8H0Z"), { fill: colour("paper") });
  paint(tile, new Path2D("M-1 9L9 -1M-1 1L1 -1M7 9L9 7"), { stroke: colour("outside"), width: 1.5 });
  return context.createPattern(tile.canvas, "repeat");
}
