"""One database, SQLite or PostgreSQL, behind the same three kinds of transaction.

Connections are in autocommit, so a plain read costs one round trip, and transactions begin
explicitly. A write holds a lock from its start: it can read, decide and insert without a race.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from enum import IntEnum
from pathlib import Path

import sqlalchemy as sa

from wallflux.errors import Refusal
from wallflux.messages import Message
from wallflux.settings import Settings
from wallflux.storage.engines import LOCK_TIMEOUT, parse_url, postgres_engine, sqlite_engine
from wallflux.storage.versions import STORED_SCHEMA, confirm
from wallflux.storage.writer_lock import WriterLock

_WRITER_WAIT, _MIGRATION_WAIT = 10, 60  # seconds, for another process that writes a SQLite file


class Lock(IntEnum):
    """What a write excludes on PostgreSQL. On SQLite every write excludes every other."""

    SCHEMA = 0x57464C01
    CATALOGUE = 0x57464C02
    CHAIN = 0x57464C03
    ASSEMBLIES = 0x57464C04
    KEYS = 0x57464C05


class DatabaseError(Refusal):
    def __init__(self, status: int, code: str, detail: Message, cause: object) -> None:
        super().__init__(status, code, detail)
        self.cause = (str(cause).strip() or type(cause).__name__).splitlines()[0]


class Unavailable(DatabaseError):
    """The database is down, full, locked, read-only or corrupt, or denies permission."""

    def __init__(self, cause: object, detail: Message | None = None) -> None:
        detail = detail or Message("database.unavailable")
        super().__init__(503, "database_unavailable", detail, cause)


def _is_bad_statement(error: sa.exc.DBAPIError) -> bool:
    """Return whether the SQL itself is at fault, so that retrying cannot help."""
    if state := str(getattr(error.orig, "sqlstate", None) or ""):
        return state.startswith("42") and state != "42501"  # 42501 is a denied permission
    on_sqlite = getattr(error.orig, "sqlite_errorname", "") == "SQLITE_ERROR"
    return bool(error.statement) and (on_sqlite or isinstance(error, sa.exc.ProgrammingError))


class Database:
    def __init__(self, url: str | sa.URL, connections: int = Settings.database_connections) -> None:
        self.url = parse_url(url)
        self.written_at = -math.inf  # on the monotonic clock
        self.write_failure: str | None = None  # why the last write failed, if it did
        self._queues = {lock: threading.Lock() for lock in Lock}
        self.file: Path | None = None
        self._writer_lock: WriterLock | None = None
        if self.url.get_backend_name() == "sqlite":
            self.file = Path(self.url.database or "").expanduser().resolve()
            self._writer_lock = WriterLock(self.file)
            self.engine = sqlite_engine(self.url.set(database=str(self.file)), connections)
        else:
            self.engine = postgres_engine(self.url, connections)

    def __str__(self) -> str:
        return str(self.file or self.url.set(query={}).render_as_string(hide_password=True))

    def close(self) -> None:
        self.engine.dispose()
        if self._writer_lock:
            self._writer_lock.close()

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except (sa.exc.IntegrityError, sa.exc.DataError):
            raise
        except sa.exc.DBAPIError as error:
            if _is_bad_statement(error):
                detail = Message("database.bad_statement")
                raise DatabaseError(500, "internal_error", detail, error.orig) from error
            raise Unavailable(error.orig) from error
        except sa.exc.TimeoutError as error:
            raise Unavailable(error) from error

    @contextmanager
    def snapshot(self) -> Iterator[sa.Connection]:
        """Read everything as it was at one instant, while writers carry on."""
        with self.read() as connection:
            begin = "BEGIN" if self.file else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
            connection.exec_driver_sql(begin)
            yield connection

    @contextmanager
    def write(self, lock: Lock, confirm_schema: bool = True) -> Iterator[sa.Connection]:
        """Commit durably if the block ends well; otherwise store nothing.

        Without `confirm_schema`, the block must confirm it, in a query that it makes anyway.
        """
        with self._queue_for(lock), self.writing(lock) as connection:
            connection.exec_driver_sql(
                "BEGIN IMMEDIATE" if self.file else f"BEGIN; SELECT pg_advisory_xact_lock({lock})"
            )
            if confirm_schema and lock is not Lock.SCHEMA:
                confirm(connection.scalar(STORED_SCHEMA))
            yield connection
            connection.commit()

    @contextmanager
    def _queue_for(self, lock: Lock) -> Iterator[None]:
        """Queue before taking a connection, or writers behind an import would exhaust the pool."""
        if not self._queues[lock].acquire(timeout=-1 if self.file else LOCK_TIMEOUT):
            raise Unavailable(f"another write has held its lock for {LOCK_TIMEOUT} s")
        try:
            yield
        finally:
            self._queues[lock].release()

    @contextmanager
    def writing(self, lock: Lock = Lock.CHAIN) -> Iterator[sa.Connection]:
        """Yield a connection to write on, in no transaction yet. /readyz uses the outcome."""
        try:
            with self.file_lock(lock), self.read() as connection:
                yield connection
        except DatabaseError as error:
            self.write_failure = error.cause
            raise
        self.written_at, self.write_failure = time.monotonic(), None

    @contextmanager
    def file_lock(self, lock: Lock = Lock.CHAIN) -> Iterator[None]:
        """Keep out every other writer of a SQLite file."""
        with ExitStack() as stack:
            if self._writer_lock:
                try:
                    seconds = _MIGRATION_WAIT if lock is Lock.SCHEMA else _WRITER_WAIT
                    stack.enter_context(self._writer_lock.held(seconds))
                except OSError as error:
                    raise Unavailable(error) from error
            yield
