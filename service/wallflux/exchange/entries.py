"""One construction of a file as its entry in the answer: complete, incomplete or skipped."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from wallflux.access.roles import Caller
from wallflux.calculations.assembly.resolving import Resolver
from wallflux.calculations.heat_flow.nominal import nominal
from wallflux.catalogue.assembly_schemas import InlineAssemblySchema
from wallflux.catalogue.cache import CatalogueView
from wallflux.errors import Json, Refusal, warning
from wallflux.exchange.film_layers import film_layers
from wallflux.exchange.formats.constructions import Construction, FileLayer
from wallflux.exchange.layer_matching import LayerMatcher, Unresolved, still_air_warning
from wallflux.fields import load
from wallflux.messages import Message
from wallflux.physics.budget import check_time
from wallflux.units import U_VALUE

_ASSEMBLY = InlineAssemblySchema()


def entry_of(
    found: Construction,
    options: Json,
    matcher: LayerMatcher,
    suggest: Callable[[str], list[str]],
    caller: Caller,
) -> Json:
    catalogue, resolver = matcher.catalogue, Resolver(matcher.catalogue, caller)
    file_layers = found.layers[::-1] if options["reverse"] else found.layers
    entry: Json = {
        "name": found.name,
        "source_id": found.source_id,
        "status": "skipped" if found.skipped else "incomplete",
        "reason": found.skipped,
        "layers": [{"name": layer.name, "thickness": layer.thickness} for layer in file_layers],
        "stated_u_value": found.stated_u_value,
        "unresolved": [],
        "warnings": [],
    } | dict.fromkeys(
        ("assembly", "air_film_id", "air_film_reason", "resistance_without_films", "u_value", "id")
    )
    if found.skipped:
        return entry
    warnings: list[Message] = list(found.warnings)
    film, why = (
        (options["air_film_id"], Message("model.film.chosen"))
        if "air_film_id" in options
        else _exported_film(found, resolver, warnings) or _film(found, warnings)
    )
    films = resolver.air_film({"air_film_id": film}, "")
    matcher = replace(matcher, direction=films["direction"])
    own = film_layers(file_layers, films, "air_film_id" in options, matcher.material_map)
    warnings += own.warnings
    layers = _layers(file_layers, own.left_out, matcher, suggest, warnings, entry["unresolved"])
    entry |= {"air_film_id": film, "air_film_reason": why, "warnings": _as_json(warnings)}
    if entry["unresolved"]:
        count = len(entry["unresolved"])
        reason = Message("model.incomplete.unresolved", count=count, layers=len(file_layers))
        return entry | {"reason": reason}
    if not file_layers:
        return entry | {"reason": Message("model.incomplete.no_layers")}
    faces: Json = {"air_film": own.air_film} if own.air_film else {"air_film_id": film}
    try:
        assembly = load(_ASSEMBLY, {"name": found.name, "layers": layers} | faces)
        figures = nominal(catalogue, caller, assembly)
    except Refusal as refusal:
        for fault in refusal.faults:
            if fault.pointer.startswith("/layers/"):
                index = int(fault.pointer.split("/")[2])
                entry["unresolved"].append(
                    _unresolved(index, file_layers[index].name, fault.detail, suggest)
                )
        return entry | {"reason": refusal.detail}
    if not figures["resistance_without_films"]:
        return entry | {"reason": Message("model.incomplete.no_resistance")}
    ids = {each.id for each in warnings}
    if "layer_order_unknown" in ids and _drops_the_wrong_side(assembly, figures, catalogue, caller):
        return entry | {"reason": Message("model.incomplete.reversed")}
    if "cavity_assumed.still_air" in ids:
        keeping = replace(matcher, keep_still_air=True)
        as_solids = _layers(file_layers, own.left_out, keeping, suggest, [], [])
        comparison = _comparison(figures, assembly | {"layers": as_solids}, catalogue, caller)
        warnings = [
            still_air_warning(each.values["name"], comparison)
            if each.id == "cavity_assumed.still_air"
            else each
            for each in warnings
        ]
    warnings += _stated_u_warnings(found.stated_u_value, figures)
    figures["warnings"] = _as_json(warnings) + figures["warnings"]
    return entry | figures | {"status": "complete", "assembly": assembly}


def _as_json(warnings: list[Message]) -> list[Json]:
    return [warning(each) for each in dict.fromkeys(warnings)]


def _comparison(
    figures: Json, as_written: Json, catalogue: CatalogueView, caller: Caller
) -> Message | None:
    """Return the U-value beside the one that the file's still air would give."""
    try:
        theirs = nominal(catalogue, caller, load(_ASSEMBLY, as_written))["u_value"]
    except Refusal:  # the figures that were set aside need not be usable
        return None
    ours = U_VALUE.of(figures["u_value"])
    return Message("model.still_air.comparison", u_value=ours, with_still_air=U_VALUE.of(theirs))


def _stated_u_warnings(stated: float | None, figures: Json) -> list[Message]:
    ours, without_films = figures["u_value"], 1 / figures["resistance_without_films"]
    # Files count other films than ours, or one, or none. The tenth is for rounding.
    if stated is None or ours / 2 <= stated <= max(ours * 2, without_films * 1.1):
        return []
    return [Message("stated_u_differs", stated=U_VALUE.of(stated), calculated=U_VALUE.of(ours))]


def _drops_the_wrong_side(
    assembly: Json, figures: Json, catalogue: CatalogueView, caller: Caller
) -> bool:
    is_vented = [bool(layer.get("cavity", {}).get("vent_area")) for layer in assembly["layers"]]
    if is_vented[0] or not any(is_vented):  # a vented cavity cannot be turned to the inside
        return False
    turned = nominal(catalogue, caller, assembly | {"layers": assembly["layers"][::-1]})
    return bool(turned["u_value"] < figures["u_value"])


def _layers(
    found: tuple[FileLayer, ...],
    left_out: frozenset[int],
    matcher: LayerMatcher,
    suggest: Callable[[str], list[str]],
    warnings: list[Message],
    unresolved: list[Json],
) -> list[Json]:
    layers: list[Json] = []
    for index, layer in enumerate(found):
        check_time()
        if index in left_out:
            layers.append({"name": layer.name, "resistance": 0.0})
            continue
        try:
            layers.append(matcher.layer(layer, warnings))
        except Unresolved as error:
            unresolved.append(_unresolved(index, error.name, error.reason, suggest))
    return layers


def _unresolved(
    index: int, name: str, reason: Message, suggest: Callable[[str], list[str]]
) -> Json:
    return {"layer": index, "name": name, "reason": reason, "suggestions": suggest(name)}


def _exported_film(
    found: Construction, resolver: Resolver, warnings: list[Message]
) -> tuple[str, Message] | None:
    """Return the film that our own export names, if this catalogue has it."""
    if not found.air_film_id:
        return None
    try:
        resolver.air_film({"air_film_id": found.air_film_id}, "")
    except Refusal:
        warnings.append(Message("air_film_assumed.unknown", film=found.air_film_id))
        return None
    if any(use.startswith("ground") for use in found.uses):
        warnings.append(Message("ground_contact.construction"))
    return found.air_film_id, Message("model.film.exported")


def _film(found: Construction, warnings: list[Message]) -> tuple[str, Message]:
    """Return the film for how the file uses a construction, and the reason."""
    counts = Counter(found.uses)
    if not counts:
        warnings.append(Message("air_film_assumed.unused"))
        return "iso6946-wall", Message("model.film.unused")
    # Where it is also a partition, its use towards the weather is the one that matters.
    use = max(counts, key=lambda each: (each != "partition", counts[each]))
    surface = use.split()[-1]
    if len({each.split()[-1] for each in counts}) > 1:
        warnings.append(Message("mixed_use", uses=list(counts), use=use))
    if use.startswith("ground"):
        warnings.append(Message("ground_contact.construction"))
    if any(each.startswith("other-side") for each in counts):
        warnings.append(Message("air_film_assumed.other_side", surface=surface))
    if use.startswith("other-side"):
        return f"iso6946-{surface}", Message("model.film.other_side")
    return f"iso6946-{surface}", Message("model.film.by_use", use=use)
