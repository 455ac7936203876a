"""The values of a row's cells, in SI."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from marshmallow import ValidationError

from wallflux import measures, units
from wallflux.catalogue.schemas import CurvePointSchema, MaterialSchema
from wallflux.catalogue.tables.columns import LISTS, NUMBERS, QUANTITIES, Column
from wallflux.catalogue.tables.grids import BrokenCell
from wallflux.catalogue.tables.layout import Layout
from wallflux.catalogue.tables.property_table import PropertyTable, TableRow
from wallflux.errors import Json, Refusal
from wallflux.fields import faults_in
from wallflux.messages import Message, message_in
from wallflux.user_files import FORMULA, parse_json

_FIELDS = CurvePointSchema().fields | MaterialSchema().fields
_NO_FIGURE = frozenset({"-", "–", "—", "n/a", "na", "null", "none"})
_YES_OR_NO = {"yes": True, "y": True, "x": True, "no": False, "n": False}
_PLAIN = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,20})?")
_AMBIGUOUS = re.compile(r"\W?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,eE])")
_ONE_MARK = re.compile(r"\W?[0-9]*([.,])[0-9]+(?![0-9.,])")
_RANGE = re.compile(
    r"[-−]?[0-9.,]+(\s*([-–—−~÷…±]|\.{2,}|\+/-|to|bis|à|a|tot)\s*|\s.*\s([-–—]|to)\s)(R-?)?[-−]?[.,]?[0-9]"
    r"|[<>≤≥]"
)
_FIGURE = r"[-−]?[0-9]*[.,]?[0-9]+"
_TWO_ENDS = re.compile(
    rf"(?:R-?)?({_FIGURE})\s*([-–—−~÷…±/]|\.{{2,}}|\+/-|to|bis|à|a|tot)\s*(?:R-?)?({_FIGURE})(.*)"
)
_ENDS = {"low": "low end", "mean": "mean", "high": "high end"}
_TIGHT = re.compile(r"(?i)∞|inf(inite|inity|ini|inito)?|unendlich|dampfdicht|vapou?r[- ]?tight")
_VAPOUR_TIGHT = 1e6  # the μ that stands for it throughout the catalogue
_ZERO_IS_UNKNOWN = ("density", "specific_heat", "vapour_resistance_factor")
ABSENT = object()  # a member that a JSON item lacks


@dataclass(frozen=True)
class Notation:
    mark: str | None  # the decimal mark; None if the table leaves it open
    escaped: bool  # an apostrophe may guard a cell against being read as a formula
    ranges: str | None  # low, mean or high


def add_row(
    table: PropertyTable, number: int, layout: Layout, cells: Sequence[object], notation: Notation
) -> None:
    """Add a line's row to the table, and one for each point of a curve across its columns."""
    remarks = dict[str, str]()

    def read(name: str, places: list[int]) -> Json:
        found: Json = {}
        for at in places:
            if cells[at] is not ABSENT and found.get(name) is None:
                try:
                    found[name], remark = _value_and_remark(cells[at], table.columns[at], notation)
                except ValueError as error:
                    table.fault(number, name, message_in(error))
                    break
                if remark and found[name] is None:
                    table.warn(number, name, Message("unused_figure.zero"))
                elif remark:
                    remarks.setdefault(name, remark)
        return found

    values: Json = {}
    for name, places in layout.fields.items():
        values |= read(name, places)
    curve = [read("conductivity", at) | {"temperature": t} for t, at in layout.curve.items()]
    if values.get("conductivity") is not None and values.get("vapour_thickness") is not None:
        values["vapour_thickness"] = None
        table.warn(number, "vapour_thickness", Message("unused_figure.in_table"))
    key = {name: values[name] for name in ("id", "name") if name in values}
    points = [key | point for point in curve if point.get("conductivity") is not None]
    if points or any(value is not None for value in values.values()):
        values |= {"temperature": None} if curve else {}
        is_valid = not table.faults or table.faults[-1].row != number
        table.rows += [TableRow(number, each, is_valid, remarks) for each in (values, *points)]


def _value_and_remark(cell: object, column: Column, notation: Notation) -> tuple[object, str]:
    """Return a cell's value, and a remark if it is not the one figure that the cell holds."""
    field, mark = column.field, notation.mark
    text = str(cell).strip()[:80] if field in NUMBERS else ""
    if field in _ZERO_IS_UNKNOWN and re.fullmatch("0+([.,]0*)?", text):
        return None, "zero"
    if field == "vapour_resistance_factor" and not column.read_in and _TIGHT.fullmatch(text):
        return _VAPOUR_TIGHT, f"vapour-tight, for {text!r}"
    ends = _TWO_ENDS.fullmatch(text) if notation.ranges and isinstance(cell, str) else None
    # A thickness of 1/2 is a fraction, and a curve's point is at one temperature.
    if not (ends and notation.ranges) or field in ("nominal_thickness", "temperature"):
        return value_of(cell, column, mark, notation.escaped), ""
    first, second = (
        float(_number(f"{end} {ends[4]}".strip(), column, mark)) for end in ends.group(1, 3)
    )
    low, high = sorted(
        (first - second, first + second) if ends[2] in ("±", "+/-") else (first, second)
    )
    chosen = {"low": low, "mean": (low + high) / 2, "high": high}[notation.ranges]
    return _checked(float(f"{chosen:.15g}"), field or ""), f"{_ENDS[notation.ranges]} of {text!r}"


def decimal_mark(cells: Iterable[object], separator: str | None) -> str | None:
    """Return the decimal mark that a table's numbers show, or None if they leave it open.

    It settles whether 1,130 and 1.900 are small numbers or thousands.
    """
    texts = (cell.strip() for cell in cells if isinstance(cell, str))
    shown = {m[1] for text in texts if (m := _ONE_MARK.match(text)) and not _AMBIGUOUS.match(text)}
    if not shown and separator != ";":
        return "."
    return shown.pop() if len(shown) == 1 else None


def value_of(cell: object, column: Column, mark: str | None, escaped: bool) -> object:
    """Return a cell's checked value, or None if it is blank. Raise ValueError with the cause."""
    field = column.field or ""
    if isinstance(cell, BrokenCell):
        raise ValueError(cell.fault)
    if isinstance(cell, str):
        cell = cell.strip()
        if not cell or (field in NUMBERS and cell.lower() in _NO_FIGURE):
            return None
        if escaped and cell[0] == "'" and (field in NUMBERS or FORMULA.match(cell)):
            cell = cell[1:]
    if cell is None:
        return None
    if field in NUMBERS:
        cell = _number(cell, column, mark)
    elif field == "retired":
        cell = _YES_OR_NO.get(str(cell).lower(), str(cell))
    elif field == "aliases":
        cell = cell if isinstance(cell, list) else _aliases(str(cell))
    elif field in LISTS:
        cell = _listed(cell, field) if isinstance(cell, str) else cell
    elif isinstance(cell, int | float):
        cell = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return _checked(cell, field)


def _checked(cell: object, field: str) -> object:
    try:
        return _FIELDS[field].deserialize(cell)
    except ValidationError as error:
        raise ValueError(next(faults_in(error.messages)).detail) from None


def _number(cell: object, column: Column, mark: str | None) -> float:
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise ValueError(Message("not_a_number.text", text=str(cell)))
    text = str(cell)
    if column.implied == "R/in":
        text = re.sub(r"^R ?-? ?|(/| per )in(ch)?$", "", text)
    if _RANGE.match(text[:80]):
        raise ValueError(Message("table.cell.range", text=text))
    ambiguous = isinstance(cell, str) and _AMBIGUOUS.match(text)
    if ambiguous and ambiguous[1] != mark:
        digits = ambiguous[0]
        large, small = re.sub("[.,]", "", digits), f"{digits}0"
        raise ValueError(Message("table.cell.ambiguous", text=digits, large=large, small=small))
    if re.search(r"[0-9] ?/ ?[0-9]", text):  # 50/20 is a dry and a wet value, not 2.5
        raise ValueError(Message("table.cell.pair", text=text))
    if not column.read_in and _PLAIN.fullmatch(text):
        return float(text)
    if column.field == "conductivity" and text.startswith("R"):  # R-5 per inch
        return measures.parse_quantity(text, units.CONDUCTIVITY, decimal_comma=mark == ",")
    number, own_unit = measures.split_number(text, decimal_comma=mark == ",")
    return measures.to_si(number, QUANTITIES[column.field or ""], own_unit or column.read_in)


def _listed(text: str, field: str) -> object:
    try:
        return parse_json(text.encode())
    except Refusal:
        if field == "credits":
            raise ValueError(Message("table.cell.credits")) from None
        raise ValueError(Message("table.cell.second_sources")) from None


def _aliases(text: str) -> object:
    if text.startswith('["'):
        with suppress(Refusal):
            return parse_json(text.encode())
    return [alias for alias in re.split("[|;\n]", text) if alias.strip()]
