"""The envelope of an IFC model, from its second-level space boundaries.

Tools turn a boundary's face either way, and call some faces external that lie between rooms.
So which side is which comes from where the faces lie.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import product

from ifcopenshell.util.element import get_type

from wallflux.exchange.formats import polygons
from wallflux.exchange.formats.constructions import Construction, clean
from wallflux.exchange.formats.ifc_file import Entity, Units
from wallflux.exchange.formats.ifc_shapes import faces_of, frame_of
from wallflux.exchange.formats.ifc_uses import usage_of
from wallflux.exchange.formats.polygons import (
    ORIGIN,
    Loop,
    Point,
    centroid,
    covers,
    dot,
    moved,
    rim,
    unit,
)
from wallflux.exchange.formats.surfaces import (
    MALFORMED,
    Boundary,
    Geometry,
    GeometryError,
    Surface,
    SurfaceType,
    all_or_nothing,
    first_names,
)
from wallflux.messages import Message
from wallflux.units import AREA

_REACH = 0.6  # m: through a wall or a floor
_SLIVER = 1e-4  # m²
_UPRIGHT = 0.02  # the most that a normal rises, on a face that covers no part of the plan
_MOST_FACES = 2000  # of one room, whose faces are compared with each other
_OPENINGS = ("IfcWindow", "IfcDoor")
_MARKED: dict[str, Boundary] = {"EXTERNAL_EARTH": "ground", "EXTERNAL_FIRE": "unheated"}
# An element's construction: its name, its id, and the U-value of one that has no layers.
_MadeOf = Callable[[Entity], tuple[str, str | None, float | None]]


@dataclass(slots=True, eq=False)
class _Face:
    element: Entity
    side: str
    outline: Loop
    holes: list[Loop]
    normal: Point  # by the turn of its outline
    centre: Point
    area: float
    is_opening: bool
    is_under: bool = False  # its room
    openings: list["_Face"] = field(default_factory=list)

    @property
    def plan_area(self) -> float:
        return self.area * abs(self.normal[2])

    @property
    def is_steep(self) -> bool:
        return abs(self.normal[2]) < 0.5

    def surrounds(self, point: Point, loop: Loop) -> bool:
        off = dot(moved(point, self.centre, -1), self.normal)
        return abs(off) < _REACH and covers(loop, moved(point, self.normal, -off), self.normal)


class _Room:
    def __init__(self, name: str, faces: list[_Face]) -> None:
        self.name = name
        self.faces = [face for face in faces if not face.is_opening]
        self.faces += [face for face in faces if face.is_opening and not self._give_to_host(face)]
        self._level = [face for face in self.faces if abs(face.normal[2]) > _UPRIGHT]
        plan = sum(face.plan_area for face in self._level) or 1
        middle = sum(face.plan_area * face.centre[2] for face in self._level) / plan
        for face in self._level:
            face.is_under = face.centre[2] < middle
        for face in self._level:  # a low ceiling, or a raised floor
            if self._is_between(face):
                point = next(rim(face.outline, face.normal, 1))
                face.is_under = sum(z < point[2] - 0.01 for z in self._heights(point)) % 2 == 0
        floors = [face for face in self._level if face.is_under]
        self.floor_area = sum(face.plan_area for face in floors)
        base = min((face.centre[2] for face in floors), default=0)
        self.volume = sum(
            face.plan_area * (face.centre[2] - base) * (-1 if face.is_under else 1)
            for face in self._level
        )

    def _give_to_host(self, opening: _Face) -> bool:
        """Give an opening to the nearest face that covers it, if there is one."""
        hosts = [
            face
            for face in self.faces
            if abs(dot(face.normal, opening.normal)) > 0.95
            and face.surrounds(opening.centre, face.outline)
        ]
        if hosts:
            host = min(hosts, key=lambda f: abs(dot(moved(opening.centre, f.centre, -1), f.normal)))
            host.openings.append(opening)
        return bool(hosts)

    def _is_between(self, face: _Face) -> bool:
        height = face.centre[2]
        return any(other.centre[2] < height - 0.01 for other in self._level) and any(
            other.centre[2] > height + 0.01 for other in self._level
        )

    def _heights(self, point: Point) -> list[float]:
        """Return where a plumb line through the point meets the room's floors and ceilings."""
        return [
            point[2] + dot(moved(face.centre, point, -1), face.normal) / face.normal[2]
            for face in self._level
            if covers(face.outline, point)
        ]

    def holds(self, point: Point) -> bool:
        heights = self._heights(point)
        return bool(heights) and min(heights) < point[2] < max(heights)

    def gap(self) -> float:
        """Return the least area that is missing: a closed room's outward normals cancel."""
        total = ORIGIN
        for face in self.faces:
            if abs(face.normal[2]) > _UPRIGHT:
                is_inward = (face.normal[2] > 0) == face.is_under
            else:
                point = next(rim(face.outline, face.normal, 1))
                is_inward = bool(self._heights(moved(point, face.normal, 0.02)))
            total = moved(total, face.normal, -face.area if is_inward else face.area)
        gap = math.hypot(*total)
        # The ends of partitions and floors have no boundary, and leave narrow gaps.
        return gap if gap > 0.03 * sum(face.area for face in self.faces) else 0


class _Grid:
    """Finds the rooms near a point in constant time: each lies in cells of its own size."""

    def __init__(self, rooms: list[_Room]) -> None:
        self._cells: dict[float, dict[tuple[int, ...], list[_Room]]] = {}
        for room in rooms:
            points = (point for face in room.faces for point in face.outline)
            spans = [(min(axis), max(axis)) for axis in zip(*points, strict=True)]
            size = 2.0 ** math.frexp(max(high - low for low, high in spans))[1]
            cells = self._cells.setdefault(size, defaultdict(list))
            for cell in product(*({int(low // size), int(high // size)} for low, high in spans)):
                cells[cell].append(room)

    def near(self, point: Point) -> Iterator[_Room]:
        x, y, z = point
        for size, cells in self._cells.items():
            yield from cells.get((int(x // size), int(y // size), int(z // size)), ())


def read(file: Entity, units: Units, constructions: list[Construction]) -> Geometry:
    metres, made_of = units.size("LENGTHUNIT"), _made_of(constructions, units)
    damaged = Message("no_envelope.ifc_damaged")
    return all_or_nothing(lambda: _geometry(*_rooms(file, metres), made_of), damaged)


def _rooms(file: Entity, metres: float) -> tuple[list[_Room], list[str]]:
    """Return the spaces that have boundaries, and the names of the rest."""
    boundaries = defaultdict[int, list[Entity]](list)
    for boundary in file.by_type("IfcRelSpaceBoundary"):
        label = f"{boundary.is_a()} {boundary.Name}".lower().replace(" ", "")
        if "2ndlevel" in label:
            boundaries[boundary.RelatingSpace.id()].append(boundary)
    rooms, unbounded = [], []
    for space in file.by_type("IfcSpace"):
        name = clean(space.LongName) or clean(space.Name, f"#{space.id()}")
        if faces := list(_faces(space, boundaries[space.id()], metres)):
            if len(faces) > _MOST_FACES:
                raise GeometryError(Message("no_envelope.ifc_faces", name=name, most=_MOST_FACES))
            rooms.append(_Room(name, faces))
        else:
            unbounded.append(name)
    if not rooms:
        raise GeometryError(Message("no_envelope.ifc_no_boundaries"))
    return rooms, unbounded


def _faces(space: Entity, boundaries: list[Entity], metres: float) -> Iterator[_Face]:
    frame = frame_of(space.ObjectPlacement if boundaries else None, metres)
    for boundary in boundaries:
        try:
            shapes = list(faces_of(boundary.ConnectionGeometry.SurfaceOnRelatingElement, frame))
        except MALFORMED:
            raise GeometryError(Message("no_envelope.ifc_shape", number=boundary.id())) from None
        element, side = boundary.RelatedBuildingElement, boundary.InternalOrExternalBoundary
        is_opening = bool(element) and element.is_a().startswith(_OPENINGS)
        for outline, *holes in shapes:
            vector = polygons.normal(outline)
            if (area := math.hypot(*vector)) > _SLIVER:
                normal = unit(vector)
                centre = centroid(outline, normal)
                yield _Face(element, side, outline, holes, normal, centre, area, is_opening)


def _made_of(constructions: list[Construction], units: Units) -> _MadeOf:
    by_element = defaultdict[int, set[tuple[str, str | None]]](set)
    for each in constructions:
        for number in each.elements:
            by_element[number].add((each.name, None if each.skipped else each.source_id))

    @cache
    def made_of(element: Entity) -> tuple[str, str | None, float | None]:
        if element is None or element.is_a("IfcVirtualElement"):
            return "No element", None, None
        found = by_element[element.id()]
        if not found and element.is_a("IfcRoof"):
            parts = (part for each in element.IsDecomposedBy for part in each.RelatedObjects)
            of_parts = {frozenset(by_element[part.id()]) for part in parts}
            found = set(*of_parts) if len(of_parts) == 1 else found
        if len(found) == 1:
            return *next(iter(found)), None
        name = clean(getattr(get_type(element), "Name", None)) or clean(element.Name)
        has_u = element.is_a().startswith((*_OPENINGS, "IfcCurtainWall"))
        return name or element.is_a(), None, usage_of(element, units).u_value if has_u else None

    return made_of


def _geometry(rooms: list[_Room], unbounded: list[str], made_of: _MadeOf) -> Geometry:
    grid, outer, indoors = _Grid(rooms), [], 0.0
    for room in rooms:
        for face in (face for face in room.faces if face.side != "INTERNAL"):
            if _is_indoors(face, room, grid):
                indoors += face.area
            else:
                outer.append((face, room))
    if not outer:
        raise GeometryError(Message("no_envelope.ifc_nothing_outside"))
    warnings = [Message("inside_dimensions"), *_gaps(rooms, sum(f.area for f, _ in outer))]
    if unbounded:
        count, names = len(unbounded), first_names(unbounded)
        warnings.append(Message("heated_zones.no_boundaries", count=count, names=names))
    if indoors:
        warnings.append(Message("boundaries_left_out.indoors", area=AREA.of(indoors)))
    sides = {face: _MARKED.get(face.side, "outdoors") for face, _ in outer}
    floors = [f for f, side in sides.items() if side == "outdoors" and _type(f) == "floor"]
    if floors and not any(side == "ground" and f.is_under for f, side in sides.items()):
        lowest = min(face.centre[2] for face in floors)
        on_ground = [face for face in floors if face.centre[2] < lowest + _REACH]
        sides |= dict.fromkeys(on_ground, "ground")
        area = AREA.of(sum(face.area for face in on_ground))
        warnings.append(Message("ground_assumed.ifc", area=area))
    return Geometry(
        tuple(s for face, room in outer for s in _surfaces(face, room, sides[face], made_of)),
        sum(room.floor_area for room in rooms) or None,
        sum(max(room.volume, 0) for room in rooms) or None,
        tuple(warnings),
    )


def _is_indoors(face: _Face, room: _Room, grid: _Grid) -> bool:
    """Return whether another room lies behind the face, all round its rim."""

    def is_in_another(point: Point) -> bool:
        return any(other is not room and other.holds(point) for other in grid.near(point))

    def is_backed(point: Point) -> bool:
        sides = moved(point, face.normal, _REACH), moved(point, face.normal, -_REACH)
        # A face of no element may also be a notch in its own room, as for a beam.
        return any(map(is_in_another, sides)) or (not face.element and all(map(room.holds, sides)))

    return all(map(is_backed, rim(face.outline, face.normal, 4)))


def _gaps(rooms: list[_Room], envelope: float) -> Iterator[Message]:
    if gaps := [(room.name, gap) for room in rooms if (gap := room.gap())]:
        total, names = sum(gap for _, gap in gaps), first_names(name for name, _ in gaps)
        if total > 0.05 * envelope:
            raise GeometryError(Message("no_envelope.ifc_open", area=AREA.of(total), names=names))
        yield Message("boundaries_left_out.gaps", area=AREA.of(total), names=names)


def _type(face: _Face) -> SurfaceType:
    entity = face.element.is_a() if face.element else ""
    if entity.startswith("IfcDoor"):
        return "door"
    if entity.startswith(("IfcWindow", "IfcCurtainWall")):
        return "window" if face.is_steep else "rooflight"
    return "wall" if face.is_steep else "floor" if face.is_under else "roof"


def _surfaces(face: _Face, room: _Room, side: Boundary, made_of: _MadeOf) -> Iterator[Surface]:
    """Yield a face and its openings, which are on its side whatever the file says of them."""
    area = face.area - sum(opening.area for opening in face.openings)
    for hole in face.holes:
        if any(face.surrounds(opening.centre, hole) for opening in face.openings):
            continue
        size = polygons.area(hole)
        area -= size
        others = (other for other in room.faces if other is not face)
        if size > _SLIVER and not any(face.surrounds(other.centre, hole) for other in others):
            kind: SurfaceType = "window" if _type(face) == "wall" else "rooflight"
            yield Surface(kind, side, size, "Opening with no element")
    for each, size in ((face, area), *((opening, opening.area) for opening in face.openings)):
        kind, (name, source_id, u_value) = _type(each), made_of(each.element)
        # A curtain wall, or a wall that is all window, still stands on the floor's edge.
        is_upright = each is face and face.is_steep
        vertices = each.outline if is_upright or (kind, side) == ("floor", "ground") else ()
        if size > _SLIVER or vertices:
            net = size if size > _SLIVER else 0.0
            yield Surface(kind, side, net, name, source_id, u_value=u_value, vertices=vertices)
