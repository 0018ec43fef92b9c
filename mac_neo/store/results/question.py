"""A question as properties of a MacResult, and back."""

from datetime import datetime
from typing import Any

from mac_neo.engine.graph import Graph, columns_of
from mac_neo.engine.language.parser import parse
from mac_neo.engine.language.plain import plain_test
from mac_neo.engine.language.tree import Property, names_in
from mac_neo.engine.question import OPTIONS, Question
from mac_neo.engine.question.params import as_texts, check_params, own_values
from mac_neo.errors import InputError
from mac_neo.store.driver.connection import Row
from mac_neo.store.driver.formats import FORMAT

TEAMS_FORMAT = 3  # which has the whole language too


def question_properties(question: Question, core: Graph) -> Row:
    """With the oldest `format` that holds them all, so that earlier releases read what they can."""
    properties: Row = {"format": FORMAT, "attributes": question.attributes}
    for option in OPTIONS.values():
        if option.recorded and (option.format == FORMAT or option.used_in(question)):
            value = option.value_in(question)
            value = as_texts(value) if option.name == "param" else value
            if option.pairs:
                value = [
                    end for pair in (value.values() if isinstance(value, dict) else value) for end in pair
                ]
            properties[option.attribute] = list(value) if isinstance(value, tuple) else value
            properties["format"] = max(properties["format"], option.format)
    has_new_texts = any(_is_computed(text, core) for text in question.attributes) or not all(
        _was_always_a_test(text, core) for text in question.only
    )
    if not question.query or has_new_texts:
        properties["format"] = max(properties["format"], TEAMS_FORMAT)
    measure = {"unit": question.unit, "distance": question.distance}
    return properties | {name: value for name, value in measure.items() if value}


def _was_always_a_test(text: str, core: Graph) -> bool:
    """Earlier releases know only plain tests, of which none has a time or compares two properties."""
    plain, columns = plain_test(text), columns_of(core)
    return bool(
        plain
        and plain.name in columns
        and not _is_computed(plain.name, core)
        and plain.value not in columns
        and not isinstance(plain.value, datetime)
    )


def _is_computed(text: str, core: Graph) -> bool:
    """A core has all that such a text reads. It would hardly have both `km/h` and `km` and `h`."""
    try:
        tree = parse(text)
    except InputError:
        return False
    names = names_in(tree)
    return tree != Property(text) and bool(names) and columns_of(core).keys() >= set(names)


def question_of(held: Row) -> Question:
    """An option that the result does not hold gets its default."""
    given: dict[str, Any] = {}
    for option in OPTIONS.values():
        if (value := held.get(option.attribute)) is not None:
            value = list(zip(value[::2], value[1::2])) if option.pairs else value
            given[option.attribute] = tuple(value) if isinstance(value, list) else value
    given["ranges"] = dict(zip(held["attributes"], given["ranges"]))
    given["param"] = own_values(check_params(given.get("param")))
    return Question(dataset=held["dataset"], unit=held.get("unit"), distance=held.get("distance"), **given)
