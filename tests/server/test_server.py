"""Real servers: crashed, stopped, starved and started together."""

import http.client
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from tests.support import ROOT, unavailable, wall
from tests.support.postgres import Postgres, free_port
from tests.support.server import WALLFLUX, environment, linux_only
from wallflux.storage.database import Database, Lock

pytestmark = linux_only
REQUEST = wall({"material_id": "wood", "thickness": 0.1})


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def under_load(*servers):
    """Post from eight threads. Yield the list of (status, body, headers) that were answered."""
    answers, done = [], threading.Event()

    def post(server):
        for _ in range(5_000):
            if done.is_set():
                return
            try:
                answers.append(server.send("POST", "/v1/calculations", REQUEST))
            except (OSError, http.client.HTTPException):
                time.sleep(0.02)

    with ThreadPoolExecutor(8) as pool:
        posters = [pool.submit(post, servers[number % len(servers)]) for number in range(8)]
        try:
            yield answers
        finally:
            done.set()
    assert [poster.exception() for poster in posters] == [None] * 8


def acknowledged(answers):
    return {(body["sequence"], body["hash"]) for status, body, _ in answers if status == 201}


def assert_all_kept(command, answers, **options):
    command("audit", "verify", **options)
    lines = map(json.loads, command("audit", "export", **options).stdout.splitlines())
    assert acknowledged(answers) <= {(line["sequence"], line["hash"]) for line in lines}


def test_sigkill_under_load_loses_no_acknowledged_record(url, start_server, command):
    answered = []
    for enough in (20, 60, 100):
        server = start_server(url)
        with under_load(server) as answers:
            until(lambda: len(answers) > enough)  # noqa: B023
            server.kill()
        answered += answers
    assert len(acknowledged(answered)) == len(answered)
    assert_all_kept(command, answered)


@pytest.mark.slow
def test_servers_that_start_together_prepare_once_and_share_one_chain(
    empty_url, start_server, command
):
    servers = [start_server(empty_url, wait=False) for _ in range(3)]
    with under_load(*(server.wait_until_ready() for server in servers)) as answers:
        until(lambda: len(answers) > 300)
    assert sorted(body["sequence"] for _, body, _ in answers) == list(range(1, len(answers) + 1))
    assert len(servers[0].send("GET", "/v1/materials/wood/revisions")[1]["items"]) == 1
    assert_all_kept(command, answers, url=empty_url)


@pytest.mark.parametrize("backend", ["postgresql"])
@pytest.mark.slow
def test_a_postgresql_crash_gives_503_loses_nothing_and_heals(postgres, start_server, command):
    with closing(Postgres()) as own:
        url = own.new_database()
        server = start_server(url)
        with under_load(server) as answers:
            for _ in range(2):
                stored = len(acknowledged(answers))
                until(lambda: len(acknowledged(answers)) > stored + 50)  # noqa: B023
                own.crash()
                until(lambda: answers[-1][0] == 503)
                assert [server.send("GET", path)[0] for path in ("/healthz", "/readyz")] == [
                    200,
                    503,
                ]
                own.start()
            until(lambda: answers[-1][0] == 201)
        assert {(status, "Retry-After" in headers) for status, _, headers in answers} == {
            (201, False),
            (503, True),
        }
        assert_all_kept(command, answers, url=url)


@pytest.mark.parametrize("backend", ["sqlite"])
def test_a_full_disk_gives_503_and_heals(url, start_server, command):
    import resource

    server = start_server(url)
    with under_load(server) as answers:
        until(lambda: len(answers) > 50)
        server.limit_workers(resource.RLIMIT_FSIZE, 1000)  # no file can grow, the log included
        until(lambda: [status for status, *_ in answers[-20:]] == [503] * 20)
        server.limit_workers(resource.RLIMIT_FSIZE, resource.RLIM_INFINITY)
        until(lambda: answers[-1][0] == 201)
    assert {status for status, *_ in answers} == {201, 503}
    assert_all_kept(command, answers)


def test_sigterm_finishes_accepted_work(sqlite_url, start_server):
    server, body = start_server(sqlite_url), json.dumps(REQUEST).encode()
    idle, busy = (
        http.client.HTTPConnection("127.0.0.1", server.port, timeout=30) for _ in range(2)
    )
    for connection in (idle, busy):
        connection.request("GET", "/healthz")
        connection.getresponse().read()
    busy.request(
        "POST",
        "/v1/calculations",
        body[:10],
        {"Content-Type": "application/json", "Content-Length": len(body)},
    )
    time.sleep(0.5)
    server.process.terminate()
    time.sleep(0.5)
    busy.send(body[10:])
    assert busy.getresponse().status == 201
    assert server.process.wait(5) == 0


@pytest.mark.parametrize("delay", [0, 0.03, 0.2])
def test_sigterm_during_start_up_is_not_lost(sqlite_url, start_server, delay):
    server = start_server(sqlite_url, wait=False)
    until(lambda: "Wallflux:" in server.log.read_text())
    time.sleep(delay)
    server.process.terminate()
    server.process.wait(5)
    until(lambda: not listening(server.port))


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_workers_do_not_outlive_a_killed_main_process(sqlite_url, start_server):
    server = start_server(sqlite_url)
    server.process.kill()
    until(lambda: not listening(server.port))


def test_metrics_and_logs_count_every_workers_requests(sqlite_url, start_server):
    server = start_server(sqlite_url)
    with under_load(server) as answers:
        until(lambda: len(answers) > 100)
    assert (
        server.send("GET", "/v1/nothing", None, {"X-Request-ID": "mine"})[2]["X-Request-ID"]
        == "mine"
    )
    series = 'wallflux_requests_total{method="POST",route="/v1/calculations",status="201"}'
    for _ in range(6):
        assert f"{series} {len(answers)}.0" in server.send("GET", "/metrics")[1].decode()
    server.stop()
    lines = [json.loads(line) for line in server.log.read_text().splitlines()[1:]]
    assert {line["request_id"] for line in lines} >= {
        "mine",
        *(h["X-Request-ID"] for *_, h in answers),
    }


def refusal_to_start(url, port=None, **settings):
    arguments = [*WALLFLUX, "serve", "--port", str(port or free_port())]
    run = subprocess.run(
        arguments, env=environment(url, **settings), capture_output=True, text=True, timeout=60
    )
    [line] = run.stderr.splitlines()
    assert run.returncode == 1
    return line


def test_a_second_server_does_not_share_the_port(sqlite_url, start_server):
    assert "Address already in use" in refusal_to_start(sqlite_url, start_server(sqlite_url).port)


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({"access": "public"}, "WALLFLUX_ACCESS is 'public'; use one of open, keys"),
        ({"rate_limit": "lots"}, "WALLFLUX_RATE_LIMIT"),
        ({"cors_origins": "*"}, "whole origins"),
        ({"database_url": "nonsense"}, "cannot be read"),
        ({"database_url": "sqlite://"}, "no durable database"),
        ({"database_url": f"sqlite:///{ROOT}/README.md/x.db"}, "unavailable"),
    ],
)
def test_a_bad_setting_gets_one_clear_line(sqlite_url, settings, says):
    assert says in refusal_to_start(sqlite_url, **settings)


def test_a_newer_database_is_refused(url):
    with closing(Database(url)) as database, database.write(Lock.SCHEMA) as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    assert "is newer than Wallflux" in refusal_to_start(url)


def test_the_images_commands_work_against_postgresql(postgres, start_server):
    dockerfile = (ROOT / "Dockerfile").read_text()
    check, serve = map(json.loads, re.findall(r"CMD (\[.*\])", dockerfile))
    assert re.search("^USER wallflux$", dockerfile, re.MULTILINE)
    server = start_server(
        postgres.new_database(), command=[Path(sys.executable).parent / serve[0], *serve[1:]]
    )
    subprocess.run(
        [sys.executable, check[1], check[2].replace("8000", str(server.port))], check=True
    )
    assert server.send("GET", "/v1/materials")[0] == 401


def test_the_compose_file_is_valid_and_has_no_default_secret(tmp_path):
    if not shutil.which("docker-compose"):
        unavailable("docker-compose")

    (tmp_path / "empty").touch()

    def config(**given):
        arguments = ["docker-compose", "--env-file", tmp_path / "empty", "config"]
        return subprocess.run(
            arguments,
            cwd=ROOT,
            env={"PATH": os.environ["PATH"], **given},
            capture_output=True,
            text=True,
        )

    assert "service_healthy" in config(POSTGRES_PASSWORD="x").stdout
    assert "set POSTGRES_PASSWORD" in config().stderr
