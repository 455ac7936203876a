"""How each kind of thing is spread over its tables."""

from hashlib import sha256

import orjson
import sqlalchemy as sa

from wallflux.catalogue import models
from wallflux.catalogue.revisions import Kind, RowsByTable, parts
from wallflux.errors import Json
from wallflux.storage.database import Lock

_CITED = ("source", "vapour_source")
_MATERIAL_PARTS = ("aliases", "conductivity_curve", *_CITED, *(f"{n}_seen_through" for n in _CITED))


def _key(thing: Json) -> Json:
    return {"id": thing["id"], "revision": thing["revision"]}


def _without(thing: Json, *moved: str) -> Json:
    """Return a row without the members that other tables hold."""
    return {name: value for name, value in thing.items() if name not in moved}


def _add_material_parts(connection: sa.Connection, materials: list[Json]) -> None:
    cited = {material.get(f"{name}_id") for material in materials for name in _CITED} - {None}
    query = models.sources.select().where(models.sources.c.id.in_(cited))
    sources = {row.id: row for row in connection.execute(query)}
    for material in materials:
        material["aliases"] = []
        for name in _CITED:
            if source := sources.get(material.pop(f"{name}_id", None)):
                material[name] = source.citation
                if source.seen_through:
                    material[f"{name}_seen_through"] = source.seen_through
    for material, part in parts(connection, models.material_aliases, materials):
        material["aliases"] = sorted([*material["aliases"], part["alias"]])  # in any collation
    for material, point in parts(connection, models.curve_points, materials):
        material.setdefault("conductivity_curve", []).append(point)


def _split_materials(materials: list[Json]) -> RowsByTable:
    sources = {}
    for material in materials:
        for name in _CITED:
            if name in material:
                texts = {
                    "citation": material[name],
                    "seen_through": material.get(f"{name}_seen_through"),
                }
                source_id = material[f"{name}_id"] = sha256(orjson.dumps(texts)).hexdigest()[:32]
                sources[source_id] = {"id": source_id} | texts
    return {
        models.sources: list(sources.values()),
        models.material_revisions: [_without(each, *_MATERIAL_PARTS) for each in materials],
        models.material_aliases: [
            _key(material) | {"alias": alias}
            for material in materials
            for alias in material["aliases"]
        ],
        models.curve_points: [
            _key(material) | point
            for material in materials
            for point in material.get("conductivity_curve", ())
        ],
    }


def _add_assembly_parts(connection: sa.Connection, assemblies: list[Json]) -> None:
    for assembly, layer in parts(connection, models.assembly_layers, assemblies):
        del layer["layer"]
        assembly.setdefault("layers", []).append(layer)
    for assembly, bridge in parts(connection, models.assembly_bridges, assemblies):
        del bridge["bridge"]
        assembly["layers"][bridge.pop("layer")].setdefault("bridges", []).append(bridge)


def _split_assemblies(assemblies: list[Json]) -> RowsByTable:
    layers = [
        layer | _key(assembly) | {"layer": index}
        for assembly in assemblies
        for index, layer in enumerate(assembly["layers"])
    ]
    return {
        models.assembly_revisions: [_without(each, "layers") for each in assemblies],
        models.assembly_layers: [_without(each, "bridges") for each in layers],
        models.assembly_bridges: [
            bridge | _key(layer) | {"layer": layer["layer"], "bridge": index}
            for layer in layers
            for index, bridge in enumerate(layer.get("bridges", ()))
        ],
    }


MATERIAL = Kind(
    "material",
    Lock.CATALOGUE,
    models.materials,
    models.material_revisions,
    _add_material_parts,
    _split_materials,
)
AIR_FILM = Kind("air film", Lock.CATALOGUE, models.air_films, models.air_film_revisions)
ASSEMBLY = Kind(
    "assembly",
    Lock.ASSEMBLIES,
    models.assemblies,
    models.assembly_revisions,
    _add_assembly_parts,
    _split_assemblies,
    (models.assembly_layers, models.assembly_bridges),
)
