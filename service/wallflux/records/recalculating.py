"""Doing outdated records again from their requests, each superseding its own, all or none."""

from copy import deepcopy
from dataclasses import replace
from itertools import islice
from secrets import token_hex
from uuid import uuid4

import orjson

from wallflux import limits
from wallflux.access.roles import Caller
from wallflux.audit import queries
from wallflux.audit.chain import PendingRecord, Record
from wallflux.audit.listing import Filter
from wallflux.audit.states import successors
from wallflux.calculations import quoting, run
from wallflux.calculations.assembly.resolving import Resolver
from wallflux.calculations.budgets import StorageBudget, timed
from wallflux.calculations.kinds import KINDS
from wallflux.errors import Json, Refusal, invalid, over_limit, warning
from wallflux.fields import Flag, Id, Items, Schema, Text, load, one_of
from wallflux.messages import Message
from wallflux.records import recall
from wallflux.records.changes import Changes
from wallflux.records.items import items_at
from wallflux.services import Services


class RecalculationRequestSchema(Schema):
    """Which records to look at. Of those, the current and outdated ones are done again."""

    ids = Items(Id(required=True), "", 1, limits.BATCH)
    project = Text(example="Mill Lane")
    material_id = Id("Those that used this material, itself or as a base.")
    draft = Flag("Only show what would change: the new records are drafts.", load_default=False)

    def check(self, data: Json) -> None:
        one_of(data, "ids", "project", "material_id")


def recalculate(services: Services, caller: Caller, asked: Json, key: str | None = None) -> Json:
    retry_key = run.retry_key_of(caller, key, "recalculate", asked)
    warnings: list[Json] = []
    if not (records := run.earlier(services, retry_key)):
        changes = Changes(services.catalogue.view())
        plan = _Plan(changes, Resolver(changes.catalogue, caller), asked["draft"])
        for record_id in _outdated(changes, caller, asked, warnings):
            plan.add(record_id)
        records = services.recorder.append(plan.pending, retry_key) if plan.pending else []
    items = [_compared(services, record) for record in records]
    # A verdict that turned comes first, and of those, one that now fails.
    items.sort(key=lambda item: (not item["turned"], item["after"]["meets"] is not False))
    return {"items": items, "warnings": warnings}


def _outdated(changes: Changes, caller: Caller, asked: Json, warnings: list[Json]) -> list[str]:
    """Return the ids of the records to do again, oldest first."""
    if "ids" in asked:
        with changes.catalogue.database.read() as connection:
            places = {queries.sequence_of(connection, i, caller.confined_to) for i in asked["ids"]}
        found = []
        for item in items_at(changes, sorted(places, reverse=True)):
            if item["outdated"] and item["state"] == "current":
                found.append(item)
            else:
                state = "up to date" if item["state"] == "current" else item["state"]
                message = Message("not_recalculated.one", id=item["id"], state=state)
                warnings.append(warning(message, f"/ids/{asked['ids'].index(item['id'])}"))
    else:
        chosen = {name: asked[name] for name in ("project", "material_id") if name in asked}
        wanted = Filter(**chosen, created_by=caller.confined_to, state="current")
        found = list(islice(recall.items(changes, wanted, True), limits.BATCH + 1))
        if "material_id" in asked:  # a building may use it only through other records
            buildings = replace(wanted, material_id=None, kind="building")
            ids = {item["id"] for item in found}
            through = recall.items(changes, buildings, True, {asked["material_id"]})
            found[:0] = islice((item for item in through if item["id"] not in ids), limits.BATCH)
        if not found and not any(recall.items(changes, wanted, None)):
            warnings.append(warning(Message("not_recalculated.none"), f"/{next(iter(chosen))}"))
    if len(found) > limits.BATCH:
        raise over_limit("", Message("record.too_many", most=limits.BATCH))
    return [item["id"] for item in reversed(found)]


class _Plan:
    """The records to store, each after those that it takes a figure from."""

    def __init__(self, changes: Changes, resolver: Resolver, is_draft: bool) -> None:
        self.pending: list[PendingRecord] = []
        self._changes, self._resolver, self._is_draft = changes, resolver, is_draft
        self._storage, self._stand_ins = StorageBudget(), dict[str, str]()

    def add(self, record_id: str) -> str:
        """Plan to do a record again, and return the id that stands for the new one until then."""
        if record_id not in self._stand_ins:
            old = self._resolver.referred_to(record_id, "")
            try:
                new = self._computed(old, self._request(old))
            except Refusal as refusal:
                label = old["label"] or KINDS[old["kind"]].title
                place = Message("record.in_recalculating", id=record_id, label=label)
                raise invalid("", refusal.detail.within(place), refusal.code) from None
            new_id, new_hash = str(uuid4()), token_hex(32)
            self.pending.append(replace(new, stand_ins=(new_id, new_hash)))
            document = orjson.loads(new.content)
            self._resolver.records[new_id] = document | {"id": new_id, "hash": new_hash}
            self._stand_ins[record_id] = new_id
        return self._stand_ins[record_id]

    def _request(self, old: Json) -> Json:
        request: Json = deepcopy(old["request"]) | {"supersedes": old["id"]}
        request |= {name: old[name] for name in ("label", "project") if old[name] is not None}
        request.pop("draft", None)
        if old["kind"] == "building":
            for holder in (*request["elements"], *(request.get("junctions") or ())):
                if holder.get("calculation_id"):
                    holder["calculation_id"] = self._newest(holder["calculation_id"], old["id"])
            if request.get("baseline_id"):
                request["baseline_id"] = self._newest(request["baseline_id"], old["id"])
        return request | {"draft": True} if self._is_draft else request

    def _newest(self, record_id: str, referring_id: str) -> str:
        """Return what a reference moves to: its successor, itself done again if it is outdated."""
        with self._changes.catalogue.database.read() as connection:
            ids, state = successors(connection, record_id.lower())
        if referring_id in ids:
            return record_id
        if state == "withdrawn":
            raise invalid("", Message("record.not_current", id=ids[-1], state=state))
        newest = self._resolver.referred_to(ids[-1], "")
        if not self._changes.of(newest, with_baseline=False):
            return ids[-1]
        if state != "current":
            raise invalid("", Message("record.not_current", id=ids[-1], state=state))
        return self.add(ids[-1])

    def _computed(self, old: Json, request: Json) -> PendingRecord:
        kind, resolver = KINDS[old["kind"]], self._resolver
        with timed():
            valid = load(kind.schema, request)
            inputs = kind.resolve(resolver, valid, "")
            return run.computed(
                resolver, kind, request, valid, inputs, self._storage, is_repeat=True
            )


def _compared(services: Services, record: Record) -> Json:
    new = orjson.loads(record.document)
    with services.database.read() as connection:
        old = orjson.loads(queries.fetch(connection, new["request"]["supersedes"], None).document)
    before, after = (
        quoting.quoted(each["result"]) | {"meets": quoting.meets(each["result"])}
        for each in (old, new)
    )
    return {name: new[name] for name in ("id", "kind", "label", "project")} | {
        "previous_id": old["id"],
        "before": before,
        "after": after,
        "turned": before["meets"] != after["meets"],
    }
