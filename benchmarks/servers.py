"""Starting what is measured, and the wall that it is measured with."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.server import WALLFLUX, Server

LAYERS = {
    "glass": 0.006,
    "wood": 0.02,
    "concrete-aerated": 0.1,
    "styrofoam": 0.12,
    "concrete-stone-mix": 0.15,
}
WALL = {
    "assembly": {
        "layers": [{"material_id": name, "thickness": metres} for name, metres in LAYERS.items()],
        "air_film_id": "iso6946-wall",
    },
    "outside_temperature": -5,
    "inside_temperature": 20,
}
BASELINES = (
    sys.executable,
    "-m",
    "granian",
    "--interface=wsgi",
    "--blocking-threads=4",
    "benchmarks.baselines:app",
)


@contextmanager
def scratch() -> Iterator[Path]:
    """Yield a folder on the checkout's disk: the system's temporary one may be in memory."""
    with TemporaryDirectory(prefix=".bench-", dir=Path(__file__).parent) as folder:
        yield Path(folder)


@contextmanager
def serving(
    url: str, log: Path, command: tuple[str, ...] = (*WALLFLUX, "serve")
) -> Iterator[Server]:
    server = Server(url, log, command)
    try:
        yield server.wait_until_ready()
    finally:
        server.stop()


def worker_megabytes(server: Server) -> float:
    """Return the resident memory of the largest worker."""
    statuses = (Path(f"/proc/{pid}/status").read_text() for pid in server.workers())
    return (
        max(int(size) for status in statuses for size in re.findall(r"VmRSS:\s+(\d+)", status))
        / 1024
    )
