"""The number that everything stored carries, so that no release misreads what a later one wrote."""

from mac_neo.errors import DatabaseError

FORMAT = 1  # of whatever uses nothing newer, so that earlier releases still read it
NEWEST_FORMAT = 3


def check_format(what: str, number: object) -> None:
    """Refuse `what`, such as "The dataset 'demo'", unless this release can read its format."""
    if not isinstance(number, int) or number > NEWEST_FORMAT:
        raise DatabaseError(
            f"{what} has format {number}, and this mac-neo reads formats up to {NEWEST_FORMAT}. "
            "Upgrade mac-neo."
        )
