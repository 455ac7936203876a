"""Whether a record can be relied on: intact, current and up to date."""

import hmac
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, TypedDict

import orjson

from wallflux.audit import queries
from wallflux.audit.chain import Record
from wallflux.audit.states import state_of
from wallflux.calculations import quoting
from wallflux.calculations.kinds import RECORD_KINDS
from wallflux.catalogue import revisions
from wallflux.catalogue.kinds import AIR_FILM, ASSEMBLY, MATERIAL
from wallflux.errors import Json, Refusal, not_found
from wallflux.members import in_units
from wallflux.messages import Message
from wallflux.records.changes import MALFORMED, Change, Changes
from wallflux.services import Services

SHORT_HASH = 32  # digits: 128 bits
_CORRECTIONS = {
    "judged_u_value": "the U-value that its limit is judged on",
    "mould_factor": "the temperature factor of a numerical bay with corrections",
}


class Status(TypedDict):
    intact: Annotated[bool, "Its hash follows from its document, and the next record's from it."]
    state: Annotated[str, "current, draft, superseded or withdrawn; or withdrawal, for one."]
    superseded_by: str | None
    withdrawn_by: Annotated[str | None, "The id of the withdrawal."]
    reason: Annotated[str | None, "Why it was withdrawn."]
    outdated: Annotated[bool, "Whether a figure that it used without pinning has changed."]
    changes: list[Change]


def status_of(services: Services, record: Record) -> Status:
    changes, reason = list[Change](), None
    with services.database.read() as connection:
        is_intact = queries.is_intact(connection, record)
        state = state_of(connection, record.sequence)
        if state.name == "withdrawn" and state.set_by:
            with suppress(*MALFORMED):
                withdrawal = queries.fetch(connection, state.set_by, None)
                reason = orjson.loads(withdrawal.document)["result"]["reason"]
    judge = Changes(services.catalogue.view())
    with judge.excusing_if_altered(record.id):
        changes = judge.of(orjson.loads(record.document))
    return {
        "intact": is_intact,
        "state": state.name,
        "superseded_by": state.set_by if state.name == "superseded" else None,
        "withdrawn_by": state.set_by if state.name == "withdrawn" else None,
        "reason": reason,
        "outdated": bool(changes),
        "changes": changes,
    }


def with_hash(services: Services, record_id: str, given: str) -> Record:
    """Return a record to anyone who knows its hash. A wrong hash is as an unknown id."""
    digits = "".join(given.lower().split()).encode()
    with services.database.read() as connection:
        stored = (queries.hash_of(connection, record_id) or "").encode()
        if len(digits) >= SHORT_HASH and hmac.compare_digest(digits, stored[: len(digits)]):
            return queries.fetch(connection, record_id, None)
    raise not_found(Message("record.wrong_hash"))


def altered(record: Record) -> Refusal:
    return Refusal(409, "not_intact", Message("record.altered", id=record.id))


@contextmanager
def unless_altered(record: Record, is_intact: bool) -> Iterator[None]:
    """Blame the alteration if a record is too damaged to be read."""
    try:
        yield
    except MALFORMED:
        if is_intact:
            raise
        raise altered(record) from None


def verification(services: Services, record: Record, system: str = "si") -> Json:
    """Return what someone without a key may learn: at most an intact record's headline."""
    status = status_of(services, record)
    found: Json = {name: status[name] for name in ("intact", "state", "outdated")}
    if not status["intact"]:
        withheld = dict.fromkeys(("label", "created_at", "meets"))
        return found | withheld | {"quoted": {}, "headlines": []}
    document = orjson.loads(record.document)
    result = document["result"]
    headlines = RECORD_KINDS[document["kind"]].report.headlines(result, system)
    return found | {
        "label": document["label"],
        "created_at": document["created_at"],
        "meets": quoting.meets(result),
        "quoted": in_units(quoting.Quoted, quoting.quoted(result), system),
        "headlines": [{"name": n, "value": v, "unit": unit} for n, v, unit in headlines if v],
    }


def notices(services: Services, status: Status) -> Iterator[tuple[str, str]]:
    """Yield what a reader must know before the figures: a word, and a sentence."""
    if not status["intact"]:
        yield "Altered", "This record does not fit its place in the chain. Do not rely on it."
    if status["state"] == "draft":
        yield "Draft", "This calculation was a trial, and is no part of a project."
    if status["superseded_by"]:
        yield "Superseded", f"{_record_named(services, status['superseded_by'])} has replaced it."
    if status["state"] == "withdrawn":
        yield "Withdrawn", f"The reason given was: {status['reason']}"
    if status["outdated"]:
        yield "Outdated", " ".join(_described(services, each) for each in status["changes"])


def _described(services: Services, change: Change) -> str:
    if change["type"] == "method":
        return f"Wallflux has since corrected {_CORRECTIONS[change['id']]}."
    if change["type"] == "calculation":
        source = _record_named(services, change["id"])
        return f"{source}, which it takes a figure from, is {change['figures'][0]}."
    kind = {"material": MATERIAL, "air_film": AIR_FILM, "assembly": ASSEMBLY}[change["type"]]
    with services.database.read() as connection:
        name = (revisions.find(connection, kind, change["id"], None) or {}).get("name")
    noun, figures = change["type"].replace("_", " "), ", ".join(change["figures"]).replace("_", " ")
    return f"The {noun} '{name or change['id']}' has changed: {figures}."


def _record_named(services: Services, record_id: str) -> str:
    with services.database.read() as connection:
        found = queries.summary(connection, record_id, None)
    return f"Record {found['sequence']}" + (f" ('{found['label']}')" if found["label"] else "")
