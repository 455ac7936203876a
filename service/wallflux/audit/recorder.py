"""Appending records durably, in groups.

Request threads queue their drafts and wait. One writer a process takes all that are waiting,
locks the chain, reads its head, inserts and commits: one lock and one disk sync serve many
requests, and no record exists outside the chain even for a moment.
"""

import os
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from queue import SimpleQueue
from uuid import UUID

import sqlalchemy as sa

from wallflux.audit import models
from wallflux.audit.chain import Checkpoint, Draft, Record, head, link
from wallflux.audit.retries import RetryKey, earlier_records
from wallflux.errors import Json
from wallflux.storage.database import Database, Lock, Unavailable
from wallflux.storage.schema import timestamp

RowsByTable = dict[sa.Table, list[Json]]
_TABLES = (models.calculations, models.material_uses, models.assembly_uses, models.idempotency_keys)


@dataclass(frozen=True, slots=True)
class _Job:
    drafts: Sequence[Draft]
    retry_key: RetryKey | None
    outcome: Future[list[Record]] = field(default_factory=Future)


class Recorder:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiting: SimpleQueue[_Job | None] = SimpleQueue()
        self._writer = threading.Thread(target=self._serve, name="recorder", daemon=True)
        self._writer.start()

    def append(self, drafts: Sequence[Draft], retry_key: RetryKey | None = None) -> list[Record]:
        """Return the records once they are committed. All are stored, or none."""
        job = _Job(drafts, retry_key)
        self._waiting.put(job)
        return job.outcome.result()

    def close(self) -> None:
        self._waiting.put(None)
        self._writer.join()

    def _serve(self) -> None:
        while True:
            waiting = [self._waiting.get()]
            waiting += [self._waiting.get() for _ in range(self._waiting.qsize())]
            if jobs := [job for job in waiting if job]:
                self._settle(jobs)
            if len(jobs) < len(waiting):
                return
            del waiting, jobs  # or an idle writer would keep its last documents alive

    def _settle(self, jobs: list[_Job]) -> None:
        try:
            with self._database.write(Lock.CHAIN) as connection:
                outcomes = _insert(connection, jobs)
        except Exception as error:
            # One bad job must not fail its neighbours. But a commit that the database left
            # unanswered may have happened, and must not be repeated.
            for job in jobs:
                if len(jobs) == 1 or isinstance(error, Unavailable):
                    job.outcome.set_exception(error)
                else:
                    self._settle([job])
        else:
            for job, records in zip(jobs, outcomes, strict=True):
                job.outcome.set_result(records)


def _insert(connection: sa.Connection, jobs: list[_Job]) -> list[list[Record]]:
    last, now = head(connection), timestamp()
    rows: RowsByTable = {table: [] for table in _TABLES}
    outcomes = []
    for job in jobs:
        records = earlier_records(connection, job.retry_key) if job.retry_key else []
        if not records:
            for draft in job.drafts:
                records.append(_chain(draft, last, now, rows))
                last = Checkpoint(records[-1].sequence, records[-1].hash)
            if job.retry_key:
                # Twins in one group break this table's primary key, and are then settled singly.
                rows[models.idempotency_keys].append(job.retry_key.row(records))
        outcomes.append(records)
    for table, values in rows.items():
        if values:
            connection.execute(table.insert(), values)
    return outcomes


def _chain(draft: Draft, last: Checkpoint, now: str, rows: RowsByTable) -> Record:
    record_id, sequence, index = _time_ordered_id(), last.sequence + 1, draft.index
    document = f'{{"id":"{record_id}","created_at":"{now}",'.encode() + draft.content[1:]
    record = Record(record_id, sequence, link(last.hash, document), document)
    rows[models.calculations].append(
        {
            "sequence": sequence,
            "id": record_id,
            "kind": index.kind,
            "created_at": now,
            "created_by": index.created_by,
            "label": index.label,
            "project": index.project,
            "summary": index.summary,
            "hash": record.hash,
            "document": document,
        }
    )
    for table, used in (
        (models.material_uses, index.materials),
        (models.assembly_uses, index.assemblies),
    ):
        rows[table] += [
            {"id": used_id, "created_at": now, "sequence": sequence, "revision": revision}
            for used_id, revision in used
        ]
    return record


def _time_ordered_id() -> str:
    """Return a version 7 UUID: new ids land at the end of their index, however large it is."""
    random = int.from_bytes(os.urandom(10)) & ~(0xF << 76 | 0x3 << 62)
    return str(UUID(int=time.time_ns() // 10**6 << 80 | 0x7 << 76 | 0x2 << 62 | random))
