"""Mistakes of HTTP and JSON, before any request is read."""

import io
import json

import pytest

from tests.support import ROOT, wall


@pytest.mark.parametrize(
    ("body", "status", "says"),
    [
        ("", 400, "line 1"),
        ('{"a": 1,\n b}', 400, "line 2"),
        (b'{"label": "\xe9"}', 400, "UTF-8"),
        (json.dumps(wall()).replace("0.1", "NaN"), 422, "finite"),
        (json.dumps(wall()).replace("0.1", "1e999"), 422, "finite"),
        (json.dumps(wall()).replace("0.1", "1" * 5000), 422, "digits"),
        (json.dumps(wall()).replace("0.1", '0.1, "thickness": 0.2'), 422, "twice"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_body_that_is_not_plain_json_is_refused(engine, body, status, says):
    problem = engine.post(
        "/v1/calculations", None, status, data=body, content_type="application/json"
    )
    assert says in problem["detail"]


def test_http_mistakes_are_problem_documents(engine):
    assert engine.post("/v1/calculations", None, 415, data="{}")["code"] == "unsupported_media_type"
    assert engine.get("/v1/nothing", 404)["code"] == "not_found"
    assert engine.get("/v1/materials/%00", 404)["code"] == "not_found"
    assert engine.get("/v1/materials?limt=3", 422)["errors"][0]["pointer"] == "/limt"
    assert engine.get("/v1/materials?limit=3&limit=4", 422)["errors"][0]["pointer"] == "/limit"
    assert engine.get("/v1/materials?cursor=x", 422)["errors"][0]["pointer"] == "/cursor"
    response = engine.send("DELETE", "/v1/calculations/any")
    assert (response.status_code, response.mimetype) == (405, "application/problem+json")
    assert "GET" in response.allow


@pytest.mark.parametrize(
    ("query", "form", "status"),
    [("", ["none", "iso6946-roof"], 422), ("iso6946-roof", ["none"], 422), ("none", ["none"], 200)],
)
def test_an_option_of_an_upload_cannot_have_two_values(engine, query, form, status):
    file = io.BytesIO((ROOT / "tests/models/shed.idf").read_bytes())
    data = {"file": (file, "shed.idf"), "air_film_id": form}
    answer = engine.post(f"/v1/assemblies/import?air_film_id={query}", None, status, data=data)
    if status == 200:
        assert answer["assemblies"][0]["air_film_id"] == "none"
    else:
        assert answer["errors"][0]["detail"] == "Give air_film_id once."
