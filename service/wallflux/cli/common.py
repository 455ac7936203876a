"""What the commands share: options, opening the database and writing files."""

import getpass
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import click

from wallflux.access.roles import Caller
from wallflux.display.text import spelled_out
from wallflux.messages import Message
from wallflux.settings import Settings, read_settings

if TYPE_CHECKING:
    from wallflux.services import Services
    from wallflux.storage.database import Database

FILE = click.Path(dir_okay=False, path_type=Path)
output_argument = click.argument("file", required=False, type=FILE)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, as the API does.")
units_option = click.option(
    "--units", "system", type=click.Choice(["si", "ip"]), default="si", show_default=True
)


def prepare(database: "Database") -> None:
    from wallflux.catalogue.seeding import seed
    from wallflux.storage.migrate import upgrade

    upgrade(database)
    seed(database)


@contextmanager
def opened() -> Iterator["Services"]:
    """Yield the services, on a database that is made, migrated and seeded if need be."""
    from wallflux.services import Services

    with closing(Services.open(read_settings())) as services:
        prepare(services.database)
        yield services


def configured_database(settings: Settings | None = None) -> "closing[Database]":
    """Return the database as it is: neither made nor migrated."""
    from wallflux.storage.database import Database

    settings = settings or read_settings()
    return closing(Database(settings.database_url, settings.database_connections))


@contextmanager
def existing_database() -> Iterator["Database"]:
    """Yield the database if it is there and of this release. A mistyped path must not verify."""
    from wallflux.storage.migrate import require_current

    with configured_database() as database:
        require_current(database)
        yield database


@contextmanager
def existing_services() -> Iterator["Services"]:
    from wallflux.services import Services
    from wallflux.storage.migrate import require_current

    with closing(Services.open(read_settings())) as services:
        require_current(services.database)
        yield services


def operator() -> Caller:
    """Return the author to record for a change made from the command line."""
    try:
        return Caller(f"{getpass.getuser()} (command line)", "admin")
    except (OSError, KeyError):
        return Caller("command line", "admin")


def write_out(file: Path | None, pieces: Iterable[bytes]) -> None:
    """Write to standard output, or to a file: whole or not at all, and never over a database."""
    if file is None or (file.exists() and not file.is_file()):
        with click.open_file(file or "-", "wb") as stream:
            if stream.isatty():
                pieces = (spelled_out(piece.decode(errors="replace")).encode() for piece in pieces)
            stream.writelines(pieces)
        return
    file = file.resolve()
    check_writable(file)
    with TemporaryDirectory(dir=file.parent, prefix=f".{file.name}-") as folder:
        with (Path(folder) / "partial").open("wb") as stream:
            stream.writelines(pieces)
        (Path(folder) / "partial").replace(file)


def check_writable(file: Path) -> None:
    file = file.resolve()
    if _is_sqlite(file) or _is_sqlite(Path(re.sub(r"(-wal|-shm|\.lock)$", "", str(file)))):
        raise click.ClickException(Message("output_file.is_database", file=str(file)))
    if not os.access(file.parent, os.W_OK):
        raise click.ClickException(Message("output_file.no_folder", folder=str(file.parent)))


def _is_sqlite(file: Path) -> bool:
    if not file.is_file():
        return False
    with file.open("rb") as stream:
        return stream.read(16) == b"SQLite format 3\0"
