"""A record as a list shows it: its summary, state, verdict and quoted figure."""

from collections.abc import Iterator, Sequence
from functools import cache

import orjson
import sqlalchemy as sa

from wallflux.audit.models import calculations
from wallflux.audit.queries import DOCUMENT, SUMMARIES, place_of, summary_of
from wallflux.audit.states import STATE
from wallflux.calculations import quoting
from wallflux.errors import Json
from wallflux.lanes import heavy_work
from wallflux.records.changes import Changes
from wallflux.storage.schema import Query

_LARGE = 2_000_000  # bytes, which take some 20 ms to parse
_RESULT = b',"result":{'
_WANTED = calculations.c.sequence.in_(sa.bindparam("sequences", expanding=True))
_SIZE = sa.select(sa.func.sum(sa.func.length(calculations.c.document))).where(_WANTED)


def items_at(changes: Changes, sequences: Sequence[int]) -> Iterator[Json]:
    """Yield the items of these records, in this order, each with its `changes`."""
    database = changes.catalogue.database
    with database.read() as connection:
        is_large = (connection.scalar(_SIZE, {"sequences": sequences}) or 0) > _LARGE
    heavy_work(is_large)
    for some in [[each] for each in sequences] if is_large else [sequences]:
        with database.read() as connection:
            rows = connection.execute(_items(connection.dialect.name), {"sequences": some})
            names = list(map(str, rows.keys()))  # once, since `as_dict` would ask for each row
            by_sequence = {row.sequence: dict(zip(names, row, strict=True)) for row in rows.all()}
        for sequence in some:
            yield _item(changes, summary_of(by_sequence[sequence]))


@cache
def _items(dialect: str) -> Query:
    # A sweep's result is its bulk, and its summary says all that a list needs of it.
    start = sa.func.substr(DOCUMENT, 1, place_of(dialect, _RESULT))
    document = sa.case((calculations.c.kind == "sweep", start), else_=DOCUMENT)
    return SUMMARIES.add_columns(document.label("document"), STATE.label("state")).where(_WANTED)


def _item(changes: Changes, item: Json) -> Json:
    text = bytes(item.pop("document") or b"")
    item |= {"outdated": False, "changes": [], "meets": None, "quoted": {}}
    with changes.excusing_if_altered(item["id"]):
        document = orjson.loads(text[:-1] + b"}")  # a sweep's was cut after a comma
        result, found = document.get("result", item["summary"]), changes.of(document)
        item |= {"outdated": bool(found), "changes": found, "created_by": document["created_by"]}
        item |= {"meets": quoting.meets(result), "quoted": quoting.quoted(result)}
        if "window" in result:  # the stored summary has the glazing's U, and must keep it to verify
            item["summary"]["u_value"] = result["window"]["u_value"]
    return item
