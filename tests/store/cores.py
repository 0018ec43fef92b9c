"""The store's entrance, with a question's parts as arguments."""

from mac_neo.database.resolving import advised
from mac_neo.engine.budget import Budget
from mac_neo.engine.question import ask
from mac_neo.progress import silent
from mac_neo.store.reading.core import read_core


def fetch_core(connection, name, query, k, t=None, attributes=None, *, progress=silent, **options):
    weights = {"weights": dict.fromkeys(attributes)} if attributes else {}
    return read_core(connection, ask(query, dataset=name, k=k, t=t, **weights, **options), progress)


def advised_core(connection, name, query, k, t=None, **options):
    """As `mac-neo core` has it: an empty one has its cause and its remedies."""
    question = ask(query, dataset=name, k=k, t=t, **options)
    return advised(connection, question, Budget(), silent, lambda resolved: resolved.core)[1]
