"""What is derived from a record's document: its index, its other units, its warnings' lines."""

import re
from collections.abc import Iterable

import orjson

from wallflux.audit.chain import Index
from wallflux.audit.states import ITSELF
from wallflux.calculations.compare.members import name_of
from wallflux.calculations.kinds import RECORD_KINDS
from wallflux.display.old_warnings import for_people
from wallflux.errors import Json
from wallflux.members import Values, in_units, units_of
from wallflux.messages import Wording, reworded


def index_of(document: Json) -> Index:
    """Verifying derives it again, so for a stored document it must never change."""
    kind, inputs, result = RECORD_KINDS[document["kind"]], document["inputs"], document["result"]
    summary = {name: result[name] for name in kind.summary if name in result}
    return Index(
        kind.name,
        document.get("owner") or document["created_by"],
        document["label"],
        document["project"],
        orjson.dumps(summary | {"warnings": len(document["warnings"])}).decode(),
        identities(kind.materials(inputs)),
        identities(kind.assemblies(inputs)),
        frozenset(_states_set_by(document)),
    )


def _states_set_by(document: Json) -> list[tuple[str, str]]:
    if document["kind"] == "withdrawal":
        return [(document["inputs"]["calculation_id"], "withdrawn"), (ITSELF, "withdrawal")]
    if "draft" in document:
        return [(ITSELF, "draft")]
    return [(document["supersedes"], "superseded")] if "supersedes" in document else []


def identities(things: Iterable[Values]) -> frozenset[tuple[str, int]]:
    """Return the ids and revisions of those from the catalogue, and of their bases."""
    used = list(things)
    used += [base for thing in used if "bases" in thing for base in thing["bases"]]
    return frozenset([(thing["id"], thing["revision"]) for thing in used if "id" in thing])


def record_in_units(record: Json, system: str, wording: Wording) -> Json:
    shape, result = RECORD_KINDS[record["kind"]].result, record["result"]
    return record | {
        "result": in_units(shape, result, system),
        "warnings": [_worded(each, wording) for each in record["warnings"]],
        "units": units_of(shape, result, system),
    }


def _worded(warning: Json, wording: Wording) -> Json:
    if "values" not in warning and wording.for_people:
        return warning | {"message": for_people(warning["message"], wording.system)}
    return reworded(warning, wording)


def json_in_units(record: bytes, system: str, wording: Wording) -> bytes:
    """Convert a record without parsing its request and inputs, which may be tens of megabytes."""
    # Quotes within texts are escaped, and nothing from the result on has a member of this name.
    cut, kind = record.rindex(b'"result":{'), re.search(rb'"kind":"\w+",', record)
    assert kind
    ending = record_in_units(orjson.loads(b"{" + kind[0] + record[cut:]), system, wording)
    del ending["kind"]
    return b"".join([memoryview(record)[:cut], memoryview(orjson.dumps(ending))[1:]])


def warning_lines(record: Json, system: str) -> list[str]:
    """Return the warnings' messages, each once, saying which design of two it is about."""

    def line(warning: Json) -> str:
        side, _, deeper = warning["pointer"][1:].partition("/")
        is_of_one = side in RECORD_KINDS[record["kind"]].designs and deeper
        lead = f"{name_of(record['result'], side)}: " if is_of_one else ""
        return f"{lead}{_worded(warning, Wording(system, for_people=True))['message']}"

    return list(dict.fromkeys(map(line, record["warnings"])))
