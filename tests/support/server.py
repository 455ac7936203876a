"""The real command line and the real server, as processes."""

import http.client
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support.postgres import free_port

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's process controls")
WALLFLUX = [sys.executable, "-m", "wallflux"]


def environment(url, **settings):
    ours = {name: value for name, value in os.environ.items() if not name.startswith("WALLFLUX_")}
    given = {f"WALLFLUX_{name.upper()}": str(value) for name, value in settings.items()}
    return ours | {"WALLFLUX_DATABASE_URL": url} | given


def children(parent):
    files = Path(f"/proc/{parent}/task").glob("*/children")
    return sorted(int(pid) for file in files for pid in file.read_text().split())


def command_line(pid):
    try:
        return Path(f"/proc/{pid}/cmdline").read_bytes()
    except OSError:  # it has ended
        return b""


class Server:
    def __init__(self, url, log, command=(*WALLFLUX, "serve"), port=None, workers=2, **settings):
        self.port, self.log = port or free_port(), log
        self.address = f"http://127.0.0.1:{self.port}"
        options = ["--port", str(self.port), "--workers", str(workers)] if workers else []
        with log.open("ab") as file:
            self.process = subprocess.Popen(
                [*command, *options],
                env=environment(url, **settings),
                stdout=file,
                stderr=file,
                start_new_session=os.name == "posix",
            )

    def wait_until_ready(self):
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and self.process.poll() is None:
            try:
                if self.send("GET", "/readyz")[0] == 200:
                    return self
            except (OSError, http.client.HTTPException):
                pass
            time.sleep(0.05)
        raise AssertionError(f"The server did not start:\n{self.log.read_text()}")

    def send(self, method, path, body=None, headers=None):
        """Return status, body and headers, over a new connection: so from any worker."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        if isinstance(body, dict):
            body = json.dumps(body)
        try:
            connection.request(
                method, path, body, {"Content-Type": "application/json"} | (headers or {})
            )
            response = connection.getresponse()
            data = response.read()
        finally:
            connection.close()
        is_json = "json" in response.headers.get("Content-Type", "")
        return response.status, json.loads(data) if is_json else data, response.headers

    def workers(self):
        return children(self.process.pid)

    def heavy_processes(self):
        started = [child for worker in self.workers() for child in children(worker)]
        return [pid for pid in started if b"resource_tracker" not in command_line(pid)]

    def limit_workers(self, which, soft):
        import resource

        for pid in self.workers():
            resource.prlimit(pid, which, (soft, resource.RLIM_INFINITY))

    def stop(self):
        self.process.terminate()
        return self.process.wait(30)

    def kill(self):
        """End the server and its workers outright."""
        try:
            os.killpg(self.process.pid, signal.SIGKILL)
        except (ProcessLookupError, AttributeError):
            self.process.kill()
        self.process.wait()
