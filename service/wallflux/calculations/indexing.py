"""What is indexed of a record's document.

Verification derives the index again from each stored document, so for documents already
written, what this module returns must never change.
"""

from collections.abc import Iterator

import orjson

from wallflux.audit.chain import Index
from wallflux.errors import Json

_HEADLINES = {
    "heat_flow": ("u_value", "heat_flux", "heat_flow"),
    "solve": ("u_value", "heat_flux", "heat_flow", "solution"),
    "compare": ("comparison",),
    "condensation": ("verdict", "peak"),
    "sweep": ("count",),
}


def index_of(document: Json) -> Index:
    inputs, result = document["inputs"], document["result"]
    summary = {name: result[name] for name in _HEADLINES[document["kind"]]}
    return Index(
        document["kind"],
        document["created_by"],
        document["label"],
        document["project"],
        orjson.dumps(summary | {"warnings": len(document["warnings"])}).decode(),
        identities(materials_in(inputs)),
        identities(assemblies_in(inputs)),
    )


def identities(things: Iterator[Json]) -> frozenset[tuple[str, int]]:
    return frozenset([(thing["id"], thing["revision"]) for thing in things if "id" in thing])


def assemblies_in(inputs: Json) -> Iterator[Json]:
    if "baseline" in inputs:
        yield from assemblies_in(inputs["baseline"])
        yield from assemblies_in(inputs["alternative"])
        return
    yield inputs["assembly"]
    for opening in inputs.get("openings", ()):
        if "assembly" in opening:
            yield opening["assembly"]
    if "same_as" in inputs.get("target", ()):
        yield inputs["target"]["same_as"]


def materials_in(inputs: Json) -> Iterator[Json]:
    for assembly in assemblies_in(inputs):
        for layer in assembly["layers"]:
            for part in (layer, *layer.get("bridges", ())):
                if "material" in part:
                    yield part["material"]
        if "equivalent_material" in assembly["air_film"]:
            yield assembly["air_film"]["equivalent_material"]
    for axis in inputs.get("vary", ()):
        yield from axis.get("materials", ())
