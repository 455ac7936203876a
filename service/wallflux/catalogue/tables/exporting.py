"""Writing the catalogue as a table that imports back unchanged, and whose text stays text."""

import io
import re
from collections.abc import Iterator

import orjson

from wallflux.catalogue import revisions
from wallflux.catalogue.kinds import MATERIAL
from wallflux.catalogue.tables.columns import FIELDS, LISTS
from wallflux.errors import Json
from wallflux.storage.database import Database
from wallflux.user_files import csv_lines

_COLUMNS = [name for name in FIELDS if name != "retired"]
MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}


def export_table(database: Database, file_format: str) -> bytes:
    """Return the materials that are in use, in SI."""
    write = {"csv": _csv, "xlsx": _xlsx, "json": _json}[file_format]
    return write(_materials(database))


def _materials(database: Database) -> Iterator[Json]:
    with database.snapshot() as connection:
        after = ""
        while page := revisions.page(connection, MATERIAL, False, after, 2_000, None):
            yield from page
            after = page[-1]["id"]


def _rows(materials: Iterator[Json]) -> Iterator[list[object]]:
    yield list(_COLUMNS)
    for material in materials:
        aliases = material["aliases"]
        plain = not any(re.search(r'[|;\n]|^\["', alias) for alias in aliases)
        design = material | {
            "aliases": " | ".join(aliases) if plain else orjson.dumps(aliases).decode()
        }
        design |= {n: orjson.dumps(material[n]).decode() for n in LISTS if n in material}
        key = {"id": material["id"], "name": material["name"]}
        for row in (design, *(key | point for point in material.get("conductivity_curve", ()))):
            yield [row.get(name) for name in _COLUMNS]


def _csv(materials: Iterator[Json]) -> bytes:
    return b"".join(csv_lines(_rows(materials)))


def _xlsx(materials: Iterator[Json]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Materials")
    sheet.freeze_panes = "B2"
    for letter in "AB":
        sheet.column_dimensions[letter].width = 36

    def as_text(value: str) -> object:
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"
        return cell

    for row in _rows(materials):
        sheet.append([as_text(c) if isinstance(c, str) and c[:1] in ("=", "#") else c for c in row])
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def _json(materials: Iterator[Json]) -> bytes:
    members = [name if name != "temperature" else "conductivity_curve" for name in _COLUMNS]
    lines = (orjson.dumps({name: material.get(name) for name in members}) for material in materials)
    return b"[\n" + b",\n".join(lines) + b"\n]\n"
