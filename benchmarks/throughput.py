"""Wallflux in turns with the baselines and release 0.2.0: 2 workers and 16 connections (Linux).

python -m benchmarks.throughput [sqlite] [postgresql]
"""

import json
import signal
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from itertools import repeat
from operator import truediv
from pathlib import Path
from statistics import median
from typing import NamedTuple
from uuid import uuid4

from benchmarks import baselines
from benchmarks.load import Run, drive, message
from benchmarks.servers import (
    BASELINES,
    EARLIER,
    LAYERS,
    WALL,
    earlier_release,
    scratch,
    serving,
    worker_megabytes,
)
from tests.support import ROOT
from tests.support.postgres import Postgres, find_binaries
from tests.support.server import Server

ROUNDS, SECONDS = 5, 0.8
LAST_START = 90  # seconds for each database, after which a slow machine begins no further round
STEEL_STUDS = json.loads((ROOT / "examples/assemblies/steel-stud-wall.json").read_bytes())


STUDDED = [
    {"material_id": name, "thickness": metres}
    | ({"bridges": [{"material_id": "timber-500", "fraction": 0.15}]} if at == 3 else {})
    for at, (name, metres) in enumerate(LAYERS.items())
]
TIMBER_STUDS = {"assembly": {"layers": STUDDED, "air_film_id": "iso6946-wall"}}


def sweep(mode: str, steps: int) -> dict[str, object]:
    materials = ["styrofoam", "polystyrene-expanded", "pir-roof-board", "eps-k029", "cork-board"]
    return WALL | {
        "conductivity_mode": mode,
        "vary": [
            {"layer": 3, "property": "material_id", "values": materials},
            {
                "layer": 2,
                "property": "thickness",
                "range": {"from": 0.002, "to": steps * 0.002, "step": 0.002},
            },
            {
                "layer": 3,
                "property": "thickness",
                "range": {"from": 0.002, "to": 0.4, "step": 0.002},
            },
        ],
    }


class Work(NamedTuple):
    path: str
    body: object = None
    size: int = 1  # calculations or variants a request
    against: str = "plain"

    def run(self, server: Server, seconds: float) -> Run:
        callers = 16 if self.size == 1 else 8  # a key's share of heavy work
        return drive(server.port, repeat(message(self.path, self.body)), seconds, callers)


SWEEP = "/v1/calculations/sweep"
WORK = {
    "plain": Work("/plain", WALL),
    "insert": Work("/insert", WALL),
    "single": Work("/v1/calculations", WALL),
    "list of 50": Work("/v1/calculations?limit=50", against="health"),  # of those just stored
    "batch": Work("/v1/calculations/batch", {"calculations": [WALL] * 1000}, 1000),
    "steel studs": Work("/v1/calculations", STEEL_STUDS),
    "sweep, design": Work(SWEEP, sweep("design", 100), 100_000, "single"),
    "sweep, k(T)": Work(SWEEP, sweep("curve", 25), 25_000, "single"),
    "sweep, studs": Work(SWEEP, sweep("curve", 25) | TIMBER_STUDS, 25_000, "single"),
    "health": Work("/healthz"),
    "material": Work("/v1/materials/plasterboard", against="health"),
    "search": Work("/v1/materials?q=mineral+wool&limit=10", against="health"),
}
OF_BASELINES = ("plain", "insert")
OF_BOTH_RELEASES = ("single", "list of 50", "batch")


def compare(title: str, new_database: Callable[[], str], folder: Path) -> None:
    baselines.prepare(theirs := new_database(), list(LAYERS))
    command = earlier_release(folder)
    rounds, memory, started = [], [], time.monotonic()
    with ExitStack() as stack:
        wallflux = stack.enter_context(serving(new_database(), folder / "ours.log"))
        baseline = stack.enter_context(serving(theirs, folder / "theirs.log", BASELINES))
        earlier = command and stack.enter_context(
            serving(new_database(), folder / "earlier.log", command)
        )
        turns = {}
        for name, work in WORK.items():
            turns[name] = work, baseline if name in OF_BASELINES else wallflux
            if earlier and name in OF_BOTH_RELEASES:
                turns[f"{name}, {EARLIER}"] = work, earlier
        for seconds in (SECONDS / 2, *[SECONDS] * ROUNDS):
            rounds.append({name: work.run(at, seconds) for name, (work, at) in turns.items()})
            memory.append(f"{worker_megabytes(wallflux):.0f}")
            if len(rounds) > 1 and time.monotonic() > started + LAST_START:
                break
        baseline_memory = worker_megabytes(baseline)
    print(f"\n{title}: medians of {len(rounds) - 1} rounds of {SECONDS} s, after one to warm up")
    _print(rounds[1:], {name: work for name, (work, _) in turns.items()})
    print(f"Largest worker after each round: {', '.join(memory)} MB")
    print(f"Largest worker of the baselines: {baseline_memory:.0f} MB", flush=True)


def _print(rounds: list[dict[str, Run]], works: dict[str, Work]) -> None:
    rates = {name: [each[name].per_second * works[name].size for each in rounds] for name in works}

    def ratio(name: str, against: str) -> str:
        """It is taken within each round, since a shared machine's speed drifts."""
        ratios = sorted(map(truediv, rates[name], rates[against]))
        return f"{median(ratios):8.2f} × {against} ({ratios[0]:.2f} to {ratios[-1]:.2f})"

    print(f"{'':18}{'a second':>10}{'p50, ms':>9}{'p99, ms':>9}{'ratio':>8}")
    for name, work in works.items():
        p50, p99 = (median(each[name].milliseconds(at) for each in rounds) for at in (0.5, 0.99))
        figures = f"{median(rates[name]):10,.0f}{p50:9.1f}{p99:9.1f}"
        print(f"{name:18}{figures}{ratio(name, work.against)}")
        if (earlier := f"{name}, {EARLIER}") in works:
            print(f"{'':46}{ratio(name, earlier)}")


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the servers are stopped
    wanted = sys.argv[1:] or ["sqlite", "postgresql"]
    with scratch() as folder:
        if "sqlite" in wanted:
            compare("SQLite", lambda: f"sqlite:///{folder}/{uuid4()}.db", folder)
        if "postgresql" in wanted and not find_binaries():
            print("\nPostgreSQL is not installed, so it was not measured.")
        elif "postgresql" in wanted:
            with closing(Postgres()) as postgres:
                compare("PostgreSQL, fsync on", postgres.new_database, folder)
