"""`mac-neo attach`."""

from typing import Annotated, Any

from typer import Option

from mac_neo.cli.commands.loading import storing_session
from mac_neo.cli.flags import DatasetName, FixedRoads, Replace, with_flags
from mac_neo.cli.printing.formats import Format
from mac_neo.cli.printing.loads import report_dataset
from mac_neo.errors import InputError

Text = str | None
Texts = list[str] | None


def _attaching_flags(
    user_label: Annotated[
        Texts, Option(metavar="LABEL", help="The users' label. Repeat it for more.")
    ] = None,
    user_id: Annotated[Text, Option(metavar="PROPERTY", help="The property that identifies a user.")] = None,
    friend_type: Annotated[
        Texts, Option(metavar="TYPE", help="The relationship between friends. Repeat it for more.")
    ] = None,
    friend_pattern: Annotated[
        Text, Option(metavar="CYPHER", help="Or what follows MATCH, over `user` and `friend`.")
    ] = None,
    attribute: Annotated[
        Texts, Option(metavar="NAME=CYPHER", help="A number, text or list computed from `user`. Repeat it.")
    ] = None,
    param: Annotated[
        Texts, Option(metavar="NAME=VALUE", help="The default of a $NAME in the Cypher. Repeat it for more.")
    ] = None,
    user_filter: Annotated[
        Text, Option(metavar="CYPHER", help="A predicate on `user`. Those who fail it are no users.")
    ] = None,
    name_property: Annotated[
        Text, Option(metavar="PROPERTY", help="What to call a user on screen. Default: name.")
    ] = None,
    location_property: Annotated[
        Text, Option(metavar="PROPERTY", help="The property that holds a point.")
    ] = None,
    location: Annotated[Text, Option(metavar="CYPHER", help="Or a point computed from `user`.")] = None,
    junction_label: Annotated[
        Text, Option(metavar="LABEL", help="The junctions' label. Without roads, -t is a straight line.")
    ] = None,
    junction_id: Annotated[
        Text, Option(metavar="PROPERTY", help="The property that identifies a junction. Default: id.")
    ] = None,
    road_type: Annotated[
        Texts, Option(metavar="TYPE", help="The relationship between junctions. Repeat it for more.")
    ] = None,
    cost_property: Annotated[
        Text, Option(metavar="PROPERTY", help="The property that holds a road's cost.")
    ] = None,
    cost_unit: Annotated[
        Text, Option(metavar="UNIT", help="Of the costs: metres, km, miles, seconds, minutes or hours.")
    ] = None,
    one_way: Annotated[bool, Option("--one-way", help="Roads lead only in their stored direction.")] = False,
    at_type: Annotated[
        Text, Option(metavar="TYPE", help="The relationship from a user to a junction.")
    ] = None,
    at_pattern: Annotated[
        Text, Option(metavar="CYPHER", help="Or what follows MATCH, over `user` and `junction`.")
    ] = None,
    snap: Annotated[
        Text,
        Option(metavar="road|junction", help="Link users who have only a point to the nearest of these."),
    ] = None,
    max_snap: Annotated[
        float | None,
        Option(metavar="DISTANCE", help="Users farther than this from any road get no place. Default: 5000."),
    ] = None,
    fixed_roads: FixedRoads = False,
    create_indexes: Annotated[
        bool, Option("--create-indexes", help="Create the Neo4j indexes that would speed searches up.")
    ] = False,
    replace: Replace = False,
) -> dict[str, Any]:
    given = {name: value for name, value in locals().items() if value is not None}
    return given | {"attribute": _attributes(attribute or [])}


def _attributes(texts: list[str]) -> dict[str, str]:
    expressions: dict[str, str] = {}
    for text in texts:
        name, _, expression = map(str.strip, text.partition("="))
        if not name or not expression or set(name) & set("({["):
            raise InputError(
                f"--attribute takes NAME=EXPRESSION, such as 'age=2025 - user.born', not {text!r}."
            )
        if expressions.setdefault(name, expression) != expression:
            raise InputError(f"--attribute defines {name!r} twice. Give each its own name.")
    return expressions


@with_flags(attaching=_attaching_flags)
def attach(name: DatasetName, attaching: dict[str, Any], format: Format = "table") -> None:
    """Use a graph that is in Neo4j already. Nothing is copied. With a name alone, it proposes the flags."""
    with storing_session() as (db, progress):
        attached = db.attach(name, **attaching, progress=progress)
    report_dataset(attached, format, "Attached")
