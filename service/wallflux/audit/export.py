"""The whole log as JSON Lines, which can be verified without the database, or as CSV."""

import re
from collections.abc import Iterator

import orjson
import sqlalchemy as sa

from wallflux.audit.models import calculations
from wallflux.audit.queries import DOCUMENT, SUMMARIES, all_records, place_of, stream, summary_of
from wallflux.errors import Json
from wallflux.storage.schema import Query, SqlRow, as_dict
from wallflux.user_files import csv_lines

_STAMP = ("sequence", "id", "created_at", "created_by", "kind", "project", "label")
_FIRST_FIGURES = 9
_WINDOW_U = b'"window":{"u_value":'


def json_lines(connection: sa.Connection) -> Iterator[bytes]:
    """Yield one line a record. The document is a string, so its bytes survive any JSON reader."""
    for row in all_records(connection):
        document = row.document.decode(errors="replace")
        line = {"sequence": row.sequence, "hash": row.hash, "document": document}
        yield orjson.dumps(line, option=orjson.OPT_APPEND_NEWLINE)


def spreadsheet(connection: sa.Connection, headings: dict[str, str]) -> Iterator[bytes]:
    """`headings` are those of the summaries' figures."""
    # Later columns follow the hash, so that those of the first release keep their places.
    names = [*_STAMP, *list(headings)[:_FIRST_FIGURES], "warnings", "hash"]
    names += list(headings)[_FIRST_FIGURES:]

    def rows() -> Iterator[list[object]]:
        yield [headings.get(name, name) for name in names]
        with stream(connection, _with_window_u(connection), 1000) as summaries:
            for item in map(_item, summaries):
                yield list(map((_flattened(item["summary"]) | item).get, names))

    return csv_lines(rows())


def _with_window_u(connection: sa.Connection) -> Query:
    """Select the summaries, each with the text at its document's whole-window U, if it has one."""
    place = place_of(connection.dialect.name, _WINDOW_U)
    start = sa.func.nullif(place, 0, type_=sa.Integer) + len(_WINDOW_U)
    may_be_framed = calculations.c.kind.in_(["heat_flow", "solve"])
    text = sa.case((may_be_framed, sa.func.substr(DOCUMENT, start, 32)))
    return SUMMARIES.add_columns(text.label("window_u"))


def _item(row: SqlRow) -> Json:
    item = summary_of(as_dict(row))  # it has the glazing's U, and must keep it in order to verify
    if figure := re.match(rb"\d+(\.\d+)?(e[-+]?\d+)?", item.pop("window_u") or b""):
        item["summary"]["u_value"] = float(figure[0])
    return item


def _flattened(summary: Json) -> Json:
    nested = [value for value in summary.values() if isinstance(value, dict)]
    return {name: value for part in (summary, *nested) for name, value in part.items()}
