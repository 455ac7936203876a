"""Verifying, backing up and moving a whole database."""

from collections.abc import Iterator
from contextlib import closing
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import sqlalchemy as sa

from wallflux.access.keys import api_keys
from wallflux.audit.chain import Checkpoint, head
from wallflux.audit.models import calculations
from wallflux.audit.verify import verify
from wallflux.calculations.documents import index_of
from wallflux.catalogue import models
from wallflux.catalogue.editing import raise_version
from wallflux.errors import Json, Refusal
from wallflux.messages import Message
from wallflux.storage.database import Database, Lock
from wallflux.storage.migrate import upgrade
from wallflux.storage.schema import as_dict, metadata

_BYTES_PER_INSERT = 4_000_000


def verified_head(database: Database, saved: Checkpoint | None = None) -> Checkpoint:
    with database.snapshot() as connection:
        if database.file:  # so that an edit that is not even UTF-8 is named like any other
            driver: Any = connection.connection.driver_connection
            driver.text_factory = lambda text: text.decode(errors="replace")
        return verify(connection, index_of, saved)


def back_up(source: Database, file: Path) -> Checkpoint:
    """Write a snapshot of any database to a new SQLite file, and return its verified head."""
    if file.exists():
        raise Refusal(409, "file_exists", Message("database.backup_exists", file=str(file)))
    file.parent.stat()  # so that a missing folder is reported by its own name
    with source.read() as connection:
        before = head(connection)
    # The file appears whole or not at all. It is kept even if its chain is broken: it is evidence.
    with TemporaryDirectory(dir=file.parent, prefix=f".{file.name}-") as folder:
        partial = Path(folder) / "backup.db"
        with closing(_sqlite_database(partial)) as backup:
            if source.file:
                with source.read() as connection:
                    connection.exec_driver_sql("VACUUM INTO ?", (str(partial),))
            else:
                _copy(source, backup)
            with backup.read() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode=DELETE")  # so it is one file
        partial.rename(file)
    with closing(_sqlite_database(file)) as backup:
        return verified_head(backup, before)


def _sqlite_database(file: Path) -> Database:
    return Database(sa.URL.create("sqlite", database=str(file)))


def move(source: Database, target: Database) -> Checkpoint:
    """Copy everything into a database that nobody has used, and return its verified head."""
    copied = _copy(source, target)
    verified_head(target, copied)
    with source.read() as connection:
        if (newest := head(connection)) != copied:
            detail = Message(
                "database.copy.source_in_use", copied=copied.sequence, newest=newest.sequence
            )
            raise Refusal(409, "source_in_use", detail)
    return copied


def _copy(source: Database, target: Database) -> Checkpoint:
    upgrade(target)
    with source.snapshot() as reading, target.write(Lock.CHAIN) as writing:
        _check_unused(writing, target)
        replaced = writing.execute(models.catalogue_version.select()).scalar_one()
        for table in reversed(metadata.sorted_tables):
            if writing.scalar(sa.select(sa.exists().select_from(table))):
                writing.execute(table.delete())  # only seed data is here
        for table in metadata.sorted_tables:
            for rows in _batches(reading, table):
                writing.execute(table.insert(), rows)
            if _digest(reading, table) != _digest(writing, table):
                raise Refusal(500, "bad_copy", Message("database.copy.differs", table=table.name))
        # A server already running on the target must see a version that it has never cached.
        raise_version(writing, past=replaced)
        return head(reading)


def _check_unused(connection: sa.Connection, database: Database) -> None:
    signs_of_use = [
        *(table.select() for table in (calculations, api_keys, models.assemblies)),
        *(
            t.select().where(~t.c.shipped)
            for t in (models.material_revisions, models.air_film_revisions)
        ),
    ]
    if any(connection.scalar(sa.select(query.exists())) for query in signs_of_use):
        detail = Message("database.copy.target_in_use", database=str(database))
        raise Refusal(409, "target_in_use", detail)


def _rows(connection: sa.Connection, table: sa.Table) -> Iterator[Json]:
    query = table.select().execution_options(yield_per=8 if table is calculations else 1000)
    with connection.execute(query) as rows:
        yield from map(as_dict, rows)


def _batches(connection: sa.Connection, table: sa.Table) -> Iterator[list[Json]]:
    batch, size = list[Json](), 0
    for row in _rows(connection, table):
        batch.append(row)
        size += 1000 + len(row.get("document", b""))
        if size > _BYTES_PER_INSERT:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _digest(connection: sa.Connection, table: sa.Table) -> int:
    """Return a digest of a table's rows that does not depend on their order."""
    return sum(
        int.from_bytes(sha256(repr(row).encode()).digest()) for row in _rows(connection, table)
    )
