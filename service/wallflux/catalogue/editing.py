"""Adding revisions: one thing in a transaction of its own, or many in the caller's."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import sqlalchemy as sa

from wallflux.catalogue import revisions
from wallflux.catalogue.models import catalogue_history, catalogue_version, sources
from wallflux.catalogue.revisions import Kind, chunks
from wallflux.errors import Fault, Json, Refusal
from wallflux.messages import Message
from wallflux.storage.bulk import insert_rows
from wallflux.storage.database import Database, Lock
from wallflux.storage.schema import timestamp

# Returns what to store for (the revision that it changes or copies, what was sent, author).
Settle = Callable[[sa.Connection, Json | None, Json, str], Json]


def create(
    database: Database, kind: Kind, new: Json, author: str, settle: Settle, original: Json | None
) -> Json:
    with database.write(kind.lock) as connection:
        if revisions.find(connection, kind, new["id"]):
            detail = Message("material.exists", noun=kind.noun, id=new["id"])
            raise Refusal(409, "already_exists", detail, [Fault("/id", detail)])
        add(connection, kind, [(None, settle(connection, original, new, author))], author)
        return revisions.get(connection, kind, new["id"])


def revise(
    database: Database,
    kind: Kind,
    thing_id: str,
    new: Json | None,
    author: str,
    owner: str | None,
    expected: Iterable[str] | None,
    settle: Settle,
) -> Json:
    """Add a revision with new content or, given None, one that retires the thing."""
    with database.write(kind.lock) as connection:
        old = revisions.get(connection, kind, thing_id, owner=owner)
        if expected is not None and str(old["revision"]) not in expected:
            detail = Message("material.stale", noun=kind.noun, revision=old["revision"])
            raise Refusal(412, "stale_revision", detail)
        if new is None:
            content = revisions.content(old) | {"retired": True}
        else:
            content = settle(connection, old, new | {"id": thing_id}, author)
        if not revisions.changed(old, content) and (new is None or kind.lock is Lock.CATALOGUE):
            return old
        add(connection, kind, [(old, content)], author)
        return revisions.get(connection, kind, thing_id)


def add(
    connection: sa.Connection,
    kind: Kind,
    changes: Sequence[tuple[Json | None, Json]],
    author: str,
    shipped: bool = False,
) -> None:
    """Add one revision for each (current revision or None, new content). Hold the kind's lock."""
    store(connection, kind, prepare(connection, kind, changes, author, shipped))


@dataclass(frozen=True)
class Prepared:
    """Revisions as rows, so that the lock is held only while the database takes them."""

    rows: list[tuple[sa.Table, Sequence[tuple[object, ...]]]]  # in the order of insertion
    moved: Mapping[int, list[str]]  # the ids of existing things, by their new revision


def prepare(
    connection: sa.Connection,
    kind: Kind,
    changes: Sequence[tuple[Json | None, Json]],
    author: str,
    shipped: bool = False,
) -> Prepared:
    """Return what `add` would store. It holds while the changes' current revisions are current."""
    stamp = {"shipped": shipped, "created_at": timestamp(), "created_by": author}
    things: list[Json] = [
        new | stamp | {"revision": old["revision"] + 1 if old else 1}
        for old, new in sorted(changes, key=lambda change: change[1]["id"])  # as the indexes are
    ]
    moved = defaultdict(list)
    for thing in things:
        if thing["revision"] > 1:
            moved[thing["revision"]].append(thing["id"])
    owner = {"owner": author} if "owner" in kind.head.c else {}
    created = [thing["id"] for thing in things if thing["revision"] == 1]
    tables = {kind.head: [{"id": thing_id, "revision": 1} | owner for thing_id in created]}
    tables |= kind.split(things) if kind.split else {kind.revisions: things}
    rows = [(t, _as_tuples(connection, t, each)) for t, each in tables.items() if each]
    return Prepared(rows, moved)


def _as_tuples(
    connection: sa.Connection, table: sa.Table, rows: list[Json]
) -> Sequence[tuple[object, ...]]:
    if lost := set[str]().union(*rows) - set(table.c.keys()):
        raise TypeError(f"{table.name} has no column for {', '.join(sorted(lost))}.")
    columns = []
    for column in table.c:
        name, dialect = column.name, connection.dialect
        values = [row.get(name) for row in rows]
        # SQLite is given the rows directly, so SQLAlchemy's conversions are made here.
        if dialect.name == "sqlite" and (convert := column.type.bind_processor(dialect)):
            values = [None if value is None else convert(value) for value in values]
        columns.append(values)
    return list(zip(*columns, strict=True))


def store(connection: sa.Connection, kind: Kind, prepared: Prepared) -> None:
    """Hold the kind's lock."""
    is_versioned = prepared.rows and kind.lock is Lock.CATALOGUE
    stamp = {"version": raise_version(connection)} if is_versioned else {}
    for table, rows in prepared.rows:
        if table is kind.head and stamp:
            rows = [(*row[:-1], stamp["version"]) for row in rows]
        _insert(connection, table, _unstored(connection, rows) if table is sources else rows)
    for revision, ids in prepared.moved.items():
        for chunk in chunks(ids):
            move = kind.head.update().where(kind.head.c.id.in_(chunk))
            connection.execute(move.values(revision=revision, **stamp))


def raise_version(connection: sa.Connection, past: int = 0) -> int:
    """Follow the clock, so that a database restored from a backup repeats no version."""
    version = max(revisions.version(connection) + 1, past + 1, time.time_ns() // 1000)
    connection.execute(catalogue_version.update().values(version=version))
    connection.execute(catalogue_history.insert(), {"version": version})
    return version


def _unstored(
    connection: sa.Connection, rows: Sequence[tuple[object, ...]]
) -> Sequence[tuple[object, ...]]:
    """Return the sources that nothing cites yet."""
    stored: set[object] = set()
    for chunk in chunks([row[0] for row in rows]):
        stored.update(connection.scalars(sa.select(sources.c.id).where(sources.c.id.in_(chunk))))
    return [row for row in rows if row[0] not in stored]


def _insert(connection: sa.Connection, table: sa.Table, rows: Sequence[tuple[object, ...]]) -> None:
    if connection.dialect.name == "sqlite":  # where calculations wait for this write
        insert_rows(connection, table, rows)
        return
    names = table.c.keys()
    for chunk in chunks(rows, 5_000):
        connection.execute(table.insert(), [dict(zip(names, row, strict=True)) for row in chunk])
