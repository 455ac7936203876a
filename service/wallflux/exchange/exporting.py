"""Exporting saved assemblies. What a format cannot hold becomes a layer of equal resistance."""

import math
from collections.abc import Iterator, Sequence

from wallflux import limits
from wallflux.access.roles import Caller
from wallflux.calculations.assembly import support
from wallflux.calculations.assembly.inputs import ResolvedAssembly, ResolvedLayer
from wallflux.calculations.assembly.resolving import Resolver
from wallflux.calculations.assembly.to_physics import LocatedAssembly, is_corrected
from wallflux.calculations.budgets import timed
from wallflux.calculations.heat_flow.members import HeatFlowResult, LayerResult
from wallflux.calculations.heat_flow.nominal import nominal_flow
from wallflux.catalogue import revisions
from wallflux.catalogue.kinds import ASSEMBLY
from wallflux.errors import Json, Refusal, invalid, over_limit, warning
from wallflux.exchange.formats.constructions import Construction, FileLayer, Use, clean
from wallflux.exchange.formats.writing import Format
from wallflux.messages import Message, message_of
from wallflux.services import Services
from wallflux.units import RESISTANCE

_EXPORT = support.Support("An export", None, support.SHAPED_LAYER, support.CORRECTED)
_USES: dict[str, Use] = {"horizontal": "wall", "up": "roof", "down": "floor"}
_FILM_USES: dict[str | None, Use] = {  # of the films that say more than their direction
    "iso6946-partition": "partition",
    "iso6946-wall-earth": "ground wall",
    "iso6946-floor-earth": "ground floor",
}
_FEWER = Message("export.fewer")


def export_assemblies(
    services: Services, caller: Caller, ids: Sequence[str], file_format: Format
) -> tuple[bytes, list[Json]]:
    """Return a file of these assemblies, or of all in use, and what had to change on the way."""
    resolver, constructions, layers = Resolver(services.catalogue.view(), caller), [], 0
    warnings = [warning(file_format.warning, "/format")] if file_format.warning else []
    with timed(_FEWER):
        for saved in _saved(services, caller, ids):
            if (layers := layers + len(saved["layers"])) > limits.EXPORTED_LAYERS:
                detail = Message(
                    "export.too_many_layers", most=limits.EXPORTED_LAYERS, advice=_FEWER
                )
                raise over_limit("/id", detail)
            found = file_format.adapt(_construction(resolver, saved, file_format.curve_points))
            lead = Message("export.about", name=found.name)
            warnings += [warning(message.within(lead), "/id") for message in found.warnings]
            constructions.append(found)
    if not constructions:
        raise invalid("", Message("export.nothing_saved"))
    return file_format.write(constructions), warnings


def _saved(services: Services, caller: Caller, ids: Sequence[str]) -> Iterator[Json]:
    """Yield named assemblies one by one, so that a limit is met before all are in memory."""
    too_many = Message("export.too_many", most=limits.EXPORTED)
    if len(distinct := dict.fromkeys(ids)) > limits.EXPORTED:
        raise over_limit("/id", too_many)
    for each in distinct:
        with services.database.read() as connection:
            saved = revisions.get(connection, ASSEMBLY, each, owner=caller.confined_to)
        yield saved
    if ids:
        return
    in_use, most = revisions.listed(ASSEMBLY, False, "", caller.confined_to), limits.EXPORTED + 1
    with services.database.read() as connection:
        if revisions.count_within_size(connection, ASSEMBLY, in_use, most) < most:
            detail = Message("export.too_large", megabytes=limits.PAGE_MEGABYTES, advice=_FEWER)
            raise over_limit("/id", detail)
        found = revisions.read(connection, ASSEMBLY, in_use.limit(most))
    if len(found) == most:
        raise over_limit("/id", too_many)
    yield from found


def _construction(resolver: Resolver, saved: Json, curve_points: int) -> Construction:
    name, calculated = clean(saved.get("name"), f"Assembly {saved['id'][:8]}"), list[Json]()
    try:
        assembly = resolver.written(saved, "")
        _EXPORT.require(LocatedAssembly(assembly, ""))
        result = nominal_flow(assembly, calculated)
    except Refusal as refusal:
        if refusal.code == "limit_exceeded":
            raise
        detail = Message("export.refused", name=name, reason=refusal.detail)
        raise invalid("/id", detail, "not_exportable") from None
    warnings = list(map(message_of, calculated))
    shares = _shares(assembly, result)
    corrected = _corrected(assembly, shares, _lost_to_corrections(result))
    if not all(new > 0 for new, old in zip(corrected, shares, strict=True) if old):
        raise invalid("/id", Message("export.too_much_lost", name=name), "not_exportable")
    found = [
        _layer(layer, outcome, new, new != old, curve_points, warnings)
        for layer, outcome, old, new in zip(
            assembly["layers"], result["layers"], shares, corrected, strict=True
        )
    ]
    if not (layers := tuple(layer for layer in found if layer)):
        raise invalid("/id", Message("export.no_resistance", name=name), "not_exportable")
    film = assembly["air_film"]
    if (used := result["air_film"]["outside_resistance"]) != film["outside_resistance"]:
        warnings.append(Message("ventilated_cavity.exported", resistance=RESISTANCE.of(used)))
    if not film.get("id"):
        warnings.append(Message("film_left_out"))
    use = _FILM_USES.get(film.get("id"), _USES[film["direction"]])
    return Construction(
        name,
        saved["id"],
        layers,
        (use,),
        result["u_value"],
        warnings=tuple(warnings),
        air_film_id=film.get("id"),
    )


def _shares(assembly: ResolvedAssembly, result: HeatFlowResult) -> list[float]:
    """Return layer resistances that add up to the assembly's, bridges and all.

    Side by side, the bridged layers give the lower bound. They share what the method adds to it.
    """
    layers = result["layers"]
    alone = [layer.get("resistance_bridged", layer["resistance"]) for layer in layers]
    weights = [
        max(layer["resistance"], 1e-9)
        * (bool(given.keys() & {"bridges", "taper"}) and "ventilated" not in layer)
        for layer, given in zip(layers, assembly["layers"], strict=True)
    ]
    extra = result["resistance_without_films"] + _lost_to_corrections(result) - math.fsum(alone)
    total = math.fsum(weights)
    return [
        own + (extra * weight / total if weight else 0.0)
        for own, weight in zip(alone, weights, strict=True)
    ]


def _lost_to_corrections(result: HeatFlowResult) -> float:
    """Return the resistance that the corrections take away."""
    if "corrections" not in result:
        return 0.0
    return 1 / result["corrections"]["u_value_uncorrected"] - result["resistance_total"]


def _corrected(assembly: ResolvedAssembly, shares: list[float], lost: float) -> list[float]:
    """Return the layers' resistances less the corrections: from the corrected layers, if enough."""
    own = [
        share * is_corrected(layer) for share, layer in zip(shares, assembly["layers"], strict=True)
    ]
    reducible = own if math.fsum(own) > 2 * lost else shares
    whole = math.fsum(reducible) or math.inf
    return [share - lost * part / whole for share, part in zip(shares, reducible, strict=True)]


def _layer(
    layer: ResolvedLayer,
    outcome: LayerResult,
    resistance: float,
    is_reduced: bool,
    curve_points: int,
    warnings: list[Message],
) -> FileLayer | None:
    name = clean(outcome["name"])
    thickness = layer.get("thickness")
    material = layer.get("material", {})
    if not resistance:
        if "ventilated" in outcome:
            warnings.append(Message("layer_left_out.ventilated", name=name))
        else:
            warnings.append(Message("layer_left_out.no_resistance", name=name))
        return None
    if is_reduced:
        warnings.append(Message("equivalent_layer.corrected", name=name))
    is_shaped = "taper" in layer or bool(layer.get("pitch"))
    if is_shaped:
        warnings.append(Message("equivalent_layer.shaped", name=name))
    if "gas" in layer.get("cavity", {}):
        warnings.append(Message("equivalent_layer.gas", name=name))
        return FileLayer(name, thickness, resistance=resistance)
    if "bridges" in layer:
        warnings.append(Message("equivalent_layer.bridged", name=name))
        return FileLayer(name, thickness, resistance=resistance)
    if "conductivity" not in material:
        return FileLayer(
            name, thickness, resistance=resistance, air="closed" if "cavity" in layer else None
        )
    conductivity, points = material["conductivity"], material.get("conductivity_curve", [])
    if is_reduced or is_shaped:
        conductivity, points = layer["thickness"] / resistance, []
    elif not math.isclose(resistance, layer["thickness"] / conductivity):
        conductivity, points = layer["thickness"] / resistance, []
        warnings.append(Message("equivalent_layer.vented", name=name))
    if len(points) > curve_points:
        warnings.append(
            Message("curve_left_out.too_long", name=name, most=curve_points)
            if curve_points
            else Message("curve_left_out.no_curves", name=name)
        )
        points = []
    curve = tuple((point["temperature"], point["conductivity"]) for point in points)
    density, specific_heat = material.get("density"), material.get("specific_heat")
    return FileLayer(name, thickness, conductivity, None, density, specific_heat, curve)
