"""Seeded tests in the language, and seeded rubbish."""

import random

NAMES = ["a", "b", "home city", "km/h", "NOT x", "a - b", "size(l)", "é", "in", "1", "x IS NULL OR y", "a`b"]
VALUES = ["1", "-2.5", "+3", "1e3", ".5", "true", "FALSE", "null", "Leeds", "b", "a-b", "AND", "1970-01-03"]
VALUES += ['"x"', "'it''s'", '"C:\\new"', '"C:\\"', "`b`", '""', '"a AND b"', "9007199254740993"]
OPERATORS = ["<", "<=", "=", "==", "!=", "<>", ">=", ">", "≤", "≥", "≠"]
SCRAPS = [*NAMES, *VALUES, *OPERATORS, *"()[],+-*/`'\"\\.$\n\0", "OR", "NOT", "IN", "IS", "abs(", "coalesce("]
SCRAPS += ["date(", "size(", "2024-05-01T25:00", "l", "t", "9" * 30, "\ud800"]


def plain_texts(seed, count):
    pick = random.Random(seed).choice
    for _ in range(count):
        name, quote = pick(NAMES), pick(["", "", "`", '"', "'"])
        parts = [quote + name + quote, pick(OPERATORS), pick(VALUES)]
        yield "".join(pick(["", " ", "  "]) + part for part in parts)


def rubbish(seed, count):
    draw = random.Random(seed)
    for _ in range(count):
        yield draw.choice([" ", ""]).join(draw.choices(SCRAPS, k=draw.randint(1, 9)))


def cypher_test(draw, depth=3):
    """One that Neo4j evaluates too. n and m are floats, s text, l a list, b a truth value, and x anything."""

    def number(depth):
        if not depth or draw.random() < 0.4:
            return draw.choice(["n", "m", "n", "m", "2.0", "-1.5", "0.0", "size(l)", "size(s)"])
        one, other = number(depth - 1), number(depth - 1)
        forms = [f"{one} + {other}", f"({one} - {other})", f"{one} * {other}", f"{one} / 4.0", f"-({one})"]
        return draw.choice([*forms, f"abs({one})", f"coalesce({one}, {other})", f"sqrt(abs({one}))"])

    if depth and draw.random() < 0.75:
        one, other = cypher_test(draw, depth - 1), cypher_test(draw, depth - 1)
        return draw.choice(
            [f"{one} AND {other}", f"{one} or {other}", f"NOT {one}", f"NOT ({one} OR {other})"]
        )
    operator, text = (
        draw.choice(["<", "<=", "=", "<>", ">=", ">"]),
        draw.choice(["'a'", '"b"', "'B'", "'é\\''"]),
    )
    return draw.choice(
        [
            f"n + {number(2)} {operator} {number(1)}",
            f"{draw.choice('nmx')} {operator} {draw.choice(['2', '-1.5', '3'])}",
            f"2 {operator} {draw.choice('nmx')} <= 3",
            f"{draw.choice('sx')} {operator} {text}",
            f"x {draw.choice(['=', '<>'])} {draw.choice('nsl')}",
            f"{draw.choice('nslbx')} IS {draw.choice(['', 'NOT '])}NULL",
            f"{draw.choice('sx')} IN [{text}, 'a', 2]",
            f"{draw.choice('nx')} IN {draw.choice(['[2, 3.0]', '[]', '[-1.5]'])}",
            f"{draw.choice([text, 's', 'x'])} IN l",
            f"coalesce(s, x) = {text}",
            draw.choice(["b", "b = false", "l = ['a']"]),
        ]
    )
