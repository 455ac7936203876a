"""Inserting many rows with few statements.

`executemany` gives up the interpreter lock several times a row, and in a busy worker each time
means waiting behind the request threads. One statement with many rows gives it up once.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

import sqlalchemy as sa

_ROWS_A_STATEMENT = 96  # times the widest table's columns, within SQLite's oldest limit of 999


def insert_rows(
    connection: sa.Connection, table: sa.Table, rows: Sequence[tuple[object, ...]]
) -> None:
    """Insert rows of text, integers and bytes, each in the order of the table's columns."""
    marker = "?" if connection.dialect.paramstyle == "qmark" else "%s"
    for start in range(0, len(rows), _ROWS_A_STATEMENT):
        some = rows[start : start + _ROWS_A_STATEMENT]
        connection.exec_driver_sql(
            _statement(table, len(some), marker), tuple(chain.from_iterable(some))
        )


@lru_cache(maxsize=512)
def _statement(table: sa.Table, rows: int, marker: str) -> str:
    names = ", ".join(f'"{column.name}"' for column in table.columns)
    row = f"({', '.join([marker] * len(table.columns))})"
    return f"INSERT INTO {table.name} ({names}) VALUES {', '.join([row] * rows)}"
