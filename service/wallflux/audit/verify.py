"""Checking the whole chain, a few records at a time."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from itertools import groupby
from typing import Any

import orjson
import sqlalchemy as sa

from wallflux.audit.chain import GENESIS, Checkpoint, Index, link
from wallflux.audit.models import assembly_uses, calculations, material_uses, states
from wallflux.audit.queries import DOCUMENT, SUMMARIES, stream
from wallflux.audit.states import ITSELF
from wallflux.errors import Json, Refusal
from wallflux.messages import Message
from wallflux.storage.schema import Query, SqlRow, SqlRows


class BrokenChain(Refusal):
    def __init__(self, detail: Message) -> None:
        super().__init__(500, "broken_chain", detail)


class _Uses:
    """A table of uses, read in step with the records."""

    def __init__(self, rows: SqlRows) -> None:
        self._groups = groupby(rows, lambda row: row.sequence)
        self.next = next(self._groups, None)

    def take(self, sequence: int) -> set[tuple[str, int, str]]:
        taken = set[tuple[str, int, str]]()
        while self.next and self.next[0] <= sequence:
            taken |= {(row.id, row.revision, row.created_at) for row in self.next[1]}
            self.next = next(self._groups, None)
        return taken


def verify(
    connection: sa.Connection, index_of: Callable[[Json], Index], saved: Checkpoint | None = None
) -> Checkpoint:
    """Return the chain's head, or raise BrokenChain at the first bad record. Needs a snapshot."""
    with (
        stream(connection, SUMMARIES.add_columns(DOCUMENT)) as records,
        stream(connection, material_uses.select(), 1000) as materials,
        stream(connection, assembly_uses.select(), 1000) as assemblies,
        stream(connection, _states_set(), 1000) as set_states,
    ):
        found = {"materials": materials, "assemblies": assemblies, "states": set_states}
        uses = {name: _Uses(rows) for name, rows in found.items()}
        return _walk(records, uses, index_of, saved)


def _states_set() -> Query:
    """Select each state in the form of a use: the record that set it "uses" the one that has it."""
    setter, ended = calculations.alias(), calculations.alias()
    is_ended = (ended.c.sequence == states.c.sequence) & (ended.c.created_at == states.c.created_at)
    whose = sa.case((ended.c.sequence == states.c.set_by, ITSELF), else_=ended.c.id)
    query = sa.select(whose.label("id"), states.c.state.label("revision"), setter.c.created_at)
    joined = states.outerjoin(ended, is_ended).outerjoin(
        setter, setter.c.sequence == states.c.set_by
    )
    return sa.select(
        query.add_columns(states.c.set_by.label("sequence")).select_from(joined).subquery()
    )


def _walk(
    records: SqlRows,
    uses: dict[str, _Uses],
    index_of: Callable[[Json], Index],
    saved: Checkpoint | None,
) -> Checkpoint:
    last = Checkpoint(0, GENESIS)
    for row in records:
        number, expected = row.sequence, last.sequence + 1
        if number < expected:
            raise BrokenChain(Message("chain.inserted", sequence=number, id=row.id))
        if number > expected:
            raise BrokenChain(Message("chain.missing", sequence=expected, next=number))
        last = Checkpoint(number, link(last.hash, row.document or b""))
        if row.hash != last.hash:
            raise BrokenChain(Message("chain.edited", sequence=number, id=row.id))
        if wrong := list(_disagreements(row, index_of, uses)):
            detail = Message("chain.index_differs", sequence=number, id=row.id, columns=wrong)
            raise BrokenChain(detail)
        if saved and saved.sequence == last.sequence and saved.hash != last.hash:
            raise BrokenChain(Message("chain.rebuilt", sequence=number, id=row.id))
    expected = last.sequence + 1
    if saved and saved.sequence >= expected:
        raise BrokenChain(Message("chain.cut", sequence=expected, checkpoint=saved.sequence))
    if left := [each.next[0] for each in uses.values() if each.next]:
        raise BrokenChain(Message("chain.still_indexed", sequence=expected, listed=min(left)))
    return last


def _disagreements(
    row: SqlRow, index_of: Callable[[Json], Index], uses: dict[str, _Uses]
) -> Iterator[str]:
    try:
        document = orjson.loads(row.document)
        expected = {name: document[name] for name in ("id", "created_at")}
        expected |= asdict(index_of(document))
    except (ValueError, LookupError, TypeError, AttributeError):
        yield "the document is no record"
        return
    for name, value in expected.items():
        if name in uses:
            agrees = uses[name].take(row.sequence) == {(*use, row.created_at) for use in value}
        elif name == "summary":
            agrees = _same_json(row.summary, value)
        else:
            agrees = getattr(row, name) == value
        if not agrees:
            yield name


def _same_json(stored: Any, expected: str) -> bool:
    """Compare values, not text: a later orjson may write the same float another way."""
    try:
        return bool(stored == expected or orjson.loads(stored) == orjson.loads(expected))
    except ValueError:
        return False
