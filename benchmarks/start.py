"""How long `wallflux calc` takes, beside importing only the libraries that it must have.

python -m benchmarks.start
"""

import compileall
import subprocess
import sys
import time
from statistics import median

from benchmarks.servers import scratch
from tests.support import ROOT
from tests.support.server import WALLFLUX, environment

ROUNDS = 15
COMMANDS = {
    "SQLAlchemy and marshmallow": [sys.executable, "-c", "import sqlalchemy, marshmallow"],
    "wallflux calc": [*WALLFLUX, "calc", ROOT / "examples/house-wall.json"],
    "wallflux --help": [*WALLFLUX, "--help"],
}

if __name__ == "__main__":
    compileall.compile_dir(ROOT / "service", quiet=1)  # as installing a wheel does
    times: dict[str, list[float]] = {name: [] for name in COMMANDS}
    with scratch() as folder:
        for _ in range(ROUNDS):
            for name, command in COMMANDS.items():
                started = time.perf_counter()
                subprocess.check_output(command, env=environment(f"sqlite:///{folder}/ours.db"))
                times[name].append(time.perf_counter() - started)
    print(f"\nFrom start to end, in seconds: medians of {ROUNDS} rounds")
    for name, seconds in times.items():
        print(f"{name:28}{median(seconds):.2f}")
