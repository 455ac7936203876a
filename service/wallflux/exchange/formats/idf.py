"""EnergyPlus's IDF text, to and from objects.

Version 3 renamed the classes that are read here, and 9.6 gave surfaces one more field.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from wallflux.errors import Json
from wallflux.exchange.formats import energyplus, energyplus_fields
from wallflux.exchange.formats.constructions import Construction, clean, positive
from wallflux.exchange.formats.decoding import Pieces
from wallflux.exchange.formats.energyplus_model import Model
from wallflux.messages import Message
from wallflux.user_files import unreadable

_FIELDS = {
    "material": ("roughness", "thickness", "conductivity", "density", "specific_heat"),
    "material:nomass": ("roughness", "thermal_resistance"),
    "material:airgap": ("thermal_resistance",),
    "buildingsurface:detailed": ("surface_type", "construction_name"),
    "fenestrationsurface:detailed": (
        "surface_type",
        "construction_name",
        "building_surface_name",
        "outside_boundary_condition_object",
    ),
    "door": ("construction_name", "building_surface_name"),
    energyplus.NOTE.lower(): ("error_severity", *energyplus.NOTE_LINES),
}
_BEFORE_VERSION_3 = {  # classes, without their spaces
    "material:regular": "Material",
    "material:regular-r": "Material:NoMass",
    "material:air": "Material:AirGap",
    "material:ecoroof": "Material:RoofVegetation",
    "material:irt": "Material:InfraredTransparent",
    "constructionwithinternalsource": "Construction:InternalSource",
    "constructionfromwindow5datafile": "Construction:WindowDataFile",
    "surface:heattransfer": "BuildingSurface:Detailed",
    "surface:heattransfer:sub": "FenestrationSurface:Detailed",
}
_OLD_BOUNDARIES = {
    "exteriorenvironment": "outdoors",
    "otherzonesurface": "surface",
    "otherzone": "zone",
    "unenteredotherzonesurface": "zone",
}
_SPACES_SINCE = (9, 6)
_ABSORPTANCES = {"material": 3, "material:nomass": 3, "material:airgap": 0}
_NEXT_OBJECT = re.compile(r"\n\s*(?:construction|material\w*)(?::[\w-]+)?$", re.IGNORECASE)
# Classes after which a material may well be named.
_ALSO_NAMES = ("material", "construction", "building", "roof", "door", "window", "zone", "space")
# A boundary condition, the name of what is there, and the exposure to sun and to wind.
_BOUNDARY = re.compile(
    "(outdoors|surface|zone|space|adiabatic|foundation|ground[a-z]*|otherside[a-z]*),[^,]*,"
    "(sunexposed|nosun)?,(windexposed|nowind)?"
)
_COMMENT = re.compile("![^\r\n]*")
_TYPICAL_OBJECT = re.compile(
    r"(?:^|;)\s*(?:version|building(?:surface)?|material|construction)(?::[\w-]+)?\s*,[^;]*;",
    re.IGNORECASE,
)
_MACRO = re.compile(r"^[^\S\n]*##", re.MULTILINE)
_VERSION = re.compile(r"(?:^|;)\s*version\s*,([^,;]*)", re.IGNORECASE)
_MAY_BE_DOORS = ("door", "fenestrationsurface:detailed")
_LONGEST_OBJECT = 4_000_000  # characters


def read(pieces: Pieces, model: Model) -> list[Construction] | None:
    """Return the text's constructions, or None if it is not IDF. The model gets its geometry."""
    is_idf, has_macros, version, run = False, False, None, ""
    for number, run in enumerate(_runs(pieces)):
        is_idf = is_idf or (run.endswith(";") and bool(_TYPICAL_OBJECT.search(run)))
        has_macros = has_macros or ("##" in run and bool(_MACRO.search(";" * bool(number) + run)))
        version = version or _VERSION.search(run)
    if not is_idf:
        return None
    if has_macros:
        raise unreadable(Message("model.idf.macros"))
    if len(run) > _LONGEST_OBJECT:
        raise unreadable(Message("model.idf.too_long", start=clean(run), most=_LONGEST_OBJECT))
    if run.strip():
        raise unreadable(Message("model.idf.cut_short", start=clean(run)))
    numbers = re.findall("[0-9]{1,4}", version[1] if version else "")
    has_spaces = tuple(map(int, numbers)) >= _SPACES_SINCE
    doors = (
        _split(statement)
        for statement in _statements(pieces)
        if _current_class_name(statement.partition(",")[0].strip()).lower() in _MAY_BE_DOORS
    )
    hosts = energyplus.door_hosts(
        (kind, name, _fields(kind.lower(), values, has_spaces)) for kind, name, values in doors
    )
    return energyplus.read(_objects(pieces, has_spaces, model), hosts)


def _runs(pieces: Pieces) -> Iterator[str]:
    """Yield runs of whole statements without comments, and last whatever has no semicolon."""
    rest, in_comment = "", False
    for piece in pieces():
        text = "!" * in_comment + piece
        in_comment = text.rfind("!") > max(text.rfind("\n"), text.rfind("\r"))
        whole, semicolon, rest = (rest + _COMMENT.sub("", text)).rpartition(";")
        if semicolon:
            yield whole + semicolon
        if len(rest) > _LONGEST_OBJECT:
            if rest.strip():
                break
            rest = "\n"
    yield rest


def _statements(pieces: Pieces) -> Iterator[str]:
    return (statement for run in _runs(pieces) for statement in run.split(";")[:-1])


def _objects(pieces: Pieces, has_spaces: bool, model: Model) -> Iterator[energyplus.Object]:
    kinds, materials = dict[str, None](), set()
    for statement in _statements(pieces):
        kind, name, values = _split(statement)
        fields = _fields(kind.lower(), values, has_spaces)
        model.add(kind.lower(), name, fields | energyplus_fields.named(kind.lower(), name, values))
        kinds[kind] = None
        if kind.lower().startswith("material"):
            materials.add(name.lower())
        yield kind, name, fields
    for kind in kinds:
        if kind.lower() in materials and kind.lower() not in _ALSO_NAMES:
            raise unreadable(Message("model.idf.early_semicolon", name=kind))


def _split(statement: str) -> tuple[str, str, list[str]]:
    words = list(map(str.strip, statement.split(",")))
    kind, name, *values = (*words, "", "")
    kind = _current_class_name(kind)
    while values and not values[-1]:
        values.pop()
    runs_on = "\n" in "".join(words) and any(map(_NEXT_OBJECT.search, words))
    if runs_on or "\n" in name or not _has_valid_absorptances(kind.lower(), values):
        raise unreadable(Message("model.idf.punctuation", kind=kind, name=name))
    return kind, name, values


@lru_cache(maxsize=64)
def _current_class_name(kind: str) -> str:
    if kind.lower().startswith("material:window"):
        return f"WindowMaterial:{kind[15:]}"
    return _BEFORE_VERSION_3.get(kind.lower().replace(" ", ""), kind)


def _has_valid_absorptances(kind: str, values: list[str]) -> bool:
    """Return whether a material's last fields can be absorptances. A decimal comma shifts them."""
    if kind not in _ABSORPTANCES:
        return True
    extra = values[len(_FIELDS[kind]) :]
    return len(extra) <= _ABSORPTANCES[kind] and all((positive(each) or 0) <= 1 for each in extra)


def _fields(kind: str, values: list[str], has_spaces: bool) -> Json:
    if kind == "construction:internalsource":  # before 9.5; 9.4 has one number more
        values = values[4 + bool(re.fullmatch(r"[0-9.]*", "".join(values[4:5]))) :]
    if kind in energyplus.LAYERED:
        return {energyplus.layer_field(index): name for index, name in enumerate(values)}
    if kind == energyplus.CURVE.lower():
        points = zip(values[::2], [*values[1::2], "missing"], strict=False)
        return {"values": [{"temperature": t, "thermal_conductivity": k} for t, k in points]}
    if kind == "material:roofvegetation":
        return dict(zip(["thickness"], values[7:], strict=False))
    names = _FIELDS.get(
        kind, ("construction_name",) if energyplus.SIMPLE_SURFACES.fullmatch(kind) else ()
    )
    fields = dict(zip(names, values, strict=False))
    if kind.endswith(":detailed") and "building_surface_name" not in names:
        fields["outside_boundary_condition"] = _boundary(values[len(names) + 1 :], has_spaces)
    return fields


def _boundary(after_zone: list[str], has_spaces: bool) -> str:
    """Return a surface's boundary condition, from its place in this version.

    Versions are often missing or untrue, so the other place counts if only there the fields fit.
    """
    words = [word.lower() for word in (*after_zone[:5], *[""] * 5)]
    words[0] = _OLD_BOUNDARIES.get(words[0], words[0])
    for at in (1, 0) if has_spaces else (0, 1):
        if _BOUNDARY.fullmatch(",".join(words[at : at + 4])):
            return words[at]
    return words[has_spaces] or "missing"


def write(constructions: list[Construction]) -> bytes:
    """Return objects to paste into a model. There is no Version, since a model has only one."""
    warnings = [
        f"! {clean(each.name)}: {message}" for each in constructions for message in each.warnings
    ]
    heading = ["! Constructions from Wallflux. Layers run from outside to inside.", *warnings]
    return "\n\n".join(
        ["\n".join(heading), *map(_statement, energyplus.objects_for(constructions)), ""]
    ).encode()


def _statement(thing: energyplus.Object) -> str:
    kind, name, fields = thing
    named = [] if kind == energyplus.NOTE else [("name", name)]  # only epJSON gives a note a name
    pairs = [*named, *_flattened(fields)]
    ends = [*"," * (len(pairs) - 1), ";"]
    lines = [
        f"  {str(value) + end:<40} !- {field.replace('_', ' ').title()}"
        for (field, value), end in zip(pairs, ends, strict=True)
    ]
    return "\n".join([f"{kind},", *lines])


def _flattened(fields: Json) -> Iterator[tuple[str, object]]:
    for group in fields.get("values", [fields]):
        yield from group.items()
