"""A request to compare two designs, and its resolving into inputs."""

from wallflux import units
from wallflux.calculations.assembly.request import Labelled, refuse_within
from wallflux.calculations.assembly.resolving import Resolver, copied
from wallflux.calculations.compare.members import SIDES, CompareInputs
from wallflux.calculations.heat_flow import request as heat_flow
from wallflux.calculations.heating.request import WithHeating, heating_in
from wallflux.errors import Json, invalid
from wallflux.fields import Measure, Nested, Number, Schema
from wallflux.messages import Message

EXAMPLE: Json = {
    "baseline": heat_flow.BARE_EXAMPLE,
    "alternative": heat_flow.EXAMPLE,
    "heating": {"degree_days": 2500, "efficiency": 0.9, "price_per_kwh": 0.12},
}


class FloorSpaceSchema(Schema):
    """The floor that the walls enclose. A thicker wall takes its extra thickness all round."""

    length = Measure(units.LENGTH, "", required=True, plausible=(0.5, 500))
    width = Measure(units.LENGTH, "", required=True, plausible=(0.5, 500))
    rent_per_m2_per_month = Number("In any currency.", 0, 1e12, example=50)


class CompareRequestSchema(Labelled, WithHeating):
    """Two designs, and what to count of their difference."""

    baseline = Nested(heat_flow.HeatFlowRequestSchema, required=True)
    alternative = Nested(heat_flow.HeatFlowRequestSchema, required=True)
    floor_space = Nested(FloorSpaceSchema)

    def check(self, data: Json) -> None:
        WithHeating.check(self, data)
        refuse_within(data, "baseline", "alternative")


def resolve(resolver: Resolver, request: Json, pointer: str) -> CompareInputs:
    inputs: CompareInputs = {
        "baseline": heat_flow.resolve(resolver, request["baseline"], f"{pointer}/baseline"),
        "alternative": heat_flow.resolve(
            resolver, request["alternative"], f"{pointer}/alternative"
        ),
    }
    inputs.update(copied(request, "floor_space"))
    for side in SIDES:
        if name := request[side].get("label") or inputs[side]["assembly"]["name"]:
            inputs.setdefault("names", {})[side] = name
    if heating := heating_in(request, pointer):
        if not (inputs["baseline"]["area"] and inputs["alternative"]["area"]):
            raise invalid(f"{pointer}/heating", Message("element.heating_needs_area"))
        inputs["heating"] = heating
    return inputs
