// A caption for each group's card, which says when it is best. No two cards get the same one.

import { listed, roughPercent } from "../wording.js";

const LEANING = 0.1; // how far above its middle a weight must be to be named, as a part of its range
const MOST_DECIMALS = 12;

export function captionsOf(scene) {
  let captions = scene.groups.map((group) => whenBest(group, scene));
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    const isTaken = (caption, place) => captions.indexOf(caption) < place; // by a group with a larger share
    captions = captions.map((caption, place) =>
      isTaken(caption, place) ? near(scene.groups[place], scene, decimals) : caption,
    );
  }
  return captions;
}

function whenBest({ weights, ranges, share }, { region: { lowest, highest, middle, dimensions }, question }) {
  if (share > 1 - 1e-9 || !dimensions) return "Best for all your weights";
  const spans = weights.map((_, index) => highest[index][index] - lowest[index][index]);
  const axis = spans.findIndex((span) => span > 1e-9);
  const [low, high] = ranges[axis];
  const isOneStretch = dimensions === 1 && Math.abs((high - low) / spans[axis] - share) < 1e-6;
  if (isOneStretch && roughPercent(low) !== roughPercent(high)) {
    return `If ${question.attributes[axis]} counts ${roughPercent(low)} to ${roughPercent(high)}`;
  }
  if (share > 0.5) return "Best for most of your weights";
  const above = spans.map((span, index) => (span > 1e-9 ? (weights[index] - middle[index]) / span : 0));
  const most = Math.max(...above);
  return most > LEANING
    ? `If ${question.attributes[above.indexOf(most)]} counts more`
    : "For middling weights";
}

function near({ weights }, { question }, decimals) {
  const percents = weights.map((weight) => (100 * weight).toFixed(decimals));
  return `Near ${listed(question.attributes.map((name, index) => `${name} ${percents[index]}%`))}`;
}
