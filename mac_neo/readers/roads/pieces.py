"""The pieces that roads fall into: reports who lives on each, joins near misses, or keeps the largest."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mac_neo.errors import InputError
from mac_neo.network import Bends, Network, Roads
from mac_neo.readers.pairs import as_matrix, distinct_pairs
from mac_neo.readers.reading import Reading, quoted
from mac_neo.roads import geometry
from mac_neo.spelling import storing

_NEAR_MISS = 0.02  # of the usual length of a road
_STUB = 10  # junctions at most
_LISTED = 10


def pieces_of(roads: Roads, connection: str = "weak") -> np.ndarray:
    """The piece of each junction, from 0 for the largest. In a "strong" one, all can get to each other."""
    matrix = as_matrix(roads.ends, np.ones(len(roads.ends), np.int8), len(roads.junction_ids))
    _, pieces = connected_components(matrix, directed=roads.directed, connection=connection)
    return np.argsort(-np.bincount(pieces), kind="stable").argsort()[pieces]


def keep_largest(roads: Roads, reading: Reading) -> Roads:
    kept = pieces_of(roads, "strong") == 0
    rows = np.flatnonzero(kept[roads.ends].all(axis=1))
    reading.count("junctions dropped for --largest-piece", (~kept).sum())
    return Roads(
        [junction for junction, is_kept in zip(roads.junction_ids, kept) if is_kept],
        (kept.cumsum() - 1)[roads.ends[rows]],
        roads.costs[rows],
        None if roads.coordinates is None else roads.coordinates[kept],
        roads.directed,
        roads.bends and roads.bends.take(rows),
        None if roads.ferries is None else roads.ferries[rows],
    )


def join_near_misses(roads: Roads, geographic: bool, reading: Reading) -> Roads:
    """Add a road from each dead end to the junctions within reach, at the usual cost for its length."""
    if roads.coordinates is None:
        raise InputError(
            f"{storing('join_within')} needs the roads' coordinates. Give {storing('junctions')}."
        )
    pairs, gaps = _near_misses(roads, geographic, reading.join_within)
    reading.count("gaps joined for --join-within", len(pairs))
    lengths = _spans(roads, roads.ends, geographic)
    paces = roads.costs[lengths > 0] / lengths[lengths > 0]
    costs = gaps * (np.median(paces) if len(paces) else 0)
    if roads.directed:
        pairs, costs = np.vstack([pairs, pairs[:, ::-1]]), np.tile(costs, 2)
    none = np.zeros(len(pairs), int)
    return replace(
        roads,
        ends=np.vstack([roads.ends, pairs]),
        costs=np.append(roads.costs, costs),
        bends=roads.bends and Bends(np.append(roads.bends.counts, none), roads.bends.points),
        ferries=None if roads.ferries is None else np.append(roads.ferries, none > 0),
    )


def _near_misses(roads: Roads, geographic: bool, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Dead ends with the nearest few junctions within reach that no road joins them to, and the gaps."""
    assert roads.coordinates is not None
    size, joined = len(roads.junction_ids), distinct_pairs(roads.ends)
    located = np.flatnonzero(np.isfinite(roads.coordinates[:, 0]))
    space = geometry.to_space(roads.coordinates[located], geographic)
    dead = np.flatnonzero(np.bincount(joined.ravel(), minlength=size)[located] == 1)
    bound = geometry.chord(reach) if geographic else reach
    distances, others = KDTree(space).query(space[dead], 6, distance_upper_bound=bound)
    rows, columns = np.nonzero(np.isfinite(distances) & (distances > 0))  # a barrier's two sides stay apart
    pairs = distinct_pairs(np.column_stack([located[dead[rows]], located[others[rows, columns]]]))
    pairs = pairs[~np.isin(pairs @ [size, 1], joined @ [size, 1])]
    return pairs, _spans(roads, pairs, geographic)


def _spans(roads: Roads, pairs: np.ndarray, geographic: bool) -> np.ndarray:
    assert roads.coordinates is not None
    return geometry.lengths(roads.coordinates[pairs[:, 0]], roads.coordinates[pairs[:, 1]], geographic)


def check(network: Network, reading: Reading) -> None:
    """Report the pieces and their users, and warn of users who cannot reach the rest."""
    roads, places = network.roads, network.places
    assert roads and places
    pieces, placed = pieces_of(roads), np.flatnonzero(network.placed())
    own, sizes = pieces[places.ends[placed, 0]], np.bincount(pieces)
    users = np.bincount(own, minlength=len(sizes))
    listed = [0, *(np.flatnonzero(users[1:])[: _LISTED - 1] + 1)]
    network.checks["road_pieces"] = len(sizes)
    network.checks["pieces"] = [{"junctions": int(sizes[at]), "users": int(users[at])} for at in listed]
    if len(sizes) > 1:
        reading.count("pieces of road that do not meet", len(sizes))
        reading.count("pieces with users on them", np.count_nonzero(users))
        reading.count("users off the largest piece", (own > 0).sum())
        reading.count("users on stubs", (sizes[own] <= min(_STUB, sizes[0] / 2)).sum())
    if own.any() or (sizes[0] < len(pieces) / 2 and np.count_nonzero(sizes > 1) > 1):
        found = f"The roads are in {len(sizes):,} pieces."
        if own.any():
            who = quoted(network.user_ids[placed[(own > 0).argmax()]])
            found += f" Users cut off from the largest: {(own > 0).sum():,} of {len(own):,}, such as {who}."
        reading.warn(f"{found} {_cause(network, pieces, reading)}")
    if roads.directed:
        strong = pieces_of(roads, "strong")[places.ends[placed]]
        strong[:, 1] = np.where(places.ends[placed, 1] < 0, strong[:, 0], strong[:, 1])
        trapped = ((own == 0) & strong.any(axis=1)).sum()
        reading.count("users who cannot get both to and from the rest", trapped)
        if trapped > len(own) / 4:
            reading.warn(
                f"With {storing('one_way').set_to(True)}, "
                f"{trapped:,} of {len(own):,} users cannot get both to and from the rest. "
                "A two-way road needs a row for each way, or a `oneway` column that says no."
            )


def _cause(network: Network, pieces: np.ndarray, reading: Reading) -> str:
    roads = network.roads
    assert roads
    if roads.coordinates is None:
        return "Check that the roads name each junction in one way."
    lengths = _spans(roads, roads.ends, network.geographic)
    usual = np.median(lengths[lengths > 0]) if (lengths > 0).any() else 0
    pairs, gaps = _near_misses(roads, network.geographic, _NEAR_MISS * usual)
    gaps = gaps[pieces[pairs[:, 0]] != pieces[pairs[:, 1]]]
    if len(gaps) and len(gaps) >= pieces.max() / 2:
        reach = 10 ** np.ceil(np.log10(gaps.max() * 1.01))
        widest = f"{gaps.max():.2g}{' m' if network.geographic else ''}"
        joining = storing("join_within").set_to_literal(f"{reach:g}")
        return f"Ends of lines miss each other by up to {widest}: {joining} joins them."
    if (pieces == 0).mean() < 0.5 and reading.travel == "any":
        return (
            "Roads meet only where they share a junction. "
            f"Split lines that cross, or give {storing('join_within')}."
        )
    closed = (
        f", or be closed to {storing('travel').set_to(reading.travel)}" if reading.travel != "any" else ""
    )
    return (
        f"The roads that join them may lie outside the file{closed}. "
        f"{storing('largest_piece').set_to(True)} drops the others."
    )
