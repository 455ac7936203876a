"""A model's envelope as the request for a building, and what had to be assumed for it."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

from wallflux import limits
from wallflux.catalogue.vocabulary import fold
from wallflux.errors import Json, over_limit, warning, within
from wallflux.exchange.envelope import Envelope, area_of
from wallflux.exchange.formats.surfaces import Surface
from wallflux.messages import Message
from wallflux.units import AREA, LENGTH, TEMPERATURE, THICKNESS, U_VALUE, VOLUME

_SOIL, _WALL_THICKNESS, _BASEMENT_DEPTH, _AIR_CHANGES = "sand", 0.3, 2.5, 0.5
_LOFT_FACTOR, _ROOM_FACTOR = 0.9, 0.5
_FLOOR_FILMS = 0.21  # m²·K/W
_LIKE = {"window": "wall", "door": "wall", "rooflight": "roof"}
_FILMS_TO_UNHEATED: dict[str, Json] = {
    "wall": {"air_film_id": "iso6946-partition"},
    "floor": {"air_film_id": "iso6946-floor-unheated"},
    # A loft's film would count the roof space, which the factor does.
    "roof": {"air_film": {"outside_resistance": 0.1, "inside_resistance": 0.1, "direction": "up"}},
}
_PLACES = {"outdoors": "outdoors", "ground": "the ground", "unheated": "an unheated space"}
# An element has the films and the ground of its own place, and is calculated again.
_RECOMPUTED = ("air_film_assumed", "mixed_use", "ground_contact", "bridging_outside_method")


@dataclass(frozen=True)
class _Part:
    surface: Surface
    entry: Json | None  # of its construction, if its U is to come from the layers


def building_request(
    envelope: Envelope, entries: list[Json], options: Json
) -> tuple[Json | None, list[Json]]:
    """Return the request with its warnings; or None, with warnings that say what is needed."""
    if not envelope.parts:
        return None, [warning(Message("no_building.no_envelope"), "/building")]
    if len(envelope.parts) > limits.ELEMENTS:
        raise over_limit("/building", Message("model.too_many_parts", most=limits.ELEMENTS))
    parts = _with_entries(envelope.parts, entries)
    if lacking := [p.surface for p in parts if p.surface.u_value is None and not p.entry]:
        needs = [
            Message("needs_u_value", name=s.construction, area=AREA.of(s.area), place=_place(s))
            for s in lacking
        ]
        total = Message("no_building.no_u_value", area=AREA.of(area_of(lacking)))
        return None, [warning(total, "/building"), *(warning(n, "/material_map") for n in needs)]
    warnings = list[Message]()
    grounds = _grounds(envelope, parts, options, warnings)
    request: Json = {"elements": [_element(part, grounds, options, warnings) for part in parts]}
    request |= _ventilation(envelope, options, warnings) | _conditions(options, warnings)
    if envelope.floor_area:
        request["floor_area"] = envelope.floor_area
    used = {name for each in request["elements"] for name in (*each, *each.get("ground", ()))}
    needed_by = {"unheated_factor": "reduction_factor", "basement_depth": "depth"}
    for name in ("soil", "wall_thickness", "exposed_perimeter", *needed_by):
        if name in options and needed_by.get(name, name) not in used:
            warnings.append(Message("unused_option.building", option=name))
    return request, [warning(each) for each in dict.fromkeys(warnings)]


def layer_warnings(envelope: Envelope, entries: list[Json]) -> list[Json]:
    """Return what only the import knows of the constructions that the building uses."""
    used = {id(p.entry): p.entry for p in _with_entries(envelope.parts, entries) if p.entry}
    return [
        within(each, Message("building.in_element", name=entry["name"]))
        for entry in used.values()
        for each in entry["warnings"]
        if not each["pointer"] and each["code"] not in _RECOMPUTED
    ]


def with_mapped_u_values(envelope: Envelope, u_values: dict[str, float]) -> Envelope:
    folded, parts, warnings = {fold(name): u for name, u in u_values.items()}, [], []
    for part in envelope.parts:
        u_value = u_values.get(name := part.construction) or folded.get(fold(name))
        parts.append(replace(part, u_value=u_value, includes_ground=False) if u_value else part)
        if u_value:
            warnings.append(Message("u_value_mapped", name=name, u_value=U_VALUE.of(u_value)))
    all_warnings = (*envelope.warnings, *dict.fromkeys(warnings))
    return replace(envelope, parts=tuple(parts), warnings=all_warnings)


def _with_entries(surfaces: tuple[Surface, ...], entries: list[Json]) -> list[_Part]:
    known = defaultdict[object, list[Json]](list)
    for entry in entries:
        known[entry["source_id"], fold(entry["name"])].append(entry)
        if entry["source_id"]:
            known[entry["source_id"]].append(entry)

    def entry_of(surface: Surface) -> Json | None:
        found = known[surface.source_id, fold(surface.construction)] or known[surface.source_id]
        # Two different constructions under one name leave it open which is meant.
        is_one = found and all(_build_up(each) == _build_up(found[0]) for each in found)
        own_film = f"iso6946-{surface.type}"  # whose layers run the right way for this surface
        found = sorted(found, key=lambda each: each["air_film_id"] != own_film)
        return found[0] if is_one and found[0]["status"] == "complete" else None

    return [_Part(each, entry_of(each) if each.u_value is None else None) for each in surfaces]


def _build_up(entry: Json) -> object:
    """An IFC layer set is listed for each film that it needs, its layers perhaps turned round."""
    assembly = entry["assembly"] or {"layers": []}
    return assembly.get("air_film"), sorted(map(repr, assembly["layers"]))


def _place(surface: Surface) -> str:
    return f"{surface.type} to {_PLACES[surface.boundary]}"


def _element(part: _Part, grounds: Json, options: Json, warnings: list[Message]) -> Json:
    surface = part.surface
    name = f"{surface.construction[:160]} ({_place(surface)})"
    element: Json = {"name": name, "type": surface.type, "area": surface.area}
    if part.entry:
        element["assembly"] = _with_films(part.entry["assembly"], surface, options)
    else:  # an F-factor floor without a perimeter loses nothing
        element["u_value"] = max(surface.u_value or 0.0, U_VALUE.least)
    if surface.boundary == "unheated":
        usual = _LOFT_FACTOR if surface.type == "roof" else _ROOM_FACTOR
        element["reduction_factor"] = options.get("unheated_factor", usual)
        if "unheated_factor" not in options:
            warnings.append(Message("assumed.unheated_factor", type=surface.type, factor=usual))
    elif surface.boundary == "ground" and not surface.includes_ground:
        if not (ground := grounds.get(surface.type)):
            warnings.append(Message("ground_contact.left_out", name=name))
        elif surface.type == "floor":  # its share, which gives it the whole building's dimension
            perimeter = 2 * surface.area / grounds["dimension"]
            element["ground"] = ground | {"exposed_perimeter": max(perimeter, LENGTH.least)}
        else:
            element["ground"] = ground
    return element


def _with_films(assembly: Json, surface: Surface, options: Json) -> Json:
    if "air_film_id" in options or "air_film" in assembly:  # the caller's, or the file's own
        return assembly
    like = _LIKE.get(surface.type, surface.type)
    bare = {name: value for name, value in assembly.items() if name != "air_film_id"}
    if surface.boundary == "unheated":
        return bare | _FILMS_TO_UNHEATED[like]
    return bare | {"air_film_id": f"iso6946-{like}"}


def _grounds(
    envelope: Envelope, parts: list[_Part], options: Json, warnings: list[Message]
) -> Json:
    """Return the `ground` of a floor and of a wall, and the floors' characteristic dimension."""
    buried = [part for part in parts if part.surface.boundary == "ground"]
    wanted = {part.surface.type for part in buried if not part.surface.includes_ground}
    if not wanted & {"floor", "wall"}:
        return {}
    site = {"soil": _SOIL, "wall_thickness": _WALL_THICKNESS}
    site |= {name: options[name] for name in site if name in options}
    if "soil" not in options:
        warnings.append(Message("assumed.soil", soil=_SOIL))
    if "wall_thickness" not in options:
        warnings.append(Message("assumed.wall_thickness", thickness=THICKNESS.of(_WALL_THICKNESS)))
    floors = [part for part in buried if part.surface.type == "floor"]
    wall_area = area_of(part.surface for part in buried if part.surface.type == "wall")
    depth = options.get("basement_depth") or envelope.basement_depth or _BASEMENT_DEPTH
    if wall_area and "basement_depth" not in options:
        warnings.append(Message("assumed.basement_depth", depth=LENGTH.of(depth)))
    below = {"depth": depth, "floor_resistance": min(map(_resistance, floors), default=0.0)}
    grounds: Json = {"wall": {"type": "basement_wall"} | site | below}
    if "floor" not in wanted:
        return grounds
    area = area_of(part.surface for part in floors)
    if not (perimeter := options.get("exposed_perimeter") or envelope.exposed_perimeter):
        perimeter = 4 * math.sqrt(area)
        warnings.append(Message("assumed.exposed_perimeter", length=LENGTH.of(perimeter)))
    elif "exposed_perimeter" not in options:
        warnings.append(Message("assumed.measured_perimeter", length=LENGTH.of(perimeter)))
    floor: Json = {"type": "slab"}
    if wall_area:  # ISO 13370 takes the mean depth round the perimeter
        floor = {"type": "basement_floor", "depth": min(depth, wall_area / perimeter)}
    return grounds | {"floor": floor | site, "dimension": 2 * area / perimeter}


def _resistance(floor: _Part) -> float:
    """Return a floor's own resistance, or 0 where its figure is the ground's too."""
    if floor.entry:
        return float(floor.entry["resistance_without_films"])
    if floor.surface.includes_ground or not floor.surface.u_value:
        return 0.0
    return max(1 / floor.surface.u_value - _FLOOR_FILMS, 0.0)


def _ventilation(envelope: Envelope, options: Json, warnings: list[Message]) -> Json:
    if not (volume := options.get("volume") or envelope.volume):
        warnings.append(Message("assumed.no_ventilation"))
        return {}
    if "air_changes" not in options:
        warnings.append(
            Message("assumed.air_changes", changes=_AIR_CHANGES, volume=VOLUME.of(volume))
        )
    given = {name: options[name] for name in ("air_changes", "heat_recovery") if name in options}
    return {"ventilation": {"volume": volume, "air_changes": _AIR_CHANGES} | given}


def _conditions(options: Json, warnings: list[Message]) -> Json:
    outside, inside = (TEMPERATURE.of(options[f"{s}_temperature"]) for s in ("outside", "inside"))
    warnings.append(Message("assumed.temperatures", outside=outside, inside=inside))
    if "bridge_surcharge" not in options:
        warnings.append(Message("assumed.no_bridges"))
    given = {name: options[name] for name in ("bridge_surcharge", "climate_id") if name in options}
    heating = {name: options[name] for name in ("degree_days", "efficiency") if name in options}
    if not options.keys() & {"climate_id", "degree_days"}:
        warnings.append(Message("assumed.no_climate"))
    elif "efficiency" not in options:
        warnings.append(Message("assumed.efficiency"))
    return given | ({"heating": heating} if heating else {})
