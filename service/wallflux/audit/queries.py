"""Fetching and streaming records."""

import re
from collections.abc import Iterator

import orjson
import sqlalchemy as sa

from wallflux.audit.chain import GENESIS, Record, link
from wallflux.audit.models import calculations
from wallflux.errors import Json, not_found
from wallflux.messages import Message
from wallflux.storage.schema import Query, SqlRow, SqlRows, as_dict

LARGE_RECORD = 1_000_000  # bytes, which take some 10 ms to parse
_COLUMNS = calculations.c
# Whoever edits a SQLite file by hand is likely to leave text where bytes were.
DOCUMENT = sa.cast(_COLUMNS.document, sa.LargeBinary).label("document")
RECORDS = sa.select(_COLUMNS.id, _COLUMNS.sequence, _COLUMNS.hash, DOCUMENT)
SUMMARIES = sa.select(*(column for column in _COLUMNS if column.name != "document"))


def fetch(connection: sa.Connection, record_id: str, owner: str | None) -> Record:
    return Record(*_one(connection, RECORDS, record_id, owner))


def by_id_or_number(connection: sa.Connection, name: str) -> Record:
    if re.fullmatch("[0-9]{1,15}", name):
        its_id = sa.select(_COLUMNS.id).where(_COLUMNS.sequence == int(name))
        name = connection.scalar(its_id) or name
    return fetch(connection, name, None)


def sequence_of(connection: sa.Connection, record_id: str, owner: str | None) -> int:
    return int(_one(connection, sa.select(_COLUMNS.sequence), record_id, owner).sequence)


def summary(connection: sa.Connection, record_id: str, owner: str | None) -> Json:
    return summary_of(as_dict(_one(connection, SUMMARIES, record_id, owner)))


def _one(connection: sa.Connection, query: Query, record_id: str, owner: str | None) -> SqlRow:
    query = query.where(_COLUMNS.id == record_id)
    if owner is not None:
        query = query.where(_COLUMNS.created_by == owner)
    if row := connection.execute(query).first():
        return row
    raise not_found(Message("http.not_found.calculation", id=record_id))


def hash_of(connection: sa.Connection, record_id: str) -> str | None:
    found: str | None = connection.scalar(sa.select(_COLUMNS.hash).where(_COLUMNS.id == record_id))
    return found


def hash_before(connection: sa.Connection, sequence: int) -> str | None:
    before = sa.select(_COLUMNS.hash).where(_COLUMNS.sequence == sequence - 1)
    return GENESIS if sequence == 1 else connection.scalar(before)


def is_intact(connection: sa.Connection, record: Record) -> bool:
    """Return whether its hash follows from the one before, and the next record's from its own."""
    later = RECORDS.where(_COLUMNS.sequence > record.sequence).order_by(_COLUMNS.sequence)
    following = connection.execute(later.limit(1)).first()
    try:
        return (
            record.document.startswith(f'{{"id":"{record.id}",'.encode())
            and link(hash_before(connection, record.sequence) or "", record.document) == record.hash
            and (following is None or link(record.hash, following.document) == following.hash)
        )
    except (ValueError, TypeError):  # a hash that is no hash
        return False


def place_of(dialect: str, text: bytes) -> sa.ColumnElement[int]:
    """Return where some bytes first occur in a document, counting from 1; or 0 if nowhere."""
    find = sa.func.instr if dialect == "sqlite" else sa.func.pg_catalog.position
    return find(DOCUMENT, text, type_=sa.Integer)


def contains(connection: sa.Connection, text: bytes) -> sa.ColumnElement[bool]:
    return place_of(connection.dialect.name, text) > 0


def summary_of(columns: Json) -> Json:
    try:
        return columns | {"summary": orjson.loads(columns["summary"])}
    except ValueError:  # tampered with, which is for `verify` to name; the rest can still be read
        return columns | {"summary": {}}


def all_records(connection: sa.Connection) -> Iterator[Record]:
    with stream(connection, RECORDS) as rows:
        yield from (Record(*row) for row in rows)


def stream(connection: sa.Connection, query: Query, at_once: int = 8) -> SqlRows:
    """Return a query's rows in chain order, fetched a few at a time. It needs a snapshot."""
    return connection.execute(query.order_by("sequence").execution_options(yield_per=at_once))
