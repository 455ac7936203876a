"""EnergyPlus objects, in epJSON's form: reading them and making them. `idf` translates to it."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from wallflux.errors import Json
from wallflux.exchange.formats.constructions import (
    AIR_BOUNDARY,
    FIGURES,
    GLAZING,
    PLANTED,
    USES,
    Construction,
    FileLayer,
    Names,
    Use,
    as_noted,
    clean,
    define,
    named_layers,
    positive,
    type_note,
    undefined,
)
from wallflux.messages import Message

Object = tuple[str, str, Json]  # its class, its name and its fields
CURVE = "MaterialProperty:VariableThermalConductivity"
# A construction has no field for its type, epJSON has no comments, and editors drop IDF's.
NOTE = "Output:PreprocessorMessage"
NOTE_LINES = ("message_line_1", "message_line_2", "message_line_3")
_SKIPPED = {
    "construction:ffactorgroundfloor": Message("model.skipped.f_factor"),
    "construction:cfactorundergroundwall": Message("model.skipped.c_factor"),
    "construction:airboundary": AIR_BOUNDARY,
}
LAYERED = ("construction", "construction:internalsource")
_INSIDE = ("surface", "zone", "space", "adiabatic", "interzone")
_OUTSIDE = ("outdoors", "exterior", "")
GROUND = re.compile("ground[a-z]*|underground|foundation")
SIMPLE_SURFACES = re.compile("(wall|roof|roofceiling|ceiling|floor|door)(:[a-z]+)?")


def layer_field(index: int) -> str:
    return f"layer_{index + 1}" if index else "outside_layer"


def objects_in(document: Json) -> list[Object]:
    return [
        (kind, name, fields if isinstance(fields, dict) else {})
        for kind, named in document.items()
        if isinstance(named, dict)
        for name, fields in named.items()
    ]


def door_hosts(objects: Iterable[Object]) -> set[str]:
    """Return the surfaces that have a door in them."""
    return {
        key(fields.get("building_surface_name"))
        for kind, _, fields in objects
        if key(fields.get("surface_type", kind.partition(":")[0])) == "door"
    }


def read(everything: Iterable[Object], with_doors: Container[str]) -> list[Construction]:
    """Go through the objects once, and keep of a surface only how it uses its construction."""
    objects, doors, hosts = [], [], dict[str, Use | None]()
    uses, notes = defaultdict[str, list[Use]](list), dict[str, str]()
    for kind, name, fields in everything:
        kind = kind.lower()
        if kind.startswith(("construction", "material", "windowmaterial")):
            objects.append((kind, name, fields))
        elif kind == NOTE.lower():
            about, *sentences = (str(fields.get(line, "")) for line in NOTE_LINES)
            notes[key(about)] = " ".join(sentences)
        use = _use(kind, fields, {})
        if _is_host(fields) and key(name) in with_doors:
            hosts[key(name)] = use
        if use:
            used = uses[key(fields["construction_name"])]
            if "building_surface_name" in fields:  # its host may be yet to come
                doors.append((used, len(used), kind, fields))
            used.append(use)
    for used, place, kind, fields in doors:
        used[place] = _use(kind, fields, hosts) or used[place]
    materials, not_opaque = _materials(objects)
    constructions = []
    for kind, name, fields in objects:
        if kind.partition(":")[0] != "construction":
            continue
        names = layer_names(fields)
        skipped = next((not_opaque[key(n)] for n in names if key(n) in not_opaque), None)
        if kind not in LAYERED:
            skipped = _SKIPPED.get(kind, GLAZING)
        layers = (
            () if skipped else tuple(materials.get(key(n)) or undefined(clean(n)) for n in names)
        )
        title = clean(name, "Unnamed")
        found = Construction(title, title, layers, tuple(uses[key(name)]), skipped=skipped)
        constructions.append(as_noted(found, notes.get(key(name))))
    return constructions


def key(name: object) -> str:
    return str(name).strip().casefold()


def layer_names(fields: Json) -> list[str]:
    numbers, misspelt = {}, []
    for field, name in fields.items():
        if not (match := re.fullmatch("outside_layer|layer_([1-9][0-9]{0,2})", field)):
            misspelt += [f"(unknown field {clean(field)})"] if "layer" in field.lower() else []
        elif name:
            numbers[int(match[1] or 1)] = str(name)
    count = max(numbers, default=0)
    return [numbers.get(n, f"(blank layer {n})") for n in range(1, count + 1)] + misspelt


def _materials(objects: list[Object]) -> tuple[dict[str, FileLayer], dict[str, Message]]:
    """Return the opaque materials by name, and why each of the others is not one."""
    curves = {key(name): fields for kind, name, fields in objects if kind == CURVE.lower()}
    materials, not_opaque = dict[str, FileLayer](), {}
    for kind, name, fields in objects:
        if kind.startswith("windowmaterial:"):
            not_opaque[key(name)] = GLAZING
        elif kind == "material:infraredtransparent":
            not_opaque[key(name)] = Message("model.skipped.infrared")
        elif kind.partition(":")[0] == "material":
            layer = _material(kind, clean(name), fields, curves.get(key(name), {}))
            define(materials, key(name), layer)
    return materials, not_opaque


def _material(kind: str, name: str, fields: Json, curve: Json) -> FileLayer:
    if kind in ("material:nomass", "material:airgap"):
        resistance = positive(fields.get("thermal_resistance"))
        layer = FileLayer(name, resistance=resistance, air="closed" if "airgap" in kind else None)
        return (
            layer if resistance else replace(layer, problem=Message("model.layer.bad_resistance"))
        )
    figures: Json = {n: positive(fields.get(n)) for n in FIGURES}
    layer = FileLayer(name, **figures)
    if kind == "material:roofvegetation":
        return replace(layer, problem=PLANTED)
    if kind != "material":
        return replace(layer, problem=Message("model.layer.unknown_class", kind=clean(kind)))
    if not (layer.thickness and layer.conductivity):
        return replace(layer, problem=Message("model.layer.bad_solid"))
    try:
        return replace(layer, curve=tuple(_points(curve)))
    except (TypeError, ValueError, KeyError):
        return replace(layer, problem=Message("model.layer.bad_curve"))


def _points(fields: Json) -> Iterator[tuple[float, float]]:
    numbered = (
        {
            "temperature": fields.get(f"temperature_{n}"),
            "thermal_conductivity": fields[f"thermal_conductivity_{n}"],
        }
        for n in range(1, 11)
        if f"thermal_conductivity_{n}" in fields
    )
    for point in fields.get("values") or numbered:
        # Old files fill the unused points with −100.
        if point["thermal_conductivity"] != "" and (k := float(point["thermal_conductivity"])) > 0:
            yield float(point["temperature"]), k


def _is_host(fields: Json) -> bool:
    return "construction_name" in fields and "building_surface_name" not in fields


def _use(kind: str, fields: Json, hosts: dict[str, Use | None]) -> Use | None:
    if "construction_name" not in fields:
        return None
    surface, _, variant = kind.partition(":")
    surface = key(fields.get("surface_type", surface))
    boundary = key(fields.get("outside_boundary_condition", variant))
    if not SIMPLE_SURFACES.fullmatch(surface):
        return None
    if boundary in _INSIDE:
        return "partition"
    if surface == "door":  # it faces whatever the surface that it is in faces
        alone: Use = "partition" if fields.get("outside_boundary_condition_object") else "wall"
        return hosts.get(key(fields.get("building_surface_name"))) or alone
    to_air, to_ground, to_other = USES.get(surface, USES["roof"])
    return to_air if boundary in _OUTSIDE else to_ground if GROUND.fullmatch(boundary) else to_other


def legal_name(name: str) -> str:
    """Return a name without `,` `;` `!`, that with a number after it still fits in 100 bytes."""
    name = re.sub("(?i)^(autosize|autocalculate)$", r"\1 layer", name)  # IDF's own words
    return (
        clean(re.sub(r" *[,;!] *|^[# ]+", " ", name)).encode()[:92].decode(errors="ignore").strip()
    )


def objects_for(constructions: list[Construction]) -> Iterator[Object]:
    """Yield the objects of constructions that `massless.adapted` returned."""
    materials, names = named_layers(constructions, Names(legal_name)), Names(legal_name)
    roughness = {"roughness": "MediumRough"}
    for layer, name in materials.items():
        if layer.air:
            yield "Material:AirGap", name, {"thermal_resistance": layer.resistance}
        elif layer.resistance:
            yield "Material:NoMass", name, roughness | {"thermal_resistance": layer.resistance}
        else:
            yield "Material", name, roughness | {n: getattr(layer, n) for n in FIGURES}
        if layer.curve:
            points = [{"temperature": t, "thermal_conductivity": k} for t, k in layer.curve]
            yield CURVE, name, {"values": points}
    for each in constructions:
        layers = {layer_field(index): materials[layer] for index, layer in enumerate(each.layers)}
        name = names.new(each.name)
        yield "Construction", name, layers
        lines = dict(zip(NOTE_LINES, [name, *type_note(each)], strict=False))
        yield NOTE, name, {"preprocessor_name": "Wallflux", "error_severity": "Information"} | lines


def write_epjson(constructions: list[Construction]) -> Json:
    document: Json = {"Version": {"Version 1": {"version_identifier": "25.2"}}}
    for kind, name, fields in objects_for(constructions):
        document.setdefault(kind, {})[name] = fields
    return document
