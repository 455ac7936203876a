"""No caller and no mishap takes the service from the others."""

import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.server.test_server import REQUEST, listening, until
from tests.support import wall
from tests.support.server import WALLFLUX, children, linux_only

pytestmark = linux_only
THICKNESSES = {"layer": 0, "property": "thickness", "range": {"from": 0.01, "to": 1, "step": 1e-5}}
SWEEP = wall(vary=[THICKNESSES])


def head(path, length, *more):
    lines = [f"POST {path} HTTP/1.1", "Host: localhost", "Content-Type: application/json", *more]
    return "\r\n".join([*lines, f"Content-Length: {length}", "", "{"]).encode()


def is_serving(server):
    answers = [server.send("GET", "/healthz"), server.send("POST", "/v1/calculations", REQUEST)]
    return [status for status, *_ in answers] == [200, 201]


@pytest.mark.slow
def test_stalled_callers_hold_nothing_up_and_are_sent_away(sqlite_url, start_server):
    import resource

    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    server = start_server(sqlite_url)
    stalls = {
        head("/v1/calculations", 500): b" 408 ",
        head("/v1/calculations", 500_000): b" 408 ",
        head("/v1/assemblies/import", 5_000_000): b" 408 ",
        head("/v1/calculations", 5_000_000, "Authorization: Bearer no"): b" 401 ",
    }
    with ExitStack() as stack:

        def connect(sent):
            peer = stack.enter_context(socket.create_connection(("127.0.0.1", server.port), 60))
            peer.sendall(sent)
            return peer

        stalled = [(connect(sent), status) for sent, status in stalls.items() for _ in range(80)]
        for _ in range(1_200):
            connect(b"")
        assert all(is_serving(server) for _ in range(8))
        trickling = connect(head("/v1/calculations", 500_000))
        trickling.settimeout(0.5)
        for _ in range(60):  # a byte now and then earns no more time
            try:
                assert b" 408 " in trickling.recv(100)
                break
            except TimeoutError:
                trickling.sendall(b" ")
        else:
            pytest.fail("It was never sent away.")
        assert all(status in peer.recv(100) for peer, status in stalled)


def test_a_slow_upload_that_keeps_coming_is_taken(sqlite_url, start_server):
    server, body = start_server(sqlite_url), json.dumps(REQUEST).encode().ljust(200_000)

    def pieces():
        for start in range(0, len(body), 50_000):
            time.sleep(0.1)
            yield body[start : start + 50_000]

    assert server.send("POST", "/v1/calculations", pieces())[0] == 201


@pytest.mark.slow
def test_heavy_work_past_its_share_is_refused_and_the_rest_goes_on(sqlite_url, start_server):
    server = start_server(sqlite_url)
    with ThreadPoolExecutor(24) as pool:
        sent = [
            pool.submit(server.send, "POST", "/v1/calculations/sweep", SWEEP) for _ in range(24)
        ]
        until(lambda: any(each.done() for each in sent))
        assert is_serving(server)
        answers = {
            (status, body.get("code"), "Retry-After" in headers)
            for status, body, headers in (e.result() for e in sent)
        }
    assert answers == {(201, None, False), (503, "busy", True)}


@pytest.mark.parametrize("workers", [1, 2])
def test_workers_keep_to_a_core_each_if_none_is_spare(sqlite_url, start_server, workers):
    cores = set(sorted(os.sched_getaffinity(0))[:2])
    if len(cores) < 2:
        pytest.skip("this needs two cores")
    command = ("taskset", "--cpu-list", ",".join(map(str, cores)), *WALLFLUX, "serve")
    server = start_server(sqlite_url, command=command, workers=workers)
    assert server.send("POST", "/v1/calculations/batch", {"calculations": [REQUEST]})[0] == 201
    expected = [[core] for core in sorted(cores)] if workers == 2 else [sorted(cores)]
    until(lambda: sorted(sorted(os.sched_getaffinity(pid)) for pid in server.workers()) == expected)
    started = [child for worker in server.workers() for child in children(worker)]
    assert {frozenset(os.sched_getaffinity(pid)) for pid in started} == {frozenset(cores)}


def test_the_heavy_lane_outlives_its_processes(sqlite_url, start_server):
    server, batch = start_server(sqlite_url), {"calculations": [REQUEST]}
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)  # one worker's

    def status():
        connection.request(
            "POST",
            "/v1/calculations/batch",
            json.dumps(batch),
            {"Content-Type": "application/json"},
        )
        with connection.getresponse() as response:
            response.read()
            return response.status

    assert status() == 201
    for pid in server.heavy_processes():
        os.kill(pid, signal.SIGKILL)
    assert [status(), status()] == [201, 201]


@pytest.mark.slow
def test_a_cleared_temporary_folder_breaks_nothing(sqlite_url, start_server, tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    server, large = start_server(sqlite_url), json.dumps(REQUEST).encode().ljust(200_000)
    assert server.send("POST", "/v1/calculations", large)[0] == 201
    shutil.rmtree(folder)
    first = server.workers()
    time.sleep(6)  # Granian takes an earlier end for a crash loop, and gives up
    os.kill(first[0], signal.SIGKILL)
    until(lambda: len(set(server.workers()) - set(first)) == 1)
    assert {server.send("POST", "/v1/calculations", large)[0] for _ in range(6)} == {201}
    assert b'route="/v1/calculations",status="201"} 7.0' in server.send("GET", "/metrics")[1]


@pytest.fixture
def small_disk(tmp_path):
    (folder := tmp_path / "disk").mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", folder], capture_output=True
    ).returncode:
        pytest.skip("mounting a small disk needs root")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def test_a_full_disk_with_the_temporary_folder_on_it_heals(small_disk, start_server, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(small_disk))
    server, large = (
        start_server(f"sqlite:///{small_disk}/w.db"),
        json.dumps(REQUEST).encode().ljust(200_000),
    )
    workers = server.workers()
    with pytest.raises(OSError, match="No space"):
        (small_disk / "filler").write_bytes(bytes(24 << 20))
    until(lambda: server.send("POST", "/v1/calculations", REQUEST)[0] == 503)
    assert server.send("POST", "/v1/calculations", large)[0] == 503
    for path in ("/metrics", "/healthz", "/v1/materials/wood", "/v1/air-films"):
        assert server.send("GET", path)[0] == 200
    (small_disk / "filler").unlink()
    assert is_serving(server)
    assert server.workers() == workers


def test_the_address_is_printed_once_it_answers_and_a_hangup_stops_it(sqlite_url, start_server):
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests may be under nohup
    server = start_server(sqlite_url, wait=False)
    signal.signal(signal.SIGHUP, before)
    until(lambda: "Wallflux:" in server.log.read_text())
    assert server.send("POST", "/v1/calculations/batch", {"calculations": [REQUEST]})[0] == 201
    os.killpg(server.process.pid, signal.SIGHUP)
    assert server.process.wait(10) == 0
    assert not listening(server.port)
    assert "Traceback" not in server.log.read_text()


def test_a_header_that_is_not_ascii_is_answered(sqlite_url, start_server):
    server = start_server(sqlite_url)
    assert server.send("GET", "/v1/caller", None, {"User-Agent": "caf\xe9"})[0] == 200
    assert server.send("GET", "/v1/materials/caf%C3%A9%ff")[0] == 404
