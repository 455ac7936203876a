"""Appending records durably, in groups.

Request threads queue their records and wait. One writer a process takes all that are waiting,
locks the chain, reads its head, inserts and commits: one lock and one disk sync serve many
requests, and no record exists outside the chain even for a moment.
"""

import random
import re
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from queue import SimpleQueue

import sqlalchemy as sa

from wallflux.audit import models
from wallflux.audit.chain import GENESIS, HEAD, Checkpoint, PendingRecord, Record, link
from wallflux.audit.retries import RetryKey, earlier_records
from wallflux.audit.states import ITSELF, place_if_current
from wallflux.storage.bulk import insert_rows
from wallflux.storage.database import Database, Lock, Unavailable
from wallflux.storage.schema import timestamp
from wallflux.storage.versions import STORED_SCHEMA, confirm

RowsByTable = dict[sa.Table, list[tuple[object, ...]]]
Also = Callable[[sa.Connection, list[Record]], None]
_ID_OR_HASH = re.compile(rb'(?<=")[0-9a-f-]{36,64}(?=")')
_GROUP_DELAY = 0.0005  # seconds
_TABLES = (
    models.calculations,
    models.material_uses,
    models.assembly_uses,
    models.states,
    models.idempotency_keys,
)
# All that a commit must know first. It is one statement, since each has a high fixed cost.
_BEFORE_COMMIT = sa.select(
    STORED_SCHEMA.scalar_subquery(),
    sa.select(sa.table("catalogue_version", sa.column("version"))).scalar_subquery(),
    HEAD.with_only_columns(models.calculations.c.sequence).scalar_subquery(),
    HEAD.with_only_columns(models.calculations.c.hash).scalar_subquery(),
)


@dataclass(frozen=True, slots=True)
class _Job:
    pending: Sequence[PendingRecord]
    retry_key: RetryKey | None
    catalogue_version: int | None = None
    also: Also | None = None
    outcome: SimpleQueue[list[Record] | Exception] = field(default_factory=SimpleQueue)


class Recorder:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiting: SimpleQueue[_Job | None] = SimpleQueue()
        self._lock = threading.RLock()
        self._writer: threading.Thread | None = None

    def start(self) -> None:
        """Start the writer unless it is running. The first write in a process does this."""
        with self._lock:
            if not (self._writer and self._writer.is_alive()):
                self._writer = threading.Thread(target=self._serve, name="recorder", daemon=True)
                self._writer.start()

    def append(
        self,
        pending: Sequence[PendingRecord],
        retry_key: RetryKey | None = None,
        catalogue_version: int | None = None,
        also: Also | None = None,
    ) -> list[Record]:
        """Return the records once they are all committed.

        If the catalogue is no longer at `catalogue_version`, nothing is stored and the list is
        empty. `also` stores more in the same commit, unless the records were stored before.
        """
        job = _Job(pending, retry_key, catalogue_version, also)
        with self._lock:
            self.start()
            self._waiting.put(job)
        outcome = job.outcome.get()
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def close(self) -> None:
        with self._lock:
            if self._writer and self._writer.is_alive():
                self._waiting.put(None)
                self._writer.join()

    def _serve(self) -> None:
        is_busy = False
        while True:
            waiting = [self._waiting.get()]
            # Under load, let the requests being computed finish and join: a commit costs the
            # processor as much as several calculations. A lone caller is never kept waiting.
            while True:
                if is_busy:
                    time.sleep(_GROUP_DELAY)
                if self._waiting.empty():
                    break
                waiting += [self._waiting.get() for _ in range(self._waiting.qsize())]
            if jobs := [job for job in waiting if job]:
                self._commit(jobs)
            if len(jobs) < len(waiting):
                return
            is_busy = len(jobs) > 1 or not self._waiting.empty()
            del waiting, jobs  # or an idle writer would keep its last documents alive

    def _commit(self, jobs: list[_Job]) -> None:
        try:
            with self._database.write(Lock.CHAIN, confirm_schema=False) as connection:
                outcomes = _insert(connection, jobs)
        except Exception as error:
            # One bad job must not fail its neighbours. But a commit that the database left
            # unanswered may have happened, and must not be repeated.
            for job in jobs:
                if len(jobs) == 1 or isinstance(error, Unavailable):
                    job.outcome.put(error)
                else:
                    self._commit([job])
        else:
            for job, records in zip(jobs, outcomes, strict=True):
                job.outcome.put(records)


def _insert(connection: sa.Connection, jobs: list[_Job]) -> list[list[Record]]:
    schema, catalogue_version, sequence, last_hash = connection.execute(_BEFORE_COMMIT).one()
    confirm(schema)
    last = Checkpoint(0, GENESIS) if sequence is None else Checkpoint(sequence, last_hash)
    now = timestamp()
    rows: RowsByTable = {table: [] for table in _TABLES}
    outcomes: list[list[Record]] = []
    ended: set[int] = set()
    for job in jobs:
        records = earlier_records(connection, job.retry_key) if job.retry_key else []
        if not records and job.catalogue_version in (None, catalogue_version):
            known: dict[bytes, bytes] = {}  # real ids and hashes, by their stand-ins
            for new in job.pending:
                record = _chain(_filled_in(new, known) if known else new, last, now, rows)
                records.append(record)
                if new.stand_ins:
                    its_id, its_hash = map(str.encode, new.stand_ins)
                    known |= {its_id: record.id.encode(), its_hash: record.hash.encode()}
                last = Checkpoint(record.sequence, record.hash)
                for record_id, state in new.index.states:
                    place = last.sequence, now
                    if record_id != ITSELF:
                        place = place_if_current(connection, record_id, ended)
                        ended.add(place[0])
                    rows[models.states].append((*place, state, last.sequence))
            if job.also:
                job.also(connection, records)
            if job.retry_key:
                # A key sent twice in one group violates the primary key; each is then retried.
                rows[models.idempotency_keys].append(job.retry_key.row(records))
        outcomes.append(records)
    for table, values in rows.items():
        insert_rows(connection, table, values)
    return outcomes


def _filled_in(new: PendingRecord, known: dict[bytes, bytes]) -> PendingRecord:
    content = _ID_OR_HASH.sub(lambda found: known.get(found[0], found[0]), new.content)
    return replace(new, content=content)


def _chain(new: PendingRecord, last: Checkpoint, now: str, rows: RowsByTable) -> Record:
    record_id, sequence, index = _time_ordered_id(), last.sequence + 1, new.index
    document = f'{{"id":"{record_id}","created_at":"{now}",'.encode() + memoryview(new.content)[1:]
    record = Record(record_id, sequence, link(last.hash, document), document)
    stamp = sequence, record_id, index.kind, now, index.created_by
    rows[models.calculations].append(
        (*stamp, index.label, index.project, index.summary, record.hash, document)
    )
    for table, used in (
        (models.material_uses, index.materials),
        (models.assembly_uses, index.assemblies),
    ):
        rows[table] += [(used_id, now, sequence, revision) for used_id, revision in used]
    return record


def _time_ordered_id() -> str:
    """Return a version 7 UUID: new ids land at the end of their index, however large it is."""
    bits = random.getrandbits(80) & ~(0xF << 76 | 0x3 << 62)  # an id is no secret
    digits = f"{time.time_ns() // 10**6:012x}{0x7 << 76 | 0x2 << 62 | bits:020x}"
    return f"{digits[:8]}-{digits[8:12]}-{digits[12:16]}-{digits[16:20]}-{digits[20:]}"
