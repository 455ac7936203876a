"""Routes that read the record."""

import re
from datetime import UTC, datetime, time
from itertools import islice
from typing import Any
from urllib.parse import quote, unquote

from flask import Response
from marshmallow import ValidationError

from wallflux.access.roles import AUTHORS, OVERSEERS, READERS
from wallflux.api.http import paging
from wallflux.api.http.answers import page_of
from wallflux.api.http.bodies import answer, json_body
from wallflux.api.http.routing import Call, Routes, UnitsQuery
from wallflux.api.routes import record_answers as shapes
from wallflux.api.routes.calculations import created, idempotency_key, shown
from wallflux.audit import queries
from wallflux.audit.chain import Record, head
from wallflux.audit.listing import Filter
from wallflux.audit.states import STATES
from wallflux.calculations import run, withdrawal
from wallflux.calculations.kinds import RECORD_KINDS
from wallflux.calculations.replay import replay
from wallflux.fields import Choice, Flag, Id, Name, Text, load
from wallflux.lanes import heavy_work
from wallflux.members import in_units
from wallflux.messages import Message
from wallflux.records import recall
from wallflux.records.changes import Changes
from wallflux.records.projects import projects
from wallflux.records.recalculating import RecalculationRequestSchema, recalculate
from wallflux.records.status import Status, status_of, unless_altered
from wallflux.storage.schema import timestamp

routes = Routes("Records")


class _Moment(Text):
    """An ISO 8601 date or time, in UTC unless it says otherwise."""

    def __init__(self, description: str, time_of_a_date: time) -> None:
        super().__init__(f"{description} An ISO 8601 date or time; UTC by default.", 40)
        self.time_of_a_date = time_of_a_date

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        # An unescaped + in a query arrives as a space.
        text = re.sub(r"(:[0-9.]+) ([0-9:]+)$", r"\1+\2", super()._deserialize(value))
        try:
            moment = datetime.fromisoformat(text)
            if len(text) <= len("2026-01-31"):
                moment = datetime.combine(moment, self.time_of_a_date)
            return timestamp(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
        except (ValueError, OverflowError):
            raise ValidationError(Message("not_a_moment")) from None


class RecordsQuery(paging.PageQuery):
    material_id = Id("Those that used this material.")
    assembly_id = Id("Those that used this saved assembly.")
    project = Text()
    kind = Choice("", *RECORD_KINDS)
    created_by = Text("The name of a key.")
    state = Choice("", *STATES)
    drafts = Flag("false leaves drafts out, but for one whose number or whole id is `q`.")
    outdated = Flag("Whether a figure that it used has changed since.")
    q = Name("Part of a label, a project or an id; or a record's number.")
    since = _Moment("From then on.", time.min)
    until = _Moment("Up to and including then.", time.max)


def stored_record(call: Call, record_id: str) -> Record:
    with call.services.database.read() as connection:
        record = queries.fetch(connection, record_id, call.caller.confined_to)
    heavy_work(len(record.document) > queries.LARGE_RECORD)
    return record


@routes("GET", "/v1/calculations", READERS, query=RecordsQuery(), answer=page_of(shapes.Summary))
def list_calculations(call: Call) -> Response:
    """List calculations, newest first."""
    query, found = call.query, []
    given = {n: v for n, v in query.items() if n not in ("limit", "cursor", "outdated")}
    owner = call.caller.confined_to
    if owner is None or given.setdefault("created_by", owner) == owner:
        wanted = Filter(**given, before=paging.position(query, str, int))
        changes = Changes(call.services.catalogue.view())
        matching = recall.items(changes, wanted, query.get("outdated"))
        found = list(islice(matching, query["limit"] + 1))
    items, cursor = paging.page(found, query, lambda item: [item["created_at"], item["sequence"]])
    return answer({"items": items, "next_cursor": cursor})


@routes("GET", "/v1/calculations/<id>", READERS, query=UnitsQuery(), answer=shapes.Record)
def get_calculation(call: Call, id: str) -> Response:
    """Read a calculation's record. It never changes."""
    return answer(shown(call, stored_record(call, id)))


@routes("GET", "/v1/calculations/<id>/document", READERS, answer=shapes.Document)
def get_document(call: Call, id: str) -> Response:
    """Read the exact bytes that were hashed."""
    return answer(stored_record(call, id).document)


@routes("GET", "/v1/calculations/<id>/replay", READERS, answer=shapes.Replay)
def replay_calculation(call: Call, id: str) -> Response:
    """Compute a record again from its stored inputs, and say what has been revised since."""
    record = stored_record(call, id)
    with call.services.database.read() as connection:
        is_intact = queries.is_intact(connection, record)
    with unless_altered(record, is_intact):
        return answer(
            {"intact": is_intact} | replay(record.document, call.services.catalogue.view())
        )


@routes("GET", "/v1/calculations/<id>/status", READERS, answer=Status)
def get_status(call: Call, id: str) -> Response:
    """Check a record against the chain, and say whether it is current and up to date."""
    return answer(status_of(call.services, stored_record(call, id)))


@routes(
    "POST",
    "/v1/calculations/<id>/withdraw",
    AUTHORS,
    body=withdrawal.KIND.schema,
    example=withdrawal.KIND.example,
    headers=["Idempotency-Key"],
    status=201,
    answer=shapes.record_of(withdrawal.WithdrawalResult),
)
def withdraw_calculation(call: Call, id: str) -> Response:
    """Take a current record out of its project. The answer is the record of that."""
    record = run.withdraw(call.services, call.caller, id, json_body(call), idempotency_key(call))
    return created(record.as_json(), record)


@routes(
    "POST",
    "/v1/calculations/recalculate",
    AUTHORS,
    query=UnitsQuery(),
    body=RecalculationRequestSchema(),
    example={"project": "Mill Lane"},
    headers=["Idempotency-Key"],
    status=201,
    answer=shapes.Recalculation,
)
def recalculate_outdated(call: Call) -> Response:
    """Do the current, outdated records again from their requests, all or none.

    Each new record supersedes its own.
    """
    asked = load(RecalculationRequestSchema(), json_body(call))
    heavy_work()
    outcome = recalculate(call.services, call.caller, asked, idempotency_key(call))
    return answer(in_units(shapes.Recalculation, outcome, call.query["units"]), 201)


@routes("GET", "/v1/projects", READERS, query=paging.PageQuery(), answer=page_of(shapes.Project))
def list_projects(call: Call) -> Response:
    """List projects by name, with the counts of their current and outdated records."""
    [after] = paging.position(call.query, str) or [None]
    found = projects(
        Changes(call.services.catalogue.view()), call.caller.confined_to, after and unquote(after)
    )
    some = list(islice(found, call.query["limit"] + 1))
    items, cursor = paging.page(some, call.query, lambda project: [quote(project["name"])])
    return answer({"items": items, "next_cursor": cursor})


@routes("GET", "/v1/audit/checkpoint", OVERSEERS, answer=shapes.Checkpoint)
def get_checkpoint(call: Call) -> Response:
    """Read the chain's head. Kept elsewhere, it later shows a cut or rebuilt log."""
    with call.services.database.read() as connection:
        return answer(head(connection))
