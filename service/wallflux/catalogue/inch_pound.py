"""A material as it is spoken of in the United States: R per inch, perms, and its name."""

import re
from fractions import Fraction
from functools import cache

from wallflux import measures, units
from wallflux.errors import Json
from wallflux.members import Values
from wallflux.shipped_files import shipped_table

# Each is the reciprocal of an SI figure, so it has no SI form and is never converted.
R_PER_INCH = units.Quantity("r_per_inch", "h·ft²·°F/(Btu·in)", "h·ft²·°F/(Btu·in)")
PERMEABILITY = units.Quantity("vapour_permeability", "perm·in", "perm·in")
PERMEANCE = units.Quantity("vapour_permeance", "perm", "perm")
_RECIPROCALS = {
    name: (of.name, measures.to_si(Fraction(1), of, unit))
    for name, of, unit in (
        (R_PER_INCH.name, units.CONDUCTIVITY, "R/in"),
        (PERMEABILITY.name, units.VAPOUR_FACTOR, "perm-in"),
        (PERMEANCE.name, units.VAPOUR_THICKNESS, "perm"),
    )
}
_NUMBER = r"[0-9]{1,6}(?:\.[0-9]{1,6})?"
# Not the tail of 12,5 or 1 200, nor one side of 50 x 100: half a conversion would mislead.
_START = r"(?<![\w.,/×−–-])(?<![0-9] )(?<![0-9] [x×/–-] )"
_MEASURE = re.compile(rf"{_START}(?:({_NUMBER})(-|–| to ))?({_NUMBER}) ?(kg/m[3³]|mm)(?![\w/])")
_TEMPERATURE = re.compile(rf"{_START}(?:(-?{_NUMBER}) to )?(-?{_NUMBER}) ?°C")
_CONDUCTIVITY = re.compile(r"\b(?:k|(declared|design)) (0\.[0-9]{1,6})(?=$|[,;)])")
_SD = re.compile(rf"\bsd ({_NUMBER}) m\b")
_ALSO_IN_MM = re.compile(rf"(?<=[0-9] in) \({_NUMBER} mm\)")
_ALREADY = re.compile(r"[0-9] ?(?:(?:in|inch|mil|pcf)\b|lb/ft|°F)")


def figures(material: Values) -> Json:
    """Return R per inch, permeability and permeance. Null is unknown, or no resistance at all."""
    return {
        name: one / material[of] if material.get(of) else None
        for name, (of, one) in _RECIPROCALS.items()
    }


def name_of(material: Values) -> str:
    """Return the name with the figures in it in inch-pound units.

    >>> name_of({"name": "Glass fibre batt, 90 mm, 12 kg/m3"})
    'Glass fibre batt, 3.5 in, 0.75 lb/ft³'
    """
    name: str = material["name"]
    if _ALREADY.search(name):
        return _ALSO_IN_MM.sub("", name)

    def rating(found: re.Match[str]) -> str:
        k = float(found[2])
        if not 0.8 < k / material.get("conductivity", -1) < 1.25:  # then it is not this k in SI
            return found[0]
        per_inch = _rounded(figures({"conductivity": k})["r_per_inch"])
        return f"{found[1] or ''} R-{per_inch} per inch".lstrip()

    def perms(found: re.Match[str]) -> str:
        permeance = figures({"vapour_thickness": float(found[1])})["vapour_permeance"]
        return f"{_rounded(permeance)} perm" if permeance else found[0]

    name = _SD.sub(perms, _CONDUCTIVITY.sub(rating, _MEASURE.sub(_measure, name)))
    return _TEMPERATURE.sub(_temperature, name)


def name_in(name: str, system: str) -> str:
    """Return the name of a limit, or a note, with its figures in a system's units."""
    return name if system == "si" else name_of({"name": name})


def shipped_name(name: str, system: str) -> str:
    """Return a name that a result gives, without its material. Only a shipped one is converted."""
    if system == "si" or name not in (known := _shipped_conductivities()):
        return name
    return name_of({"name": name, "conductivity": known[name]})


@cache
def _shipped_conductivities() -> dict[str, float]:
    return {row["name"]: float(row["conductivity"] or -1) for row in shipped_table("materials.csv")}


def _temperature(found: re.Match[str]) -> str:
    ends = [f"{units.TEMPERATURE.to_ip(float(end)):.0f}" for end in found.groups() if end]
    return f"{' to '.join(ends)} °F"


def _measure(found: re.Match[str]) -> str:
    least, joint, most, unit = found.groups()
    if unit != "mm":
        size, unit = units.DENSITY.to_ip(1), "lb/ft³"
    elif float(most) < 1:
        size, unit = units.THICKNESS.to_ip(1), "mil"
    else:
        size, unit = units.THICKNESS.to_ip(0.001), "in"
    ends = [_rounded(float(end) * size) for end in (least, most) if end]
    return f"{(joint or '').join(ends)} {unit}"


def _rounded(value: float) -> str:
    return f"{value:.0f}" if value >= 10 else f"{value:.2g}"
