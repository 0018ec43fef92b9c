"""Networks to search, and what plain Cypher finds of a saved result."""

from pathlib import Path

import numpy as np

from mac_neo.engine.budget import Budget
from mac_neo.engine.question import ask
from mac_neo.engine.solve import solve
from mac_neo.network import Network
from mac_neo.readers.assemble import read_network
from tests.store.cores import fetch_core

EXAMPLE = Path(__file__).parents[2] / "example"
DINNER = {
    "query": ["v2", "v3", "v6"],
    "k": 3,
    "t": 9,
    "top": 2,
    "weights": {"x1": (0.1, 0.5), "x2": (0.2, 0.4), "x3": None},
}
WIDE = {"query": ["0"], "k": 3, "top": 2, "weights": {"a": None, "b": None, "c": (0.3, 0.4)}}


def example():
    return read_network(**{part: EXAMPLE / f"{part}.csv" for part in ("friends", "users", "roads")})


def crowd(users=60, seed=0):
    """Its answer to WIDE has some 200 partitions."""
    random = np.random.default_rng(seed)
    pairs = np.unique(np.sort(random.integers(0, users, (6 * users, 2)), axis=1), axis=0)
    attributes = {name: np.append(0.6, random.random(users - 1)) for name in "abc"}
    return Network([str(user) for user in range(users)], pairs[pairs[:, 0] < pairs[:, 1]], attributes)


def search(connection, dataset, budget=None, **asked):
    question = ask(**asked, dataset=dataset)
    core = fetch_core(
        connection, dataset, question.query, question.least_friends, question.t, question.attributes
    )
    return solve(core, question, budget or Budget(None, None, None))


def unfinished(connection, dataset):
    """An answer about the crowd that its memory budget cuts short."""
    return search(
        connection, dataset, Budget(1, 0.01, 1), **WIDE | {"top": 4, "weights": dict.fromkeys("abc")}
    )


def unproved_groups(db, dataset, proved):
    """The worked example's two groups of five, as if the budget had ended after `proved` of them."""
    answer = db.search(dataset, ["v2", "v3", "v6"], k=3, t=9, size=5, weights=["x1", "x2", "x3"])
    answer.partitions, answer.unproved = answer.partitions[:proved], answer.partitions[proved:]
    answer.complete, answer.coverage = False, sum((each.share for each in answer.partitions), 0.0)
    answer.user_shares = np.zeros(len(answer.graph))
    for partition in answer.partitions:
        answer.user_shares[partition.communities[0].positions] += partition.share
    for partition in answer.unproved:
        partition.proved, partition._regret = False, lambda: None
    answer.pick = 1
    return answer


def chains_of(partitions):
    return [[sorted(community) for community in partition.communities] for partition in partitions]


def chains_in(cypher, result, key="id"):
    """Each stored partition's communities, as sorted lists in which a member found twice would show."""
    rows = cypher(
        """
        MATCH (:MacResult {name: $result})-[:MAC_PARTITION]->(p:MacPartition)
        RETURN COLLECT {
          MATCH (p)-[ranked:MAC_RANK]->(c:MacCommunity)
          RETURN COLLECT { MATCH (c)-[:MAC_HAS*]->(u:!MacResultPart) RETURN toString(u[$key]) }
          ORDER BY ranked.rank
        } ORDER BY p.number
        """,
        result=result,
        key=key,
    )
    return [[sorted(members) for members in chain] for (chain,) in rows]


def shares_in(cypher, result, key="id"):
    text = "MATCH (:MacResult {name: $result})-[c:MAC_CANDIDATE]->(u) RETURN toString(u[$key]), c.share"
    rows = cypher(text, result=result, key=key)
    assert len(rows) == len(dict(rows))
    return dict(rows)


def leftovers(cypher):
    """How many parts belong to no result, and how many writers of results there are."""
    ((parts, writers),) = cypher(
        """
        WITH COLLECT { MATCH (r:MacResult) RETURN r.owner } AS owners
        RETURN COUNT { (part:MacResultPart) WHERE NOT part.owner IN owners },
               COUNT { (:MacWriter {kind: 'result'}) }
        """
    )
    return parts + writers


def dump(cypher, condition, **values):
    """The nodes n that meet a condition and the relationships between them, as plain values."""
    nodes = cypher(f"MATCH (n) WHERE {condition} RETURN elementId(n), labels(n), properties(n)", **values)
    numbers = {node: number for number, (node, _, _) in enumerate(sorted(nodes))}
    relationships = cypher(
        f"MATCH (n)-[r]->(m) WHERE {condition} RETURN elementId(n), type(r), elementId(m), properties(r) "
        "ORDER BY elementId(r)",
        **values,
    )
    return {
        "nodes": [[sorted(labels), held] for _, labels, held in sorted(nodes)],
        "relationships": [[numbers[a], kind, numbers.get(b), held] for a, kind, b, held in relationships],
    }
