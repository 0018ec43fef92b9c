"""Completes what somebody has typed to users, by id and by name."""

import re

from mac_neo.engine.name_words import has_every_word
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.name_search import find_by_name
from mac_neo.store.reading.names import user_names
from mac_neo.store.reading.users import find_by_prefix

MOST_MATCHES = 8
SHORTEST_NAME = 2  # looking for a name takes a pass over the users


def matching_users(connection: Connection, dataset: str, typed: str) -> list[dict[str, str | None]]:
    """The ids that start so, and then the likest names."""
    ids, called = find_by_prefix(connection, dataset, typed, MOST_MATCHES), {}
    may_be_a_name = len(typed) >= SHORTEST_NAME or not typed.isascii()  # one Chinese character can be
    if len(ids) < MOST_MATCHES and may_be_a_name:
        exact, nearest = find_by_name(connection, dataset, typed, MOST_MATCHES)
        called = exact | nearest
    # Ids are case-sensitive, but somebody who types "ada m" means "Ada M".
    capitalised = re.sub(r"(?<!\S)\S", lambda start: start[0].upper(), typed)
    if not ids and capitalised != typed:
        ids = [user for user, name in called.items() if has_every_word(name, typed)]
        ids += find_by_prefix(connection, dataset, capitalised, MOST_MATCHES)
    names = user_names(connection, dataset, ids) | called
    ids = list(dict.fromkeys([*ids, *called]))
    names = {user: name for user, name in names.items() if name != user}  # `load` repeats ids as names
    return [{"id": user, "name": names.get(user)} for user in ids[:MOST_MATCHES]]
