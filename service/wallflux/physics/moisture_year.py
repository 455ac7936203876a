"""A year of condensation and drying, month by month, following the method of ISO 13788."""

from collections.abc import Sequence

from wallflux.physics.glaser import Point, rates

MONTH_SECONDS = tuple(days * 86_400 for days in (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31))
Water = dict[int, float]  # kg/m², by the index of the point that holds it


def water_by_month(months: Sequence[Sequence[Point]]) -> tuple[int, list[Water]]:
    """Return the month that the count starts in, and the water held at each month's end.

    It starts dry, in a condensing month that follows a dry one; failing that, in January. A mild
    spell within the winter makes two such months, and only the autumn's truly starts dry: so the
    first whose year also ends dry is taken. Months are indexed from 0 for January.
    """
    condenses = [bool(rates(points)) for points in months]
    starts = [month for month in range(12) if condenses[month] and not condenses[month - 1]] or [0]
    years = [(start, _from(start, months)) for start in starts]
    return next(((start, held) for start, held in years if not held[start - 1]), years[0])


def _from(start: int, months: Sequence[Sequence[Point]]) -> list[Water]:
    water, held = Water(), [Water() for _ in range(12)]
    for month in (*range(start, 12), *range(start)):
        held[month] = water = after(months[month], water, MONTH_SECONDS[month])
    return held


def after(points: Sequence[Point], water: Water, seconds: float) -> Water:
    """Return the water held after this long. When a plane dries, the line is drawn again.

    >>> from wallflux.physics.slicing import Node
    >>> points = [Point(depth, p, Node(0, 0, depth, 0)) for depth, p in enumerate([500, 1000, 500])]
    >>> round(after(points, {1: 1.0}, 1e6)[1], 9), after(points, {1: 1.0}, 1e7)
    (0.8, {})
    """
    while seconds > 0:
        net = rates(points, wet=water)
        dry_in = {at: water[at] / -rate for at, rate in net.items() if rate < 0 and at in water}
        step = min([seconds, *dry_in.values()])
        amounts = {at: water.get(at, 0.0) + rate * step for at, rate in net.items()}
        water = {at: kg for at, kg in amounts.items() if kg > 0 and dry_in.get(at) != step}
        seconds -= step
    return water
