"""Running a calculation: parse, resolve, compute, record, and only then answer."""

import json
import math
from hashlib import sha256
from typing import Any

import orjson

from wallflux import __version__, limits
from wallflux.access.roles import Caller
from wallflux.audit.chain import Draft, Record
from wallflux.audit.retries import RetryKey, earlier_records
from wallflux.calculations.compute.elements import cost
from wallflux.calculations.indexing import assemblies_in, index_of
from wallflux.calculations.kinds import CalculationKind
from wallflux.calculations.presentation import UNITS
from wallflux.calculations.resolve import Resolver
from wallflux.calculations.services import Services
from wallflux.errors import Json, invalid, over_limit
from wallflux.fields import load

_SOLVE_EVALUATIONS = 30


def calculate(
    services: Services, caller: Caller, kind: CalculationKind, request: Any, key: str | None = None
) -> Record:
    """Return the stored record of a request. `key` makes sending it again harmless."""
    retry_key = _retry_key(caller, key, kind.name, request)
    if earlier := _earlier(services, retry_key):
        return earlier[0]
    valid = load(kind.schema, request)
    inputs = kind.resolve(Resolver(services.catalogue.view(), caller), valid, "")
    _check_cost([inputs])
    return services.recorder.append([_draft(caller, kind, request, valid, inputs, "")], retry_key)[
        0
    ]


def _retry_key(caller: Caller, key: str | None, kind: str, request: Any) -> RetryKey | None:
    if key is None:
        return None
    canonical = json.dumps([kind, request], sort_keys=True)
    return RetryKey(caller.name, key, sha256(canonical.encode()).hexdigest())


def _earlier(services: Services, retry_key: RetryKey | None) -> list[Record]:
    if retry_key is None:
        return []
    with services.database.read() as connection:
        return earlier_records(connection, retry_key)


def _evaluations(inputs: Json) -> int:
    return _SOLVE_EVALUATIONS if "unknown" in inputs else len(inputs.get("months", ())) or 1


def _check_cost(all_inputs: list[Json]) -> None:
    solutions = sum(
        cost(assembly) * _evaluations(inputs)
        for inputs in all_inputs
        for assembly in assemblies_in(inputs)
    )
    if solutions > limits.LAYER_SOLUTIONS:
        raise over_limit(
            "",
            f"This comes to {solutions:,} layer solutions (layers × bridged paths × evaluations), "
            f"and the limit is {limits.LAYER_SOLUTIONS:,}. Split the request.",
        )


def _draft(
    caller: Caller, kind: CalculationKind, request: Json, valid: Json, inputs: Json, pointer: str
) -> Draft:
    warnings: list[Json] = []
    document: Json = {
        "kind": kind.name,
        "created_by": caller.name,
        "label": valid.get("label"),
        "project": valid.get("project"),
        "engine_version": __version__,
        "request": request,
        "inputs": inputs,
        "result": kind.compute(inputs, pointer, warnings),
        "warnings": warnings,
        "units": UNITS["si"],
    }
    if not _is_finite(document["result"]):  # JSON would hold it as null
        raise invalid(pointer, "These figures are too extreme to give a finite result.")
    return Draft(index_of(document), orjson.dumps(document))


def _is_finite(part: Json | list[Any]) -> bool:
    for value in part.values() if isinstance(part, dict) else part:
        kind = type(value)
        if (kind is float and not math.isfinite(value)) or (
            kind in (dict, list) and not _is_finite(value)
        ):
            return False
    return True
