"""Advice is worded for the place where it is read."""

import httpx
import pytest

from mac_neo.advice import NAMES, read_in, worded
from mac_neo.engine.question import OPTIONS
from tests.options import flags
from tests.service.serving import serving, until
from tests.service.test_requests import worker

MESSAGE = "The users' '--top' and \"it's -t\" stay. Raise --memory, add --replace, or use --scale rank."
KEPT = MESSAGE.partition("Raise")[0]


@pytest.mark.parametrize(
    ("place", "advice"),
    [
        ("command line", "Raise --memory, add --replace, or use --scale rank."),
        ("batch", "Raise the column memory, add --replace, or use --scale rank."),
        ("python", 'Raise memory, add replace=True, or use scale="rank".'),
        ("json", 'Raise memory, add "replace": true, or use "scale": "rank".'),
        ("cypher", "Raise memory, add replace: true, or use scale: 'rank'."),
    ],
)
def test_each_place_has_its_words_and_users_text_stays(place, advice):
    with read_in(place), read_in("python"):
        assert worded(MESSAGE) == KEPT + advice


def test_each_options_flag_is_known():
    assert {name: NAMES.get(flags({name: 1})[0]) for name in OPTIONS} == {name: name for name in OPTIONS}


def test_a_taken_name_is_explained_in_each_way_of_asking(db, cypher, example, unique_name):
    name, asked = unique_name(), {"dataset": example, "query": ["v2"], "k": 9, "weights": ["x1"]}
    db.save(db.search(**asked), name)
    with pytest.raises(ValueError, match="add replace=True"):
        db.save(db.search(**asked), name)
    with serving(db) as url, worker(db):
        refusal = httpx.post(f"{url}/api/search", json=asked | {"save": name}, timeout=60).json()
        cypher("CREATE (:MacRequest $asked)", asked=asked | {"name": name})
        failed = "MATCH (r:MacRequest {name: $name, status: 'failed'}) "
        until(lambda: cypher(failed + "RETURN r", name=name))
    ((message,),) = cypher(failed + "WITH r, r.message AS message DELETE r RETURN message", name=name)
    assert refusal["error"].endswith('add "replace": true.') and message.endswith("add replace: true.")
