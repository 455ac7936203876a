"""What the costliest requests take: processor time, peak memory and growth of the database.

python -m benchmarks.costs [WORD...]     (Linux; only the cases whose names have such a word)
"""

import json
import multiprocessing
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.servers import prepared, scratch
from tests.support import assembly, curve, solid, wall
from tests.support.costly import STEEL_WALL, VENTED, idf, long_year, wordy
from wallflux.access import keys
from wallflux.app import create_app
from wallflux.errors import Json

Request = tuple[str, Json | bytes | None]  # a path under /v1, and what to post
TIMBER = solid(0.04, 0.14) | {"bridges": [{"material_id": "wood", "fraction": 0.15}]}
POINTS = curve(*((t / 20 - 20, 0.03 + t / 1e5) for t in range(1000)))
LONG = ("materials", {"id": "long", "conductivity_curve": POINTS, "source": "s"})
OF_LONG = {"material_id": "long", "thickness": 0.1}
WORDY = ("materials", {"id": "wordy", "conductivity": 0.04, "source": "s", "note": "n" * 2000})
BOARD = {"material_id": "plasterboard", "thickness": 0.0125}
VENTS = {"cavity": {"vent_area": 1500}, "thickness": 0.025}
FOAM = {"material": {"conductivity_curve": curve((-20, 0.03), (40, 0.04))}, "thickness": 0.1}


def swept(*layers: Json, variants: int = 100_000, **more: Any) -> Request:
    steps = {"from": 0.01, "to": 0.01 + (variants - 1) * 2e-6, "step": 2e-6}
    axis = {"layer": 1, "property": "thickness", "range": steps}
    return "calculations/sweep", wall(*layers, vary=[axis], **more)


def with_openings(count: int, *layers: Json) -> Json:
    return wall(area=1e3, openings=[{"assembly": assembly(*layers), "area": 1}] * count)


def table(rows: int, conductivity: float = 0.04) -> Request:
    lines = (f"p{n},Product {n},{conductivity},30,Sheet {n % 99}\n" for n in range(rows))
    return "materials/import", f"id,name,conductivity,density,source\n{''.join(lines)}".encode()


def junction() -> Json:
    sides = {"y": [0, 1], "z": [0, 1]}
    bars = [[n / 5 + 0.05, n / 5 + 0.06] for n in range(3)]
    return {
        "spaces": [
            {"name": "out", "temperature": 0, "surface_resistance": 0.04},
            {"name": "in", "temperature": 20, "surface_resistance": 0.13},
        ],
        "blocks": [
            {"space": "out", "x": [-1, 0], **sides},
            {"material": {"conductivity": 0.04}, "x": [0, 0.2], **sides},
            {"space": "in", "x": [0.2, 1], **sides},
            *({"material": {"conductivity": 50}, "x": [0, 0.2], "y": at, "z": at} for at in bars),
        ],
    }


def cases() -> Iterator[tuple[str, list[Request], Request]]:
    """Yield a name, the requests that set the scene, and the one that is measured."""
    curved, texts = [OF_LONG] * 100, [{"material_id": "wordy", "thickness": 0.1}] * 100
    yield "heat flow, long curves", [LONG], ("calculations", with_openings(9, *curved))
    yield "heat flow, in inch-pound", [LONG], ("calculations?units=ip", with_openings(9, *curved))
    yield "heat flow, vents", [], ("calculations", with_openings(4, *VENTED["layers"]))
    yield (
        "batch, long texts",
        [WORDY],
        ("calculations/batch", {"calculations": [wall(*texts[:27])] * 1000}),
    )
    yield (
        "batch, many layers",
        [],
        ("calculations/batch", {"calculations": [wall(*[solid(1, 0.1)] * 100)] * 1000}),
    )
    solving = {"unknown": {"layer": 8, "property": "thickness"}, "target": {"u_value": 0.02}}
    yield (
        "solve",
        [LONG],
        (
            "calculations/solve",
            wall(*[TIMBER] * 8, *[OF_LONG | {"thickness": 0.01}] * 10, **solving),
        ),
    )
    designs = {"baseline": with_openings(5, *curved), "alternative": with_openings(4, *curved)}
    yield "compare", [LONG], ("calculations/compare", designs)
    yield "condensation, slices", [], ("calculations/condensation", long_year())
    year = long_year()
    year["assembly"]["layers"] = [
        solid(0.035, 8.5, conductivity_curve=POINTS, vapour_resistance_factor=5)
    ] * 2
    yield "condensation, curves", [], ("calculations/condensation", year)
    yield "sweep, crossing studs", [], swept(BOARD, TIMBER, TIMBER, *[BOARD] * 5)
    yield "sweep, studs and curve", [], swept(BOARD, TIMBER, FOAM, *[BOARD] * 3)
    yield "sweep, studs and voids", [], swept(BOARD, TIMBER | {"air_voids": 1}, FOAM, *[BOARD] * 3)
    yield "sweep, vents", [], swept(VENTS, TIMBER, FOAM, *[BOARD] * 3)
    yield "sweep, long curves", [LONG], swept(*curved, variants=900)
    ids = {"layer": 0, "property": "material_id", "values": [f"p{n}" for n in range(50_000)]}
    yield "sweep, materials", [table(50_000)], ("calculations/sweep", wall(vary=[ids]))
    yield "junction", [], ("calculations/junction", junction())
    yield "model import", [], ("assemblies/import?save=true", idf(5_000, 10))
    many = [("assemblies/import?save=true", idf(1_000, 50))]
    for ending in ("ifc", "gbxml", "idf", "hbjson"):
        yield f"export, {ending}", many, (f"assemblies/export?format={ending}", None)
    yield "list, many layers", many, ("assemblies?limit=1000", None)
    costly = [
        ("assemblies", each | {"name": str(n)}) for n in range(6) for each in (VENTED, STEEL_WALL)
    ]
    yield "list, costly", costly, ("assemblies?limit=1000", None)
    yield "list, long texts", [("assemblies", wordy())] * 120, ("assemblies?limit=1000", None)
    yield "table import", [], table(100_000)


def send(file: Path, requests: list[Request], name: str | None = None) -> None:
    with prepared(f"sqlite:///{file}") as services:
        client, database = create_app(services).test_client(), services.database
        _, key = keys.create(database, f"bench-{os.getpid()}", "admin")
        for path, body in requests:
            data, before = json.dumps(body) if isinstance(body, dict) else body, stored(database)
            started = time.process_time() + os.times().children_user
            response = client.open(
                f"/v1/{path}",
                method="POST" if data else "GET",
                data=data,
                content_type="application/json",
                headers={"Authorization": f"Bearer {key}"},
            )
            seconds = time.process_time() + os.times().children_user - started
            assert name or response.status_code < 300, response.text
        if name:
            [peak] = re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())
            growth = (stored(database) - before) / 2**20
            refusal = response.json["detail"] if response.status_code >= 300 else ""
            print(
                f"{name}: {seconds:.1f} s, {int(peak) / 1024:.0f} MB, {growth:.1f} MB stored.",
                refusal,
                flush=True,
            )


def stored(database: Any) -> int:
    with database.read() as connection:
        pragma = connection.exec_driver_sql
        return int(pragma("PRAGMA page_count").scalar() * pragma("PRAGMA page_size").scalar())


def apart(function: Callable[..., None], *arguments: object) -> None:
    """Run it in a process of its own, with no cache filled and no memory taken."""
    process = multiprocessing.get_context("fork").Process(target=function, args=arguments)
    process.start()
    process.join()


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in the server
    for name, scene, request in cases():
        if any(word in name for word in sys.argv[1:] or [""]):
            with scratch() as folder:
                apart(send, folder / "bench.db", scene)
                apart(send, folder / "bench.db", [request], name)
