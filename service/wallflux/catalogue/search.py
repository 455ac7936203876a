"""Finding materials by what people call them. Search suggests; it never decides a calculation.

An inverted index maps each word to the materials that have it. A query word matches itself, a
trade word's meaning, a longer word that it begins, or, failing those, a word one typo away.
"""

import math
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice, permutations, takewhile
from sys import intern

import sqlalchemy as sa
from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from wallflux.catalogue import models
from wallflux.catalogue.vocabulary import fold, trade_words, words

_LEADING, _EXACT, _TRADE_WORD, _PREFIX, _CATEGORY, _TYPO = 1.05, 1.0, 0.95, 0.7, 0.6, 0.5
_MOST_WORDS, _MOST_NAMESAKES = 8, 50
Scores = dict[int, float]


@dataclass(frozen=True, slots=True)
class Entry:
    id: str
    name: str
    category: str
    conductivity: float | None
    has_curve: bool
    retired: bool
    textbook: bool
    aliases: tuple[str, ...]


class MaterialIndex:
    def __init__(self, entries: Iterable[Entry]) -> None:
        self.by_id = sorted(entries, key=lambda entry: entry.id)
        # Among equal matches, real materials with short, general ids come first.
        self._ranked = sorted(self.by_id, key=lambda e: (e.textbook, e.id.count("-"), len(e.name)))

    def search(self, text: str) -> list[Entry]:
        """Return the materials that match every word, best first."""
        query = words(text)[:_MOST_WORDS]
        scores: Scores = {}
        for reading in self._readings(query):
            # Alone, a three-letter word with a typo could be almost anything.
            shortest_typo = 3 if len(reading) > 1 else 4
            matches = sorted((self._matches(word, shortest_typo) for word in reading), key=len)
            found = matches[0]
            for count, match in enumerate(matches[1:], start=1):  # a running mean
                found = {
                    at: (mean * count + match[at]) / (count + 1)
                    for at, mean in found.items()
                    if at in match
                }
            scores = found | {at: score for at, score in scores.items() if score > found.get(at, 0)}
        scores |= dict.fromkeys(self._exact.get(fold(text), ()), math.inf)
        return self._best_first(scores)

    def suggest(self, text: str, most: int = 5) -> list[Entry]:
        """Return the materials in use that share the most, and the rarest, words with a name."""
        scores: Scores = defaultdict(float)
        for word in dict.fromkeys(words(text)[: 2 * _MOST_WORDS]):
            if len(word) > 2 and word.isalpha():
                matches = self._matches(word)
                rarity = 1 + math.log(len(self._ranked) / (len(matches) or 1))
                for position, score in matches.items():
                    scores[position] += score * rarity
        usable = (e for e in self._best_first(scores) if not e.retired and not e.textbook)
        return list(islice(usable, most))

    def named(self, name: str) -> list[Entry]:
        """Return the materials in use with exactly this id, else this name or alias."""
        wanted = fold(name)
        found = [self._ranked[position] for position in self._exact.get(wanted, ())]
        in_use = [entry for entry in found if not entry.retired]
        return [entry for entry in in_use if entry.id == wanted] or in_use

    def nearest_ids(self, text: str) -> list[str]:
        in_use = [entry.id for entry in self.by_id if not entry.retired]
        found = [entry.id for entry in self.search(text) if not entry.retired]
        return list(dict.fromkeys([*nearest(text, in_use)[:2], *found[:5]]))[:5]

    def _best_first(self, scores: Scores) -> list[Entry]:
        order = sorted(sorted(scores), key=scores.__getitem__, reverse=True)
        return [self._ranked[position] for position in order]

    def _readings(self, query: list[str]) -> Iterator[list[str]]:
        """Yield the query, and again with two words joined where that is a word: "rock wool"."""
        if query:
            yield query
        for first, second in permutations(dict.fromkeys(query), 2):
            joined = first + second
            if joined.isalpha() and (joined in self._postings or joined in trade_words()):
                yield [joined, *(word for word in query if word not in (first, second))]

    def _matches(self, word: str, shortest_typo: int = 4) -> Scores:
        vocabulary, similar = self._vocabulary, {}
        if word.isalpha() and len(word) > 1:
            later = islice(vocabulary, bisect_left(vocabulary, word), None)
            similar = dict.fromkeys(takewhile(lambda w: w.startswith(word), later), _PREFIX)
            if not similar and len(word) >= shortest_typo:
                typos = 1 if len(word) < 8 else 2
                close = process.extract(word, vocabulary, scorer=OSA.distance, score_cutoff=typos)
                similar = {other: _TYPO / distance for other, distance, _ in close}
        groups = [
            (closeness * weight, positions)
            for other, closeness in (similar | {word: _EXACT}).items()
            for weight, positions in (
                (_LEADING, self._leading.get(other, ())),
                (_EXACT, self._postings.get(other, ())),
                (_TRADE_WORD, self._meant_by(other)),
                (_CATEGORY, self._categories.get(other, ())),
            )
        ]
        scores: Scores = {}
        for score, positions in sorted(groups, key=lambda group: group[0]):
            scores.update(dict.fromkeys(positions, score))
        return scores

    def _meant_by(self, trade_word: str) -> set[int]:
        def having(word: str) -> set[int]:
            return {*self._postings.get(word, ()), *self._categories.get(word, ())}

        phrases = trade_words().get(trade_word, [])
        return set[int]().union(*(set.intersection(*map(having, phrase)) for phrase in phrases))

    @cached_property
    def _postings(self) -> dict[str, "array[int]"]:
        return _invert(words(" ".join((e.id, e.name, *e.aliases))) for e in self._ranked)

    @cached_property
    def _leading(self) -> dict[str, "array[int]"]:
        """By a name's first word, which says what it is: "Concrete, …" but "Tiles, concrete"."""
        split = cache(words)
        return _invert(split(entry.name.partition(" ")[0])[:1] for entry in self._ranked)

    @cached_property
    def _categories(self) -> dict[str, "array[int]"]:
        return _invert(map(cache(words), (entry.category for entry in self._ranked)))

    @cached_property
    def _exact(self) -> dict[str, tuple[int, ...]]:
        positions: dict[str, tuple[int, ...]] = {}  # nearly all have one, so tuples beat arrays
        for position, entry in enumerate(self._ranked):
            for name in {entry.id, fold(entry.name), *map(fold, entry.aliases)}:
                positions[name] = (*positions.get(name, ())[:_MOST_NAMESAKES], position)
        return positions

    @cached_property
    def _vocabulary(self) -> list[str]:
        known = {*self._postings, *self._categories, *trade_words()}
        return sorted(word for word in known if word.isalpha())


def _invert(keys_by_position: Iterable[Iterable[str]]) -> dict[str, "array[int]"]:
    positions: dict[str, array[int]] = defaultdict(lambda: array("I"))
    for position, keys in enumerate(keys_by_position):
        for key in set(keys):
            positions[key].append(position)
    return dict(positions)


def nearest(text: str, ids: list[str]) -> list[str]:
    return [found for found, *_ in process.extract(text, ids, scorer=fuzz.ratio, score_cutoff=60)]


def read_index(connection: sa.Connection) -> MaterialIndex:
    head, newest = models.materials.c, models.material_revisions.c

    def current(table: sa.Table) -> sa.ColumnElement[bool]:
        return (table.c.id == head.id) & (table.c.revision == head.revision)

    aliases = defaultdict(list)
    named = sa.select(head.id, models.material_aliases.c.alias)
    for material_id, alias in connection.execute(named.where(current(models.material_aliases))):
        aliases[material_id].append(alias)
    query = sa.select(
        *(head.id, newest.name, newest.category, newest.conductivity),
        sa.exists().where(current(models.curve_points)),
        *(newest.retired, newest.basis),
    ).where(current(models.material_revisions))
    return MaterialIndex(
        Entry(
            i, name, intern(group), k, curved, retired, basis == "textbook", (*aliases.get(i, ()),)
        )
        for i, name, group, k, curved, retired, basis in connection.execute(query)
    )
