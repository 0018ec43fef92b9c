// The community as a friendship graph.

import { colour } from "../canvas.js";
import { byId, setText } from "../dom.js";
import { drawLines } from "./marks.js";
import { MOST_LINES, Picture } from "./picture.js";

export class Friendships {
  constructor(pointing) {
    const label = "The community as a friendship graph.";
    this.picture = new Picture(byId("friendships"), { label, stretch: 2.6, lineOpacity: 0.6, ...pointing });
  }

  open(scene) {
    const pairs = featuredPairs(scene);
    const crowded = pairs.length > MOST_LINES;
    const hints = [
      scene.rings && "The nearer the centre, the more often in.",
      crowded && "Only the shortest lines are drawn: zoom in for more.",
    ];
    setText(byId("friendships-hint"), hints.filter(Boolean).join(" "));
    byId("friendships-hint").hidden = !hints.some(Boolean);
    this.picture.open(scene, scene.spots, (context, project) => {
      const ends = (crowded ? [] : pairs).map((pair) => pair.map((user) => project(...scene.spots[user])));
      drawLines(context, ends, colour("line"), 0.75);
    });
  }
}

/** The friendships among featured users, which come first. One too many shows that they are too many. */
function featuredPairs({ featured, friendships }) {
  const isFeatured = new Set(featured);
  const count = Math.min(friendships.length / 2, MOST_LINES + 1);
  const pairs = Array.from({ length: count }, (_, index) => friendships.slice(2 * index, 2 * index + 2));
  return pairs.filter((pair) => pair.every((user) => isFeatured.has(user)));
}
