"""The changes to a size that might give an answer."""

import math

from mac_neo.engine.answer.remedy import Attempt, Change, Relaxation
from mac_neo.engine.question import LARGEST_GROUP, Question


class OtherSize(Relaxation):
    option, clause = "size", "subject"

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        assert question.size
        self.least, self.most = question.size

    def loosest(self) -> Change:
        return {"size": [1, LARGEST_GROUP]}

    def tightest(self, attempt: Attempt) -> Change:
        """A size between two that have groups may have none, so each group found narrows the range."""

        def size_in(least: int, most: int) -> int:
            return attempt({"size": [least, most]}) if least <= most else 0

        larger, smaller = LARGEST_GROUP + 1, 0
        while size := size_in(self.most + 1, larger - 1):
            larger = size
        while size := size_in(smaller + 1, self.least - 1):
            smaller = size
        found = [{"size": size} for size in (larger, smaller) if 0 < size <= LARGEST_GROUP]
        return min(found, key=self.cost, default={"size": attempt(self.loosest())})

    def cost(self, change: Change) -> float:
        return 2 * math.log2(max(change["size"] / self.most, self.least / change["size"]))

    def words(self, change: Change) -> str:
        return f"{change['size']} people"


class NoSize(Relaxation):
    option, clause, is_drastic = "size", "subject", True

    def loosest(self) -> Change:
        return {"size": None}

    def words(self, change: Change) -> str:
        return "a community of any size"
