"""The flat faces of an IFC space boundary, in metres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from wallflux.exchange.formats.ifc_file import Entity
from wallflux.exchange.formats.polygons import ORIGIN, Loop, Point, X, Y, Z, cross, moved, unit


@dataclass(frozen=True, slots=True)
class Frame:
    """An origin and three axes in the world. The axes are as long as the file's unit."""

    origin: Point
    x: Point
    y: Point
    z: Point

    def turned(self, way: Point) -> Point:
        (a, b, c), x, y, z = way, self.x, self.y, self.z
        return (
            a * x[0] + b * y[0] + c * z[0],
            a * x[1] + b * y[1] + c * z[1],
            a * x[2] + b * y[2] + c * z[2],
        )

    def placed(self, points: Sequence[Point]) -> Loop:
        return tuple(moved(self.origin, self.turned(point), 1) for point in points)

    def within(self, position: Entity) -> "Frame":
        if position is None:
            return self
        axis, reference = getattr(position, "Axis", None), position.RefDirection
        z = unit(_point(axis[0])) if axis else Z
        x = _point(reference[0]) if reference else Y if abs(z[0]) == 1 else X
        y = unit(cross(z, x))
        (origin,) = self.placed([_point(position.Location[0])])
        return Frame(origin, self.turned(cross(y, z)), self.turned(y), self.turned(z))


def frame_of(placement: Entity, metres: float) -> Frame:
    if placement is None:
        return Frame(ORIGIN, (metres, 0, 0), (0, metres, 0), (0, 0, metres))
    return frame_of(placement.PlacementRelTo, metres).within(placement.RelativePlacement)


def faces_of(surface: Entity, frame: Frame) -> Iterator[list[Loop]]:
    """Yield each flat face as its outline and then its holes. Raise ValueError for curved ones."""
    match surface.is_a():
        case "IfcCurveBoundedPlane":
            frame = frame.within(surface.BasisSurface.Position)
            curves = surface.OuterBoundary, *(surface.InnerBoundaries or ())
            yield [frame.placed(_corners(curve)) for curve in curves]
        case "IfcSurfaceOfLinearExtrusion":
            frame = frame.within(surface.Position)
            way, profile = frame.turned(unit(_point(surface.ExtrudedDirection[0]))), surface[0]
            foot = frame.placed(_corners(profile[2]))  # an open profile's curve, or a closed one's
            for a, b in pairwise(foot):
                yield [(a, b, moved(b, way, surface.Depth), moved(a, way, surface.Depth))]
        case "IfcFaceBasedSurfaceModel":
            for face in (face for shell in surface.FbsmFaces for face in shell.CfsFaces):
                yield from faces_of(face, frame)
        case "IfcFace" | "IfcFaceSurface":
            bounds = sorted(surface.Bounds, key=lambda each: not each.is_a("IfcFaceOuterBound"))
            yield [frame.placed([_point(p[0]) for p in each.Bound.Polygon]) for each in bounds]
        case other:
            raise ValueError(other)


def _corners(curve: Entity) -> list[Point]:
    match curve.is_a():
        case "IfcPolyline":
            return [_point(point[0]) for point in curve[0]]
        case "IfcCompositeCurve":
            parts = (_corners(s.ParentCurve)[:: 1 if s.SameSense else -1] for s in curve.Segments)
            return [point for part in parts for point in part]
        case "IfcIndexedPolyCurve" if all(s.is_a("IfcLineIndex") for s in curve.Segments or ()):
            points = list(map(_point, curve.Points.CoordList))
            return [points[n - 1] for each in curve.Segments or () for n in each[0]] or points
    raise ValueError(curve.is_a())


def _point(coordinates: Sequence[float]) -> Point:
    x, y, z = (*coordinates, 0.0)[:3]
    if not abs(x) + abs(y) + abs(z) < 1e12:
        raise ValueError(coordinates)
    return x, y, z
