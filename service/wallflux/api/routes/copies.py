"""Keeping a client's copy of the catalogue up to date: its version, ETags and `changed_since`.

The version is read before the items, so a copy may be sent a change twice but never misses one.
"""

from flask import Response, request

from wallflux import __version__
from wallflux.api.http import paging
from wallflux.api.http.bodies import answer
from wallflux.catalogue.cache import CatalogueView
from wallflux.catalogue.models import catalogue_history
from wallflux.errors import Fault, Json, Refusal
from wallflux.fields import Count, Flag
from wallflux.messages import Message


class ChangesQuery(paging.PageQuery):
    retired = Flag(
        "List the retired ones instead. changed_since alone lists both.", load_default=False
    )
    changed_since = Count("An earlier answer's catalogue_version, or 0 for all.", 0, 2**53)


def filters(query: Json, view: CatalogueView) -> Json:
    """Return the query as filters, in which `retired` is None for both kinds."""
    if "changed_since" not in query:
        return query
    if since := query["changed_since"]:
        with view.database.read() as connection:
            wanted = catalogue_history.select().where(catalogue_history.c.version == since)
            if connection.scalar(wanted) is None:
                detail = Message("look_up.unknown_version", version=str(since))
                raise Refusal(410, "unknown_version", detail, [Fault("/changed_since", detail)])
    retired = query["retired"] if "retired" in request.args else None
    return query | {"retired": retired, "changed_since": since or -1}


def etag(view: CatalogueView) -> dict[str, str]:
    return {"ETag": f'"{view.version}-{__version__}"'}  # a release may add members


def not_modified(view: CatalogueView) -> Response | None:
    is_same = request.if_none_match.contains_weak(etag(view)["ETag"].strip('"'))
    return Response(status=304, headers=etag(view)) if is_same else None


def page(items: list[Json], cursor: str | None, view: CatalogueView) -> Response:
    body = {"items": items, "next_cursor": cursor, "catalogue_version": view.version}
    return answer(body, 200, etag(view))
