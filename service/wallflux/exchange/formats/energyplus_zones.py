"""The zones of an EnergyPlus model: which are heated, how many, how large and where."""

import math
from dataclasses import dataclass

from wallflux.errors import Json
from wallflux.exchange.formats.constructions import clean
from wallflux.exchange.formats.energyplus import key
from wallflux.exchange.formats.energyplus_model import Face, Model, number, points, size
from wallflux.exchange.formats.polygons import Loop, Point
from wallflux.exchange.formats.surfaces import heated_zones
from wallflux.messages import Message


@dataclass(slots=True)
class Zone:
    name: str
    is_heated: bool
    count: float
    origin: Point
    turn: float
    is_floor_area: bool
    stated_area: float
    stated_volume: float
    stated_height: float
    floors: float = 0.0
    upward: float = 0.0  # in plan, the area that faces up, and that which faces down
    downward: float = 0.0
    under: float = 0.0  # the volume under the first, less that under the second

    def add_face(self, area: float, plan_area: float, level: float, is_floor: bool) -> None:
        self.floors += area * is_floor
        self.upward += max(plan_area, 0)
        self.downward += max(-plan_area, 0)
        self.under += plan_area * level

    @property
    def floor_area(self) -> float:
        return self.stated_area if self.stated_area > 0 else self.floors

    @property
    def volume(self) -> float:
        """Return the stated volume, or that between its floors and ceilings if they match, or 0."""
        if self.stated_volume > 0:
            return self.stated_volume
        if self.stated_height > 0 and self.floor_area:
            return self.stated_height * self.floor_area
        if self.under > 0 and math.isclose(self.upward, self.downward, rel_tol=0.01):
            return self.under
        return 0.0


def zones_of(model: Model, warnings: list[Message]) -> dict[str, Zone]:
    given = model.objects["zone"]
    has_hvac = {name: name in model.served for name in given}
    heated = heated_zones(has_hvac, lambda name: clean(given[name]["name"]), warnings)
    spaces = dict[str, list[Json]]()
    for space in model.objects["space"].values():
        spaces.setdefault(key(space["zone_name"]), []).append(space)
    zones = {name: _zone(given[name], name in heated, spaces.get(name, [])) for name in given}
    for group in model.objects["zonegroup"].values():
        for member in model.objects["zonelist"][key(group["zone_list_name"])]["zones"]:
            zones[key(member["zone_name"])].count *= size(group.get("zone_list_multiplier"), 1)
    return zones


def _zone(fields: Json, is_heated: bool, spaces: list[Json]) -> Zone:
    def stated(name: str) -> float:
        own, parts = number(fields.get(name)), [number(each.get(name)) for each in spaces]
        return own if own > 0 or min(parts, default=0) <= 0 else sum(parts)

    x, y, z = (number(fields.get(f"{axis}_origin")) for axis in "xyz")
    return Zone(
        clean(fields["name"]),
        is_heated,
        size(fields.get("multiplier"), 1),
        (x, y, z),
        number(fields.get("direction_of_relative_north")),
        key(fields.get("part_of_total_floor_area")) != "no",
        stated("floor_area"),
        stated("volume"),
        number(fields.get("ceiling_height")),
    )


@dataclass(frozen=True)
class Axes:
    """How the file's coordinates lie in the world's."""

    north: float
    is_clockwise: bool
    relative_vertices: bool
    relative_rectangles: bool

    def is_relative(self, face: Face) -> bool:
        return self.relative_rectangles if face.is_rectangle else self.relative_vertices

    def plan_area(self, face: Face) -> float:
        """Return it negative if it faces down. EnergyPlus, too, rights floors and ceilings."""
        if face.type == "wall":
            is_reversed = self.is_clockwise and not face.is_rectangle
            return -face.plan_area if is_reversed else face.plan_area
        return abs(face.plan_area) * (-1 if face.type == "floor" else 1)

    def vertices(self, face: Face, zone: Zone) -> Loop:
        found = points(face.coordinates)
        if self.is_relative(face):
            found = _moved(_moved(found, zone.turn, zone.origin), self.north, (0, 0, 0))
        return tuple(found)


def axes_of(model: Model) -> Axes:
    rules = {name: key(value) for name, value in model.setting("globalgeometryrules").items()}
    world = ("world", "worldcoordinatesystem", "absolute")
    return Axes(
        number(model.setting("building").get("north_axis")),
        rules.get("vertex_entry_direction") in ("clockwise", "cw"),
        rules.get("coordinate_system") not in world,
        rules.get("rectangular_surface_coordinate_system") not in world,
    )


def _moved(vertices: list[Point], clockwise: float, origin: Point) -> list[Point]:
    if not (clockwise or any(origin)):
        return vertices
    sine, cosine = math.sin(math.radians(clockwise)), math.cos(math.radians(clockwise))
    east, north, up = origin
    return [
        (east + x * cosine + y * sine, north + y * cosine - x * sine, up + z)
        for x, y, z in vertices
    ]
