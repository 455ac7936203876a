"""A process for heavy work is ready before it is needed, and callers take turns on it."""

import asyncio
import os
import signal
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest

from tests.server.test_leftovers import has_ended
from tests.server.test_server import REQUEST, listening, until
from tests.support.server import linux_only
from wallflux import limits
from wallflux.access.roles import Caller
from wallflux.api.http.guard import CALLER
from wallflux.server import heavy_lane
from wallflux.settings import Settings

SOON_IDLE = """
from wallflux.__main__ import run
from wallflux.server import heavy_lane

heavy_lane._IDLE_TIMEOUT = 0.1
if __name__ == "__main__":
    run()
"""


def has_scipy(pid):
    with suppress(OSError):  # it has ended
        return "scipy" in Path(f"/proc/{pid}/maps").read_text()


def batch(server):
    return server.send("POST", "/v1/calculations/batch", {"calculations": [REQUEST]})[0]


@linux_only
def test_one_process_is_ready_from_the_start_and_holds_no_socket_but_its_pipe(
    sqlite_url, start_server
):
    server = start_server(sqlite_url, workers=1)
    [worker], [heavy] = server.workers(), server.heavy_processes()
    until(lambda: has_scipy(heavy))
    assert batch(server) == 201
    assert server.heavy_processes() == [heavy]
    assert not has_scipy(worker)
    files = [str(each.readlink()) for each in Path(f"/proc/{heavy}/fd").iterdir()]
    assert sum(file.startswith("socket:") for file in files) == 1


@linux_only
def test_a_fresh_process_replaces_an_idle_one(sqlite_url, start_server, tmp_path):
    (script := tmp_path / "soon_idle.py").write_text(SOON_IDLE)
    server = start_server(sqlite_url, command=(sys.executable, script, "serve"), workers=1)
    [used] = server.heavy_processes()
    assert batch(server) == 201
    until(lambda: has_ended(used))
    until(lambda: any(map(has_scipy, server.heavy_processes())))
    assert batch(server) == 201


@linux_only
@pytest.mark.parametrize("how", ["SIGTERM", "SIGKILL"])
def test_unused_processes_end_with_the_server(sqlite_url, start_server, how):
    server = start_server(sqlite_url)
    until(lambda: len(server.heavy_processes()) == 2)
    started = server.workers() + server.heavy_processes()
    os.kill(server.process.pid, signal.Signals[how])
    until(lambda: all(map(has_ended, started)))
    assert not listening(server.port)


def test_callers_take_turns(monkeypatch):
    served = []

    class Process:
        def __init__(self, *_, **__):
            self.is_listening, self.close = lambda: True, lambda: None

        def run(self, environ, _):
            served.append(environ[CALLER].name)
            return None, {}

    async def send_all(names):
        with closing(heavy_lane.HeavyLane(Settings(""))) as lane:
            await asyncio.gather(*(lane.answer({CALLER: Caller(n, "client")}, b"") for n in names))

    monkeypatch.setattr(heavy_lane, "HeavyProcess", Process)
    monkeypatch.setattr(limits, "HEAVY_AT_ONCE", 1)
    asyncio.run(send_all(["ann"] * 5 + ["bob"] * 2 + ["cy"]))
    # Ann's first was running, and her second in line, before the others came.
    assert served == ["ann", "ann", "bob", "cy", "ann", "bob", "ann", "ann"]
