"""The catalogue as search sees it: exact names first, and then the ranking."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

import sqlalchemy as sa

from wallflux.catalogue.search.entries import Entry, read_entries
from wallflux.catalogue.search.lexicon import Phrase
from wallflux.catalogue.search.queries import ParsedQuery, parse_query, stated_conductivity
from wallflux.catalogue.search.ranking import has_conductivity, ranking
from wallflux.catalogue.search.rows import SearchTable
from wallflux.catalogue.search.thicknesses import ThicknessRange, range_in, stated_thickness
from wallflux.catalogue.vocabulary import fold, words
from wallflux.messages import Message
from wallflux.spelling import nearest
from wallflux.units import CONDUCTIVITY, THICKNESS

_MOST_WITH_ONE_NAME = 50


@dataclass(frozen=True, slots=True)
class Hit:
    entry: Entry
    warning: Message | None = None
    """Set if it lacks the query's λ or thickness, or is generic and found for a trade name."""


class MaterialIndex:
    def __init__(self, entries: Iterable[Entry]) -> None:
        # Of several rows typical of one family, a user's beats a shipped one, then the newest.
        listed = sorted(entries, key=lambda entry: entry.id)
        claims = (entry for entry in listed if entry.typical_for and not entry.retired)
        ordered = sorted(claims, key=lambda entry: (not entry.shipped, entry.created_at))
        winners = {entry.id for entry in {each.typical_for: each for each in ordered}.values()}
        self.by_id = [
            replace(e, typical_for=None) if e.typical_for and e.id not in winners else e
            for e in listed
        ]
        self._ranked = sorted(self.by_id, key=_tie_break)

    def search(self, text: str) -> Iterator[Hit]:
        """Yield what a text finds, best first."""
        query, seen = parse_query(text, self._rows.words), set()
        exact = self._exactly(text, query)
        usual = next((self._ranked[at].conductivity for at in ranking(self._rows, query)), None)
        k = stated_conductivity(text, usual) if usual and not exact else None
        ranked = ranking(self._rows, query, k)
        # Whoever types polystyrene means the insulation, though the solid plastic has that id.
        if text.strip().isalpha() and exact and all(self._ranked[at].shipped for at in exact):
            best = list(islice(ranked, 1))
            exact = best + exact if best and self._ranked[best[0]].typical_for else exact + best
        naming = query.phrase.words if query.phrase else ()
        thickness = None if exact else stated_thickness(text, naming)
        for found in chain(exact, ranked):
            for at in (*self._for_thickness(found, thickness, k), found):
                if at not in seen:
                    seen.add(at)
                    yield Hit(self._ranked[at], self._warning(at, query.phrase, k, thickness))

    def suggest(self, text: str, most: int = 5) -> list[Entry]:
        """Return materials in use for a layer. Never a gas: as a solid it would flatter any gap."""
        found = (hit.entry for hit in self.search(text))
        usable = (e for e in found if not (e.retired or e.category == "gas"))
        return list(islice((e for e in usable if e.special != "textbook"), most))

    def named(self, name: str) -> list[Entry]:
        """Return the materials in use with exactly this id, else this name or alias."""
        wanted = fold(name)
        found = [self._ranked[position] for position in self._exact.get(wanted, ())]
        in_use = [entry for entry in found if not entry.retired]
        return [entry for entry in in_use if entry.id == wanted] or in_use

    def nearest_ids(self, text: str) -> list[str]:
        in_use = [entry.id for entry in self.by_id if not entry.retired]
        found = (hit.entry.id for hit in self.search(text) if not hit.entry.retired)
        return list(dict.fromkeys([*nearest(text, in_use)[:2], *islice(found, 5)]))[:5]

    def _exactly(self, text: str, query: ParsedQuery) -> list[int]:
        wanted = fold(text)
        found = self._exact.get(wanted, ())
        if not found and query.figures:  # "AAC 400" is aac-400
            found = self._exact.get("-".join(query.written), ())
        return sorted(found, key=lambda at: self._ranked[at].id != wanted)

    def _for_thickness(self, at: int, thickness: float | None, k: float | None) -> list[int]:
        """Return the rows of the same product to put before a row that is for other thicknesses."""
        entry = self._ranked[at]
        if not thickness or not (own := range_in(entry.name)) or own.holds(thickness):
            return []
        if k and has_conductivity(entry, k):
            return []
        return [other for other, each in self._ranges[own.product] if each.holds(thickness)]

    def _warning(
        self, at: int, brand: Phrase | None, k: float | None, thickness: float | None
    ) -> Message | None:
        entry = self._ranked[at]
        if k and entry.conductivity and not has_conductivity(entry, k):
            own, stated = CONDUCTIVITY.of(entry.conductivity), CONDUCTIVITY.of(k)
            for_programs = {"material": {"base_material_id": entry.id, "conductivity": k}}
            return Message("conductivity_differs", own=own, stated=stated, **for_programs)
        if thickness and (covered := range_in(entry.name)) and not covered.holds(thickness):
            return Message("thickness_differs.in_search", stated=THICKNESS.of(thickness))
        if not brand or brand.strength not in ("brand", "model"):
            return None
        is_the_product = self._rows.words.having_all(words(brand.text)) >> at & 1
        return None if is_the_product else Message("trade_name", brand=brand.text)

    @cached_property
    def _rows(self) -> SearchTable:
        return SearchTable(self._ranked)

    @cached_property
    def _ranges(self) -> dict[str, list[tuple[int, ThicknessRange]]]:
        by_product = defaultdict(list)
        for position, entry in enumerate(self._ranked):
            if found := range_in(entry.name):
                by_product[found.product].append((position, found))
        return by_product

    @cached_property
    def _exact(self) -> dict[str, tuple[int, ...]]:
        positions: dict[str, tuple[int, ...]] = {}  # nearly all have one, so tuples beat arrays
        for position, entry in enumerate(self._ranked):
            for name in {entry.id, fold(entry.name), *map(fold, entry.aliases)}:
                positions[name] = (*positions.get(name, ())[:_MOST_WITH_ONE_NAME], position)
        return positions


def _tie_break(entry: Entry) -> tuple[bool, bool, bool, int, int]:
    """Among equal matches: typical rows, complete ones, and those with short, general ids."""
    return (
        not entry.typical_for,
        not entry.for_moisture,
        not entry.for_summer,
        entry.id.count("-"),
        len(entry.name),
    )


def read_index(connection: sa.Connection) -> MaterialIndex:
    return MaterialIndex(read_entries(connection))
