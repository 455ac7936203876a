"""Finding the outdated records without reading the whole log.

The indexes give the records that used a revision whose figures have since changed. Only those are
read, and judged by `changes`.
"""

import heapq
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import groupby, islice

import sqlalchemy as sa

from wallflux import limits
from wallflux.access.roles import Caller
from wallflux.audit import listing, models
from wallflux.audit.chain import head
from wallflux.audit.listing import Filter, Place
from wallflux.audit.queries import contains
from wallflux.catalogue import bases, credits, revisions
from wallflux.catalogue.cache import CatalogueView
from wallflux.catalogue.kinds import AIR_FILM, ASSEMBLY, MATERIAL
from wallflux.catalogue.revisions import Kind
from wallflux.errors import Json, warning
from wallflux.lanes import never_restarted
from wallflux.messages import Message
from wallflux.records import figures_used
from wallflux.records.changes import Changes
from wallflux.records.items import items_at
from wallflux.services import Services
from wallflux.storage.database import Database
from wallflux.storage.schema import SqlRow, timestamp

# A record that was being calculated during a revision is stored after it, perhaps by another clock.
_LATEST_USE = timedelta(hours=1)
_USES = {MATERIAL.noun: models.material_uses, ASSEMBLY.noun: models.assembly_uses}
_EARLIER_RELEASES = (b'"engine_version":"0.1.0"', b'"engine_version":"0.2.0"')
_AT_ONCE = 64


def items(
    changes: Changes, wanted: Filter, outdated: bool | None, only: Collection[str] | None = None
) -> Iterator[Json]:
    """Yield the list's items, newest first. `only` are the ids of the changes to look for."""
    database = changes.catalogue.database
    sources = _suspects(changes, wanted, only) if outdated else [wanted]
    merged = heapq.merge(*(_places(database, each) for each in sources), reverse=True)
    places = (place for place, _ in groupby(merged))
    while sequences := [sequence for _, sequence in islice(places, _AT_ONCE)]:
        for item in items_at(changes, sequences):
            is_touched = only is None or any(each["id"] in only for each in item["changes"])
            if outdated in (None, item["outdated"]) and is_touched:
                yield item


def count_outdated(changes: Changes, wanted: Filter, only: Collection[str] | None = None) -> int:
    """Count the current ones, up to a limit."""
    found = items(changes, replace(wanted, state="current"), True, only)
    return sum(1 for _ in islice(found, limits.COUNTED))


def about_revising(services: Services, caller: Caller, ids: Collection[str] | None) -> list[Json]:
    """Return a warning if these things, just revised, have outdated any current record."""
    wanted = Filter(created_by=caller.confined_to)
    with never_restarted(has_stored=True):
        count = count_outdated(Changes(services.catalogue.view()), wanted, ids)
    return [warning(Message("records_outdated", count=count))] if count else []


def about_table(services: Services, caller: Caller, outcome: Json) -> list[Json]:
    ids = {change["id"] for change in outcome["changes"] if change["action"] == "revise"}
    if outcome["dry_run"] or not outcome["revised"]:
        return []
    return about_revising(services, caller, ids if len(ids) == outcome["revised"] else None)


def _places(database: Database, wanted: Filter) -> Iterator[Place]:
    while True:
        with database.read() as connection:
            page = listing.places(connection, wanted, _AT_ONCE)
        yield from page
        if len(page) < _AT_ONCE:
            return
        wanted = replace(wanted, before=page[-1])


def _suspects(changes: Changes, wanted: Filter, only: Collection[str] | None) -> Iterator[Filter]:
    """Yield filters that between them pass every outdated record."""
    catalogue = changes.catalogue
    for kind in (MATERIAL, AIR_FILM, ASSEMBLY):
        for newest in _revised_and_used(catalogue, kind):
            thing_id = newest.id
            if (only is None or thing_id in only) and (old := _stale(changes, kind, newest)):
                latest = timestamp(datetime.fromisoformat(newest.created_at) + _LATEST_USE)
                bounded = replace(wanted, until=min(wanted.until or latest, latest))
                if kind is AIR_FILM:  # seldom revised, so no index is kept up for it
                    yield replace(bounded, containing=f'{{"id":"{thing_id}",'.encode())
                else:
                    yield replace(bounded, using=(_USES[kind.noun], thing_id, old))
    if wanted.kind in (None, "building"):  # which may rest on other records
        yield replace(wanted, kind="building", containing=b'"record":{')
    if only is None:
        last = _last_of_old_releases(catalogue)
        for some in revisions.chunks(_by_old_methods(catalogue.database, last)) if last else ():
            yield replace(wanted, sequences=some)


def _revised_and_used(catalogue: CatalogueView, kind: Kind) -> Sequence[SqlRow]:
    columns = kind.revisions.c
    query = revisions.select_current(kind).where(kind.head.c.revision > 1)
    if (uses := _USES.get(kind.noun)) is not None:
        used = sa.select(uses.c.id).where(uses.c.id == kind.head.c.id).limit(1)
        query = query.where(used.scalar_subquery().is_not(None))
    query = query.with_only_columns(
        columns.id, columns.revision, columns.created_at, columns.shipped
    )
    with catalogue.database.read() as connection:
        return connection.execute(query).all()


def _stale(changes: Changes, kind: Kind, row: SqlRow) -> frozenset[int]:
    """Return the revisions whose figures are not those of the newest, which is the row's."""
    thing_id, newest = row.id, row.revision

    def differs(revision: int) -> bool:
        if kind is ASSEMBLY:
            then, now = (changes.saved(thing_id, each) for each in (revision, newest))
            return bool(figures_used.of_assembly(then) != figures_used.of_assembly(now))
        then, now = (changes.catalogue.find(kind, thing_id, each) for each in (revision, newest))
        if kind is AIR_FILM:
            return figures_used.of_film(then or {}) != figures_used.of_film(now or {})
        return _material_differs(then or {}, now or {}, row.shipped)

    return frozenset(filter(differs, range(1, newest)))


def _material_differs(then: Json, now: Json, is_shipped: bool) -> bool:
    if figures_used.differing(then, now, frozenset(credits.FIGURES)):
        return True
    if is_shipped and "base_material_id" not in then:  # no earlier release could estimate k(T)
        return False
    if then.get("base_material_id") != now.get("base_material_id"):
        return True
    # As a base, it may lend a figure that it lacked, in place of a farther base's.
    return (
        "base_material_id" in now
        and bases.own_figures(then).keys() != bases.own_figures(now).keys()
    )


def _last_of_old_releases(catalogue: CatalogueView) -> int:
    """Return how many records the releases before the corrected methods stored. They come first."""
    with catalogue.database.read() as connection:

        def is_new(sequence: int) -> bool:
            is_old = sa.or_(*(contains(connection, each) for each in _EARLIER_RELEASES))
            return not connection.scalar(
                sa.select(is_old).where(models.calculations.c.sequence == sequence)
            )

        if is_new(1):
            return 0
        return bisect_left(range(1, head(connection).sequence + 1), True, key=is_new)


@lru_cache(maxsize=4)
def _by_old_methods(database: Database, last: int) -> list[int]:
    """Return the old records that a correction may touch. They never change, so once is enough."""
    sequence = models.calculations.c.sequence
    with database.read() as connection:
        has = [contains(connection, text) for text in (b'"requirement":{', b'"numerical"')]
        return list(connection.scalars(sa.select(sequence).where(sequence <= last, sa.or_(*has))))
