// What was found, and on what terms, in plain sentences.

import { ruleInWords, testInWords } from "./conditions/phrases.js";
import { aboutWhom, counted, listed, number, percent, WAYS, withUnit } from "./wording.js";

const CROWD = 50; // members
const SCALES = { minmax: "Attributes are stretched to 0–1.", rank: "Attributes are compared by rank." };

const queryNames = ({ query, labels }) => query.map((user) => labels[user]);
const aroundNames = ({ question, names }) => (question.around ?? []).map((id) => names.get(id) ?? id);
const askers = (scene) => listed(queryNames(scene), 3);
const whom = (scene) => aboutWhom(queryNames(scene), aroundNames(scene));

export const summary = (scene) => (scene.question.size ? groupsFound(scene) : communitiesFound(scene));

/** Only a search that has finished can say that there is none. */
export const nothingFound = ({ reason, complete, noun }) =>
  `${complete ? `There is no such ${noun}.` : `No ${noun} was found.`} ${reason}`;

function groupsFound(scene) {
  const {
    question: {
      size: [least, most],
    },
    partition_count: count,
    groups,
    region,
    complete,
    coverage,
  } = scene;
  const size = least === most ? most : least === 1 ? `up to ${most}` : `${least} to ${most}`;
  const kind = `of ${size} ${whom(scene)}`.trim();
  if (!complete && !count)
    return `The search stopped early. Here are good groups ${kind}, but none is proved best.`;
  if (!complete) {
    const proved = `${counted(count, "group")} ${kind} ${count === 1 ? "is" : "are"} proved best`;
    return (
      "The search stopped early. " +
      `${proved} for ${percent(coverage)} of your weights; the rest is not proved.`
    );
  }
  if (!region.dimensions) return `This is the best group ${kind} for your weights.`;
  if (count === 1) return `One group ${kind} is best, whatever your weights.`;
  const first = scene.is_team
    ? `The pick is group ${scene.pick.number + 1}.`
    : `Group ${groups[0].number + 1} wins for ${percent(groups[0].share)} of your weights.`;
  return `${number(count)} groups ${kind} can be best, depending on what matters most. ${first}`;
}

function communitiesFound(scene) {
  const { question, partition_count: count, region, complete } = scene;
  const around = whom(scene).replace("around", "Around");
  const [one, many] = question.top === 1 ? ["best community", "best communities"] : ["answer", "answers"];
  if (!region.dimensions) return `${around}, your weights are one exact point, with one ${one}.`;
  if (!complete) return `${around}, the search found ${counted(count, one, many)}, and there may be more.`;
  if (count === 1) return `${around}, all your weights give the same ${one}.`;
  return `${around}, your weights give ${number(count)} different ${many}.`;
}

export function terms(scene) {
  const { question, ids, shares } = scene;
  const {
    k,
    t,
    unit,
    distance,
    cohesion,
    near = [],
    near_junction: junctions = [],
    exclude = [],
    only = [],
  } = question;
  const places = near.length + junctions.length;
  const around = aroundNames(scene);
  const people = around.length ? `${around.length > 1 ? "one of " : ""}${listed(around, 3)}` : askers(scene);
  const centre = places ? `${places > 1 ? "each" : "the"} meeting place` : people;
  const knit =
    cohesion === "core" ? `has ${counted(k, "friend")} or more inside` : `is in a ${k}-${cohesion}`;
  const within =
    t === null
      ? ""
      : `, and is within ${withUnit(t, unit).replace(" ", "\u00a0")} of ${centre} ${WAYS[distance]}`;
  const left = exclude.map((id) => scene.names.get(id) ?? id);
  return [
    `Each member ${knit}${within}.`,
    around.length &&
      `${t === null ? "Likeness" : "Distance, likeness"} and contacts are measured from ` +
        `${listed(around, 5)}, who ${around.length > 1 ? "are not members" : "is not a member"}.`,
    `Chosen from ${counted(ids.length, "candidate")}.`,
    only.length && `Only those who pass: ${only.map(testInWords).join("; ")}.`,
    only.length &&
      scene.query.length &&
      `${askers(scene)} ${scene.query.length > 1 ? "are" : "is"} exempt from that.`,
    ...(question.rule ?? []).map((rule) => `${ruleInWords(rule, scene.names)}.`),
    ...scoring(scene),
    question.param &&
      `Parameters: ${listed(Object.entries(question.param).map(([name, value]) => `${name} = ${value}`))}.`,
    left.length && `Left out: ${listed(left, 5)}.`,
    !question.size &&
      shares.reduce((sum, share) => sum + share) > CROWD &&
      "For fewer people, give a group size.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** Whatever makes a score differ from the plain weighted sum, or a group's from its weakest member's. */
function scoring(scene) {
  const { invert, scale, objective, where, ignore_query_scores: ignored } = scene.question;
  return [
    invert.length && `Lower is better for ${listed(invert)}.`,
    SCALES[scale],
    where.length && `The weights keep to ${listed(where)}.`,
    objective === "mean" && "Groups are ranked by their mean score.",
    ignored && scene.query.length && `The scores of ${askers(scene)} are ignored.`,
  ];
}
