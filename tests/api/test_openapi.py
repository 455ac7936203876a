"""The API's description."""

import json
import re
import shutil
import subprocess

import pytest

from tests.support import ROOT, blocks, unavailable, wall
from tests.support.api import description
from wallflux.app import ROUTES
from wallflux.calculations.kinds import RECORD_KINDS

CLIENT = """
import type { components, operations } from "./api.js";

type Posted = operations["calculate_heat_flow"]["requestBody"]["content"]["application/json"];
type Fetched = operations["get_calculation"]["responses"][200]["content"]["application/json"];

const post = (body: Posted) =>
  fetch("/v1/calculations", { method: "POST", body: JSON.stringify(body) });
post(README_REQUEST);
// @ts-expect-error: a member with a default keeps its type
const subdivide: Posted["subdivide"] = "yes";

export function headline(record: Fetched): number | string | null {
  switch (record.kind) {
    case "heat_flow": return record.result.u_value;
    case "solve": return record.result.solution.value;
    case "compare": return record.result.comparison.ratio;
    case "condensation": return record.result.verdict;
    case "sweep": return record.result.count;
    default:
      // @ts-expect-error: only a solve has one
      return record.result.solution;
  }
}

type Schemas = components["schemas"];
export const warnings = (record: Schemas["Record"]): Schemas["Caution"][] => record.warnings;
"""


@pytest.mark.parametrize(
    "route", [r for r in ROUTES if r.body and r.method == "POST"], ids=lambda r: r.name
)
def test_every_example_in_the_description_works(admin, route):
    path = route.rule.replace("<id>", admin.calculate(wall({"resistance": 1}))["id"])
    assert admin.post(path, route.example, route.status)


def test_the_description_gives_units_and_examples(engine):
    assert engine.get("/openapi.json") == description()
    schemas = description()["components"]["schemas"]
    thickness = schemas["Layer"]["properties"]["thickness"]
    assert "A number in m," in thickness["description"]
    assert (thickness["examples"], thickness["maximum"]) == (["100 mm"], 10)
    assert "W/m²" in schemas["HeatFlowResult"]["properties"]["heat_flux"]["description"]
    assert schemas["Layer"]["additionalProperties"] is False


def test_the_interactive_docs_need_nothing_from_elsewhere(engine):
    files = re.findall(r'(?:src|href)="([^"]+)"', engine.get("/docs").decode())
    assert all(file.startswith(("/docs/", "data:")) for file in files)
    assert all(engine.get(file) for file in files if file.startswith("/"))


def test_a_fetched_record_is_one_of_the_kinds_records():
    schemas = description()["components"]["schemas"]
    mapping = schemas["Record"]["discriminator"]["mapping"]
    assert list(mapping) == list(RECORD_KINDS)
    assert [each["$ref"] for each in schemas["Record"]["oneOf"]] == list(mapping.values())
    for kind, ref in mapping.items():
        assert schemas[ref.rpartition("/")[2]]["properties"]["kind"]["const"] == kind


def test_no_member_has_a_default_where_a_generator_would_require_it():
    schemas = description()["components"]["schemas"]
    members = [
        member for each in schemas.values() for member in each.get("properties", {}).values()
    ]
    assert not [member for member in members if "default" in member]
    assert schemas["Opening"]["properties"]["count"]["anyOf"][0]["default"] == 1


def test_a_generated_typescript_client_type_checks(engine, tmp_path):
    tools = ROOT / "node_modules"
    if not (shutil.which("node") and tools.exists()):
        unavailable("Node, with the tools that `make lint` installs,")
    [curl] = [block for block in blocks("README.md", "sh") if "-d '{" in block]
    (tmp_path / "openapi.json").write_text(json.dumps(engine.get("/openapi.json")))
    (tmp_path / "client.ts").write_text(CLIENT.replace("README_REQUEST", curl.split("'")[-2]))
    for program, arguments in (
        ("openapi-typescript/bin/cli.js", "openapi.json --output api.ts"),
        ("typescript/bin/tsc", "--strict --noEmit --module nodenext client.ts"),
    ):
        command = ["node", tools / program, *arguments.split()]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
