"""JSON replies, and the status of each kind of failure."""

import json
from collections.abc import Mapping
from typing import Any

from starlette.responses import Response

from mac_neo.engine.answer.answer import Answer
from mac_neo.errors import DatabaseError, InputError, NotFoundError
from mac_neo.progress import Progress
from mac_neo.service.limits import MOST_LISTED, MOST_PARTITIONS
from mac_neo.service.pool import CancelledError, QueueFullError, UnavailableError

RETRY_SECONDS = 2
STATUS_OF = {
    NotFoundError: 404,
    InputError: 400,
    QueueFullError: 429,
    CancelledError: 499,  # only the metrics see it: the client has left
    UnavailableError: 503,
    DatabaseError: 503,
}


def json_reply(data: Any, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """Escaping to ASCII lets any text through, even half a surrogate pair."""
    return Response(json.dumps(data, separators=(",", ":")), status, headers, "application/json")


def refusal(status: int, message: str, headers: Mapping[str, str] | None = None) -> Response:
    retry = {"Retry-After": str(RETRY_SECONDS)} if status in (429, 503) else {}
    return json_reply({"error": message}, status, {**retry, **(headers or {})})


def answer_json(answer: Answer, limit: int, progress: Progress) -> dict[str, Any]:
    """`answer.to_dict(limit)`, refused as soon as it is known to be too large."""
    count = min(limit or len(answer.partitions), len(answer.partitions))
    if count > MOST_PARTITIONS:
        raise InputError(f"A reply lists up to {MOST_PARTITIONS:,} partitions, not {count:,}. Set a limit.")
    data = answer.to_dict(1)
    if "unproved" in data:
        data["unproved"] = [partition.to_dict() for partition in answer.unproved[: limit or None]]
        for partition in data["unproved"]:
            data["names"] |= answer.names_of(partition["communities"][0])
    listed = sum(map(_size, data["partitions"]))
    for index in range(1, count):
        progress("Listing", index / count)
        data["partitions"].append(answer.partitions[index].to_dict())
        data["names"] |= answer.names_of(data["partitions"][-1]["communities"][-1])
        listed += _size(data["partitions"][-1])
        if listed > MOST_LISTED:
            raise InputError(
                f"A reply lists up to {MOST_LISTED:,} ids and coordinates. Set the limit to {index} or less."
            )
    return data


def _size(partition: dict[str, Any]) -> int:
    corners = sum(len(cell["corners"]) for cell in partition["cells"])
    return sum(map(len, partition["communities"])) + corners * len(partition["weights"])
