"""What a table's rows make of a material, new or stored.

A column that the table lacks leaves that field of a stored material as it is; a blank cell in a
column that it has clears the field.
"""

import re
from collections.abc import Iterator
from typing import Any

from marshmallow import ValidationError

from wallflux import limits
from wallflux.catalogue import credits, revisions
from wallflux.catalogue.credits import same
from wallflux.catalogue.plausibility import implausible
from wallflux.catalogue.schemas import MaterialSchema
from wallflux.catalogue.settling import change_warnings
from wallflux.catalogue.tables.columns import NUMBERS, QUANTITIES
from wallflux.catalogue.tables.property_table import (
    MAP_COLUMNS,
    PropertyTable,
    TableRow,
    listed_headings,
)
from wallflux.catalogue.vocabulary import fold, words
from wallflux.errors import Json
from wallflux.fields import faults_in
from wallflux.messages import Message
from wallflux.units import TEMPERATURE

_SCHEMA = MaterialSchema()
_FIGURES = NUMBERS | {"conductivity_curve"}
_MAKE_A_MATERIAL = {"conductivity", "vapour_thickness", "base_material_id"}
_REMARK = re.compile(
    r"(?:^|; )([a-z_]+): (?:low end of|mean of|high end of|vapour-tight, for) '.*?'"
)
_ANOTHER_MATERIAL = 1.5  # times the old conductivity or density


def material_of(
    table: PropertyTable,
    material_id: str,
    rows: list[TableRow],
    old: Json | None,
    source: str | None,
    author: str,
) -> Json | None:
    """Return the material that these rows make, or None after adding their faults to the table."""
    first, faults_before = rows[0].number, len(table.faults)
    stated, where = _stated(table, rows)
    if len(table.faults) > faults_before or not all(row.valid for row in rows):
        return None
    if not old and not table.headings.keys() & _MAKE_A_MATERIAL:
        seen = listed_headings(table.columns)
        message = Message("table.column.no_conductivity", headings=seen, advice=MAP_COLUMNS)
        table.fault(first, "conductivity", message)
        return None
    stated["id"] = material_id
    is_sourced = bool(source and not stated.get("source"))
    if is_sourced:
        stated.pop("source", None)
        if not old or any(
            not same(old.get(name), stated[name]) for name in _FIGURES & stated.keys()
        ):
            stated["source"] = source
    new = _with_remarks(_merged(old or {}, stated), rows, stated)
    try:
        # A base that the table does not name is no stand-in for a conductivity that it clears.
        if old and "conductivity" in old and "base_material_id" not in stated:
            _SCHEMA.check({name: new[name] for name in new.keys() - {"base_material_id"}})
        _SCHEMA.check(new)
    except ValidationError as error:
        for fault in faults_in(error.messages):
            table.fault(where.get(fault.pointer[1:], first), fault.pointer[1:], fault.detail)
        return None
    new |= {name: old[name] for name in new if old and name in old and same(old[name], new[name])}
    new_figures = not old or _FIGURES.intersection(revisions.changed(old, new))
    if "source" not in new or (new_figures and "source" not in stated):
        table.fault(first, "source", Message("table.row.no_source"))
        return None
    if any("material_id" in credit for credit in new.get("credits", ())):
        table.fault(where.get("credits", first), "credits", Message("table.row.inherited"))
    new = credits.with_credits(new, credits.listed(new))
    if old:
        is_sourced = is_sourced or new["source"] != old["source"]
        new = credits.recredited(old, new, author, stated.keys() if is_sourced else ())
    for name, message in _warnings(old, new, stated):
        table.warn(where.get(name, first), name, message)
    return new


def _stated(table: PropertyTable, rows: list[TableRow]) -> tuple[Json, dict[str, int]]:
    """Return what a material's rows say between them, and the row in which each field is said."""
    stated: Json = {}
    where: dict[str, int] = {}
    points: dict[float, tuple[float, int]] = {}
    for row in rows:
        values = row.values.copy()
        if "temperature" in values:
            stated.setdefault("conductivity_curve", None)
        if (temperature := values.pop("temperature", None)) is not None and row.valid:
            where.setdefault("conductivity_curve", row.number)
            k, values["conductivity"] = values.get("conductivity"), None
            if k is None:
                table.fault(row.number, "conductivity", Message("table.row.no_conductivity"))
            elif (earlier := points.setdefault(temperature, (k, row.number)))[0] != k:
                at = TEMPERATURE.of(temperature)
                message = Message("table.row.other_conductivity", row=earlier[1], temperature=at)
                table.fault(row.number, "conductivity", message)
        for name, value in values.items() if row.valid else ():
            if stated.get(name) is None:
                stated[name], where[name] = value, row.number
            elif value is not None and fold(str(value)) != fold(str(stated[name])):
                table.fault(row.number, name, _contradiction(where[name], name, stated[name]))
    if len(points) > limits.CURVE_POINTS:
        message = Message("table.row.too_many_points", most=limits.CURVE_POINTS)
        table.fault(rows[-1].number, "temperature", message)
    elif len(points) == 1 and stated["conductivity"] is None:
        [(temperature, (stated["conductivity"], number))] = points.items()
        message = Message("single_point", temperature=TEMPERATURE.of(temperature))
        table.warn(number, "temperature", message)
    elif points:
        stated["conductivity_curve"] = [
            {"temperature": temperature, "conductivity": k}
            for temperature, (k, _) in points.items()
        ]
    return stated, where


def _contradiction(row: int, name: str, value: Any) -> Message:
    if name in QUANTITIES:
        return Message("table.row.other_figure", row=row, value=QUANTITIES[name].of(value))
    return Message("table.row.other_value", row=row, value=str(value))


def _merged(old: Json, stated: Json) -> Json:
    merged = revisions.content(old) | stated
    # An old figure's curve, source and basis must not pass for those of a new one.
    for figure, dependants in (
        ("conductivity", ["conductivity_curve"]),
        ("source", ["source_seen_through"]),
        ("vapour_source", ["vapour_source_seen_through"]),
        *((name, list(members.values())) for name, members in credits.OWN_MEMBERS.items()),
    ):
        if not same(old.get(figure), merged.get(figure)):
            merged |= {name: None for name in dependants if name not in stated}
    kept = sorted(name for name in _FIGURES - stated.keys() if merged.get(name) is not None)
    kept = [n for n in kept if credits.credit_of(old, n).get("source") == old["source"]]
    if old and merged["source"] != old["source"] and "note" not in stated:
        note = re.sub(r"(?s)(^|; )[a-z_, ]+ kept from: .*", "", merged.get("note", ""))
        credit = f"{', '.join(kept)} kept from: {old['source']}" if kept else ""
        merged["note"] = "; ".join(filter(None, [note, credit]))[-2000:] or None
    return {name: value for name, value in merged.items() if value is not None}


def _with_remarks(material: Json, rows: list[TableRow], stated: Json) -> Json:
    """Say in the note how its ranges were settled, in place of what an earlier table said."""
    remarks = {name: remark for row in rows for name, remark in row.remarks.items()}
    if not remarks and ("note" in stated or "note" not in material):
        return material
    note = _REMARK.sub(
        lambda found: "" if found[1] in stated else found[0], material.pop("note", "")
    )
    said = [f"{name}: {remark}" for name, remark in sorted(remarks.items())]
    note = "; ".join(filter(None, [note.removeprefix("; "), *said]))[-2000:]
    return material | {"note": note} if note else material


def _warnings(old: Json | None, new: Json, stated: Json) -> Iterator[tuple[str, Message]]:
    if "category" in new:  # or it is judged once its base is known
        yield from implausible(new)
    if old:
        yield from change_warnings(old, new)
    if old and (message := _replacement(old, new)):
        yield "id", message
    if old and "conductivity_curve" in old and "conductivity_curve" not in new:
        yield "conductivity", Message("curve_removed", id=new["id"])
    if new["retired"] and "retired" not in stated:
        yield "id", Message("retired_material.in_table", id=new["id"])


def _replacement(old: Json, new: Json) -> Message | None:
    """Return a warning if the new material overwrites a shipped or a different one."""
    if not (changed := revisions.changed(old, new)):
        return None
    new_figures = any(name in old for name in _FIGURES.intersection(changed))
    if old["shipped"] and (new_figures or "name" in changed):
        return Message("replaces_material.shipped", name=new["name"], old=old["name"], id=new["id"])
    was, now = (set(words(each["name"])) for each in (old, new))
    renamed = was != now and (new_figures or not (was <= now or now <= was))
    far = any(
        max(old[name] / new[name], new[name] / old[name]) > _ANOTHER_MATERIAL
        for name in ("conductivity", "density")
        if name in old and name in new
    )
    if not (renamed or far):
        return None
    return Message("replaces_material.other", name=new["name"], old=old["name"], id=new["id"])
