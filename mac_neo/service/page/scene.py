"""One answer as the page shows it. Users are named by their position in the core."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.risk import risk_of
from mac_neo.engine.graph import positions
from mac_neo.service.page.groups import card, group_at, numbered_groups
from mac_neo.service.page.layout import MOST_SPREAD, lay_out
from mac_neo.service.page.line_ups import LineUps
from mac_neo.service.page.weight_maps import WeightMaps

MOST_FRIENDSHIPS = 200_000  # sent to the page
SCOUTED_PARTITIONS = 32
USER_BYTES, FRIENDSHIP_BYTES = 400, 32  # roughly, with the engine's own arrays


class Scene:
    """The page holds no partition's members: it asks `community` at each point that it visits."""

    def __init__(self, answer: Answer) -> None:
        self.answer = answer
        self.maps = WeightMaps(answer)
        self._shares = answer.user_shares if answer.user_estimates is None else answer.user_estimates
        self._query = positions(answer.graph, answer.question.query)
        self._groups = numbered_groups(answer)
        is_team = answer.problem.leads_with_pick
        self._line_ups = LineUps(answer, list(self._groups.values())) if is_team else None
        self.featured = self._featured()

    @property
    def nbytes(self) -> int:
        """About how much memory it holds. The answer and the maps each have the cells."""
        graph = self.answer.graph
        return 2 * self.maps.nbytes + USER_BYTES * len(graph) + FRIENDSHIP_BYTES * len(graph.edges)

    def to_dict(self) -> dict[str, Any]:
        answer, graph = self.answer, self.answer.graph
        spots = self._spots()
        return {
            "question": answer.question.to_dict(),
            "complete": answer.complete,
            "coverage": answer.coverage,
            "partition_count": answer.partition_count,
            "unproved_count": len(answer.unproved),
            "groups": [card(*group, answer.problem) for group in self._groups.items()],
            "pick": answer.pick and {"number": answer.pick - 1, "risk": risk_of(answer)},
            "is_team": bool(self._line_ups),
            "warnings": answer.warnings,
            "fingerprint": self._fingerprint(),
            "region": self.maps.region(),
            "ids": graph.ids,
            "names": dict(answer.names),
            "values": [graph.attributes[name].tolist() for name in answer.question.attributes],
            "query": self._query.tolist(),
            "featured": np.flatnonzero(self.featured).tolist(),
            "shares": self._shares.tolist(),
            "estimated": answer.user_estimates is not None,
            "share_error": answer.share_error,
            "spots": spots.round(3).tolist(),
            "rings": bool(self.featured.sum() > MOST_SPREAD),
            "friendships": self._friendships(spots).ravel().tolist(),
        }

    def community(self, weights: Sequence[float], rank: int) -> dict[str, Any]:
        """The community of a rank at exactly these weights, or the last one if the chain is shorter."""
        answer, graph, known = self.answer, self.answer.graph, list(self._groups.values())
        chain = [group_at(answer, weights, known)] if known else answer.at(weights)
        rank = min(rank, len(chain))
        members = chain[rank - 1].positions
        inside = np.zeros(len(graph), bool)
        inside[members] = True
        return {
            "rank": rank,
            "sizes": [len(community) for community in chain],
            "proved": chain[rank - 1].proved,
            "members": members.tolist(),
            "friendships": int(np.count_nonzero(inside[graph.edges[:, 0]] & inside[graph.edges[:, 1]])),
            "line_up": self._line_ups and self._line_ups.of(members, weights),
        }

    def _featured(self) -> np.ndarray:
        """Marks the users who are likely to be in some community. The pictures are framed around them."""
        answer, featured = self.answer, self._shares > 0
        for partition in self._groups.values():
            featured[partition.communities[0].positions] = True
        visited = [] if self._groups else [self.maps.middle.tolist()]
        if answer.question.top > 1:  # shares know of rank 1 only
            visited += [partition.weights for partition in answer.partitions[:SCOUTED_PARTITIONS]]
        for weights in visited:
            featured[answer.at(weights)[-1].positions] = True
        return featured

    def _fingerprint(self) -> str:
        """Equal for two searches of one question if the data has not changed between them."""
        graph = self.answer.graph
        ruled = self._line_ups.columns if self._line_ups else {}
        parts = [
            json.dumps(graph.ids).encode(),
            graph.edges.tobytes(),
            self.answer.values.tobytes(),
            *(graph.attributes[name].tobytes() for name in self.answer.question.attributes),  # unscaled
            *(repr(column.tolist()).encode() for column in ruled.values()),
        ]
        return hashlib.sha256(b"".join(parts)).hexdigest()

    def _spots(self) -> np.ndarray:
        importance = self._shares.round(9) + 1e-9 * self.featured
        importance[self._query] = 2
        return lay_out(self.answer.graph, importance)

    def _friendships(self, spots: np.ndarray) -> np.ndarray:
        """Those among featured users first, and short ones first: the page draws as many as stay legible."""
        edges = self.answer.graph.edges
        lengths = np.linalg.norm(spots[edges[:, 0]] - spots[edges[:, 1]], axis=1)
        return edges[np.lexsort([lengths, ~self.featured[edges].all(axis=1)])[:MOST_FRIENDSHIPS]]
