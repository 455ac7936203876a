"""Recognising a table's headings: a field under one of its usual names, perhaps with a unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from wallflux import units
from wallflux.catalogue.schemas import MaterialSchema
from wallflux.catalogue.vocabulary import words

_SYNONYMS = {
    "id": "material id|key|code|slug",
    "name": "material|material name|product|product name",
    "category": "group|material category",
    "aliases": "alias|synonyms|other names",
    "temperature": "t|temp|θ|theta|mean temperature|mean temp",
    "conductivity": "k|λ|λd|λ d|lambda|k value|lambda value"
    "|thermal conductivity|design conductivity",
    "density": "ρ|rho|bulk density|dry density",
    "specific_heat": "c|cp|c p|specific heat capacity|heat capacity",
    "vapour_resistance_factor": "μ|mu|μ value|vapour factor|water vapour resistance factor"
    "|vapour diffusion resistance factor|water vapour diffusion resistance factor",
    "vapour_thickness": "sd|s d|sd value|equivalent air layer thickness",
    "basis": "",
    "source": "reference|citation|data source",
    "source_seen_through": "seen through",
    "vapour_source": "",
    "vapour_source_seen_through": "",
    "note": "notes|comment|comments|remark|remarks",
    "retired": "",
}
FIELDS = tuple(_SYNONYMS)
QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        units.TEMPERATURE,
        units.CONDUCTIVITY,
        units.DENSITY,
        units.SPECIFIC_HEAT,
        units.VAPOUR_THICKNESS,
    )
}
NUMBERS = frozenset({*QUANTITIES, "vapour_resistance_factor"})
_NO_UNIT = ("", "-", "–", "1", "si")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_BRACKETED = re.compile(r"([^(\[{]*)[(\[{](.*)[)\]}]", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Column:
    heading: str
    field: str | None = None  # None: not understood
    unit: str = ""

    @property
    def passed_over(self) -> bool:
        """Whether it holds what the server fills in, as a fetched material does."""
        return self.heading in MaterialSchema.read_only


@lru_cache(maxsize=1)
def _fields_by_words() -> dict[tuple[str, ...], str]:
    return {
        tuple(words(name)): field
        for field, synonyms in _SYNONYMS.items()
        for name in (field, field.replace("_", ""), *synonyms.split("|"))
        if name
    }


def _field(name: str) -> str | None:
    parts = words(name)
    known = _fields_by_words()
    # "Thermal conductivity λ" names one field twice.
    twice = {known.get(tuple(parts[:-1])), known.get(tuple(parts[-1:]))}
    return known.get(tuple(parts)) or (twice.pop() if len(twice) == 1 else None)


@lru_cache(maxsize=1024)
def column_headed(heading: str) -> Column:
    heading = " ".join(heading.translate(_WIDE_BRACKETS).split())
    if (parts := _BRACKETED.fullmatch(heading)) and (field := _field(parts[1])):
        # "Conductivity (λ) [W/mK]" or "Conductivity (k)": a symbol, then perhaps a unit.
        symbol, *rest = re.split(r"\)\s*[(\[]", parts[2], maxsplit=1)
        unit = ("".join(rest) if _field(symbol) == field else parts[2]).strip()
        return Column(heading, field, "" if unit.lower() in _NO_UNIT else unit)
    if heading != "t" and "°" not in heading and (field := _field(heading)):  # t: thickness?
        return Column(heading, field)
    for gap in re.finditer(r"[ ,/_]+(?:in )?|(?=°)", heading):
        field, unit = _field(heading[: gap.start()]), heading[gap.end() :].replace("_", " ")
        if field in QUANTITIES and unit_fault(field, unit) is None:
            return Column(heading, field, unit)
    return Column(heading)


def unit_fault(field: str, unit: str) -> str | None:
    """Return why a unit does not suit a field, if it does not."""
    if field not in QUANTITIES:
        return "This column has no unit." if unit and field in NUMBERS else None
    try:
        units.unit_scale(QUANTITIES[field], unit or QUANTITIES[field].si)
    except ValueError as error:
        return str(error)
    return None


def heading_score(cells: list[object]) -> int:
    """Return how many fields a row names, if it could be a table's heading row."""
    fields = {column_headed(cell[:200]).field for cell in cells if isinstance(cell, str)} - {None}
    return len(fields) if len(fields) > 1 and fields & {"id", "name"} else 0
