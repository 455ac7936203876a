"""Reading and adding revisions, the same way for materials, air films and assemblies.

A thing is a dict of the members that have a value. Its `content` is what a person can change;
the rest is its stamp.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import sqlalchemy as sa

from wallflux.catalogue.models import catalogue_version
from wallflux.errors import Json, Refusal, not_found, quoted
from wallflux.storage.database import Lock
from wallflux.storage.schema import Query, Row, as_dict, timestamp

Item = TypeVar("Item")
RowsByTable = Mapping[sa.Table, list[Json]]
SEEDER = "seed data"
_STAMP = ("revision", "shipped", "created_at", "created_by", "owner")
_IDS_A_QUERY = 500


@dataclass(frozen=True)
class Kind:
    noun: str
    lock: Lock
    head: sa.Table
    revisions: sa.Table
    # Completes revision rows from the tables of their parts, in place.
    add_parts: Callable[[sa.Connection, list[Json]], None] = lambda connection, things: None
    # Splits things into rows, by table in the order of insertion.
    split: Callable[[sa.Connection, list[Json]], RowsByTable] | None = None


def chunks(items: Sequence[Item], size: int = _IDS_A_QUERY) -> Iterator[Sequence[Item]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def present(row: Row, without: Iterable[str] = ()) -> Json:
    """Return a row's values that are not null."""
    return {
        name: value
        for name, value in as_dict(row).items()
        if value is not None and name not in without
    }


def content(thing: Json) -> Json:
    return {name: value for name, value in thing.items() if name not in _STAMP}


def parts(
    connection: sa.Connection, table: sa.Table, things: list[Json]
) -> Iterator[tuple[Json, Json]]:
    """Yield (thing, part) for the things' rows in a table of parts, in primary-key order."""
    owners = {(thing["id"], thing["revision"]): thing for thing in things}
    query = table.select().where(
        table.c.id.in_({thing["id"] for thing in things}),
        table.c.revision.in_({thing["revision"] for thing in things}),
    )
    for row in connection.execute(query.order_by(*table.primary_key)):
        if thing := owners.get((row.id, row.revision)):
            yield thing, present(row, without=("id", "revision"))


def _select(kind: Kind) -> Query:
    owner = [kind.head.c.owner] if "owner" in kind.head.c else []
    return sa.select(kind.revisions, *owner).join(kind.head, kind.head.c.id == kind.revisions.c.id)


def select_current(kind: Kind) -> Query:
    return _select(kind).where(kind.head.c.revision == kind.revisions.c.revision)


def read(connection: sa.Connection, kind: Kind, query: Query) -> list[Json]:
    things = [present(row) for row in connection.execute(query)]
    for chunk in chunks(things):
        kind.add_parts(connection, list(chunk))
    return things


def current(connection: sa.Connection, kind: Kind, ids: Sequence[str]) -> dict[str, Json]:
    return {
        thing["id"]: thing
        for chunk in chunks(ids)
        for thing in read(connection, kind, select_current(kind).where(kind.head.c.id.in_(chunk)))
    }


def find(
    connection: sa.Connection,
    kind: Kind,
    thing_id: str,
    revision: int | None = None,
    owner: str | None = None,
) -> Json | None:
    """Return a revision, by default the newest. With `owner`, others' things do not exist."""
    wanted = kind.head.c.revision if revision is None else revision
    query = _select(kind).where(kind.head.c.id == thing_id, kind.revisions.c.revision == wanted)
    found = read(connection, kind, _owned(kind, query, owner))
    return found[0] if found else None


def get(
    connection: sa.Connection,
    kind: Kind,
    thing_id: str,
    revision: int | None = None,
    owner: str | None = None,
) -> Json:
    if thing := find(connection, kind, thing_id, revision, owner):
        return thing
    of_revision = "" if revision is None else f" with a revision {revision}"
    raise not_found(f"There is no {kind.noun} {quoted(thing_id)}{of_revision}.")


def page(
    connection: sa.Connection, kind: Kind, retired: bool, after: str, limit: int, owner: str | None
) -> list[Json]:
    query = select_current(kind).where(kind.revisions.c.retired == retired, kind.head.c.id > after)
    return read(connection, kind, _owned(kind, query, owner).order_by(kind.head.c.id).limit(limit))


def history(
    connection: sa.Connection, kind: Kind, thing_id: str, after: int, limit: int
) -> list[Json]:
    """Return revisions, oldest first, each with the names of the members that it `changed`."""
    number = sa.cast(kind.revisions.c.revision, sa.BigInteger)  # a cursor may hold any number
    query = _select(kind).where(kind.head.c.id == thing_id, number >= after).order_by(number)
    before, listed = Json(), []
    for thing in read(connection, kind, query.limit(limit + 1)):
        if thing["revision"] > after:
            listed.append(thing | {"changed": changed(before, thing) if before else []})
        before = thing
    return listed[:limit]


def changed(before: Json, after: Json) -> list[str]:
    names = content(before) | content(after)
    return [name for name in names if before.get(name) != after.get(name)]


def _owned(kind: Kind, query: Query, owner: str | None) -> Query:
    confined = owner is not None and "owner" in kind.head.c
    return query.where(kind.head.c.owner == owner) if confined else query


def add(
    connection: sa.Connection,
    kind: Kind,
    changes: Sequence[tuple[Json | None, Json]],
    author: str,
    shipped: bool = False,
) -> None:
    """Add one revision for each (current revision or None, new content). Hold the kind's lock."""
    if not changes:
        return
    stamp = {"shipped": shipped, "created_at": timestamp(), "created_by": author}
    things: list[Json] = [
        new | stamp | {"revision": old["revision"] + 1 if old else 1, "owner": author}
        for old, new in changes
    ]
    _insert(connection, kind.head, [thing for thing in things if thing["revision"] == 1])
    if revised := [
        {"wanted": t["id"], "newest": t["revision"]} for t in things if t["revision"] > 1
    ]:
        move = kind.head.update().where(kind.head.c.id == sa.bindparam("wanted"))
        connection.execute(move.values(revision=sa.bindparam("newest")), revised)
    tables = kind.split(connection, things) if kind.split else {kind.revisions: things}
    for table, rows in tables.items():
        _insert(connection, table, rows)
    if kind.lock is Lock.CATALOGUE:
        connection.execute(
            catalogue_version.update().values(version=catalogue_version.c.version + 1)
        )


def _insert(connection: sa.Connection, table: sa.Table, rows: list[Json]) -> None:
    names = table.c.keys()
    for chunk in chunks(rows, 5_000):
        connection.execute(table.insert(), [{n: row.get(n) for n in names} for row in chunk])


def check_expected(kind: Kind, thing: Json, expected: Iterable[str] | None) -> None:
    """Refuse a change that was based on another revision than the current one."""
    if expected is not None and str(thing["revision"]) not in expected:
        raise Refusal(
            412,
            "stale_revision",
            f"The {kind.noun} is now at revision {thing['revision']}. "
            "Fetch it again, and repeat your change on that.",
        )
