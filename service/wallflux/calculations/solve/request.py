"""A request to size one layer, and its resolving into inputs."""

from typing import cast

from wallflux import limits, units
from wallflux.calculations.assembly.request import BUILDING_AIR
from wallflux.calculations.assembly.resolving import Resolver, check_layer_index, copied
from wallflux.calculations.compare.request import FloorSpaceSchema
from wallflux.calculations.heat_flow import request as heat_flow
from wallflux.calculations.heat_flow.verdict import requirement_in
from wallflux.calculations.solve.members import SolveInputs
from wallflux.catalogue.assembly_schemas import InlineAssemblySchema
from wallflux.errors import Json
from wallflux.fields import Choice, Count, Id, Measure, Nested, Schema, one_of, refuse
from wallflux.messages import Message

EXAMPLE: Json = heat_flow.EXAMPLE | {
    "unknown": {"layer": 1, "property": "thickness"},
    "target": {"u_value": 0.15},
    "step": "20 mm",
}


class UnknownSchema(Schema):
    layer = Count("Its index, from 0 at the outside.", 0, limits.LAYERS - 1, required=True)
    property = Choice("The layer may leave this out.", "thickness", "conductivity", required=True)


class TargetSchema(heat_flow.WithRequirement):
    """Exactly one thing to meet."""

    heat_flux = Measure(units.HEAT_FLUX, "Through the assembly; positive outwards.")
    heat_flow = Measure(units.HEAT_FLOW, "Through the whole element, openings included.")
    u_value = Measure(units.U_VALUE, "Of the assembly.", plausible=(0.05, 7))
    resistance_total = Measure(
        units.RESISTANCE, "Of the assembly, films included.", plausible=(0.1, 18)
    )
    inside_surface_temperature = Measure(units.TEMPERATURE, "", plausible=BUILDING_AIR)
    same_as = Nested(InlineAssemblySchema, "Pass as much heat as this assembly.")
    same_as_id = Id("Pass as much heat as this saved assembly.")

    def check(self, data: Json) -> None:
        one_of(data, *self.fields)


class SolveRequestSchema(heat_flow.HeatFlowRequestSchema):
    """A heat-flow request with one thickness or conductivity to find."""

    unknown = Nested(UnknownSchema, required=True)  # type: ignore[assignment]
    target = Nested(TargetSchema, required=True)
    step = Measure(
        units.THICKNESS, "Rounds the thickness up to a multiple of this.", plausible=(0.0005, 0.3)
    )
    floor_space = Nested(FloorSpaceSchema)

    def check(self, data: Json) -> None:
        super().check(data)
        if "heat_flow" in data["target"] and not data.keys() & {"area", "rectangle", "room"}:
            raise heat_flow.needs_size("target", "A heat flow needs an area")
        if data["unknown"]["property"] == "conductivity":
            if "step" in data:
                raise refuse("step", Message("solve.step"))
            if "floor_space" in data and not data["target"].keys() & {"same_as", "same_as_id"}:
                raise refuse("floor_space", Message("solve.floor_space"))


def resolve(resolver: Resolver, request: Json, pointer: str) -> SolveInputs:
    unknown, target = request["unknown"], request["target"]
    part = "thickness" if unknown["property"] == "thickness" else "material"
    check_layer_index(request, unknown["layer"], f"{pointer}/unknown/layer")
    inputs = heat_flow.resolve(resolver, request, pointer, [(unknown["layer"], part)])
    check_layer_index(inputs, unknown["layer"], f"{pointer}/unknown/layer")
    if target.keys() & {"same_as", "same_as_id"}:
        target = {"same_as": resolver.assembly(target, f"{pointer}/target", member="same_as")}
    if limit := requirement_in(target, f"{pointer}/target"):
        target = {"requirement": limit}
        inputs.setdefault("requirement", limit)
    return cast(
        SolveInputs, inputs | copied(request, "unknown", "step", "floor_space") | {"target": target}
    )
