"""Which U a limit judges, and the warnings where a result flatters."""

import json
import re

import pytest
from marshmallow import fields as marshmallow_fields
from pytest import approx

from tests.support import ROOT, codes, curve, solid, wall
from wallflux.calculations.kinds import KINDS, kind_of
from wallflux.fields import Measure, Number

BASEMENT = json.loads((ROOT / "examples" / "basement-wall.json").read_text("utf-8"))
SLAB = {"type": "slab", "exposed_perimeter": 64, "wall_thickness": 0.3, "soil": "clay"}
VOID = {"height": 0.3, "wall_u_value": 1.5, "vent_area": 1500, "wind_speed": 5}
FRAME = {"width": 0.11, "u_value": 1.4, "edge_transmittance": 0.08}
CURVED = solid(0.04, 0.1, conductivity_curve=curve((-30, 0.02), (10, 0.04), (30, 0.05)))
MOIST = {"outside_humidity": 80, "inside_humidity": 40}
THICKNESS = {"layer": 0, "property": "thickness"}


def floor(*layers, **more):
    return wall(*layers, film="iso6946-floor", area=240, **{"ground": SLAB} | more)


def text_of(engine, record, units="si"):
    page = engine.get(f"/v1/calculations/{record['id']}/report?units={units}").decode()
    return " ".join(re.sub(r"<style>.*?</style>|<[^>]+>", " ", page, flags=re.DOTALL).split())


def test_the_basement_example_is_judged_without_its_soil(engine):
    result = engine.result(BASEMENT)
    layers = sum(layer["resistance"] for layer in result["layers"])
    assert result["u_value"] < 0.3
    assert result["compliance"]["u_value"] == approx(1 / (layers + 0.13))
    assert (round(1 / (layers + 0.13), 3), result["compliance"]["meets"]) == (0.329, False)


def test_a_suspended_floor_is_judged_with_its_inside_film_twice(engine):
    ground = SLAB | {"type": "suspended", "void": VOID}
    result = engine.result(floor(ground=ground, requirement_id="geg-2020-ground"))
    assert result["compliance"]["u_value"] == approx(1 / (2.5 + 0.34))


def test_no_shipped_limit_passes_a_bare_slab_without_a_word(engine):
    bare = floor(solid(2.0, 0.2), ground=SLAB | {"exposed_perimeter": 40}) | {"area": 10_000}
    counting_soil = set()
    for limit in engine.get("/v1/requirements")["items"]:
        record = engine.calculate(bare | {"requirement_id": limit["id"]})
        if record["result"]["compliance"]["meets"] and "requirement_mismatch" not in codes(record):
            counting_soil.add((limit["country"], limit["element"]))
    assert counting_soil == {("England", "floor"), ("Ireland", "floor"), ("Poland", "floor")}


@pytest.mark.parametrize(
    ("request_", "resistance_besides"),
    [
        (wall(CURVED, outside=-30, requirement_id="geg-2020-wall"), 0.17),
        (floor(CURVED, requirement_id="geg-2020-ground"), 0.17),
    ],
)
def test_solve_and_sweep_judge_what_a_single_calculation_does(engine, request_, resistance_besides):
    limit = engine.get(f"/v1/requirements/{request_['requirement_id']}")["u_value"]
    target = {"requirement_id": request_["requirement_id"]}
    solved = engine.result(request_ | {"unknown": THICKNESS, "target": target}, "/solve")
    assert solved["solution"]["value"] == approx((1 / limit - resistance_besides) * 0.04)
    assert solved["compliance"]["meets"]
    for values in ([0.1, 0.2], [0.1 + n / 400 for n in range(40)]):
        swept = engine.result(request_ | {"vary": [THICKNESS | {"values": values}]}, "/sweep")
        judged = [1 / (resistance_besides + each / 0.04) for each in values]
        assert swept["compliance"]["u_value"] == approx(judged)
        assert swept["compliance"]["meets"] == [each <= limit for each in judged]


def test_a_sweep_judges_the_materials_of_its_axis_at_design_values(engine):
    vary = [{"layer": 0, "property": "material_id", "values": ["polystyrene-expanded"]}]
    request = wall(solid(1, 0.148), outside=-30, requirement_id="geg-2020-wall", vary=vary)
    assert engine.result(request, "/sweep")["compliance"]["meets"] == [False]


def test_a_report_gives_both_verdicts_and_names_the_limit(engine):
    record = engine.calculate(
        wall({"resistance": 5.3}, requirement_id="england-2021-extension-wall")
    )
    top = text_of(engine, record).partition("Results")[0]
    assert "England 2021, new element in an existing dwelling: wall" in top
    assert "Meets the limit no unrounded, but yes at two significant figures" in top


@pytest.mark.parametrize(
    ("limit", "u_value", "verdicts"),
    [
        ("iecc-2021-zone-5-frame-wall", 0.0454 * 5.678263, (False, True)),
        ("iecc-2021-zone-5-frame-wall", 0.0456 * 5.678263, (False, False)),
        ("necb-2020-zone-7a-wall", 0.2150, (True, True)),
        ("necb-2020-zone-7a-wall", 0.2160, (False, False)),
    ],
)
def test_rounding_is_in_the_rules_own_unit(engine, limit, u_value, verdicts):
    request = wall({"resistance": 1 / u_value - 0.17}, requirement_id=limit)
    compliance = engine.result(request)["compliance"]
    assert (compliance["meets"], compliance["meets_rounded"]) == verdicts


def test_limits_are_listed_by_country(engine):
    def listed(country):
        return {e["country"] for e in engine.get(f"/v1/requirements?country={country}")["items"]}

    assert (listed("canada"), listed("UK")) == ({"Canada"}, {"England", "Scotland", "Wales"})
    assert "Poland" in engine.get("/v1/requirements?country=Atlantis", 422)["detail"]
    for limit in engine.get("/v1/requirements")["items"]:
        assert "country" not in limit or limit["country"] in listed(limit["country"])


def test_a_report_prints_the_room_that_was_used(engine):
    year = {"climate_id": "london-heathrow-03772"}
    year["indoor"] = {"temperature": -25, "humidity_class": 1}
    record = engine.calculate(wall(solid(0.04, 0.1, vapour_resistance_factor=50), year=year))
    used = [month["outside_temperature"] for month in record["result"]["year"]["months"]]
    assert f"outside&#39;s {min(used):.2f} to {max(used):.2f} °C" in text_of(engine, record)
    assert [w["pointer"] for w in record["warnings"] if w["code"] == "room_is_cooled"] == [
        "/year/indoor"
    ]


def test_a_year_is_that_routes_result_and_warns_once(engine):
    request = wall(solid(35, 0.1, vapour_resistance_factor=50, category="insulation"))
    year = {"climate_id": "zuerich-fluntern-06660", "indoor": {"humidity_class": 3}}
    record = engine.calculate(request | {"year": year})
    alone = engine.calculate({"assembly": request["assembly"], **year}, "/condensation")
    assert record["result"]["year"] == alone["result"]
    assert sorted(w["code"] for w in record["warnings"]) == sorted(
        w["code"] for w in alone["warnings"]
    )
    for more, kind in (({"vary": [THICKNESS | {"values": [0.1]}]}, "/sweep"), (floor(), "")):
        assert engine.refusal(request | more | {"year": year}, kind)["pointer"] == "/year"


def inverted_roof(**more):
    layers = solid(0.035, 0.1) | {"rain": {"precipitation": 3}}, {"resistance": 6.46}
    return wall(*layers, film="iso6946-roof", **more)


def test_solve_finds_the_highest_conductivity_under_rain(engine):
    unknown = {"layer": 0, "property": "conductivity"}
    found = engine.result(inverted_roof(unknown=unknown, target={"u_value": 0.11}), "/solve")
    own = 0.1 / found["solution"]["value"]
    assert 1 / (6.6 + own) + 0.12 * (own / (6.6 + own)) ** 2 == approx(0.11)
    assert own < 6.6 / (2 * 0.12 * 6.6 - 1)  # where U is lowest


def test_solve_refuses_a_step_that_passes_the_best_thickness(engine):
    request = inverted_roof(unknown=THICKNESS, target={"u_value": 0.11}, step=5)
    assert engine.refusal(request, "/solve")["message_id"] == "solve.step_overshoots"
    request = inverted_roof(unknown=THICKNESS, target={"u_value": 0.1})
    best = engine.refusal(request, "/solve")["values"]["last"]["value"]
    assert best == approx(1 / 6.6 - 1 / (4 * 0.12 * 6.6**2))


def mineral(category, thickness, k=0.77):
    return solid(k, thickness, category=category, vapour_resistance_factor=10)


FOAM = solid(0.035, 0.08, vapour_resistance_factor=60)
GAP = {"cavity": {}, "thickness": 0.05}
BRICK, LEAF = mineral("masonry", 0.215), mineral("masonry", 0.1)


@pytest.mark.parametrize(
    ("layers", "warns"),
    [
        ([BRICK, FOAM], True),
        ([BRICK, GAP, FOAM], True),
        ([solid(0.77, 0.3, vapour_resistance_factor=10), FOAM], True),
        ([FOAM, BRICK], False),
        ([LEAF, FOAM, LEAF], False),
        ([LEAF, GAP, LEAF, FOAM], False),
        ([LEAF, GAP, FOAM], False),
        ([BRICK], False),
    ],
)
def test_inside_insulation_on_solid_masonry_warns(engine, layers, warns):
    assert ("inside_insulation" in codes(engine.calculate(wall(*layers, **MOIST)))) == warns


@pytest.mark.parametrize(
    ("bridge", "limit", "warns"),
    [
        ({"width": 0.038, "spacing": "16 in"}, 0.6, True),
        ({"width": 0.038, "spacing": "16 in"}, 0.2, False),
        ({"fraction": 0.15}, 0.6, False),
    ],
)
def test_a_limit_met_by_bare_studs_warns(engine, bridge, limit, warns):
    layer = solid(0.04, 0.1) | {"bridges": [{"material_id": "wood", **bridge}]}
    record = engine.calculate(wall(layer, requirement={"name": "Brief", "u_value": limit}))
    assert ("framing_left_out" in codes(record)) == warns


def test_a_batt_warns_away_from_its_thickness_on_every_route(engine):
    batt = {"material_id": "glass-fibre-batt-r-19", "thickness": "6.25 in"}
    assert codes(engine.calculate(wall(batt))) == set()
    vary = [THICKNESS | {"values": [0.089, 0.159]}]
    assert codes(engine.calculate(wall(batt, vary=vary), "/sweep")) == {"thickness_differs"}
    sizing = wall(batt, unknown=THICKNESS, target={"u_value": 0.5})
    assert codes(engine.calculate(sizing, "/solve")) == {"thickness_differs"}


def test_flat_glass_under_a_makers_film_warns(engine):
    assert codes(engine.calculate(wall(solid(1, 0.004), film="en673-rooflight"))) == {
        "flat_glazing"
    }


TIES = {"per_m2": 2.5, "cross_section": 0.005, "material_id": "stainless-steel"}


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        (wall(rectangle={"width": 1200, "height": 1.5}, frame=FRAME), "/rectangle/width"),
        (wall(rectangle={"width": 120, "height": 150}, frame=FRAME), "/rectangle"),
        (BASEMENT | {"ground": BASEMENT["ground"] | {"depth": 2500}}, "/ground/depth"),
        (
            floor(ground=SLAB | {"type": "suspended", "void": VOID | {"vent_area": 0.0015}}),
            "/ground/void/vent_area",
        ),
        (wall(area=2, junctions=[{"transmittance": 0.1, "length": 4500}]), "/junctions/0/length"),
        (
            wall(solid(0.04, 0.1) | {"fasteners": TIES}),
            "/assembly/layers/0/fasteners/cross_section",
        ),
        (wall(requirement={"name": "IECC", "u_value": 0.045}), "/requirement/u_value"),
    ],
)
def test_a_slip_of_unit_warns_at_its_place(engine, request_, pointer):
    found = engine.calculate(request_)["warnings"]
    assert ("implausible_value", pointer) in [(each["code"], each["pointer"]) for each in found]


def test_a_slip_in_a_saved_assembly_warns_too(api):
    saved = api.post("/v1/assemblies", wall(solid(0.04, 0.1) | {"fasteners": TIES})["assembly"])
    request = {"assembly_id": saved["id"], "outside_temperature": 0, "inside_temperature": 20}
    assert codes(saved) == codes(api.calculate(request)) == {"implausible_value"}


# Judged against their neighbours, by a warning of their own; or any value that is allowed can be.
JUDGED_OTHERWISE = {"InlineMaterial", "CurvePoint", "InlineAirFilm", "Range", "Block", "Probe"}
JUDGED_OTHERWISE |= {"Layer.thickness", "resistance", "vapour_thickness", "fraction", "fill"}
JUDGED_OTHERWISE |= {"humidity", "outside_humidity", "inside_humidity", "heat_flux", "heat_flow"}
JUDGED_OTHERWISE |= {"price_per_kwh", "rent_per_m2_per_month"}


def without_range(schema):
    owner = type(schema).__name__.removesuffix("Schema")
    for name, field in schema.fields.items():
        field = field.inner if isinstance(field, marshmallow_fields.List) else field
        if isinstance(field, marshmallow_fields.Nested):
            yield from without_range(field.schema)
        elif isinstance(field, Measure | Number) and not field.plausible:
            yield from {f"{owner}.{name}"} if not JUDGED_OTHERWISE & {owner, name} else ()


def test_every_quantity_has_a_plausible_range():
    found = {member for kind in KINDS.values() for member in without_range(kind.schema)}
    assert found - JUDGED_OTHERWISE == set()


def test_no_shipped_example_is_implausible(engine):
    for file in (ROOT / "examples").rglob("*.json"):
        request = json.loads(file.read_text("utf-8"))
        kind = kind_of(request)
        assert list(kind.schema.implausible(kind.schema.load(request))) == [], file.name


GARAGE = {"elements": [{"area": 50, "u_value": 1}], "volume": 45, "air_changes": 1}  # 64.85 W/K


def beside_a_garage(thickness, **more):
    request = wall(solid(0.035, thickness), film="iso6946-partition", unheated_space=GARAGE)
    return request | {"area": 15, "outside_temperature": 0, "inside_temperature": 20} | more


def test_a_door_to_a_garage_warms_it_and_is_on_the_safe_side(engine):
    result = engine.result(beside_a_garage(0.2, openings=[{"u_value": 3, "area": 2}]))
    gained = 13 / (0.2 / 0.035 + 0.26) + 6
    assert result["unheated_space"]["temperature"] == approx(20 * gained / (gained + 64.85))
    assert result["heat_flow"] >= 20 / (1 / gained + 1 / 64.85)


def test_a_limit_for_outside_walls_is_not_met_silently_by_a_garage(engine):
    request = beside_a_garage(0.13, requirement_id="geg-2020-wall")
    assert "requirement_mismatch" in codes(engine.calculate(request))


SLAB = {"type": "slab", "soil": "clay", "wall_thickness": 0.3, "exposed_perimeter": 36}


@pytest.mark.parametrize(
    "request_",
    [
        beside_a_garage(0.2, area=161),
        wall(solid(2, 0.15), film="iso6946-floor", ground=SLAB, area=861),
        wall({"resistance": 38}),
        wall(solid(0.04, 0.1) | {"bridges": [{"material_id": "wood", "fraction": 0.0015}]}),
    ],
)
def test_sizes_that_do_not_fit_together_warn(engine, request_):
    assert "implausible_value" in codes(engine.calculate(request_))


@pytest.mark.parametrize(
    ("row", "warned"), [("from-120-mm", True), ("under-80-mm", True), ("80-to-119-mm", False)]
)
def test_a_board_outside_the_thicknesses_in_its_name_warns(engine, row, warned):
    board = {"material_id": f"kingspan-thermaroof-tr27-{row}", "thickness": "100 mm"}
    assert ("thickness_differs" in codes(engine.calculate(wall(board)))) == warned
