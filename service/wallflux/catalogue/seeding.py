"""Loading the shipped materials and films, without undoing anything that a person did.

A shipped row is added if it is new, and revised if it differs and its newest revision is still
a shipped one.
"""

from collections import Counter, defaultdict
from hashlib import sha256

import sqlalchemy as sa

from wallflux.catalogue import editing, revisions
from wallflux.catalogue.kinds import AIR_FILM, MATERIAL
from wallflux.catalogue.models import seedings
from wallflux.catalogue.revisions import Kind
from wallflux.catalogue.schemas import AirFilmSchema, MaterialSchema
from wallflux.errors import Json
from wallflux.fields import load
from wallflux.shipped_files import shipped, shipped_table
from wallflux.storage.database import Database, Lock
from wallflux.storage.schema import timestamp

_FILES = ("materials.csv", "curves.csv", "sources.csv", "second_sources.csv", "air_films.csv")


def shipped_materials() -> list[Json]:
    sources = {row["id"]: row for row in shipped_table("sources.csv")}
    curves, seconds = defaultdict(list), defaultdict(list)
    for point in shipped_table("curves.csv"):
        curves[point.pop("id")].append(point)
    for row in shipped_table("second_sources.csv"):
        material_id = row.pop("id")
        seconds[material_id].append(_cited(row, sources))
    schema, materials = MaterialSchema(), []
    for row in shipped_table("materials.csv"):
        parts = {"conductivity_curve": curves[row["id"]], "second_sources": seconds[row["id"]]}
        aliases = [alias for alias in row["aliases"].split("; ") if alias]
        materials.append(load(schema, _cited(row, sources) | parts | {"aliases": aliases}))
    return materials


def _cited(row: Json, sources: Json) -> Json:
    """Return a row's filled cells, with citations in place of the ids of sources."""
    cited = row.copy()
    for name in ("source", "vapour_source"):
        if source := row.get(name) and sources[row[name]]:
            cited |= {name: source["citation"], f"{name}_seen_through": source["seen_through"]}
    if source := row.get("specific_heat_source") and sources[row["specific_heat_source"]]:
        through = source["seen_through"] and f" (read through {source['seen_through']})"
        cited["specific_heat_source"] = f"Nearest class in {source['citation']}{through}"
    if factor := row["vapour_resistance_factor"]:
        cited["vapour_resistance_factor"] = float(factor)
    return _filled(cited)


def shipped_films() -> list[Json]:
    return [load(AirFilmSchema(), _filled(row)) for row in shipped_table("air_films.csv")]


def _filled(row: Json) -> Json:
    return {name: value for name, value in row.items() if value}


def seed(database: Database, again: bool = False) -> Counter[str]:
    """Return how many rows were created, revised, unchanged and kept as a person left them.

    Seed data that this database has had before is passed over unless `again`, so an older
    server that restarts during an upgrade does not put its figures back.
    """
    files = b"".join((shipped("seed_data") / name).read_bytes() for name in _FILES)
    fingerprint = sha256(files.replace(b"\r", b"")).hexdigest()
    with database.write(Lock.CATALOGUE) as connection:
        if not connection.scalar(seedings.select().where(seedings.c.fingerprint == fingerprint)):
            connection.execute(
                seedings.insert(), {"fingerprint": fingerprint, "created_at": timestamp()}
            )
        elif not again:
            return Counter()
        counts = apply_shipped(connection, MATERIAL, shipped_materials())
        return counts + apply_shipped(connection, AIR_FILM, shipped_films())


def apply_shipped(connection: sa.Connection, kind: Kind, things: list[Json]) -> Counter[str]:
    stored = revisions.current(connection, kind, [thing["id"] for thing in things])
    counts, changes = Counter[str](), []
    for thing in things:
        old = stored.get(thing["id"])
        if old and not revisions.changed(old, thing):
            counts["unchanged"] += 1
        elif old and not old["shipped"]:
            counts["kept"] += 1
        else:
            counts["revised" if old else "created"] += 1
            changes.append((old, thing))
    editing.add(connection, kind, changes, "seed data", shipped=True)
    return counts
