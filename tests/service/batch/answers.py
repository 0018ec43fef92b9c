"""Holds a batch's answers to those of a single process."""

import json
import uuid

import pytest

FLAGS = ["-k", "3", "-w", "x1=0.2:0.22", "-w", "x2=0.3:0.32", "-w", "x3", "--limit", "3"]
QUESTION = {"k": 3, "weights": {"x1": (0.2, 0.22), "x2": (0.3, 0.32), "x3": None}}


def one_for_each(users, folder):
    file, batch = folder / "queries.csv", uuid.uuid4().hex
    file.write_text("name,query\n" + "".join(f"{batch}-{user},{user}\n" for user in users))
    return file


def lines_of(file):
    answers = file.with_suffix(".answers.jsonl")
    return answers.read_text().split("\n")[:-1] if answers.exists() else []


def check_answers(db, dataset, users, file):
    answers = [json.loads(line) for line in lines_of(file)]
    assert sorted(answer["query"][0] for answer in answers) == sorted(users)
    for answer in answers:
        alone = db.search(dataset, answer["query"], **QUESTION).to_dict(3)
        assert answer["shares"] == pytest.approx(alone["shares"])
        assert answer["partitions"] == alone["partitions"]
    assert any(answer["partition_count"] > 1 for answer in answers)
