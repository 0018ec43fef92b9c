"""The team with the best mean at one weighting, by OR-Tools' CP-SAT. It shares no code with the engine."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python import cp_model

PRECISION = 10**7  # CP-SAT takes whole numbers


def best_mean(
    edges: np.ndarray,
    scores: np.ndarray,
    query: Sequence[int],
    k: int,
    size: int,
    limits: Sequence[tuple[np.ndarray, int]],
    roles: Sequence[np.ndarray],
    seconds: float,
) -> float | None:
    """Each limit caps the sum of an amount. Returns None if time ran out.

    A team in several pieces is cut off, and the model is solved again. That is quicker than a flow in it.
    """
    model, users = cp_model.CpModel(), range(len(scores))
    friends: list[list[int]] = [[] for _ in users]
    for a, b in edges.tolist():
        friends[a].append(b)
        friends[b].append(a)
    chosen = [model.new_bool_var("") for _ in users]
    model.add(sum(chosen) == size)
    model.add_bool_and([chosen[user] for user in query])
    for user in users:
        model.add(sum(chosen[friend] for friend in friends[user]) >= k * chosen[user])
    for amounts, most in limits:
        model.add(cp_model.LinearExpr.weighted_sum(chosen, amounts.tolist()) <= most)
    seats = [{user: model.new_bool_var("") for user in np.flatnonzero(fits).tolist()} for fits in roles]
    for seat in seats:
        model.add_exactly_one(seat.values())
    for user in users if seats else ():
        model.add(sum(seat[user] for seat in seats if user in seat) <= chosen[user])
    model.maximize(cp_model.LinearExpr.weighted_sum(chosen, np.rint(scores * PRECISION).astype(int).tolist()))

    solver = cp_model.CpSolver()
    while seconds > 0:
        solver.parameters.max_time_in_seconds = seconds
        if solver.solve(model) != cp_model.OPTIMAL:
            break
        seconds -= solver.wall_time
        team = {user for user in users if solver.value(chosen[user])}
        if (piece := _piece_of(min(team), team, friends)) == team:
            return float(scores[list(team)].mean())
        for part in (piece, team - piece):
            border = {friend for user in part for friend in friends[user]} - part
            model.add_bool_or([*(~chosen[user] for user in part), *(chosen[user] for user in border)])
    return None


def _piece_of(first: int, team: set[int], friends: list[list[int]]) -> set[int]:
    reached = [first]
    for user in reached:
        reached += [friend for friend in friends[user] if friend in team and friend not in reached]
    return set(reached)
