"""Reading a figure and its unit as people type them: "3 1/2 in", "R-13", "0,04 W/mK"."""

import math
import re
from fractions import Fraction
from functools import lru_cache

from wallflux import units
from wallflux.messages import Message

_NUMBER = re.compile(
    r"(?P<sign>[+-]?)\s*(?:"
    r"(?:(?P<whole>[0-9]+)[ -]+)?(?P<over>[0-9]+)/(?P<under>[1-9][0-9]*)"
    r"|(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]{3}))*)(?:[eE](?P<exponent>[+-]?[0-9]{1,3}))?)"
)
_FEET_AND_INCHES = re.compile(
    r"([0-9]+\s*(?:'|ft|foot|feet))[ -]*([0-9][0-9./ -]*(?:\"|in|inch|inches))"
)
_R_VALUE = re.compile(r"(RSI|R)\s*(-?)\s*([0-9.,]+)", re.IGNORECASE)
_R_AN_INCH = re.compile(r"R\s*-?\s*([0-9.,]+)\s*(?:/|per)\s*in(?:ch|\.)?", re.IGNORECASE)
_RISE_IN_RUN = re.compile(r"([0-9]+(?:\.[0-9]+)?) ?(?:[/:]|in) ?([0-9]+)")  # 6/12, or 1 in 40
_LONGEST_TEXT = 80

# Units that state a quantity another way, by their letters alone: SI = size × number ** power.
_R_PER_INCH = units.BTU * units.INCH / (3600 * (12 * units.INCH) ** 2 * Fraction(5, 9))
_OTHER_WAYS = [
    (quantity, re.compile(letters), size, power)
    for quantity, letters, size, power in (
        (units.CONDUCTIVITY, "r(value)?/in(ch)?", _R_PER_INCH, -1),
        (units.VAPOUR_THICKNESS, "mns/g|mnsg-1|gns/kg|gpam2s/kg", units.AIR * 10**9, 1),
        (units.VAPOUR_THICKNESS, "(us)?perms?", units.AIR / units.PERM, -1),
        (
            units.VAPOUR_THICKNESS,
            "ng/(pa/?(s/?m2|m2/?s)|s/?m2/?pa|m2/?(s/?pa|pa/?s))",
            units.AIR * 10**12,
            -1,
        ),
        (units.VAPOUR_FACTOR, "", Fraction(1), 1),
        (units.VAPOUR_FACTOR, "mns/g/?m|mnsg-1m-1|gns/kg/?m", units.AIR * 10**9, 1),
        (units.VAPOUR_FACTOR, "perms?-?in(ch|ches)?", units.AIR / (units.PERM * units.INCH), -1),
        (
            units.VAPOUR_FACTOR,
            "ng/(pa/?(s/?m|m/?s)|s/?m/?pa|m/?(s/?pa|pa/?s))",
            units.AIR * 10**12,
            -1,
        ),
    )
]
_VAPOUR_UNITS = {
    units.VAPOUR_THICKNESS: "m, MN·s/g or perms",
    units.VAPOUR_FACTOR: "a plain number, MN·s/(g·m) or perm-inches",
}


def parse_quantity(text: str, quantity: units.Quantity, decimal_comma: bool = False) -> float:
    """Return the SI value of a text, or raise ValueError saying how to mend it.

    >>> from wallflux.units import TEMPERATURE, THICKNESS
    >>> parse_quantity("3 1/2 in", THICKNESS), parse_quantity("−4 F", TEMPERATURE)
    (0.0889, -20.0)
    """
    if len(text) > _LONGEST_TEXT:
        raise ValueError(Message("not_a_number.too_long", **_examples(quantity)))
    text = text.translate(units.TYPOGRAPHY).strip().replace("''", '"')
    if quantity.si == "m" and (parts := _FEET_AND_INCHES.fullmatch(text)):
        return sum(parse_quantity(part, quantity) for part in parts.groups())
    if quantity is units.RESISTANCE and (rated := _R_VALUE.fullmatch(text)):
        text = _spell_out_r_value(*rated.groups())
    if quantity is units.CONDUCTIVITY and (rated := _R_AN_INCH.fullmatch(text)):
        text = f"{rated[1]} R/in"
    if quantity is units.PITCH and (slope := _RISE_IN_RUN.fullmatch(text)):
        return math.degrees(math.atan2(float(slope[1]), float(slope[2])))
    number, unit = split_number(text, decimal_comma)
    return to_si(number, quantity, unit)


def to_si(number: Fraction, quantity: units.Quantity, unit: str) -> float:
    if not (other_way := _other_way(quantity, unit)):
        try:
            if quantity is units.VAPOUR_FACTOR:  # any ratio of two lengths would pass
                raise LookupError(unit)
            size, offset = units.unit_scale(quantity, unit or quantity.si)
        except LookupError:
            choices = _VAPOUR_UNITS.get(quantity) or f"{quantity.si} or {quantity.ip}"
            said = {"quantity": quantity.name.replace("_", " "), **_examples(quantity)}
            raise ValueError(Message("wrong_unit", unit=unit, choices=choices, **said)) from None
        return bounded_float(number * size + offset)
    size, power = other_way
    if power < 0 and not number:
        raise ValueError(Message("no_reciprocal", unit=unit))
    return bounded_float(size * number**power)


def _examples(quantity: units.Quantity) -> dict[str, object]:
    """Return its example as text for programs, and as a figure to put in a reader's units."""
    value = parse_quantity(quantity.example, quantity) if quantity.example else 1.0
    return {"example": quantity.example, "like": quantity.of(value)}


def is_unit_of(quantity: units.Quantity, unit: str) -> bool:
    try:
        to_si(Fraction(1), quantity, unit)
    except ValueError:
        return False
    return True


@lru_cache(maxsize=512)
def _other_way(quantity: units.Quantity, unit: str) -> tuple[Fraction, int] | None:
    letters = re.sub(r"[\s·⋅∙•*×.()^]|-(?![0-9])", "", units.normalised(unit))
    for of, pattern, size, power in _OTHER_WAYS:
        if of is quantity and pattern.fullmatch(letters):
            return size, power
    read = units.read_unit(unit)
    if quantity is units.CONDUCTIVITY and read and read[1] == {"L": 1, "T": 1, "E": -1, "t": 1}:
        return 1 / read[0], -1  # a resistivity
    return None


def bounded_float(number: Fraction | int) -> float:
    try:
        return float(number)
    except OverflowError:
        raise ValueError(Message("not_a_number.too_large")) from None


def _spell_out_r_value(prefix: str, hyphen: str, digits: str) -> str:
    if prefix.upper() == "RSI":
        return digits
    # Australia and New Zealand write R2.5 for SI values, which stay below ten.
    if not hyphen and split_number(digits)[0] < 10:
        raise ValueError(Message("ambiguous.r_value", digits=digits))
    return f"{digits} {units.RESISTANCE.ip}"


def split_number(text: str, decimal_comma: bool = False) -> tuple[Fraction, str]:
    """Return a text's leading number and what follows it."""
    text = text.translate(units.TYPOGRAPHY).strip()
    match = _NUMBER.match(text) if len(text) <= _LONGEST_TEXT else None
    if not match:
        raise ValueError(Message("not_a_number.text", text=text))
    if match["over"]:
        number = int(match["whole"] or 0) + Fraction(int(match["over"]), int(match["under"]))
    else:
        number = Fraction(f"{_plain(match['digits'], decimal_comma)}e{match['exponent'] or 0}")
    return -number if match["sign"] == "-" else number, text[match.end() :].strip()


def _plain(digits: str, decimal_comma: bool) -> str:
    """Return digits with a decimal point and no grouping marks."""
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits) and not decimal_comma:
        large, small = digits.replace(",", ""), digits.replace(",", ".")
        raise ValueError(Message("ambiguous.number", text=digits, large=large, small=small))
    if re.fullmatch(r"[0-9]*[.,]?[0-9]*", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(
        r"([1-9][0-9]{0,2}([., '])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?", digits
    )
    if not grouped:
        raise ValueError(Message("not_a_number.text", text=digits))
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
