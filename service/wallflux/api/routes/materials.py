"""Routes for materials."""

from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import Any, cast

from flask import Response

from wallflux import units
from wallflux.access.roles import ADMINS, READERS
from wallflux.api.http import paging
from wallflux.api.http.answers import versioned_page_of
from wallflux.api.http.bodies import answer
from wallflux.api.http.routing import Call, Routes, UnitsQuery
from wallflux.api.routes import catalogue_items, copies
from wallflux.api.routes.catalogue_answers import Conductivity, StoredMaterial
from wallflux.calculations.assembly.inputs import ResolvedMaterial, followed_curve
from wallflux.calculations.assembly.request import conductivity_mode
from wallflux.catalogue import bases, inch_pound, settling
from wallflux.catalogue.kinds import MATERIAL
from wallflux.catalogue.plausibility import implausible
from wallflux.catalogue.schemas import MaterialSchema, curve_of
from wallflux.catalogue.search.entries import passes
from wallflux.catalogue.search.index import Hit
from wallflux.errors import Json, invalid, warning
from wallflux.fields import Flag, Id, Measure, Text, load
from wallflux.members import in_units
from wallflux.messages import Message
from wallflux.physics.curves import conductivity_at
from wallflux.units import UNITS

routes = Routes("Materials")
_SCHEMA = MaterialSchema()


class MaterialQuery(catalogue_items.RevisionQuery, UnitsQuery):
    pass


class SearchQuery(copies.ChangesQuery, UnitsQuery):
    q = Text(
        "A name, id, trade name or layer name; also in German, French or Spanish.",
        example="drywall",
    )
    category = Id("Such as insulation.")
    has_curve = Flag("Whether it has k(T).")
    typical = Flag("Whether it is the typical material of an everyday family.")
    for_moisture = Flag("Whether it has the vapour figure that a moisture check needs.")
    for_summer = Flag("Whether it has the density and specific heat that a summer check needs.")
    min_conductivity = Measure(units.CONDUCTIVITY, "")
    max_conductivity = Measure(units.CONDUCTIVITY, "")


class CurveQuery(MaterialQuery):
    conductivity_mode = conductivity_mode()


class ConductivityQuery(CurveQuery):
    temperature = Measure(units.TEMPERATURE, "", required=True)


def _checked(_: Call, body: Any) -> Json:
    if isinstance(body, dict) and body.get("units") == UNITS["ip"]:
        raise invalid("/units", Message("look_up.sent_back_in_ip"))
    return load(_SCHEMA, body)


def _extras(call: Call, materials: Sequence[Json]) -> list[Json]:
    view = cache(call.services.catalogue.view)
    return [_extra(each, lambda base_id: view().base(base_id), call.query) for each in materials]


def _extra(own: Json, find: bases.Find, query: Json) -> Json:
    material = bases.completed(own, find)
    return (
        material
        | {"estimated_from": bases.with_estimate(material, find).get("estimate", {}).get("id")}
        | {"warnings": [warning(message, f"/{at}") for at, message in implausible(material)]}
        | {"name_ip": inch_pound.name_of(material)}
        | (inch_pound.figures(material) if query.get("units") == "ip" else {})
    )


def _original(call: Call, body: Json) -> Json | None:
    with call.services.database.read() as connection:
        return settling.original_of(connection, body)


def _change_warnings(old: Json, new: Json) -> list[Json]:
    return [warning(message, f"/{at}") for at, message in settling.change_warnings(old, new)]


_MATERIALS = catalogue_items.Resource(
    MATERIAL,
    "/v1/materials",
    ADMINS,
    _SCHEMA,
    {"name": "Acme foam", "category": "insulation", "conductivity": 0.032, "source": "Data sheet"},
    StoredMaterial,
    _checked,
    _extras,
    MaterialQuery,
    _change_warnings,
    is_cached=True,
    settle=settling.settled,
    original=_original,
)


@routes(
    "GET",
    "/v1/materials",
    READERS,
    query=SearchQuery(),
    answer=versioned_page_of(StoredMaterial),
    headers=["If-None-Match"],
)
def list_materials(call: Call) -> Response:
    """Search or list materials.

    With q the best matches come first; without it the order is by id. A generic material that
    was found for a trade name has the warning `trade_name`, one that lacks a stated λ has
    `conductivity_differs`, and one for other thicknesses has `thickness_differs`.
    """
    query, view = call.query, call.services.catalogue.view()
    if unchanged := copies.not_modified(view):
        return unchanged
    index, query = view.index(), copies.filters(query, view)
    if query.get("q", "").strip():
        [skipped] = paging.position(query, int) or [0]
        matching = (hit for hit in index.search(query["q"]) if passes(hit.entry, query))
        found = list(islice(islice(matching, skipped, None), query["limit"] + 1))
        hits, cursor = paging.page(found, query, lambda _: [skipped + query["limit"]])
    else:
        [after] = paging.position(query, str) or [""]
        matching = (Hit(each) for each in index.by_id if each.id > after and passes(each, query))
        found = list(islice(matching, query["limit"] + 1))
        hits, cursor = paging.page(found, query, lambda hit: [hit.entry.id])
    items = _MATERIALS.newest(call, view, [hit.entry.id for hit in hits])
    for at, (item, hit) in enumerate(zip(items, hits, strict=True)):
        if hit.warning:
            items[at] = item | {"warnings": [*item["warnings"], warning(hit.warning, "/q")]}
    return copies.page(items, cursor, view)


catalogue_items.add_item_routes(routes, _MATERIALS)


@routes(
    "GET",
    "/v1/materials/<id>/conductivity",
    READERS,
    query=ConductivityQuery(),
    answer=Conductivity,
)
def get_conductivity(call: Call, id: str) -> Response:
    """Read a material's conductivity at a temperature."""
    material, temperature, warnings = with_curves(call, id), call.query["temperature"], []
    if "conductivity" not in material:
        raise invalid("", Message("look_up.membrane", id=id))
    conductivity = material["conductivity"]
    if curved := followed_curve(material, call.query["conductivity_mode"]):
        curve = curve_of(curved)
        conductivity = conductivity_at(curve, temperature)
        first, last = curve.temperatures[0], curve.temperatures[-1]
        if not first <= temperature <= last:
            low, high = map(units.TEMPERATURE.of, (first, last))
            message = Message("temperature_outside_curve.looked_up", first=low, last=high)
            warnings.append(warning(message, "/temperature"))
    if material["retired"]:
        warnings.append(warning(Message("retired_material.looked_up", id=id)))
    system = call.query["units"]
    result = in_units(Conductivity, {"conductivity": conductivity}, system)
    result |= {"estimated": bool(curved) and curved is not material}
    return answer(result | {"warnings": warnings, "units": UNITS[system]})


def with_curves(call: Call, material_id: str) -> ResolvedMaterial:
    find = call.services.catalogue.view().base
    material = bases.completed(catalogue_items.stored(call, MATERIAL, material_id), find)
    return cast(ResolvedMaterial, bases.with_estimate(material, find))
