"""The relationships from a result's parts to users. They follow the archive's ids, so they can be remade."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from mac_neo.store.datasets.dataset import Dataset, find_dataset, id_values
from mac_neo.store.driver.batches import in_batches
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.driver.statements import statement
from mac_neo.store.results.archive import Archive

KINDS = ("MAC_QUERY", "MAC_AROUND", "MAC_MEMBER", "MAC_CANDIDATE", "MAC_HAS", "MAC_USER")


class Link(NamedTuple):
    user: str
    kind: str
    node: int  # id() of the part that it starts from
    share: float | None = None
    role: str | None = None


def links_in(archive: Archive, nodes: dict[int, int]) -> list[Link]:
    """A result's links, in the order of their users, so that a batch has few users to look up."""
    ids, shares = archive.facts["ids"], archive.arrays["shares"].tolist()
    roles = archive.facts.get("roles", {})
    links = [
        Link(
            ids[user],
            kind,
            nodes[part],
            shares[user] if kind == "MAC_CANDIDATE" else None,
            roles.get(ids[user]) if kind == "MAC_MEMBER" else None,
        )
        for kind in KINDS
        if kind in archive.arrays
        for part, user in archive.arrays[kind].tolist()
        if part in nodes
    ]
    return sorted(links, key=lambda link: link.user)


def create_links(tx: Transaction, dataset: Dataset, owner: str, links: list[Link], *, once: bool) -> None:
    """Link the users who still exist. With `once`, a link that is there already is not made again."""
    users = user_nodes(tx, dataset, {link.user for link in links})
    for kind in KINDS:
        if rows := [link for link in links if link.kind == kind and link.user in users]:
            tx.rows(
                statement("results/links/link_once" if once else "results/links/link", type=kind),
                owner=owner,
                parts=[link.node for link in rows],
                users=[users[link.user] for link in rows],
                shares=[link.share for link in rows],
                roles=[link.role for link in rows],
            )


def user_nodes(tx: Transaction, dataset: Dataset, ids: set[str]) -> dict[str, int]:
    """The nodes of these users, for this transaction. An id that two users share names neither."""
    (found,) = tx.rows(dataset.statement("reading/users/find"), values=id_values(ids))
    nodes = defaultdict(set)
    for user, node in zip(found["ids"], found["nodes"]):
        nodes[user].add(node)
    return {user: named.pop() for user, named in nodes.items() if user in ids and len(named) == 1}


def renew_links(connection: Connection, dataset: Dataset, owner: str, archive: Archive) -> None:
    """Point a result's links at this generation's users. Each transaction swaps some old ones for new."""
    parts = connection.read(lambda tx: tx.rows(dataset.statement("results/links/links"), owner=owner))
    present = {(part["node"], kind, user) for part in parts for kind, user, _, ours in part["links"] if ours}
    wanted = links_in(archive, {part["part"]: part["node"] for part in parts})
    missing = _by_user(
        (link.user, link) for link in wanted if (link.node, link.kind, link.user) not in present
    )
    right = {(link.node, link.kind, link.user) for link in wanted}
    stale = _by_user(
        (user or "", relationship)
        for part in parts
        for kind, user, relationship, ours in part["links"]
        if not ours or (part["node"], kind, user) not in right
    )
    users = sorted({*missing, *stale})

    def swap(tx: Transaction, batch: list[str]) -> None:
        current = find_dataset(tx, dataset.name, lock=True)
        if current and current.generation == dataset.generation:  # if not, a later writer links them
            tx.rows(
                "results/links/unlink", owner=owner, relationships=[r for user in batch for r in stale[user]]
            )
            create_links(tx, dataset, owner, [link for user in batch for link in missing[user]], once=True)

    in_batches(
        len(users),
        lambda part: connection.write(lambda tx: swap(tx, users[part]), repeatable=True),
        size=2000,
    )


def _by_user(pairs: Iterable[tuple[str, object]]) -> defaultdict[str, list]:
    grouped = defaultdict(list)
    for user, item in pairs:
        grouped[user].append(item)
    return grouped
