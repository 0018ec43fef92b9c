"""`mac-neo attach`."""

from typing import Annotated, Any, Literal

from typer import Option

from mac_neo.cli.commands.loading import (
    AT_TYPE,
    COST_PROPERTY,
    FRIEND_TYPE,
    JUNCTION_LABEL,
    LOCATION_PROPERTY,
    ROAD_TYPE,
    USER_ID,
    USER_LABEL,
    MaxSnap,
)
from mac_neo.cli.flags import DatasetName, Replace, with_flags
from mac_neo.cli.printing.formats import Format
from mac_neo.cli.printing.loads import report_dataset
from mac_neo.cli.session import session


def _attaching_flags(
    user_label: Annotated[str, USER_LABEL],
    user_id: Annotated[str, USER_ID],
    friend_type: Annotated[str, FRIEND_TYPE],
    junction_label: Annotated[str | None, JUNCTION_LABEL] = None,
    road_type: Annotated[str | None, ROAD_TYPE] = None,
    cost_property: Annotated[str | None, COST_PROPERTY] = None,
    at_type: Annotated[str | None, AT_TYPE] = None,
    location_property: Annotated[str | None, LOCATION_PROPERTY] = None,
    snap: Annotated[
        Literal["road", "junction"] | None,
        Option(help="Link users who have only a point to the nearest of these."),
    ] = None,
    max_snap: MaxSnap = 5000,
    create_indexes: Annotated[
        bool, Option("--create-indexes", help="Create the Neo4j indexes that would speed searches up.")
    ] = False,
    replace: Replace = False,
) -> dict[str, Any]:
    return locals()


@with_flags(attaching=_attaching_flags)
def attach(name: DatasetName, attaching: dict[str, Any], format: Format = "table") -> None:
    """Use a graph that is in Neo4j already. Nothing is copied."""
    with session() as (db, progress):
        attached = db.attach(name, **attaching, progress=progress)
    report_dataset(attached, format, "Attached")
