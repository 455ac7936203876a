"""Listing records, newest first, in a time that does not grow with the log.

Every filter has an index that ends in (created_at, sequence), so a page is a short walk along
one of them. With several filters, the sparsest is walked and the others are checked on the way.
The databases cannot tell which that is: one material may be in every record, and another in ten.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sqlalchemy as sa

from wallflux.audit.models import assembly_uses, calculations, material_uses, states
from wallflux.audit.queries import contains
from wallflux.storage.schema import Query

_WHOLE_ID = re.compile("(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_NUMBER = re.compile("#?([0-9]{1,15})")
_SAMPLE = 300  # index entries read to judge how sparse a filter is
Place = tuple[str, int]  # a record's created_at and sequence


@dataclass(frozen=True, slots=True)
class Filter:
    material_id: str | None = None
    assembly_id: str | None = None
    project: str | None = None
    kind: str | None = None
    created_by: str | None = None
    since: str | None = None  # inclusive
    until: str | None = None  # inclusive
    before: Place | None = None  # an earlier page's end
    state: str | None = None
    drafts: bool = True  # if not, only one whose number or whole id is `q`
    q: str | None = None
    using: tuple[sa.Table, str, frozenset[int]] | None = None  # one of these revisions of a thing
    containing: bytes | None = None
    sequences: Sequence[int] | None = None


@dataclass(frozen=True, slots=True)
class _Index:
    table: sa.Table
    values: dict[str, str]  # of its leading columns
    revisions: frozenset[int] | None = None

    def conditions(self, table: sa.FromClause) -> list[sa.ColumnElement[bool]]:
        found = [table.c[name] == value for name, value in self.values.items()]
        return found + ([table.c.revision.in_(self.revisions)] if self.revisions else [])


def places(connection: sa.Connection, wanted: Filter, limit: int) -> list[Place]:
    def age_of_sample(index: _Index) -> str:
        return str(connection.scalar(_walk(index, wanted).offset(_SAMPLE).limit(1)) or "")

    indexes = _indexes(wanted) or [_Index(calculations, {})]
    is_by_id = _WHOLE_ID.fullmatch(wanted.q or "")
    if is_by_id or wanted.sequences is not None:
        indexes.insert(0, _Index(calculations, {}))
    elif len(indexes) > 1:
        indexes.sort(key=age_of_sample)
    walked, *others = indexes
    page = _walk(walked, wanted).limit(limit)
    if walked.table is not calculations:
        page = page.distinct()  # a record may use two revisions of one material
    page = page.where(*(_is_in(other, walked.table) for other in others))
    if wanted.state == "current":
        page = page.where(~_is_in(_Index(states, {}), walked.table))
    if not wanted.drafts and not is_by_id:
        kept = ~_is_in(_Index(states, {"state": "draft"}), walked.table)
        if number := _NUMBER.fullmatch(wanted.q or ""):
            kept |= walked.table.c.sequence == int(number[1])
        page = page.where(kept)
    if unindexed := list(_unindexed(connection, wanted)):
        if walked.table is not calculations:
            found = sa.select(calculations.c.sequence).where(*unindexed)
            found = found.where(calculations.c.sequence == walked.table.c.sequence)
            unindexed = [found.scalar_subquery().is_not(None)]
        page = page.where(*unindexed)
    return [(row.created_at, row.sequence) for row in connection.execute(page)]


def _unindexed(connection: sa.Connection, wanted: Filter) -> Iterator[sa.ColumnElement[bool]]:
    columns = calculations.c
    if wanted.sequences is not None:
        yield columns.sequence.in_(wanted.sequences)
    if wanted.containing:
        yield contains(connection, wanted.containing)
    if _WHOLE_ID.fullmatch(text := wanted.q or ""):
        yield columns.id == text.lower()
    elif text:
        # SQLite folds the case of ASCII letters alone.
        spellings = {text, text.lower(), text.capitalize(), text.upper()}
        found = [
            column.icontains(each, autoescape=True)
            for column in (columns.label, columns.project)
            for each in ([text] if text.isascii() else spellings)
        ]
        if number := _NUMBER.fullmatch(text):
            found.append(columns.sequence == int(number[1]))
        if re.fullmatch("[0-9a-fA-F-]{8,}", text):
            found.append(columns.id.contains(text.lower()))
        yield sa.or_(*found)


def _indexes(wanted: Filter) -> list[_Index]:
    candidates = (
        (assembly_uses, {"id": wanted.assembly_id}),
        (material_uses, {"id": wanted.material_id}),
        (calculations, {"project": wanted.project}),
        (calculations, {"created_by": wanted.created_by, "kind": wanted.kind}),
        (states, {"state": None if wanted.state == "current" else wanted.state}),
    )
    found = [
        _Index(table, given)
        for table, values in candidates
        if (given := {name: value for name, value in values.items() if value is not None})
    ]
    if wanted.using:
        table, thing_id, revisions = wanted.using
        found.insert(0, _Index(table, {"id": thing_id}, revisions))
    return found


def _walk(index: _Index, wanted: Filter) -> Query:
    columns = index.table.c
    query = sa.select(columns.created_at, columns.sequence)
    query = query.where(*index.conditions(index.table))
    if wanted.since is not None:
        query = query.where(columns.created_at >= wanted.since)
    # Given two upper bounds, SQLite would start from either. A cursor is never the later one.
    if wanted.before is not None and (wanted.until is None or wanted.before[0] <= wanted.until):
        query = query.where(sa.tuple_(columns.created_at, columns.sequence) < wanted.before)
    elif wanted.until is not None:
        query = query.where(columns.created_at <= wanted.until)
    return query.order_by(columns.created_at.desc(), columns.sequence.desc())


def _is_in(index: _Index, walked: sa.Table) -> sa.ColumnElement[bool]:
    """Return a look-up of the walked record in another index."""
    other = index.table.alias()
    same = [other.c[name] == walked.c[name] for name in ("created_at", "sequence")]
    same += index.conditions(other)
    # As a value, not EXISTS, which PostgreSQL would turn into a join of its own choosing.
    return sa.select(other.c.sequence).where(*same).limit(1).scalar_subquery().is_not(None)
