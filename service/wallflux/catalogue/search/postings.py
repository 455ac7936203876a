"""Which rows have which word. A set of rows is an integer, with a bit for each row's position."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import chain, takewhile

from wallflux.spelling import slips

EVERY_ROW = -1


def rows_at(positions: Iterable[int]) -> int:
    listed = list(positions)
    bits = bytearray(max(listed, default=0) // 8 + 1)
    for position in listed:
        bits[position >> 3] |= 1 << (position & 7)
    return int.from_bytes(bits, "little")


def positions_in(rows: int) -> Iterator[int]:
    bits = f"{rows:b}"
    at = len(bits)
    while (at := bits.rfind("1", 0, at)) >= 0:
        yield len(bits) - 1 - at


class Postings:
    def __init__(self, words_by_position: Iterable[Iterable[str]]) -> None:
        positions: dict[str, array[int]] = defaultdict(lambda: array("I"))
        for position, keys in enumerate(words_by_position):
            for key in set(keys):
                positions[key].append(position)
        self._positions = dict(positions)
        self.having = lru_cache(2048)(self._having)
        self.resembling = lru_cache(256)(self._resembling)

    def __contains__(self, word: object) -> bool:
        return word in self._positions

    def _having(self, word: str) -> int:
        return rows_at(self._positions.get(word, ()))

    def having_all(self, words: Iterable[str]) -> int:
        rows = EVERY_ROW
        for word in words:
            rows &= self.having(word)
        return rows

    def _resembling(self, word: str, with_slips: bool) -> int:
        """Return the rows with a word that this one begins or, failing that, is a slip for."""
        known = self._sorted
        later = (known[at] for at in range(bisect_left(known, word), len(known)))
        similar = list(takewhile(lambda other: other.startswith(word), later))
        if not similar and with_slips:
            similar = slips(word, known)
        return rows_at(chain.from_iterable(self._positions[other] for other in similar))

    @cached_property
    def _sorted(self) -> list[str]:
        return sorted(word for word in self._positions if word.isalpha())
