"""The inputs and results of what places an element: its ground, frame, junctions and limit."""

from typing import Annotated, NotRequired, TypedDict

from wallflux.calculations.assembly.inputs import ResolvedMaterial
from wallflux.members import Label, Whole
from wallflux.units import (
    AREA,
    CONDUCTIVITY,
    HEAT_CAPACITY,
    HOURS,
    LENGTH,
    LINEAR_TRANSMITTANCE,
    MASS,
    RATIO,
    RESISTANCE,
    SPEED,
    THICKNESS,
    U_VALUE,
    VENT_AREA,
)


class ResolvedEdgeInsulation(TypedDict):
    orientation: Annotated[str, Label("Orientation")]
    extent: Annotated[float, LENGTH, Label("Depth or width")]
    thickness: Annotated[float, THICKNESS, Label("Thickness")]
    material: ResolvedMaterial


class ResolvedVoid(TypedDict):
    height: Annotated[float, LENGTH, Label("Height above ground")]
    wall_u_value: Annotated[float, U_VALUE, Label("U-value of its walls")]
    vent_area: Annotated[float, VENT_AREA, Label("Vents")]
    wind_speed: Annotated[float, SPEED, Label("Wind speed")]
    shielding: Annotated[str, Label("Shielding")]


class ResolvedGround(TypedDict, total=False):
    type: Annotated[str, Label("Type", words=lambda name: name.replace("_", " "))]
    soil: Annotated[str, Label("Soil")]
    soil_conductivity: Annotated[float, CONDUCTIVITY, Label("Conductivity of the soil")]
    wall_thickness: Annotated[float, THICKNESS, Label("Thickness of the walls")]
    exposed_perimeter: Annotated[float, LENGTH, Label("Exposed perimeter")]
    depth: Annotated[float, LENGTH, Label("Depth")]
    floor_resistance: Annotated[float, RESISTANCE, Label("Resistance of the floor")]
    edge_insulation: Annotated[ResolvedEdgeInsulation, Label("Edge insulation")]
    void: Annotated[ResolvedVoid, Label("Void under the floor")]


class ResolvedFrame(TypedDict):
    window_width: Annotated[float, LENGTH, Label("Width of the window")]
    window_height: Annotated[float, LENGTH, Label("Height of the window")]
    width: Annotated[float, THICKNESS, Label("Width of the frame")]
    u_value: Annotated[float, U_VALUE, Label("U-value of the frame")]
    edge_transmittance: Annotated[float, LINEAR_TRANSMITTANCE, Label("ψ of the spacer")]
    panes: Annotated[Whole, Label("Panes")]
    mullion_width: NotRequired[Annotated[float, THICKNESS, Label("Width of the mullions")]]


class LinearJunction(TypedDict):
    name: NotRequired[str]
    transmittance: Annotated[float, LINEAR_TRANSMITTANCE, Label("ψ")]
    length: Annotated[float, LENGTH, Label("Length")]


class ResolvedRequirement(TypedDict):
    id: NotRequired[str]
    name: str
    element: NotRequired[Annotated[str, "wall, roof, floor, window or door."]]
    u_value: Annotated[float, U_VALUE, "The most that is allowed."]
    source: NotRequired[Annotated[str, "The rule and its edition."]]
    seen_through: NotRequired[Annotated[str, "Where it was read, if second-hand."]]


class CorrectionsResult(TypedDict):
    """What was added to U. It is always applied."""

    u_value_uncorrected: Annotated[float, U_VALUE, Label("U-value before them")]
    fasteners: Annotated[float, U_VALUE, Label("Fasteners")]
    air_voids: Annotated[float, U_VALUE, Label("Air voids")]
    rain: Annotated[float, U_VALUE, Label("Rain")]
    surcharge: Annotated[float, U_VALUE, Label("Surcharge")]
    note: Annotated[str | None, "Says when they are under 3 % of U."]


class GroundResult(TypedDict):
    u_value_without_ground: Annotated[float | None, U_VALUE, Label("U-value without the ground")]
    characteristic_dimension: Annotated[
        float | None, LENGTH, Label("Characteristic dimension"), "2A/P of a floor."
    ]
    equivalent_thickness: Annotated[float, THICKNESS, Label("Equivalent thickness"), "Of soil."]


class WindowResult(TypedDict):
    u_value: Annotated[float, U_VALUE, Label("U-value of the whole window")]
    glass_area: Annotated[float, AREA, Label("Visible glass")]
    frame_area: Annotated[float, AREA, Label("Frame")]
    glass_perimeter: Annotated[float, LENGTH, Label("Perimeter of the panes")]


class DynamicResult(TypedDict):
    """The response to a daily swing (ISO 13786), between any bridges."""

    decrement_factor: Annotated[float, RATIO, Label("Decrement factor", "Decrement factor", 3)]
    time_shift: Annotated[float, HOURS, Label("Time shift", "Time shift", 3), "The delay."]
    periodic_transmittance: Annotated[float, U_VALUE, Label("Periodic transmittance")]
    inside_admittance: Annotated[float, U_VALUE, Label("Admittance, inside")]
    outside_admittance: Annotated[float, U_VALUE, Label("Admittance, outside")]
    inside_heat_capacity: Annotated[float, HEAT_CAPACITY, Label("Heat capacity, inside")]
    outside_heat_capacity: Annotated[float, HEAT_CAPACITY, Label("Heat capacity, outside")]
    mass: Annotated[float, MASS, Label("Mass"), "Of the solids that count."]


class RequirementUsed(TypedDict):
    name: Annotated[str, Label("Requirement")]
    source: Annotated[str | None, Label("Source"), "The rule and its edition."]
    limit: Annotated[float, U_VALUE, Label("Limit on U", "Limit on U")]
    note: Annotated[str | None, "Says when the limit was read second-hand."]


class Compliance(RequirementUsed):
    meets: Annotated[
        bool,
        Label("Meets it", "Meets the limit"),
        "By the unrounded U: with a frame, the window's.",
    ]
