"""`wallflux audit`. These commands never make or migrate a database, nor change a record."""

import json
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import click

from wallflux.cli.common import existing_database, existing_services, output_argument, write_out
from wallflux.cli.printing import say
from wallflux.cli.records import record_named
from wallflux.messages import Message

if TYPE_CHECKING:
    from wallflux.audit.chain import Checkpoint


@click.group()
def audit() -> None:
    """Prove, replay and export the record."""


@audit.command()
@click.option("--checkpoint", "file", type=click.File("rb"), help="One saved earlier, elsewhere.")
def verify(file: BinaryIO | None) -> None:
    """Check every record against the chain. Exit 1 names the first bad one."""
    from wallflux.backups import verified_head

    saved = _read_checkpoint(file) if file else None
    with existing_database() as database:
        head = verified_head(database, saved)
    against = f", and agree with the checkpoint at {saved.sequence}" if saved else ""
    say(f"{head.sequence} records verify{against}. The head is {head.hash}.")


def _read_checkpoint(file: BinaryIO) -> "Checkpoint":
    from wallflux.audit.chain import GENESIS, Checkpoint
    from wallflux.user_files import parse_json, read_within

    match parse_json(read_within(file, 1)):
        case {"sequence": int(sequence), "hash": str(digest)} if re.fullmatch(
            "[0-9a-f]{64}" if sequence > 0 else GENESIS, digest.lower()
        ):
            return Checkpoint(sequence, digest.lower())
    raise click.ClickException(Message("not_a_checkpoint"))


@audit.command()
def checkpoint() -> None:
    """Print the chain's head. Keep it where the database's owner cannot change it."""
    from wallflux.audit.chain import head

    with existing_database() as database, database.read() as connection:
        newest = head(connection)
    say(json.dumps({"sequence": newest.sequence, "hash": newest.hash}))


@audit.command()
@click.argument("record_id", required=False)
def replay(record_id: str | None) -> None:
    """Compute all records again, or one by its id or number. Exit 1 names the first to differ."""
    from wallflux.audit import queries
    from wallflux.calculations.replay import replay as replay_one
    from wallflux.catalogue.cache import Catalogue
    from wallflux.records.status import altered

    count, mismatches, first, revised = 0, 0, "", dict[tuple[str, int], int]()
    alteration = None
    with existing_database() as database, database.snapshot() as connection:
        catalogue = Catalogue(database).view()
        one = [queries.by_id_or_number(connection, record_id.lower())] if record_id else []
        for record in one or queries.all_records(connection):
            if not alteration and not queries.is_intact(connection, record):
                alteration = altered(record)
            try:
                outcome, count = replay_one(record.document, catalogue), count + 1
            except (ValueError, LookupError, TypeError, ArithmeticError):
                why = Message("cannot_replay", sequence=record.sequence, id=record.id)
                raise click.ClickException(why) from None
            for each in outcome["changed_since"] + outcome["air_films_changed_since"]:
                thing_id = each.get("material_id") or each["air_film_id"]
                revised[thing_id, each["revision_used"]] = each["revision_now"]
            for difference in outcome["differences"][:1]:
                mismatches += 1
                first = first or Message(
                    "replay_differs.record",
                    sequence=record.sequence,
                    id=record.id,
                    pointer=difference["pointer"],
                    stored=str(difference["stored"]),
                    replayed=str(difference["replayed"]),
                    stored_by=outcome["stored_engine_version"],
                    replayed_by=outcome["engine_version"],
                )
    for (thing_id, used), now in sorted(revised.items()):
        say(f"Revised since: {thing_id} was used at revision {used}, and is now at {now}.")
    if mismatches:
        why = Message("replay_differs.all", differing=mismatches, count=count, first=first)
        raise click.ClickException(why)
    if alteration:
        raise alteration
    say(f"{count} records replayed, and all match.")


@audit.command()
@output_argument
@click.option(
    "--format",
    "file_format",
    type=click.Choice(["jsonl", "csv"]),
    help="By default FILE's ending, or jsonl.",
)
def export(file: Path | None, file_format: str | None) -> None:
    """Write the whole log to FILE, or to standard output."""
    from wallflux.audit.export import json_lines, spreadsheet
    from wallflux.calculations.kinds import KINDS

    headings = {name: text for kind in KINDS.values() for name, text in kind.columns.items()}
    as_csv = (file_format or (file and file.suffix[1:].lower())) == "csv"
    with existing_database() as database, database.snapshot() as connection:
        write_out(file, spreadsheet(connection, headings) if as_csv else json_lines(connection))


@audit.command()
@click.argument("record")
@output_argument
def receipt(record: str, file: Path | None) -> None:
    """Write a signed receipt for RECORD, an id or a number, to FILE or to standard output."""
    from wallflux.records.receipts import receipt_for

    with record_named(record) as (services, found):
        write_out(file, [json.dumps(receipt_for(services, found)).encode(), b"\n"])


@audit.command("keys")
@click.option("--rotate", is_flag=True, help="First replace this server's private key.")
def public_keys(rotate: bool) -> None:
    """Print the public keys that receipts are checked with, retired ones too."""
    from wallflux.records import receipts

    with existing_services() as services:
        if rotate:
            say(f"Receipts are now signed with the key {receipts.rotate(services)}.", err=True)
        say(json.dumps(receipts.key_set(services)))


@audit.command()
@click.argument("file", metavar="RECEIPT", type=click.File("rb"))
@click.option("--keys", "jwks", required=True, type=click.File("rb"), help="A saved jwks.json.")
def check(file: BinaryIO, jwks: BinaryIO) -> None:
    """Check a receipt's signature, hash and arithmetic, with no database or network."""
    from wallflux import limits
    from wallflux.calculations.kinds import RECORD_KINDS
    from wallflux.records.receipts import checked
    from wallflux.user_files import parse_json, read_within

    given = parse_json(read_within(file, 2 * limits.STORED_MEGABYTES))
    found = checked(given, parse_json(read_within(jwks, 1)))
    say(f"The receipt for record {found['sequence']}, {found['id']}, is genuine and replays.")
    say(*filter(None, [found["label"]]), f"Hash: {found['hash']}")
    headlines = RECORD_KINDS[found["kind"]].report.headlines(found["result"], "si")
    say(*(f"{name}: {value} {unit}" for name, value, unit in headlines if value))
    signed = datetime.fromtimestamp(found["iat"], UTC)
    state = found["state"] + " and outdated" * found["outdated"]
    say(f"When it was signed, on {signed:%Y-%m-%d}, it was {state}.")
