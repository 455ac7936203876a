"""`wallflux climates`."""

from itertools import groupby
from typing import BinaryIO

import click

from wallflux import limits
from wallflux.cli.printing import print_json, print_table, print_warnings, say
from wallflux.errors import Json


@click.group()
def climates() -> None:
    """Find a weather station, or average an EPW file."""


@climates.command()
@click.argument("text", nargs=-1)
@click.option("--near", metavar="LAT,LON", help="List the nearest first.")
@click.option("--limit", default=10, type=click.IntRange(1, limits.PAGE), show_default=True)
def search(text: tuple[str, ...], near: str | None, limit: int) -> None:
    """Find stations by town, by name or country, or by position."""
    from wallflux.climates import stations, towns

    try:
        point = stations.position(near) if near else None
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="--near") from None
    found, warnings = towns.described(towns.search(" ".join(text), point)[:limit], point)
    if not found:
        say("Nothing found. Try --near.")
        return
    for town, group in groupby(found, lambda station: station.get("town")):
        if town:
            say(f"For {town['name']}:")
        rows = [
            [
                s["id"],
                s["name"],
                s["country"],
                f"{s['elevation']:g}",
                f"{s['distance']:.0f}" if "distance" in s else "",
            ]
            for s in group
        ]
        headings = ["Id", "Name", "Country", "Elevation, m", "km" if point or town else ""]
        print_table(headings, rows, range(3, 5))
        say("")
    print_warnings(warnings)
    say(*sorted({f"Data: {station['source']}." for station in found}))
    if any("town" in station for station in found):
        say(f"Towns: {towns.CREDIT}.")


@climates.command("import")
@click.argument("file", type=click.File("rb"))
def import_(file: BinaryIO) -> None:
    """Print the EPW FILE's monthly means, as a request's climate."""
    print_json(climate_in(file))


def climate_in(file: BinaryIO) -> Json:
    from wallflux.climates.epw import read_epw
    from wallflux.user_files import read_within

    weather, warnings = read_epw(read_within(file, limits.WEATHER_MEGABYTES))
    print_warnings(warnings, err=True)
    return dict(weather)
