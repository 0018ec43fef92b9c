"""A client that OpenAPI Generator makes from /openapi.json gets typed replies from every public route."""

import importlib
import inspect
import sys
from typing import Any, get_args, get_type_hints

import openapi_generator_cli
import pytest
from pydantic import BaseModel, TypeAdapter

from tests.service.serving import serving

TOKEN = "0123456789abcdef"


@pytest.fixture(scope="module")
def description(http):
    return http.get("/openapi.json")


@pytest.fixture(scope="module")
def sdk(description, tmp_path_factory):
    folder = tmp_path_factory.mktemp("client")
    (folder / "openapi.json").write_bytes(description.content)
    words = ["generate", "-g", "python", "-i", str(folder / "openapi.json"), "-o", str(folder)]
    openapi_generator_cli.run([*words, "--package-name", "mac_client"]).check_returncode()
    sys.path.insert(0, str(folder))
    yield importlib.import_module("mac_client")
    sys.path.remove(str(folder))


def holds_any(kind, seen=()):
    """Whether some part of a type says nothing."""
    if kind in (Any, object, list, dict):
        return True
    if not (inspect.isclass(kind) and issubclass(kind, BaseModel)):
        return any(holds_any(part, seen) for part in get_args(kind))
    # The generator's own fields: the keys of later releases, and whichever member of a union it is.
    fields = kind.model_fields.keys() - {"additional_properties", "actual_instance"}
    parts = [kind.model_fields[name].annotation for name in fields]
    return kind not in seen and any(holds_any(part, (*seen, kind)) for part in parts)


def test_every_route_through_a_generated_client(sdk, description, db, own, unique_name):
    operations = {
        operation["operationId"]: operation["tags"][0]
        for methods in description.json()["paths"].values()
        for operation in methods.values()
    }
    own = own | {"weights": ["x1=0.1:0.5", "x2=0.2:0.4", "x3"]}  # its from_dict reads no map of unions
    called, name, other = set(), unique_name("a/b é"), unique_name()

    def call(operation, *arguments, **keywords):
        method = getattr(getattr(sdk, f"{operations[operation].title()}Api")(client), operation)
        returns = get_type_hints(method)["return"]
        assert returns is not type(None) and not holds_any(returns), f"{operation} returns {returns}"
        called.add(operation)
        return TypeAdapter(returns).validate_python(method(*arguments, **keywords), strict=True)

    def search(**more):
        return call("search", sdk.Search.from_dict(own | more))

    with serving(db, token=TOKEN) as url, sdk.ApiClient(sdk.Configuration(url, access_token=TOKEN)) as client:
        assert call("health").status == "ok"
        assert {each.name: each.users for each in call("list_datasets")}[own["dataset"]] == 9
        assert call("find_users", own["dataset"], prefix="v", limit=2) == ["v1", "v2"]

        answer = search(save=name, tag=["a", "b"])
        assert (answer.core.users, answer.shares["v2"], len(answer.partitions)) == (7, 1, 3)
        assert search(k=9).remedies[0].change.k == 3
        team = search(top=1, size=5, rule=["count(*) <= 5 per x2"], role=["x1 > 3"], save=other, tag=["a"])
        assert len(team.picked.roles) == 1 and team.picked.measures
        assert call("why", sdk.Why.from_dict(own | {"user": "v8"})).distance == 16

        first = answer.partitions[0]
        assert call("show_result", name, limit=1).partitions == [first]
        point = sdk.Point.from_dict({"weights": first.weights})
        assert call("result_at", name, point).communities == first.communities
        assert call("result_why", name, sdk.Asking.from_dict({"user": "v7"})).verdict == "sometimes"
        assert [each.name for each in call("list_results", dataset=own["dataset"], tag=["a", "b"])] == [name]
        assert call("refresh_result", name).results[0].status == "same"
        assert call("refresh_result", name, sdk.Refresh(dry_run=True)).results[0].status == "same"
        assert call("delete_result", name).result == name
        assert call("delete_results", dataset=own["dataset"]).results == [other]
        assert "mac_neo_http_requests_total" in call("metrics")
        with pytest.raises(sdk.ApiException) as refused:
            call("show_result", name)
        assert refused.value.status == 404
    assert called == operations.keys()
