"""The envelope of an EnergyPlus model's heated zones."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from wallflux.exchange.formats.constructions import clean
from wallflux.exchange.formats.energyplus import Object, key
from wallflux.exchange.formats.energyplus_model import Face, Model, Opening, number
from wallflux.exchange.formats.energyplus_u_values import BuildUp, build_ups, with_frame
from wallflux.exchange.formats.energyplus_zones import Zone, axes_of, zones_of
from wallflux.exchange.formats.surfaces import (
    Boundary,
    Geometry,
    GeometryError,
    Surface,
    SurfaceType,
    all_or_nothing,
    first_names,
    less_openings,
    opening_type,
    total_volume,
)
from wallflux.messages import Message

_FROM_BEHIND: dict[SurfaceType, SurfaceType] = {"wall": "wall", "floor": "roof", "roof": "floor"}


def of_objects(objects: Iterable[Object]) -> Geometry:
    model = Model()
    for kind, name, fields in objects:
        model.add(kind.lower(), name, fields)
    return of_model(model)


def of_model(model: Model) -> Geometry:
    return all_or_nothing(
        lambda: _Envelope(model).geometry(), Message("no_envelope.energyplus_zones")
    )


def _check(model: Model) -> None:
    if model.setting("surfacegeometry"):
        raise GeometryError(Message("no_envelope.energyplus_old"))
    if model.problem:
        raise GeometryError(model.problem)
    stretch = model.setting("geometrytransform")
    if number(stretch.get("current_aspect_ratio"), 1) != number(stretch.get("new_aspect_ratio"), 1):
        raise GeometryError(Message("no_envelope.energyplus_stretched"))


def _missing(name: str, other: str) -> GeometryError:
    message = Message("no_envelope.energyplus_missing", name=clean(name), other=clean(other))
    return GeometryError(message)


class _Envelope:
    def __init__(self, model: Model) -> None:
        _check(model)
        self.model, self.warnings = model, list[Message]()
        self.zones, self.axes = zones_of(model, self.warnings), axes_of(model)
        self.build_ups = build_ups(model)
        self.calculated, self.framed, self.other_sides = list[str](), list[str](), list[str]()
        self.openings = defaultdict[str, list[Opening]](list)
        for opening in model.openings:
            if opening.host not in model.faces:
                raise _missing(opening.name, opening.host)
            self.openings[opening.host].append(opening)

    def geometry(self) -> Geometry:
        faces = self.model.faces.items()
        surfaces = tuple(each for name, face in faces for each in self._surfaces(name, face))
        heated = [zone for zone in self.zones.values() if zone.is_heated]
        floor_area = sum(zone.floor_area * zone.count for zone in heated if zone.is_floor_area)
        volume = total_volume([(z.name, z.volume * z.count) for z in heated], self.warnings)
        return Geometry(surfaces, floor_area or None, volume, (*self.warnings, *self._assumed()))

    def _assumed(self) -> Iterator[Message]:
        if names := first_names(self.other_sides):
            yield Message("boundary_assumed.energyplus", names=names)
        if names := first_names(self.calculated):
            yield Message("window_calculated.glazing", names=names)
        if names := first_names(self.framed):
            yield Message("window_calculated.frame", names=names)

    def _surfaces(self, name: str, face: Face) -> Iterator[Surface]:
        if not (zone := self.zones.get(face.zone)):
            raise _missing(name, face.zone)
        other, has_twin = self._beyond(name, face)
        plan_area = self.axes.plan_area(face)
        level = face.level + zone.origin[2] * self.axes.is_relative(face)
        zone.add_face(face.area, plan_area, level, face.type == "floor")
        if other and not has_twin:
            other.add_face(face.area, -plan_area, level, face.type == "roof")
            if other.is_heated and not zone.is_heated:
                turned = replace(face, type=_FROM_BEHIND[face.type])
                yield from self._pieces(name, turned, other, "unheated")
        if not zone.is_heated or face.boundary == "adiabatic" or (other and other.is_heated):
            return
        if face.boundary.startswith("otherside"):
            self.other_sides.append(clean(name))
        outside: Boundary = "ground" if face.boundary == "ground" else "outdoors"
        yield from self._pieces(name, face, zone, "unheated" if other else outside)

    def _beyond(self, name: str, face: Face) -> tuple[Zone | None, bool]:
        """Return the zone on the other side, and whether that has a surface of its own here."""
        if face.boundary not in ("surface", "interzone", "zone", "space"):
            return None, False
        beyond, twin = face.beyond, None
        if face.boundary == "surface" and not beyond:  # EnergyPlus takes it to name itself
            twin = face
        elif face.boundary in ("surface", "interzone"):
            twin = self.model.faces.get(beyond)
        elif face.boundary == "space" and beyond in self.model.objects["space"]:
            beyond = key(self.model.objects["space"][beyond]["zone_name"])
        zone = self.zones.get(twin.zone if twin else beyond)
        if not zone or (face.boundary == "surface" and not twin):
            raise _missing(name, beyond)
        return zone, bool(twin)

    def _pieces(self, name: str, face: Face, zone: Zone, boundary: Boundary) -> Iterator[Surface]:
        areas = []
        for opening in self.openings.get(name, ()):
            piece = self._opening(opening, face, zone, boundary)
            areas.append(piece.area * opening.count)
            yield piece
        made = self._build_up(face.construction)
        gross = Surface(
            face.type,
            boundary,
            face.area,
            made.name,
            made.source_id,
            zone.count,
            made.u_value,
            made.includes_ground,
            self.axes.vertices(face, zone),
        )
        yield from less_openings(gross, areas, name)

    def _opening(self, opening: Opening, host: Face, zone: Zone, boundary: Boundary) -> Surface:
        made = self._build_up(opening.construction)
        area, u_value = opening.area, made.u_value
        if opening.frame and not opening.is_door and boundary == "outdoors":
            frames = self.model.objects["windowproperty:frameanddivider"]
            if not (frame := frames.get(opening.frame)):
                raise _missing(opening.name, opening.frame)
            if (width := number(frame.get("frame_width"))) > 0:
                area += width * (opening.perimeter + 4 * width)
                u_value = with_frame(u_value, frame, 1 - opening.area / area)
                self.framed.append(made.name)
        kind, count = opening_type(host.type, opening.is_door), zone.count * opening.count
        return Surface(kind, boundary, area, made.name, made.source_id, count, u_value)

    def _build_up(self, name: str) -> BuildUp:
        made = self.build_ups.get(key(name)) or BuildUp(clean(name, "No construction"))
        if made.is_calculated:
            self.calculated.append(made.name)
        return made
