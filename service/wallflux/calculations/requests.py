"""What a calculation request must look like."""

from wallflux import limits, units
from wallflux.catalogue.schemas import InlineAssemblySchema
from wallflux.errors import Json
from wallflux.fields import (
    Choice,
    Count,
    Flag,
    Id,
    Items,
    Measure,
    Name,
    Nested,
    Number,
    Schema,
    Text,
    needs,
    one_of,
    refuse,
)


class Labelled(Schema):
    label = Text("Your own words for this calculation.", example="North wall, option B")
    project = Text("Groups calculations; lists can be filtered by it.")


class OfAssembly(Schema):
    assembly = Nested(InlineAssemblySchema)
    assembly_id = Id("A saved assembly, in place of one written inline.")
    assembly_revision = Count("Pins an older revision of that assembly.", 1)

    def check(self, data: Json) -> None:
        one_of(data, "assembly", "assembly_id")
        needs(data, "assembly_revision", "assembly_id")


class RectangleSchema(Schema):
    width = Measure(units.LENGTH, "", required=True)
    height = Measure(units.LENGTH, "", required=True)


class RoomSchema(RectangleSchema):
    """A room, of which the four walls count."""

    length = Measure(units.LENGTH, "", required=True)


class OpeningSchema(OfAssembly):
    """A window or door: a parallel path, cut out of the element's area."""

    name = Name(example="Kitchen window")
    u_value = Measure(units.U_VALUE, "A rated U-value, films included, in place of an assembly.")
    area = Measure(units.AREA, "Of one opening.")
    rectangle = Nested(RectangleSchema)
    count = Count("How many there are.", 1, 10**6, load_default=1)

    def check(self, data: Json) -> None:
        one_of(data, "assembly", "assembly_id", "u_value")
        needs(data, "assembly_revision", "assembly_id")
        one_of(data, "area", "rectangle")


class Conducting(OfAssembly, Labelled):
    conductivity_mode = Choice(
        "curve uses k(T) wherever a material has it; design uses design values throughout.",
        "curve",
        "design",
        load_default="curve",
    )
    subdivide = Flag(
        "For moisture: cut layers into slices of at most 0.25 m²·K/W.", load_default=True
    )


def _check_air(data: Json) -> None:
    for name in ("outside_temperature", "inside_temperature"):
        if not -100 <= data[name] <= 100:
            raise refuse(name, "The moisture method holds from −100 to 100 °C.")
    if data["inside_humidity"] < 0.01:
        raise refuse(
            "inside_humidity", "Air with no moisture has no dew point. Give at least 0.01."
        )


class HeatFlowRequestSchema(Conducting):
    """An assembly between two temperatures."""

    outside_temperature = Measure(units.TEMPERATURE, "", required=True)
    inside_temperature = Measure(units.TEMPERATURE, "", required=True)
    area = Measure(units.AREA, "Of the whole element, openings included.")
    rectangle = Nested(RectangleSchema)
    room = Nested(RoomSchema)
    openings = Items(OpeningSchema, "Windows and doors.", 0, limits.OPENINGS)
    outside_humidity = Measure(units.HUMIDITY, "With inside_humidity, adds the moisture check.")
    inside_humidity = Measure(units.HUMIDITY, "Relative humidity.")

    def check(self, data: Json) -> None:
        super().check(data)
        needs(data, "outside_humidity", "inside_humidity")
        needs(data, "inside_humidity", "outside_humidity")
        if "inside_humidity" in data:
            _check_air(data)
        if not one_of(data, "area", "rectangle", "room", required=False) and data.get("openings"):
            raise refuse(
                "openings", "Openings are cut out of an area: add area, rectangle or room."
            )


class MonthSchema(Schema):
    """A month's mean conditions."""

    outside_temperature = Measure(units.TEMPERATURE, "", required=True)
    outside_humidity = Measure(units.HUMIDITY, "", required=True)
    inside_temperature = Measure(units.TEMPERATURE, "", required=True)
    inside_humidity = Measure(units.HUMIDITY, "", required=True)

    def check(self, data: Json) -> None:
        _check_air(data)


class CondensationRequestSchema(Conducting):
    """An assembly through a year."""

    months = Items(MonthSchema, "From January.", 12, 12, required=True)


class FloorSpaceSchema(Schema):
    """The floor that the walls enclose. A thicker wall takes its extra thickness all round."""

    length = Measure(units.LENGTH, "", required=True)
    width = Measure(units.LENGTH, "", required=True)
    rent_per_m2_per_month = Number("In any currency.", 0, 1e12, example=50)


class HeatingSchema(Schema):
    degree_days = Number("Heating degree days, in K·day a year.", 0, 1e5, required=True)
    efficiency = Number(
        "Heat out over energy bought: 0.9, or 3 for a heat pump.", 0.01, 15, load_default=1.0
    )
    price_per_kwh = Number("In any currency.", 0, 1e9, example=0.12)


class UnknownSchema(Schema):
    layer = Count("Its index, from 0 at the outside.", 0, limits.LAYERS - 1, required=True)
    property = Choice("The layer may leave this out.", "thickness", "conductivity", required=True)


class TargetSchema(Schema):
    """Exactly one thing to meet."""

    heat_flux = Measure(units.HEAT_FLUX, "Through the assembly; positive outwards.")
    heat_flow = Measure(units.HEAT_FLOW, "Through the whole element, openings included.")
    u_value = Measure(units.U_VALUE, "Of the assembly.")
    resistance_total = Measure(units.RESISTANCE, "Of the assembly, films included.")
    inside_surface_temperature = Measure(units.TEMPERATURE, "")
    same_as = Nested(InlineAssemblySchema, "Pass as much heat as this assembly.")
    same_as_id = Id("Pass as much heat as this saved assembly.")

    def check(self, data: Json) -> None:
        one_of(data, *self.fields)


class SolveRequestSchema(HeatFlowRequestSchema):
    """A heat-flow request with one thickness or conductivity to find."""

    unknown = Nested(UnknownSchema, required=True)  # type: ignore[assignment]
    target = Nested(TargetSchema, required=True)
    step = Measure(units.THICKNESS, "Rounds the thickness up to a multiple of this.")
    floor_space = Nested(FloorSpaceSchema)

    def check(self, data: Json) -> None:
        super().check(data)
        if "heat_flow" in data["target"] and not data.keys() & {"area", "rectangle", "room"}:
            raise refuse("target", "A heat flow needs an area: add area, rectangle or room.")
        if data["unknown"]["property"] == "conductivity":
            if "step" in data:
                raise refuse("step", "Only a thickness is rounded to a step.")
            if "floor_space" in data and not data["target"].keys() & {"same_as", "same_as_id"}:
                raise refuse("floor_space", "Finding a conductivity changes no thickness.")


class CompareRequestSchema(Labelled):
    """Two designs, and what to count of their difference."""

    baseline = Nested(HeatFlowRequestSchema, required=True)
    alternative = Nested(HeatFlowRequestSchema, required=True)
    floor_space = Nested(FloorSpaceSchema)
    heating = Nested(HeatingSchema)
