"""Routes for air films."""

from typing import Any

from flask import Response

from wallflux.access.roles import ADMINS, READERS
from wallflux.api.http import paging
from wallflux.api.http.answers import versioned_page_of
from wallflux.api.http.routing import Call, Routes
from wallflux.api.routes import catalogue_items, copies
from wallflux.api.routes.catalogue_answers import StoredAirFilm
from wallflux.calculations.assembly.resolving import Resolver
from wallflux.catalogue import revisions
from wallflux.catalogue.kinds import AIR_FILM
from wallflux.catalogue.schemas import AirFilmSchema
from wallflux.errors import Json
from wallflux.fields import load

routes = Routes("Air films")
_SCHEMA = AirFilmSchema()


def _checked(call: Call, body: Any) -> Json:
    film = load(_SCHEMA, body)
    resolver = Resolver(call.services.catalogue.view(), call.caller)
    resolver.film_resistances(film, "/equivalent_material_id")
    return film


_AIR_FILMS = catalogue_items.Resource(
    AIR_FILM,
    "/v1/air-films",
    ADMINS,
    _SCHEMA,
    {"name": "Windy site", "outside_coefficient": 40, "inside_coefficient": 8, "source": "Survey"},
    StoredAirFilm,
    _checked,
)


@routes(
    "GET",
    _AIR_FILMS.path,
    READERS,
    query=copies.ChangesQuery(),
    headers=["If-None-Match"],
    answer=versioned_page_of(StoredAirFilm),
)
def list_air_films(call: Call) -> Response:
    """List air films."""
    view = call.services.catalogue.view()
    if unchanged := copies.not_modified(view):
        return unchanged
    query = copies.filters(call.query, view)
    [after] = paging.position(query, str) or [""]
    wanted = revisions.listed(AIR_FILM, query["retired"], after, None)
    if "changed_since" in query:
        wanted = wanted.where(AIR_FILM.head.c.version > query["changed_since"])
    with call.services.database.read() as connection:
        found = revisions.read(connection, AIR_FILM, wanted.limit(query["limit"] + 1))
    films, cursor = paging.page(found, query, lambda film: [film["id"]])
    return copies.page(_AIR_FILMS.shown(call, films), cursor, view)


catalogue_items.add_item_routes(routes, _AIR_FILMS)
