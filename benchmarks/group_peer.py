"""The weakest member of the best group at one weighting, by OR-Tools' CP-SAT."""

import time

import networkx as nx
from ortools.sat.python import cp_model


def weakest_by_cp_sat(
    graph: nx.Graph, ranking: list[str], query: list[str], k: int, size: tuple[int, int], seconds: float
) -> tuple[bool, str | None]:
    """Whether it was proved in time, and the user; None if there is no group. `ranking` is best first.

    Groups that fall apart are ruled out as they turn up, which is quicker than a flow that joins every group.
    """
    model, deadline = cp_model.CpModel(), time.perf_counter() + seconds
    seated = {user: model.new_bool_var(user) for user in graph}
    worst = model.new_int_var(0, len(ranking) - 1, "worst rank")
    for rank, user in enumerate(ranking):
        model.add(sum(seated[friend] for friend in graph[user]) >= k * seated[user])
        model.add(seated[user] == 1 if user in query else worst >= rank * seated[user])
    model.add_linear_constraint(sum(seated.values()), *size)
    model.minimize(worst)
    while True:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(deadline - time.perf_counter(), 0)
        status = solver.solve(model)
        if status != cp_model.OPTIMAL:
            return status == cp_model.INFEASIBLE, None
        pieces = list(nx.connected_components(graph.subgraph(u for u in graph if solver.value(seated[u]))))
        if len(pieces) == 1:
            return True, ranking[solver.value(worst)]
        for piece in pieces:
            ways_out = sum(seated[user] for user in nx.node_boundary(graph, piece))
            for other in pieces:
                if other is not piece:
                    model.add(ways_out >= seated[min(piece)] + seated[min(other)] - 1)
