"""The envelopes of gbXML and Honeybee models, on boxes of 5 by 4 by 3."""

import json
from collections import Counter
from io import BytesIO

import pytest

from wallflux.exchange.formats.reader import read_file

PANE = [(1, 0, 1), (3, 0, 1), (3, 0, 2), (1, 0, 2)]
DOOR = [(4, 0, 0), (4.5, 0, 0), (4.5, 0, 2), (4, 0, 2)]


def box(z):
    """Return the floor, the top and four walls, anticlockwise from outside."""
    plan = [(0, 0), (5, 0), (5, 4), (0, 4)]
    walls = [
        [(*a, z), (*b, z), (*b, z + 3), (*a, z + 3)]
        for a, b in zip(plan, plan[1:] + plan[:1], strict=True)
    ]
    return [[(*p, z) for p in plan[::-1]], [(*p, z + 3) for p in plan], *walls]


def geometry_of(model):
    text = model if isinstance(model, str) else json.dumps(model)
    _, constructions, geometry = read_file(BytesIO(text.encode()))
    assert constructions
    return geometry


def areas(geometry):
    found = Counter()
    for surface in geometry.surfaces:
        found[surface.type, surface.boundary] += surface.area * surface.count
    return dict(found)


def loop(points):
    corners = ("".join(f"<Coordinate>{c}</Coordinate>" for c in point) for point in points)
    listed = "".join(f"<CartesianPoint>{corner}</CartesianPoint>" for corner in corners)
    return f"<PlanarGeometry><PolyLoop>{listed}</PolyLoop></PlanarGeometry>"


def surface(kind, points, *spaces, openings=""):
    links = "".join(f'<AdjacentSpaceId spaceIdRef="{space}"/>' for space in spaces)
    start = f'<Surface surfaceType="{kind}" constructionIdRef="c">'
    return f"{start}{links}{loop(points)}{openings}</Surface>"


def gbxml(attic_first=False):
    floor, top, front, *walls = box(0)
    openings = f"""<Opening openingType="FixedWindow" windowTypeIdRef="w">{loop(PANE)}</Opening>
        <Opening openingType="Air">{loop(DOOR)}</Opening>"""
    ceiling = (top[::-1], "attic", "room") if attic_first else (top, "room", "attic")
    return f"""<gbXML lengthUnit="Meters" areaUnit="SquareMeters" volumeUnit="CubicMeters">
        <Space id="room" conditionType="Heated"><Area>20</Area><Volume>60</Volume></Space>
        <Space id="attic" conditionType="Vented"><Area>20</Area><Volume>60</Volume></Space>
        {surface("SlabOnGrade", floor, "room")}{surface("Ceiling", *ceiling)}
        {surface("ExteriorWall", front, "room", openings=openings)}
        {"".join(surface("ExteriorWall", wall, "room") for wall in walls)}
        {surface("Roof", box(3)[1], "attic")}{surface("Shade", top, "room")}
        <Construction id="c"><LayerId layerIdRef="l"/></Construction>
        <WindowType id="w"><U-value unit="WPerSquareMeterK">1.4</U-value></WindowType></gbXML>"""


HOUSE = {
    ("floor", "ground"): 20,
    ("roof", "unheated"): 20,
    ("wall", "outdoors"): 2 * (5 + 4) * 3 - 2 - 1,
    ("window", "outdoors"): 2,
}


@pytest.mark.parametrize("attic_first", [False, True])
def test_an_unheated_gbxml_attic_moves_the_envelope_to_the_ceiling(attic_first):
    geometry = geometry_of(gbxml(attic_first))
    assert areas(geometry) == pytest.approx(HOUSE)
    assert (geometry.floor_area, geometry.volume) == (20, 60)
    assert {(s.source_id, s.u_value) for s in geometry.surfaces} == {("c", None), (None, 1.4)}
    assert [w.id for w in geometry.warnings] == [
        "heated_zones.left_out",
        "boundaries_left_out.holes",
    ]


def test_gbxml_lengths_areas_and_volumes_each_have_their_own_unit():
    geometry = geometry_of(gbxml().replace('"Meters', '"Feet').replace("CubicMeters", "CubicYards"))
    assert areas(geometry)["floor", "ground"] == pytest.approx(20 * 0.3048**2)
    assert (geometry.floor_area, geometry.volume) == pytest.approx((20, 60 * 0.9144**3))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (">5<", ">nan<", "bad_outline"),
        (">5<", "><", "bad_outline"),
        (">4.5<", ">45<", "openings_too_large"),
        ('"Meters', '"Cubits', "unknown_unit"),
        ("SlabOnGrade", "Slab", "unknown_surface"),
        ('Ref="attic', 'Ref="loft', "unknown_room"),
        ('id="attic', 'id="room', "same_ids"),
        ("Surface", "Other", "only_shells"),
    ],
)
def test_a_faulty_gbxml_has_no_envelope_and_says_why(old, new, reason):
    geometry = geometry_of(gbxml().replace(old, new))
    assert not geometry.surfaces
    assert [w.id for w in geometry.warnings] == [f"no_envelope.{reason}"]


def room(name, z, **energy):
    kinds = ["Floor", "RoofCeiling", *["Wall"] * 4]
    faces = [
        {"identifier": f"{name}{n}", "face_type": kind, "geometry": {"boundary": points}}
        | {"boundary_condition": {"type": "Outdoors" if n else "Ground"}}
        for n, (kind, points) in enumerate(zip(kinds, box(z), strict=True))
    ]
    return {"identifier": name, "faces": faces, "properties": {"energy": energy}}


def honeybee():
    below, attic = room("room", 0, hvac="boiler"), room("attic", 3, construction_set="loft")
    for face, twin in [
        (below["faces"][1], ["attic0", "attic"]),
        (attic["faces"][0], ["room1", "room"]),
    ]:
        face["boundary_condition"] = {"type": "Surface", "boundary_condition_objects": twin}
    below["faces"][2]["apertures"] = [{"geometry": {"boundary": PANE}}]
    below["faces"][2]["doors"] = [{"geometry": {"boundary": DOOR}, "is_glass": True}]
    loft = {"type": "ConstructionSetAbridged", "identifier": "loft"}
    glass = {"type": "EnergyWindowMaterialSimpleGlazSys", "identifier": "glass", "u_factor": 1.4}
    energy = {
        "construction_sets": [loft | {"floor_set": {"interior_construction": "quilt"}}],
        "global_construction_set": {
            "wall_set": {"exterior_construction": "brick"},
            "roof_ceiling_set": {"interior_construction": "brick"},
            "aperture_set": {"window_construction": "pane"},
        },
        "constructions": [
            {"type": "OpaqueConstructionAbridged", "identifier": "brick"},
            {"type": "OpaqueConstructionAbridged", "identifier": "quilt"},
            {"type": "WindowConstructionAbridged", "identifier": "pane", "materials": ["glass"]},
        ],
        "materials": [glass],
    }
    return {"type": "Model", "rooms": [below, attic], "properties": {"energy": energy}}


def test_honeybee_constructions_come_from_the_most_particular_set():
    geometry = geometry_of(honeybee())
    assert areas(geometry) == pytest.approx(HOUSE | {("window", "outdoors"): 3})
    assert {(s.type, s.construction, s.source_id, s.u_value) for s in geometry.surfaces} == {
        ("floor", "Default floor (ground)", None, None),
        ("roof", "quilt", "quilt", None),
        ("wall", "brick", "brick", None),
        ("window", "pane", None, 1.4),
        ("window", "Default door (exterior glass)", None, None),
    }


def test_honeybee_units_holes_and_multipliers():
    model = honeybee() | {"units": "Feet"}
    model["rooms"][0]["multiplier"] = 3
    faces = model["rooms"][0]["faces"]
    for left in (1, 3):  # two shafts of 1 by 1
        bottom, top, *walls = ([(left + x / 5, 1 + y / 4, z) for x, y, z in f] for f in box(0))
        faces[0]["geometry"].setdefault("holes", []).append(bottom)
        faces[1]["geometry"].setdefault("holes", []).append(top[::-1])
        faces += [faces[3] | {"geometry": {"boundary": wall[::-1]}} for wall in walls]
    geometry = geometry_of(model)
    assert areas(geometry)["floor", "ground"] == pytest.approx(3 * 18 * 0.3048**2)
    assert geometry.floor_area == pytest.approx(3 * 18 * 0.3048**2)
    assert geometry.volume == pytest.approx(3 * 18 * 3 * 0.3048**3)


def test_a_honeybee_room_that_does_not_close_has_no_volume():
    model = honeybee()
    model["rooms"][0]["faces"].pop()
    geometry = geometry_of(model)
    assert (geometry.volume, geometry.warnings[-1].id) == (None, "volume_unknown")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"geometry": {"boundary": [[0, 0]] * 3}}, "bad_outline"),
        ({"boundary_condition": {"type": "Sea"}}, "unknown_surface"),
        ({"apertures": 7}, "malformed"),
    ],
)
def test_a_faulty_honeybee_face_leaves_no_envelope_and_says_why(change, reason):
    model = honeybee()
    model["rooms"][0]["faces"][3] |= change
    geometry = geometry_of(model)
    assert not geometry.surfaces
    assert [w.id for w in geometry.warnings] == [f"no_envelope.{reason}"]


@pytest.mark.parametrize(("emissivity", "u_value"), [(0.837, 2.7), (0.037, 1.4)])
def test_layered_honeybee_glazing_has_the_u_that_glass_makers_declare(emissivity, u_value):
    model = honeybee()  # 4/16/4 mm with air, plain and with a soft coating
    pane = {"type": "EnergyWindowMaterialGlazing", "thickness": 0.004, "conductivity": 1}
    air = {"type": "EnergyWindowMaterialGas", "thickness": 0.016}
    layers = [pane | {"emissivity_back": emissivity}, air, pane]
    model["properties"]["energy"]["constructions"][2]["materials"] = layers
    geometry = geometry_of(model)
    [window] = [s for s in geometry.surfaces if s.construction == "pane"]
    assert window.u_value == pytest.approx(u_value, abs=0.05)
    assert "window_calculated" in [w.code for w in geometry.warnings]
