"""What can be checked of the containers without a Docker engine."""

import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import pytest
import yaml

from mac_neo.cli.app import run
from mac_neo.local_db.settings import BROWSER_POLICY
from tests.service import dockerfile
from tests.service.serving import MAC_NEO, routed, started, url_printed_by

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker-compose.yml"
WORKFLOW = ROOT / ".github" / "workflows" / "test.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
TOKEN = "0123456789abcdef"


@pytest.mark.parametrize(("schema", "file"), [("compose-spec", COMPOSE), ("github-workflows", WORKFLOW)])
def test_the_files_follow_their_schemas(schema, file):
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", f"vendor.{schema}", file]
    checked = subprocess.run(check, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


def test_the_workflow_makes_targets_that_exist():
    targets = yaml.safe_load(WORKFLOW.read_text())["jobs"]["make"]["strategy"]["matrix"]["target"]
    assert "test" in targets
    assert set(targets) <= set(re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.M))


def test_the_images_commands_are_understood():
    """`make test-install` runs them."""
    compiling = dockerfile.last("RUN").split()
    serving = json.loads(dockerfile.last("ENTRYPOINT")) + json.loads(dockerfile.last("CMD"))
    for program, *words in (compiling, serving):
        assert (program, run([*words, "--help"])) == ("mac-neo", 0)


def test_ports_are_on_loopback_and_no_secret_has_a_default():
    assert all(port.startswith("127.0.0.1:") for each in SERVICES.values() for port in each["ports"])
    settings = SERVICES["neo4j"]["environment"] | SERVICES["service"]["environment"]
    for secret in ("NEO4J_AUTH", "NEO4J_PASSWORD", "MAC_NEO_TOKEN"):
        assert re.fullmatch(r"(neo4j/)?\$\{\w+:\?[^}]+\}", settings[secret])


def test_browser_gets_the_embedded_servers_policy():
    setting = "NEO4J_dbms_security_http__static__content__security__policy__header"
    assert SERVICES["neo4j"]["environment"][setting] == BROWSER_POLICY


def test_the_image_copies_only_what_exists_and_is_not_ignored():
    copied = {name for line in re.findall(r"^COPY ([^-].*)", DOCKERFILE, re.M) for name in line.split()[:-1]}
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M))
    assert all((ROOT / name).exists() for name in copied)


def test_the_services_command_runs_with_its_settings(neo4j_server, dinner):
    """Only the addresses differ: here both ends are on loopback, at free ports."""
    given = {"NEO4J_PASSWORD": neo4j_server.password, "MAC_NEO_TOKEN": TOKEN}
    environment = {
        name: re.sub(r"\$\{(\w+):\?.*\}", lambda found: given[found[1]], value)
        for name, value in SERVICES["service"]["environment"].items()
    }
    address = urlsplit(routed(neo4j_server)["NEO4J_URI"]).netloc
    environment["NEO4J_URI"] = environment["NEO4J_URI"].replace("neo4j:7687", address)
    words = [{"0.0.0.0": "127.0.0.1", "8000": "0"}.get(word, word) for word in SERVICES["service"]["command"]]

    with started([*MAC_NEO, *words], environment) as service:
        url = url_printed_by(service)
        probe = [sys.executable, *dockerfile.health_check(urlsplit(url).port)[1:]]
        assert subprocess.run(probe).returncode == 0
        assert httpx.post(f"{url}/api/search", json=dinner).status_code == 401
        headers = {"Authorization": f"Bearer {TOKEN}", "Host": "service:8000"}
        reply = httpx.post(f"{url}/api/search", json=dinner, headers=headers, timeout=60)
        assert reply.json()["partition_count"] == 3
        service.terminate()
        log = service.communicate(timeout=30)[0]
    assert service.returncode == 0
    assert TOKEN not in log
    assert neo4j_server.password not in log
