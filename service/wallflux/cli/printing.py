"""All that the commands print. Users' words pass through here, and so stay on their own line."""

import sys
from collections.abc import Iterable, Sequence

import click
import orjson

from wallflux.display.text import one_line, spelled_out
from wallflux.errors import Json


def say(*lines: str, err: bool = False) -> None:
    click.echo("\n".join(map(one_line, lines)), err=err)


def print_json(value: object) -> None:
    click.echo(spelled_out(orjson.dumps(value, option=orjson.OPT_INDENT_2).decode()))


def print_warnings(warnings: Iterable[Json], err: bool = False) -> None:
    for warning in warnings:
        say(f"Warning: {warning['message']}", err=err)


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], numbers: range = range(0)
) -> None:
    """Print rows in columns, with those in `numbers` set to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text  # not markup: these are users' words

    columns = [
        Column(
            Text("\n".join(map(one_line, heading.rsplit("\n", 1)))),  # the unit goes beneath
            justify="right" if index in numbers else "left",
            overflow="fold",
        )
        for index, heading in enumerate(headings)
    ]
    table = Table(
        *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, show_header=any(headings)
    )
    for row in rows:
        table.add_row(*(Text(one_line(str(cell))) for cell in row))
    Console(width=None if sys.stdout.isatty() else 400).print(table)
