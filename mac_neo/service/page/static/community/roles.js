// What each user is at the point, compared with where the move began.

/** In order of prominence. Each is also a CSS class and, but for the query users, a colour. */
export const ROLES = ["asked", "joined", "left", "member", "outside"];
export const [ASKED, JOINED, LEFT, MEMBER, OUTSIDE] = ROLES.keys();

/** Returns each user's role, and the users who have each role but the last. */
export function assignRoles(scene, members, before) {
  const roleOf = new Uint8Array(scene.ids.length).fill(OUTSIDE);
  for (const user of before) roleOf[user] = LEFT;
  for (const user of members) roleOf[user] = roleOf[user] === LEFT ? MEMBER : JOINED;
  for (const user of scene.query) roleOf[user] = ASKED;
  const users = [[], [], [], []];
  roleOf.forEach((role, user) => users[role]?.push(user));
  return { roleOf, users };
}

export const isIn = (role) => role !== LEFT && role !== OUTSIDE;
