// The community on the street map.

import { colour, paint, write } from "../canvas.js";
import { byId, setText } from "../dom.js";
import { roundStep } from "../weights/geometry.js";
import { drawLines } from "./marks.js";
import { Picture } from "./picture.js";
import { counted, number } from "../wording.js";

const METRES_A_DEGREE = 111_195;
const LONGEST_SCALE_BAR = 90; // pixels

export class Streets {
  constructor(point) {
    const label = "The community on the street map.";
    this.picture = new Picture(byId("streets"), { label, lineOpacity: 0.3, largest: 4.5, mostLinked: 40, point });
  }

  /** A dataset without coordinates has no street map, and the friendships get its room. */
  open(scene) {
    const { points, segments, geographic, truncated } = scene.streets;
    const centre = scene.featured.map((user) => points[user]).find(Boolean);
    const flatten = geographic && centre ? inMetresFrom(centre) : (x, y) => [x, y];
    const roads = segments.map(([x0, y0, x1, y1]) => [flatten(x0, y0), flatten(x1, y1)]);
    const unplaced = scene.featured.filter((user) => !points[user]).length;
    const hints = [
      unplaced && `No location for ${counted(unplaced, "user")}.`,
      truncated && "Some roads are left out.",
      !roads.length && "No roads to show.",
    ];
    byId("streets").hidden = !centre;
    setText(byId("streets-hint"), hints.filter(Boolean).join(" "));
    this.picture.open(scene, points.map((point) => point && flatten(...point)), (context, project, stage) => {
      const ends = roads.map((road) => road.map((end) => project(...end)));
      context.lineCap = "round";
      paint(context, new Path2D(`M0 0H${stage.width}V${stage.height}H0Z`), { fill: "#e9e8e1" });
      drawLines(context, ends, ends.length > 5000 ? "#d3d0c6" : colour("paper"), ends.length > 5000 ? 1 : 2.5);
      if (geographic) drawScale(context, project.scale, stage.height);
    });
  }
}

function inMetresFrom([east, north]) {
  const narrowing = Math.cos((north * Math.PI) / 180);
  const eastOf = (longitude) => ((longitude - east + 540) % 360) - 180; // also across the date line
  return (x, y) => [eastOf(x) * narrowing * METRES_A_DEGREE, (y - north) * METRES_A_DEGREE];
}

function drawScale(context, pixelsAMetre, height) {
  const metres = roundStep(LONGEST_SCALE_BAR / pixelsAMetre);
  const text = metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000)} km`;
  paint(context, new Path2D(`M8.5 ${height - 12.5}v4h${metres * pixelsAMetre}v-4`), { stroke: colour("muted") });
  write(context, text, 13, height - 17, { align: "left", size: 10 });
}
