"""Teams by trying every set, with rules as Python functions and all sums in rational arithmetic."""

import operator
import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations

import networkx as nx
import numpy as np

import mac_neo
from tests.engine.groups.brute import is_group

OPERATORS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}
PAY = {
    "decimals": [0.1, 0.2, 0.3, 0.7, -0.1],
    "money": [507_500, 12_000_000, 12_000_001, 30_000_000.01],
    "thirds": [1 / 3, 2 / 3, 1e-20, 1e20, 2**60 + 1],
}


def exact(number):
    return Fraction(repr(number))


@dataclass
class Case:
    graph: nx.Graph
    values: np.ndarray
    people: dict
    query: list
    k: int
    size: tuple
    rules: list  # of a text, and a function of the members' rows
    roles: list  # of a text, and a function of one row
    objective: str

    @property
    def names(self):
        return [f"x{axis}" for axis in range(self.values.shape[1])]

    def keywords(self):
        asked = {"query": self.query, "k": self.k, "size": self.size, "objective": self.objective}
        texts = {"rule": [text for text, _ in self.rules], "role": [text for text, _ in self.roles]}
        return asked | texts | {"weights": self.names}

    def search(self, **options):
        properties = {
            name: [row[name] for row in self.people.values()] for name in ("club", "age", "pay", "plays")
        }
        edges = [tuple(map(int, edge)) for edge in self.graph.edges]
        graph = mac_neo.Graph(self.people, edges, dict(zip(self.names, self.values.T)), properties)
        return mac_neo.search(graph, **self.keywords() | options)

    def is_team(self, members, rules=None, roles=None):
        rows, roles = [self.people[user] for user in members], self.roles if roles is None else roles
        if any("pay" in text for text, _ in self.rules) and any(row["pay"] is None for row in rows):
            return False
        return (
            is_group(self.graph, members, self.k)
            and all(holds(rows) for _, holds in (self.rules if rules is None else rules))
            and any(
                all(fits(row) for (_, fits), row in zip(roles, some))
                for some in permutations(rows, len(roles))
            )
        )

    def teams(self, **conditions):
        others = sorted(set(self.people) - set(self.query))
        counts = range(max(self.size[0] - len(self.query), 0), self.size[1] - len(self.query) + 1)
        sets = ({*self.query, *added} for count in counts for added in combinations(others, count))
        return [members for members in sets if members and self.is_team(members, **conditions)]

    def scores(self, weights):
        """Those that differ by the weights' rounding alone are equal."""
        totals = (sum(Fraction(w) * exact(x) for w, x in zip(weights, row)) for row in self.values.tolist())
        return dict(zip(self.people, totals))

    def value(self, team, scores):
        if self.objective == "mean":
            return sum(scores[user] for user in team) / len(team)
        return min((scores[user] for user in team - set(self.query)), default=0)

    def best_by_weakest(self, teams, weights):
        scores = {
            user: round(score + Fraction(1, 7 * 10**9), 9) for user, score in self.scores(weights).items()
        }
        ranking = sorted(self.people, key=lambda user: (-scores[user], user))
        return min(teams, key=lambda team: sum(2 ** ranking.index(user) for user in team))


def random_case(seed, d, objective):
    draw = random.Random(seed)
    users, pay = draw.randint(7, 11), PAY[draw.choice(list(PAY))]
    graph = nx.relabel_nodes(nx.gnp_random_graph(users, draw.choice([0.3, 0.5, 0.7, 0.9]), seed), str)
    people = {
        str(user): {
            "user": str(user),
            "club": draw.choice(["A", "A", "B", "B", "C", "D", None]),
            "age": draw.choice([20, 21, 25, 30, None]),
            "pay": draw.choice(pay * 4 + [None] * (user > 2)),
            "plays": draw.sample("PQR", draw.randint(0, 2)) if user < users - 1 else None,
        }
        for user in range(users)
    }
    people["0"] |= {"club": "A", "age": 21, "plays": ["P"]}
    columns = [
        [draw.random() for _ in range(users)],
        [draw.randint(0, 3) for _ in range(users)],
        [draw.randint(1, 9) / 10 for _ in range(users)],
        [draw.randint(1, 5) * 1000 for _ in range(users)],
    ]
    values = np.array([draw.sample(draw.choice(columns), users) for _ in range(d)], float).T
    k, query = draw.choice([1, 1, 2, 2, 3]), ["0", "1", "2"][: draw.choice([0, 1, 1, 2])]
    most = k + 1 + draw.randint(0, 3)
    size = draw.choice([most, most, 1, most - 1]), most
    rules = dict(random_rule(draw, pay, most) for _ in range(draw.choice([0, 1, 1, 2, 3])))
    roles = [random_role(draw) for _ in range(min(draw.choice([0, 0, 1, 2, 3]), most))]
    return Case(graph, values, people, query, k, size, list(rules.items()), roles, objective)


def random_role(draw):
    place = draw.choice("PQR")
    return draw.choice(
        [
            (f'"{place}" IN plays', lambda row: place in (row["plays"] or ())),
            ("NOT age < 25", lambda row: row["age"] is not None and row["age"] >= 25),
            ("club = A", lambda row: row["club"] == "A"),
        ]
    )


def random_rule(draw, pay, most):
    test, passes = random_role(draw)
    pair, per = draw.sample("0123456", 2), draw.choice([None, None, "club", "age"])
    some = draw.choices(pay, k=draw.randint(1, 2) if per else most)
    text, measure, bound = draw.choice(
        [
            ("count(*)", len, draw.randint(1, 3 if per else most)),
            (f"count({test})", lambda rows: sum(map(passes, rows)), draw.choice([0, 1, 1, 2, 1.5])),
            (f"count(user IN {pair})", lambda rows: sum(row["user"] in pair for row in rows), 1),
            (
                "count(DISTINCT club)",
                lambda rows: len({row["club"] for row in rows} - {None}),
                draw.randint(1, 3),
            ),
            ("sum(pay)", lambda rows: sum(exact(row["pay"]) for row in rows), float(sum(map(exact, some)))),
            ("avg(pay)", lambda rows: sum(exact(row["pay"]) for row in rows) / len(rows), draw.choice(pay)),
        ]
    )
    operators = OPERATORS | ({"!=": operator.ne} if text.startswith("count") else {})
    sign = draw.choice([*operators, "<=", ">="])
    limits, text = [(operators[sign], exact(bound))], f"{text} {sign} {bound!r}"
    if sign in ("<", "<=") and draw.random() < 0.3:
        limits, text = [*limits, (operator.ge, exact(bound / 2))], f"{bound / 2!r} <= {text}"

    def holds(rows):
        classes = {row[per] for row in rows} - {None} if per else [None]
        parts = ([row for row in rows if not per or row[per] == each] for each in classes)
        return all(compare(measure(part), limit) for part in parts for compare, limit in limits)

    return f"{text} per {per}" if per else text, holds
