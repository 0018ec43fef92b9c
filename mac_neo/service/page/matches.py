"""Completes what somebody has typed to users, by id and by name."""

import re

from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.names import find_by_name, user_names
from mac_neo.store.reading.users import find_by_prefix

MOST_MATCHES = 8
SHORTEST_NAME = 2  # looking for a name takes a pass over the users


def matching_users(connection: Connection, dataset: str, typed: str) -> list[dict[str, str | None]]:
    """The ids that start so, and then the likest names."""
    # Ids are case-sensitive, but somebody who types "ada m" means "Ada M".
    capitalised = re.sub(r"(?<!\S)\S", lambda start: start[0].upper(), typed)
    ids = find_by_prefix(connection, dataset, typed, MOST_MATCHES)
    if not ids and capitalised != typed:
        ids = find_by_prefix(connection, dataset, capitalised, MOST_MATCHES)
    names = user_names(connection, dataset, ids)
    if len(ids) < MOST_MATCHES and len(typed) >= SHORTEST_NAME:
        exact, nearest = find_by_name(connection, dataset, typed, MOST_MATCHES)
        ids, names = list(dict.fromkeys([*ids, *exact, *nearest])), names | exact | nearest
    names = {user: name for user, name in names.items() if name != user}  # `load` repeats ids as names
    return [{"id": user, "name": names.get(user)} for user in ids[:MOST_MATCHES]]
