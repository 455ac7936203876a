"""What is required of the databases, and what is said when they take no writes."""

import json
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest
import sqlalchemy as sa

from tests.support import wall
from tests.support.server import linux_only
from wallflux.errors import Refusal
from wallflux.settings import read_settings
from wallflux.storage.database import Database, Lock, Unavailable

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])
on_postgres = pytest.mark.parametrize("backend", ["postgresql"])
OTHERS = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"


def until_readiness(server, status):
    """Return once a run of answers, so from every worker, has that status."""
    deadline = time.monotonic() + 30
    while any(server.send("GET", "/readyz")[0] != status for _ in range(20)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def assert_unready_until(server, mend):
    until_readiness(server, 503)
    _, problem, headers = server.send("GET", "/readyz")
    assert "Retry-After" in headers
    assert "Nothing can be stored" in problem["detail"]
    assert server.send("GET", "/healthz")[0] == 200
    assert server.send("POST", "/v1/calculations", wall())[0] == 503
    mend()
    until_readiness(server, 200)
    assert server.send("POST", "/v1/calculations", wall())[1]["sequence"] == 1


@linux_only
@on_sqlite
def test_a_full_disk_is_not_ready(url, start_server):
    import resource

    server = start_server(url)
    until_readiness(server, 200)
    server.limit_workers(resource.RLIMIT_FSIZE, 1000)
    time.sleep(1.1)  # until the last write is no longer recent
    assert_unready_until(
        server, lambda: server.limit_workers(resource.RLIMIT_FSIZE, resource.RLIM_INFINITY)
    )


@on_postgres
def test_a_read_only_database_is_not_ready(url, start_server):
    server, alter = start_server(url), f"ALTER DATABASE {url.rpartition('/')[2]}"
    with psycopg.connect(url, autocommit=True) as owner:
        owner.execute(f"{alter} SET default_transaction_read_only = on")
        owner.execute(f"SELECT pg_terminate_backend(pid) {OTHERS}")
        time.sleep(1.1)
        assert_unready_until(server, lambda: owner.execute(f"{alter} RESET ALL"))


@on_sqlite
def test_a_connection_that_is_read_only_is_replaced(api):
    with api.services.database.read() as connection:
        connection.exec_driver_sql("PRAGMA query_only=ON")
    api.get("/readyz", 503)
    api.get("/readyz")


@pytest.mark.parametrize(
    "statement", ["SELEC 1", "SELECT no_column FROM seedings", "SELECT * FROM no_table"]
)
def test_a_fault_in_our_sql_is_a_500_with_a_trace(api, monkeypatch, capsys, statement):
    monkeypatch.setattr("wallflux.audit.recorder._BEFORE_COMMIT", sa.text(statement))
    response = api.app.test_client().post("/v1/calculations", json=wall())
    assert (response.status_code, response.json["code"]) == (500, "internal_error")
    assert "Retry-After" not in response.headers
    assert statement not in response.text
    assert statement in json.loads(capsys.readouterr().err.splitlines()[-1])["trace"]
    monkeypatch.undo()
    api.get("/readyz")


def test_a_dropped_table_is_not_ready_and_gets_one_line(api, command):
    with closing(Database(api.services.database.url)) as other, other.write(Lock.SCHEMA) as writing:
        writing.exec_driver_sql("DROP TABLE seedings")
    api.get("/readyz", 503)
    [line] = command("seed", exit_code=1).output.splitlines()
    assert "seedings" in line


@on_postgres
def test_a_denied_permission_is_unavailable(api):
    def read_without_permission():
        with api.services.database.snapshot() as connection:
            connection.exec_driver_sql("SET LOCAL ROLE pg_monitor")
            connection.exec_driver_sql("SELECT * FROM seedings")

    with pytest.raises(Unavailable) as raised:
        read_without_permission()
    assert "permission denied for table" in raised.value.cause


@on_sqlite
def test_a_locked_or_corrupt_file_is_unavailable(url, open_api, monkeypatch):
    monkeypatch.setattr("wallflux.storage.engines._BUSY_TIMEOUT", 0)
    api = open_api(url)
    file = api.services.database.file
    with closing(sqlite3.connect(file)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert api.calculate(wall(), status=503)["code"] == "database_unavailable"
    api.services.close()
    file.write_bytes(file.read_bytes()[:4096] + b"\xff" * 40960)
    assert api.calculate(wall(), status=503)["code"] == "database_unavailable"


def test_readiness_stores_nothing_and_does_not_wait_for_an_import(api):
    def seedings():
        with api.services.database.read() as connection:
            return connection.exec_driver_sql("SELECT * FROM seedings").all()

    before = seedings()
    with api.services.database.write(Lock.CATALOGUE):
        api.get("/readyz")
    api.calculate(wall())
    assert seedings() == before


@on_postgres
def test_a_worker_keeps_to_its_connections(url, start_server):
    server = start_server(url, database_connections=2)

    def work(number):
        if number % 2:
            return server.send("POST", "/v1/assemblies", wall()["assembly"])[0]
        return server.send("POST", "/v1/calculations", wall())[0]

    with psycopg.connect(url, autocommit=True) as owner, ThreadPoolExecutor(32) as pool:
        for status in pool.map(work, range(200)):
            assert status == 201
            assert owner.execute(f"SELECT count(*) {OTHERS}").fetchone()[0] <= 2 * 2


def test_the_setting_for_connections():
    assert 4 * read_settings({}).database_connections < 97 / 2
    with pytest.raises(Refusal, match="2 or more"):
        read_settings({"WALLFLUX_DATABASE_CONNECTIONS": "1"})


@on_postgres
@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_another_encoding_is_refused_by_name(postgres, url, start_server, command, encoding):
    name = encoding.lower()
    with psycopg.connect(url, autocommit=True) as owner:
        owner.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING {encoding} LOCALE 'C'")
    server = start_server(postgres.url(name), wait=False)
    assert server.process.wait(60) == 1
    [line] = server.log.read_text().splitlines()
    assert f"encoded as {encoding}, and Wallflux needs UTF-8" in line
    asked = f"{postgres.url(name)}?client_encoding=utf8"
    command("db", "upgrade", url=asked, exit_code=0 if encoding == "SQL_ASCII" else 1)


@on_postgres
def test_the_client_encoding_is_put_right(url, open_api):
    api = open_api(f"{url}?client_encoding=latin1")
    api.calculate(wall(label="λ"))
    assert api.get("/v1/calculations")["items"][0]["label"] == "λ"


def test_sqlite_syncs_in_full(sqlite_url):
    with closing(Database(sqlite_url)) as database, database.read() as connection:
        assert connection.exec_driver_sql("PRAGMA fullfsync").scalar() == 1


@on_sqlite
def test_an_old_sqlite_is_refused(command, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 26, 0))
    assert "SQLite 3.26.0, and Wallflux needs 3.32.0" in command("seed", exit_code=1).output
