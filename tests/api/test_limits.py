"""Input past a limit gets a small refusal that names it, from a server under a memory cap."""

import io
import json
import zipfile

import pytest

from tests.support import assembly, curve, solid, wall
from tests.support.server import linux_only

STUD = solid(0.04, 0.1) | {"bridges": [{"resistance": 1, "fraction": 0.1}]}
LONG_CURVE = curve(*((t, 0.04) for t in range(1000)))
OF_LONG = {"material_id": "long", "thickness": 0.1}
SOLVING = {"unknown": {"layer": 8, "property": "thickness"}, "target": {"u_value": 0.001}}


def inflating_workbook():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(130 * 2**20))
    return file.getvalue()


def past_limits():
    """Yield path, body, status and what the refusal must say."""
    calculations, tables = "/v1/calculations", "/v1/materials/import"
    yield calculations, wall(*[STUD] * 101), 422, "100 items"
    yield calculations, wall(area=1e3, openings=[{"u_value": 1, "area": 1}] * 101), 422, "100 items"
    yield calculations, wall(*[STUD] * 9), 422, "256 paths"
    yield calculations, wall(solid(1, 10.1)), 422, "limit of 10 m"
    yield (
        calculations,
        wall({"material": {"conductivity_curve": LONG_CURVE * 2}}),
        422,
        "1,000 items",
    )
    heavy = [{"assembly": assembly(*[OF_LONG] * 100), "area": 1}] * 100
    yield calculations, wall(area=1e3, openings=heavy), 422, "1,000,000"
    yield f"{calculations}/solve", wall(*[STUD] * 8, *[OF_LONG] * 90, **SOLVING), 422, "5,000,000"
    yield f"{calculations}/batch", {"calculations": [wall()] * 1001}, 422, "1,000 items"
    fine = {"layer": 0, "property": "thickness", "range": {"from": 1e-9, "to": 10, "step": 1e-9}}
    yield f"{calculations}/sweep", wall(vary=[fine]), 422, "100,000"
    fine["range"] = {"from": 1e-4, "to": 10, "step": 1e-4}
    yield f"{calculations}/sweep", wall(*[OF_LONG] * 9, vary=[fine]), 422, "5,000,000"
    yield calculations, "[" * 65 + "]" * 65, 422, "64 deep"
    yield calculations, "[" * 400_000, 422, "64 deep"
    yield calculations, "[" + "[]," * 3_000_000 + "0]", 422, "500,000"
    yield calculations, {f"x{n}": 1 for n in range(500_000)}, 422, "Unknown field"
    yield calculations, {"x" * 5_000_000: 1, "label": "y" * 5_000_000}, 422, "200 characters"
    yield calculations, wall(*[{f"x{n}": 1 for n in range(200)}] * 100), 422, "Unknown field"
    yield calculations, " " * (10 * 2**20 + 1), 413, "10 MB"
    yield calculations, iter([b" " * 2**20] * 10 + [b" "]), 413, "10 MB"  # chunked
    yield tables, "id,k,source\n" + "a,1,s\n" * 100_001, 422, "100,000 rows"
    yield tables, "id,k,source\n" + "a,x,s\n" * 100_000, 422, "2–100001"
    yield tables, "id,k,source\n" + "," * 30_000_000, 422, "100,000 characters"
    yield tables, inflating_workbook(), 422, "128 MB"
    yield tables, iter([b" " * 2**20] * 65), 413, "64 MB"
    yield tables, iter([b"id,k,source\n", b"a,0.04,s"]), 411, "Content-Length"
    yield "/v1/assemblies/import", iter([b" " * 2**20] * 256 + [b" "]), 413, "256 MB"


@linux_only
@pytest.mark.slow
def test_every_limit(sqlite_url, open_api, start_server):
    import resource

    admin = open_api(sqlite_url).acting_as("admin")
    admin.post("/v1/materials", {"id": "long", "conductivity_curve": LONG_CURVE, "source": "s"})
    server, bearer = start_server(sqlite_url), {"Authorization": f"Bearer {admin.key}"}
    server.limit_workers(resource.RLIMIT_DATA, 600 * 2**20)
    workers = server.workers()
    for path, body, status, says in past_limits():
        answered, problem, _ = server.send("POST", path, body, bearer)
        text = json.dumps(problem, ensure_ascii=False)
        assert (answered, says in text, len(text) < 32_000) == (status, True, True), text[:300]
    assert server.workers() == workers
    assert admin.get("/v1/calculations")["items"] == []


def test_what_is_at_a_limit_is_accepted(engine):
    curved = {"material": {"conductivity_curve": LONG_CURVE}, "thickness": 10}
    request = wall(
        *[STUD] * 8,
        curved,
        *[{"resistance": 0}] * 91,
        area=100,
        openings=[{"u_value": 1, "area": 1}] * 100,
    )
    assert engine.result(request)["heat_flow"] == 100 * 30


def test_only_listed_origins_get_cors(open_api, url):
    api = open_api(url, cors_origins=frozenset({"https://tools.example"}))
    preflight = api.send("OPTIONS", "/v1/calculations", headers={"Origin": "https://tools.example"})
    assert "Idempotency-Key" in preflight.headers["Access-Control-Allow-Headers"]
    listed = api.send("POST", "/v1/calculations", wall(), {"Origin": "https://tools.example"})
    assert (listed.status_code, listed.headers["Access-Control-Allow-Origin"]) == (
        201,
        "https://tools.example",
    )
    other = api.send("OPTIONS", "/v1/calculations", headers={"Origin": "https://other.example"})
    assert "Access-Control-Allow-Origin" not in other.headers
