"""A team member by member: who fills each role, what the rules measure, and the reserves."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.graph import columns_of, position_of
from mac_neo.engine.language.rules import parse_rule
from mac_neo.engine.language.tree import Property
from mac_neo.engine.properties import as_text
from mac_neo.engine.rules import terms_in_core


class LineUps:
    """A team that has a card keeps its order and its reserves wherever the point is in its patch."""

    def __init__(self, answer: Answer, known: Sequence[Partition]) -> None:
        self._answer = answer
        self._known = {_key(each.communities[0].positions): each for each in reversed(known)}
        self._made: dict[tuple[int, ...], dict[str, Any]] = {}
        held = columns_of(answer.graph)
        terms = terms_in_core(answer.graph, answer.question)
        read = (column.name for column in terms.columns if isinstance(column, Property))
        self.columns = {name: held[name] for name in (*read, *answer.question.attributes) if name in held}

    def of(self, members: np.ndarray, weights: Sequence[float]) -> dict[str, Any]:
        key = _key(members)
        if key not in self._known:
            return self._line_up(Partition(self._answer.problem, 0, np.array(weights), list, members))
        if key not in self._made:
            self._made[key] = self._line_up(self._known[key])
        return self._made[key]

    def _line_up(self, team: Partition) -> dict[str, Any]:
        answer, members = self._answer, team.communities[0].positions
        problem, question, position = answer.problem, answer.question, position_of(answer.graph)
        roles = {position[user]: role for user, role in zip(team.roles, question.role)}
        pairs = [(user, other) for user, other in problem.reserves(team).items() if other]
        reserves = {position[user]: position[other] for user, other in pairs}
        moves = {position[user]: problem.moves(team, user, other) for user, other in pairs}
        measures = problem.measures(members)
        return {
            "columns": list(self.columns),
            "seats": [
                {
                    "user": user,
                    "role": roles.get(user),
                    "values": [_shown(column[user]) for column in self.columns.values()],
                    "reserve": reserves.get(user),
                    "moves": [(position[mover], role) for mover, role in moves.get(user, ())],
                }
                for user in dict.fromkeys([*roles, *problem.line_up(team)])
            ],
            "totals": [
                {"measure": rule.measure.text, "value": measures[rule.measure.text], "limits": rule.limits}
                for rule in map(parse_rule, question.rule)
            ],
        }


def _key(members: np.ndarray) -> tuple[int, ...]:
    return tuple(sorted(members.tolist()))


def _shown(value: Any) -> float | str | None:
    """Numbers stay numbers, for the page to format."""
    if isinstance(value, float):
        return float(value) if np.isfinite(value) else None
    return value if value is None or type(value) is int else as_text(value)
