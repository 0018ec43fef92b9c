// What was found, and on what terms, in plain sentences.

import { counted, listed, number, percent, WAYS, withUnit } from "./wording.js";

const CROWD = 50; // members

const askers = ({ query, labels }) => listed(query.map((user) => labels[user]), 3);

export const summary = (scene) => (scene.question.size ? groupsFound(scene) : communitiesFound(scene));

/** Only a search that has finished can say that there is none. */
export function nothingFound({ reason, complete, noun, remedies }) {
  const verdict = complete ? `There is no such ${noun}.` : `No ${noun} was found.`;
  const choices = remedies.map(({ text }, place) => (place ? `Or ${text[0].toLowerCase()}${text.slice(1)}` : text));
  return [verdict, reason, ...choices].join(" ");
}

function groupsFound(scene) {
  const { question: { size: [least, most] }, partition_count: count, groups, region, complete, coverage } = scene;
  const size = least === most ? most : least === 1 ? `up to ${most}` : `${least} to ${most}`;
  const kind = scene.query.length ? `of ${size} around ${askers(scene)}` : `of ${size}`;
  if (!complete && !count) return `The search stopped early. Here are good groups ${kind}, but none is proved best.`;
  if (!complete) {
    const proved = `${counted(count, "group")} ${kind} ${count === 1 ? "is" : "are"} proved best`;
    return `The search stopped early. ${proved} for ${percent(coverage)} of your weights; the rest is not proved.`;
  }
  if (!region.dimensions) return `This is the best group ${kind} for your weights.`;
  if (count === 1) return `One group ${kind} is best, whatever your weights.`;
  const first = scene.pick ?? `Group 1 wins for ${percent(groups[0].share)} of your weights.`;
  return `${number(count)} groups ${kind} can be best, depending on what matters most. ${first}`;
}

function communitiesFound(scene) {
  const { question, partition_count: count, region, complete } = scene;
  const around = `Around ${askers(scene)}`;
  const [one, many] = question.top === 1 ? ["best community", "best communities"] : ["answer", "answers"];
  if (!region.dimensions) return `${around}, your weights are one exact point, with one ${one}.`;
  if (!complete) return `${around}, the search found ${counted(count, one, many)}, and there may be more.`;
  if (count === 1) return `${around}, all your weights give the same ${one}.`;
  return `${around}, your weights give ${number(count)} different ${many}.`;
}

export function terms(scene) {
  const { question, ids, shares } = scene;
  const { k, t, unit, distance, cohesion, near = [], near_junction: junctions = [], exclude = [], only = [] } = question;
  const places = near.length + junctions.length;
  const around = (question.around ?? []).map((id) => scene.names.get(id) ?? id);
  const people = around.length ? `${around.length > 1 ? "one of " : ""}${listed(around, 3)}` : askers(scene);
  const centre = places ? `${places > 1 ? "each" : "the"} meeting place` : people;
  const knit = cohesion === "core" ? `has ${counted(k, "friend")} or more inside` : `is in a ${k}-${cohesion}`;
  const within = t === null ? "" : `, and is within ${withUnit(t, unit).replace(" ", "\u00a0")} of ${centre} ${WAYS[distance]}`;
  const left = [...around, ...exclude.map((id) => scene.names.get(id) ?? id)];
  return [
    `Each member ${knit}${within}.`,
    `Chosen from ${counted(ids.length, "candidate")}${only.length ? ` with ${listed(only)}` : ""}.`,
    question.rule?.length && `Rules: ${listed(question.rule)}.`,
    left.length && `Left out: ${listed(left, 5)}.`,
    !question.size && shares.reduce((sum, share) => sum + share) > CROWD && "For fewer people, give a group size.",
  ].filter(Boolean).join(" ");
}
