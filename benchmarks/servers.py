"""Starting what is measured, and the wall that it is measured with."""

import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support import ROOT
from tests.support.server import WALLFLUX, Server, children
from wallflux.access.roles import LOCAL
from wallflux.audit.chain import PendingRecord
from wallflux.calculations.assembly.resolving import Resolver
from wallflux.calculations.budgets import StorageBudget
from wallflux.calculations.heat_flow import KIND as HEAT_FLOW
from wallflux.calculations.run import computed
from wallflux.cli.common import prepare
from wallflux.errors import Json
from wallflux.services import Services
from wallflux.settings import Settings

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
EARLIER, EARLIER_COMMIT = "0.2.0", "fc6aca9"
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


def earlier_release(folder: Path) -> tuple[str, ...] | None:
    """Unpack release 0.2.0 into the folder, and return the command for `serving` to run it with.

    Give it a database of its own. Without that commit, as in a shallow clone, return None.
    """
    archive = ["git", "archive", EARLIER_COMMIT, "service", "migrations", "seed_data"]
    try:
        packed = subprocess.run(archive, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        print(f"Release {EARLIER} (commit {EARLIER_COMMIT}) is not at hand, so it is left out.")
        return None
    home = folder / EARLIER
    home.mkdir(exist_ok=True)
    subprocess.run(["tar", "-x"], input=packed, cwd=home, check=True)
    return ("env", f"PYTHONPATH={home / 'service'}", *WALLFLUX, "serve")


@contextmanager
def serving(
    url: str, log: Path, command: tuple[str, ...] = (*WALLFLUX, "serve")
) -> Iterator[Server]:
    server = Server(url, log, command)
    try:
        yield server.wait_until_ready()
    finally:
        server.stop()


@contextmanager
def prepared(url: str) -> Iterator[Services]:
    with closing(Services.open(Settings(url, access="open", log_level="error"))) as services:
        prepare(services.database)
        yield services


def pending_of(services: Services, request: Json) -> PendingRecord:
    """Return a real calculation, ready to be stored any number of times."""
    valid = HEAT_FLOW.schema.load(request)
    resolver = Resolver(services.catalogue.view(), LOCAL)
    inputs = HEAT_FLOW.resolve(resolver, valid, "")
    return computed(resolver, HEAT_FLOW, request, valid, inputs, StorageBudget())


def worker_megabytes(server: Server, heavy: bool = False) -> float:
    """Return the resident memory of the largest worker, or process that a worker started."""
    workers = server.workers()
    pids = [child for worker in workers for child in children(worker)] if heavy else workers
    statuses = "".join(Path(f"/proc/{pid}/status").read_text() for pid in pids)
    return max(map(int, re.findall(r"VmRSS:\s+(\d+)", statuses)), default=0) / 1024
