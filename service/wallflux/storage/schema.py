"""What the table definitions share."""

from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

Query = sa.Select[*tuple[Any, ...]]
SqlRow = sa.Row[*tuple[Any, ...]]
SqlRows = sa.Result[*tuple[Any, ...]]

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)


def as_dict(row: SqlRow) -> dict[str, Any]:
    """Return a row with plain strings for keys: orjson refuses SQLAlchemy's subclass."""
    return dict(zip(map(str, row._fields), row, strict=True))


def timestamp(moment: datetime | None = None) -> str:
    """Return a moment, or now, as fixed-width UTC text: it sorts and hashes alike everywhere."""
    utc = moment.astimezone(UTC) if moment else datetime.now(UTC)
    return utc.isoformat(timespec="microseconds").replace("+00:00", "Z")
