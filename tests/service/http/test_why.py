def test_verdicts_are_those_of_python(http, db, dinner, unique_name):
    http.post("/api/search", json=dinner | {"save": (result := unique_name())}).raise_for_status()
    expected = db.why(user="v7", at={"x1": 0.45, "x2": 0.3}, **dinner)
    asked = {"user": "v7", "at": ["x1=45%", "x2=0.3"]}
    fresh, stored = (
        http.post("/api/why", json=dinner | asked),
        http.post(f"/api/results/{result}/why", json=asked),
    )
    db.delete(result)
    assert fresh.json() == expected and expected["verdict"] == "sometimes"
    assert stored.json()["message"] == expected["message"]
    assert http.post("/api/why", json=dinner | {"user": "v8"}).json()["distance"] == 16


def test_refusals(http, dinner):
    replies = [
        http.post("/api/why", json=dinner | more)
        for more in ({}, {"user": "nobody"}, {"user": "v7", "at": [2]})
    ]
    assert [reply.status_code for reply in replies] == [400, 404, 400]
