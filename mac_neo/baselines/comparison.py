"""Runs the older models on an answer's core, and sets their communities beside its own."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from mac_neo.baselines.atc import attributed_truss
from mac_neo.baselines.icp_index import InfluenceIndex
from mac_neo.baselines.influ import influential
from mac_neo.baselines.plan import DEFAULT_LIMIT, HOPS, Plan, plan
from mac_neo.baselines.sky import skyline, skyline_plus
from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.community import Community
from mac_neo.engine.budget import DEFAULT_SECONDS, SECONDS, Budget
from mac_neo.engine.graph import adjacency
from mac_neo.engine.question import LARGEST_COUNT
from mac_neo.errors import InputError
from mac_neo.progress import Progress, silent

Words = Mapping[str, Mapping[str, Collection[str]]]  # by property, then by id


@dataclass
class Outcome:
    """What one model gave. It `found` at least the communities that are listed."""

    communities: Sequence[Community]
    found: int
    complete: bool
    seconds: float
    index_seconds: float | None = None


@dataclass(eq=False)
class Comparison:
    """Each model's outcome by name. Ours is "mac": the chain at `weights`, inside the largest partition."""

    answer: Answer
    weights: list[float] = field(default_factory=list)
    models: dict[str, Outcome] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def figures(self, community: Community) -> dict[str, Any]:
        """Attributes are as stored, before scaling. `overlap` is the Jaccard index with our rank 1."""
        graph, question, members = self.answer.graph, self.answer.question, community.positions
        inside = np.bincount(members, minlength=len(graph)) > 0
        arcs = int(np.count_nonzero(inside[adjacency(graph).friends] & inside.repeat(self._degrees)))
        best = self.models["mac"].communities[0].positions
        shared, asked = int(inside[best].sum()), sum(user in community for user in question.query)
        return {
            "size": len(members),
            "density": arcs / (len(members) * (len(members) - 1)),
            "lowest": {name: float(graph.attributes[name][members].min()) for name in question.attributes},
            "mean": {name: float(graph.attributes[name][members].mean()) for name in question.attributes},
            "query_users": asked,
            "holds_query": asked == len(question.query),
            "overlap": shared / (len(members) + len(best) - shared),
        }

    def others(self) -> dict[str, list[tuple[Community, dict[str, Any]]]]:
        """The older models' communities, with figures that fit in a database's properties."""

        def flat(figures: dict[str, Any]) -> dict[str, Any]:
            return figures | {key: list(figures[key].values()) for key in ("lowest", "mean")}

        return {
            model: [(community, flat(self.figures(community))) for community in outcome.communities]
            for model, outcome in self.models.items()
            if model != "mac"
        }

    def to_dict(self) -> dict[str, Any]:
        graph = self.answer.graph
        listed = (user for outcome in self.models.values() for each in outcome.communities for user in each)
        return self.answer.question.to_dict() | {
            "core": {"users": len(graph), "friendships": len(graph.edges)},
            "reason": self.answer.reason,
            "remedies": self.answer.remedies,
            "weights": self.weights,
            "models": [
                {"model": model, **vars(outcome), "communities": self._listed(outcome)}
                for model, outcome in self.models.items()
            ],
            "names": self.answer.names_of(listed),
            "warnings": self.warnings,
        }

    def _listed(self, outcome: Outcome) -> list[dict[str, Any]]:
        return [
            {"rank": rank, **self.figures(community), "members": list(community)}
            for rank, community in enumerate(outcome.communities, 1)
        ]

    @cached_property
    def _degrees(self) -> np.ndarray:
        return np.diff(adjacency(self.answer.graph).offsets).astype(np.int64)


def compare(
    answer: Answer,
    *,
    models: str | Iterable[str] | None = None,
    keywords: str | Iterable[str] = (),
    words: Words | None = None,
    hops: int | None = None,
    limit: int = DEFAULT_LIMIT,
    seconds: float | None = DEFAULT_SECONDS,
    progress: Progress = silent,
) -> Comparison:
    """Run older models on the answer's core, with its k and its scaled attributes.

    Args:
        models: some of "influ", "influ+", "sky", "sky+" and "atc". By default all, atc only with keywords.
        keywords: for atc, each as "PROPERTY=WORD". Case does not matter in the word.
        words: for each of those properties, each user's words by id.
        hops: how far atc's members may be from the query users. By default, the fewest that work.
        limit: how many communities to list for each older model; 0 for all.
        seconds: the budget of each model.
    """
    wanted, budget = plan(models, keywords, hops, limit), Budget(seconds)
    if not answer.question.query:
        raise InputError("The older models are compared around query users. Name at least one.")
    comparison = Comparison(answer, warnings=list(answer.warnings))
    if answer.reason or not len(answer.graph):
        return comparison
    region = answer.problem.region
    middle = region.weights(region.cell.corners.mean(axis=0)).tolist()
    comparison.weights = answer.foremost.weights if answer.foremost else middle
    chain = answer.foremost.communities if answer.foremost else answer.at(comparison.weights)
    if answer.problem.lists_members:
        noun = answer.problem.noun
        comparison.warnings.append(f"The older models know no size, so only mac's {noun} keeps to it.")
    comparison.models["mac"] = Outcome(chain, len(chain), answer.complete, answer.seconds.get("search", 0.0))
    for done, model in enumerate(wanted.models):
        progress(f"Running {model}", done / len(wanted.models))
        if model == "atc":
            outcome = _by_keywords(comparison, wanted, words or {}, budget.seconds)
        else:
            run = _by_influence if model.startswith("influ") else _by_skyline
            outcome = run(comparison, model.endswith("+"), wanted.limit or LARGEST_COUNT, budget.seconds)
        comparison.models[model] = outcome
        if not outcome.complete:
            comparison.warnings.append(f"Time ran out for {model}, which may find more. Raise {SECONDS}.")
    return comparison


def _by_influence(comparison: Comparison, indexed: bool, limit: int, seconds: float) -> Outcome:
    """The model ranks by levels, so that it ties whom the search ties. Its values are scores again."""
    answer, weights = comparison.answer, np.array(comparison.weights)
    graph, k, levels = answer.graph, answer.question.least_friends, answer.problem.levels_at(weights)
    if indexed:
        clock, index = Budget(None), InfluenceIndex(graph, levels)
        index.influential(k=k)  # indexes this k
        indexing, found = clock.elapsed, index.influential(k=k, top=limit)
    else:
        indexing, found = None, influential(graph, levels, k=k, top=limit, seconds=seconds)
    for community in found.communities:
        community.value = float(answer.values[np.argmax(levels == community.value)] @ weights)
    return Outcome(found.communities, len(found.communities), found.complete, found.seconds, indexing)


def _by_skyline(comparison: Comparison, pruned: bool, limit: int, seconds: float) -> Outcome:
    """A skyline has no order, so those whose minima score best at our weights are listed."""
    answer, method = comparison.answer, skyline_plus if pruned else skyline
    found = method(answer.graph, list(answer.values.T), k=answer.question.least_friends, seconds=seconds)
    ranked = sorted(found.communities, key=lambda each: (-np.dot(each.value, comparison.weights), each.value))
    return Outcome(ranked[:limit], len(ranked), found.complete, found.seconds)


def _by_keywords(comparison: Comparison, wanted: Plan, words: Words, seconds: float) -> Outcome:
    graph, question = comparison.answer.graph, comparison.answer.question
    tagged = {
        user: {f"{name}={word.casefold()}" for name in words for word in words[name].get(user, ())}
        for user in graph.ids
    }
    keywords = [f"{name}={word.casefold()}" for name, word in wanted.keywords]
    held = set().union(*tagged.values())
    comparison.warnings += [
        _unheld(name, word, words.get(name, {}))
        for (name, word), keyword in zip(wanted.keywords, keywords)
        if keyword not in held
    ]
    k = question.least_friends + 1  # a (k + 1)-truss is a k-core
    found = attributed_truss(
        graph, question.query, k=k, keywords=keywords, words=tagged, hops=wanted.hops, seconds=seconds
    )
    if found.complete and not found.communities:
        within = "" if wanted.hops is None else f" with {HOPS.set_to(wanted.hops)}"
        comparison.warnings.append(f"atc found nothing: no {k}-truss holds the query users{within}. Lower k.")
    return Outcome(found.communities, len(found.communities), found.complete, found.seconds)


def _unheld(name: str, word: str, words: Mapping[str, Collection[str]]) -> str:
    common = [other for other, _ in Counter(other for own in words.values() for other in own).most_common(5)]
    if not common:
        return f"Nobody in the core has the property {name!r}. Check its name."
    return f"Nobody in the core has {word!r} in {name!r}. The most common are {', '.join(map(repr, common))}."
