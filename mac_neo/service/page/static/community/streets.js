// The community where its people are: on the streets, if the dataset has any.

import { circle, colour, paint, write } from "../canvas.js";
import { byId, setText } from "../dom.js";
import { clamp, roundStep } from "../weights/geometry.js";
import { drawLines } from "./marks.js";
import { Picture } from "./picture.js";
import { counted, listed, number, shortened } from "../wording.js";

const METRES_A_DEGREE = 111_195;
const LONGEST_SCALE_BAR = 90; // pixels
const MOST_NAMED = 20; // of the people of `around`
const WIDEST_RANGE = 500_000; // metres; beyond it a circle on this flat map would mislead

export class Streets {
  #projection = PLANE;
  #canMeet = true;

  /** A click on nobody calls `meetAt(place)`, with the place as a question takes it. */
  constructor(pointing, meetAt) {
    const label = "Where the people are. With Within, Enter makes the middle of the view the meeting place.";
    const chooseSpot = (spot) => this.#canMeet && meetAt(this.#projection.placeAt(spot));
    const style = { label, lineOpacity: 0.3, largest: 4.5, mostLinked: 40, counts: true };
    this.picture = new Picture(byId("streets"), { ...style, ...pointing, chooseSpot });
  }

  /** A dataset without coordinates has no map, and the friendships get its room. */
  open(scene) {
    const { points, around, segments, geographic, truncated } = scene.streets;
    const centre = scene.featured.map((user) => points[user]).find(Boolean);
    const { flatten, spotOf } = (this.#projection = geographic && centre ? inMetresFrom(centre) : PLANE);
    const roads = segments.map(([x0, y0, x1, y1]) => [flatten(x0, y0), flatten(x1, y1)]);
    const spots = points.map((point) => point && flatten(...point));
    const { near = [], t, distance } = scene.question;
    // A meeting place is what Within is measured from, unless that is the people of `around`.
    this.#canMeet = t !== null && !around.length;
    const cases = (scene.question.around ?? [])
      .map((id, place) => ({ name: scene.names.get(id) ?? id, point: around[place] }))
      .filter(({ point }) => point)
      .map(({ name, point }) => ({ name, spot: flatten(...point) }));
    const places = near.map(spotOf);
    const origins = [...places, ...cases.map(({ spot }) => spot)];
    const ranged = t !== null && distance === "straight line" && !(geographic && t > WIDEST_RANGE);
    const centres = !ranged
      ? []
      : origins.length
        ? origins
        : scene.query.map((user) => spots[user]).filter(Boolean);
    const unplaced = scene.featured.filter((user) => !points[user]).length + around.length - cases.length;
    const names = cases.map(({ name }) => name);
    const hints = [
      unplaced && `No location for ${counted(unplaced, "user")}.`,
      truncated && "Some roads are left out.",
      names.length && `${names.length > 1 ? "Squares mark" : "A square marks"} ${listed(names, 3)}.`,
      this.#canMeet && "Click to set the meeting place.",
    ];
    byId("streets").hidden = !centre;
    setText(byId("streets-title"), roads.length ? "Streets" : "Places");
    setText(byId("streets-hint"), hints.filter(Boolean).join(" "));
    this.picture.open(scene, spots, (context, project, stage) => {
      const ends = roads.map((road) => road.map((end) => project(...end)));
      context.lineCap = "round";
      paint(context, new Path2D(`M0 0H${stage.width}V${stage.height}H0Z`), { fill: "#e9e8e1" });
      drawLines(
        context,
        ends,
        ends.length > 5000 ? "#d3d0c6" : colour("paper"),
        ends.length > 5000 ? 1 : 2.5,
      );
      for (const spot of centres) {
        paint(context, circle(...project(...spot), t * project.scale), {
          fill: "#fff6",
          stroke: colour("outside"),
        });
      }
      for (const place of places) drawFlag(context, ...project(...place));
      for (const { name, spot } of cases)
        drawCase(context, ...project(...spot), cases.length <= MOST_NAMED && name);
      if (geographic) drawScale(context, project.scale, stage.height);
    });
    origins.forEach((spot) => this.picture.viewport.include(spot));
  }
}

// A projection has flatten(x, y) for the dataset's points, and goes to and from the places of a question.
const PLANE = {
  flatten: (x, y) => [x, y],
  spotOf: (place) => place,
  placeAt: (spot) => spot.map((value) => Number(value.toPrecision(8))),
};

function inMetresFrom([east, north]) {
  const metresEast = Math.cos((north * Math.PI) / 180) * METRES_A_DEGREE;
  const wrapped = (longitude) => longitude - 360 * Math.round(longitude / 360); // also across the date line
  const flatten = (x, y) => [wrapped(x - east) * metresEast, (y - north) * METRES_A_DEGREE];
  const placeAt = ([x, y]) => [clamp(north + y / METRES_A_DEGREE, -90, 90), wrapped(east + x / metresEast)];
  return {
    flatten,
    spotOf: ([latitude, longitude]) => flatten(longitude, latitude),
    placeAt: (spot) => placeAt(spot).map((degrees) => Number(degrees.toFixed(5))),
  };
}

function drawFlag(context, x, y) {
  paint(context, circle(x, y, 3), { fill: colour("place") });
  paint(context, new Path2D(`M${x} ${y}v-19l12 4.5l-12 4.5`), {
    fill: colour("place"),
    stroke: colour("place"),
    width: 2,
  });
}

/** Names of members go below their marks first, so this one goes above. */
function drawCase(context, x, y, name) {
  const square = new Path2D(`M${x - 5} ${y - 5}h10v10h-10z`);
  paint(context, square, { fill: colour("place"), stroke: colour("paper"), width: 1 });
  if (name) write(context, shortened(name, 22), x, y - 13, { weight: 700, ink: "place", halo: true });
}

function drawScale(context, pixelsAMetre, height) {
  const metres = roundStep(LONGEST_SCALE_BAR / pixelsAMetre);
  const text = metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000)} km`;
  paint(context, new Path2D(`M8.5 ${height - 12.5}v4h${metres * pixelsAMetre}v-4`), {
    stroke: colour("muted"),
  });
  write(context, text, 13, height - 17, { align: "left", size: 10 });
}
