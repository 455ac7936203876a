"""The routes that materials, air films and assemblies share: create, read, revise, retire."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import or_
from typing import Any

from flask import Response

from wallflux.access.roles import READERS
from wallflux.api.http import paging
from wallflux.api.http.answers import page_of, versioned_page_of
from wallflux.api.http.bodies import answer, json_body
from wallflux.api.http.routing import Call, Routes
from wallflux.api.routes import conditions
from wallflux.catalogue import editing, revisions
from wallflux.catalogue.cache import CatalogueView
from wallflux.catalogue.revisions import Kind
from wallflux.errors import Json, invalid
from wallflux.fields import Count, Schema
from wallflux.members import Shape, in_units, members
from wallflux.messages import Message
from wallflux.records import recall
from wallflux.storage.database import Lock
from wallflux.units import UNITS

_CONDITIONS = ["If-Match", "If-None-Match"]


class RevisionQuery(Schema):
    revision = Count("An older revision.", 1)


@dataclass(frozen=True)
class Resource:
    kind: Kind
    path: str
    editors: frozenset[str]
    body: Schema
    example: Json
    shape: Shape
    checked: Callable[[Call, Any], Json]  # validates a body; returns its content, with an id
    # The computed members of each answer.
    extras: Callable[[Call, Sequence[Json]], list[Json]] = lambda call, things: [{} for _ in things]
    read_query: type[Schema] = RevisionQuery
    change_warnings: Callable[[Json, Json], list[Json]] = lambda old, new: []
    is_cached: bool = False  # only if `extras` depends on nothing but the catalogue
    settle: editing.Settle = lambda connection, old, sent, author: sent
    original: Callable[[Call, Json], Json | None] = lambda call, body: None  # of a copy

    def newest(self, call: Call, view: CatalogueView, ids: Sequence[str]) -> list[Json]:
        """Return the answers for their newest revisions, from the cache. Do not mutate them."""
        system = call.query.get("units", "si")
        return view.answers(self.kind, ids, system, lambda thing: self.shown(call, [thing])[0])

    def shown(self, call: Call, things: Sequence[Json]) -> list[Json]:
        system = call.query.get("units", "si")
        declared = members(self.shape)
        blank: Json = {n: [] if m.is_list else None for n, m in declared.items() if not m.optional}
        return [
            in_units(self.shape, blank | {n: v for n, v in each.items() if n in declared}, system)
            | {"units": UNITS[system]}
            for each in map(or_, things, self.extras(call, things))
        ]

    def one(self, call: Call, thing: Json, status: int = 200, old: Json | None = None) -> Response:
        [shown] = self.shown(call, [thing])
        if old:
            shown["warnings"] += self.change_warnings(old, thing)
        if old and status == 200 and old["revision"] != thing["revision"]:
            shown["warnings"] += recall.about_revising(call.services, call.caller, {thing["id"]})
        headers = conditions.etag(thing)
        if status == 201:
            headers["Location"] = f"{self.path}/{thing['id']}"
        return answer(shown, status, headers)


def add_item_routes(routes: Routes, resource: Resource) -> None:
    kind, item = resource.kind, f"{resource.path}/<id>"
    noun = f"{'an' if kind.noun[0] == 'a' else 'a'} {kind.noun}"
    slug = kind.noun.replace(" ", "_")
    written: Json = {"body": resource.body, "example": resource.example, "answer": resource.shape}

    @routes(
        "POST",
        resource.path,
        resource.editors,
        name=f"create_{slug}",
        summary=f"Create {noun}.",
        status=201,
        **written,
    )
    def create(call: Call) -> Response:
        body = json_body(call)
        new, original = resource.checked(call, body), resource.original(call, body)
        created = editing.create(
            call.services.database, kind, new, call.caller.name, resource.settle, original
        )
        return resource.one(call, created, 201, original)

    @routes(
        "GET",
        item,
        READERS,
        name=f"get_{slug}",
        summary=f"Read {noun}.",
        query=resource.read_query(),
        headers=["If-None-Match"],
        answer=resource.shape,
    )
    def read(call: Call, id: str) -> Response:
        is_cached = resource.is_cached and "revision" not in call.query
        cached = resource.newest(call, call.services.catalogue.view(), [id]) if is_cached else []
        thing = cached[0] if cached else stored(call, kind, id)
        if conditions.is_not_modified(call, kind, thing):
            return Response(status=304, headers=conditions.etag(thing))
        return answer(thing, 200, conditions.etag(thing)) if cached else resource.one(call, thing)

    @routes(
        "PUT",
        item,
        resource.editors,
        name=f"revise_{slug}",
        summary=f"Revise {noun}.\n\nThe body is the whole new revision. The old ones stay.",
        headers=_CONDITIONS,
        **written,
    )
    def revise(call: Call, id: str) -> Response:
        old, body = stored(call, kind, id), json_body(call)
        if isinstance(body, dict) and str(body.setdefault("id", id)).lower() != id:
            raise invalid("/id", Message("http.id_changed"))
        revised = _revise(call, resource, id, resource.checked(call, body))
        return resource.one(call, revised, old=old)

    @routes(
        "DELETE",
        item,
        resource.editors,
        name=f"retire_{slug}",
        summary=f"Retire {noun}.\n\nIt leaves the lists, and using it gives a warning.",
        headers=_CONDITIONS,
        status=204,
    )
    def retire(call: Call, id: str) -> Response:
        _revise(call, resource, id, None)
        return Response(status=204)

    @routes(
        "GET",
        f"{item}/revisions",
        READERS,
        name=f"list_{slug}_revisions",
        summary=f"List who changed {noun}, what and when, oldest first.",
        query=paging.PageQuery(),
        answer=(versioned_page_of if kind.lock is Lock.CATALOGUE else page_of)(resource.shape),
    )
    def list_revisions(call: Call, id: str) -> Response:
        stored(call, kind, id)
        [after] = paging.position(call.query, int) or [0]
        with call.services.database.read() as connection:
            wanted = revisions.since(kind, id, after)
            limit = revisions.count_within_size(connection, kind, wanted, call.query["limit"])
            found = revisions.history(connection, kind, id, after, limit + 1)
        things, cursor = paging.page(found, {"limit": limit}, lambda thing: [thing["revision"]])
        return answer({"items": resource.shown(call, things), "next_cursor": cursor})


def stored(call: Call, kind: Kind, thing_id: str) -> Json:
    with call.services.database.read() as connection:
        return revisions.get(
            connection, kind, thing_id, call.query.get("revision"), call.caller.confined_to
        )


def _revise(call: Call, resource: Resource, thing_id: str, new: Json | None) -> Json:
    kind, database, caller = resource.kind, call.services.database, call.caller
    expected = conditions.expected(kind, lambda: stored(call, kind, thing_id))
    return editing.revise(
        database, kind, thing_id, new, caller.name, caller.confined_to, expected, resource.settle
    )
