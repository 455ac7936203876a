"""Which column gives each field, and in what unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from wallflux import measures
from wallflux.catalogue.schemas import DESIGN_TEMPERATURE
from wallflux.catalogue.tables.columns import (
    DECLARED,
    NUMBERS,
    PLAIN,
    QUANTITIES,
    Column,
    Named,
    unbracketed,
    unit_fault,
    with_unit,
)
from wallflux.catalogue.tables.grids import Line
from wallflux.catalogue.tables.property_table import MAP_COLUMNS, PropertyTable, listed_headings
from wallflux.catalogue.vocabulary import fold
from wallflux.messages import Message
from wallflux.units import TEMPERATURE

FIGURE = re.compile(r"\s*-?[0-9]*[.,]?[0-9]+(?:[eE][+-]?[0-9]+)?\s*")
_NOT_SI = re.compile(
    r"(?i:btu|\blbs?\b|pcf|° ?F\b|fahrenheit|kelvin|kcal|kJ|g/cm|imperial|inch-pound)|\bmW|\bI-?P\b"
)
_INCH_POUND = re.compile(
    r"btu|(?<![a-z])(lb[sm]?|pcf|psi|ft|feet|inch(es)?|perms?|fahrenheit|imperial|i-?p)(?![a-z])"
    r"|(°|deg|[0-9]) ?f(?![a-z])|[(\[/, ] ?(in\.?|f)[)\]]?$"
)
_WRONG_UNIT = 5  # the rank of a column whose unit does not suit it
_AMBIGUOUS_WHEN_BARE = ("conductivity", "density", "specific_heat", "temperature")


@dataclass(frozen=True)
class Layout:
    """The places of the columns that give each thing. The first cell that is not blank is taken."""

    fields: dict[str, list[int]]
    curve: dict[float, list[int]]  # by temperature, where a column holds k at one

    @cached_property
    def conductivities(self) -> set[int]:
        return set(self.fields.get("conductivity", ())).union(*self.curve.values())

    @cached_property
    def numeric(self) -> set[int]:
        return self.conductivities.union(*(self.fields.get(name, ()) for name in NUMBERS))


def with_units(columns: list[Column], cells: list[object]) -> list[Column] | None:
    """Return the columns with the units of a row next to the headings, if that is what it holds."""
    updated = columns.copy()
    for at, (column, cell) in enumerate(zip(columns, cells, strict=False)):
        unit = unbracketed(str(cell or "").strip())
        if not column.field:
            updated[at] = replace(column, unit=unit[:40])  # it may show the system of units
        elif unit.lower() not in ("", "-", "–", "unit", "units"):
            fitted = with_unit(column, unit)
            if not (fitted or column.lacks_unit) or (column.unit and not column.named):
                return None
            updated[at] = column if column.unit or not fitted else fitted
    under = zip(columns, cells, strict=False)
    states_units = any(str(cell or "").strip("-– ") for c, cell in under if c.field in NUMBERS)
    return updated if states_units and any(c.field and c.unit for c in updated) else None


def check_titles(table: PropertyTable, columns: list[Column], titles: list[Line]) -> None:
    """Check that titles, sections and footnotes hold no material and state no unit."""
    bare = [c.heading for c in columns if _is_bare(c) and QUANTITIES[c.field or ""].si]
    for number, cells in titles:
        under = {c.field: str(cell or "") for c, cell in zip(columns, cells, strict=False)}
        if any(FIGURE.fullmatch(under.get(name, "")) for name in NUMBERS) and (
            under.get("id") or under.get("name")
        ):
            table.fault(number, None, Message("table.row.above_headings"))
        elif bare and (unit := _NOT_SI.search(" ".join(map(str, cells)))):
            message = Message("table.row.mentions_unit", unit=unit[0], heading=bare[0])
            table.fault(number, None, message)


def _is_bare(column: Column) -> bool:
    return column.field in NUMBERS and not (column.unit or column.implied)


def choose_columns(
    table: PropertyTable,
    row: int,
    columns: list[Column],
    named: Named,
    cells: Sequence[Sequence[object]],
) -> Layout:
    """Choose each field's columns. Warn of those left out, and refuse ambiguous ones."""
    table.columns = [replace(c, field=None) if c.lacks_unit else c for c in columns]
    used = {at for line in cells for at, cell in enumerate(line) if cell not in (None, "")}
    if absent := sorted(named.keys() - {fold(column.heading) for column in columns}):
        message = Message("table.option.absent", names=absent, headings=listed_headings(columns))
        table.fault(row, None, message)
    _assume_name(table.columns, cells)
    places: dict[str, list[int]] = {}
    for at, column in enumerate(table.columns):
        if column.field:
            places.setdefault(column.field, []).append(at)
        elif not column.ignored and (column.heading or at in used):
            table.warn(row, None, _left_out(column))
    curve = _curve_columns(table, row, places)
    fields = {name: _chosen(table, row, name, each) for name, each in places.items()}
    for at in sorted({each[0] for each in (*fields.values(), *curve.values())}):
        if (column := table.columns[at]).assumed:
            table.warn(
                row, None, Message("column_assumed", heading=column.heading, field=column.field)
            )
    for at in fields.get("conductivity", ())[:1]:
        if (held := table.columns[at].temperature) not in (None, DESIGN_TEMPERATURE):
            table.warn(
                row, "conductivity", Message("single_point", temperature=TEMPERATURE.of(held))
            )
    of_curve = {"conductivity": curve[min(curve)]} if curve else {}
    _check_bare(table, row, of_curve | fields, cells)
    return Layout(fields, curve)


def _assume_name(columns: list[Column], cells: Sequence[Sequence[object]]) -> None:
    """Under headings of an unknown language, take the first column of words for the names."""
    if any(column.is_key for column in columns) or not any(c.is_k_with_unit for c in columns):
        return
    for at, column in enumerate(columns):
        texts = [str(line[at] or "") for line in cells[:100] if at < len(line)]
        worded = sum(bool(re.search(r"[^\W\d_]{2}", text)) for text in texts)
        if not column.field and not column.named and 2 * worded > len(texts):
            columns[at] = replace(column, field="name", assumed=True)
            return


def _curve_columns(
    table: PropertyTable, row: int, places: dict[str, list[int]]
) -> dict[float, list[int]]:
    """Take out of `places` the conductivities that are headed by two temperatures or more."""
    curve: dict[float, list[int]] = {}
    listed = places.get("conductivity", [])
    for at in [at for at in listed if table.columns[at].value_kind != DECLARED] or listed:
        if (temperature := table.columns[at].temperature) is not None:
            curve.setdefault(temperature, []).append(at)
    if len(curve) < 2:
        return {}
    if rest := [
        at for at in places.pop("conductivity") if not any(at in each for each in curve.values())
    ]:
        places["conductivity"] = rest
    for at in places.get("temperature", ())[:1]:
        heading = table.columns[at].heading
        table.fault(row, None, Message("table.column.temperature_twice", heading=heading))
    return {key: _chosen(table, row, "conductivity", each) for key, each in curve.items()}


def _left_out(column: Column) -> Message:
    if not column.heading:
        return Message("unknown_column.no_heading")
    if column.lacks_unit:
        return Message("unknown_column.no_unit", heading=column.heading)
    return Message("unknown_column.not_understood", heading=column.heading)


def _chosen(table: PropertyTable, row: int, name: str, places: list[int]) -> list[int]:
    first, *rest = sorted(places, key=lambda at: _preference(table.columns[at]))
    best, others = table.columns[first], [table.columns[at] for at in rest]
    table.headings[name] = best.heading
    if fault := unit_fault(name, best.unit):
        table.fault(row, name, Message("table.column.wrong_unit", fault=fault, advice=MAP_COLUMNS))
    elif others and _preference(others[0]) == _preference(best):
        both = Message(
            "table.column.twice", first=best.heading, second=others[0].heading, field=name
        )
        table.fault(row, name, both)
    elif others:
        table.warn(row, name, Message("column_chosen", field=name, others=listed_headings(others)))
    # The same figure in another unit fills a blank. One in the same unit is another figure.
    return [first] + [
        at
        for at, other in zip(rest, others, strict=True)
        if other.read_in and not best.named and not other.qualified
        if (other.value_kind, other.temperature) == (best.value_kind, best.temperature)
        if _preference(best)[-1] < _preference(other)[-1] < _WRONG_UNIT
    ]


def _preference(column: Column) -> tuple[bool, int, bool, int]:
    """Put design before declared, and then SI, bare, metric, inch-pound and reciprocal units."""
    if column.field not in NUMBERS:
        return not column.named, PLAIN, False, column.rank
    quantity, unit = QUANTITIES[column.field], column.read_in
    if not measures.is_unit_of(quantity, unit):
        rank = _WRONG_UNIT
    elif not unit:
        rank = 1
    else:
        one, two = (measures.to_si(Fraction(number), quantity, unit) for number in (1, 2))
        rank = 0 if (one, two) == (1, 2) else 4 if two < one else 2 + _in_inch_pound(unit)
    is_qualified = column.qualified or column.temperature is not None
    return not column.named, column.value_kind, is_qualified, rank


def _in_inch_pound(text: str) -> bool:
    return bool(_INCH_POUND.search(re.sub("_|(?<=[a-z])(?=[A-Z])", " ", text).lower()))


def _check_bare(
    table: PropertyTable, row: int, layout: dict[str, list[int]], cells: Sequence[Sequence[object]]
) -> None:
    """Refuse bare numbers beside inch-pound ones: a k in Btu·in would be seven times too high."""

    def under(at: int) -> list[str]:
        return [str(line[at]) for line in cells if at < len(line)]

    taken = {name: layout[name][0] for name in _AMBIGUOUS_WHEN_BARE if name in layout}
    bare = [name for name, at in taken.items() if _is_bare(table.columns[at])]
    k_unit = table.columns[taken["conductivity"]].read_in if "conductivity" in taken else ""
    if not bare or (k_unit and not _in_inch_pound(k_unit)):
        return
    signs = [c.heading for c in table.columns if _is_inch_pound(c)]
    # A cell that states its own unit says nothing of its neighbours in the same column.
    for name in bare:
        beside = signs or [
            cell
            for other, at in taken.items()
            if other != name
            for cell in under(at)[:100]
            if _in_inch_pound(cell[:80])
        ]
        if beside and any(map(FIGURE.fullmatch, under(taken[name]))):
            si, ip = QUANTITIES[name].si, QUANTITIES[name].ip
            message = Message(
                "table.column.ambiguous_unit", beside=beside[0], si=si, ip=ip, advice=MAP_COLUMNS
            )
            table.fault(row, name, message)


def _is_inch_pound(column: Column) -> bool:
    return _in_inch_pound(column.heading) or _in_inch_pound(f"({column.read_in})")
