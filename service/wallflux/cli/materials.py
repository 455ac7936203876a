"""`wallflux materials`."""

import sys
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import click

from wallflux import limits
from wallflux.cli.common import opened, operator, output_argument, write_out
from wallflux.cli.printing import print_table, print_warnings, say
from wallflux.messages import Message, Wording

_FORMATS = ("csv", "xlsx", "json")
_FIGURES = {
    "conductivity": "k, W/(m·K)",
    "conductivity_curve": "k(T)",
    "density": "ρ, kg/m³",
    "specific_heat": "c, J/(kg·K)",
    "vapour_resistance_factor": "μ",
    "vapour_thickness": "sd, m",
}


@click.group()
def materials() -> None:
    """Load, write out and search the catalogue."""


def _with_progress(items: Sequence[Any], description: str) -> Iterable[Any]:
    from rich.console import Console
    from rich.progress import track

    if not sys.stderr.isatty():
        return items
    return track(items, description, console=Console(stderr=True), transient=True)


@materials.command("import")
@click.argument("file", type=click.File("rb"))
@click.option("--dry-run", is_flag=True, help="Show what would change, and change nothing.")
@click.option("--source", help="The source of rows that name none.")
@click.option("--encoding", help="Of a text file that is not Unicode, such as cp1250.")
@click.option("--sheet", help="Of a workbook with more than one table.")
@click.option(
    "--column",
    "pairs",
    multiple=True,
    metavar="HEADING=FIELD",
    help="What a column holds, as in 'valueA=conductivity [mW/mK]'. Repeatable.",
)
@click.option("--id-prefix", help="Put before every id of the table, with a hyphen.")
@click.option("--bad-rows", type=click.Choice(["refuse", "skip"]), help="skip loads the rest.")
@click.option(
    "--ranges", type=click.Choice(["low", "mean", "high"]), help="Which figure of a range to take."
)
@click.option(
    "--headings/--no-headings", default=None, help="Without them, name columns as in 'A=name'."
)
@click.option("--if-version", help="A dry run's version: refuse if the catalogue has changed.")
def import_(file: BinaryIO, pairs: tuple[str, ...], **given: Any) -> None:
    """Load the property table in FILE: all of it, or nothing."""
    from wallflux.catalogue.tables.importing import import_table
    from wallflux.catalogue.tables.options import TableOptions
    from wallflux.fields import load
    from wallflux.records import recall
    from wallflux.user_files import read_within

    columns = dict(pair.rsplit("=", 1) for pair in pairs if "=" in pair)
    if len(columns) < len(pairs):
        raise click.BadParameter(Message("table.option.column_syntax"), param_hint="--column")
    options = load(TableOptions(), given | {"columns": columns})
    data = read_within(file, limits.TABLE_MEGABYTES)
    with opened() as services:
        outcome = import_table(services.database, data, operator().name, options, _with_progress)
        outcome["warnings"] += recall.about_table(services, operator(), outcome)
    if outcome["dry_run"] and outcome["changes"]:
        rows = [
            [
                *(change[name] for name in ("action", "id", "name")),
                *(_figure(change["material"][name]) for name in _FIGURES),
                "; ".join(map(_field_change, change["fields"])),
            ]
            for change in outcome["changes"]
        ]
        headings = ["Would", "Material", "Name", *_FIGURES.values(), "Changes"]
        print_table(headings, rows, range(3, 3 + len(_FIGURES)))
    print_warnings(outcome["warnings"])
    counts = ", ".join(f"{outcome[name]} {name}" for name in ("created", "revised", "unchanged"))
    if outcome["dry_run"]:
        say(f"To store just this, add --if-version {outcome['catalogue_version']}.")
    say(f"Dry run, nothing stored: {counts}." if outcome["dry_run"] else f"{counts}.")


def _figure(value: float | list[object] | None) -> str:
    if isinstance(value, list):
        return f"{len(value)} points" if value else ""
    return "" if value is None else f"{value:.6g}"


def _field_change(change: dict[str, Any]) -> str:
    before, after = ("nothing" if change[end] is None else change[end] for end in ("from", "to"))
    return f"{change['field']} {before} → {after}"


@materials.command()
@output_argument
@click.option(
    "--format", "file_format", type=click.Choice(_FORMATS), help="By default FILE's ending, or csv."
)
def export(file: Path | None, file_format: str | None) -> None:
    """Write the materials in use to FILE, or to standard output."""
    from wallflux.catalogue.tables.exporting import export_table

    ending = file.suffix[1:].lower() if file else ""
    file_format = file_format or (ending if ending in _FORMATS else "csv")
    with opened() as services:
        data = export_table(services.database, file_format)
    write_out(file, [data])


@materials.command()
@click.argument("text", nargs=-1)
@click.option("--typical", is_flag=True, help="Only the typical material of each family.")
@click.option("--for-moisture", is_flag=True, help="Only those with a vapour figure.")
@click.option("--for-summer", is_flag=True, help="Only those with density and specific heat.")
@click.option("--limit", default=15, type=click.IntRange(1, limits.PAGE), show_default=True)
def search(text: tuple[str, ...], limit: int, **flags: bool) -> None:
    """Find materials by name, and show where their figures come from."""
    from wallflux.catalogue.kinds import MATERIAL
    from wallflux.catalogue.search.entries import passes
    from wallflux.catalogue.search.index import Hit

    filters = {name: True for name, given in flags.items() if given}
    if not text and not filters:
        raise click.UsageError(Message("look_up.no_search"))
    with opened() as services:
        catalogue = services.catalogue.view()
        index = catalogue.index()
        matching = index.search(" ".join(text)) if text else map(Hit, index.by_id)
        hits = list(islice((hit for hit in matching if passes(hit.entry, filters)), limit))
        found = [catalogue.find(MATERIAL, hit.entry.id) or {} for hit in hits]
    if not found:
        say("Nothing found.")
        return
    rows = [
        [
            m["id"],
            m["name"],
            m.get("conductivity", ""),
            "yes" * ("conductivity_curve" in m),
            hit.entry.typical_for or "",
            m["source"],
        ]
        for hit, m in zip(hits, found, strict=True)
    ]
    print_table(["Id", "Name", "k, W/(m·K)", "k(T)", "Typical for", "Source"], rows, range(2, 3))
    if hits[0].warning:
        say(hits[0].warning.worded(Wording(for_people=True)))
