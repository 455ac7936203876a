"""Recognising a heading: a field under one of its usual names, perhaps with a unit.

The names are in `seed_data/headings.csv`, the likeliest first. A name's `unit` is the one that it
implies, or `?` if it means nothing without one. The rows with no field hold words that may stand
beside a figure's name, as in "design value of λ", and false friends: a k-Wert is a U-value. Their
`unit` may say that they mark a design or a declared value.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise, product
from string import ascii_uppercase

from wallflux import measures, units
from wallflux.catalogue.schemas import MaterialSchema
from wallflux.catalogue.vocabulary import fold, words
from wallflux.messages import Message, message_in
from wallflux.shipped_files import shipped_table

_NAMES = shipped_table("headings.csv")
FIELDS = tuple(dict.fromkeys(row["field"] for row in _NAMES if row["field"]))
QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        units.TEMPERATURE,
        units.CONDUCTIVITY,
        units.DENSITY,
        units.SPECIFIC_HEAT,
        units.VAPOUR_FACTOR,
        units.VAPOUR_THICKNESS,
        units.NOMINAL_THICKNESS,
    )
}
NUMBERS = frozenset(QUANTITIES)
LISTS = ("second_sources", "credits")  # a cell holds them as JSON
_VAPOUR = ("vapour_resistance_factor", "vapour_thickness")
_NO_UNIT = ("", "-", "–", "—", "/", "1", "dimensionless", "unitless")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_BRACKETS_APART = str.maketrans({"[": " ["})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_BRACKETED = re.compile(r"([^(\[{]*)[(\[{](.*)[)\]}]", re.DOTALL)
_CAMEL = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])")
_GAP = re.compile(rf"[ ,/_:-]+|(?=°)|{_CAMEL.pattern}")
_LONGEST_UNIT = 40
_SYMBOL = re.compile(r"([^(\[]+)[(\[]([^)\],]+)(?:[)\]](.*)|, (.*)[)\]])", re.DOTALL)
_AT_TEMPERATURE = re.compile(
    r"(?:(?<![^\W_])(?:at|bei|à|a|bij)[ _]|@ ?)?"
    r"(?<![\d.A-Za-z^])(?<![A-Za-z][-−])([-−+]?\d+(?:[.,]\d+)?) ?"  # not the power in ft2 F
    r"(?:[°º] ?([CF])|([CFK]))(?![^\W_])(?: mean\b)?"
)
# What may stand before the slash that `w_mk` and `KgM3` lack. Or the word "min" would be m/in.
_NUMERATOR = re.compile("(?i)m?w|k?j|kcal|k?g|lb[sm]?|btu(in|ft)?|[mg]ns|ng|mk|r(value)?")
_ANY_LANGUAGE = {"λ": "conductivity", "ρ": "density", "cp": "specific_heat"}
DESIGN, PLAIN, DECLARED = range(3)


@dataclass(frozen=True, slots=True)
class Column:
    heading: str
    field: str | None = None  # None: not understood
    unit: str = ""  # as stated
    implied: str = ""  # the unit that the name implies, or "?"
    rank: int = 0  # of the name among its field's names; the lowest is preferred
    qualified: bool = False  # the heading has more words, as in "design value of λ"
    named: bool = False  # the `columns` option says what it holds
    assumed: bool = False  # from a symbol or its cells, as its words are not understood
    value_kind: int = PLAIN  # a design value, a declared one, or neither
    temperature: float | None = None  # that its conductivities are for

    @property
    def is_key(self) -> bool:
        return self.field in ("id", "name")

    @property
    def is_k_with_unit(self) -> bool:
        """Whether it alone shows that its row holds the headings of a property table."""
        return self.field == "conductivity" and bool(self.unit)

    @property
    def read_in(self) -> str:
        return self.unit or self.implied.strip("?")

    @property
    def lacks_unit(self) -> bool:
        return self.implied == "?" and not self.unit

    @property
    def ignored(self) -> bool:
        """Whether it is left out on purpose, or holds what the server fills in."""
        return not self.field and (self.named or self.heading in MaterialSchema.read_only)


Named = Mapping[str, Column]  # the `columns` option, by folded heading


@cache
def _known() -> dict[str, Column]:
    """Return the names by their letters alone, which snake_case and camelCase share."""
    known: dict[str, Column] = {}
    for row in _NAMES:
        for name in filter(None, (row["field"], *row["headings"].split("|"))):
            column = Column("", row["field"] or None, implied=row["unit"], rank=len(known))
            for spelling in (name, name.translate(_UMLAUTS)):
                known.setdefault("".join(words(spelling)), column)
    return known


def _by_name(name: str) -> Column | None:
    known, parts = _known(), words(_CAMEL.sub(" ", name))
    if whole := known.get("".join(parts)):
        return whole if whole.field else None
    kept = [part for part in parts if part not in known or known[part].field]
    # "Thermal conductivity λ" names one field twice.
    for at in range(1, len(kept) + 1):
        first = known.get("".join(kept[:at]))
        second = known.get("".join(kept[at:])) if kept[at:] else first
        if first and second and first.field and first.field == second.field:
            if kept != parts and first.field not in NUMBERS:
                return None
            return replace(max(first, second, key=_unit_precedence), qualified=kept != parts)
    return None


def _unit_precedence(column: Column) -> int:
    return {"?": 1, "": 0}.get(column.implied, 2)


@lru_cache(maxsize=1024)
def column_headed(heading: str) -> Column:
    heading = " ".join(heading.translate(_WIDE_BRACKETS).split())
    rest, temperature = heading, None
    if at := _AT_TEMPERATURE.search(heading):
        temperature = measures.parse_quantity(f"{at[1]} {at[2] or at[3]}", units.TEMPERATURE, True)
        rest = re.sub(r"[(\[] *[)\]]|(?<=[(\[]), ", "", heading.replace(at[0], "")).strip(" ,_")
    column = _recognised(rest) or _by_symbol(rest) or Column("")
    if at and column.field != "conductivity":
        column = replace(column, qualified=True) if column.field in NUMBERS else Column("")
    return replace(
        column, heading=heading, value_kind=_value_kind(heading), temperature=temperature
    )


def _value_kind(heading: str) -> int:
    parts = words(_CAMEL.sub(" ", heading))
    said = {*parts, *map("".join, pairwise(parts))}
    return next((value_kind for value_kind, marks in _marks() if said & marks), PLAIN)


@cache
def _marks() -> list[tuple[int, set[str]]]:
    def listed(unit: str) -> set[str]:
        names = (n for row in _NAMES if row["unit"] == unit for n in row["headings"].split("|"))
        return {"".join(words(name)) for name in names}

    return [(DESIGN, listed("design")), (DECLARED, listed("declared"))]


def _by_symbol(heading: str) -> Column | None:
    """Recognise words of any language by a symbol among them, with a unit that suits it."""
    for name, unit in _splits(heading.translate(_BRACKETS_APART)):
        said = re.findall(r"λ|ρ|\bcp\b", name.lower()) or ["λ"] * (_value_kind(name) != PLAIN)
        if len(set(said)) == 1 and "/" in unit:
            column = Column("", _ANY_LANGUAGE[said[0]], qualified=True, assumed=True)
            if found := with_unit(column, unbracketed(unit)):
                return found
    return None


def unbracketed(unit: str) -> str:
    return unit[1:-1] if unit[:1] + unit[-1:] in ("()", "[]") else unit


def _recognised(heading: str) -> Column | None:
    # "Conductivity (λ) in W/mK" or "Conductivity (k, W/mK)" names its field again.
    if again := _SYMBOL.fullmatch(heading):
        first, second = _by_name(again[1]), _by_name(again[2])
        if first and second and first.field == second.field:
            unit = f"({again[4]})" if again[4] else again[3]
            heading = f"{again[1]} {again[2]} {unit}".strip()
    whole = _by_name(heading) if heading != "t" and "°" not in heading else None  # t: thickness?
    if whole and whole.implied not in ("", "?"):  # "R-value (per inch)"
        return whole
    if (parts := _BRACKETED.fullmatch(heading)) and (column := _by_name(parts[1])):
        if (unit := parts[2].strip()).lower() in _NO_UNIT:
            return column
        # A unit that does not fit is refused later, unless the name alone was not enough.
        return with_unit(column, unit) or (
            None if column.implied == "?" else replace(column, unit=unit)
        )
    if whole:
        return whole
    for name, unit in _splits(heading):
        if (column := _by_name(name)) and (found := with_unit(column, unit)):
            return found
    return None


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    for gap in _GAP.finditer(heading):
        if 0 < len(heading) - gap.end() <= _LONGEST_UNIT:
            yield heading[: gap.start()], heading[gap.end() :]


def with_unit(column: Column, text: str) -> Column | None:
    """Return a column of figures with a unit, if the text is one that suits it."""
    if column.field not in NUMBERS or len(text) > _LONGEST_UNIT:
        return None
    if text.lower() == "si" and not column.implied:
        return replace(column, unit=QUANTITIES[column.field].si)
    # Resistance and resistivity, permeance and permeability are often confused: the unit decides.
    for field in _VAPOUR if column.implied and column.field in _VAPOUR else (column.field,):
        for unit in (text, re.sub("^(in|en)[ _]", "", text), f"{text}/in"):
            if unit.endswith("/in") and unit != text and column.implied != "R/in":
                continue
            if spelt := _spelt_out(QUANTITIES[field], unit):
                return replace(column, field=field, unit=spelt)
    return None


def _spelt_out(quantity: units.Quantity, text: str) -> str | None:
    """Return a unit in a form that parses, restoring the slash that `w_mk` and `KgM3` lack."""
    spaced = text.replace("_", " ").strip()
    if measures.is_unit_of(quantity, spaced):
        return spaced
    if "/" in text or quantity is units.TEMPERATURE:
        return None
    letters = re.sub("^mw", "mW", re.sub(r"per(?!m)|[ _-]|(?<=[wjg])per", "", text.lower()))
    places = (at for at in range(1, len(letters)) if _NUMERATOR.fullmatch(letters[:at]))
    slashed = (f"{letters[:at]}/{letters[at:]}" for at in places)
    readings = {
        measures.to_si(Fraction(2), quantity, unit): unit
        for unit in slashed
        if measures.is_unit_of(quantity, unit)
    }
    return readings.popitem()[1] if len(readings) == 1 else None


def unit_fault(field: str, unit: str) -> Message | None:
    """Return why a unit does not suit a field, if it does not."""
    try:
        if field in NUMBERS:
            measures.to_si(Fraction(1), QUANTITIES[field], unit)
    except ValueError as error:
        return message_in(error)
    return None


def column_of(cell: object, named: Named) -> Column:
    """Return the column under a heading, as the caller names it or else as it is recognised."""
    own = column_headed("" if cell is None else str(cell)[:200])
    if not named or not (given := named.get(fold(own.heading))):
        return own
    at = own.temperature if given.temperature is None else given.temperature
    given = replace(given, heading=own.heading, named=True, qualified=False, temperature=at)
    if given.read_in or given.field not in NUMBERS:
        return given
    # Naming only the field must not lose the heading's unit.
    if own.field == given.field and own.read_in:
        return replace(own, named=True, qualified=False, assumed=False, temperature=at)
    if (parts := _BRACKETED.fullmatch(own.heading)) and "/" in parts[2]:
        return with_unit(given, parts[2]) or replace(given, unit=parts[2])
    texts = [parts[2]] if parts else [unit for _, unit in _splits(own.heading)]
    return next(filter(None, (with_unit(given, text) for text in texts)), given)


def columns_by_letter(count: int, named: Named) -> list[Column]:
    """Return the columns of a table without headings, which only the caller can name."""
    letters = [*ascii_uppercase, *map("".join, product(ascii_uppercase, repeat=2))][:count]
    return [
        replace(named.get(fold(each), Column("")), heading=each, named=fold(each) in named)
        for each in letters
    ]


def fields_named(cells: list[object], named: Named) -> set[str]:
    """Return the fields that a row names, if it could be a table's heading row."""
    columns = [column_of(cell, named) for cell in cells if isinstance(cell, str) or named]
    fields = {column.field for column in columns if column.field}
    if len(fields) > 1 and fields & {"id", "name"}:
        return fields
    # In a language that we lack, the names are found among the cells.
    is_foreign = any(column.is_k_with_unit for column in columns)
    return fields if is_foreign and any(c.heading and not c.field for c in columns) else set()
