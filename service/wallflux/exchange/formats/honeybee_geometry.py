"""The envelope of a Honeybee model: its heated rooms' faces, built as the construction sets say."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from wallflux.errors import Json
from wallflux.exchange.formats import energyplus_model, polygons
from wallflux.exchange.formats.constructions import clean, positive
from wallflux.exchange.formats.energyplus_u_values import build_ups
from wallflux.exchange.formats.polygons import Loop, Point, dot, moved
from wallflux.exchange.formats.surfaces import (
    METRES,
    Boundary,
    Geometry,
    GeometryError,
    Surface,
    SurfaceType,
    all_or_nothing,
    heated_zones,
    less_openings,
    opening_type,
    polygon,
    total_volume,
)
from wallflux.messages import Message

_TYPES: dict[str, SurfaceType] = {
    "Wall": "wall",
    "Floor": "floor",
    "RoofCeiling": "roof",
    "AirBoundary": "wall",
}
_BOUNDARIES: dict[str, Boundary] = {
    "Outdoors": "outdoors",
    "Ground": "ground",
    "Surface": "unheated",
    "OtherSideTemperature": "unheated",
}
_SETS = {"Wall": "wall_set", "Floor": "floor_set", "RoofCeiling": "roof_ceiling_set"}
_SIDES = {"Outdoors": "exterior", "Ground": "ground"}
_PANE_FIELDS = {
    "infrared_transmittance": "infrared_transmittance_at_normal_incidence",
    "emissivity": "front_side_infrared_hemispherical_emissivity",
    "emissivity_back": "back_side_infrared_hemispherical_emissivity",
}
_ORPHANS = ("orphaned_faces", "orphaned_apertures", "orphaned_doors")


@dataclass(frozen=True)
class _Part:
    """A face, aperture or door, and where its construction is in a construction set."""

    thing: Json
    room: Json
    group: str
    member: str


@dataclass(frozen=True)
class _Model:
    scale: float
    heated: set[str]
    rooms: dict[str, Json]
    parts: dict[tuple[str, str], _Part]  # those with a twin, by their room and identifier
    sets: dict[str, Json]
    defaults: Json
    constructions: dict[str, Json]
    u_values: dict[str, float | None]  # of window constructions, as they are met
    materials: dict[str, Json]
    warnings: list[Message]


def read(document: Any) -> Geometry:
    if not isinstance(document, dict):
        return Geometry()
    if not document.get("rooms"):
        has_faces = any(map(document.get, _ORPHANS))
        return Geometry(warnings=(Message("no_envelope.no_rooms"),) if has_faces else ())
    return all_or_nothing(lambda: _geometry(document), Message("no_envelope.malformed"))


def _geometry(document: Json) -> Geometry:
    model = _model(document)
    surfaces: list[Surface] = []
    floor_areas, volumes = [], []
    for room in (room for key, room in model.rooms.items() if key in model.heated):
        count = positive(room.get("multiplier", 1))
        if count is None or count > 1e6:
            raise GeometryError(Message("no_envelope.bad_room_count", name=_name(room)))
        outlines = [_outline(face, model.scale) for face in room["faces"]]
        for face, outline in zip(room["faces"], outlines, strict=True):
            surfaces += _surfaces(face, outline, room, count, model)
            if face["face_type"] == "Floor" and not room.get("exclude_floor_area"):
                floor_areas.append(count * polygons.area(outline))
        volumes.append((_name(room), count * _volume(outlines)))
    if orphans := sum(len(document.get(kind) or ()) for kind in _ORPHANS):
        model.warnings.append(Message("boundaries_left_out.orphans", count=orphans))
    floor_area, volume = math.fsum(floor_areas), total_volume(volumes, model.warnings)
    return Geometry(tuple(surfaces), floor_area or None, volume, tuple(model.warnings))


def _model(document: Json) -> _Model:
    unit = document.get("units", "Meters")
    if unit.lower() not in METRES:
        raise GeometryError(Message("no_envelope.unknown_unit", unit=clean(unit)))
    rooms = _by_identifier(document["rooms"])
    if len(rooms) < len(document["rooms"]):
        raise GeometryError(Message("no_envelope.same_ids"))
    warnings: list[Message] = []
    has_hvac = {key: bool(energy_of(room).get("hvac")) for key, room in rooms.items()}
    energy = energy_of(document)
    defaults = energy.get("global_construction_set") or {}
    return _Model(
        scale=METRES[unit.lower()],
        heated=heated_zones(has_hvac, lambda key: _name(rooms[key]), warnings),
        rooms=rooms,
        parts={
            (key, part.thing["identifier"]): part
            for key, room in rooms.items()
            for face in room["faces"]
            if face["boundary_condition"]["type"] == "Surface"
            for part in _parts(face, room)
        },
        sets=_by_identifier(energy.get("construction_sets")),
        defaults=defaults,
        constructions=_by_identifier(defaults.get("constructions"), energy.get("constructions")),
        u_values={},
        materials=_by_identifier(defaults.get("materials"), energy.get("materials")),
        warnings=warnings,
    )


def _by_identifier(*lists: list[Json] | None) -> dict[str, Json]:
    return {thing["identifier"]: thing for things in lists for thing in things or ()}


def energy_of(thing: Json) -> Json:
    return (thing.get("properties") or {}).get("energy") or {}


def _name(thing: Json) -> str:
    return clean(thing.get("display_name") or thing.get("identifier"), "Unnamed")


def _found(reference: Any, defined: dict[str, Json]) -> Json:
    """Return an object that is written in place or named, or nothing but its name."""
    if isinstance(reference, dict):
        return reference
    return defined.get(reference, {"identifier": reference})


def _facing(loop: Loop, direction: Point) -> Loop:
    return loop if dot(polygons.normal(loop), direction) >= 0 else loop[::-1]


def _outline(thing: Json, scale: float) -> Loop:
    """Return one loop, which goes out to each hole and round it the other way."""
    shape = thing.get("geometry") or {}
    outer = polygon(shape.get("boundary") or (), scale, _name(thing))
    if plane := shape.get("plane"):
        outer = _facing(outer, plane["n"])
    if not shape.get("holes"):
        return outer
    direction, loop = polygons.normal(outer), [*outer, outer[0]]
    holes = [polygon(hole, scale, _name(thing)) for hole in shape["holes"]]
    if sum(map(polygons.area, holes)) > polygons.area(outer):
        raise GeometryError(Message("no_envelope.openings_too_large", name=_name(thing)))
    for hole in holes:
        turned = _facing(hole, direction)[::-1]
        loop += [*turned, turned[0], outer[0]]
    return tuple(loop[:-1])


def _volume(outlines: list[Loop]) -> float:
    """Return a room's volume, or zero if its faces do not close."""
    normals = [polygons.normal(outline) for outline in outlines]
    gap = math.hypot(*map(sum, zip(*normals, strict=True)))
    if not outlines or gap > 0.001 * sum(math.hypot(*each) for each in normals):
        return 0.0
    apex = outlines[0][0]  # from a distant origin, a small gap would count for much
    cones = (dot(n, moved(loop[0], apex, -1)) for n, loop in zip(normals, outlines, strict=True))
    return abs(math.fsum(cones)) / 3


def _parts(face: Json, room: Json) -> Iterator[_Part]:
    """Yield a face, then its openings."""
    side = _SIDES.get(face["boundary_condition"]["type"], "interior")
    kind = face["face_type"]
    yield _Part(face, room, _SETS.get(kind, "air_boundary"), f"{side}_construction")
    for aperture in face.get("apertures") or ():
        if side == "interior":
            use = side
        elif aperture.get("is_operable"):
            use = "operable"
        else:
            use = "window" if kind == "Wall" else "skylight"
        yield _Part(aperture, room, "aperture_set", f"{use}_construction")
    for door in face.get("doors") or ():
        use = "interior" if side == "interior" else "exterior"
        if door.get("is_glass"):
            use += "_glass"
        elif use == "exterior" and kind != "Wall":
            use = "overhead"
        yield _Part(door, room, "door_set", f"{use}_construction")


def _surfaces(
    face: Json, outline: Loop, room: Json, count: float, model: _Model
) -> Iterator[Surface]:
    condition = face["boundary_condition"]
    if condition["type"] == "Adiabatic":
        return
    if condition["type"] == "Surface":
        beyond = condition["boundary_condition_objects"][-1]
        if beyond in model.heated:
            return
        if beyond not in model.rooms:
            raise GeometryError(Message("no_envelope.unknown_room", name=_name(face)))
    if condition["type"] not in _BOUNDARIES or face["face_type"] not in _TYPES:
        raise GeometryError(Message("no_envelope.unknown_surface", name=_name(face)))
    if condition["type"] == "OtherSideTemperature":
        model.warnings.append(Message("boundary_assumed.stated_temperature"))
    kind, boundary = _TYPES[face["face_type"]], _BOUNDARIES[condition["type"]]
    (whole, *openings), areas = _parts(face, room), []
    for part in openings:
        areas.append(area := polygons.area(_outline(part.thing, model.scale)))
        is_opaque = part.group == "door_set" and not part.thing.get("is_glass")
        opening = Surface(opening_type(kind, is_opaque), boundary, area, "", count=count)
        yield _built(part, opening, model)
    gross = Surface(kind, boundary, polygons.area(outline), "", count=count, vertices=outline)
    yield from less_openings(_built(whole, gross, model), areas, _name(face))


def _references(part: _Part, model: _Model) -> Iterator[Any]:
    """Yield what may name a part's construction, the most particular first.

    Between two rooms, one side often has only the default: the attic's set names the ceiling.
    """
    sides = [part]
    twin = (part.thing.get("boundary_condition") or {}).get("boundary_condition_objects")
    if twin and (twin[-1], twin[0]) in model.parts:
        sides.append(model.parts[twin[-1], twin[0]])
    for side in sides:
        yield energy_of(side.thing).get("construction")
    for side in sides:
        if named := energy_of(side.room).get("construction_set"):
            chosen = _found(named, model.sets)
            if "type" not in chosen:  # it is in a library, so the default would be wrong
                yield f"{clean(named)}: {_in_words(side)}"
            yield (chosen.get(side.group) or {}).get(side.member)
    yield (model.defaults.get(part.group) or {}).get(part.member)
    yield f"Default {_in_words(part)}"


def _in_words(part: _Part) -> str:
    words = f"{part.group.removesuffix('_set')} ({part.member.removesuffix('_construction')})"
    return words.replace("_", " ")


def _built(part: _Part, surface: Surface, model: _Model) -> Surface:
    found = _found(next(filter(None, _references(part, model))), model.constructions)
    identifier, surface = found["identifier"], replace(surface, construction=_name(found))
    if found.get("type", "").startswith("Opaque"):
        return replace(surface, source_id=clean(identifier))
    if identifier not in model.u_values:
        model.u_values[identifier] = _window_u_value(found, model)
    return replace(surface, u_value=model.u_values[identifier])


def _window_u_value(construction: Json, model: _Model) -> float | None:
    """Return a window's U without its blinds. One with a frame or several states has none."""
    bare = _found(construction.get("window_construction") or construction, model.constructions)
    listed = bare.get("layers") or bare.get("materials") or ()
    layers = [_found(each, model.materials) for each in listed]
    if bare.get("frame") or not layers:
        return None
    if layers[0].get("type") == "EnergyWindowMaterialSimpleGlazSys":
        return positive(layers[0].get("u_factor"))
    if u_value := _calculated(layers):
        names = [_name(construction)]
        model.warnings.append(Message("window_calculated.glazing", names=names))
    return u_value


def _calculated(layers: list[Json]) -> float | None:
    """Return U by EN 673, of the EnergyPlus objects that Honeybee would write for these layers."""
    written, names = energyplus_model.Model(), {}
    for number, layer in enumerate(layers, start=1):
        names[f"layer_{number}"] = name = str(number)
        if layer.get("type") == "EnergyWindowMaterialGas":
            written.add(
                "windowmaterial:gas", name, {"gas_type": "Air", "thickness": 0.0125} | layer
            )
        elif layer.get("type") == "EnergyWindowMaterialGlazing":
            fields = {theirs: layer.get(ours) for ours, theirs in _PANE_FIELDS.items()}
            written.add("windowmaterial:glazing", name, {"thickness": 0.003} | layer | fields)
        else:
            return None
    written.add("construction", "window", names)
    return build_ups(written)["window"].u_value
