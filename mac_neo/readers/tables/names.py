"""The names that people give to columns. In each list the first name found wins."""

import re

from mac_neo.readers.tables import units


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


USER_ID = _names("id userid uid personid memberid customerid user nodeid node vertexid vertex person member")
JUNCTION_ID = _names("junctionid junction nodeid node id osmid vertexid vertex intersection")
USER_JUNCTION = _names(
    "junction junctionid nearestjunction roadnode nearestnode intersection node nodeid at osmid location"
)
ROW_ID = _names("id edgeid roadid linkid eid fid gid objectid index key osmid")
PLACE_ID = _names("locationid placeid venueid poiid businessid spotid locid location place venue poi")
LONGITUDE = _names("lon longitude lng long homelon homelongitude longitud längengrad")
LATITUDE = _names("lat latitude homelat homelatitude latitud breitengrad")
X = _names("x xcoord xcoordinate easting")
Y = _names("y ycoord ycoordinate northing")
_METRES = _names("metres meters lengthm distancem")
SECONDS = _names("seconds traveltime traveltimes duration")
COST = (
    *_names("cost weight length distance l2distance dist len"),
    *_METRES,
    *SECONDS,
    "time",
    "minutes",
    "km",
)
ONE_WAY = _names("oneway isoneway")
SPEED = _names("speedkph speedkmh speedmph maxspeed maxspeedmph speedlimit speedlimitmph")
GEOMETRY = _names("geometry geom thegeom wkt wkb wkbgeometry shape geog geography")
POINT = _names(
    "coordinates coordinate coords coord location position pos point gps geo geopoint geolocation loc home "
    "homelocation latlon latlng latlong latitudelongitude lonlat lnglat longlat longitudelatitude xy"
)
FRIEND_LIST = _names(
    "friends friendids friendlist friendslist follows following followers connections contacts neighbours "
    "neighbors knows adjacency targets"
)
_OTHERS = _names("name username label labels type timestamp date highway")
FIRST_NAME = _names("firstname givenname forename first vorname prénom")
LAST_NAME = _names("lastname familyname surname last nachname nom")
_PEOPLE = _names(
    "user person people member player pupil student employee staff athlete respondent participant attendee "
    "author actor customer worker colleague child"
)
_GROUPS = _names(
    "team group project class club department dept course squad committee event meeting movie film paper "
    "company organisation organization school household room channel board crew unit"
)
_ORDINALS = _names("first second third fourth fifth sixth seventh eighth ninth tenth st nd rd th a b c d e")
_AGAINST = re.compile(
    r"(?i)\b(not|never|least|apart|avoid\w*|dislike\w*|enem\w+|rivals?|conflicts?|clash\w*|block\w*|separate\w*"
    r"|away|exclude\w*|nicht|doesn t|don t|can t|won t|wouldn t|cannot)\b"
)

_END_WORDS = [
    pair.split("/")
    for pair in _names(
        "source/target from/to src/dst src/dest source/destination source/dest origin/destination start/end "
        "u/v 1/2 a/b user/friend person/friend id/friend follower/followee follower/followed tail/head"
    )
]
_END_NOUNS = ("", "id", "node", "nodeid", "user", "userid", "junction", "vertex", "person", "friend", "name")
ENDS = tuple(
    pair
    for first, second in _END_WORDS
    for noun in _END_NOUNS
    for pair in ((first + noun, second + noun), (noun + first, noun + second))
    if noun or first not in ("1", "a")  # on their own, these are more often ids
)
_END_MARKS = {"x", "y", "left", "right", "first", "second", "other"}
_END_MARKS |= {word for pair in _END_WORDS for word in pair} - {"user", "person", "friend", "id"}

# A heading of neo4j-admin's or APOC's, such as `age:int`, `:START_ID(Person)` or `home:point{crs:WGS-84}`.
TYPED = re.compile(
    r"(?i)(?P<name>.*?):(?P<type>id|start_id|end_id|label|type|ignore|int|long|short|byte|float|double|boolean|"
    r"char|string|point|date|(local)?(date)?time|duration)(?P<list>\[\])?(\(.*\))?(\{.*\})?"
)

_KNOWN = {*USER_ID, *JUNCTION_ID, *USER_JUNCTION, *ROW_ID, *PLACE_ID, *LONGITUDE, *LATITUDE, *X, *Y, *COST}
_KNOWN |= {
    *_OTHERS,
    "firstname",
    "lastname",
    "surname",
    *ONE_WAY,
    *GEOMETRY,
    *FRIEND_LIST,
    "coordinates",
    *(name for pair in ENDS for name in pair),
}


def plain(name: str) -> str:
    """A name without its case, punctuation or unit: `Length (m)` is `length`, `:START_ID` is `startid`."""
    return re.sub(r"(?<=.)[(\[][^()\[\]]{0,20}[)\]]\s*$|[\W_]", "", name.casefold())


def is_known(name: str) -> bool:
    """Also as a query's `p1.name` or with one of Neo4j's types."""
    is_listed = plain(re.sub(r"^[a-z]\d?\.", "", name)) in _KNOWN
    return is_listed or is_cost(name) or bool(TYPED.fullmatch(name))


def is_person(name: str) -> bool:
    """As in `Player`, `student_id` or `Your name`."""
    return bool(re.fullmatch(f"({'|'.join(_PEOPLE)})s?(id|name)?|(your|full|user)?name", plain(name)))


def is_group(name: str) -> bool:
    """As in `project` or `team_id`."""
    return bool(re.fullmatch(f"({'|'.join(_GROUPS)})s?(id|name|code|no|number)?", plain(name)))


def are_ends(first: str, second: str) -> bool:
    """Whether two columns are named as a pair's, or have no names."""
    return (
        (plain(first), plain(second)) in ENDS or stem(first) == stem(second) or plain(second) in FRIEND_LIST
    )


def is_against(name: str) -> bool:
    """Whether a column is called like one of people to keep apart."""
    return bool(_AGAINST.search(" ".join(units.words(name))))


def family(name: str) -> str:
    """What is left without a number: `Friend 2` is `friend`, and `First choice` is `choice`."""
    return "".join(word for word in units.words(re.sub(r"\d+", " ", name)) if word not in _ORDINALS)


def stem(name: str) -> str:
    """What is left without the mark that tells one end from the other: `Person1Id` is `personid`."""
    words = units.words(re.sub(r"\d+", " ", re.sub(r"^[a-z]\d?\.", "", name)))
    return "".join(word for word in words if word not in _END_MARKS)


def is_cost(name: str) -> bool:
    return plain(name) in COST or units.of_cost(name) is not None


def is_id(name: str) -> bool:
    """Whether a column holds identifiers, which are no measure of anything."""
    return bool(re.search(r"(?i:(^|[\W_])(uu?)?id)$|[a-z]I[dD]$", name)) or plain(name) in ("userid", "osmid")
