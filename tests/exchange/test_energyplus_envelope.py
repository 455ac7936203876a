"""The envelope of IDF and epJSON models: a box of 5 by 4 by 3 m, and what can be done to it."""

import json
import re
from collections import Counter
from io import BytesIO

import pytest
from pytest import approx

from wallflux.exchange.formats.reader import read_file

BASE = """Version,9.6; Material,Brick,Rough,0.2,0.8,1800,900; Construction,Solid,Brick;
WindowMaterial:SimpleGlazingSystem,Unit,1.2,0.5; Construction,Glass,Unit;
Wall:Exterior,South,solid,Room,,180,90,0,0,0,5,3; Wall:Exterior,East,Solid,Room,,90,90,5,0,0,4,3;
Wall:Exterior,North,Solid,Room,,0,90,5,4,0,5,3; Wall:Exterior,West,Solid,Room,270,90,0,4,0,4,3;
Floor:Detailed,Slab,Solid,Room,,Ground,,NoSun,NoWind,,4,0,0,0,0,4,0,5,4,0,5,0,0;
"""
TOP = "0,0,3,5,0,3,5,4,3,0,4,3"
ROOF = f"BuildingSurface:Detailed,Top,Roof,Solid,Room,Outdoors,,,,,,{TOP};"
BOX = BASE + ROOF + "Zone,Room;"
ATTIC = "Zone,Attic; ZoneHVAC:EquipmentConnections,Room;"
PANE = "1,0,1,3,0,1,3,0,2,1,0,2"


def geometry(text):
    _, constructions, found = read_file(BytesIO(text.encode()))
    assert constructions
    return found


def areas(found):
    sums = Counter()
    for each in found.surfaces:
        sums[f"{each.boundary} {each.type}"] += each.area * each.count
    return dict(sums)


def first(text, kind):
    return next(each for each in geometry(text).surfaces if each.type == kind)


def test_a_box_of_simple_and_detailed_surfaces():
    found = geometry(BOX)
    assert areas(found) == approx({"outdoors wall": 54, "outdoors roof": 20, "ground floor": 20})
    assert (found.floor_area, found.volume) == approx((20, 60))
    assert {each.source_id for each in found.surfaces} == {"Solid"}


def test_a_sloping_roof_has_its_mean_height():
    assert geometry(BOX.replace(TOP, "0,0,3,5,0,3,5,4,6,0,4,6")).volume == approx(20 * 4.5)


def test_a_zone_without_a_top_has_no_volume():
    found = geometry(BASE + "Zone,Room;")
    assert (found.volume, found.warnings[-1].code) == (None, "volume_unknown")


def test_multipliers_and_stated_sizes():
    zone = "Zone,Room,,,,,,2,,55,18; ZoneList,All,Room; ZoneGroup,Storeys,All,3;"
    found = geometry(BASE + ROOF + zone + "Window,W,Glass,South,,2,0,1,1,1.5;")
    assert (areas(found)["outdoors window"], areas(found)["outdoors wall"]) == approx((18, 306))
    assert (found.floor_area, found.volume) == approx((6 * 18, 6 * 55))


@pytest.mark.parametrize("shading_control", ["", ","])
def test_a_frame_comes_off_the_wall(shading_control):
    window = f"FenestrationSurface:Detailed,W,Window,Glass,South,,,{shading_control}F,1,4,{PANE};"
    text = BOX + window + "WindowProperty:FrameAndDivider,F,0.1,,,4;"
    whole = 2.2 * 1.2
    assert areas(geometry(text))["outdoors wall"] == approx(54 - whole)
    assert first(text, "window").u_value == approx((2 * 1.2 + (whole - 2) / 0.42) / whole)


@pytest.mark.parametrize(
    "ceiling",
    [
        f"RoofCeiling:Detailed,Top,Solid,Room,Zone,Attic,,,,,{TOP};",
        f"Floor:Detailed,Top,Solid,Attic,Zone,Room,,,,,{TOP};",
        f"RoofCeiling:Detailed,Top,Solid,Room,Surface,Deck,,,,,{TOP};"
        f"Floor:Detailed,Deck,Solid,Attic,Surface,Top,,,,,{TOP};",
    ],
)
def test_an_unheated_attic_moves_the_envelope_to_the_ceiling(ceiling):
    text = BASE + "Zone,Room;" + ATTIC + ceiling
    found = geometry(text)
    assert areas(found) == approx({"outdoors wall": 54, "unheated roof": 20, "ground floor": 20})
    assert (found.volume, "'Attic'" in found.warnings[0]) == (approx(60), True)
    assert "unheated roof" not in areas(geometry(text + "AirLoopHVAC:ReturnPlenum,P,Attic;"))


def test_a_zone_is_turned_clockwise_and_moved():
    wall = first(BASE + ROOF + "Zone,Room,90,10,20,1;", "wall")
    assert wall.vertices[:2] == (approx((10, 20, 1)), approx((10, 15, 1)))


def test_f_and_c_factors_include_the_ground():
    factors = """Construction:FfactorGroundFloor,F,0.9,20,18;
    Construction:CfactorUndergroundWall,C,0.5,3; Wall:Underground,Low,C,Room,,0,90,0,0,-3,5,3;"""
    found = geometry(BOX.replace("Slab,Solid", "Slab,F") + factors).surfaces
    u_values = {each.construction: each.u_value for each in found if each.includes_ground}
    assert u_values == approx({"F": 0.9 * 18 / 20, "C": 1 / 2.92})


@pytest.mark.parametrize(
    ("layers", "u_value"), [("Pane", 5.8), ("Pane,Gap,Pane", 2.7), ("Pane,Blind", None)]
)
def test_layered_glazing_has_the_declared_values_of_plain_glass(layers, u_value):
    glazing = f"""WindowMaterial:Glazing,Pane,,,0.004,,,,,,,0,0.837,0.837,1;
    WindowMaterial:Gas,Gap,Air,0.016; WindowMaterial:Blind,Blind; Construction,Made,{layers};
    Window,W,Made,South,,1,0,1,1,1;"""
    assert first(BOX + glazing, "window").u_value == approx(u_value, abs=0.06)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (BOX.replace(TOP, TOP[2:]), "'Top' has a size"),
        (BOX.replace(TOP, "nan" + TOP[1:]), "'Top' has a size"),
        (BOX.replace("Outdoors", "Outside"), "'Top' has a size"),
        (BOX.replace("Outdoors,", "Surface,Gone"), "refers to 'gone'"),
        (BOX + ROOF, "named 'Top'"),
        (BASE + ROOF, "refers to 'room'"),
        (BOX + "Door,D,Solid,Gone,1,0,0,1,2;", "refers to 'gone'"),
        (BOX + "Door,D,Solid,South,9,0,0,1,2;", "larger than it is"),
        (BOX + "ZoneGroup,G,Gone,2;", "a zone group"),
        (BOX + "GeometryTransform,XY,1,2;", "stretches"),
    ],
)
def test_what_cannot_be_read_gives_a_reason_and_no_envelope(text, reason):
    found = geometry(text)
    assert (found.surfaces, reason in found.warnings[0]) == ((), True)


def test_epjson():
    corners = [(0, 0, 3), (5, 0, 3), (5, 4, 3), (0, 4, 3)]
    names = [f"vertex_{axis}_coordinate" for axis in "xyz"]
    roof = {
        "construction_name": "C",
        "zone_name": "Room",
        "outside_boundary_condition": "Outdoors",
        "vertices": [dict(zip(names, each, strict=True)) for each in corners],
    }
    model = {
        "Construction": {"C": {}},
        "Zone": {"Room": {"multiplier": 2}},
        "RoofCeiling:Detailed": {"Top": roof},
        "Window": {"W": {"building_surface_name": "Top", "length": 2, "height": 1}},
    }
    assert areas(geometry(json.dumps(model))) == {"outdoors roof": 36, "outdoors rooflight": 4}
    roof["vertices"] = [None, 3]
    assert geometry(json.dumps(model)).surfaces == ()


def test_the_command_stores_and_prints_a_whole_building(command, tmp_path):
    model = tmp_path / "box.idf"
    model.write_text(BOX.replace("Ground", "Adiabatic") + "Door,D,Oak,South,1,0,0,1,2;")
    calc = ("assemblies", "calc", model, "--building", "--outside-temperature", "-10")
    assert "'Oak' has no U-value" in command(*calc).output
    assert "1 records verify" in command("audit", "verify").output
    calc += ("--map", 'Oak={"u_value": 2}', "--air-changes", "1", "--degree-days", "3000")
    printed = command(*calc).output
    loss = 52 / (0.25 + 0.17) + 20 / (0.25 + 0.14) + 2 * 2 + 0.34 * 60
    totals = dict(re.findall(r"(?m)^(Heat loss|Heat load|Energy a year): ([\d.]+)", printed))
    expected = {"Heat loss": loss, "Heat load": 30 * loss, "Energy a year": loss * 3000 * 0.024}
    assert {name: float(text) for name, text in totals.items()} == approx(expected, rel=0.005)
    assert "Envelope: 74.0 m² to outdoors" in printed
    assert printed.count("Junctions are not counted") == 1
    record = json.loads(command(*calc, "--json").output)["building"]
    assert record["result"]["heat_loss_coefficient"] == approx(loss)
    assert "1 records replayed" in command("audit", "replay", record["sequence"]).output
    refused = command("assemblies", "calc", model, "--soil", "clay", exit_code=1)
    assert "building" in refused.output
