"""The thickness that a query states, and the range of thicknesses that a material's name gives."""

import re
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from math import inf

from wallflux.catalogue.vocabulary import fold
from wallflux.measures import parse_quantity
from wallflux.units import THICKNESS

THICKEST_LAYER = 350  # a bare number up to this is more likely millimetres than a density
_NUMBER = r"(?<![0-9.,/])(?:(?:[0-9][ -])?[0-9]/[0-9]{1,2}|[0-9]{1,4}(?:[.,][0-9]{1,4})?)"
_UNIT = r'(?:(?:[cm]?m|in|inch|inches)(?![\w/])|")'
_LENGTH = re.compile(rf"{_NUMBER} ?{_UNIT}")
_BARE = re.compile(r"(?<!\br )(?<!\S)[1-9][0-9]{1,2}(?!\S| (?:kg|lb|pcf|m?w\b))")
_RANGE = re.compile(
    rf"(?<!\w)(?:from )?(?P<first>{_NUMBER}) ?(?P<unit>{_UNIT})? ?(?:to|[-–]) ?"
    rf"(?P<last>{_NUMBER} ?(?P<last_unit>{_UNIT}))"
    rf"|(?P<side>\b(?:under|below|up to|from|over|above)|[<>]=?|[≤≥]) ?(?P<end>{_NUMBER} ?{_UNIT})"
    rf"|(?P<least>{_NUMBER} ?{_UNIT}) ?(?:\+|(?:and|or) (?:up|over|above|more))(?=$|[,)])"
)
_NANOMETRE = 1e-9  # m; takes a range's end in or leaves it out, whatever the rounding


@dataclass(frozen=True, slots=True)
class ThicknessRange:
    product: str  # the rest of the name, which the product's other ranges share
    least: float
    most: float

    def holds(self, thickness: float) -> bool:
        return self.least <= thickness <= self.most


@lru_cache(maxsize=2000)  # every calculation asks it of its insulation
def range_in(name: str) -> ThicknessRange | None:
    """Read "80 to 119 mm", "under 80 mm", "from 120 mm" and the like."""
    if not (found := _RANGE.search(text := fold(name))):
        return None
    product = text.replace(found[0], "")
    with suppress(ValueError):
        if found["first"]:
            least = _metres(f"{found['first']} {found['unit'] or found['last_unit']}")
            most = _metres(found["last"])
            # In "TR 27 - 100 mm" and "3-1/2 in" the hyphen joins no range.
            if least >= most or " - " in found[0]:
                return None
            return ThicknessRange(product, least - _NANOMETRE, most + _NANOMETRE)
        side, end = found["side"], _metres(found["end"] or found["least"])
        margin = (
            -_NANOMETRE if side in ("under", "below", "<", "over", "above", ">") else _NANOMETRE
        )
        if side in ("under", "below", "<", "up to", "<=", "≤"):
            return ThicknessRange(product, 0, end + margin)
        return ThicknessRange(product, end - margin, inf)
    return None


def stated_thickness(text: str, naming: Container[str]) -> float | None:
    """Return a query's smallest length, or else a bare number that is not among `naming`."""
    if range_in(text := fold(text)):  # it names a row's range, and no one thickness
        return None
    with suppress(ValueError):
        if lengths := _LENGTH.findall(text):
            return min(map(_metres, lengths))
    bare = [int(each) for each in _BARE.findall(text) if each not in naming]
    return bare[-1] / 1000 if bare and bare[-1] <= THICKEST_LAYER else None


def _metres(text: str) -> float:
    return parse_quantity(text, THICKNESS)
