"""`mac-neo load` and `mac-neo generate`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from mac_neo.cli.flags import DatasetName, FixedRoads, Replace, with_flags
from mac_neo.cli.printing.formats import Format
from mac_neo.cli.printing.loads import report_dataset
from mac_neo.cli.printing.terminal import progress_bar
from mac_neo.cli.session import session
from mac_neo.progress import Progress

if TYPE_CHECKING:
    from mac_neo.database import Database

Distribution = Literal["independent", "correlated", "anti-correlated"]
Dimensions = Annotated[int, Option(metavar="D", help="How many attributes to generate, named x1, x2, ...")]
Seed = Annotated[int, Option(metavar="N", help="The same seed generates the same data.")]
MaxSnap = Annotated[
    float, Option(metavar="DISTANCE", help="Users farther than this from any road get no place.")
]
CostUnit = Annotated[
    Literal["metres", "km", "miles", "seconds", "minutes", "hours"] | None,
    Option(help="The unit of the costs, where it cannot be known."),
]
OneWay = Annotated[bool, Option("--one-way", help="Roads keep their direction.")]

USER_LABEL = Option(metavar="LABEL", help="The users' label.")
USER_ID = Option(metavar="PROPERTY", help="The property that identifies a user.")
FRIEND_TYPE = Option(metavar="TYPE", help="The relationship between friends.")
JUNCTION_LABEL = Option(metavar="LABEL", help="The junctions' label.")
ROAD_TYPE = Option(metavar="TYPE", help="The relationship between junctions.")
COST_PROPERTY = Option(metavar="PROPERTY", help="The property that holds a road's cost.")
AT_TYPE = Option(metavar="TYPE", help="The relationship from a user to a junction.")
LOCATION_PROPERTY = Option(metavar="PROPERTY", help="The property that holds a point.")


def _reading_flags(
    friends: Annotated[
        Path | None, Option(metavar="FILE", help="Friendships: pairs of user ids, lists, or a matrix.")
    ] = None,
    users: Annotated[Path | None, Option(metavar="FILE", help="Users: ids, attributes and places.")] = None,
    roads: Annotated[
        Path | None, Option(metavar="FILE", help="Roads: a table, a graph, OpenStreetMap or other geodata.")
    ] = None,
    junctions: Annotated[Path | None, Option(metavar="FILE", help="The junctions' coordinates.")] = None,
    checkins: Annotated[
        Path | None, Option(metavar="FILE", help="Check-ins, which give users a place and attributes.")
    ] = None,
    id_column: Annotated[
        str | None, Option(metavar="COLUMN", help="The users' column that friendships refer to.")
    ] = None,
    name_column: Annotated[
        str | None, Option(metavar="COLUMN", help="What to call a user on screen. Default: name.")
    ] = None,
    list_column: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="A users' column of lists, such as 1B|DH. Repeatable."),
    ] = None,
    text_column: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="A users' column to keep as text, whatever it holds. Repeatable."),
    ] = None,
    repeated_users: Annotated[
        Literal["refuse", "first", "last"], Option(help="Which row counts if a user has several that differ.")
    ] = "refuse",
    friend_columns: Annotated[
        str | None,
        Option(metavar="A,B", help="The column of a user, and then those that name their friends."),
    ] = None,
    friend_separator: Annotated[
        str | None, Option(metavar="MARK", help="What parts the friends in a cell: a mark, space or none.")
    ] = None,
    adjacency: Annotated[
        bool, Option("--adjacency", help="Each row of --friends is a user and all their friends.")
    ] = False,
    matrix: Annotated[
        bool, Option("--matrix", help="--friends has a row and a column for each user.")
    ] = False,
    friends_by: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="Those who share a value of this column are friends. Repeatable."),
    ] = None,
    friend_filter: Annotated[
        list[str] | None,
        Option(metavar="TEST", help="Only rows that pass make friends, as in 'weight > 0'. Repeatable."),
    ] = None,
    road_columns: Annotated[
        str | None, Option(metavar="FROM,TO", help="The columns of a road's two ends.")
    ] = None,
    point_columns: Annotated[
        str | None, Option(metavar="LAT,LON", help="The columns of coordinates. X,Y if planar.")
    ] = None,
    geometry_column: Annotated[
        str | None, Option(metavar="COLUMN", help="The column of points or lines, such as WKT.")
    ] = None,
    junction_column: Annotated[
        str | None, Option(metavar="COLUMN", help="The users' column that names a junction.")
    ] = None,
    layer: Annotated[
        str | None, Option(metavar="NAME", help="The layer of a GeoPackage or of zipped shapefiles.")
    ] = None,
    cost: Annotated[
        Literal["file", "metres", "seconds"], Option(help="What a road costs, and so the unit of -t.")
    ] = "file",
    cost_column: Annotated[str | None, Option(metavar="COLUMN", help="The roads' column of costs.")] = None,
    cost_unit: CostUnit = None,
    one_way: OneWay = False,
    travel: Annotated[
        Literal["any", "drive", "walk"], Option(help="Which OpenStreetMap ways count, and at what speed.")
    ] = "any",
    snap: Annotated[Literal["road", "junction"], Option(help="Put users on the nearest of these.")] = "road",
    max_snap: MaxSnap = 5000,
    join_within: Annotated[
        float, Option(metavar="DISTANCE", help="Join dead ends to junctions this close.")
    ] = 0,
    largest_piece: Annotated[
        bool, Option("--largest-piece", help="Drop roads that do not meet the rest.")
    ] = False,
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether first rows name the columns, if in doubt.")
    ] = None,
    header_row: Annotated[
        list[str] | None,
        Option(metavar="FILE=ROW", help="A file's header, as in users=5, users=1-2, or users=0 for none."),
    ] = None,
    sheet: Annotated[
        list[str] | None, Option(metavar="FILE=NAME", help="A workbook's sheet, as in friends=Connections.")
    ] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="Such as cp1251. Default: detected.")] = None,
    decimal: Annotated[Literal["auto", "point", "comma"], Option(help="The decimal mark.")] = "auto",
    dates: Annotated[
        Literal["auto", "day-first", "month-first"], Option(help="How to read a date such as 01/02/2024.")
    ] = "auto",
    coordinates: Annotated[Literal["auto", "degrees", "planar"], Option(help="What x and y are.")] = "auto",
    crs: Annotated[
        str | None, Option(metavar="CODE", help="The projection of x and y, such as EPSG:27700.")
    ] = None,
    attributes: Annotated[Distribution | None, Option(help="Give the users generated attributes.")] = None,
    dimensions: Dimensions = 3,
    place: Annotated[bool, Option("--place", help="Put every user at a random spot on the roads.")] = False,
    seed: Seed = 0,
) -> dict[str, Any]:
    return locals()


def _generating_flags(
    users: Annotated[int, Option(metavar="N", help="How many users.")] = 10_000,
    friendships: Annotated[int | None, Option(metavar="N", help="Default: five for each user.")] = None,
    junctions: Annotated[
        int | None, Option(metavar="N", help="0 for no roads. Default: a third of the users.")
    ] = None,
    attributes: Annotated[Distribution, Option(help="How the attributes relate.")] = "independent",
    dimensions: Dimensions = 3,
    seed: Seed = 0,
) -> dict[str, Any]:
    return locals()


def _storing_flags(
    replace: Replace = False,
    index: Annotated[bool, Option("--index/--no-index", help="Whether to build the road index.")] = True,
    fixed_roads: FixedRoads = False,
    user_label: Annotated[str, USER_LABEL] = "User",
    user_id: Annotated[str, USER_ID] = "id",
    friend_type: Annotated[str, FRIEND_TYPE] = "FRIEND",
    junction_label: Annotated[str, JUNCTION_LABEL] = "Junction",
    road_type: Annotated[str, ROAD_TYPE] = "ROAD",
    cost_property: Annotated[str, COST_PROPERTY] = "cost",
    at_type: Annotated[str, AT_TYPE] = "AT",
    location_property: Annotated[str, LOCATION_PROPERTY] = "location",
    share_labels: Annotated[
        bool, Option("--share-labels", help="Add to labels that hold other nodes already.")
    ] = False,
) -> dict[str, Any]:
    return locals()


@contextmanager
def storing_session() -> Iterator[tuple["Database", Progress]]:
    """A session that compiles from before the server starts, and waits for that only after its work."""
    from mac_neo.warming.background import compiling

    with progress_bar() as waiting, compiling(waiting), session() as opened:
        yield opened


@with_flags(reading=_reading_flags, storing=_storing_flags)
def load(
    name: DatasetName,
    reading: dict[str, Any],
    storing: dict[str, Any],
    dry_run: Annotated[bool, Option("--dry-run", help="Print the report and write nothing.")] = False,
    format: Format = "table",
) -> None:
    """Read files into Neo4j as a dataset. Their formats are recognised from their content."""
    from mac_neo.readers.assemble import read_network

    if dry_run:
        from mac_neo.store.datasets.dataset import check_name

        check_name(name)
        with progress_bar() as progress:
            loaded = read_network(**reading, progress=progress).report(name)
    else:
        with storing_session() as (db, progress):
            loaded = db.load(name, **reading, **storing, progress=progress)
    report_dataset(loaded, format, "Would load" if dry_run else "Loaded", stored=not dry_run)


@with_flags(generating=_generating_flags, storing=_storing_flags)
def generate(
    name: DatasetName, generating: dict[str, Any], storing: dict[str, Any], format: Format = "table"
) -> None:
    """Make up a road-social network, and store it as a dataset."""
    with storing_session() as (db, progress):
        generated = db.generate(name, **generating, **storing, progress=progress)
    report_dataset(generated, format, "Generated")
