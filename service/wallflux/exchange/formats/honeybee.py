"""Honeybee's HBJSON: a model, a library of objects, or a lone construction.

Material thicknesses are in metres whatever the model's units.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from wallflux.errors import Json
from wallflux.exchange.formats.constructions import (
    AIR_BOUNDARY,
    FIGURES,
    GLAZING,
    PLANTED,
    USES,
    Construction,
    FileLayer,
    Names,
    Use,
    as_noted,
    clean,
    define,
    named_layers,
    positive,
    type_note,
    undefined,
)
from wallflux.exchange.formats.energyplus import legal_name
from wallflux.exchange.formats.honeybee_geometry import energy_of
from wallflux.messages import Message

_SKIPPED = {
    "Window": GLAZING,
    "Shade": Message("model.skipped.shade"),
    "AirBoundary": AIR_BOUNDARY,
}
_CONSTRUCTION = re.compile(
    "(Opaque|Window|Shade|AirBoundary)Construction(?:Shade|Dynamic)?(?:Abridged)?"
)
_SURFACES = {"Wall": "wall", "Door": "wall", "Floor": "floor", "RoofCeiling": "roof"}


def _typed(node: Any, is_default: bool = False) -> Iterator[tuple[Json, bool]]:
    """Yield every object that has a type, and whether it is among the model's defaults."""
    if isinstance(node, dict):
        if isinstance(node.get("type"), str):
            yield node, is_default
        for name, child in node.items():
            if name not in ("geometry", "user_data", "radiance", "schedules"):
                yield from _typed(child, is_default or name == "global_construction_set")
    elif isinstance(node, list):
        for child in node:
            yield from _typed(child, is_default)


def read(document: Any) -> list[Construction] | None:
    """Return the document's constructions, or None if it is not Honeybee's."""
    objects = list(_typed(document))
    if not any(
        o["type"] == "Model"
        or o["type"].startswith("EnergyMaterial")
        or _CONSTRUCTION.fullmatch(o["type"])
        for o, _ in objects
    ):
        return None
    materials: dict[bool, dict[str, FileLayer]] = {False: {}, True: {}}
    uses = defaultdict(list)
    for thing, is_default in objects:
        if thing["type"].startswith("EnergyMaterial"):
            define(materials[is_default], str(thing.get("identifier")), _layer(thing))
        for identifier, use in _uses(thing):
            uses[identifier].append(use)
    in_scope = {own: materials[not own] | materials[own] for own in (False, True)}
    found = (
        _construction(thing, kind[1], in_scope[is_default], uses)
        for thing, is_default in objects
        if (kind := _CONSTRUCTION.fullmatch(thing["type"]))
    )
    return list(dict.fromkeys(found))


def _construction(
    thing: Json, kind: str, materials: dict[str, FileLayer], uses: dict[str, list[Use]]
) -> Construction:
    identifier = str(thing.get("identifier"))
    name = clean(thing.get("display_name") or identifier, "Unnamed")
    if kind != "Opaque":
        return Construction(name, clean(identifier), skipped=_SKIPPED[kind])
    # Old files order their materials by a separate list of identifiers.
    listed = thing.get("layers") or thing.get("materials") or []
    layers = tuple(
        _layer(each)
        if isinstance(each, dict)
        else materials.get(str(each)) or undefined(clean(each))
        for each in listed
    )
    found = Construction(name, clean(identifier), layers, tuple(uses.get(identifier, ())))
    own = thing.get("user_data")
    return as_noted(found, own.get("wallflux_type") if isinstance(own, dict) else None)


def _layer(material: Json) -> FileLayer:
    name = clean(material.get("display_name") or material.get("identifier"))
    thickness, conductivity, density, specific_heat = (positive(material.get(n)) for n in FIGURES)
    layer = FileLayer(
        name, thickness, conductivity, positive(material.get("r_value")), density, specific_heat
    )
    if material.get("type") == "EnergyMaterialVegetation":
        return replace(layer, problem=PLANTED)
    if not (layer.resistance or (thickness and conductivity)):
        return replace(layer, problem=Message("model.layer.bad_figures"))
    return layer


def _uses(thing: Json) -> Iterator[tuple[str, Use]]:
    surface = str(thing.get("face_type") or thing["type"].partition("ConstructionSet")[0])
    if surface not in _SURFACES:
        return
    to_air, to_ground, to_other = USES[_SURFACES[surface]]
    by_member: dict[str, Use] = {
        "exterior_construction": to_air,
        "overhead_construction": "roof",
        "ground_construction": to_ground,
        "interior_construction": "partition",
    }
    own = energy_of(thing).get("construction")
    boundary = (thing.get("boundary_condition") or {}).get("type")
    beyond = {"Outdoors": to_air, "Ground": to_ground, "OtherSideTemperature": to_other}
    own_use = beyond.get(str(boundary), "partition")
    for used, use in [(own, own_use), *((thing.get(m), use) for m, use in by_member.items())]:
        if used:
            yield str(used.get("identifier") if isinstance(used, dict) else used), use


def _identifier(name: str) -> str:
    return legal_name(unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode())


def library(constructions: list[Construction]) -> Json:
    """Return a model's energy properties, of constructions that `massless.adapted` returned."""
    identifiers, names = named_layers(constructions, Names(_identifier)), Names(_identifier)
    materials = [
        {"identifier": identifier, "display_name": layer.name}
        | (
            {"type": "EnergyMaterialNoMass", "r_value": layer.resistance}
            if layer.resistance
            else {"type": "EnergyMaterial"} | {name: getattr(layer, name) for name in FIGURES}
        )
        for layer, identifier in identifiers.items()
    ]
    listed = [
        {
            "type": "OpaqueConstructionAbridged",
            "identifier": names.new(each.name),
            "display_name": each.name,
            "materials": [identifiers[layer] for layer in each.layers],
            "user_data": {
                "wallflux_type": " ".join(type_note(each)),
                "wallflux_notes": list(each.warnings),
            },
        }
        for each in constructions
    ]
    return {"type": "ModelEnergyProperties", "materials": materials, "constructions": listed}


def write(constructions: list[Construction]) -> Json:
    return {
        "type": "Model",
        "identifier": "Wallflux_constructions",
        "units": "Meters",
        "properties": {"type": "ModelProperties", "energy": library(constructions)},
    }
