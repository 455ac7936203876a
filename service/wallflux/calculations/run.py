"""Running a calculation: parse, resolve, compute, record, and only then answer."""

import json
import math
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from typing import Any

import orjson

from wallflux import __version__
from wallflux.access.roles import Caller
from wallflux.audit.chain import PendingRecord, Record
from wallflux.audit.retries import RetryKey, earlier_records
from wallflux.calculations import withdrawal
from wallflux.calculations.assembly.resolving import Resolver
from wallflux.calculations.budgets import CHEAP, HEAVY, StorageBudget, Warnings, check_cost, timed
from wallflux.calculations.documents import index_of
from wallflux.calculations.kinds import AnyKind
from wallflux.errors import Json, Refusal, all_invalid, invalid, warning
from wallflux.fields import load
from wallflux.lanes import heavy_work
from wallflux.members import Values, units_of
from wallflux.messages import Message
from wallflux.physics.budget import check_time
from wallflux.services import Services

_ROW_BYTES = 200  # what a record takes in the indexes, and again for each thing that it uses


def calculate(
    services: Services, caller: Caller, kind: AnyKind, request: Any, key: str | None = None
) -> Record:
    """Return the stored record of a request. `key` makes sending it again harmless."""
    retry_key = retry_key_of(caller, key, kind.name, request)
    if records := earlier(services, retry_key):
        return records[0]
    with timed():
        valid = load(kind.schema, request)
        if not kind.is_bulk and (
            records := _from_cache(services, caller, kind, request, valid, retry_key)
        ):
            return records[0]
        resolver = Resolver(services.catalogue.view(), caller)
        inputs = kind.resolve(resolver, valid, "")
        check_cost(cost := kind.cost(inputs))
        heavy_work(cost > HEAVY)
        new = computed(resolver, kind, request, valid, inputs, StorageBudget())
    return services.recorder.append([new], retry_key)[0]


def withdraw(
    services: Services, caller: Caller, record_id: str, request: Any, key: str | None = None
) -> Record:
    retry_key = retry_key_of(caller, key, f"withdraw {record_id}", request)
    if records := earlier(services, retry_key):
        return records[0]
    kind, resolver = withdrawal.KIND, Resolver(services.catalogue.view(), caller)
    resolver.filed_as(record_id)  # an unknown record is 404, whatever was sent
    valid = load(kind.schema, request) | {"withdraws": record_id}
    inputs = kind.resolve(resolver, valid, "")
    new = computed(resolver, kind, request, valid, inputs, StorageBudget())
    return services.recorder.append([new], retry_key)[0]


def _from_cache(
    services: Services,
    caller: Caller,
    kind: AnyKind,
    request: Json,
    valid: Json,
    retry_key: RetryKey | None,
) -> list[Record]:
    """Compute from the cached catalogue. The commit checks that the cache was up to date.

    An empty list tells the caller to start again from a fresh catalogue. That happens if the
    cache was stale, or if the calculation is too expensive to risk having to repeat it.
    """
    cached = services.catalogue.last_view()
    try:
        inputs = kind.resolve(resolver := Resolver(cached, caller), valid, "")
        if kind.cost(inputs) > CHEAP:
            return []
        new = computed(resolver, kind, request, valid, inputs, StorageBudget())
        return services.recorder.append([new], retry_key, cached.version)
    except Refusal as refusal:
        if refusal.status != 422 or services.catalogue.view().version == cached.version:
            raise
        return []


def calculate_batch(
    services: Services, caller: Caller, kind: AnyKind, request: Any, key: str | None = None
) -> list[Record]:
    """Return one stored record for each request. All are stored, or none."""
    assert kind.batch
    retry_key = retry_key_of(caller, key, "batch", request)
    if records := earlier(services, retry_key):
        return records
    with timed():
        defaults = load(kind.batch[0], request)
        own = defaults.pop("calculations")
        items = [defaults | item for item in own]
        pending = pending_records(services, caller, kind, request["calculations"], items)
    return services.recorder.append(pending, retry_key)


def pending_records(
    services: Services,
    caller: Caller,
    kind: AnyKind,
    sent: Sequence[Json],
    valid: Sequence[Json],
    known: Sequence[Sequence[Json]] = (),
) -> list[PendingRecord]:
    """Compute many requests within the budgets of one. `known` are their first warnings."""
    resolver, pending, storage = Resolver(services.catalogue.view(), caller), [], StorageBudget()
    all_inputs = [
        kind.resolve(resolver, each, f"/calculations/{n}") for n, each in enumerate(valid)
    ]
    check_cost(sum(map(kind.cost, all_inputs)))
    for number, inputs in enumerate(all_inputs):
        check_time()
        try:
            # A record's warnings point into its own request; a refusal points into the batch.
            first = known[number] if known else ()
            pending.append(
                computed(resolver, kind, sent[number], valid[number], inputs, storage, first)
            )
        except Refusal as refusal:
            faults = [
                replace(f, pointer=f"/calculations/{number}{f.pointer}") for f in refusal.faults
            ]
            raise all_invalid(faults, refusal.code) from None
    return pending


def retry_key_of(caller: Caller, key: str | None, kind: str, request: Any) -> RetryKey | None:
    if key is None:
        return None
    canonical = json.dumps([kind, request], sort_keys=True)
    return RetryKey(caller.name, key, sha256(canonical.encode()).hexdigest())


def earlier(services: Services, retry_key: RetryKey | None) -> list[Record]:
    if retry_key is None:
        return []
    with services.database.read() as connection:
        return earlier_records(connection, retry_key)


def _filing(resolver: Resolver, valid: Json) -> Json:
    """Return whose a record is and where it belongs: in the place of any that it replaces."""
    filing: Json = {"created_by": resolver.caller.name}
    filing |= {name: valid.get(name) for name in ("label", "project")}
    earlier_id = valid.get("supersedes") or valid.get("withdraws")
    old = resolver.filed_as(earlier_id) if earlier_id else {}
    if valid.get("draft"):
        return filing | {"draft": True}
    if old and old["created_by"] != resolver.caller.name:
        filing["owner"] = old["created_by"]
    if old and "project" not in valid:
        filing["project"] = old["project"]
    return filing | {"supersedes": earlier_id} if "supersedes" in valid else filing


def computed(
    resolver: Resolver,
    kind: AnyKind,
    request: Json,
    valid: Json,
    inputs: Values,
    storage: StorageBudget,
    known: Sequence[Json] = (),
    is_repeat: bool = False,
) -> PendingRecord:
    warnings = Warnings(known)
    if valid.get("draft") and "supersedes" in valid and not is_repeat:
        warnings += [warning(Message("unused_option.draft"), "/supersedes")]
    warnings += [warning(message, path) for path, message in kind.schema.implausible(valid)]
    result = kind.compute(inputs, "", warnings)
    document: Json = {
        "kind": kind.name,
        **_filing(resolver, valid),
        "engine_version": __version__,
        "request": request,
        "inputs": inputs,
        "result": result,
        "warnings": warnings,
        "units": units_of(kind.result, result, "si"),
    }
    if not _is_finite(result):  # JSON would hold it as null
        raise invalid("", Message("budget.not_finite"))
    index, content = index_of(document), orjson.dumps(document)
    storage.charge(len(content) + _ROW_BYTES * (1 + len(index.materials) + len(index.assemblies)))
    return PendingRecord(index, content)


def _is_finite(part: Json | list[Any]) -> bool:
    if isinstance(part, list) and part and type(part[0]) is float:
        return math.isfinite(sum(part))  # a sweep's columns are long
    for value in filter(None, part.values() if isinstance(part, dict) else part):
        kind = type(value)
        if kind is float:
            if not math.isfinite(value):
                return False
        elif (kind is dict or kind is list) and not _is_finite(value):
            return False
    return True
