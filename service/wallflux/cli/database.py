"""`wallflux db` and `wallflux seed`."""

import click

from wallflux.cli.common import configured_database


@click.group()
def db() -> None:
    """Upgrade, back up or move the database."""


@db.command()
def upgrade() -> None:
    """Bring the database to this release's schema."""
    from wallflux.storage import migrate

    with configured_database() as database:
        migrate.upgrade(database)
    click.echo(f"{database} is up to date.")


@click.command()
def seed() -> None:
    """Load the shipped materials and air films, keeping what people changed."""
    from wallflux.catalogue import seeding
    from wallflux.storage import migrate

    with configured_database() as database:
        migrate.upgrade(database)
        counts = seeding.seed(database, again=True)
    click.echo(
        f"{counts['created']} created, {counts['revised']} revised, {counts['unchanged']} "
        f"unchanged, {counts['kept']} kept as an administrator left them."
    )
