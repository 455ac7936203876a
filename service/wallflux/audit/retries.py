"""Idempotency keys: a request that is sent again gets the records of its first sending."""

from dataclasses import dataclass

import sqlalchemy as sa

from wallflux.audit.chain import Record
from wallflux.audit.models import calculations, idempotency_keys
from wallflux.audit.queries import RECORDS
from wallflux.errors import invalid


@dataclass(frozen=True, slots=True)
class RetryKey:
    owner: str
    key: str
    fingerprint: str  # of the request

    def row(self, records: list[Record]) -> tuple[object, ...]:
        return self.owner, self.key, self.fingerprint, records[0].sequence, len(records)


def earlier_records(connection: sa.Connection, retry: RetryKey) -> list[Record]:
    """Return what was stored under this key, if anything; refuse its use for another request."""
    keys = idempotency_keys.c
    earlier = connection.execute(
        sa.select(keys.fingerprint, keys.first_sequence, keys["count"]).where(
            keys.owner == retry.owner, keys.key == retry.key
        )
    ).first()
    if earlier is None:
        return []
    fingerprint, first, count = earlier
    if fingerprint != retry.fingerprint:
        detail = "This Idempotency-Key was used for a different request. Use a new key."
        raise invalid("", detail, "idempotency_key_reused")
    span = calculations.c.sequence.between(first, first + count - 1)
    return [Record(*row) for row in connection.execute(RECORDS.where(span).order_by("sequence"))]
