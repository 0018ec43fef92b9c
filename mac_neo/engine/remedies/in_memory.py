"""Advice for a Graph that a caller holds, all of which is at hand."""

from contextlib import suppress

from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.cohesion.in_memory import meaning_of_graph, with_derived
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Question
from mac_neo.engine.remedies.finding import Outcome, advice, time_for_advice
from mac_neo.engine.remedies.trials import Surroundings, Trials
from mac_neo.progress import Progress


def advise(empty: Outcome, graph: Graph, question: Question, budget: Budget, progress: Progress) -> None:
    """Give what has nothing in it a better reason, and remedies."""
    meaning = meaning_of_graph(graph, question)
    with suppress(OutOfTime):
        around = Surroundings(with_derived(graph, graph, question, meaning), meaning)
        trials = Trials(around, question, time_for_advice(budget), progress)
        empty.reason, empty.remedies = advice(trials, empty)
