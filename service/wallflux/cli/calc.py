"""`wallflux calc`: a calculation without a server, printed for reading."""

from typing import BinaryIO

import click
import orjson

from wallflux.cli.climates import climate_in
from wallflux.cli.common import json_option, opened, units_option
from wallflux.cli.printing import print_json, print_table, say
from wallflux.errors import Json
from wallflux.messages import Wording


@click.command()
@click.argument("file", type=click.File("rb"))
@json_option
@units_option
@click.option(
    "--climate", type=click.File("rb"), help="An EPW file, in place of the request's climate."
)
def calc(file: BinaryIO, as_json: bool, system: str, climate: BinaryIO | None) -> None:
    """Run and store the request in FILE, of any kind, without a server."""
    from wallflux.access.roles import LOCAL
    from wallflux.calculations.documents import record_in_units
    from wallflux.calculations.kinds import kind_of
    from wallflux.calculations.run import calculate, calculate_batch
    from wallflux.user_files import parse_json, read_within

    with opened() as services:
        request = parse_json(read_within(file, services.settings.max_json_mb))
        if climate and isinstance(request, dict):
            year = request["year"] if isinstance(request.get("year"), dict) else request
            year.pop("climate_id", None)
            year["climate"] = climate_in(climate)
        kind = kind_of(request)
        is_batch = kind.batch and isinstance(request, dict) and "calculations" in request
        stored = (
            calculate_batch(services, LOCAL, kind, request)
            if is_batch
            else [calculate(services, LOCAL, kind, request)]
        )
    records = [orjson.loads(each.as_json()) for each in stored]
    if as_json:
        records = [record_in_units(record, system, Wording(system)) for record in records]
        print_json({"items": records} if is_batch else records[0])
    else:
        for record in records:
            print_record(record, system)


def print_record(record: Json, system: str) -> None:
    from wallflux.calculations.documents import warning_lines
    from wallflux.calculations.kinds import RECORD_KINDS

    if record["label"]:
        say(record["label"], "")
    for table in RECORD_KINDS[record["kind"]].report.tables(record["result"], system):
        if table.title:
            say(table.title)
        print_table(table.headings, table.rows, table.numbers)
        say(*([table.note, ""] if table.note else [""]))
    for line in warning_lines(record, system):
        say(f"Warning: {line}")
    say(f"Stored as {record['id']} (record {record['sequence']}).")
