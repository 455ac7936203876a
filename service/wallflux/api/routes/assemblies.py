"""Routes for saved assemblies."""

from collections.abc import Sequence
from typing import Any

from flask import Response, request

from wallflux.access.roles import AUTHORS, READERS
from wallflux.api.http import paging
from wallflux.api.http.answers import page_of
from wallflux.api.http.bodies import answer
from wallflux.api.http.routing import Call, Routes
from wallflux.api.routes import catalogue_items
from wallflux.api.routes.catalogue_answers import StoredAssembly
from wallflux.calculations.assembly.request import EXAMPLE_ASSEMBLY
from wallflux.calculations.heat_flow import nominal
from wallflux.catalogue import revisions
from wallflux.catalogue.assembly_schemas import AssemblySchema
from wallflux.catalogue.kinds import ASSEMBLY
from wallflux.errors import Json
from wallflux.fields import Flag
from wallflux.lanes import never_restarted

routes = Routes("Assemblies")


class ListQuery(paging.PageQuery):
    retired = Flag("List the retired ones instead.", load_default=False)


def _checked(call: Call, body: Any) -> Json:
    return nominal.checked(call.services.catalogue.view(), call.caller, body)


def _figures(call: Call, saved: Sequence[Json]) -> list[Json]:
    with never_restarted(has_stored=request.method not in ("GET", "HEAD")):
        return nominal.figures(call.services.catalogue.view(), call.caller, saved)


_ASSEMBLIES = catalogue_items.Resource(
    ASSEMBLY,
    "/v1/assemblies",
    AUTHORS,
    AssemblySchema(),
    EXAMPLE_ASSEMBLY,
    StoredAssembly,
    _checked,
    _figures,
)


@routes("GET", _ASSEMBLIES.path, READERS, query=ListQuery(), answer=page_of(StoredAssembly))
def list_assemblies(call: Call) -> Response:
    """List assemblies."""
    [after], query = paging.position(call.query, str) or [""], call.query
    wanted = revisions.listed(ASSEMBLY, query["retired"], after, call.caller.confined_to)
    with call.services.database.read() as connection:
        limit = revisions.count_within_size(connection, ASSEMBLY, wanted, query["limit"])
        found = revisions.read(connection, ASSEMBLY, wanted.limit(limit + 1))
    saved, cursor = paging.page(found, {"limit": limit}, lambda assembly: [assembly["id"]])
    return answer({"items": _ASSEMBLIES.shown(call, saved), "next_cursor": cursor})


catalogue_items.add_item_routes(routes, _ASSEMBLIES)
