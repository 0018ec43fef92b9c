// How the community at the point stands to the answer for all weights. On a tie it may be in no patch.

/** The listed group with these members, if any. One may be listed twice: as proved, and as not proved. */
export function groupOf({ groups }, { members, proved }) {
  const alike = groups.filter((group) => String(group.members) === String(members));
  return alike.find((group) => group.proved === proved) ?? alike.at(-1);
}

/** The members who have no share of the weights, and those with all of it who are no members. */
export function exceptionsOf({ shares, featured, complete }, { members, rank, proved }) {
  if (!complete || !proved || rank > 1) return [];
  const inside = new Set(members);
  return [
    ...members.filter((user) => !shares[user]),
    ...featured.filter((user) => shares[user] === 1 && !inside.has(user)),
  ];
}

/** Whether a tie makes the community differ from that of the one patch at the point, as on the map's edge. */
export function isTiedAt(scene, community, partitions) {
  const patch =
    partitions?.length === 1 && scene.groups.find(({ number }) => number === partitions[0].number);
  if (patch?.proved && community.proved) return String(patch.members) !== String(community.members);
  return exceptionsOf(scene, community).length > 0;
}
