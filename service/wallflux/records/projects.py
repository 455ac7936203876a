"""Projects, which are their current records."""

from collections.abc import Iterator

import sqlalchemy as sa

from wallflux.audit.listing import Filter
from wallflux.audit.models import calculations
from wallflux.audit.states import STATE
from wallflux.errors import Json
from wallflux.records import recall
from wallflux.records.changes import Changes


def projects(changes: Changes, owner: str | None, after: str | None) -> Iterator[Json]:
    """Yield each project that has a record other than a draft, by name, with its counts."""
    columns = calculations.c
    owned = [] if owner is None else [columns.created_by == owner]
    kept = sa.select(columns.project).where(*owned, STATE != "draft")
    while True:
        later = columns.project.is_not(None) if after is None else columns.project > after
        with changes.catalogue.database.read() as connection:
            after = connection.scalar(kept.where(later).order_by(columns.project).limit(1))
            if after is None:
                return
            counted = sa.select(sa.func.count()).where(columns.project == after, *owned)
            current = connection.scalar(counted.where(STATE == "current"))
        wanted = Filter(project=after, created_by=owner)
        yield {
            "name": after,
            "current": current,
            "outdated": recall.count_outdated(changes, wanted),
        }
