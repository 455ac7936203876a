"""Importing a model file: reading it, matching its layers, and saving what is complete."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from hashlib import file_digest
from pathlib import Path
from uuid import uuid4

import sqlalchemy as sa

from wallflux.access.roles import Caller
from wallflux.calculations.assembly.resolving import Resolver
from wallflux.calculations.budgets import StorageBudget, check_values, timed
from wallflux.catalogue import editing
from wallflux.catalogue.kinds import ASSEMBLY
from wallflux.catalogue.vocabulary import fold
from wallflux.errors import Json, warning
from wallflux.exchange.building import with_mapped_u_values
from wallflux.exchange.entries import entry_of
from wallflux.exchange.envelope import Envelope, described
from wallflux.exchange.formats import readings
from wallflux.exchange.formats.constructions import Construction, FileLayer, check_size
from wallflux.exchange.formats.isolation import read_in_subprocess
from wallflux.exchange.formats.readings import ModelReading
from wallflux.exchange.layer_matching import LayerMatcher, MaterialMap
from wallflux.messages import Message
from wallflux.services import Services
from wallflux.units import THICKNESS
from wallflux.user_files import read_within


def import_model(services: Services, caller: Caller, file: Path, options: Json) -> Json:
    reading = read_model(services, caller, file, options)
    outcome = matched(services, caller, reading, options)
    add_envelope(outcome, reading, options)
    if options["save"]:
        _save(services, caller, complete(outcome))
    return outcome | ({"reading": readings.written(reading)} if options.get("with_reading") else {})


def read_model(services: Services, caller: Caller, file: Path, options: Json) -> ModelReading:
    _check_references(Resolver(services.catalogue.view(), caller), options)
    with file.open("rb") as opened:
        is_reading = opened.read(len(readings.MARK)) == readings.MARK
        opened.seek(0)
        if is_reading:
            reading = readings.read(read_within(opened, services.settings.max_json_mb))
            check_size(reading.constructions)
            return reading
        digest = file_digest(opened, "sha256").hexdigest()
    file_format, constructions, envelope = read_in_subprocess(file)
    return ModelReading(file_format, digest, constructions, envelope)


def add_envelope(outcome: Json, reading: ModelReading, options: Json) -> Envelope:
    """Describe the envelope in the outcome, with the map's U-values, and return it."""
    envelope = with_mapped_u_values(reading.envelope, _u_values(options))
    outcome["envelope"] = described(envelope)
    outcome["warnings"] += map(warning, envelope.warnings)
    is_library = not any(each.uses for each in reading.constructions)
    if not (envelope.parts or envelope.warnings or is_library):
        outcome["warnings"].append(warning(Message("no_envelope.no_surfaces")))
    return envelope


def _u_values(options: Json) -> dict[str, float]:
    """Return the map's choices for whole constructions. All its others are for layers."""
    choices = options.get("material_map", {}).items()
    return {name: to["u_value"] for name, to in choices if isinstance(to, dict) and "u_value" in to}


def matched(services: Services, caller: Caller, reading: ModelReading, options: Json) -> Json:
    file_format, digest, constructions, envelope = reading
    u_values, in_envelope = _u_values(options), {fold(p.construction) for p in envelope.parts}
    material_map = {n: to for n, to in options.get("material_map", {}).items() if n not in u_values}
    unused = [Message("unused_u_value", name=n) for n in u_values if fold(n) not in in_envelope]
    catalogue = services.catalogue.view()
    source = f"Imported {file_format}, SHA-256 {digest[:16]}…"
    matcher = LayerMatcher(catalogue, MaterialMap(material_map), source, options["keep_still_air"])
    suggest = cache(lambda name: [each.id for each in catalogue.index().suggest(name)])
    # A file defines a curve once, but each layer of that material gets a copy.
    check_values(sum(5 + len(part.curve) for part in _parts(constructions)))
    catalogue.index()  # it serves every later request too, so this one is not charged for it
    entries, storage = [], StorageBudget()
    with timed(Message("model.split_file")):
        for each in constructions:
            entries.append(entry_of(each, options, matcher, suggest, caller))
            storage.charge_json(entries[-1])
    return {
        "format": file_format,
        "assemblies": entries,
        "warnings": [
            *_file_warnings(constructions, material_map),
            *(warning(each, "/material_map") for each in unused),
        ],
    }


def complete(outcome: Json) -> list[Json]:
    return [entry for entry in outcome["assemblies"] if entry["status"] == "complete"]


def prepared(connection: sa.Connection, caller: Caller, by_id: dict[str, Json]) -> editing.Prepared:
    """Return the entries' assemblies, as new saved ones under these ids."""
    new = [(None, entry["assembly"] | {"id": at, "retired": False}) for at, entry in by_id.items()]
    return editing.prepare(connection, ASSEMBLY, new, caller.name)


def _save(services: Services, caller: Caller, entries: list[Json]) -> None:
    for entry in entries:
        entry["id"] = str(uuid4())
    with services.database.read() as connection:
        rows = prepared(connection, caller, {entry["id"]: entry for entry in entries})
    with services.database.write(ASSEMBLY.lock) as connection:
        editing.store(connection, ASSEMBLY, rows)


def _parts(constructions: list[Construction]) -> Iterator[FileLayer]:
    for layer in (layer for each in constructions for layer in each.layers):
        yield layer
        yield from (bridge for _, bridge in layer.bridges)


def _check_references(resolver: Resolver, options: Json) -> None:
    if "air_film_id" in options:
        resolver.air_film(options, "")
    choices = options.get("material_map", {}).values()
    for material_id in dict.fromkeys(each for each in choices if isinstance(each, str)):
        resolver.material(material_id, None, "/material_map")


def _file_warnings(constructions: list[Construction], material_map: Json) -> Iterator[Json]:
    thicknesses = defaultdict[str, set[float]](set)
    for part in _parts(constructions):
        thicknesses[fold(part.name)].add(round(part.thickness or 0, 4))
    for name, choice in material_map.items():
        if not (found := thicknesses.get(fold(name))):
            yield warning(Message("unused_mapping", name=name), "/material_map")
        elif len(found) > 1 and isinstance(choice, dict) and choice.get("resistance"):
            least, most = THICKNESS.of(min(found)), THICKNESS.of(max(found))
            message = Message("one_resistance_for_all", name=name, thinnest=least, thickest=most)
            yield warning(message, "/material_map")
    if not constructions:
        yield warning(Message("no_constructions"))
