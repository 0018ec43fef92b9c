// The map of partitions, and the point that is dragged over it.

import { addPolygon, circle, colour, paint, Stage, write } from "../canvas.js";
import { byId, onArrows, onDrag, onZoom } from "../dom.js";
import {
  clamp,
  contains,
  cornersOf,
  liesOn,
  nearestIn,
  pointOn,
  roundStep,
  roundTo,
  withAxes,
} from "./geometry.js";
import { mosaic } from "./mosaic.js";
import { shortened } from "../wording.js";

const MARGINS = { left: 52, right: 14, top: 10, bottom: 40 };
const TICK_SPACING = [100, 80]; // pixels at most, across and up
const MOSAIC_DETAIL = 2; // its pixels to one CSS pixel
const LABEL_ROOM = 7; // pixels around a group's number
const LETTER_WIDTH = 6.5; // pixels, in an axis's title
const ZOOM_STEP = 2;
const DEEPEST_ZOOM = 2 ** 20;
const PLAIN_PATCH = 40; // pixels: a patch that is revealed is made at least as thick as this
const SLIVER = 8; // pixels

export class WeightMap {
  #node = byId("map");
  #stage = new Stage(
    this.#node,
    (context) => this.#drawGround(context),
    (context) => this.#drawFront(context),
  );
  #state = null;
  #labels = [];
  #zoom = 1;
  #centre = [0, 0];

  /**
   * `controls.begin()` marks the start of a move, and `controls.move(weights)` makes it.
   * `drawn({merged})` is told whether slivers were merged.
   */
  constructor(controls, drawn) {
    this.drawn = drawn;
    const dragTo = (pixel) => controls.move(this.#weightsNear(this.#inBox(this.#fromPixel(pixel))));
    const grab = (pixel) => {
      controls.begin();
      dragTo(pixel);
    };
    onDrag(this.#node, grab, dragTo);
    onArrows(this.#node, (arrow, { shiftKey }) => controls.move(this.#stepped(arrow, shiftKey)));
    this.#node.addEventListener("focus", () => controls.begin());
    onZoom(this.#node, byId("under-map"), (direction) =>
      this.#zoomTo(direction ? this.#zoom * ZOOM_STEP ** direction : 1),
    );
  }

  /** A new answer starts with all of its map in view. */
  reset() {
    this.#zoom = 1;
  }

  /** Shows the whole map, or zooms in if the patch at the point is a sliver there. */
  reveal() {
    const { map, partitions } = this.#state;
    this.#zoomTo(1);
    if (partitions?.length !== 1 || !this.#stage.width) return;
    const cells = map.polygons.filter((_, cell) => map.partitions[cell] === partitions[0].number);
    const thickest = Math.max(...cells.map((cell) => thickness(cornersOf(cell).map(this.#toPixel))));
    if (thickest < SLIVER) this.#zoomTo(PLAIN_PATCH / thickest);
  }

  #zoomTo(zoom) {
    this.#zoom = clamp(zoom, 1, DEEPEST_ZOOM);
    this.#centre = pointOn(this.#state.map, this.#state.weights);
    this.#stage.redraw();
  }

  /** The part of the map's box that is in view. A bar keeps its height. */
  get #box() {
    const [low, high] = this.#state.map.box;
    if (this.#zoom === 1) return [low, high];
    const sizes = [0, 1].map((axis) => (high[axis] - low[axis]) / (axis && this.#isBar ? 1 : this.#zoom));
    const from = sizes.map((size, axis) =>
      clamp(this.#centre[axis] - size / 2, low[axis], high[axis] - size),
    );
    return [from, from.map((value, axis) => value + sizes[axis])];
  }

  #inBox(point) {
    const [low, high] = this.#box;
    return this.#zoom === 1 ? point : point.map((value, axis) => clamp(value, low[axis], high[axis]));
  }

  /** Shows {names, map, weights, origin, partitions}. */
  show(state) {
    if (state.map !== this.#state?.map) this.#stage.redraw();
    this.#state = state;
    const point = pointOn(state.map, state.weights);
    if (this.#inBox(point).some((value, axis) => Math.abs(value - point[axis]) > 1e-12))
      this.#zoomTo(this.#zoom);
    byId("under-map").hidden = !state.map.axes.length;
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
    const [{ left, right, top, bottom }, [low, high]] = [this.#plot, this.#box];
    return [(right - left) / (high[0] - low[0]), (bottom - top) / (high[1] - low[1])];
  }

  #toPixel = ([x, y]) => {
    const [{ left, bottom }, [low], scales] = [this.#plot, this.#box, this.#scales];
    return [left + (x - low[0]) * scales[0], bottom - (y - low[1]) * scales[1]];
  };

  #fromPixel([x, y]) {
    const [{ left, bottom }, [low], scales] = [this.#plot, this.#box, this.#scales];
    return this.#rounded([x - left, bottom - y].map((offset, axis) => low[axis] + offset / scales[axis]));
  }

  /** As round as a pixel allows, so that the weights shown are exactly those used. */
  #rounded(point) {
    return point.map((value, axis) => roundTo(value, roundStep(1.5 / this.#scales[axis])));
  }

  #stepped(arrow, fine) {
    const { map, weights } = this.#state;
    const stepped = pointOn(map, weights).map((value, axis) => {
      const step = roundStep((this.#box[1][axis] - this.#box[0][axis]) / 25) / (fine ? 10 : 1);
      return arrow[axis] ? roundTo(value + arrow[axis] * step, step) : value;
    });
    return this.#weightsNear(stepped);
  }

  #weightsNear(point) {
    const { map, weights } = this.#state;
    if (!map.outline.length || !this.#stage.width || !liesOn(map, weights)) return weights;
    const edge = nearestIn(map.outline, point, this.#scales);
    return withAxes(
      map,
      weights,
      [point, this.#rounded(edge)].find((spot) => contains(map.outline, spot)) ?? edge,
    );
  }

  #path(polygons) {
    return polygons.reduce(
      (path, polygon) => addPolygon(path, cornersOf(polygon).map(this.#toPixel)),
      new Path2D(),
    );
  }

  #drawGround(context) {
    const { map, complete, provedCount, numbered } = this.#state;
    const { left, right, top, bottom } = this.#plot;
    const [width, height] = [right - left, bottom - top];
    const outline = this.#path([map.outline]);
    const style = { numbered, labelRoom: LABEL_ROOM * MOSAIC_DETAIL };
    const { canvas, merged, middles } = mosaic(
      map,
      this.#box,
      width * MOSAIC_DETAIL,
      height * MOSAIC_DETAIL,
      style,
    );
    this.#drawAxes(context);
    this.#clip(context, 1);
    paint(context, outline, { fill: colour(complete ? "line" : "paper") });
    if (!complete) paint(context, outline, { fill: hatching(context) });
    context.save();
    context.clip(outline);
    context.drawImage(canvas, left, top, width, height);
    context.restore();
    const unproved = map.polygons.filter((_, cell) => map.partitions[cell] >= provedCount);
    paint(context, this.#path(unproved), { fill: hatching(context) });
    paint(context, outline, { stroke: colour("muted") });
    this.#labels = middles.map(([number, [x, y]]) => [
      number + 1,
      left + x / MOSAIC_DETAIL,
      top + y / MOSAIC_DETAIL,
    ]);
    this.drawn({ merged });
  }

  #clip(context, margin) {
    const { left, right, top, bottom } = this.#plot;
    context.clip(
      new Path2D(`M${left - margin} ${top - margin}H${right + margin}V${bottom + margin}H${left - margin}Z`),
    );
  }

  #drawAxes(context) {
    const { map, names } = this.#state;
    const { left, right, top, bottom } = this.#plot;
    const grid = new Path2D();
    const title = (axis) => {
      const [name, room] = [names[map.axes[axis]], (axis ? bottom - top : right - left) / LETTER_WIDTH];
      const whole = `weight of ${name}`;
      return `${whole.length < room ? whole : shortened(name, Math.floor(room))} →`;
    };
    const titleStyle = { size: 12, weight: 600, ink: "ink" };
    for (const tick of this.#ticks(0)) {
      const [x] = this.#toPixel([tick, 0]);
      addPolygon(grid, [
        [x, top],
        [x, bottom + 4],
      ]);
      write(context, tick, x, bottom + 14);
    }
    write(context, title(0), (left + right) / 2, bottom + 32, titleStyle);
    for (const tick of this.#isBar ? [] : this.#ticks(1)) {
      const [, y] = this.#toPixel([0, tick]);
      addPolygon(grid, [
        [left - 4, y],
        [right, y],
      ]);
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
    const [low, high] = this.#box.map((corner) => corner[axis]);
    const step = roundStep(TICK_SPACING[axis] / this.#scales[axis]);
    const [first, last] = [Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)];
    return Array.from({ length: last - first + 1 }, (_, index) => roundTo((first + index) * step, step));
  }

  #drawFront(context) {
    const { map, weights, origin, partitions } = this.#state;
    context.save();
    this.#clip(context, this.#zoom === 1 ? 6 : 0);
    if (partitions?.length === 1) this.#outlinePartition(context, partitions[0].number);
    const [here, start] = [weights, origin].map((vector) => this.#toPixel(pointOn(map, vector)));
    const trail = new Path2D(`M${start}L${here}`);
    context.setLineDash([3, 3]);
    paint(context, trail, { stroke: colour("ink") });
    context.setLineDash([]);
    paint(context, circle(...start, 3.5), { fill: colour("paper"), stroke: colour("ink"), width: 1.5 });
    context.restore();
    for (const [text, x, y] of this.#labels) {
      const isCovered = Math.hypot(x - here[0], y - here[1]) < 18;
      write(context, text, x, isCovered ? here[1] - 22 : y, { size: 12, weight: 600, ink: "ink" });
    }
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

/** Twice the area over the perimeter: the width of a long, thin polygon. */
function thickness(corners) {
  const edges = corners.map((corner, index) => [corner, corners[(index + 1) % corners.length]]);
  const twiceArea = edges.reduce((sum, [[x0, y0], [x1, y1]]) => sum + x0 * y1 - x1 * y0, 0);
  return (
    Math.abs(twiceArea) / edges.reduce((sum, [[x0, y0], [x1, y1]]) => sum + Math.hypot(x1 - x0, y1 - y0), 0)
  );
}

function hatching(context) {
  const tile = new OffscreenCanvas(8, 8).getContext("2d");
  paint(tile, new Path2D("M-1 9L9 -1M-1 1L1 -1M7 9L9 7"), { stroke: `${colour("muted")}66`, width: 1.5 });
  return context.createPattern(tile.canvas, "repeat");
}
