"""Reads weights and constraints as people type them: `x1=0.1:0.5` and `x1 >= 2*x2`."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from mac_neo.errors import InputError

LONGEST_TEXT = 1000
DEEPEST_NESTING = 20
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3}(?![0-9]))?"
# The signs with which `left - right` is at least 0. Borders have no volume, so > is read as >=.
COMPARISONS = {">=": [1], "≥": [1], ">": [1], "<=": [-1], "≤": [-1], "<": [-1], "==": [1, -1], "=": [1, -1]}

# A coefficient for each attribute, then the constant. Fractions keep 0.1 + 0.2 - 0.3 at zero.
Linear = list[Fraction]


def parse_weights(texts: Iterable[str]) -> dict[str, float | tuple[float, float] | None]:
    """Read `name`, `name=value` or `name=low:high`, where either end may be left out. 20% is 0.2.

    >>> parse_weights(["x1=0.1:0.5", "x2=30%", "x3"])
    {'x1': (0.1, 0.5), 'x2': 0.3, 'x3': None}
    """
    weights: dict[str, float | tuple[float, float] | None] = {}
    for text in texts:
        _check_length(text)
        has_weight = "=" in text and not text.rstrip().endswith(")")  # as `(age >= 18)` has none
        name, value = (part.strip() for part in (text.rsplit("=", 1) if has_weight else (text, "")))
        if name.endswith(("<", ">", "!")) and value:
            raise InputError(
                f"In the weight {text!r}, the = starts a range. To weigh a test, write ({text})."
            )
        if name in weights:
            raise InputError(f"The weight of {name!r} is given twice. Give it once, as {name}=LOW:HIGH.")
        ends = [end.strip() for end in value.split(":")]
        if not name or len(ends) > 2 or not all(re.fullmatch(f"([-+]?{NUMBER}( ?%)?)?", end) for end in ends):
            raise InputError(f"Cannot read the weight {text!r}. Write NAME, NAME=30% or NAME=0.1:0.5.")
        if len(ends) == 2:
            weights[name] = (_weight(ends[0] or "0"), _weight(ends[1] or "1"))
        else:
            weights[name] = _weight(value) if value else None
    return weights


def weight_text(attribute: str, low: float, high: float) -> str:
    """What `parse_weights` reads as this range."""
    if (low, high) == (0, 1) and "=" not in attribute:
        return attribute
    return f"{attribute}=" + ":".join(repr(end).removesuffix(".0") for end in dict.fromkeys((low, high)))


def _weight(text: str) -> float:
    number = float(text.removesuffix("%"))
    return float(f"{number / 100:.15g}") if text.endswith("%") else number  # 1.1% is 0.011, to the last bit


def parse_where(text: str, attributes: Sequence[str]) -> list[list[float]]:
    """Read a linear constraint as rows `a` with `a·w >= 0`. A name may stand in backticks.

    >>> parse_where("x1 >= 2*x2", ["x1", "x2"])
    [[0.5, -1.0]]
    """
    _check_length(text)
    rows = []
    for *coefficients, constant in _Parser(text, attributes).comparisons():
        row = [coefficient + constant for coefficient in coefficients]  # the weights sum to 1
        largest = max(map(abs, row)) or 1
        rows.append([float(entry / largest) for entry in row])
    return rows


def _check_length(text: str) -> None:
    if len(text) > LONGEST_TEXT:
        raise InputError(f"{text[:30]!r}… is over {LONGEST_TEXT} characters long. Shorten it.")


class _Parser:
    """Recursive descent over comparisons of sums of products."""

    def __init__(self, text: str, attributes: Sequence[str]) -> None:
        self.text = text
        self.rest = text.strip()
        self.attributes = list(attributes)

    def comparisons(self) -> list[Linear]:
        differences: list[Linear] = []
        left = self.sum(0)
        while symbol := self.take("|".join(COMPARISONS)):
            right = self.sum(0)
            differences += [[sign * (a - b) for a, b in zip(left, right)] for sign in COMPARISONS[symbol]]
            left = right
        if self.rest or not differences:
            raise self.expected(">=, <= or =")
        return differences

    def sum(self, depth: int) -> Linear:
        total = self.product(depth)
        while symbol := self.take("[-+]"):
            total = [a + b if symbol == "+" else a - b for a, b in zip(total, self.product(depth))]
        return total

    def product(self, depth: int) -> Linear:
        left = self.factor(depth)
        while (symbol := self.take("[*/]")) or (not any(left[:-1]) and re.match(r"[^\W\d]|[`(]", self.rest)):
            right = self.factor(depth)
            if symbol != "/" and any(right[:-1]):
                left, right = right, left
            if any(right[:-1]):
                raise self.refusal("it is not linear. Multiply and divide weights by numbers only")
            if symbol == "/" and not right[-1]:
                raise self.refusal("it divides by zero. Correct the number")
            left = [a / right[-1] if symbol == "/" else a * right[-1] for a in left]
        return left

    def factor(self, depth: int) -> Linear:
        if depth > DEEPEST_NESTING:
            raise self.refusal(f"it nests over {DEEPEST_NESTING} deep. Simplify it")
        if name := self.name():
            return [Fraction(name == other) for other in self.attributes] + [Fraction(0)]
        if number := self.take(NUMBER):
            return [Fraction(0)] * len(self.attributes) + [Fraction(number) / (100 if self.take("%") else 1)]
        if sign := self.take("[-+]"):
            return [a if sign == "+" else -a for a in self.factor(depth + 1)]
        if not self.take(r"\("):
            raise self.expected(f"a number or one of {self.attributes}")
        inner = self.sum(depth + 1)
        if not self.take(r"\)"):
            raise self.expected("a closing bracket")
        return inner

    def name(self) -> str:
        """The longest attribute that the rest starts with. One that looks like a number needs backticks."""
        for name in sorted(filter(None, self.attributes), key=len, reverse=True):
            if self.take(re.escape("`" + name.replace("`", "``") + "`") + "(?!`)"):
                return name
            if not re.fullmatch(NUMBER, name) and self.take(re.escape(name) + r"(?!\w)"):
                return name
        return ""

    def take(self, pattern: str) -> str:
        match = re.match(pattern, self.rest)
        if not match:
            return ""
        self.rest = self.rest[match.end() :].lstrip()
        return match.group()

    def expected(self, what: str) -> InputError:
        place = repr(self.rest[:20]) if self.rest else "its end"
        return self.refusal(f"expected {what} at {place}. Write it like 'a >= 2*b'")

    def refusal(self, fault: str) -> InputError:
        return InputError(f"Cannot read the constraint {self.text!r}: {fault}.")
