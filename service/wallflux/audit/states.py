"""A record's state, which follows from its own document and from those of later records."""

from dataclasses import dataclass

import sqlalchemy as sa

from wallflux.audit.models import calculations, states
from wallflux.audit.queries import sequence_of
from wallflux.errors import Refusal
from wallflux.messages import Message

STATES = ("current", "draft", "superseded", "withdrawn")
ITSELF = ""  # in place of an id, where a record sets its own state
_SET = sa.select(states.c.state).where(states.c.sequence == calculations.c.sequence)
STATE = sa.func.coalesce(_SET.scalar_subquery(), "current")  # as a column of a record


@dataclass(frozen=True, slots=True)
class State:
    name: str = "current"
    set_by: str | None = None  # the id of the record that superseded or withdrew it


def state_of(connection: sa.Connection, sequence: int) -> State:
    query = sa.select(states.c.state, states.c.set_by, calculations.c.id)
    query = query.join(calculations, calculations.c.sequence == states.c.set_by)
    row = connection.execute(query.where(states.c.sequence == sequence)).first()
    return State(row.state, None if row.set_by == sequence else row.id) if row else State()


def successors(connection: sa.Connection, record_id: str) -> tuple[list[str], str]:
    """Return a record's id and those that superseded it in turn, and the state of the last."""
    ids = [record_id]
    while True:
        state = state_of(connection, sequence_of(connection, ids[-1], None))
        if state.name != "superseded" or not state.set_by or state.set_by in ids:
            return ids, state.name
        ids.append(state.set_by)


def place_if_current(connection: sa.Connection, record_id: str, taken: set[int]) -> tuple[int, str]:
    """Return a record's sequence and time, or refuse. Hold the chain's lock, so that one wins.

    `taken` are the records whose states this commit is about to set.
    """
    query = sa.select(calculations.c.sequence, calculations.c.created_at)
    sequence, created_at = connection.execute(query.where(calculations.c.id == record_id)).one()
    if sequence in taken:
        raise Refusal(409, "already_superseded", Message("record.twice_at_once", id=record_id))
    state = state_of(connection, sequence)
    if state.name == "superseded":
        detail = Message("record.superseded", id=record_id, by=state.set_by)
        raise Refusal(409, "already_superseded", detail)
    if state.name != "current":
        detail = Message("record.not_current", id=record_id, state=state.name)
        raise Refusal(409, "not_current", detail)
    return sequence, created_at
