"""The weakest member of the best group at one weighting, by OR-Tools' CP-SAT."""

import time
from itertools import permutations

import networkx as nx
from ortools.sat.python import cp_model


def weakest_by_cp_sat(
    graph: nx.Graph, ranking: list[str], query: list[str], k: int, size: tuple[int, int], seconds: float
) -> tuple[bool, str | None]:
    """Whether it was proved in time, and the user; None if there is no group. `ranking` is best first.

    It bisects over how many of the best may be in, which is far quicker than minimising the worst rank.
    """
    others, deadline = [user for user in ranking if user not in query], time.perf_counter() + seconds
    none, enough = -1, None  # so many of the others hold no group, and so many do
    while (enough is None and none < len(others)) or (enough is not None and enough - none > 1):
        count = min(2 * none + 32, len(others)) if enough is None else (none + enough) // 2
        try:
            group = _any_group(
                nx.k_core(graph.subgraph([*query, *others[:count]]), k), query, k, size, deadline
            )
        except TimeoutError:
            return False, None
        if group:
            enough = max((place for place in range(count) if others[place] in group), default=-1) + 1
        else:
            none = count
    return True, others[enough - 1] if enough else None


def _any_group(graph: nx.Graph, query: list[str], k: int, size: tuple[int, int], deadline: float) -> set[str]:
    """Groups that fall apart are ruled out as they turn up, which is quicker than a flow that joins all."""
    if not all(user in graph for user in query):
        return set()
    model = cp_model.CpModel()
    seated = {user: model.new_bool_var(user) for user in graph}
    for user in graph:
        model.add(sum(seated[friend] for friend in graph[user]) >= k * seated[user])
    model.add_bool_and(seated[user] for user in query)
    model.add_linear_constraint(sum(seated.values()), *size)
    while True:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(deadline - time.perf_counter(), 0)
        status = solver.solve(model)
        if status == cp_model.INFEASIBLE:
            return set()
        if status != cp_model.OPTIMAL:
            raise TimeoutError
        pieces = list(nx.connected_components(graph.subgraph(u for u in graph if solver.value(seated[u]))))
        if len(pieces) == 1:
            return pieces[0]
        for piece, other in permutations(pieces, 2):
            ways_out = sum(seated[user] for user in nx.node_boundary(graph, piece))
            model.add(ways_out >= seated[min(piece)] + seated[min(other)] - 1)
