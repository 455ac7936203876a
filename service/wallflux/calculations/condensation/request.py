"""A request for a year of moisture, and its resolving into inputs."""

from typing import Any, get_args

from wallflux import fields, units
from wallflux.calculations.assembly.inputs import Air, ConductivityMode, ResolvedAssembly
from wallflux.calculations.assembly.request import (
    BUILDING_AIR,
    EXAMPLE_ASSEMBLY,
    Conducting,
    check_air,
    check_moist_temperature,
)
from wallflux.calculations.assembly.resolving import Resolver, copied
from wallflux.calculations.condensation.compute import SKY_COOLING
from wallflux.calculations.condensation.members import CondensationInputs, Indoor, YearInputs
from wallflux.climates import stations
from wallflux.climates.members import OutsideAir, Station
from wallflux.errors import Json, invalid
from wallflux.members import members
from wallflux.messages import Message
from wallflux.physics.indoor_air import by_humidity_class, by_occupancy

EXAMPLE: Json = {
    "assembly": EXAMPLE_ASSEMBLY,
    "climate_id": "zuerich-fluntern-06660",
    "indoor": {"humidity_class": 3},
}


def _air_temperature() -> fields.Measure:
    return fields.Measure(units.TEMPERATURE, "", required=True, plausible=BUILDING_AIR)


class MonthSchema(fields.Schema):
    """A month's mean conditions."""

    outside_temperature = _air_temperature()
    outside_humidity = fields.Measure(units.HUMIDITY, "", required=True)
    inside_temperature = _air_temperature()
    inside_humidity = fields.Measure(units.HUMIDITY, "", required=True)

    def check(self, data: Json) -> None:
        check_air(data)


class ClimateMonthSchema(fields.Schema):
    outside_temperature = _air_temperature()
    outside_humidity = fields.Measure(units.HUMIDITY, "Over ice below 0 °C.", required=True)

    def check(self, data: Json) -> None:
        check_moist_temperature(data, "outside_temperature")


class ClimateSchema(fields.Schema):
    """The weather's monthly means. What /v1/climates answers in SI can be sent as it is."""

    read_only = frozenset(members(Station).keys() | {"warnings", "units"})

    name = fields.Name(required=True, example="Mill Lane")
    source = fields.Name("Where the figures come from.", 500)
    months = fields.Items(ClimateMonthSchema, "From January.", 12, 12, required=True)

    def load_one(self, data: Any, unknown: str | None = None) -> Json:
        if isinstance(data, dict) and "°F" in str(data.get("units")):
            raise fields.refuse("units", Message("moisture.climate_in_ip"))
        return super().load_one(data, unknown)


class IndoorSchema(fields.Schema):
    """The room's air, which follows the weather (ISO 13788), or is the same all year."""

    humidity_class = fields.Count(
        "1 for stores, 2 offices, 3 dwellings, 4 kitchens, 5 pools.", 1, 5
    )
    temperature = fields.Measure(
        units.TEMPERATURE,
        "With humidity_class, the least: 20 °C by default.",
        plausible=BUILDING_AIR,
    )
    occupancy = fields.Choice("In place of humidity_class.", "normal", "high")
    humidity = fields.Measure(units.HUMIDITY, "With temperature: fixed air, as in a cold store.")

    def check(self, data: Json) -> None:
        fields.needs(data, "humidity", "temperature")
        if fields.one_of(data, "humidity_class", "occupancy", "humidity") == "occupancy":
            fields.needs(data, "temperature", "humidity_class")
            return
        if data.get("humidity", 1) < 0.01:
            raise fields.refuse("humidity", Message("moisture.no_moisture"))
        data.setdefault("temperature", 20.0)
        check_moist_temperature(data, "temperature")


class YearSchema(fields.Schema):
    """A year of moisture: a climate and the room's air, or each month's conditions."""

    conductivity_mode = fields.Choice("By default the request's.", *get_args(ConductivityMode))
    subdivide = fields.Flag("By default the request's.")
    climate_id = fields.Id("A station of /v1/climates.", example="zuerich-fluntern-06660")
    climate = fields.Nested(ClimateSchema)
    indoor = fields.Nested(IndoorSchema)
    months = fields.Items(MonthSchema, "From January.", 12, 12)
    sky_cooling = fields.Measure(
        units.COOLING, "Of a roof at night; 2 K with a climate if heat flows up.", plausible=(0, 6)
    )

    def check(self, data: Json) -> None:
        weather = fields.one_of(data, "months", "climate_id", "climate", required=False)
        if not weather:
            raise fields.refuse("months", Message("moisture.needs_weather"))
        if weather != "months":
            fields.needs(data, weather, "indoor")
        elif "indoor" in data:
            raise fields.refuse("indoor", Message("moisture.indoor_twice"))


class CondensationRequestSchema(Conducting, YearSchema):
    """An assembly through a year: a climate and the room's air, or each month's conditions."""

    def check(self, data: Json) -> None:
        Conducting.check(self, data)
        YearSchema.check(self, data)


def resolve(resolver: Resolver, request: Json, pointer: str) -> CondensationInputs:
    resolver.is_estimating = request["conductivity_mode"] == "estimated"
    assembly = resolver.assembly(request, pointer)
    return {"assembly": assembly, **resolve_year(request, assembly, pointer)}


def resolve_year(request: Json, assembly: ResolvedAssembly, pointer: str) -> YearInputs:
    inputs: YearInputs = {
        "conductivity_mode": request["conductivity_mode"],
        "subdivide": request["subdivide"],
        "months": request.get("months", []),
    }
    if indoor := request.get("indoor"):
        climate = climate_in(request, pointer)
        inputs["months"] = [_with_room(month, indoor) for month in climate["months"]]
        inputs["climate"], inputs["indoor"] = copied(climate, "id", "name", "source"), indoor
        inputs["sky_cooling"] = SKY_COOLING * (assembly["air_film"]["direction"] == "up")
    inputs.update(copied(request, "sky_cooling"))
    return inputs


def climate_in(request: Json, pointer: str) -> Any:
    """Return the request's own climate, or that of the station which it names."""
    if climate := request.get("climate") or stations.station(request["climate_id"]):
        return climate
    raise invalid(f"{pointer}/climate_id", stations.unknown(request["climate_id"]))


def _with_room(month: OutsideAir, indoor: Indoor) -> Air:
    outside, humidity = month["outside_temperature"], month["outside_humidity"]
    if "humidity" in indoor:
        room = indoor["temperature"], indoor["humidity"]
    elif "occupancy" in indoor:
        room = by_occupancy(outside, indoor["occupancy"])
    else:
        room = by_humidity_class(outside, humidity, indoor["humidity_class"], indoor["temperature"])
    return {**month, "inside_temperature": float(room[0]), "inside_humidity": room[1]}
