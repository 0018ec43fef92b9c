"""Which older models a comparison runs, checked before anything is read."""

from collections.abc import Iterable
from dataclasses import dataclass

from mac_neo.engine.question import check_count
from mac_neo.errors import InputError
from mac_neo.spelling import Spelling

MODELS = ("influ", "influ+", "sky", "sky+", "atc")
DEFAULT_LIMIT = 3

MODEL = Spelling("models", "--model")
KEYWORD = Spelling("keywords", "--keyword")
HOPS = Spelling("hops")


@dataclass(frozen=True)
class Plan:
    models: list[str]
    keywords: list[tuple[str, str]]  # each a property and a word
    hops: int | None
    limit: int  # 0 for all

    @property
    def properties(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.keywords))


def plan(
    models: str | Iterable[str] | None, keywords: str | Iterable[str], hops: int | None, limit: int
) -> Plan:
    wanted = [_keyword(text) for text in _texts(keywords)]
    chosen = _texts(models) or [model for model in MODELS if wanted or model != "atc"]
    for model in chosen:
        if model not in MODELS:
            raise InputError(f"Unknown model {model!r}. Choose from {', '.join(MODELS)}.")
    a_keyword = KEYWORD.set_to("PROPERTY=WORD")
    if "atc" in chosen and not wanted:
        raise InputError(f"The model atc needs a keyword. Add {a_keyword}.")
    if "atc" not in chosen and (wanted or hops is not None):
        missing = MODEL.set_to("atc") if wanted else a_keyword
        raise InputError(f"Only the model atc uses {KEYWORD} and {HOPS}. Add {missing}.")
    hops = None if hops is None else check_count("hops", hops, least=1)
    return Plan(chosen, wanted, hops, check_count("limit", limit, least=0))


def _texts(given: str | Iterable[str] | None) -> list[str]:
    return list(dict.fromkeys(map(str, [given] if isinstance(given, str) else given or ())))


def _keyword(text: str) -> tuple[str, str]:
    name, _, word = (part.strip() for part in text.partition("="))
    if not name or not word:
        raise InputError(f"Cannot read the keyword {text!r}. Write PROPERTY=WORD, such as interests=jazz.")
    return name, word
