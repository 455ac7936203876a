"""`wallflux assemblies`. What is saved here belongs to the client `local`."""

import re
from pathlib import Path
from typing import Any

import click
import orjson

from wallflux.access.roles import LOCAL, Caller
from wallflux.cli.common import (
    FILE,
    check_writable,
    json_option,
    opened,
    output_argument,
    write_out,
)
from wallflux.cli.printing import print_json, print_table, print_warnings, say
from wallflux.errors import Json, Refusal, quoted
from wallflux.messages import Message
from wallflux.units import figure
from wallflux.user_files import parse_json, read_within

_FORMATS = ("epjson", "gbxml", "hbjson", "honeybee-library", "idf", "ifc")
_MODEL_OPTIONS = [
    click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path)),
    click.option("--save", is_flag=True, help="Save the complete constructions."),
    click.option("--reverse", is_flag=True, help="Turn the layer order round."),
    click.option(
        "--keep-still-air", is_flag=True, help="Make no cavity of a solid with air's figures."
    ),
    click.option("--air-film-id", help="For all, in place of one chosen by how each is used."),
    click.option(
        "--map",
        "pairs",
        multiple=True,
        metavar="NAME=ID",
        help='Use this catalogue material; or for ID write {"cavity": {}}, {"resistance": 0.18} or '
        '{"material": {"conductivity": 0.04}}; or for a construction {"u_value": 1.2}. Repeatable.',
    ),
    click.option("--map-file", type=click.File("rb"), help="A JSON map. --map overrides it."),
    click.option("--write-map", type=FILE, help="Keep all these choices, for --map-file."),
    json_option,
]


@click.group()
def assemblies() -> None:
    """Read and calculate the constructions of model files, and export saved assemblies."""


def _model_options(command: Any) -> Any:
    for option in reversed(_MODEL_OPTIONS):
        command = option(command)
    return command


@assemblies.command("import")
@_model_options
def import_(file: Path, as_json: bool, write_map: Path | None, **given: Any) -> None:
    """List the constructions in an IFC, ifcZIP, gbXML, IDF, epJSON or HBJSON FILE."""
    from wallflux.exchange.importing import import_model
    from wallflux.exchange.options import ImportOptions

    options = _options(ImportOptions(), given, file, write_map)
    with opened() as services:
        _print_outcome(import_model(services, LOCAL, file, options), given["pairs"], as_json)
    _write_map(options, write_map)


@assemblies.command()
@_model_options
@click.option("--outside-temperature", metavar="T", help="In °C, or like '32 °F'; 0 by default.")
@click.option("--inside-temperature", metavar="T", help="20 °C by default.")
@click.option("--project", help="Of all the records; by default FILE's name.")
@click.option("--write", "out", type=FILE, help="Write a copy of an IFC FILE with its U-values.")
@click.option("--idempotency-key", "key", help="Run again with it, and nothing is stored twice.")
@click.option("--building", is_flag=True, help="Also store the whole building's heat loss.")
@click.option("--soil", help="With --building, as are the rest: clay, sand (the default) or rock.")
@click.option("--wall-thickness", metavar="D", help="For the ground; 0.3 m by default.")
@click.option("--exposed-perimeter", metavar="L", help="In place of the model's.")
@click.option("--basement-depth", metavar="L", help="By default the buried walls' height.")
@click.option("--unheated-factor", metavar="B", help="By default 0.9 for a ceiling, else 0.5.")
@click.option("--volume", metavar="V", help="In place of the model's.")
@click.option("--air-changes", metavar="N", help="An hour; 0.5 by default.")
@click.option("--heat-recovery", metavar="SHARE", help="From 0, the default, to 1.")
@click.option("--bridge-surcharge", metavar="ΔU", help="On the whole envelope; none by default.")
@click.option("--climate-id", help="For the yearly energy.")
@click.option("--degree-days", metavar="N", help="In K·day, in place of a climate.")
@click.option("--efficiency", metavar="N", help="Of the heating; 1 by default.")
def calc(
    file: Path,
    as_json: bool,
    write_map: Path | None,
    out: Path | None,
    key: str | None,
    **given: Any,
) -> None:
    """Calculate and store every complete construction in a model FILE."""
    from wallflux.exchange.calculating import calculate_model
    from wallflux.exchange.options import CalculationOptions

    given |= {"project": given["project"] or file.name[:200], "output": "ifc" if out else "json"}
    given["building"] = given["building"] or None  # so that a key from an earlier release fits
    options = _options(CalculationOptions(), given, file, write_map, out)
    if out and out.suffix.lower() == ".ifczip":
        raise click.BadParameter(Message("model.command.plain_ifc"), param_hint="--write")
    with opened() as services:
        outcome, ifc = calculate_model(services, LOCAL, file, options, key)
    if ifc:
        write_out(out, [ifc])
    _write_map(options, write_map)
    _print_outcome(outcome, given["pairs"], as_json)


def _options(
    schema: Any, given: Json, file: Path, write_map: Path | None, out: Path | None = None
) -> Json:
    from wallflux.fields import load

    if write_map and out and write_map.resolve() == out.resolve():
        raise click.UsageError(Message("model.command.same_file"))
    for each in filter(None, (write_map, out)):  # before anything is stored
        if each.exists() and each.samefile(file):
            raise click.UsageError(Message("model.command.overwrites_model", path=each))
        check_writable(each)
    kept = parse_json(read_within(given["map_file"], 10)) if given["map_file"] else {}
    if not isinstance(kept, dict):
        raise click.BadParameter(Message("model.command.not_a_map"), param_hint="--map-file")
    stated = {n: v for n, v in given.items() if v is not None and n not in ("pairs", "map_file")}
    options = load(schema, stated | {"material_map": kept | _material_map(given["pairs"])})
    if write_map and _would_lose_choices(write_map, options["material_map"]):
        raise click.UsageError(Message("model.command.overwrites_map", path=write_map))
    return options


def _would_lose_choices(file: Path, material_map: Json) -> bool:
    if not file.is_file():
        return False
    try:
        earlier = parse_json(file.read_bytes().strip() or b"{}")
    except Refusal:
        return True
    return not (isinstance(earlier, dict) and earlier.keys() <= material_map.keys())


def _write_map(options: Json, file: Path | None) -> None:
    if file:
        write_out(file, [orjson.dumps(options["material_map"], option=orjson.OPT_INDENT_2)])


def _print_outcome(outcome: Json, pairs: tuple[str, ...], as_json: bool) -> None:
    if as_json:
        print_json(outcome)
        return
    _print_constructions(outcome["assemblies"])
    if envelope := outcome.get("envelope"):
        areas = (envelope[f"{name}_area"] for name in ("outdoors", "ground", "unheated"))
        line = "Envelope: {:.1f} m² to outdoors, {:.1f} to the ground, {:.1f} to unheated spaces."
        say("", line.format(*areas))
    # An office's map has names for all its models, so only what was typed must be in this one.
    typed = _material_map(pairs)
    print_warnings(
        each
        for each in outcome["warnings"]
        if each["code"] not in ("unused_mapping", "unused_u_value")
        or each["values"]["name"] in typed
    )
    if "project" in outcome:
        count = sum(bool(entry["record_id"]) for entry in outcome["assemblies"])
        between = f"{outcome['outside_temperature']:g} and {outcome['inside_temperature']:g} °C"
        project = quoted(outcome["project"])
        say("", f"Stored {count} records in the project {project}, between {between}.")
    if outcome.get("building"):
        _print_building(outcome["building"], {each["message"] for each in outcome["warnings"]})


def _print_building(record: Json, printed: set[str]) -> None:
    result, figures = record["result"], ("area", "u_value", "reduction_factor", "conductance")
    rows = [[e["name"], *(figure(e[name]) for name in figures)] for e in result["elements"]]
    say("")
    print_table(["Element", "Area, m²", "U, W/(m²·K)", "b", "Loss, W/K"], rows, range(1, 5))
    print_warnings(each for each in record["warnings"] if each["message"] not in printed)
    totals = [
        ("Transmission", result["transmission"], "W/K"),
        ("Ventilation", result["ventilation"], "W/K"),
        ("Heat loss", result["heat_loss_coefficient"], "W/K"),
        ("Heat load", result["heat_load"], "W"),
        ("Energy a year", result["energy_per_year"], "kWh"),
    ]
    say("", *(f"{name}: {figure(value)} {unit}" for name, value, unit in totals if value))
    say(f"Stored the building as {record['id']}.")


def _material_map(pairs: tuple[str, ...]) -> Json:
    choices: Json = {}
    for pair in pairs:
        # Both a name and JSON may have an equals sign in them.
        if not (parts := re.fullmatch(r"(.*?)=\s*(\{.*|[^=]*)", pair, re.DOTALL)):
            raise click.BadParameter(Message("model.command.not_a_pair"), param_hint="--map")
        name, text = parts.groups()
        try:
            choice = parse_json(text.encode(errors="replace")) if text.startswith("{") else text
        except Refusal as refusal:
            detail = Message("model.command.bad_choice", name=name, reason=refusal.detail)
            raise click.BadParameter(detail, param_hint="--map") from None
        if choices.setdefault(name, choice) != choice:
            raise click.BadParameter(
                Message("model.command.mapped_twice", name=name), param_hint="--map"
            )
    return choices


def _print_constructions(entries: list[Json]) -> None:
    numbers = {"resistance_without_films": "R, m²·K/W", "u_value": "U, W/(m²·K)"}
    numbers |= _filled_in(entries, stated_u_value="Stated U", heat_flux="Flux, W/m²")
    texts = {"air_film_id": "Films", "status": "Status"}
    texts |= _filled_in(entries, record_id="Record", id="Saved as")
    rows = [
        [e["name"], *(figure(e[name]) for name in numbers), *(e[name] or "" for name in texts)]
        for e in entries
    ]
    headings = ["Construction", *numbers.values(), *texts.values()]
    print_table(headings, rows, range(1, 1 + len(numbers)))
    names_by_message: dict[str, list[str]] = {}
    for entry in entries:
        reasons = [_unresolved(layer) for layer in entry["unresolved"]] or [entry["reason"]]
        for message in filter(None, [*reasons, *(each["message"] for each in entry["warnings"])]):
            names_by_message.setdefault(message, []).append(entry["name"])
    for message, names in names_by_message.items():
        others = f" and {len(names) - 1} more" if len(names) > 1 else ""
        say("", f"{names[0]}{others}:", f"  {message}")


def _filled_in(entries: list[Json], **headings: str) -> dict[str, str]:
    """Return the columns in which some entry has a value."""
    return {n: text for n, text in headings.items() if any(e.get(n) is not None for e in entries)}


def _unresolved(layer: Json) -> str:
    hint = (
        f" Perhaps --map it to: {', '.join(layer['suggestions'])}." if layer["suggestions"] else ""
    )
    return f"{layer['name']!r}: {layer['reason']}{hint}"


@assemblies.command()
@output_argument
@click.option(
    "--id", "ids", multiple=True, help="Of a saved assembly. Repeatable; by default all in use."
)
@click.option("--format", "name", type=click.Choice(_FORMATS), help="By default FILE's ending.")
def export(file: Path | None, ids: tuple[str, ...], name: str | None) -> None:
    """Write saved assemblies to FILE, or to standard output."""
    from wallflux.exchange.exporting import export_assemblies
    from wallflux.exchange.formats.writing import FORMATS

    ending = file.suffix[1:].lower() if file else ""
    if (name := name or ("gbxml" if ending == "xml" else ending)) not in FORMATS:
        raise click.UsageError(Message("model.command.no_format"))
    with opened() as services:
        auditor = Caller(LOCAL.name, "auditor")
        data, warnings = export_assemblies(
            services, auditor, [each.lower() for each in ids], FORMATS[name]
        )
    write_out(file, [data])
    print_warnings(warnings, err=True)
