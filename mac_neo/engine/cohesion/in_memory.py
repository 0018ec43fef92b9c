"""The core of a Graph that a caller holds, with no database."""

import time

from mac_neo.engine.cohesion.core import Core, find_core
from mac_neo.engine.filters import GraphCatalogue, passing, read_tests, text_warnings, texts_in, wanted_texts
from mac_neo.engine.graph import Graph, columns_of, subgraph
from mac_neo.engine.question import Question, check_in_memory
from mac_neo.engine.rules import CALLED, USER, terms_of
from mac_neo.errors import InputError
from mac_neo.kernels import compile_seconds


def core_in(graph: Graph, question: Question) -> Core:
    """The users of a graph among whom a question is answered."""
    if not isinstance(graph, Graph):
        raise InputError(f"Cannot search a {type(graph).__name__}. Build a mac_neo.Graph from it.")
    check_in_memory(question)
    started, warnings = time.perf_counter() - compile_seconds(), []
    if question.only or question.exclude or question.rule or question.role:
        catalogue = GraphCatalogue(graph)
        tests, terms = read_tests(question, catalogue), terms_of(question, catalogue)
        wanted = wanted_texts(tests | terms.tests)
        seen = {name: texts_in(columns_of(graph)[name]) for name in wanted}
        if terms.users:
            wanted[USER], seen[USER] = (
                terms.users,
                set(graph.ids) | set(graph.properties.get(CALLED, ())) - {None},
            )
        absent = {name: [text for text in wanted[name] if text not in seen[name]] for name in wanted}
        graph, warnings = subgraph(graph, passing(graph, question, tests)), text_warnings(absent, seen)
    core = find_core(graph, question.query, question.least_friends, question.attributes)
    core.warnings += warnings
    core.seconds["core"] = time.perf_counter() - compile_seconds() - started
    return core
