"""Materials and films held in memory, without ever being stale.

Every change raises one version number in the database. A cached view is relied on only if that
number, read after the request arrived, is unchanged: so the next request on any worker sees it.
"""

import threading
from collections.abc import Callable, Sequence

from wallflux.catalogue import bases, revisions
from wallflux.catalogue.derived import Cached
from wallflux.catalogue.kinds import MATERIAL
from wallflux.catalogue.revisions import Kind
from wallflux.catalogue.search.index import MaterialIndex, read_index
from wallflux.errors import Json
from wallflux.physics.budget import check_time
from wallflux.storage.database import Database

_MOST_VALUES_HELD = 50_000
_NOT_RECORDED = ("aliases", "typical_for", "second_sources")  # no result depends on them


class CatalogueView:
    """The catalogue at one version or later, read as needed. Do not change what it returns."""

    def __init__(self, database: Database, version: int) -> None:
        self.database, self.version, self.values_held = database, version, 0
        self._things: dict[tuple[str, str, int | None], Json] = {}
        self._answers: dict[tuple[str, str, str], Json] = {}
        self._index: MaterialIndex | None = None
        self._indexing = threading.Lock()

    def find(self, kind: Kind, thing_id: str, revision: int | None = None) -> Json | None:
        """Return a material or film as a record states it: its content, id and revision."""
        thing = self._own(kind, thing_id, revision)
        if thing is None or "base_material_id" not in thing:
            return thing
        if (key := ("completed", thing_id, revision)) not in self._things:
            self.values_held += 15
            self._things[key] = Cached(bases.completed(thing, self.base))
        return self._things[key]

    def base(self, material_id: str) -> Json | None:
        """Return a material's newest revision, with its own figures alone."""
        return self._own(MATERIAL, material_id, None)

    def _own(self, kind: Kind, thing_id: str, revision: int | None) -> Json | None:
        key = (kind.noun, thing_id, revision)
        if cached := self._things.get(key):
            return cached
        check_time()  # here alone, since reading that clock costs more than the cache does
        with self.database.read() as connection:
            stored = revisions.find(connection, kind, thing_id, revision)
        return stored and self._kept(key, stored)

    def read_ahead(self, kind: Kind, ids: Sequence[str]) -> None:
        """Make finding the newest revisions of these cost no query each."""
        if new := sorted({each for each in ids if (kind.noun, each, None) not in self._things}):
            with self.database.read() as connection:
                for thing_id, stored in revisions.current(connection, kind, new).items():
                    self._kept((kind.noun, thing_id, None), stored)

    def answers(
        self, kind: Kind, ids: Sequence[str], form: str, show: Callable[[Json], Json]
    ) -> list[Json]:
        """Return the newest revisions of those that exist, as `show` makes them for this form."""
        if new := [each for each in ids if (kind.noun, each, form) not in self._answers]:
            with self.database.read() as connection:
                found = revisions.current(connection, kind, new)
            for thing_id, stored in found.items():
                self.values_held += 15 + len(stored.get("conductivity_curve", ()))
                self._answers[kind.noun, thing_id, form] = show(stored)
        return [held for each in ids if (held := self._answers.get((kind.noun, each, form)))]

    def _kept(self, key: tuple[str, str, int | None], stored: Json) -> Json:
        thing = {"id": stored["id"], "revision": stored["revision"]} | revisions.content(stored)
        for name in _NOT_RECORDED:
            thing.pop(name, None)
        self.values_held += 5 + len(thing.get("conductivity_curve", ()))
        return self._things.setdefault(key, Cached(thing))

    def index(self) -> MaterialIndex:
        with self._indexing:
            if self._index is None:
                with self.database.snapshot() as connection:
                    self._index = read_index(connection)
            return self._index


class Catalogue:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._view = CatalogueView(database, version=-1)

    def view(self) -> CatalogueView:
        with self._database.read() as connection:
            version = revisions.version(connection)
        return self._view_at(version)

    def last_view(self) -> CatalogueView:
        """Return a view that may be stale. Confirm its version before relying on what it gave."""
        return self._view_at(self._view.version) if self._view.version >= 0 else self.view()

    def _view_at(self, version: int) -> CatalogueView:
        view = self._view
        if view.version != version or view.values_held > _MOST_VALUES_HELD:
            view = self._view = CatalogueView(self._database, version)
        return view
