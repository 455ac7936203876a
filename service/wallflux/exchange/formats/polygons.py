"""Points and flat polygons in space."""

import math
from collections.abc import Iterator, Sequence

Point = tuple[float, float, float]  # z is upwards
Loop = tuple[Point, ...]
ORIGIN, X, Y, Z = (0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Point, b: Point) -> Point:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def moved(point: Point, way: Point, by: float) -> Point:
    return point[0] + by * way[0], point[1] + by * way[1], point[2] + by * way[2]


def unit(way: Point) -> Point:
    return moved(ORIGIN, way, 1 / math.hypot(*way))


def edges(loop: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    return zip(loop, (*loop[1:], *loop[:1]), strict=True)


def normal(loop: Sequence[Point]) -> Point:
    """Return the vector that stands on the polygon and is as long as its area (Newell)."""
    x = y = z = 0.0
    for (x1, y1, z1), (x2, y2, z2) in edges(loop):
        x += (y1 - y2) * (z1 + z2)
        y += (z1 - z2) * (x1 + x2)
        z += (x1 - x2) * (y1 + y2)
    return x / 2, y / 2, z / 2


def area(loop: Sequence[Point]) -> float:
    return math.hypot(*normal(loop))


def centroid(loop: Loop, normal: Point) -> Point:
    first, moment, total = loop[0], ORIGIN, 0.0
    for a, b in edges(tuple(moved(point, first, -1) for point in loop)):
        weight = dot(cross(a, b), normal)
        moment, total = moved(moment, moved(a, b, 1), weight), total + weight
    return moved(first, moment, 1 / (3 * total))


def rim(loop: Loop, normal: Point, most: int) -> Iterator[Point]:
    """Yield a point just inside the middle of each of the longest edges."""
    for a, b in sorted(edges(loop), key=lambda edge: -math.dist(*edge))[:most]:
        if length := math.dist(a, b):
            along = moved(b, a, -1)
            yield moved(moved(a, along, 0.499), cross(normal, along), 0.02 / length)


def covers(loop: Loop, point: Point, way: Point = Z) -> bool:
    """Return whether the loop surrounds the point, as seen along the axis nearest to a way."""
    u, v = (0, 1) if abs(way[2]) > 0.5 else (0, 2) if abs(way[1]) > 0.5 else (1, 2)
    is_inside, a = False, loop[-1]
    for b in loop:
        if (a[v] > point[v]) != (b[v] > point[v]):
            is_inside ^= point[u] < a[u] + (point[v] - a[v]) * (b[u] - a[u]) / (b[v] - a[v])
        a = b
    return is_inside
