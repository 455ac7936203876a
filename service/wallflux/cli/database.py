"""`wallflux db` and `wallflux seed`."""

from contextlib import closing
from pathlib import Path

import click

from wallflux.cli.common import FILE, configured_database, existing_database
from wallflux.cli.printing import say
from wallflux.messages import Message


@click.group()
def db() -> None:
    """Upgrade, back up or move the database."""


@db.command()
def upgrade() -> None:
    """Bring the database to this release's schema."""
    from wallflux.storage import migrate

    with configured_database() as database:
        migrate.upgrade(database)
    say(f"{database} is up to date.")


@db.command()
@click.argument("file", type=FILE)
def backup(file: Path) -> None:
    """Write a verified copy to a new SQLite FILE. Servers may keep running."""
    from wallflux.backups import back_up

    with existing_database() as database:
        head = back_up(database, file)
    say(f"{file} holds {head.sequence} records, and they verify.")


@db.command()
@click.argument("url")
def copy(url: str) -> None:
    """Copy everything, chain intact, into the unused database at URL."""
    from wallflux.backups import move
    from wallflux.storage.database import Database

    with existing_database() as source, closing(Database(url)) as target:
        if str(source) == str(target):
            raise click.ClickException(Message("database.copy.same"))
        head = move(source, target)
    say(f"{target} holds {head.sequence} records, and they verify.")


@click.command()
def seed() -> None:
    """Load the shipped materials and air films, keeping what people changed."""
    from wallflux.catalogue import seeding
    from wallflux.storage import migrate

    with configured_database() as database:
        migrate.upgrade(database)
        counts = seeding.seed(database, again=True)
    say(
        f"{counts['created']} created, {counts['revised']} revised, {counts['unchanged']} "
        f"unchanged, {counts['kept']} kept as an administrator left them."
    )
