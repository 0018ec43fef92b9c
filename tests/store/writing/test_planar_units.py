"""The advice on a t in km works for planar points with no roads."""

import pytest

from mac_neo.engine.question.units import convert
from mac_neo.errors import InputError


def refusal(unit):
    with pytest.raises(InputError) as caught:
        convert(1, unit, None, "plane", has_roads=False)
    return str(caught.value)


def test_the_advice_does_not_speak_of_roads():
    assert refusal("km").endswith('with replace=True and their unit, such as cost_unit="metres".')
    assert refusal("minutes").endswith("Give a plain number, in the unit of the points.")
    assert "road" not in refusal("km") + refusal("minutes")


@pytest.mark.parametrize("attached", [False, True])
def test_the_advice_works(db, cypher, name, unique_name, tmp_path, attached):
    label = unique_name("Planar")
    names = {"user_label": label, "user_id": "id", "friend_type": "KNOWS"}
    if attached:
        cypher(
            f"CREATE (:{label} {{id: 'a', at: point({{x: 0, y: 0}})}})"
            f"-[:KNOWS]->(:{label} {{id: 'b', at: point({{x: 600, y: 800}})}})"
        )
        store, given = db.attach, names
    else:
        files = {"friends": tmp_path / "friends.csv", "users": tmp_path / "users.csv"}
        files["friends"].write_text("source,target\na,b\n")
        files["users"].write_text("id,x,y\na,0,0\nb,600,800\n")
        store, given = db.load, names | files | {"coordinates": "planar"}

    def found(*distances):
        return [len(db.core(name, "a", k=1, t=t).ids) for t in distances]

    try:
        store(name, **given)
        with pytest.raises(InputError, match="t cannot be in km"):
            found("1km")
        assert found(999, 1000) == [0, 2]
        store(name, **given, replace=True, cost_unit="metres")
        assert found("0.999km", "1km") == [0, 2]
    finally:
        cypher(f"MATCH (n:{label}) DETACH DELETE n")
