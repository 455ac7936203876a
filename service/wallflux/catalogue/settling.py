"""Comparing a material that a person sends with the catalogue, before it is stored."""

from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa

from wallflux.catalogue import bases, credits, inch_pound, models, revisions
from wallflux.catalogue.kinds import MATERIAL
from wallflux.errors import Json, invalid
from wallflux.members import Values
from wallflux.messages import Message


def settled(connection: sa.Connection, old: Json | None, sent: Json, author: str) -> Json:
    """Return what to store, or refuse it. Hold the catalogue's lock."""

    def find(material_id: str, revision: int | None = None) -> Json | None:
        return revisions.find(connection, MATERIAL, material_id, revision)

    if old and "credits" not in sent:  # a client may not know of them
        known = bases.completed(old, find) if sent["source"] == old["source"] else old
        sent = credits.with_credits(sent, credits.listed(known))
    new = bases.stated(sent, find)
    if fault := bases.fault_in_base(new, find):
        raise invalid("/base_material_id", fault)
    for _, fault in bases_changing_form(connection, [(old, new)], {}):
        raise invalid("", fault)
    new = with_category(new, find)
    return credits.recredited(old, new, author) if old else new


def original_of(connection: sa.Connection, body: Json) -> Json | None:
    """Return the revision that a new material was copied from, known by its read-only members."""
    created_at, name_ip = body.get("created_at"), body.get("name_ip")
    if not isinstance(created_at, str) or not (created_at.isascii() and created_at.isprintable()):
        return None
    table = models.material_revisions.c
    query = sa.select(table.id, table.revision, table.name, table.conductivity)
    alike = [
        revisions.get(connection, MATERIAL, row.id, row.revision)
        for row in connection.execute(query.where(table.created_at == created_at)).all()
        if inch_pound.name_of(revisions.present(row)) == name_ip
    ]
    return max(alike, key=lambda each: sum(body.get(n) == each[n] for n in each), default=None)


def with_category(material: Json, find: bases.Find) -> Json:
    chain = [material] if "category" in material else bases.chain_of(material, find)
    category = next((each["category"] for each in chain if "category" in each), "other")
    return material | {"category": category}


def bases_changing_form(
    connection: sa.Connection, changes: Sequence[tuple[Json | None, Json]], also: Collection[str]
) -> Iterator[tuple[str, Message]]:
    """Yield each base that turns from a solid to a membrane or back, under another material."""
    turned = [
        new["id"]
        for old, new in changes
        if old and {bases.is_membrane(old), bases.is_membrane(new)} == {True, False}
    ]
    base = models.material_revisions.c.base_material_id
    for chunk in revisions.chunks(turned):
        for row in connection.execute(revisions.select_current(MATERIAL).where(base.in_(chunk))):
            if row.id not in also:
                yield row.base_material_id, Message("base.in_use", id=row.id)


def change_warnings(old: Values, new: Values) -> Iterator[tuple[str, Message]]:
    """Yield (member, warning) for a revision."""
    curve = new.get("conductivity_curve")
    is_kept = curve and credits.same(curve, old.get("conductivity_curve"))
    if is_kept and not credits.same(new["conductivity"], old["conductivity"]):
        yield "conductivity", Message("curve_unchanged")
