"""A JSON table: a list of materials or of flat rows. Each item counts as a row, from 1."""

from typing import Any

from wallflux import limits
from wallflux.catalogue.tables import grids
from wallflux.catalogue.tables.cells import ABSENT, Notation, add_row
from wallflux.catalogue.tables.columns import FIELDS, LISTS, QUANTITIES, column_of
from wallflux.catalogue.tables.layout import choose_columns
from wallflux.catalogue.tables.property_table import PropertyTable, Track
from wallflux.errors import Json
from wallflux.messages import Message
from wallflux.user_files import unreadable

_CURVE = "conductivity_curve"
_USUAL_KEYS = ["items", "materials"]


def from_json(document: Any, options: Json, track: Track) -> PropertyTable:
    items, table, named = _items(document), PropertyTable(options["dry_run"]), options["columns"]
    names = {name: None for item in items for name in item if name != _CURVE}
    if len(names) > limits.TABLE_COLUMNS:
        raise unreadable(Message("table.json.too_many_members", most=limits.TABLE_COLUMNS))
    if any(_CURVE in item for item in items):
        names |= {"temperature": None}
    if any(item.get(_CURVE) for item in items):
        names |= {"conductivity": None}
    columns = [column_of(name, named) for name in names]
    layout = choose_columns(table, 1, columns, named, [[i.get(n) for n in names] for i in items])
    table.refuse_if_faulty()
    keys = [n for n, column in zip(names, table.columns, strict=True) if column.is_key]
    notation = Notation(".", False, options.get("ranges"))
    for number, item in enumerate(track(items, "Reading"), start=1):
        points = item.get(_CURVE) or []
        if _in_other_units(item):
            table.fault(number, None, Message("table.json.not_si"))
        elif not isinstance(points, list) or not all(map(_is_point, points)):
            table.fault(number, _CURVE, Message("table.json.bad_curve"))
        else:
            design = {"temperature": None} | item if _CURVE in item else item
            key = {name: item[name] for name in keys if name in item}
            for members in (design, *(key | point for point in points)):
                add_row(table, number, layout, [members.get(n, ABSENT) for n in names], notation)
    return table


def _items(document: Any) -> list[Json]:
    if isinstance(document, dict):
        document = _unwrapped(document)
    if not isinstance(document, list) or not all(isinstance(item, dict) for item in document):
        raise unreadable(Message("table.json.not_a_list", fields=FIELDS))
    if len(document) > limits.TABLE_ROWS:
        raise grids.too_many_rows()
    return document


def _unwrapped(holder: Json) -> Any:
    """Return the list of rows within an object, or its materials by name, or itself as one row."""
    if _in_other_units(holder):
        raise unreadable(Message("table.json.not_si"))
    keys = [key for key in _USUAL_KEYS if key in holder][:1]
    keys = keys or [key for key, value in holder.items() if _holds_rows(key, value)]
    if len(keys) > 1:
        raise unreadable(Message("table.json.several_lists", names=keys[:10]))
    if keys:
        inner = holder[keys[0]]
        return _unwrapped(inner) if isinstance(inner, dict) else inner
    if holder and all(isinstance(item, dict) for item in holder.values()):
        return [{"name": name} | item for name, item in holder.items()]
    return [holder]


def _holds_rows(key: str, value: Any) -> bool:
    if isinstance(value, dict):
        return any(_holds_rows(*pair) for pair in value.items())
    is_part = key in (_CURVE, "warnings", *LISTS)  # of one material
    return not is_part and isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _in_other_units(holder: Json) -> bool:
    stated = holder.get("units") or {}
    if not isinstance(stated, dict):
        return str(stated).lower() != "si"
    return any(
        stated.get(name, quantity.si) != quantity.si for name, quantity in QUANTITIES.items()
    )


def _is_point(point: Any) -> bool:
    return (
        isinstance(point, dict)
        and point.keys() == {"temperature", "conductivity"}
        and None not in point.values()
    )
