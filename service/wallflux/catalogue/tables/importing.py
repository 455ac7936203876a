"""Loading a property table into the catalogue: all of it, or nothing."""

import re
from dataclasses import dataclass

import sqlalchemy as sa

from wallflux import limits
from wallflux.catalogue import editing, revisions
from wallflux.catalogue.kinds import MATERIAL
from wallflux.catalogue.settling import bases_changing_form
from wallflux.catalogue.tables import grids
from wallflux.catalogue.tables.based_rows import with_bases
from wallflux.catalogue.tables.columns import FIELDS
from wallflux.catalogue.tables.ids import Groups, group_by_id
from wallflux.catalogue.tables.json_rows import from_json
from wallflux.catalogue.tables.merging import material_of
from wallflux.catalogue.tables.property_table import PropertyTable, Track, described, untracked
from wallflux.catalogue.tables.sheet_rows import from_sheet
from wallflux.errors import Json, Refusal
from wallflux.messages import Message
from wallflux.storage.database import Database
from wallflux.user_files import ZIP_MARK, leading_text, parse_json, unreadable

_EMPTY_MATERIAL: Json = {name: None for name in FIELDS if name != "temperature"} | {
    "conductivity_curve": [],
    "credits": [],
    "second_sources": [],
}
_TRIES = 2
Change = tuple[Json | None, Json]


@dataclass(frozen=True)
class _Plan:
    answer: Json
    prepared: editing.Prepared | None  # None if there is nothing to store
    version: int  # of the catalogue that the table was compared with
    asked: list[str]  # every id that the comparison depends on
    found: dict[str, int]  # the revisions of those that existed


def import_table(
    database: Database, data: bytes, author: str, options: Json, track: Track = untracked
) -> Json:
    # Only storing needs the lock, unless others keep changing these very materials meanwhile.
    for _ in range(_TRIES):
        table = read_table(data, options, track)
        with database.snapshot() as connection:
            plan = _plan(connection, table, author, options, track)
        if not plan.prepared:
            return plan.answer
        with database.write(MATERIAL.lock) as connection:
            if _is_current(connection, plan):
                return _stored(connection, plan, options)
        del plan, table
    table = read_table(data, options, track)
    with database.write(MATERIAL.lock) as connection:
        return _stored(connection, _plan(connection, table, author, options, track), options)


def read_table(data: bytes, options: Json, track: Track) -> PropertyTable:
    """Return the checked rows of a table of any format, and all that is wrong with them."""
    options = {"columns": {}} | options
    if data.startswith(ZIP_MARK):
        table = from_sheet(grids.read_workbook(data, options), options, track)
        kind, unused = Message("table.format.workbook"), ["encoding"]
    elif re.match(r"\{|\[\s*[]{\[]", leading_text(data)):
        table = from_json(parse_json(data, 5 * limits.TABLE_ROWS), options, track)
        kind, unused = Message("table.format.json"), ["encoding", "sheet", "headings"]
    else:
        table = from_sheet(grids.read_text(data, options), options, track)
        kind, unused = Message("table.format.text"), ["sheet"]
    for name in filter(options.__contains__, unused):
        table.warn(None, None, Message("unused_option.table", option=name, format=kind))
    if not table.rows and not table.faults:
        raise unreadable(Message("table.file.no_rows"))
    return table


def _stored(connection: sa.Connection, plan: _Plan, options: Json) -> Json:
    _expected_version(connection, options)
    if plan.prepared:
        editing.store(connection, MATERIAL, plan.prepared)
    return plan.answer | {"catalogue_version": revisions.version(connection)}


def _expected_version(connection: sa.Connection, options: Json) -> int:
    if (version := revisions.version(connection)) != options.get("if_version", version):
        detail = Message("table.stale_dry_run") if options["dry_run"] else Message("table.stale")
        raise Refusal(412, "stale_version", detail)
    return version


def _plan(
    connection: sa.Connection, table: PropertyTable, author: str, options: Json, track: Track
) -> _Plan:
    version, asked = _expected_version(connection, options), list[str]()

    def look_up(ids: list[str]) -> dict[str, Json]:
        asked.extend(ids)
        return revisions.current(connection, MATERIAL, ids)

    groups, stored = group_by_id(table, options.get("id_prefix"), look_up)
    made = {}
    for material_id, rows in track(list(groups.items()), "Checking"):
        old = stored.get(material_id)
        if new := material_of(table, material_id, rows, old, options.get("source"), author):
            made[material_id] = new
    # A material goes whole or not at all, and one that goes may have been another's base.
    is_skipping, faults = options.get("bad_rows") == "skip", -1
    while len(table.faults) > faults:
        made, faults = _without_faults(table, groups, made, is_skipping), len(table.faults)
        made = with_bases(table, groups, made, stored, look_up, options.get("id_prefix"))
        for material_id, fault in bases_changing_form(connection, _changes(made, stored), made):
            table.fault(groups[material_id][0].number, "id", fault)
    changes = _changes(made, stored)
    writing = changes and not options["dry_run"]
    return _Plan(
        _answer(table, changes, len(made), options) | {"catalogue_version": version},
        editing.prepare(connection, MATERIAL, changes, author) if writing else None,
        version,
        asked,
        {material_id: material["revision"] for material_id, material in stored.items()},
    )


def _without_faults(
    table: PropertyTable, groups: Groups, made: dict[str, Json], is_skipping: bool
) -> dict[str, Json]:
    """Return the materials that have no bad row, or refuse the table."""
    if not table.faults:
        return made
    bad = {fault.row for fault in table.faults}
    skipped = {i for i, rows in groups.items() if any(row.number in bad for row in rows)}
    if not is_skipping or made.keys() <= skipped:
        raise table.refusal()
    for number in {row.number for i in skipped for row in groups[i]} - bad:
        table.fault(number, None, Message("table.row.with_a_bad_row"))
    return {i: material for i, material in made.items() if i not in skipped}


def _changes(made: dict[str, Json], stored: dict[str, Json]) -> list[Change]:
    return [
        (old, new)
        for material_id, new in made.items()
        if (old := stored.get(material_id)) is None or revisions.changed(old, new)
    ]


def _is_current(connection: sa.Connection, plan: _Plan) -> bool:
    if revisions.version(connection) == plan.version:
        return True
    return revisions.newest(connection, MATERIAL, plan.asked) == plan.found


def _answer(table: PropertyTable, changes: list[Change], materials: int, options: Json) -> Json:
    created = sum(old is None for old, _ in changes)
    return {
        "dry_run": options["dry_run"],
        "created": created,
        "revised": len(changes) - created,
        "unchanged": materials - len(changes),
        "changes": [_described(*change) for change in changes[: limits.LISTED_IN_AN_IMPORT]],
        "headings": described(table.columns),
        "warnings": table.grouped_warnings(),
    }


def _described(old: Json | None, new: Json) -> Json:
    def brief(material: Json, name: str) -> object:
        value = material.get(name)
        return f"{len(value)} points" if name == "conductivity_curve" and value else value

    changed = [name for name in revisions.changed(old, new) if name != "credits"] if old else []
    fields = [{"field": n, "from": brief(old or {}, n), "to": brief(new, n)} for n in changed]
    action = "revise" if old else "create"
    described = {"id": new["id"], "name": new["name"], "action": action, "fields": fields}
    return described | {"material": _EMPTY_MATERIAL | new}
