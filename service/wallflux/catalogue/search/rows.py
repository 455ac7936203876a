"""The catalogue's rows in tie-break order, and the sets of them that ranking combines.

A set of rows is an integer, with a bit for each row's position.
"""

import re
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property, lru_cache, reduce
from itertools import chain, takewhile
from operator import and_, or_

from wallflux.catalogue.search.entries import Entry
from wallflux.catalogue.search.lexicon import Meaning, lexicon
from wallflux.catalogue.search.queries import plain_words
from wallflux.catalogue.vocabulary import words
from wallflux.spelling import near_misses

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
        return reduce(and_, map(self.having, words), EVERY_ROW)

    def _resembling(self, word: str, with_typos: bool) -> int:
        """Return the rows with a word that this one begins or, failing that, is a typo of."""
        known = self._sorted
        later = (known[at] for at in range(bisect_left(known, word), len(known)))
        similar = list(takewhile(lambda other: other.startswith(word), later))
        if not similar and with_typos:
            similar = near_misses(word, known)
        return rows_at(chain.from_iterable(self._positions[other] for other in similar))

    @cached_property
    def _sorted(self) -> list[str]:
        return sorted(word for word in self._positions if word.isalpha())


_LABEL_R = re.compile(r"\bR[- ]?([0-9]+(?:\.[0-9]+)?)(?![0-9.]| blown| per)")


class SearchTable:
    def __init__(self, ranked: list[Entry]) -> None:
        keys = cache(_keys)  # word by word, as a large catalogue repeats its words

        def of(entry: Entry) -> Iterator[str]:
            text = " ".join((entry.name, *entry.aliases, entry.special or ""))
            yield from words(entry.id)
            yield from chain.from_iterable(map(keys, text.split()))
            yield from (f"r{value}" for value in _LABEL_R.findall(text))

        self.entries = ranked
        self.words = Postings(map(of, ranked))
        # A name's first word says what it is: "Concrete, …" but "Tiles, concrete".
        self.leading = Postings(keys(entry.name.partition(" ")[0]) for entry in ranked)
        self.categories = Postings(keys(entry.category) for entry in ranked)
        self.special = rows_at(at for at, entry in enumerate(ranked) if entry.special)
        self.unshipped = rows_at(at for at, entry in enumerate(ranked) if not entry.shipped)
        self.typical = {e.typical_for: at for at, e in enumerate(ranked) if e.typical_for}
        self.meaning_at = cache(self._meaning_at)
        self.with_a_phrase_of = cache(self._with_a_phrase_of)

    def narrowing(self, rows: int, preferred: Iterable[str]) -> list[int]:
        """Return ever wider sets of these rows, from those that have the most preferred words."""
        sets = [rows]
        for word in preferred:
            if (narrower := sets[-1] & self.words.having(word)) and narrower != sets[-1]:
                sets.append(narrower)
        return sets[::-1]

    def _with_a_phrase_of(self, meaning: Meaning) -> int:
        phrases = lexicon().by_meaning[meaning]
        return reduce(or_, (self.words.having_all(phrase.words) for phrase in phrases))

    def _meaning_at(self, at: int) -> Meaning | None:
        return _meaning_of(re.sub("[0-9]+", "", self.entries[at].name))


def _keys(text: str) -> tuple[str, ...]:
    """Return the words to find a text by: as written, and in plain English."""
    if text.isascii() and text.isdigit():
        return (text,)
    written = words(text)
    return (*written, *plain_words(written))


@lru_cache(10_000)
def _meaning_of(name: str) -> Meaning | None:
    phrase = lexicon().best_phrase(plain_words(words(name)))
    return phrase.meaning if phrase and phrase.strength != "hint" else None  # not any foam is PUR
