"""The number that everything stored carries, so that no release misreads what a later one wrote."""

from mac_neo.errors import DatabaseError

FORMAT = 1


def check_format(what: str, number: object) -> None:
    """Refuse `what`, such as "The dataset 'demo'", unless this release can read its format."""
    if not isinstance(number, int) or number > FORMAT:
        raise DatabaseError(
            f"{what} has format {number}, and this mac-neo reads formats up to {FORMAT}. Upgrade mac-neo."
        )
