"""The envelope of a model's heated zones, in SI, and the rules that all its readers share."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from wallflux.exchange.formats.polygons import Loop
from wallflux.messages import Message

SurfaceType = Literal["wall", "roof", "floor", "window", "rooflight", "door"]
Boundary = Literal["outdoors", "ground", "unheated"]
# What a field of the wrong type or size raises, or a circular reference.
MALFORMED = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
# Units of length, as gbXML and Honeybee name them.
METRES = {"meters": 1.0, "centimeters": 0.01, "millimeters": 0.001, "kilometers": 1000.0}
METRES |= {"inches": 0.0254, "feet": 0.3048, "yards": 0.9144, "miles": 1609.344}
_FARTHEST = 1e9  # m
_MOST_NAMES = 10
_ON_PERIMETER = {("floor", "ground"), ("wall", "ground"), ("wall", "outdoors")}


@dataclass(frozen=True, slots=True)
class Surface:
    """A piece of the envelope. Glazed doors are windows, and a ceiling under an attic is a roof."""

    type: SurfaceType
    boundary: Boundary
    area: float  # of one, less its openings and their frames; a window's includes its frame
    construction: str  # its name; if the file gives none, words that a user can map
    source_id: str | None = None  # that of the file's `Construction`, if it is a layered one
    count: float = 1  # all its multipliers
    u_value: float | None = None  # if its layers do not give it: films included
    includes_ground: bool = False  # in `u_value`, as for F- and C-factors
    vertices: Loop = ()  # in world coordinates, of ground floors and of what may stand on them


@dataclass(frozen=True)
class Geometry:
    surfaces: tuple[Surface, ...] = ()  # none, if the file has no geometry to trust
    floor_area: float | None = None
    volume: float | None = None
    warnings: tuple[Message, ...] = ()  # what was assumed or left out; or why there is none


class GeometryError(Exception):
    """Some of the envelope cannot be read. Its argument is the message."""


def all_or_nothing(read: Callable[[], Geometry], if_malformed: Message) -> Geometry:
    """Return the geometry, or why there is none. The file's constructions are good either way."""
    try:
        geometry = read()
    except GeometryError as error:
        return Geometry(warnings=error.args)
    except MALFORMED:
        return Geometry(warnings=(if_malformed,))
    if not geometry.surfaces:
        return Geometry(warnings=(Message("no_envelope.nothing_outside"),))
    return replace(geometry, warnings=tuple(dict.fromkeys(geometry.warnings)))


def first_names(names: Iterable[str]) -> list[str]:
    distinct = list(dict.fromkeys(names))
    return distinct[:_MOST_NAMES] + ["…"] * (len(distinct) > _MOST_NAMES)


def polygon(corners: Iterable[Iterable[Any]], scale: float, name: str) -> Loop:
    try:
        points = tuple(
            (float(x) * scale, float(y) * scale, float(z) * scale) for x, y, z in corners
        )
    except (OverflowError, TypeError, ValueError):
        points = ()
    if len(points) < 3 or not all(abs(c) < _FARTHEST for point in points for c in point):
        raise GeometryError(Message("no_envelope.bad_outline", name=name))
    return points


def heated_zones(
    is_heated: Mapping[str, bool], name_of: Callable[[str], str], warnings: list[Message]
) -> set[str]:
    """Return the ids of the zones that count as heated, and say what was assumed."""
    left_out = [zone for zone, heated in is_heated.items() if not heated]
    if len(left_out) == len(is_heated):
        warnings.append(Message("heated_zones.all"))
        return set(is_heated)
    if left_out:
        names = first_names(map(name_of, left_out))
        warnings.append(Message("heated_zones.left_out", count=len(left_out), names=names))
    return set(is_heated).difference(left_out)


def total_volume(zones: list[tuple[str, float]], warnings: list[Message]) -> float | None:
    """Return the sum of the zones' volumes, unless one of them has none."""
    if names := first_names(name for name, volume in zones if not volume):
        warnings.append(Message("volume_unknown", names=names))
        return None
    return math.fsum(volume for _, volume in zones)


def opening_type(host: SurfaceType, is_opaque_door: bool) -> SurfaceType:
    return "door" if is_opaque_door else "rooflight" if host == "roof" else "window"


def less_openings(gross: Surface, openings: Iterable[float], name: str) -> list[Surface]:
    """Return what the openings leave of a surface, if they leave anything."""
    net = gross.area - math.fsum(openings)
    if net < -0.02 * gross.area - 0.01:  # more than rounding
        raise GeometryError(Message("no_envelope.openings_too_large", name=name))
    vertices = gross.vertices if (gross.type, gross.boundary) in _ON_PERIMETER else ()
    # A wall that is all window still stands on the floor's edge.
    return [replace(gross, area=max(net, 0.0), vertices=vertices)] if net > 0 or vertices else []
