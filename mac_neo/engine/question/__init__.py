"""What a search is asked. `question.py` declares each option, and every way of asking takes it from there."""

from mac_neo.engine.question.asking import ask, check_in_memory
from mac_neo.engine.question.checks import (
    LARGEST_COUNT,
    LARGEST_GROUP,
    MOST_ATTRIBUTES,
    TOLERANCE,
    Weights,
    check_amount,
    check_count,
    check_k,
    check_query,
    check_t,
    is_number,
)
from mac_neo.engine.question.option import Option
from mac_neo.engine.question.question import (
    ALGORITHMS,
    COHESIONS,
    CORE_OPTIONS,
    OPTIONS,
    PRIORITIES,
    DatasetOptions,
    Options,
    Question,
    named,
)
from mac_neo.engine.question.signatures import lists_options

__all__ = [
    "ALGORITHMS",
    "COHESIONS",
    "CORE_OPTIONS",
    "LARGEST_COUNT",
    "LARGEST_GROUP",
    "MOST_ATTRIBUTES",
    "OPTIONS",
    "PRIORITIES",
    "TOLERANCE",
    "DatasetOptions",
    "Option",
    "Options",
    "Question",
    "Weights",
    "ask",
    "check_amount",
    "check_count",
    "check_in_memory",
    "check_k",
    "check_query",
    "check_t",
    "is_number",
    "lists_options",
    "named",
]
