"""Which quantity each member of an answer is, and answers in inch-pound units."""

from typing import Any

from wallflux import units
from wallflux.errors import Json

QUANTITY_OF = {
    member: quantity
    for quantity, members in (
        (units.THICKNESS, "thickness thickness_change depth equivalent_thickness"),
        (units.AREA, "area floor_area_lost"),
        (units.TEMPERATURE, "temperature temperatures dew_point"),
        (units.CONDUCTIVITY, "conductivity"),
        (units.RESISTANCE, "resistance resistance_total resistance_without_films"),
        (units.RESISTANCE, "resistance_upper resistance_lower resistance_bridged"),
        (units.RESISTANCE, "outside_resistance inside_resistance"),
        (units.U_VALUE, "u_value mean_u_value stated_u_value"),
        (units.U_VALUE, "outside_coefficient inside_coefficient"),
        (units.HEAT_FLUX, "heat_flux heat_flux_change"),
        (units.HEAT_FLOW, "heat_flow heat_flow_change"),
        (units.DENSITY, "density"),
        (units.SPECIFIC_HEAT, "specific_heat"),
    )
    for member in members.split()
}
_IN_BOTH_SYSTEMS = {
    "humidity": "%",
    "vapour_thickness": "m",
    "pressure": "Pa",
    "condensation_rate": "kg/(m²·s)",
    "accumulated": "kg/m²",
    "energy": "kWh",
}
UNITS = {
    "si": {quantity.name: quantity.si for quantity in QUANTITY_OF.values()} | _IN_BOTH_SYSTEMS,
    "ip": {quantity.name: quantity.ip for quantity in QUANTITY_OF.values()} | _IN_BOTH_SYSTEMS,
}
_OF_ITS_PROPERTY = ("value", "exact_value", "values")


def in_units(value: Any, system: str, member: str = "") -> Any:
    """Return an SI result or material in the system asked for."""
    if system == "si":
        return value
    if isinstance(value, dict):
        return {
            name: in_units(each, system, value["property"] if name in _OF_ITS_PROPERTY else name)
            for name, each in value.items()
        }
    if isinstance(value, list):
        return [in_units(each, system, member) for each in value]
    quantity = QUANTITY_OF.get(member)
    return quantity.to_ip(value) if quantity and isinstance(value, int | float) else value


def record_in_units(record: Json, system: str) -> Json:
    return record | {"result": in_units(record["result"], system), "units": UNITS[system]}
