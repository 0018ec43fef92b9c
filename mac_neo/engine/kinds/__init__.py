"""The kinds of search. `kind_of` is the only place that chooses one: all else asks the kind."""

from dataclasses import replace

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.core import Core, find_core
from mac_neo.engine.cohesion.dense import narrow
from mac_neo.engine.graph import Graph, positions, subgraph
from mac_neo.engine.question import Question
from mac_neo.engine.weights.region import region_of
from mac_neo.errors import InputError


def kind_of(question: Question) -> type[Problem]:
    """Each is imported when it is needed, since to load its kernels takes time."""
    if question.objective == "mean":
        from mac_neo.engine.kinds.means import MeanTeams

        return MeanTeams
    if question.rule or question.role or not question.query:
        from mac_neo.engine.kinds.teams import Teams

        return Teams
    if question.size:
        from mac_neo.engine.kinds.groups import Groups

        return Groups
    from mac_neo.engine.kinds.communities import Communities

    return Communities


def narrowed(core: Core, question: Question, budget: Budget | None = None) -> Core:
    """From the k-core to the users among whom the question is answered."""
    if question.cohesion != "core":
        return narrow(core, question, budget)
    if not len(graph := core.graph):
        return core
    kept, warnings = np.ones(len(graph), bool), list(core.warnings)
    for name, lacking in kind_of(question).lacking(graph, question).items():
        for user in np.array(question.query)[lacking[positions(graph, question.query)]][:1].tolist():
            raise InputError(
                f"The query user {user!r} has no number for {name!r}, which a rule needs. Give them one."
            )
        if lacking.any():
            warnings.append(
                f"Left out {lacking.sum():,} of the core's {len(graph):,} users, who have no {name!r}."
            )
        kept &= ~lacking
    if kept.all():
        return core
    rest = find_core(subgraph(graph, kept), question.query, question.k)
    return replace(core, graph=rest.graph, reason=rest.reason, warnings=warnings)


def problem_of(question: Question, graph: Graph, values: np.ndarray) -> Problem:
    return kind_of(question)(question, graph, values, region_of(question))
