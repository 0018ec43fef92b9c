"""The embedded server through its commands. tests/local_db covers its faults."""

from mac_neo.local_db import server


def test_status_shows_the_password_only_on_request(cli, monkeypatch):
    monkeypatch.delenv("NEO4J_URI")
    started = cli.json("db", "start")
    assert list(started) == ["running", "uri", "browser", "username", "pid"]
    password = server.status().password
    assert cli.json("db", "status", "--show-password") == started | {"password": password}
    assert password not in cli.text("db", "status") + cli.text("db", "status", "--format", "csv")
    assert password in cli.text("db", "status", "--show-password")


def test_a_restore_asks_first(cli, monkeypatch, tmp_path):
    monkeypatch.delenv("NEO4J_URI")
    cli.text("db", "start")
    assert "Add --yes" in cli.refusal("db", "restore", tmp_path / "dump")


def test_a_server_that_never_ran_is_stopped_and_stays_uninstalled(cli, monkeypatch, tmp_path):
    monkeypatch.delenv("NEO4J_URI")
    monkeypatch.setenv("MAC_NEO_HOME", str(tmp_path))
    assert cli.json("db", "stop")["running"] is cli.json("db", "status")["running"] is False
    assert "no embedded database" in cli.refusal("db", "backup", tmp_path / "dump")
    assert not list(tmp_path.iterdir())
