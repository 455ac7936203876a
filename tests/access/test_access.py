"""Keys, roles and owners."""

import re

import pytest

from tests.support import assembly, solid, wall
from tests.support.api import Api
from wallflux.access.rate import BYTES, RateLimiter

EVERYONE = {"nobody", "client", "auditor", "admin"}
# Written out here, and not read from the routes: the first pattern that matches a route decides.
ALLOWED = [
    (r"GET /(healthz|readyz|metrics|openapi\.json|docs|docs/<name>)", EVERYONE),
    (r"GET /(|projects|catalogue|models|history|static/<path:name>)", EVERYONE),
    (r"GET /(verify|(v1/)?verify/<id>|\.well-known/jwks\.json)", EVERYONE),
    (r"GET /v1/audit/checkpoint", {"auditor", "admin"}),
    (r"GET /v1/.*|POST /v1/climates/import", {"client", "auditor", "admin"}),
    (r"(POST|PUT|DELETE) /v1/(materials|air-films).*", {"admin"}),
    (r"(POST|PUT|DELETE) /v1/(assemblies|calculations).*", {"client", "admin"}),
]


@pytest.mark.parametrize("role", sorted(EVERYONE))
def test_every_route_is_guarded_for_every_role(open_api, url, role):
    api = open_api(url, access="keys")
    api = api if role == "nobody" else api.acting_as(role)
    for rule in api.app.url_map.iter_rules():
        for method in rule.methods - {"OPTIONS", "HEAD"}:
            route = f"{method} {rule.rule}"
            allowed = next((who for pattern, who in ALLOWED if re.fullmatch(pattern, route)), None)
            assert allowed, f"{route} is new: say here who may use it"
            status = api.send(method, re.sub("<[^>]+>", "x", rule.rule)).status_code
            if role in allowed:
                assert status not in (401, 403, 500), route
            else:
                assert status == (401 if role == "nobody" else 403), route


def test_a_client_finds_no_trace_of_anothers_work(api):
    ann, bob = api.acting_as("client", "ann"), api.acting_as("client", "bob")
    saved = ann.post("/v1/assemblies", assembly({"material_id": "wood", "thickness": 0.1}))
    by_id = {"assembly_id": saved["id"], "outside_temperature": 0, "inside_temperature": 20}
    record = ann.calculate(by_id | {"project": "p"})
    for rule in api.app.url_map.iter_rules():
        if "<id>" in rule.rule and rule.rule.startswith(("/v1/assemblies", "/v1/calculations")):
            path = rule.rule.replace("<id>", (saved if "assemblies" in rule.rule else record)["id"])
            for method in rule.methods - {"OPTIONS", "HEAD"}:
                assert bob.send(method, path, saved).status_code == 404, (method, path)
    for query in (
        "",
        "created_by=ann",
        "project=p",
        "material_id=wood",
        f"assembly_id={saved['id']}",
    ):
        assert bob.get(f"/v1/calculations?{query}")["items"] == []
    assert bob.get("/v1/assemblies")["items"] == []
    solving = wall(
        unknown={"layer": 0, "property": "thickness"}, target={"same_as_id": saved["id"]}
    )
    for request, kind in (
        (by_id, ""),
        (by_id | {"assembly_revision": 2}, ""),
        (wall(area=2, openings=[{"assembly_id": saved["id"], "area": 1}]), ""),
        (solving, "/solve"),
    ):
        assert bob.refusal(request, kind)["detail"].startswith("There is no assembly")
    for overseer in (
        api.acting_as("auditor"),
        api.acting_as("admin"),
        api.acting_as("client", "ann"),
    ):
        assert overseer.get(f"/v1/calculations/{record['id']}") == record
        assert overseer.get("/v1/assemblies")["items"] == [saved]


def test_an_admins_revision_leaves_the_assembly_with_its_owner(api, admin):
    saved = api.post("/v1/assemblies", assembly(solid(0.04, 0.1)))
    admin.put(f"/v1/assemblies/{saved['id']}", saved | {"name": "Checked"})
    revised = api.get(f"/v1/assemblies/{saved['id']}")
    assert (revised["owner"], revised["created_by"]) == ("local", "admin")


@pytest.mark.parametrize("header", ["Bearer wrong", "Bearer", "", "Basic YTpi"])
def test_a_wrong_key_is_refused_even_in_open_mode(engine, header):
    response = engine.send("GET", "/v1/materials", headers={"Authorization": header})
    assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer")


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8000", "Origin": "http://127.0.0.1:8000"}, 201),
        ({"Host": "[::1]:8000"}, 201),
        ({"Host": "rebound.example:8000"}, 401),
        ({"Host": "localhost.example"}, 401),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "http://localhost:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}, 403),
    ],
)
def test_a_page_elsewhere_cannot_use_an_open_server(engine, headers, status):
    response = engine.send("POST", "/v1/calculations", wall(), headers)
    assert response.status_code == status
    assert "Access-Control-Allow-Origin" not in response.headers


def test_a_key_is_printed_once_and_stored_as_a_digest(command, api):
    key = command("keys", "create", "--name", "ann", "--role", "client").stdout.strip()
    assert Api(api.app, api.services, key).calculate(wall())["created_by"] == "ann"
    listing = command("keys", "list").stdout
    with api.services.database.read() as connection:
        stored = str(connection.exec_driver_sql("SELECT * FROM api_keys").all())
    assert "ann" in listing
    assert key[4:] not in listing + stored
    assert "No key in use" in command("keys", "revoke", "bob", exit_code=1).stderr


def test_revocations_and_revisions_reach_every_worker_and_no_key_is_logged(
    url, command, start_server
):
    key = command("keys", "create", "--name", "root", "--role", "admin").stdout.strip()
    server, bearer = start_server(url, access="keys"), {"Authorization": f"Bearer {key}"}
    request = wall({"material_id": "glass", "thickness": 0.1}, film="none")

    def answers():
        return [server.send("POST", "/v1/calculations", request, bearer) for _ in range(20)]

    assert {body["result"]["u_value"] for _, body, _ in answers()} == {10}
    server.send("PUT", "/v1/materials/glass", {"conductivity": 0.5, "source": "s"}, bearer)
    assert {body["result"]["u_value"] for _, body, _ in answers()} == {5}
    server.send("GET", f"/v1/materials/{key}?key={key}", None, bearer)
    command("keys", "revoke", "1")
    assert {status for status, *_ in answers()} == {401}
    server.stop()
    assert key[4:].lower() not in server.log.read_text().lower()


def test_workers_share_one_rate_limit():
    memory = bytearray(BYTES)
    first, second = RateLimiter(3, memory), RateLimiter(3, memory)
    assert [worker.admits(1, now=7.5) for worker in (first, second) * 2] == [
        True,
        True,
        True,
        False,
    ]
    assert second.admits(2, now=7.5)
    assert first.admits(1, now=8.0)


def test_only_keys_have_a_rate_limit(open_api, url):
    local = open_api(url, rate_limit=1)
    keyed = local.acting_as("client")
    assert {local.send("GET", "/v1/air-films/none").status_code for _ in range(20)} == {200}
    responses = (keyed.send("GET", "/v1/air-films/none") for _ in range(1000))
    refused = next(response for response in responses if response.status_code == 429)
    assert refused.headers["Retry-After"] == "1"
    assert "1 requests a second" in refused.json["detail"]
