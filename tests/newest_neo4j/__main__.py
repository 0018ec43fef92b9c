"""Runs pytest, with the given arguments, against the Neo4j in pom.xml with Cypher 25 as its default language.

Maven fetches the jars, and the embedded server's code runs them on its own Java, in a temporary folder.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import neo4j

from mac_neo.local_db import java, server
from mac_neo.local_db.home import Home
from tests.conftest import Neo4jServer

SERVER_CLASS = "org.neo4j.server.Neo4jCommunity"  # renamed since 5.26


def fetch_jars(folder):
    maven = shutil.which("mvn") or sys.exit("This needs Maven. Install it, so that `mvn` is on the PATH.")
    command = [maven, "--batch-mode", "--quiet", "--file", Path(__file__).with_name("pom.xml")]
    options = ["-DincludeScope=runtime", "-Dmdep.prependGroupId=true", f"-DoutputDirectory={folder}"]
    subprocess.run([*command, "dependency:copy-dependencies", *options], check=True)
    return folder


def check_language(target):
    with neo4j.GraphDatabase.driver(target.uri, auth=target.auth) as driver:
        shown = driver.execute_query("SHOW HOME DATABASE YIELD defaultLanguage", database_="system")
    language = shown.records[0][0]
    print(f"{shown.summary.server.agent}, with {language} as its default language", flush=True)
    assert language == "CYPHER 25"


def run_tests(home, arguments):
    home.own_settings.write_text("db.query.default_language=CYPHER_25\n")
    jars = fetch_jars(home.folder / "jars")
    with (
        patch.object(server, "installed_jars", lambda _: jars),
        patch.object(java, "SERVER_CLASS", SERVER_CLASS),
    ):
        try:
            started = server.start(home.folder)
            target = Neo4jServer(started.uri, started.username, started.password)
            check_language(target)
            environment = os.environ | target.environment | {"NEO4J_DATABASE": ""}
            return subprocess.run([sys.executable, "-m", "pytest", *arguments], env=environment).returncode
        finally:
            server.stop(home.folder)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        sys.exit(run_tests(Home.at(folder), sys.argv[1:]))
