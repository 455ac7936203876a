"""Creating, revising and retiring one thing, each in its own transaction."""

from collections.abc import Iterable

from wallflux.catalogue import revisions
from wallflux.catalogue.revisions import Kind
from wallflux.errors import Fault, Json, Refusal, quoted
from wallflux.storage.database import Database


def create(database: Database, kind: Kind, new: Json, author: str) -> Json:
    with database.write(kind.lock) as connection:
        if revisions.find(connection, kind, new["id"]):
            detail = f"The {kind.noun} {quoted(new['id'])} exists. Revise it with PUT."
            raise Refusal(409, "already_exists", detail, [Fault("/id", detail)])
        revisions.add(connection, kind, [(None, new)], author)
        return revisions.get(connection, kind, new["id"])


def revise(
    database: Database,
    kind: Kind,
    thing_id: str,
    new: Json | None,
    author: str,
    owner: str | None = None,
    expected: Iterable[str] | None = None,
) -> Json:
    """Add a revision with new content or, given None, one that retires the thing."""
    with database.write(kind.lock) as connection:
        old = revisions.get(connection, kind, thing_id, owner=owner)
        revisions.check_expected(kind, old, expected)
        if new is None and old["retired"]:
            return old
        content = revisions.content(old) | {"retired": True} if new is None else new
        revisions.add(connection, kind, [(old, content | {"id": thing_id})], author)
        return revisions.get(connection, kind, thing_id)
