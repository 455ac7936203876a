"""The shipped weather stations. They are read when first asked for, and are in no database."""

import heapq
import math
import re
from functools import cache
from typing import NamedTuple

from wallflux.catalogue.vocabulary import fold
from wallflux.climates.members import Station
from wallflux.messages import Message
from wallflux.shipped_files import shipped_table
from wallflux.spelling import near_misses

Point = tuple[float, float]  # degrees north and east

_CREDITS = {
    "dwd": "Deutscher Wetterdienst, CLIMAT reports, {} (CC BY 4.0); "
    "averaged and screened by Wallflux",
    "wmo": "WMO Climatological Standard Normals, {} (no licence is stated); screened by Wallflux",
}
_LETTERS = str.maketrans("øłıđ", "olid")
_EARTH_RADIUS = 6371.0  # km
_INITIALS = {"usa": "united states", "us": "united states", "uk": "united kingdom"}


class _CsvRow(NamedTuple):
    id: str
    name: str
    also_called: str
    country: str
    latitude: str
    longitude: str
    elevation: str
    source: str
    period: str
    temperatures: str
    humidities: str


@cache
def _rows() -> dict[str, _CsvRow]:
    rows = sorted(_CsvRow(**row) for row in shipped_table("climates.csv"))
    return {row.id: row for row in rows}


def words(text: str) -> list[str]:
    """Zürich, Zuerich and Zurich are one word."""
    return re.findall(r"\w+", re.sub("(?<=[aou])e", "", fold(text).translate(_LETTERS)))


@cache
def _index() -> list[tuple[_CsvRow, list[str], list[str]]]:
    return [(r, words(f"{r.name} {r.also_called}"), words(r.country)) for r in _rows().values()]


def station(station_id: str) -> Station | None:
    return known_station(station_id) if station_id in _rows() else None


def known_station(station_id: str) -> Station:
    row = _rows()[station_id]
    means = zip(row.temperatures.split(), row.humidities.split(), strict=True)
    return {
        "id": row.id,
        "name": row.name,
        "country": row.country,
        "latitude": float(row.latitude),
        "longitude": float(row.longitude),
        "elevation": float(row.elevation),
        "source": _CREDITS[row.source].format(row.period),
        "months": [
            {"outside_temperature": float(t), "outside_humidity": float(h)} for t, h in means
        ],
    }


def unknown(station_id: str) -> Message:
    if nearest := search(station_id)[:5]:
        return Message("station.misspelt", id=station_id, nearest=nearest)
    return Message("station.unknown", id=station_id)


def wanted_words(text: str) -> list[str]:
    return [each for word in words(text)[:8] for each in _INITIALS.get(word, word).split()]


def is_country(wanted: list[str]) -> bool:
    return any(country == wanted for _, _, country in _index())


def search(text: str, typos: bool = True) -> list[str]:
    """Return the ids that have every word, the best matches first."""
    wanted = wanted_words(text)
    if text.strip() and not wanted:
        return []
    scored = _matching(wanted, typos=False) or (_matching(wanted, typos=True) if typos else [])
    return [row.id for _, row in sorted(scored, key=lambda each: -each[0])]


def _matching(wanted: list[str], typos: bool) -> list[tuple[int, _CsvRow]]:
    def score(word: str, name: list[str], country: list[str]) -> int:
        if word in name or word in country:
            return 4 if word == name[0] else 3 if word in name else 2
        is_close = typos and len(word) > 4 and bool(near_misses(word, name, typos=1))
        return is_close or any(each.startswith(word) for each in name + country)

    found = (([score(word, *known) for word in wanted], row) for row, *known in _index())
    return [(sum(scores), row) for scores, row in found if all(scores)]


def _on_unit_sphere(point: Point) -> tuple[float, ...]:
    north, east = map(math.radians, point)
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)


@cache
def _places() -> dict[str, tuple[float, ...]]:
    return {
        r.id: _on_unit_sphere((float(r.latitude), float(r.longitude))) for r in _rows().values()
    }


def nearest(point: Point, count: int) -> list[str]:
    here, places = _on_unit_sphere(point), _places()
    return heapq.nsmallest(count, places, key=lambda each: math.dist(places[each], here))


def distance(station_id: str, point: Point) -> float:
    """Return the distance along the ground, in km."""
    chord = math.dist(_places()[station_id], _on_unit_sphere(point))
    return 2 * _EARTH_RADIUS * math.asin(min(chord / 2, 1))


def position(text: str) -> Point:
    """Return the degrees north and east of "47.4,8.5", or raise ValueError."""
    number = r"\s*([-+]?[0-9]{1,3}(?:\.[0-9]+)?)\s*"
    found = re.fullmatch(f"{number},{number}", text)
    if not found or abs(float(found[1])) > 90 or abs(float(found[2])) > 180:
        raise ValueError(Message("station.position"))
    return float(found[1]), float(found[2])
