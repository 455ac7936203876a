"""What an envelope needs of an EnergyPlus model, kept small as its objects pass."""

import math
from array import array
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from sys import intern
from typing import Any

from wallflux.errors import Json
from wallflux.exchange.formats import energyplus_fields as layouts
from wallflux.exchange.formats import polygons
from wallflux.exchange.formats.constructions import clean
from wallflux.exchange.formats.energyplus import GROUND, key
from wallflux.exchange.formats.polygons import Point
from wallflux.exchange.formats.surfaces import MALFORMED, SurfaceType
from wallflux.messages import Message

_TYPES: dict[str, SurfaceType] = {
    "wall": "wall",
    "floor": "floor",
    "roof": "roof",
    "ceiling": "roof",
    "roofceiling": "roof",
}
_TILTS = {"wall": 90, "floor": 180, "roof": 0}
_BOUNDARIES = ("outdoors", "adiabatic", "surface", "zone", "space", "interzone")
_OTHER_SIDES = ("othersidecoefficients", "othersideconditionsmodel")
_HVAC = (
    "zonehvac:equipmentconnections",
    "airloophvac:returnplenum",
    "airloophvac:supplyplenum",
    "hvactemplate:zone:",
    "hvactemplate:system:",
)
_SETTINGS = ("building", "globalgeometryrules", "geometrytransform", "surfacegeometry")
_KEPT = (*_SETTINGS, "zone", "zonelist", "zonegroup", "space", "windowproperty:frameanddivider")


@dataclass(slots=True, eq=False)  # not frozen, which is slow to make
class Face:
    """A wall, roof or floor, in the coordinates that the file gives it."""

    type: SurfaceType
    construction: str
    zone: str
    boundary: str
    beyond: str
    is_rectangle: bool
    area: float
    plan_area: float  # negative if it faces down
    level: float  # the mean height of that area
    coordinates: Sequence[float]  # only if a perimeter may need them


@dataclass(frozen=True, slots=True)
class Opening:
    name: str
    is_door: bool
    construction: str
    host: str
    frame: str
    count: float
    area: float
    perimeter: float


@dataclass
class Model:
    faces: dict[str, Face] = field(default_factory=dict)
    openings: list[Opening] = field(default_factory=list)
    served: set[str] = field(default_factory=set)  # the names of zones with HVAC
    objects: defaultdict[str, dict[str, Json]] = field(default_factory=lambda: defaultdict(dict))
    problem: Message | None = None

    def add(self, kind: str, name: str, fields: Json) -> None:
        """Take an object whose class is in lower case. A faulty one is noted, and never raises."""
        if self.problem:
            return
        try:
            self._add(kind, name, fields)
        except MALFORMED:
            self.problem = Message("no_envelope.energyplus_object", name=clean(name))

    def _add(self, kind: str, name: str, fields: Json) -> None:
        if kind in layouts.DETAILED or kind in layouts.RECTANGLES:
            self._define(self.faces, name, _face(kind, fields))
        elif kind == layouts.FENESTRATION or kind in layouts.OPENINGS:
            self.openings.append(_opening(kind, name, fields))
        elif kind in _KEPT or kind.startswith(("construction", "windowmaterial:")):
            self._define(self.objects[kind], name, fields | {"name": name})
        elif kind.startswith(_HVAC):
            names = (n for n in fields if n == "zone_name" or n.endswith("plenum_name"))
            self.served.update(key(fields[n]) for n in names)

    def _define(self, named: dict[str, Any], name: str, thing: object) -> None:
        if named.setdefault(key(name), thing) != thing:
            self.problem = Message("no_envelope.energyplus_twice", name=clean(name))

    def setting(self, kind: str) -> Json:
        return next(iter(self.objects[kind].values()), {})


def number(value: Any, default: float = 0.0) -> float:
    """Return a field's figure, or the default if it is left to EnergyPlus."""
    text = "" if value is None else key(value)
    if text in ("", "autocalculate", "autosize"):
        return default
    figure = float(text.replace("d", "e"))
    if not abs(figure) < 1e9:
        raise ValueError(text)
    return figure


def size(value: Any, default: float = 0.0) -> float:
    """Return a figure that must be above zero."""
    if (figure := number(value, default)) <= 0:
        raise ValueError(value)
    return figure


def points(coordinates: Sequence[float]) -> list[Point]:
    return list(zip(coordinates[::3], coordinates[1::3], coordinates[2::3], strict=True))


def _face(kind: str, fields: Json) -> Face:
    surface_type = _TYPES[key(fields.get("surface_type") or kind.partition(":")[0])]
    is_rectangle = kind in layouts.RECTANGLES
    boundary = layouts.RECTANGLES.get(kind) or key(fields["outside_boundary_condition"])
    if boundary not in _BOUNDARIES + _OTHER_SIDES:
        if not GROUND.fullmatch(boundary):
            raise ValueError(boundary)
        boundary = "ground"
    coordinates = _rectangle(surface_type, fields) if is_rectangle else _coordinates(fields)
    vertices = points(coordinates)
    normal = polygons.normal(vertices)
    has_edges = boundary == "ground" or (
        surface_type == "wall" and boundary in ("outdoors", *_OTHER_SIDES)
    )
    return Face(
        surface_type,
        intern(str(fields.get("construction_name", ""))),
        intern(key(fields["zone_name"])),
        intern(boundary),
        key(fields.get(layouts.BEYOND, "")),
        is_rectangle,
        math.hypot(*normal),
        normal[2],
        _level(vertices, normal[2]),
        array("d", coordinates) if has_edges else (),
    )


def _level(vertices: list[Point], plan_area: float) -> float:
    x, y, z = vertices[0]
    if abs(plan_area) < 1e-9:
        return z
    moment = sum(
        ((x1 - x) * (y2 - y) - (x2 - x) * (y1 - y)) * (z + z1 + z2)
        for (x1, y1, z1), (x2, y2, z2) in pairwise(vertices[1:])
    )
    return moment / 6 / plan_area


def _coordinates(fields: Json) -> list[float]:
    if "coordinates" in fields:
        given = fields["coordinates"]
    elif "vertices" in fields:
        given = [each[f"vertex_{a}_coordinate"] for each in fields["vertices"] for a in "xyz"]
    else:
        corners = "1234" if any(name.startswith("vertex_4") for name in fields) else "123"
        given = [fields[f"vertex_{n}_{a}_coordinate"] for n in corners for a in "xyz"]
    try:
        found = list(map(float, given))
    except ValueError:
        found = list(map(number, given))
    count = len(found) / 3
    is_whole = count >= 3 and number(fields.get("number_of_vertices")) in (0, count)
    if not (is_whole and math.hypot(*found) < 1e9):
        raise ValueError(count)
    return found


def _rectangle(surface_type: SurfaceType, fields: Json) -> list[float]:
    """Return the corners, anticlockwise from the lower left one as seen from outside."""
    azimuth = math.radians(number(fields.get("azimuth_angle")))
    tilt = math.radians(number(fields.get("tilt_angle"), _TILTS[surface_type]))
    length = size(fields["length"])
    height = size(fields["height" if surface_type == "wall" else "width"])
    sine, cosine = math.sin(azimuth), math.cos(azimuth)
    along = (-cosine, sine, 0)
    up = (-math.cos(tilt) * sine, -math.cos(tilt) * cosine, math.sin(tilt))
    corner = [number(fields.get(name)) for name in layouts.CORNER]
    steps = ((0, 0), (length, 0), (length, height), (0, height))
    return [corner[n] + a * along[n] + b * up[n] for a, b in steps for n in range(3)]


def _opening(kind: str, name: str, fields: Json) -> Opening:
    if kind == layouts.FENESTRATION:
        vertices = points(_coordinates(fields))
        area = polygons.area(vertices)
        perimeter = sum(math.dist(*edge) for edge in polygons.edges(vertices))
    else:
        length, height = size(fields["length"]), size(fields["height"])
        area, perimeter = length * height, 2 * (length + height)
    return Opening(
        name,
        key(fields.get("surface_type", kind.partition(":")[0])) == "door",
        intern(str(fields.get("construction_name", ""))),
        key(fields["building_surface_name"]),
        intern(key(fields.get("frame_and_divider_name", ""))),
        size(fields.get("multiplier"), 1),
        area,
        perimeter,
    )
