"""A sample of each option of a question. The tests put each through every way of asking."""

from mac_neo.engine.question import OPTIONS, ask
from mac_neo.engine.syntax import parse_weights

# The worked example has no 9-core, so these questions are answered without a search.
PLAIN = {"query": ["v2"], "k": 9, "weights": ["x1=0.1:0.5", "x2"]}
# By option: what to add to PLAIN, as a request node could hold it. The option's value is not its default.
SAMPLES = {
    "query": {"query": ["v3", "v6"]},
    "k": {"k": 8},
    "weights": {"weights": ["x3=0.25", "x1"]},
    "t": {"t": 7.5},
    "size": {"size": "10:12"},
    "rule": {"rule": ["sum(x1) <= 60", "count(x2 > 3) != 1"], "size": "10"},
    "role": {"role": ["x1 > 3", "x1 > 3"], "size": "10"},
    "objective": {"objective": "mean", "size": "10"},
    "near": {"near": ["-1.5,2", "3,4.25"], "t": 50},
    "near_junction": {"near_junction": ["r2", "r5"], "t": 50},
    "around": {"around": ["v7", "v9"]},
    "param": {"param": ["city=New York", "team=a"]},
    "ignore_query_scores": {"ignore_query_scores": True},
    "only": {"only": ["x1 >= 3", "x3 != 7"]},
    "exclude": {"exclude": ["v7", "v9"]},
    "top": {"top": 3},
    "where": {"where": ["x1 <= x2", "x1 >= 0.2"]},
    "scale": {"scale": "rank"},
    "invert": {"invert": ["x2"]},
    "algorithm": {"algorithm": "global"},
    "cohesion": {"cohesion": "truss"},
    "priority": {"priority": "minimum", "algorithm": "local"},
    "lam": {"lam": 2.5, "algorithm": "local"},
    "zeta": {"zeta": 7, "algorithm": "local"},
    "max_age": {"max_age": 60},
}


def sample(name, dataset):
    return {"dataset": dataset} | PLAIN | SAMPLES[name]


def keywords(asked):
    """As Python takes them."""
    return asked | {"weights": parse_weights(asked["weights"])}


def question(asked):
    return ask(**keywords(asked))


def items(value):
    return value if isinstance(value, list) else [value]


def flags(asked):
    """The command line's words for all but the dataset."""
    flag = {name: (option.flags or [f"--{name.replace('_', '-')}"])[0] for name, option in OPTIONS.items()}
    given = [(flag[name], item) for name in flag for item in items(asked.get(name, []))]
    return [str(word) for pair in given for word in pair if word is not True]
