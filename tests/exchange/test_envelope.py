"""The sums over a model's surfaces, and the building that is made of them."""

import json
import math
from dataclasses import replace

import pytest
from pytest import approx

from tests.exchange.test_calculating import calculate, stored
from tests.exchange.test_importing import send
from tests.support import SHARED, codes
from wallflux.exchange.envelope import described, envelope_of
from wallflux.exchange.formats import readings
from wallflux.exchange.formats.constructions import Construction, FileLayer
from wallflux.exchange.formats.surfaces import Geometry, Surface

BUILDINGS = SHARED / "buildings"
EXPECTED = BUILDINGS / "expected.json"
PANEL = Construction("Panel", "p", (FileLayer("Foam", 0.1, 0.04),), ("wall",))  # R 2.5


def wall(start, end, low=0.0, high=3.0, boundary="outdoors"):
    corners = ((*start, low), (*end, low), (*end, high), (*start, high))
    area = math.dist(start, end) * (high - low)
    return Surface("wall", boundary, area, "Panel", "p", vertices=corners)


def floor(left, right):
    corners = ((left, 0, 0), (right, 0, 0), (right, 6, 0), (left, 6, 0))
    return Surface("floor", "ground", (right - left) * 6, "Panel", "p", vertices=corners)


def box(**walls):
    """10 by 6 m, on two floors that meet at 4 m."""
    plan = [(0, 0), (10, 0), (10, 6), (0, 6)]
    return [floor(0, 4), floor(4, 10), *(wall(plan[n - 1], plan[n], **walls) for n in range(4))]


def perimeter(surfaces):
    return envelope_of(Geometry(tuple(surfaces))).exposed_perimeter


def model(*surfaces):
    envelope = envelope_of(Geometry(surfaces, 60, 180))
    return readings.written(readings.ModelReading("idf", "0" * 64, [PANEL], envelope))


CEILING = Surface("roof", "unheated", 60, "Panel", "p")
WINDOWS = Surface("window", "outdoors", 2, "Double", count=3, u_value=1.5)
DOOR = Surface("door", "outdoors", 2, "Oak")
HOUSE = model(*box(), CEILING, WINDOWS)


def test_the_perimeter_is_where_outside_walls_stand_on_the_floor():
    assert perimeter(box()) == approx(32)
    assert perimeter(box()[:-1]) == approx(22)  # one side is a party wall
    assert perimeter([*box(), wall((4, 0), (4, 6), 3, 6)]) == approx(32)  # a storey set back
    assert perimeter([*box(), wall((2, 0), (7, 0))]) == approx(32)
    assert perimeter(replace(each, count=3) for each in box()) == approx(96)
    assert perimeter([*box(), Surface("floor", "ground", 5, "Panel")]) is None


def test_a_floor_may_end_at_the_inside_of_its_walls():
    assert perimeter([floor(0.4, 9.6), *box()[2:]]) == approx(2 * (9.2 + 6))
    assert perimeter([floor(0, 0.4), floor(0.4, 10), *box()[2:]]) == approx(32)


def test_the_perimeter_does_not_depend_on_where_the_building_stands():
    def moved(x, y, z):
        return 5e5 + 0.6 * x - 0.8 * y, -4e6 + 0.8 * x + 0.6 * y, z + 312

    turned = [replace(s, vertices=tuple(moved(*p) for p in s.vertices)) for s in box()]
    assert perimeter(turned) == approx(32)


@pytest.mark.parametrize("area", [-1, math.nan, math.inf])
def test_an_impossible_area_leaves_no_envelope(area):
    envelope = envelope_of(Geometry((*box(), replace(DOOR, area=area))))
    assert described(envelope) is None
    assert [each.code for each in envelope.warnings] == ["no_envelope"]


def test_an_import_sums_by_construction_type_and_boundary(api):
    envelope = send(api, HOUSE)["envelope"]
    assert [each["area"] for each in envelope.pop("parts")] == [60, 96, 60, 6]
    areas = {"outdoors": 102, "window": 6, "ground": 60, "unheated": 60, "floor": 60}
    others = {"exposed_perimeter": 32, "volume": 180}
    assert envelope == approx({f"{name}_area": area for name, area in areas.items()} | others)


def test_a_building_is_stored_with_its_constructions_and_its_assumptions(api):
    once = {"Idempotency-Key": "house"}
    building = calculate(api, HOUSE, headers=once, building=True)["building"]
    slab = 2 / (0.457 * 2 * 60 / 32 + 0.3 + 2 * 2.71)  # ISO 13370, a well insulated floor
    losses = [60 * slab, 96 / 2.67, 0.9 * 60 / 2.7, 6 * 1.5]
    assert [each["conductance"] for each in building["result"]["elements"]] == approx(losses)
    assert building["result"]["heat_load"] == approx(20 * (sum(losses) + 0.34 * 180 * 0.5))
    said = " ".join(each["message"] for each in building["warnings"])
    for option in ("soil", "wall_thickness", "unheated_factor", "air_changes", "climate_id"):
        assert option in said
    assert calculate(api, HOUSE, headers=once, building=True)["building"] == building
    assert len(stored(api)) == 2


def test_every_assumption_can_be_changed(api):
    site = {"soil": "clay", "wall_thickness": "400 mm", "exposed_perimeter": 20}
    air = {"air_changes": 1, "heat_recovery": 0.75, "volume": 200, "unheated_factor": 0.7}
    year = {"degree_days": 3000, "efficiency": 3, "bridge_surcharge": 0.05}
    building = calculate(api, HOUSE, building=True, **site, **air, **year)["building"]
    dimension, thickness = 6, 0.4 + 1.5 * 2.71  # the thinner, so the logarithm holds
    slab = 3 / (math.pi * dimension + thickness) * math.log(math.pi * dimension / thickness + 1)
    loss = 60 * slab + 96 / 2.67 + 0.7 * 60 / 2.7 + 9 + 0.05 * 222 + 0.34 * 200 * 0.25
    assert building["result"]["energy_per_year"] == approx(loss * 3000 * 0.024 / 3)
    assert [each["message_id"] for each in building["warnings"]] == ["assumed.temperatures"]


def test_a_basement_has_its_depth_from_its_walls(api):
    request = calculate(api, model(*box(boundary="ground")), building=True)["building"]["request"]
    grounds = [(each["ground"]["type"], each["ground"]["depth"]) for each in request["elements"]]
    assert grounds == [("basement_floor", approx(3)), ("basement_wall", approx(3))]


def test_an_area_without_a_u_value_leaves_no_total_until_it_is_mapped(api):
    answer = calculate(api, model(WINDOWS, DOOR), building=True)
    assert answer["building"] is None
    assert codes(answer) == {"no_building", "needs_u_value"}
    assert answer["warnings"][1]["values"]["name"] == "Oak"
    choices = json.dumps({"oak": {"u_value": 2}, "Elm": {"u_value": 3}})
    answer = calculate(api, model(WINDOWS, DOOR), building=True, material_map=choices)
    assert answer["building"]["result"]["transmission"] == approx(6 * 1.5 + 2 * 2)
    assert "u_value_mapped" in codes(answer["building"])
    assert "unused_u_value" in codes(answer)


@pytest.mark.parametrize(
    "options",
    [
        {"soil": "clay"},
        {"building": True, "climate_id": "nowhere"},
        {"building": True, "air_changes": "nan"},
    ],
)
def test_a_bad_option_stores_nothing(api, options):
    assert calculate(api, HOUSE, 422, **options)["errors"][0]["pointer"] == f"/{[*options][-1]}"
    assert stored(api) == []


def test_a_reading_is_checked_and_an_old_one_has_no_envelope(api):
    assert '"area":96.0' in HOUSE
    send(api, HOUSE.replace('"area":96.0', '"area":-96.0'), 422)
    answer = calculate(api, HOUSE.partition(',"envelope"')[0] + "}", building=True)
    assert (answer["envelope"], answer["building"]) == (None, None)
    assert codes(answer) == {"no_envelope", "no_building"}


@pytest.mark.parametrize(
    "case",
    json.loads(EXPECTED.read_text("utf-8")) if EXPECTED.exists() else [],
    ids=lambda case: case["file"].rpartition("/")[2],
)
def test_real_models_have_the_areas_that_other_programs_find(engine, case):
    data = (BUILDINGS / case["file"]).read_bytes()
    answer = send(engine, data, with_reading=True)
    assert send(engine, answer["reading"])["envelope"] == answer["envelope"]
    assert bool(answer["envelope"]) == bool(case["envelope"])
    for name, wanted in (case["envelope"] or {}).items():
        assert answer["envelope"][name] == approx(wanted, abs=wanted * case["within"] + 0.02), name
    if "transmission" in case:  # EnergyPlus's own sum, under slightly different films
        result = calculate(engine, data, building=True)["building"]["result"]
        assert result["transmission"] == approx(case["transmission"], rel=0.03)


@pytest.mark.skipif(not SHARED.exists(), reason="The shared sample files are not here.")
def test_a_layer_set_that_is_both_roof_and_floor_gives_both_their_u_value(engine):
    data = (SHARED / "samples/ifc/archicad20_ifc4_fzk_haus.ifc").read_bytes()
    names = {each["name"] for e in send(engine, data)["assemblies"] for each in e["unresolved"]}
    glass = json.dumps(dict.fromkeys(names, "glass"))  # k = 1
    building = calculate(engine, data, building=True, material_map=glass)["building"]
    solid = [each for each in building["result"]["elements"] if each["name"].startswith("Solid")]
    assert [each["u_value"] for each in solid] == approx([1 / 0.34, 1 / 0.41])
