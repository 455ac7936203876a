"""The parts of a request that place an element: its ground, frame, junctions and limit."""

from wallflux import units
from wallflux.catalogue.assembly_schemas import OfMaterial
from wallflux.errors import Json
from wallflux.fields import Choice, Count, Id, Measure, Name, Nested, Schema, needs, one_of, refuse
from wallflux.physics.ground import SHIELDING, SOILS

# What each type of ground needs, and what it may also have.
_GROUND_MEMBERS = {
    "slab": (["exposed_perimeter"], ["edge_insulation"]),
    "suspended": (["exposed_perimeter", "void"], []),
    "basement_floor": (["exposed_perimeter", "depth"], []),
    "basement_wall": (["depth", "floor_resistance"], []),
}


class EdgeInsulationSchema(OfMaterial):
    orientation = Choice("", "vertical", "horizontal", required=True)
    extent = Measure(units.LENGTH, "Its depth below ground, or its width.", required=True)
    thickness = Measure(units.THICKNESS, "", required=True)

    def check(self, data: Json) -> None:
        one_of(data, "material_id", "material")
        needs(data, "material_revision", "material_id")


class VoidSchema(Schema):
    """The ventilated space under a suspended floor."""

    height = Measure(units.LENGTH, "Of the floor above the ground outside.", required=True)
    wall_u_value = Measure(units.U_VALUE, "Of the walls around the void.", required=True)
    vent_area = Measure(units.VENT_AREA, "For each metre of perimeter.", required=True)
    wind_speed = Measure(units.SPEED, "The mean, at 10 m.", required=True)
    shielding = Choice("Of the site.", *SHIELDING, load_default="average")


class GroundSchema(Schema):
    """The ground beyond the first layer (ISO 13370). Layers run from the earth to the room."""

    type = Choice("", *_GROUND_MEMBERS, required=True)
    wall_thickness = Measure(units.THICKNESS, "Of the outside walls.", required=True)
    soil = Choice("1.5, 2.0 or 3.5 W/(m·K).", *SOILS)
    soil_conductivity = Measure(units.CONDUCTIVITY, "In place of soil.")
    exposed_perimeter = Measure(units.LENGTH, "Of a floor, along outside or unheated space.")
    edge_insulation = Nested(EdgeInsulationSchema, "Of a slab.")
    void = Nested(VoidSchema)
    depth = Measure(units.LENGTH, "Of a basement's floor below ground.")
    floor_resistance = Measure(units.RESISTANCE, "Of the floor by a basement wall, without films.")

    def check(self, data: Json) -> None:
        if one_of(data, "soil", "soil_conductivity") == "soil":
            data["soil_conductivity"] = SOILS[data["soil"]]
        needed, allowed = _GROUND_MEMBERS[data["type"]]
        for name in ("exposed_perimeter", "edge_insulation", "void", "depth", "floor_resistance"):
            if name in needed and name not in data:
                raise refuse(name, f"The type {data['type']} needs {name}.")
            if name in data and name not in needed + allowed:
                raise refuse(name, f"The type {data['type']} has no use for {name}: remove it.")


class FrameSchema(Schema):
    """A window's frame around the assembly, which is its glazing (ISO 10077-1)."""

    width = Measure(units.THICKNESS, "As seen from inside or outside.", required=True)
    u_value = Measure(units.U_VALUE, "Of the frame.", required=True)
    edge_transmittance = Measure(units.LINEAR_TRANSMITTANCE, "ψ of the spacer.", required=True)
    panes = Count("Side by side.", 1, 100, load_default=1)
    mullion_width = Measure(units.THICKNESS, "Between the panes; by default the frame's.")

    def check(self, data: Json) -> None:
        if data["edge_transmittance"] < 0:
            raise refuse("edge_transmittance", "A spacer adds heat loss: give 0 or more.")
        if data["panes"] > 1:
            data.setdefault("mullion_width", data["width"])
        elif "mullion_width" in data:
            raise refuse("mullion_width", "One pane has no mullion: add panes, or remove this.")


class LinearJunctionSchema(Schema):
    name = Name(example="Eaves")
    transmittance = Measure(units.LINEAR_TRANSMITTANCE, "ψ; it may be negative.", required=True)
    length = Measure(units.LENGTH, "", required=True)


class RequirementSchema(Schema):
    """A limit of your own."""

    name = Name(required=True, example="Client's brief")
    u_value = Measure(units.U_VALUE, "The most that is allowed.", required=True)
    source = Name("Who asks for it.", 500)


class WithRequirement(Schema):
    requirement_id = Id("A limit on U, from /v1/requirements.", example="geg-2020-wall")
    requirement = Nested(RequirementSchema)
