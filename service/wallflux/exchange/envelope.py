"""The sums over a model's surfaces, which are the same for every format."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from wallflux.errors import Json
from wallflux.exchange.formats.surfaces import Geometry, Surface
from wallflux.exchange.perimeter import exposed_perimeter
from wallflux.messages import Message

_LARGEST = 1e12  # of any figure. Sums of such cannot overflow


@dataclass(frozen=True)
class Envelope:
    parts: tuple[Surface, ...] = ()  # each is all the surfaces of its kind; none, if not known
    floor_area: float | None = None
    volume: float | None = None
    exposed_perimeter: float | None = None
    basement_depth: float | None = None  # the mean height of the walls against the ground
    warnings: tuple[Message, ...] = ()


def envelope_of(geometry: Geometry) -> Envelope:
    surfaces = geometry.surfaces
    if unusable := next((each for each in surfaces if not _is_usable(each)), None):
        return Envelope(warnings=(Message("no_envelope.figures", name=unusable.construction),))
    alike = defaultdict[object, list[Surface]](list)
    for each in surfaces:
        if each.area * each.count > 1e-6:
            alike[_kind_of(each)].append(each)
    floors = [each for each in surfaces if (each.type, each.boundary) == ("floor", "ground")]
    outer = [each for each in surfaces if each.boundary != "unheated"]
    walls = [each for each in outer if each.type == "wall"]
    curtain_walls = [each for each in outer if each.type in ("window", "door") and each.vertices]
    floor_area, volume = (
        size if size and 0 < size < _LARGEST else None
        for size in (geometry.floor_area, geometry.volume)
    )
    return Envelope(
        tuple(map(_summed, alike.values())),
        floor_area,
        volume,
        exposed_perimeter(floors, walls + curtain_walls),
        _mean_height([each for each in walls if each.boundary == "ground" and each.vertices]),
        geometry.warnings,
    )


def area_of(surfaces: Iterable[Surface]) -> float:
    return math.fsum(each.area * each.count for each in surfaces)


def described(envelope: Envelope) -> Json | None:
    if not (parts := envelope.parts):
        return None
    outdoors = [each for each in parts if each.boundary == "outdoors"]
    members = ("construction", "source_id", "type", "boundary", "area", "u_value")
    return {
        "outdoors_area": area_of(outdoors),
        "window_area": area_of(each for each in outdoors if each.type in ("window", "rooflight")),
        "ground_area": area_of(each for each in parts if each.boundary == "ground"),
        "unheated_area": area_of(each for each in parts if each.boundary == "unheated"),
        "exposed_perimeter": envelope.exposed_perimeter,
        "floor_area": envelope.floor_area,
        "volume": envelope.volume,
        "parts": [{name: getattr(each, name) for name in members} for each in parts],
    }


def _is_usable(surface: Surface) -> bool:
    sizes = surface.area + 1e-6, surface.count, surface.u_value or 0
    return all(0 <= each < _LARGEST for each in sizes) and all(
        abs(each) < _LARGEST for point in surface.vertices for each in point
    )


def _kind_of(surface: Surface) -> object:
    # U-values may be averaged by area, unless the ground is still to be added to them.
    needs_ground = surface.boundary == "ground" and not surface.includes_ground
    rating = surface.u_value if needs_ground else surface.u_value is None
    names = surface.construction, surface.source_id
    return names, surface.type, surface.boundary, surface.includes_ground, rating


def _summed(alike: list[Surface]) -> Surface:
    area, u_value = area_of(alike), alike[0].u_value
    if any(each.u_value != u_value for each in alike):
        u_value = math.fsum((each.u_value or 0) * each.area * each.count for each in alike) / area
    return replace(alike[0], area=area, count=1, u_value=u_value, vertices=())


def _mean_height(walls: list[Surface]) -> float | None:
    def height(wall: Surface) -> float:
        return max(z for _, _, z in wall.vertices) - min(z for _, _, z in wall.vertices)

    weighted = math.fsum(height(each) * each.area * each.count for each in walls)
    return weighted / area_of(walls) if weighted > 0 else None
