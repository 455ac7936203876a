"""The exposed perimeter: how much of the ground floors' edges has an outside wall on it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from statistics import fmean
from typing import NamedTuple

from wallflux.exchange.formats import polygons
from wallflux.exchange.formats.polygons import Point
from wallflux.exchange.formats.surfaces import Surface

Edge = tuple[Point, Point]
# How far a wall's foot may be from an edge, in m. Some tools end a floor at the wall's inside face.
_EXACT, _ASIDE, _ABOVE = 0.05, 0.5, 0.35
_TRIES = 2_000  # for each edge, on average. More are needed only where surfaces are heaped up


class _Span(NamedTuple):
    low: float
    high: float
    is_exact: bool
    foot: Edge


def exposed_perimeter(floors: Sequence[Surface], walls: Sequence[Surface]) -> float | None:
    """Return None where the vertices do not tell. Each edge meets only the walls near it."""
    if not floors:
        return 0.0
    if not all(each.vertices for each in (*floors, *walls)):
        return None
    edges = [(edge, floor.count) for floor in floors for edge in _edges(floor.vertices)]
    feet = list(dict.fromkeys(foot for wall in walls for foot in _feet(wall.vertices)))
    if not (edges and feet):
        return None
    size = max(fmean(map(_length, [*feet, *(edge for edge, _ in edges)])), 2 * _ASIDE)
    grid = defaultdict[tuple[int, ...], list[Edge]](list)
    for foot in feet:
        for cell in _cells(foot, size):
            grid[cell].append(foot)
    found, tries = [], _TRIES * (len(edges) + len(feet))
    for edge, count in edges:
        near = [foot for cell in _cells(edge, size) for foot in grid.get(cell, ())]
        if (tries := tries - len(near)) < 0:
            return None
        found.append((count, list(_standing_on(edge, set(near)))))
    # A wall that is right on one edge does not also stand on the next, across a narrow floor.
    placed = {span.foot for _, spans in found for span in spans if span.is_exact}
    lengths = (
        count * _covered(span for span in spans if span.is_exact or span.foot not in placed)
        for count, spans in found
    )
    return math.fsum(lengths) or None


def _length(edge: Edge) -> float:
    return math.dist(*edge)


def _edges(vertices: Sequence[Point]) -> Iterator[Edge]:
    """Yield those that have a length in plan."""
    return ((a, b) for a, b in polygons.edges(vertices) if math.dist(a[:2], b[:2]) > 1e-3)


def _feet(vertices: Sequence[Point]) -> Iterator[Edge]:
    heights = [z for _, _, z in vertices]
    return (e for e in _edges(vertices) if e[0][2] + e[1][2] < min(heights) + max(heights))


def _cells(edge: Edge, size: float) -> set[tuple[int, ...]]:
    """Return the cells of a grid that the edge passes through, or close by."""
    steps, cells = math.ceil(_length(edge) / size), set[tuple[int, ...]]()
    for step in range(steps):
        ranges = []
        for start, end, margin in zip(*edge, (_ASIDE, _ASIDE, _ABOVE), strict=True):
            low, high = sorted(start + (end - start) * at / steps for at in (step, step + 1))
            ranges.append(range(int((low - margin) // size), int((high + margin) // size) + 1))
        cells.update(product(*ranges))
    return cells


def _standing_on(edge: Edge, feet: set[Edge]) -> Iterator[_Span]:
    """Yield the stretches of the edge, in plan, that the feet run along."""
    (x, y, z), (to_x, to_y, to_z) = edge
    length = math.hypot(to_x - x, to_y - y)
    east, north, rise = (to_x - x) / length, (to_y - y) / length, (to_z - z) / length
    for foot in feet:
        along = [(p[0] - x) * east + (p[1] - y) * north for p in foot]
        aside = [(p[1] - y) * east - (p[0] - x) * north for p in foot]
        above = max(abs(p[2] - z - rise * at) for p, at in zip(foot, along, strict=True))
        low, high, gap = max(min(along), 0.0), min(max(along), length), max(map(abs, aside))
        is_parallel = abs(aside[0] - aside[1]) <= _EXACT
        if is_parallel and high - low > 1e-3 and gap <= _ASIDE and above <= _ABOVE:
            yield _Span(low, high, gap <= _EXACT, foot)


def _covered(spans: Iterable[_Span]) -> float:
    """Return their length. Overlaps count once."""
    covered = reached = 0.0
    for span in sorted(spans):
        covered += max(span.high - max(span.low, reached), 0.0)
        reached = max(reached, span.high)
    return covered
