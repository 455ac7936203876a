"""The trade's vocabulary, from `glossary.csv` and `trade_words.csv` in `seed_data/`.

The glossary turns words into plain English ones. Sets of those then name materials.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from wallflux.catalogue.vocabulary import words
from wallflux.shipped_files import shipped_table

# In "concrete roof insulation" the kind outweighs the substance, and in "PIR insulation" the
# product outweighs the kind. A hint ("stud") counts least, and a maker's model ("K108") most.
STRENGTHS = {"hint": 0, "substance": 1, "kind": 2, "product": 3, "brand": 3, "model": 4}
_ENDINGS = ("s", "e", "n", "x", "es", "en", "er", "em")
_LINKS = ("", "s", "n", "en", "e")  # between the parts of a German compound
_LONGEST_IDIOM, _LONGEST_WORD, _SHORTEST_PART, _SHORTEST_HEAD = 3, 48, 3, 4


@dataclass(frozen=True, slots=True)
class Meaning:
    """A family, words that find the rows where it has no typical one, or neither: no material."""

    family: str
    finds: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Phrase:
    text: str
    words: frozenset[str]
    strength: str
    meaning: Meaning


class Lexicon:
    def __init__(self, glossary: list[dict[str, str]], trade_words: list[dict[str, str]]) -> None:
        self._synonyms: dict[str, tuple[str, ...]] = {}
        roles = defaultdict(set)
        for row in glossary:
            for entry in (" ".join(words(each)) for each in row["words"].split(";")):
                roles[row["role"]].add(entry)
                if row["read_as"]:
                    self._synonyms[entry] = tuple(words(row["read_as"]))
        self.joiners, self.variants = roles["joiner"], roles["variant"]
        self.details = roles["detail"] | self.variants
        self.noise = roles["noise"] | self.joiners
        self.phrases = [
            Phrase(
                text.strip(),
                frozenset(self._plain(text)),
                row["strength"],
                Meaning(row["family"], self._plain(row["finds"])),
            )
            for row in trade_words
            for text in row["phrases"].split(";")
        ]
        self.naming = {word for phrase in self.phrases for word in phrase.words}
        plain = {word for each in self._synonyms.values() for word in each}
        foreign = {entry for entry in self._synonyms if " " not in entry}
        self.known = self.naming | self.noise | self.details | plain | foreign
        self._by_word: dict[str, list[Phrase]] = defaultdict(list)
        self.by_meaning: dict[Meaning, list[Phrase]] = defaultdict(list)
        for phrase in self.phrases:
            self._by_word[max(sorted(phrase.words), key=len)].append(phrase)
            self.by_meaning[phrase.meaning].append(phrase)
        self.translate = lru_cache(20_000)(self._translate)

    def _plain(self, text: str) -> tuple[str, ...]:
        units = self.with_idioms(words(text))
        return tuple(word for unit in units for word in self._synonyms.get(unit, (unit,)))

    def with_idioms(self, text: Sequence[str]) -> Iterator[str]:
        """Yield the words, keeping together those that the glossary has as one: "laine de bois"."""
        at = 0
        while at < len(text):
            runs = (" ".join(text[at : at + size]) for size in range(_LONGEST_IDIOM, 1, -1))
            unit = next((run for run in runs if run in self._synonyms), text[at])
            yield unit
            at += unit.count(" ") + 1

    def _translate(self, word: str) -> tuple[str, ...]:
        """Return the plain words for a word, inflected or compound; none if it is unknown."""
        if word in self._synonyms or word in self.known:
            return self._synonyms.get(word, (word,))
        if not word.isalpha() or len(word) > _LONGEST_WORD:
            return ()
        without_umlauts = word.replace("ae", "a").replace("oe", "o").replace("ue", "u")
        splits = [self._splits(each) for each in dict.fromkeys((word, without_umlauts))]
        start, parts = min((each for each in splits if each[1]), default=(0, ()))
        plain = tuple(each for part in parts for each in self._synonyms.get(part, (part,)))
        # A compound's end says what it is, so an unknown start can go: "Rüttelbeton".
        long_enough = _SHORTEST_HEAD <= start < len(word) - _SHORTEST_HEAD
        return plain if not start or (long_enough and self.best_phrase(plain)) else ()

    def _stem(self, word: str) -> str | None:
        stems = (word.removesuffix(ending) for ending in ("", *_ENDINGS))
        return next((s for s in stems if len(s) >= _SHORTEST_PART and s in self.known), None)

    def _splits(self, word: str) -> tuple[int, tuple[str, ...]]:
        """Split as much of a word's end as can be into the fewest known words; say from where."""
        tails: dict[int, tuple[str, ...]] = {}
        for start in range(len(word) - _SHORTEST_PART, -1, -1):
            stem = self._stem(word[start:])
            whole = stem and (not start or len(stem) >= _SHORTEST_HEAD)
            ways: list[tuple[str, ...]] = [(stem,)] if stem and whole else []
            ways += [
                (part, *rest)
                for end, rest in tails.items()
                for link in _LINKS
                if len(part := word[start:end].removesuffix(link)) >= _SHORTEST_PART
                and part in self.known
            ]
            if ways:
                tails[start] = min(ways, key=len)
        return min(tails.items(), default=(0, ()))

    def best_phrase(self, plain: Sequence[str]) -> Phrase | None:
        """Return the most specific phrase among these words, in whatever order they come."""
        present = set(plain)
        candidates = (p for word in dict.fromkeys(plain) for p in self._by_word.get(word, ()))
        found = [phrase for phrase in candidates if phrase.words <= present]
        # In "insulation between rafters", what comes before the joiner is the material.
        joiner = next((at for at, word in enumerate(plain) if word in self.joiners), 0)
        found = [p for p in found if not p.words.isdisjoint(plain[:joiner])] or found
        whole = [p for p in found if not any(p.words < other.words for other in found)]

        def weight(phrase: Phrase) -> tuple[int, bool, int, int]:
            first = min(map(plain.index, phrase.words))
            names = len(phrase.words - self.noise)
            return STRENGTHS[phrase.strength], phrase.strength != "brand", names, -first

        best = max(whole, key=weight, default=None)
        brands = (p for p in whole if p.strength == "brand" and best and p.meaning == best.meaning)
        # "Celotex PIR" is still a trade name.
        return best if best and best.strength == "model" else next(brands, best)

    @cached_property
    def by_initial(self) -> dict[str, list[str]]:
        """The words that a typo may be corrected to: English first, and short before long."""
        initials = defaultdict(list)
        for word in sorted(self.known - self.noise, key=lambda w: (w in self._synonyms, len(w), w)):
            initials[word[0]].append(word)
        return dict(initials)


@cache
def lexicon() -> Lexicon:
    return Lexicon(shipped_table("glossary.csv"), shipped_table("trade_words.csv"))
