"""The kinds of search. `kind_of` is the only place that chooses one: all else asks the kind."""

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Question
from mac_neo.engine.weights.region import region_of


def kind_of(question: Question) -> type[Problem]:
    """Each is imported when it is needed, since to load its kernels takes time."""
    if question.size:
        from mac_neo.engine.kinds.groups import Groups

        return Groups
    from mac_neo.engine.kinds.communities import Communities

    return Communities


def problem_of(question: Question, graph: Graph, values: np.ndarray) -> Problem:
    return kind_of(question)(question, graph, values, region_of(question))
