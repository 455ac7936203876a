"""Warnings stored by releases up to 0.2.0, which have only a sentence to convert for people."""

import re

from wallflux import units
from wallflux.units import figure

_UNITS = {
    "m²·K/W": (units.RESISTANCE, 1.0),
    "W/(m²·K)": (units.U_VALUE, 1.0),
    "W/(m·K)": (units.CONDUCTIVITY, 1.0),
    "g/m² a day": (units.CONDENSATION_RATE, 1 / 86_400_000),
    "kg/m²": (units.WATER, 1.0),
    "kg/m³": (units.DENSITY, 1.0),
    "°C": (units.TEMPERATURE, 1.0),
    "K": (units.COOLING, 1.0),
    "mm": (units.THICKNESS, 0.001),
    "m": (units.THICKNESS, 1.0),
}
_NUMBER = r"-?\d+(?:\.\d+)?"
_PIECE = re.compile(
    r"""(?<!\w)(?P<quote>['"]).*?(?P=quote)(?!\w)"""  # users' words stay as they are
    r"|\b(?P<word>[Ll]ayer) (?P<layer>\d+)(?= \()"
    rf"|(?<![\w.,+-])(?P<numbers>{_NUMBER}(?: (?:to|and) {_NUMBER})?)"
    rf" (?P<unit>{'|'.join(map(re.escape, _UNITS))})(?![\w²³/·])"
)


def for_people(message: str, system: str) -> str:
    def rewritten(piece: re.Match[str]) -> str:
        if piece["layer"]:
            return f"{piece['word']} {int(piece['layer']) + 1}"
        if not piece["unit"] or system == "si":
            return piece[0]
        quantity, size = _UNITS[piece["unit"]]
        unit, count = quantity.read_in(system)
        numbers = re.sub(
            _NUMBER,
            lambda number: figure(quantity.converted(float(number[0]) * size, system) * count, 3),
            piece["numbers"],
        )
        return f"{numbers} {unit}"

    return _PIECE.sub(rewritten, message)
