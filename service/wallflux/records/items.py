"""A record as a list shows it: its summary, state, verdict and quoted figure."""

from collections.abc import Iterator, Sequence

import orjson
import sqlalchemy as sa

from wallflux.audit.models import calculations
from wallflux.audit.queries import DOCUMENT, SUMMARIES, place_of, summary_of
from wallflux.audit.states import states_of
from wallflux.calculations import quoting
from wallflux.errors import Json
from wallflux.lanes import heavy_work
from wallflux.records.changes import Changes

_LARGE = 2_000_000  # bytes, which take some 20 ms to parse
_RESULT = b',"result":{'


def items_at(changes: Changes, sequences: Sequence[int]) -> Iterator[Json]:
    """Yield the items of these records, in this order, each with its `changes`."""
    wanted, size = calculations.c.sequence.in_(sequences), sa.func.length(calculations.c.document)
    with changes.catalogue.database.read() as connection:
        sizes = {
            row[0]: row[1]
            for row in connection.execute(sa.select(calculations.c.sequence, size).where(wanted))
        }
        states = states_of(connection, sequences)
    is_large = sum(sizes.values()) > _LARGE
    heavy_work(is_large)
    for some in [[each] for each in sequences] if is_large else [sequences]:
        with changes.catalogue.database.read() as connection:
            # A sweep's result is its bulk, and its summary says all that a list needs of it.
            start = sa.func.substr(DOCUMENT, 1, place_of(connection, _RESULT))
            document = sa.case((calculations.c.kind == "sweep", start), else_=DOCUMENT)
            query = SUMMARIES.add_columns(document.label("document"))
            rows = connection.execute(query.where(calculations.c.sequence.in_(some))).all()
        by_sequence = {row.sequence: summary_of(row) for row in rows}
        for sequence in some:
            yield _item(changes, by_sequence[sequence]) | {"state": states[sequence].name}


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
