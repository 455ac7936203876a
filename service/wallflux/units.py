"""Quantities and their units, and the conversion between SI and inch-pound units.

A unit is read as a product of known symbols, everything after a slash dividing, and must have
the quantity's dimensions. Arithmetic is on fractions, so "22 mm" is exactly the float 0.022.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context
from fractions import Fraction
from functools import cached_property, lru_cache

INCH = Fraction("0.0254")
BTU = Fraction("1055.05585262")  # International Table
_LENGTH, _ENERGY, _TIME = {"L": 1}, {"E": 1}, {"t": 1}
_POWER, _MASS, _DEGREE = {"E": 1, "t": -1}, {"M": 1}, {"T": 1}
_SYMBOLS: dict[str, tuple[Fraction, dict[str, int]]] = {
    spelling: (Fraction(size), dimensions)
    for spellings, size, dimensions in (
        ("m metre metres meter meters", Fraction(1), _LENGTH),
        ("dm", Fraction(1, 10), _LENGTH),
        ("cm centimetre centimetres centimeter centimeters", Fraction(1, 100), _LENGTH),
        ("mm millimetre millimetres millimeter millimeters", Fraction(1, 1000), _LENGTH),
        ("um μm micron microns", Fraction(1, 10**6), _LENGTH),
        ("mil mils", INCH / 1000, _LENGTH),
        ('in inch inches "', INCH, _LENGTH),
        ("ft foot feet '", INCH * 12, _LENGTH),
        ("yd", INCH * 36, _LENGTH),
        ("w watt watts", Fraction(1), _POWER),
        ("milliwatt", Fraction(1, 1000), _POWER),
        ("kw", Fraction(1000), _POWER),
        ("j", Fraction(1), _ENERGY),
        ("kj", Fraction(1000), _ENERGY),
        ("kcal", Fraction("4186.8"), _ENERGY),
        ("btu", BTU, _ENERGY),
        ("h hr hour", Fraction(3600), _TIME),
        ("s", Fraction(1), _TIME),
        ("d day days", Fraction(86_400), _TIME),
        ("km", Fraction(1000), _LENGTH),
        ("mph", INCH * 12 * 5280 / 3600, {"L": 1, "t": -1}),
        ("k c kelvin", Fraction(1), _DEGREE),
        ("f r", Fraction(5, 9), _DEGREE),
        ("kg", Fraction(1), _MASS),
        ("g", Fraction(1, 1000), _MASS),
        ("lb lbs lbm", Fraction("0.45359237"), _MASS),
        ("% percent", Fraction(1), {"%": 1}),
    )
    for spelling in spellings.split()
}
_FACTOR = re.compile(
    rf"({'|'.join(sorted(_SYMBOLS, key=len, reverse=True))})\s*\^?(-?[1-3])?|(/)|[\s·⋅∙•*×.()-]"
)
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"°|deg(rees?)?", " "),
        (r"\b(?:square|sq)\.?\s*([a-z]+)", r"\g<1>2"),
        (r"\b(?:cubic|cu)\.?\s*([a-z]+)", r"\g<1>3"),
        (r"\bsf\b", "ft2"),
        (r"\bpcf\b", "lb/ft3"),
        (r"\bbtuh\b", "btu h-1"),
        (r"\bper\b", "/"),
        (r"\*\*", "^"),
    )
]
_TEMPERATURE_SCALES = {
    spelling: scale
    for spellings, scale in (
        ("c celsius", (Fraction(1), Fraction(0))),
        ("f fahrenheit", (Fraction(5, 9), Fraction(-160, 9))),
        ("k kelvin", (Fraction(1), Fraction("-273.15"))),
    )
    for spelling in spellings.split()
}
TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "⁄": "/", "″": '"', "”": '"', "“": '"', "′": "'", "’": "'", "º": "°"}
    | dict.fromkeys("\u00a0\u2009\u202f", " ")
    | {mark: " " + unicodedata.normalize("NFKC", mark).replace("⁄", "/") for mark in "¼½¾⅓⅔⅛⅜⅝⅞"}
)


@dataclass(frozen=True)
class Quantity:
    """A kind of physical quantity, with its two units and its allowed range in SI."""

    name: str
    si: str
    ip: str
    least: float = -math.inf
    most: float = math.inf
    example: str = ""

    @cached_property
    def _ip_scale(self) -> tuple[float, float]:
        size, offset = unit_scale(self, self.ip)
        return float(size), float(offset)

    def unit(self, system: str) -> str:
        return self.si if system == "si" else self.ip

    def converted(self, value: float, system: str) -> float:
        """Return an SI value in a system's unit."""
        return value if self.unit(system) == self.si else self.to_ip(value)

    def read_in(self, system: str) -> tuple[str, float]:
        """Return the unit that people read it in, and how many of those make the system's unit."""
        return _READ_IN.get((self.name, system), (self.unit(system), 1.0))

    def of(self, value: float) -> dict[str, float | str]:
        """Return an SI value as a figure of a message."""
        return {"value": value, "quantity": self.name}

    def to_ip(self, value: float) -> float:
        size, offset = self._ip_scale
        return (value - offset) / size


THICKNESS = Quantity("thickness", "m", "in", 1e-9, 10, "100 mm")
LENGTH = Quantity("length", "m", "ft", 1e-6, 1e4, "3.5 m")
AREA = Quantity("area", "m²", "ft²", 1e-12, 1e8, "12 m²")
TEMPERATURE = Quantity("temperature", "°C", "°F", -273.15, 5000, "72 °F")
CONDUCTIVITY = Quantity("conductivity", "W/(m·K)", "Btu·in/(h·ft²·°F)", 1e-6, 1e4, "0.04 W/mK")
RESISTANCE = Quantity("resistance", "m²·K/W", "h·ft²·°F/Btu", 0, 1e4, "R-13")
U_VALUE = Quantity("u_value", "W/(m²·K)", "Btu/(h·ft²·°F)", 1e-6, 1e6, "0.18 W/m²K")
HEAT_FLUX = Quantity("heat_flux", "W/m²", "Btu/(h·ft²)", -1e9, 1e9, "12 W/m²")
HEAT_FLOW = Quantity("heat_flow", "W", "Btu/h", -1e12, 1e12, "1.25 kW")
DENSITY = Quantity("density", "kg/m³", "lb/ft³", 1e-3, 3e4, "30 kg/m³")
SPECIFIC_HEAT = Quantity("specific_heat", "J/(kg·K)", "Btu/(lb·°F)", 1, 1e5, "1.03 kJ/kgK")
HUMIDITY = Quantity("humidity", "%", "%", 0, 100, "50 %")
VAPOUR_THICKNESS = Quantity("vapour_thickness", "m", "m", 0, 1e9, "2 m")
VAPOUR_FACTOR = Quantity("vapour_resistance_factor", "", "", 0.01, 1e9, "250 MN·s/(g·m)")
SECTION = Quantity("cross_section", "m²", "in²", 1e-12, 0.01, "12.5 mm²")
NOMINAL_THICKNESS = Quantity("nominal_thickness", "m", "in", 1e-9, 10, "100 mm")
VOLUME = Quantity("volume", "m³", "ft³", 1e-6, 1e9, "45 m³")
PITCH = Quantity("angle", "°", "°", 0, 89, "30°")
LIP = Quantity("thickness", "m", "in", 0, 10, "12 mm")
COORDINATE = Quantity("length", "m", "ft", -1e4, 1e4, "200 mm")
CONDUCTANCE = Quantity("conductance", "W/K", "Btu/(h·°F)", 0, 1e3, "0.002 W/K")
LINEAR_TRANSMITTANCE = Quantity(
    "linear_transmittance", "W/(m·K)", "Btu/(h·ft·°F)", -100, 100, "0.06 W/mK"
)
SURCHARGE = Quantity("u_value", "W/(m²·K)", "Btu/(h·ft²·°F)", 0, 10, "0.04 W/m²K")
VENT_AREA = Quantity("vent_area", "mm²/m", "in²/ft", 0, 1e6, "1500 mm²/m")
SPEED = Quantity("speed", "m/s", "mph", 0, 100, "5 m/s")
PRECIPITATION = Quantity("precipitation", "mm/day", "in/day", 0, 100, "3 mm/day")
HEAT_CAPACITY = Quantity("heat_capacity", "J/(m²·K)", "Btu/(ft²·°F)")
MASS = Quantity("mass", "kg/m²", "lb/ft²")
COOLING = Quantity("temperature_difference", "K", "°F", 0, 20, "2 K")
DISTANCE = Quantity("distance", "km", "km")
ELEVATION = Quantity("length", "m", "ft")
ANGLE = Quantity("angle", "°", "°")
HOURS = Quantity("time", "h", "h")
PRESSURE = Quantity("pressure", "Pa", "Pa")
CONDENSATION_RATE = Quantity("condensation_rate", "kg/(m²·s)", "kg/(m²·s)")
WATER = Quantity("accumulated", "kg/m²", "kg/m²")
ENERGY = Quantity("energy", "kWh", "kWh")
ENERGY_PER_AREA = Quantity("energy_per_area", "kWh/m²", "kWh/ft²")
DEGREE_DAYS = Quantity("degree_days", "K·day", "°F·day", 0, 1e5, "4500 °F·day")
RATIO, COUNT, MONEY = (Quantity(name, "", "") for name in ("ratio", "count", "money"))
PER_AREA = Quantity("per_area", "", "")  # of ties or of rent

BY_NAME = {each.name: each for each in list(globals().values()) if isinstance(each, Quantity)}

_SQUARE_FOOT, _POUND = float(12 * INCH) ** 2, float(_SYMBOLS["lb"][0])
# Where the unit makes awkward figures, or where inch-pound answers were released with an SI one.
_READ_IN = {
    (THICKNESS.name, "si"): ("mm", 1000.0),
    (SECTION.name, "si"): ("mm²", 1e6),
    (HEAT_CAPACITY.name, "si"): ("kJ/(m²·K)", 1e-3),
    (CONDENSATION_RATE.name, "si"): ("g/m² a day", 86_400_000.0),
    (CONDENSATION_RATE.name, "ip"): ("grains/ft² a day", 86_400 * 7000 * _SQUARE_FOOT / _POUND),
    (WATER.name, "ip"): ("oz/ft²", 16 * _SQUARE_FOOT / _POUND),
    (DISTANCE.name, "ip"): ("miles", float(1000 / (5280 * 12 * INCH))),
    (PER_AREA.name, "si"): ("per m²", 1.0),
    (PER_AREA.name, "ip"): ("per ft²", _SQUARE_FOOT),
}

# What every answer's `units` names. A record adds the other quantities that its result has.
UNITS = {
    system: {
        quantity.name: quantity.unit(system)
        for quantity in (
            *(THICKNESS, AREA, TEMPERATURE, CONDUCTIVITY, RESISTANCE, U_VALUE, HEAT_FLUX),
            *(HEAT_FLOW, DENSITY, SPECIFIC_HEAT, HUMIDITY, VAPOUR_THICKNESS, PRESSURE),
            *(CONDENSATION_RATE, WATER, ENERGY),
        )
    }
    for system in ("si", "ip")
}

AIR = Fraction("2e-10")  # kg/(m·s·Pa), the vapour permeability of still air in ISO 13788
PERM = Fraction("64.79891e-6") / (3600 * (12 * INCH) ** 2 * Fraction("3386.389"))  # kg/(m²·s·Pa)
# Both are reciprocals: two perms are half the sd of one.
SD_OF_A_PERM, FACTOR_OF_A_PERM_INCH = float(AIR / PERM), float(AIR / (PERM * INCH))
IN_PERMS = {
    VAPOUR_THICKNESS.name: ("perms", SD_OF_A_PERM),
    VAPOUR_FACTOR.name: ("perm·in", FACTOR_OF_A_PERM_INCH),
}


def figure(value: float | None, digits: int = 4) -> str:
    """Return a number to so many significant digits, with an exponent only if it is tiny."""
    if value is None:
        return ""
    if abs(value) < 1e-5:
        return f"{value + 0.0:.{digits}g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def two_figures(value: float) -> str:
    """Return a U-value as ISO 6946 states it. A last zero counts, and a half goes up."""
    return f"{Context(2, ROUND_HALF_UP).create_decimal(f'{value:.11e}'):f}"


@lru_cache(maxsize=512)
def unit_scale(quantity: Quantity, unit: str) -> tuple[Fraction, Fraction]:
    """Return (size, offset) such that SI value = number × size + offset, or raise LookupError."""
    if quantity is TEMPERATURE:
        if scale := _TEMPERATURE_SCALES.get(normalised(unit).strip()):
            return scale
    elif (read := read_unit(unit)) and (si := read_unit(quantity.si)) and read[1] == si[1]:
        return read[0] / si[0], Fraction(0)
    raise LookupError(unit)


def normalised(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit.translate(TYPOGRAPHY)).replace("−", "-")
    unit = re.sub(r"\bmW", "milliwatt", unit).lower()  # the one symbol whose case matters
    for pattern, replacement in _REWRITES:
        unit = pattern.sub(replacement, unit)
    return unit


def read_unit(unit: str) -> tuple[Fraction, dict[str, int]] | None:
    text, position, sign = normalised(unit), 0, 1
    size, dimensions = Fraction(1), dict[str, int]()
    while position < len(text):
        factor = _FACTOR.match(text, position)
        if not factor:
            return None
        position = factor.end()
        if factor[3]:
            sign = -1
        elif factor[1]:
            power = sign * int(factor[2] or 1)
            symbol_size, symbol_dimensions = _SYMBOLS[factor[1]]
            size *= symbol_size**power
            for name, exponent in symbol_dimensions.items():
                dimensions[name] = dimensions.get(name, 0) + exponent * power
    return size, {name: exponent for name, exponent in dimensions.items() if exponent}
