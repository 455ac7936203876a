"""Fetching, listing and streaming records."""

from collections.abc import Iterator
from dataclasses import dataclass

import orjson
import sqlalchemy as sa

from wallflux.audit.chain import Record
from wallflux.audit.models import assembly_uses, calculations, material_uses
from wallflux.errors import Json, not_found, quoted
from wallflux.storage.schema import Query, Row, Rows, as_dict

_COLUMNS = calculations.c
RECORDS = sa.select(_COLUMNS.id, _COLUMNS.sequence, _COLUMNS.hash, _COLUMNS.document)
SUMMARIES = sa.select(*(column for column in _COLUMNS if column.name != "document"))


@dataclass(frozen=True, slots=True)
class Filter:
    material_id: str | None = None
    assembly_id: str | None = None
    project: str | None = None
    kind: str | None = None
    created_by: str | None = None
    since: str | None = None  # inclusive
    until: str | None = None  # inclusive


def fetch(connection: sa.Connection, record_id: str, owner: str | None) -> Record:
    query = RECORDS.where(_COLUMNS.id == record_id)
    if owner is not None:
        query = query.where(_COLUMNS.created_by == owner)
    if row := connection.execute(query).first():
        return Record(*row)
    raise not_found(f"There is no calculation {quoted(record_id)}.")


def summaries(
    connection: sa.Connection, wanted: Filter, limit: int, before: tuple[str, int] | None
) -> list[Json]:
    """Return the newest matching summaries older than a (created_at, sequence) position."""
    uses = [
        (table, used_id)
        for table, used_id in (
            (assembly_uses, wanted.assembly_id),
            (material_uses, wanted.material_id),
        )
        if used_id is not None
    ]
    # Every index ends in (created_at, sequence), so a page is one short walk along one of them.
    walked = uses[0][0] if uses else calculations
    position = (walked.c.created_at, walked.c.sequence)
    page = sa.select(*position).order_by(*(column.desc() for column in position)).limit(limit)
    if uses:
        page = page.distinct().where(walked.c.id == uses[0][1])
        page = page.join(calculations, walked.c.sequence == _COLUMNS.sequence)
    for table, used_id in uses[1:]:
        same_record = sa.tuple_(table.c.created_at, table.c.sequence) == sa.tuple_(*position)
        page = page.where(sa.exists().where(table.c.id == used_id, same_record))
    for name in ("project", "kind", "created_by"):
        if (value := getattr(wanted, name)) is not None:
            # Adding '' hides a column's index. SQLite has no statistics to tell it that an
            # owner or a kind is usually a longer walk than a project or a material.
            hidden = bool(uses) or (name != "project" and wanted.project is not None)
            page = page.where((_COLUMNS[name] + "" if hidden else _COLUMNS[name]) == value)
    if wanted.since is not None:
        page = page.where(position[0] >= wanted.since)
    if wanted.until is not None:
        page = page.where(position[0] <= wanted.until)
    if before is not None:
        page = page.where(sa.tuple_(*position) < before)
    sequences = [row.sequence for row in connection.execute(page)]
    rows = connection.execute(SUMMARIES.where(_COLUMNS.sequence.in_(sequences)))
    by_sequence = {row.sequence: summary_of(row) for row in rows}
    return [by_sequence[sequence] for sequence in sequences]


def summary_of(row: Row) -> Json:
    return as_dict(row) | {"summary": orjson.loads(row.summary)}


def all_records(connection: sa.Connection) -> Iterator[Record]:
    with stream(connection, RECORDS) as rows:
        yield from (Record(*row) for row in rows)


def stream(connection: sa.Connection, query: Query, at_once: int = 8) -> Rows:
    """Return a query's rows in chain order, fetched a few at a time. It needs a snapshot."""
    return connection.execute(query.order_by("sequence").execution_options(yield_per=at_once))
