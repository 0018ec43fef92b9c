"""The core of a Graph that a caller holds, with no database."""

import time

from mac_neo.engine.cohesion.core import Core, find_core
from mac_neo.engine.filters import passing
from mac_neo.engine.graph import Graph, subgraph
from mac_neo.engine.question import Question, check_in_memory
from mac_neo.errors import InputError
from mac_neo.kernels import compile_seconds


def core_in(graph: Graph, question: Question) -> Core:
    """The users of a graph among whom a question is answered."""
    if not isinstance(graph, Graph):
        raise InputError(f"Cannot search a {type(graph).__name__}. Build a mac_neo.Graph from it.")
    check_in_memory(question)
    started = time.perf_counter() - compile_seconds()
    if question.only or question.exclude:
        graph = subgraph(graph, passing(graph, question.query, question.only, question.exclude))
    core = find_core(graph, question.query, question.least_friends, question.attributes)
    core.seconds["core"] = time.perf_counter() - compile_seconds() - started
    return core
