"""Connecting to SQLite and to PostgreSQL, and what Wallflux requires of each."""

import sqlite3
from typing import Any

import sqlalchemy as sa

from wallflux.messages import Message
from wallflux.settings import bad_setting

LEAST_SQLITE = (3, 32, 0)  # for statements of over 999 parameters
LOCK_TIMEOUT = 30  # seconds, on PostgreSQL, where an import or a migration may be what holds a lock
_BUSY_TIMEOUT = 5  # seconds, on SQLite; only for other programs, since our writers take turns
_ENGINE_OPTIONS = {
    "hide_parameters": True,  # or a logged traceback would hold users' data
    "isolation_level": "AUTOCOMMIT",
    "max_overflow": 0,
    "pool_timeout": 10,
    "pool_use_lifo": True,
}
_POSTGRES_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "2",
    "keepalives_count": "3",
    "tcp_user_timeout": "15000",
    "application_name": "wallflux",
}


def parse_url(text: str | sa.URL) -> sa.URL:
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        raise bad_setting(Message("setting.url.unreadable")) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg", query=_POSTGRES_DEFAULTS | dict(url.query))
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url.set(drivername="sqlite")
    raise bad_setting(Message("setting.url.not_durable"))


def sqlite_engine(url: sa.URL, connections: int) -> sa.Engine:
    if sqlite3.sqlite_version_info < LEAST_SQLITE:
        found, least = (".".join(map(str, v)) for v in (sqlite3.sqlite_version_info, LEAST_SQLITE))
        raise bad_setting(Message("setting.old_sqlite", found=found, least=least))
    engine = sa.create_engine(
        url, connect_args={"timeout": _BUSY_TIMEOUT}, pool_size=connections, **_ENGINE_OPTIONS
    )
    sa.event.listen(engine, "handle_error", _reconnect_if_read_only)

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        # Without recursive_triggers, REPLACE would delete a record unseen by the guard trigger.
        # Without fullfsync, macOS leaves a commit in the drive's cache.
        safety = ("synchronous=FULL", "fullfsync=ON", "foreign_keys=ON", "recursive_triggers=ON")
        for pragma in (*safety, "wal_autocheckpoint=4000", "journal_size_limit=67108864"):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def postgres_engine(url: sa.URL, connections: int) -> sa.Engine:
    try:
        engine = sa.create_engine(url, pool_pre_ping=True, pool_size=connections, **_ENGINE_OPTIONS)
    except ImportError:
        raise bad_setting(Message("setting.no_postgres_driver")) from None
    sa.event.listen(engine, "connect", _require_utf8, insert=True)  # before SQLAlchemy reads text
    sa.event.listen(engine, "handle_error", _reconnect_if_read_only)

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        # A head read after the lock must see the last commit, and an answer must outlive a crash.
        connection.execute(
            f"SET lock_timeout = '{LOCK_TIMEOUT}s';"
            "SET default_transaction_isolation = 'read committed';"
            "SELECT set_config('synchronous_commit', 'on', false)"
            " WHERE current_setting('synchronous_commit') = 'off'"
        )
        connection.commit()

    return engine


def _require_utf8(connection: Any, _: Any) -> None:
    stored, sent = (
        connection.pgconn.parameter_status(name).decode()
        for name in (b"server_encoding", b"client_encoding")
    )
    # SQL_ASCII keeps bytes as they come, so it serves those who have asked to send UTF-8.
    if stored != "UTF8" and (stored, sent) != ("SQL_ASCII", "UTF8"):
        connection.close()
        raise bad_setting(Message("setting.not_utf8", encoding=stored))
    if sent != "UTF8":
        connection.execute(b"SET client_encoding = 'UTF8'")
        connection.commit()


def _reconnect_if_read_only(context: sa.engine.ExceptionContext) -> None:
    """A connection that was opened read-only stays so, even once the database takes writes."""
    error = context.original_exception
    on_sqlite = getattr(error, "sqlite_errorname", "").startswith("SQLITE_READONLY")
    if on_sqlite or getattr(error, "sqlstate", None) == "25006":
        context.is_disconnect = True
