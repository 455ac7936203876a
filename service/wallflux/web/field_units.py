"""The units of the pages' fields, so that the scripts hold no conversion factor of their own."""

from wallflux import units
from wallflux.errors import Json

_LENGTHS = ("m", "cm", "mm", "in", "ft")
_SMALL = {units.THICKNESS: "mm", units.SECTION: "mm²"}
_ALSO_READ = {units.THICKNESS: _LENGTHS, units.LENGTH: _LENGTHS, units.CONDUCTIVITY: ("W/mK",)}
_QUANTITIES = (
    *(units.THICKNESS, units.LENGTH, units.AREA, units.VOLUME, units.SECTION, units.VENT_AREA),
    *(units.TEMPERATURE, units.COOLING, units.HUMIDITY, units.SPEED, units.PRECIPITATION),
    *(units.CONDUCTIVITY, units.RESISTANCE, units.U_VALUE, units.DENSITY, units.SPECIFIC_HEAT),
    *(units.CONDUCTANCE, units.LINEAR_TRANSMITTANCE, units.HEAT_FLUX, units.HEAT_FLOW),
    units.DEGREE_DAYS,
)


def _of(quantity: units.Quantity) -> Json:
    si = _SMALL.get(quantity, quantity.si)
    read = (si, quantity.si, quantity.ip, *_ALSO_READ.get(quantity, ()))
    scales = {unit: [*map(float, units.unit_scale(quantity, unit))] for unit in read}
    return {"si": si, "ip": quantity.ip, "scales": scales}


def _other(si: str, ip: str, size: float, power: int = 1) -> Json:
    return {"si": si, "ip": ip, "scales": {si: [1, 0], ip: [size, 0, power]}}


# A scale is a unit's size and offset in SI, and -1 if it is a reciprocal.
FIELD_UNITS = {quantity.name: _of(quantity) for quantity in _QUANTITIES} | {
    "vapour_thickness": _other("m", "perms", units.SD_OF_A_PERM, -1),
    "vapour_factor": _other("", "perm-in", units.FACTOR_OF_A_PERM_INCH, -1),
    "per_area": _other("per m²", "per ft²", units.AREA.to_ip(1)),
}
