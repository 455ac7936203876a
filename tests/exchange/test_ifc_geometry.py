"""The envelope of IFC models of boxes, whose areas are plain arithmetic."""

from collections import Counter
from io import BytesIO

import ifcopenshell
import pytest

from wallflux.exchange.envelope import envelope_of
from wallflux.exchange.formats.reader import read_file


class Model:
    def __init__(self, prefix=None):
        self.file, self.scale = ifcopenshell.file(schema="IFC4"), 1000.0 if prefix else 1.0
        metre = self.new("IfcSIUnit", UnitType="LENGTHUNIT", Prefix=prefix, Name="METRE")
        self.new("IfcProject", UnitsInContext=self.new("IfcUnitAssignment", [metre]))
        self.wall, self.slab = self.new("IfcWall"), self.new("IfcSlab", Name="Deck")
        layer = self.new("IfcMaterialLayer", self.new("IfcMaterial", "Brick"), 0.2 * self.scale)
        layers = self.new("IfcMaterialLayerSet", [layer], "Brick wall")
        self.new("IfcRelAssociatesMaterial", RelatedObjects=[self.wall], RelatingMaterial=layers)

    def new(self, entity, *values, **named):
        return self.file.create_entity(entity, *values, **named)

    def point(self, point):
        return self.new("IfcCartesianPoint", [each * self.scale for each in point])

    def face(self, space, element, *loops, side="EXTERNAL"):
        lines = [self.new("IfcPolyline", [self.point(p) for p in loop]) for loop in loops]
        plane = self.new("IfcPlane", self.new("IfcAxis2Placement3D", self.point((0, 0, 0))))
        shape = self.new("IfcCurveBoundedPlane", plane, lines[0], lines[1:])
        return self.new(
            "IfcRelSpaceBoundary",
            Name="2ndLevel",
            RelatingSpace=space,
            RelatedBuildingElement=element,
            ConnectionGeometry=self.new("IfcConnectionSurfaceGeometry", shape),
            InternalOrExternalBoundary=side,
        )

    def box(self, level=0, holes=()):
        """Add a room of 5 by 4 by 3 m. Return it and its floor, ceiling and walls."""
        position = self.new("IfcAxis2Placement3D", self.point((10, 20, level)))
        placement = self.new("IfcLocalPlacement", None, position)
        space = self.new("IfcSpace", Name="Room", ObjectPlacement=placement)
        plan = [(0, 0), (5, 0), (5, 4), (0, 4)]
        faces = [self.face(space, self.slab, [(*p, z) for p in plan]) for z in (0, 3)]
        for a, b in zip(plan, plan[1:] + plan[:1], strict=True):
            outline = [(*a, 0), (*b, 0), (*b, 3), (*a, 3)]
            faces.append(self.face(space, self.wall, outline, *(holes if a == (0, 0) else ())))
        return space, faces

    def read(self):
        _, constructions, geometry = read_file(BytesIO(self.file.to_string().encode()))
        assert [each.name for each in constructions] == ["Brick wall"]
        return geometry


PANE = [(1, 0, 1), (3, 0, 1), (3, 0, 2), (1, 0, 2)]
BOX = {"wall outdoors": 54, "roof outdoors": 20, "floor ground": 20}


def areas(geometry):
    sums = Counter()
    for each in geometry.surfaces:
        sums[f"{each.type} {each.boundary}"] += each.area
    return pytest.approx(dict(sums))


def ids(geometry):
    return [each.id for each in geometry.warnings]


@pytest.mark.parametrize("prefix", [None, "MILLI"])
def test_a_box(prefix):
    model = Model(prefix)
    model.box()
    geometry = model.read()
    assert areas(geometry) == BOX
    assert (geometry.floor_area, geometry.volume) == pytest.approx((20, 60))
    assert {each.construction for each in geometry.surfaces} == {"Brick wall", "Deck"}
    assert ids(geometry) == ["inside_dimensions", "ground_assumed.ifc"]


@pytest.mark.parametrize("holes", [(), (PANE,)])
def test_a_window_comes_off_its_wall_once_and_has_its_stated_u_value(holes):
    model = Model()
    window = model.new("IfcWindow", Name="Casement")
    model.face(model.box(holes=holes)[0], window, PANE, side="INTERNAL")
    value = model.new("IfcThermalTransmittanceMeasure", 1.4)
    stated = model.new("IfcPropertySingleValue", "ThermalTransmittance", None, value)
    common = model.new("IfcPropertySet", Name="Pset_WindowCommon", HasProperties=[stated])
    model.new(
        "IfcRelDefinesByProperties", RelatedObjects=[window], RelatingPropertyDefinition=common
    )
    geometry = model.read()
    assert areas(geometry) == BOX | {"wall outdoors": 52, "window outdoors": 2}
    assert [each.u_value for each in geometry.surfaces if each.type == "window"] == [1.4]


def test_a_hole_with_nothing_in_it_stays_in_the_envelope():
    model = Model()
    model.box(holes=[PANE])
    assert areas(model.read()) == BOX | {"wall outdoors": 52, "window outdoors": 2}


def test_external_faces_between_rooms_are_left_out_but_a_roof_with_no_element_is_not():
    model = Model()
    for face in model.box()[1][1:2] + model.box(level=3.2)[1][:2]:
        face.RelatedBuildingElement = None
    geometry = model.read()
    assert areas(geometry) == BOX | {"wall outdoors": 108}
    assert "boundaries_left_out.indoors" in ids(geometry)
    assert (geometry.floor_area, geometry.volume) == pytest.approx((40, 120))


def test_the_earth_is_where_the_file_marks_it():
    model = Model()
    _, faces = model.box()
    faces[0].InternalOrExternalBoundary = faces[2].InternalOrExternalBoundary = "EXTERNAL_EARTH"
    geometry = model.read()
    assert areas(geometry) == BOX | {"wall outdoors": 39, "wall ground": 15}
    assert ids(geometry) == ["inside_dimensions"]


def test_a_wall_may_be_an_extruded_line():
    model = Model()
    line = model.new("IfcPolyline", [model.point((0, 0)), model.point((5, 0))])
    profile = model.new("IfcArbitraryOpenProfileDef", "CURVE", None, line)
    up = model.new("IfcDirection", (0.0, 0.0, 1.0))
    shape = model.new("IfcSurfaceOfLinearExtrusion", profile, None, up, 3.0)
    model.box()[1][2].ConnectionGeometry.SurfaceOnRelatingElement = shape
    assert areas(model.read()) == BOX


@pytest.mark.parametrize(
    ("spoilt", "attribute", "value", "reason"),
    [
        (slice(6), "Name", "1stLevel", "no_boundaries"),
        (slice(6), "InternalOrExternalBoundary", "INTERNAL", "nothing_outside"),
        (slice(2, 3), "Name", "1stLevel", "open"),
        (slice(1, 2), "Name", "1stLevel", "open"),
        (slice(1), "ConnectionGeometry", None, "shape"),
    ],
)
def test_boundaries_that_cannot_be_trusted_give_no_surfaces(spoilt, attribute, value, reason):
    model = Model()
    for face in model.box()[1][spoilt]:
        setattr(face, attribute, value)
    geometry = model.read()
    assert (geometry.surfaces, ids(geometry)) == ((), [f"no_envelope.ifc_{reason}"])


def test_a_circular_placement_does_not_fail_the_import():
    model = Model()
    placement = model.box()[0].ObjectPlacement
    placement.PlacementRelTo = placement
    assert ids(model.read()) == ["no_envelope.ifc_damaged"]


@pytest.mark.parametrize("entity", ["IfcCurtainWall", "IfcWindow"])
def test_a_side_that_is_all_glass_is_part_of_the_exposed_perimeter(entity):
    model = Model()
    space, faces = model.box()
    if entity == "IfcWindow":
        model.face(space, model.new(entity), [(0, 0, 0), (5, 0, 0), (5, 0, 3), (0, 0, 3)])
    else:
        faces[2].RelatedBuildingElement = model.new(entity)
    geometry = model.read()
    assert [each.area for each in geometry.surfaces if each.type == "window"] == [15]
    assert envelope_of(geometry).exposed_perimeter == pytest.approx(2 * (5 + 4))
