"""Decides whether a table's first row is a header, and asks when the files leave doubt."""

import re
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import names
from mac_neo.readers.tables.dates import looks_like_a_date
from mac_neo.readers.tables.ids import NO_IDS
from mac_neo.readers.tables.numeric import is_number, is_word
from mac_neo.readers.tables.table import TEXT, Table
from mac_neo.spelling import storing

_STRUCTURED = re.compile(
    r'(?i)".*"$|\(?(:\w+)* ?\{.+\}\)?$|\d{4}-\d\d-\d\d|'
    r"(srid=\d+;)?\w*(point|linestring)( z)? ?\(|0[01]\w{40,}$"
)
_YEAR = r"(19|20)\d\d"


@dataclass
class Role:
    """What a file is given as, and the ids from the files read before that it may refer to."""

    name: str  # friends, users, roads, junctions or checkins
    known_ids: pa.Array = field(default_factory=lambda: NO_IDS)

    @property
    def is_pairs(self) -> bool:
        return self.name in ("friends", "roads")


def is_header(first: list[str], body: Table, line: int, role: Role, reading: Reading) -> bool:
    """The flag settles each doubtful file. If there is none, it speaks of the friends file, read last."""
    where = f"{body.name}, {body.unit} {line}"
    is_named = role.name in ("friends", "users") and reading.names_one_of(first)
    evident = is_named or _evidence(first, body, role)
    if reading.header is None:
        if evident is None and _are_the_only_strangers(first, body, role):
            reading.warn(
                f"{where}: took {quoted(*first)} for a header. "
                f"If it is data, give {storing('header').set_to(False)}."
            )
            return True
        if evident is None:
            raise InputError(
                f"{where}: {quoted(*first)} could be a header or a row of data. "
                f"Give {storing('header').set_to(True)} or {storing('header').set_to(False)}, "
                f"or {storing('header_row')} if the header is further down."
            )
        return evident
    numbered = first == [str(number) for number in range(len(first))]  # as pandas names columns
    if evident is None:
        reading.header_was_needed = True
    elif not (role.name == "friends" and not reading.header_was_needed) and not (numbered and reading.header):
        if evident != reading.header:
            reading.warn(
                f"{where}: {quoted(*first)} looks like {'a header' if evident else 'data'}, so "
                f"{storing('header').set_to(reading.header)} was left to the other files. "
                f"To overrule that, give {header_flag(role.name, 0 if evident else line)}."
            )
        return evident
    elif evident != reading.header:
        reading.header_was_needed = True
        reading.warn(
            f"{where}: took {quoted(*first)} for {'a header' if reading.header else 'data'}, as told."
        )
    return reading.header


def header_flag(role: str, line: int) -> str:
    """How to say in which line a file has its header. 0 is for none."""
    return storing("header_row").set_to(f"{role}={line}")


def _evidence(first: list[str], body: Table, role: Role) -> bool | None:
    """True for a header, False for data, None for doubt."""
    samples = [values[:200].drop_null().to_pylist() for values in body.columns.values()]
    numeric = [any(map(is_number, sample)) and not any(map(is_word, sample)) for sample in samples]
    word_over_numbers = any(is_word(cell) and numbers for cell, numbers in zip(first, numeric))
    known_names = sum(map(names.is_known, first))
    if not any(first[1:]) and _is_like(first[0], samples[0]):
        return False  # an id with no values
    if first[0] == "" and first[1:] == [str(number) for number in range(len(first) - 1)]:
        return True  # pandas, with its index and no column names
    if all(map(names.TYPED.fullmatch, first)) or re.search(r":(ID|START_ID)\b", " ".join(first)):
        return True
    if any(is_word(cell) and _are_structured(cell, sample) for cell, sample in zip(first, samples)):
        return True
    if role.name == "friends" and _heads_a_matrix(first, samples, len(body)):
        return True
    if any(len(cell) > 3 and cell.endswith("?") and " " in cell for cell in first[1:]) and all(
        map(is_word, first)
    ):
        return True  # a survey's questions
    if word_over_numbers and known_names and not (role.is_pairs and any(map(is_number, first))):
        return True

    ids = pa.array([cell for cell in first if is_word(cell)], TEXT)
    known = pc.is_in(ids, role.known_ids).true_count
    recurs = known > 0 or any(pc.is_in(values, ids).true_count for values in body.columns.values())
    if any(cell and not is_word(cell) for cell in first):
        return _evidence_with_numbers(first, samples, word_over_numbers and not recurs, role)
    if recurs:
        return None if known < 2 and known_names >= min(2, len(first)) else False
    if word_over_numbers:
        return True
    alike = all(_is_like(cell, sample) for cell, sample in zip(first, samples))
    people = sum(map(names.is_person, first))
    if known_names >= min(2, len(first)) or (known_names and not role.is_pairs) or people:
        return None if alike else True
    return False if alike or not len(body) else None


def _evidence_with_numbers(
    first: list[str], samples: list[list[str]], stray_word: bool, role: Role
) -> bool | None:
    """A row with numbers is data, unless it reads like `id,2019,2020` or like `0,1` over names."""
    is_named = len(first[0]) > 1 and names.plain(first[0]) in names.USER_ID
    years = [sample for cell, sample in zip(first, samples) if re.fullmatch(_YEAR, cell)]
    over_others = [sample and not any(re.fullmatch(_YEAR, cell) for cell in sample) for sample in years]
    if not role.is_pairs and (is_named or names.is_person(first[0])):
        return True
    if not role.is_pairs and is_word(first[0]) and len(years) > 1 and all(over_others):
        return True
    over_names = first[:2] == ["0", "1"] and bool(samples[0]) and all(map(is_word, samples[0] + samples[1]))
    return None if stray_word or over_names else False


def _heads_a_matrix(first: list[str], samples: list[list[str]], rows: int) -> bool:
    """Whether the first row names those whom one column names, over cells that name nobody."""
    at = max(range(min(len(first), len(samples))), key=lambda at: len(set(first) & set(samples[at])))
    labels, side = set(first[:at] + first[at + 1 :]) - {""}, set(samples[at])
    cells = {cell for sample in samples[:at] + samples[at + 1 :] for cell in sample}
    if len(labels) < 3 or len(labels) < len(first) - 2 or not cells:
        return False
    if not any(map(is_word, labels)):  # numbers could as well be an adjacency list
        return not is_number(first[at]) and len(labels & side) >= 0.8 * min(len(labels), 200)
    is_square = rows == len(first) and all(map(is_word, first))  # with names along its top only
    return not labels & cells and (len(labels & side) >= 3 or is_square)


def _are_structured(cell: str, sample: list[str]) -> bool:
    """Whether a plain word stands over shapes, maps, dates or a query's quoted strings."""
    own, *others = (_STRUCTURED.match(each) or looks_like_a_date(each) for each in (cell, *sample))
    return bool(sample) and not own and all(others)


def _is_like(cell: str, sample: list[str]) -> bool:
    """Whether the cell has the one pattern of the ids under it, as v1 has over v2 and v30."""
    patterns = {re.sub(r"\d+", "0", each) for each in [cell, *sample]}
    return bool(sample) and len(patterns) == 1 and "0" in patterns.pop()


def _are_the_only_strangers(first: list[str], body: Table, role: Role) -> bool:
    """Whether all ids but the first row's are known, from another file or from the first column."""
    if (
        not role.is_pairs
        or not all(map(is_word, first))
        or pc.is_in(pa.array(first, TEXT), role.known_ids).true_count
    ):
        return False
    columns = list(body.columns.values())
    if len(columns) > 2 and len(set(first)) == len(first) and not len(role.known_ids):
        return any(pc.is_in(other, columns[0]).true_count > len(body) / 2 for other in columns[1:])
    are_known = [not pc.is_in(column.drop_null(), role.known_ids).false_count for column in columns]
    return all(are_known[:2]) or (len(columns) > 2 and any(are_known))
