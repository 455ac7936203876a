import json
import re
import subprocess
import sys

import pytest

from tests.support import ROOT, wall

EXAMPLES = ROOT / "examples"


@pytest.mark.parametrize(
    ("example", "line"),
    [
        ("house-wall", r"Heat flux +11\.26 +W/m²"),
        ("basement", r"Thickness of Extruded.* 40\.18 +mm"),
        ("storm-window", r"Heat flow +23852 W +24\.75 W"),
        ("cabin", r"Conductivity of Insulation +0\.1056 +W/\(m·K\)"),
        ("door-with-window", r"Ratio to the baseline +1\.348"),
    ],
)
def test_the_worked_problems_print_their_answers(command, example, line):
    assert re.search(line, command("calc", EXAMPLES / f"{example}.json").stdout)


def test_calc_stores_what_it_prints(command, api):
    record = json.loads(command("calc", "--json", EXAMPLES / "cabin.json").stdout)
    assert api.get(f"/v1/calculations/{record['id']}") == record


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_calc_reads_what_windows_saves(command, encoding):
    text = json.dumps(wall(inside="68 °F"), ensure_ascii=False).encode(encoding)
    assert re.search(r"Heat flux +11\.24", command("calc", "-", input=text).stdout)


def test_calc_names_the_place_of_a_mistake(command):
    text = json.dumps(wall({"material_id": "wood", "thickness": 100}))
    result = command("calc", "-", input=text, exit_code=1)
    assert result.stderr.startswith("Error: /assembly/layers/0/thickness: 100 m is over the limit")


def test_help_loads_neither_flask_nor_sqlalchemy():
    arguments = [sys.executable, "-X", "importtime", "-m", "wallflux", "--help"]
    run = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert "serve" in run.stdout
    assert not re.search(r"\| +(flask|sqlalchemy|marshmallow)$", run.stderr, re.MULTILINE)


def test_every_example_runs_and_replays(command):
    examples = sorted(EXAMPLES.rglob("*.json"))
    for example in examples:
        assert "Stored as" in command("calc", example, "--units", "ip").stdout
    assert (
        command("audit", "replay").stdout == f"{len(examples)} records replayed, and all match.\n"
    )
