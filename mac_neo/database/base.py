"""What all the parts of `Database` share."""

from typing import Any, Self

from mac_neo.store.driver.connection import Connection

Report = dict[str, Any]  # what the command of the same name prints as JSON


class Connected:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection  # for mac-neo's own packages: not a public name

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. The server keeps running."""
        self.connection.close()
