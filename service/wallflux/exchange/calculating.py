"""From a model file to a record for each construction, and their U-values back into an IFC file."""

from collections import Counter
from itertools import chain
from pathlib import Path
from uuid import uuid4

import orjson
import sqlalchemy as sa

from wallflux.access.roles import Caller
from wallflux.audit.chain import PendingRecord, Record
from wallflux.audit.retries import RetryKey
from wallflux.calculations.assembly.resolving import Resolver
from wallflux.calculations.budgets import StorageBudget, check_cost, timed
from wallflux.calculations.building import KIND as BUILDING
from wallflux.calculations.heat_flow import KIND
from wallflux.calculations.run import computed, pending_records, retry_key_of
from wallflux.catalogue import editing
from wallflux.catalogue.kinds import ASSEMBLY
from wallflux.errors import Json, invalid, warning
from wallflux.exchange import importing
from wallflux.exchange.building import building_request, layer_warnings
from wallflux.exchange.formats.ifc_writer import Marked, filled
from wallflux.exchange.formats.isolation import mark_in_subprocess
from wallflux.exchange.formats.readings import ModelReading
from wallflux.exchange.formats.surfaces import first_names
from wallflux.exchange.options import BuildingOptions
from wallflux.fields import load
from wallflux.messages import Message
from wallflux.services import Services

_RECOMPUTED = ("bridging_outside_method",)  # the calculation gives these warnings again
_BUILDING_OPTIONS = tuple(BuildingOptions().fields)


def calculate_model(
    services: Services, caller: Caller, file: Path, options: Json, key: str | None = None
) -> tuple[Json, bytes | None]:
    """Store a record for each complete construction, or none. Return the list, and any IFC file."""
    _check_building_options(options)
    reading = importing.read_model(services, caller, file, options)
    outcome = importing.matched(services, caller, reading, options)
    entries, nonce, marked = importing.complete(outcome), uuid4().hex, None
    if options["output"] == "ifc":  # before anything is stored, since it may be refused
        marked = _marked(file, reading, outcome, nonce)
    shared = {name: options[name] for name in ("outside_temperature", "inside_temperature")}
    shared["project"] = options.get("project") or f"Model {reading.sha256[:12]}"
    building = None
    if options.get("building"):
        building = _building(services, caller, reading, outcome, options, shared)
    asked = [reading.sha256, options | {"output": None}]
    retry_key = retry_key_of(caller, key, "model", asked)
    records = _records(services, caller, entries, shared, building, retry_key, options["save"])
    if options.get("building"):
        outcome["building"] = orjson.loads(records.pop().as_json()) if building else None
    for entry in outcome["assemblies"]:
        entry |= {"record_id": None, "heat_flux": None}
    for entry, record in zip(entries, records, strict=True):
        document = orjson.loads(record.document)
        entry |= {
            name: document["result"][name]
            for name in ("u_value", "heat_flux", "resistance_without_films")
        }
        entry |= {"record_id": record.id} | ({"id": record.id} if options["save"] else {})
        entry["warnings"] = [
            w | {"pointer": w["pointer"].removeprefix("/assembly")} for w in document["warnings"]
        ]
    if left := sum(entry["status"] == "incomplete" for entry in outcome["assemblies"]):
        outcome["warnings"].append(warning(Message("incomplete_constructions", count=left)))
    values = [(e["u_value"], r.id, r.hash) for e, r in zip(entries, records, strict=True)]
    return outcome | shared, filled(marked, nonce, values) if marked else None


def _check_building_options(options: Json) -> None:
    for name in _BUILDING_OPTIONS:
        if name in options and not options.get("building"):
            raise invalid(f"/{name}", Message("goes_with", member=name, other="building"))
    if "climate_id" in options and "degree_days" in options:
        raise invalid("/degree_days", Message("only_one", first="climate_id", second="degree_days"))
    if "efficiency" in options and not options.keys() & {"climate_id", "degree_days"}:
        raise invalid("/efficiency", Message("one_of", members=("climate_id", "degree_days")))


def _building(
    services: Services,
    caller: Caller,
    reading: ModelReading,
    outcome: Json,
    options: Json,
    shared: Json,
) -> PendingRecord | None:
    """Return the building's record, if all its envelope has a U. The outcome gains the warnings."""
    envelope = importing.add_envelope(outcome, reading, options)
    request, assumed = building_request(envelope, outcome["assemblies"], options)
    outcome["warnings"] += assumed
    if request is None:
        return None
    request = {"label": "Whole building"} | request | shared
    of_layers = layer_warnings(envelope, outcome["assemblies"])
    known = [*map(warning, envelope.warnings), *assumed, *of_layers]
    with timed(Message("model.split_file")):
        resolver = Resolver(services.catalogue.view(), caller)
        valid = load(BUILDING.schema, request)
        inputs = BUILDING.resolve(resolver, valid, "")
        check_cost(BUILDING.cost(inputs))
        return computed(resolver, BUILDING, request, valid, inputs, StorageBudget(), known)


def _records(
    services: Services,
    caller: Caller,
    entries: list[Json],
    shared: Json,
    building: PendingRecord | None,
    retry_key: RetryKey | None,
    is_saving: bool,
) -> list[Record]:
    requests = [
        {"label": entry["name"], "assembly": entry["assembly"]} | shared for entry in entries
    ]
    if not (requests or building):
        return []
    # What only the import knows must go on record too.
    import_warnings = [
        [
            w | {"pointer": "/assembly"}
            for w in e["warnings"]
            if not w["pointer"] and w["code"] not in _RECOMPUTED
        ]
        for e in entries
    ]
    with timed(Message("model.split_file")):
        valid = [load(KIND.schema, each) for each in requests]
        pending = pending_records(services, caller, KIND, requests, valid, import_warnings)
    if building:
        pending.append(building)
        requests.append(orjson.loads(building.content)["request"])

    def save(connection: sa.Connection, records: list[Record]) -> None:
        by_id = {record.id: entry for record, entry in zip(records, entries, strict=False)}
        editing.store(connection, ASSEMBLY, importing.prepared(connection, caller, by_id))

    records = services.recorder.append(pending, retry_key, also=save if is_saving else None)
    if [orjson.loads(each.document)["request"] for each in records] != requests:
        raise invalid("", Message("model.key_reused"), "idempotency_key_reused")
    return records


def _marked(file: Path, reading: ModelReading, outcome: Json, nonce: str) -> Marked:
    if reading.format != "ifc":
        raise invalid("/output", Message("model.only_ifc_written", file_format=reading.format))
    pairs = zip(reading.constructions, outcome["assemblies"], strict=True)
    complete = [found for found, entry in pairs if entry["status"] == "complete"]
    elements = [found.elements for found in complete]
    if not any(elements):
        raise invalid("/output", Message("model.nothing_to_write"))
    marked = mark_in_subprocess(file, elements, nonce)
    shared = {at for at, count in Counter(chain(*elements)).items() if count > 1}
    if names := [found.name for found in complete if shared.intersection(found.elements)]:
        message = Message("elements_left_alone.named", count=len(shared), names=first_names(names))
        outcome["warnings"].append(warning(message))
    codes = {each["code"] for entry in importing.complete(outcome) for each in entry["warnings"]}
    if "ground_contact" in codes:
        outcome["warnings"].append(warning(Message("ground_contact.written")))
    return marked
