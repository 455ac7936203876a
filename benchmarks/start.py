"""How long `wallflux calc` takes, and a server's first heavy request beside release 0.2.0's.

python -m benchmarks.start [ROUNDS]     (Linux)
"""

import compileall
import re
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

from benchmarks.servers import EARLIER, earlier_release, scratch, serving
from tests.support import ROOT
from tests.support.server import WALLFLUX, children, environment

ROUNDS = 15
COMMANDS = {
    "SQLAlchemy and marshmallow": [sys.executable, "-c", "import sqlalchemy, marshmallow"],
    "wallflux calc": [*WALLFLUX, "calc", ROOT / "examples/house-wall.json"],
    "wallflux --help": [*WALLFLUX, "--help"],
}
JSON, FILE = "application/json", "application/octet-stream"
REQUESTS = {
    "junction": ("/v1/calculations/junction", "examples/junctions/corner.json", JSON),
    "sweep": ("/v1/calculations/sweep", "examples/insulation-sweep.json", JSON),
    "upload, IDF": ("/v1/assemblies/import", "tests/models/shed.idf", FILE),
    "upload, IFC": ("/v1/assemblies/import", "tests/models/shed.ifc", FILE),
}
PAUSE = 2  # seconds between a server's first answer and the request, as if to open a page


def time_commands(folder: Path) -> None:
    times = defaultdict(list)
    for _ in range(ROUNDS):
        for name, command in COMMANDS.items():
            started = time.perf_counter()
            subprocess.check_output(command, env=environment(f"sqlite:///{folder}/now.db"))
            times[name].append(time.perf_counter() - started)
    print(f"\nFrom start to end, in seconds: medians of {ROUNDS} rounds")
    for name, seconds in times.items():
        print(f"{name:28}{median(seconds):.2f}")


def tree_megabytes(pid: int) -> float:
    """Return the memory of a process and its descendants, with shared pages counted once (PSS)."""
    own = re.search(r"^Pss:\s+(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.MULTILINE)
    return int(own[1]) / 1024 + sum(map(tree_megabytes, children(pid)))


def first_request(database: Path, command: tuple[str, ...], name: str) -> tuple[float, float]:
    """Start a server. Return the request's seconds, and the megabytes for each worker before it."""
    path, file, media_type = REQUESTS[name]
    body = (ROOT / file).read_bytes()
    with serving(f"sqlite:///{database}", database.with_suffix(".log"), command) as server:
        time.sleep(PAUSE)
        megabytes = tree_megabytes(server.process.pid) / len(server.workers())
        started = time.perf_counter()
        status, answer, _ = server.send("POST", path, body, {"Content-Type": media_type})
        assert status in (200, 201), answer
        return time.perf_counter() - started, megabytes


def time_first_requests(folder: Path, rounds: int) -> None:
    releases = {"now": (*WALLFLUX, "serve")}
    if earlier := earlier_release(folder):
        releases[EARLIER] = earlier
        compileall.compile_dir(folder / EARLIER, quiet=1)
    print(f"\nThe first request, {PAUSE} s after a start, in seconds: medians of {rounds} rounds")
    print(f"{'':28}{''.join(f'{each:>8}' for each in releases)}{'ratio' if earlier else '':>8}")
    memory = defaultdict(list)
    for name in REQUESTS:
        times = defaultdict(list)
        for _ in range(rounds):
            for release, command in releases.items():
                seconds, megabytes = first_request(folder / f"{release}.db", command, name)
                times[release].append(seconds)
                memory[release].append(megabytes)
        medians = [median(each) for each in times.values()]
        ratio = [medians[0] / medians[1]] if earlier else []
        print(f"{name:28}{''.join(f'{each:8.2f}' for each in medians + ratio)}")
    idle = "".join(f"{median(each):8.0f}" for each in memory.values())
    print(f"{'idle MB a worker (PSS)':28}{idle}")


if __name__ == "__main__":
    compileall.compile_dir(ROOT / "service", quiet=1)  # as installing a wheel does
    with scratch() as folder:
        time_commands(folder)
        time_first_requests(folder, int(sys.argv[1]) if sys.argv[1:] else 3)
