"""What keeps a user out of a core, and which t would give a core that is empty its first users."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.core import find_core, largest_k
from mac_neo.engine.cohesion.dense import narrow
from mac_neo.engine.filters import parse_only
from mac_neo.engine.graph import Graph, adjacency, position_of, positions, subgraph
from mac_neo.engine.question import Question
from mac_neo.engine.question.units import with_unit
from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.explaining.distances import Distances
from mac_neo.store.reading.candidates import fewest_friends, read_attributes
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.fetch import Fetch
from mac_neo.store.reading.filtering import passing
from mac_neo.store.reading.memo import Memo
from mac_neo.store.reading.near.meeting_places import MeetingPlaces, meeting_places
from mac_neo.store.reading.users import require_users


class Obstacle(NamedTuple):
    verdict: str
    message: str
    distance: float | None = None


def obstacle(connection: Connection, question: Question, user: str, names: dict[str, str]) -> Obstacle:
    """The first thing that keeps a user out, who is not in the question's core."""

    def read(tx: Transaction) -> Obstacle:
        fetch = _fetch(connection, tx, question)
        reader, places = fetch.reader, meeting_places(question)
        if reader.dataset.find_users(tx, [user]) and not reader.find_users([user]):
            return Obstacle("filtered", "Left out by the dataset's user filter: attach it with a wider one.")
        node = require_users(reader, [user])
        if found := _unfit(reader, question, user, node):
            return found
        near = None
        if question.t is not None:
            if not _has_place(fetch, node):
                return Obstacle("no_place", "Has no place, so no distance: give them one, or leave out -t.")
            near = _in_range(fetch, places, question.t)
            if node[0] not in near and all(_has_place(fetch, each) for each in fetch.nodes[:, None]):
                return _too_far(Distances(reader, fetch.nodes, places, question.t), node, question, names)
        return _too_few_friends(fetch.among(near, 1)[0], question, user)

    return connection.read(read)


def advice_on_t(connection: Connection, question: Question) -> str | None:
    """For a question with a t and an empty core: the least t that has one, as far as a bounded look tells."""

    def read(tx: Transaction) -> str | None:
        assert question.t is not None
        fetch, k = _fetch(connection, tx, question), question.least_friends
        places = meeting_places(question)
        if not all(_has_place(fetch, each) for each in fetch.nodes[:, None]):
            return None
        if fewest_friends(fetch.reader, fetch.nodes) < k:
            return f"No t has a core at k = {question.k}."
        distances = Distances(fetch.reader, fetch.nodes, places, question.t)
        for limit in distances.widening():
            near = _in_range(fetch, places, limit)
            if limit > question.t and np.isin(fetch.nodes, near).all():
                graph, nodes = fetch.among(near, k)
                if least := _least_t(graph, distances.to(nodes).max(axis=0), question):
                    asked, needed = with_unit(question.t, question.unit), _enough(least, question)
                    return f"t = {asked} is too small: the least with a core at k = {question.k} is {needed}."
        reach = (
            ""
            if distances.exhausted
            else f" up to {with_unit(float(f'{distances.limit:.2g}'), question.unit)}"
        )
        return f"No t{reach} has a core at k = {question.k}."

    return connection.read(read)


def _fetch(connection: Connection, tx: Transaction, question: Question) -> Fetch:
    reader = DatasetReader(tx, get_dataset(tx, str(question.dataset)), Memo())
    tests = parse_only(question.only)
    return Fetch(connection, reader, question.query, question.attributes or None, tests, question.exclude)


def _in_range(fetch: Fetch, places: MeetingPlaces | None, t: float) -> np.ndarray:
    return fetch.range.around_places(places, t) if places else fetch.range.around_users(fetch.nodes, t)


def _has_place(fetch: Fetch, node: np.ndarray) -> bool:
    return bool(len(fetch.range.around_users(node, 0)))


def _unfit(reader: DatasetReader, question: Question, user: str, node: np.ndarray) -> Obstacle | None:
    if user in question.exclude:
        return Obstacle("filtered", "Excluded by the question: take them out of --exclude.")
    for test in () if user in question.query else question.only:
        if not passing(reader, node, parse_only(test))[0]:
            return Obstacle("filtered", f"Fails the test {test!r}: loosen it, or make them a query user.")
    for name, value in read_attributes(reader, node, question.attributes).items():
        if np.isnan(value[0]):
            return Obstacle(
                "missing_attribute", f"Has no number for {name!r}: give them one, or do not weigh it."
            )
    return None


def _too_far(distances: Distances, node: np.ndarray, question: Question, names: dict[str, str]) -> Obstacle:
    for _ in distances.widening():
        if np.isfinite(costs := distances.to(node)[:, 0]).all():
            break
    places = [f"the meeting place {x:g},{y:g}" for x, y in question.near]
    places += [f"the junction {junction!r}" for junction in question.near_junction]
    source = (places or [names.get(user, repr(user)) for user in question.query])[costs.argmax()]
    if np.isfinite(distance := float(costs.max())):
        return Obstacle(
            "too_far", f"Too far from {source}: raise -t to {_enough(distance, question)}.", distance
        )
    if distances.exhausted:
        return Obstacle("too_far", f"No road leads to {source}: check their place, or leave out -t.")
    farthest = with_unit(float(f"{distances.limit:.2g}"), question.unit)
    return Obstacle("too_far", f"Over {farthest} from {source}: raise -t beyond that, or leave it out.")


def _too_few_friends(graph: Graph, question: Question, user: str) -> Obstacle:
    """`graph` holds the users in range who have a friend there."""
    position, offsets = position_of(graph).get(user), adjacency(graph).offsets
    friends = 0 if position is None else int(offsets[position + 1] - offsets[position])
    least = 1 if question.cohesion == "core" else 2

    def takes_in(k: int) -> bool:
        lower = replace(question, k=k)
        core = find_core(graph, question.query, lower.least_friends)
        return user in position_of(
            (core if question.cohesion == "core" else narrow(core, lower, Budget())).graph
        )

    largest = largest_k(takes_in, least=least, most=min(question.k, friends + least) - 1)
    has = f"Has {friends} friend{'s' * (friends != 1)}{' in range' * (question.t is not None)}"
    cause = (
        f"too few for k = {question.k}"
        if friends < question.least_friends
        else f"but no core at k = {question.k} holds them with the query users"
    )
    remedy = f"the largest k that takes them in is {largest}" if largest else "no k takes them in"
    return Obstacle("outside_core", f"{has}, {cause}: {remedy}.")


def _least_t(graph: Graph, distances: np.ndarray, question: Question) -> float | None:
    steps = np.unique(distances[np.isfinite(distances)])
    steps = steps[steps >= distances[positions(graph, question.query)].max()][::-1]

    def has_core(step: int) -> bool:
        near = subgraph(graph, distances <= steps[step - 1])
        return bool(len(find_core(near, question.query, question.least_friends).graph))

    step = largest_k(has_core, least=1, most=len(steps))
    return float(steps[step - 1]) if step else None


def _enough(t: float, question: Question) -> str:
    """Rounded up, so that it works as it is printed."""
    step = 10.0 ** (math.floor(math.log10(t)) - 3)
    return with_unit(math.ceil(t / step - 1e-7) * step, question.unit)
