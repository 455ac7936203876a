"""The envelope of a gbXML file, by each surface's type and the spaces beside it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from lxml import etree

from wallflux import units
from wallflux.exchange.formats import polygons
from wallflux.exchange.formats.constructions import Construction, clean, positive
from wallflux.exchange.formats.polygons import Loop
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
)
from wallflux.messages import Message

Element = etree._Element
_SCALES = {
    "length": METRES,
    "area": {f"square{name}": size**2 for name, size in METRES.items()},
    "volume": {f"cubic{name}": size**3 for name, size in METRES.items()},
}
OUTER: dict[str, tuple[SurfaceType, Boundary]] = {
    "ExteriorWall": ("wall", "outdoors"),
    "Roof": ("roof", "outdoors"),
    "RaisedFloor": ("floor", "outdoors"),
    "ExposedFloor": ("floor", "outdoors"),
    "UndergroundWall": ("wall", "ground"),
    "UndergroundSlab": ("floor", "ground"),
    "SlabOnGrade": ("floor", "ground"),
    "UndergroundCeiling": ("roof", "ground"),
}
_INNER = {"InteriorWall", "InteriorFloor", "Ceiling", "Air"}
_NO_ENVELOPE = {"Shade", "FreestandingColumn", "EmbeddedColumn"}
_UNHEATED = {"Unconditioned", "Vented", "NaturallyVentedOnly"}


@dataclass
class _Model:
    scale: float
    spaces: set[str]
    heated: set[str]
    constructions: dict[str, Construction | None]
    warnings: list[Message]
    holes: list[float] = field(default_factory=list)
    one_sided: list[float] = field(default_factory=list)


def read(root: Element, constructions: list[Construction]) -> Geometry:
    spaces = list(root.iter("{*}Space"))
    if root.find(".//{*}Surface") is None:
        return Geometry(warnings=(Message("no_envelope.only_shells"),) if spaces else ())
    malformed = Message("no_envelope.malformed")
    return all_or_nothing(lambda: _geometry(root, spaces, constructions), malformed)


def _geometry(root: Element, listed: list[Element], constructions: list[Construction]) -> Geometry:
    if not listed:
        raise GeometryError(Message("no_envelope.no_rooms"))
    spaces = {space.get("id", ""): space for space in listed}
    if len(spaces) < len(listed):
        raise GeometryError(Message("no_envelope.same_ids"))
    warnings: list[Message] = []
    heated = heated_zones(
        {key: space.get("conditionType") not in _UNHEATED for key, space in spaces.items()},
        lambda key: name_of(spaces[key]),
        warnings,
    )
    if unmarked := sum(space.get("conditionType") is None for space in listed):
        warnings.append(Message("heated_zones.unmarked", count=unmarked))
    model = _Model(_scale(root, "length"), set(spaces), heated, _by_id(constructions), warnings)
    surfaces = tuple(
        each for element in root.iter("{*}Surface") for each in _surfaces(element, model)
    )
    if model.holes:
        warnings.append(Message("boundaries_left_out.holes", area=units.AREA.of(sum(model.holes))))
    if model.one_sided:
        area = units.AREA.of(sum(model.one_sided))
        warnings.append(Message("boundaries_left_out.one_sided", area=area))
    rooms = [spaces[key] for key in heated]
    floor_area, volume = (_total(root, rooms, size) for size in ("area", "volume"))
    return Geometry(surfaces, floor_area, volume, tuple(warnings))


def _by_id(constructions: list[Construction]) -> dict[str, Construction | None]:
    """Return constructions by id. An id that two different ones have refers to neither."""
    found: dict[str, Construction | None] = {}
    for each in constructions:
        if each.source_id and found.setdefault(each.source_id, each) != each:
            found[each.source_id] = None
    return found


def name_of(element: Element) -> str:
    return clean(element.findtext("{*}Name")) or clean(element.get("id"), "Unnamed")


def _scale(root: Element, size: str, own_unit: str | None = None) -> float:
    unit = own_unit or root.get(f"{size}Unit", "")
    if unit.lower() not in _SCALES[size]:
        raise GeometryError(Message("no_envelope.unknown_unit", unit=clean(unit)))
    return _SCALES[size][unit.lower()]


def _total(root: Element, spaces: Iterable[Element], size: str) -> float | None:
    """Return the spaces' area or volume, unless one of them does not state its own."""
    figures = []
    for space in spaces:
        element = space.find("{*}" + size.title())
        if element is None:
            return None
        try:
            figures.append(float(element.text or "") * _scale(root, size, element.get("unit")))
        except (GeometryError, ValueError):
            return None
    return positive(math.fsum(figures)) if all(figure >= 0 for figure in figures) else None


def _outline(element: Element, model: _Model) -> Loop:
    loops = element.findall("{*}PlanarGeometry/{*}PolyLoop")
    points = loops[0].iterchildren("{*}CartesianPoint") if len(loops) == 1 else ()
    corners = ([coordinate.text for coordinate in point] for point in points)
    return polygon(corners, model.scale, name_of(element))


def _place(element: Element, model: _Model) -> tuple[SurfaceType, Boundary] | None:
    """Return what a surface is to the heated spaces, or None if it is no part of their envelope."""
    kind = element.get("surfaceType", "")
    if kind in _NO_ENVELOPE:
        return None
    sides = [link.get("spaceIdRef") for link in element.iterchildren("{*}AdjacentSpaceId")]
    if len(model.heated) < len(model.spaces) and not (sides and model.spaces.issuperset(sides)):
        raise GeometryError(Message("no_envelope.unknown_room", name=name_of(element)))
    heated = [side in model.heated or side not in model.spaces for side in sides]
    if heated and not any(heated):
        return None
    if kind in OUTER:
        return OUTER[kind]
    if kind not in _INNER:
        raise GeometryError(Message("no_envelope.unknown_surface", name=name_of(element)))
    if len(sides) < 2:
        model.one_sided.append(polygons.area(_outline(element, model)))
    if all(heated):
        return None
    x, y, up = polygons.normal(_outline(element, model))  # it points away from the first space
    if kind == "InteriorWall" or abs(up) < math.hypot(x, y, up) / 2:
        return "wall", "unheated"
    return "roof" if (up > 0) == heated[0] else "floor", "unheated"


def _surfaces(element: Element, model: _Model) -> Iterator[Surface]:
    if (place := _place(element, model)) is None:
        return
    (kind, boundary), vertices = place, _outline(element, model)
    areas = []
    for opening in element.iterchildren("{*}Opening"):
        areas.append(area := polygons.area(_outline(opening, model)))
        stated = opening.get("openingType", "")
        if stated == "Air":
            model.holes.append(area)
        else:
            is_door = stated.endswith("Door") and not opening.get("windowTypeIdRef")
            yield _built(opening, Surface(opening_type(kind, is_door), boundary, area, ""), model)
    gross = Surface(kind, boundary, polygons.area(vertices), "", vertices=vertices)
    yield from less_openings(_built(element, gross, model), areas, name_of(element))


def _built(element: Element, surface: Surface, model: _Model) -> Surface:
    """Return the surface with the construction that its element names."""
    reference = clean(element.get("windowTypeIdRef") or element.get("constructionIdRef"))
    found = model.constructions.get(reference)
    if found is None:
        kind = clean(element.get("surfaceType") or element.get("openingType"), "Opening")
        return replace(surface, construction=reference or f"{kind} without a construction")
    if found.layers and not found.skipped:
        return replace(surface, construction=found.name, source_id=found.source_id)
    if found.stated_u_value and not found.skipped:
        model.warnings.append(Message("stated_u_used.no_layers", name=found.name))
    return replace(surface, construction=found.name, u_value=found.stated_u_value)
