from itertools import combinations

import pytest

import mac_neo
from mac_neo import InputError
from mac_neo.baselines import compare

# Two triangles that share q, and a third, far better one that hangs on a.
IDS = "qabcdxyz"
EDGES = [*(pair for triangle in ("qab", "qcd", "xyz") for pair in combinations(triangle, 2)), "ax"]
GRAPH = mac_neo.Graph(
    IDS,
    [(IDS.index(first), IDS.index(second)) for first, second in EDGES],
    {"wit": [5, 4, 3, 1, 2, 9, 8, 7], "price": [1, 5, 4, 2, 3, 6, 6, 6]},
)
WORDS = {"likes": {"c": ["Jazz"], "d": ["jazz", "golf"], "a": ["golf"]}}


def answer(k=2, **options):
    return mac_neo.search(
        GRAPH, "q", k=k, weights={"wit": (0.9, 1), "price": None}, invert="price", **options
    )


def test_each_model_gives_its_own_community():
    comparison = compare(answer(top=2), keywords="likes=JAZZ", words=WORDS)
    assert {model: list(outcome.communities) for model, outcome in comparison.models.items()} == {
        "mac": [set("qabxyz"), set(IDS)],
        "influ": [set("xyz"), set("qabxyz"), set(IDS)],
        "influ+": [set("xyz"), set("qabxyz"), set(IDS)],
        "sky": [set("xyz"), set("qab"), set("qcd")],
        "sky+": [set("xyz"), set("qab"), set("qcd")],
        "atc": [set("qcd")],
    }
    assert not comparison.warnings


def test_the_figures_are_of_the_stored_attributes():
    ours, sky = compare(answer(), models="sky", limit=1).to_dict()["models"]
    assert (sky["model"], sky["found"], sky["complete"]) == ("sky", 3, True)
    assert [ours["communities"][0][key] for key in ("density", "overlap", "holds_query")] == [7 / 15, 1, True]
    assert sky["communities"] == [
        {
            "rank": 1,
            "size": 3,
            "density": 1.0,
            "lowest": {"wit": 7, "price": 6},
            "mean": {"wit": 8, "price": 6},
            "query_users": 0,
            "holds_query": False,
            "overlap": 0.5,
            "members": ["x", "y", "z"],
        }
    ]


def test_no_core_means_nothing_to_compare():
    report = compare(answer(k=3)).to_dict()
    assert report["models"] == [] and report["reason"] and report["remedies"][0]["change"] == {"k": 2}


@pytest.mark.parametrize(
    "options, warning",
    [
        ({"models": "sky", "seconds": 0}, "Time ran out for sky"),
        ({"keywords": "likes=polo"}, "Nobody in the core has 'polo' in 'likes'. The most common are 'golf'"),
        ({"keywords": "loves=jazz"}, "Nobody in the core has the property 'loves'"),
    ],
)
def test_warnings(options, warning):
    (given,) = compare(answer(), words=WORDS, **options).warnings
    assert given.startswith(warning)


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"models": ["skye"]}, "Unknown model 'skye'"),
        ({"models": "atc"}, "needs a keyword"),
        ({"keywords": "jazz"}, "PROPERTY=WORD"),
        ({"models": "sky", "keywords": "likes=jazz"}, 'Add models="atc"'),
        ({"hops": 2}, "Add keywords="),
        ({"limit": -1}, "limit must be"),
    ],
)
def test_bad_arguments_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        compare(answer(), **options)
