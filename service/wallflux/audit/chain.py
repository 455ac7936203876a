"""The hash chain, and the forms that a record takes on its way into it."""

from dataclasses import dataclass
from hashlib import sha256

import sqlalchemy as sa

from wallflux.audit.models import calculations

GENESIS = "00" * 32


def link(previous_hash: str, document: bytes) -> str:
    """Return a record's hash: SHA-256(previous hash ‖ SHA-256(document)), in hex."""
    return sha256(bytes.fromhex(previous_hash) + sha256(document).digest()).hexdigest()


@dataclass(frozen=True, slots=True)
class Checkpoint:
    sequence: int
    hash: str


@dataclass(frozen=True, slots=True)
class Index:
    """What is stored beside a document so that it can be listed and found."""

    kind: str
    created_by: str  # its owner, if an administrator made it in the owner's place
    label: str | None
    project: str | None
    summary: str  # a small JSON object
    materials: frozenset[tuple[str, int]]  # (id, revision)
    assemblies: frozenset[tuple[str, int]]
    states: frozenset[tuple[str, str]] = frozenset()  # (id, state) that it sets, its own included


@dataclass(frozen=True, slots=True)
class PendingRecord:
    """A record before it has an id, a time and a place."""

    index: Index
    content: bytes  # a JSON object
    # An id and a hash that stand for its own in the records stored with it, and after it.
    stand_ins: tuple[str, str] | None = None


@dataclass(frozen=True, slots=True)
class Record:
    id: str
    sequence: int
    hash: str
    document: bytes

    def as_json(self) -> bytes:
        """Return the document with its place in the chain added as the last two members."""
        place = f',"sequence":{self.sequence},"hash":"{self.hash}"}}'
        return b"".join([memoryview(self.document)[:-1], place.encode()])


HEAD = (
    sa.select(calculations.c.sequence, calculations.c.hash)
    .order_by(calculations.c.sequence.desc())
    .limit(1)
)


def head(connection: sa.Connection) -> Checkpoint:
    return Checkpoint(*(connection.execute(HEAD).first() or (0, GENESIS)))
