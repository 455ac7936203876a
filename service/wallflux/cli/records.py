"""`wallflux records`: finding, reading and recalculating what is on record."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import orjson

from wallflux import limits
from wallflux.cli.calc import print_record
from wallflux.cli.common import (
    existing_services,
    json_option,
    operator,
    output_argument,
    units_option,
    write_out,
)
from wallflux.cli.printing import print_json, print_table, print_warnings, say
from wallflux.errors import Json
from wallflux.messages import Wording

if TYPE_CHECKING:
    from wallflux.audit.chain import Record
    from wallflux.services import Services

_VERDICTS = {True: "meets", False: "fails", None: ""}
_USUAL_URL = "http://127.0.0.1:8000"


@click.group()
def records() -> None:
    """List, show, print and recalculate records. RECORD is an id or a number."""


@contextmanager
def record_named(name: str) -> Iterator[tuple["Services", "Record"]]:
    with existing_services() as services:
        yield services, _fetched(services, name)


def _fetched(services: "Services", name: str) -> "Record":
    from wallflux.audit import queries

    with services.database.read() as connection:
        return queries.by_id_or_number(connection, name.lower())


@records.command("list")
@click.argument("text", nargs=-1)
@click.option("--project")
@click.option("--material", "material_id", help="Those that used this material.")
@click.option("--state", type=click.Choice(["current", "draft", "superseded", "withdrawn"]))
@click.option("--drafts/--no-drafts", default=True, help="A draft's number or id still finds it.")
@click.option("--outdated/--up-to-date", default=None)
@click.option("--limit", type=click.IntRange(1, limits.PAGE), default=50, show_default=True)
@units_option
@json_option
def list_(
    text: tuple[str, ...],
    outdated: bool | None,
    limit: int,
    system: str,
    as_json: bool,
    **given: Any,
) -> None:
    """List the newest records, or those with TEXT in their label, project, id or number."""
    from wallflux.audit.listing import Filter
    from wallflux.records import recall
    from wallflux.records.changes import Changes

    wanted = Filter(**given, q=" ".join(text) or None)
    with existing_services() as services:
        found = recall.items(Changes(services.catalogue.view()), wanted, outdated)
        items = list(islice(found, limit + 1))
    if as_json:
        print_json({"items": items[:limit]})
    elif items:
        headings = ["No.", "Stored", "Label", "Project", "Result", "Verdict", "State", "Id"]
        print_table(headings, [_row(item, system) for item in items[:limit]], range(1))
    if len(items) > limit or not items:
        say("There are more: raise --limit." if items else "No record fits.", err=True)


def _row(item: Json, system: str) -> list[object]:
    return [
        item["sequence"],
        item["created_at"][:10],
        item["label"] or item["kind"].replace("_", " "),
        item["project"] or "",
        _figures(item["quoted"], system),
        _VERDICTS[item["meets"]],
        item["state"] + ", outdated" * item["outdated"],
        item["id"],
    ]


def _figures(quoted: Json, system: str) -> str:
    from wallflux.calculations.quoting import Quoted
    from wallflux.display.tables import rows

    return "; ".join(" ".join(row).strip() for row in rows(Quoted, quoted, system))


@records.command()
@click.argument("record")
@units_option
@json_option
def show(record: str, system: str, as_json: bool) -> None:
    """Print a record's results, under anything that casts doubt on it. Exit 1 if it was altered."""
    from wallflux.calculations.documents import record_in_units
    from wallflux.records.status import altered, notices, status_of, unless_altered

    with record_named(record) as (services, found):
        status = status_of(services, found)
        for word, sentence in notices(services, status):
            say(f"{word}: {sentence}", err=as_json)
    with unless_altered(found, status["intact"]):
        whole = orjson.loads(found.as_json())
        if as_json:
            print_json(record_in_units(whole, system, Wording(system)))
        else:
            print_record(whole, system)
    if not status["intact"]:
        raise altered(found)


@records.command()
@click.argument("record")
@output_argument
@units_option
def report(record: str, file: Path | None, system: str) -> None:
    """Write a record's report to FILE as HTML, to open in a browser and print."""
    from wallflux.web.reports import report_of

    with record_named(record) as (services, found):
        write_out(file, [report_of(services, found, system, _public_url(services)).data])


@records.command("project-report")
@click.argument("project")
@output_argument
@units_option
def project_report(project: str, file: Path | None, system: str) -> None:
    """Write one report of PROJECT's current records to FILE as HTML."""
    from wallflux.audit.listing import Filter
    from wallflux.web import project_reports

    wanted = Filter(project=project, state="current")
    with existing_services() as services:
        made = project_reports.project_report(services, wanted, system, _public_url(services))
    write_out(file, [made.data])


def _public_url(services: "Services") -> str:
    if not services.settings.public_url:
        say(f"WALLFLUX_PUBLIC_URL is not set, so the QR code leads to {_USUAL_URL}.", err=True)
    return services.settings.public_url or _USUAL_URL


@records.command()
@click.argument("chosen", nargs=-1, metavar="[RECORD]...")
@click.option("--project")
@click.option("--material", "material_id", help="Those that used this material.")
@click.option("--draft", is_flag=True, help="Only show what would change.")
@units_option
@json_option
def recalculate(chosen: tuple[str, ...], system: str, as_json: bool, **given: Any) -> None:
    """Do the current, outdated records again, all or none. Verdicts that turned come first."""
    from wallflux.fields import load
    from wallflux.records import recalculating

    with existing_services() as services:
        ids = [_fetched(services, each).id for each in chosen] or None
        asked = load(recalculating.RecalculationRequestSchema(), given | {"ids": ids})
        outcome = recalculating.recalculate(services, operator(), asked)
    if as_json:
        print_json(outcome)
        return
    rows = [
        [
            item["label"] or item["kind"].replace("_", " "),
            item["project"] or "",
            *(_figures(item[when], system) for when in ("before", "after")),
            f"now {_VERDICTS[item['after']['meets']]}".upper()
            if item["turned"]
            else _VERDICTS[item["after"]["meets"]],
            item["id"],
        ]
        for item in outcome["items"]
    ]
    if rows:
        print_table(["Label", "Project", "Before", "After", "Verdict", "New record"], rows)
    print_warnings(outcome["warnings"])
    turned = sum(item["turned"] for item in outcome["items"])
    done = "Drafts, which supersede nothing" if asked["draft"] else "Recalculated"
    say(f"{done}: {len(rows)}. Verdicts that turned: {turned}.")


@records.command()
@click.argument("record")
@click.option("--reason", required=True)
def withdraw(record: str, reason: str) -> None:
    """Take a current record out of its project. It stays in the chain."""
    from wallflux.calculations import run

    with record_named(record) as (services, found):
        made = run.withdraw(services, operator(), found.id, {"reason": reason})
    say(f"Withdrawn by {made.id} (record {made.sequence}).")
