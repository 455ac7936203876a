"""The order of results: sets of rows, best first, each read only as far as it is needed."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from itertools import islice
from operator import or_

from wallflux.catalogue.search.entries import Entry
from wallflux.catalogue.search.lexicon import Meaning, Phrase, lexicon
from wallflux.catalogue.search.queries import ParsedQuery, parse_query
from wallflux.catalogue.search.rows import EVERY_ROW, SearchTable, positions_in
from wallflux.catalogue.vocabulary import words

_MOST_CANDIDATES = 200
_SPECIAL = {"laboratory", "textbook", "refractory", "cryogenic"}
_Group = tuple[int, Meaning | None]  # rows, of which only those of this meaning count, if any


def ranking(table: SearchTable, query: ParsedQuery, k: float | None = None) -> Iterator[int]:
    """Yield the positions of the rows that a query finds, best first and with repeats."""
    phrase = query.phrase
    if phrase is None:
        yield from _special_last(table, query, lambda: _by_words(table, query))
        return
    meaning = phrase.meaning
    if not (meaning.family or meaning.finds):
        yield from positions_in(table.unshipped & table.words.having_all(query.written))
        return
    for rows in _named_products(table, query, phrase):
        yield from positions_in(rows)
    if k:
        family = _special_last(table, query, lambda: _by_meaning(table, query, meaning))
        usable = (at for at in islice(family, _MOST_CANDIDATES) if not table.entries[at].special)
        yield from (at for at in usable if has_conductivity(table.entries[at], k))
    yield from _more_specific(table, query, phrase)
    if meaning.family in table.typical:
        yield table.typical[meaning.family]
    yield from _special_last(table, query, lambda: _by_meaning(table, query, meaning))


def has_conductivity(entry: Entry, k: float) -> bool:
    return abs((entry.conductivity or 0) / k - 1) < 1e-3 or f"declared {k:0<5}," in entry.name


def _special_last(
    table: SearchTable, query: ParsedQuery, groups: Callable[[], Iterable[_Group]]
) -> Iterator[int]:
    last = 0 if _SPECIAL.intersection(query.plain) else table.special
    for share in (~last, last):
        for rows, meaning in groups():
            for at in positions_in(rows & share):
                if meaning is None or table.meaning_at(at) == meaning:
                    yield at


def _named_products(table: SearchTable, query: ParsedQuery, phrase: Phrase) -> Iterator[int]:
    """Yield the sets of rows that have the query's trade name, maker, code or label R."""
    index = table.words
    if phrase.strength in ("brand", "model"):  # a brand alone picks none of its shipped models
        allowed = table.unshipped | (~table.special if phrase.strength == "model" else 0)
        yield from table.narrowing(index.having_all(words(phrase.text)) & allowed, query.written)
    if query.numbers or not lexicon().known.issuperset(query.plain):
        yield table.unshipped & index.having_all(query.written)
    labels = [figure for figure in query.figures if figure.startswith("r")]
    if labels and phrase.words <= {"insulation", "batt", "r"}:
        yield from table.narrowing(index.having_all(labels), ["glass"])


def _more_specific(table: SearchTable, query: ParsedQuery, phrase: Phrase) -> Iterator[int]:
    """Yield the rows that a query asks for by more than their family."""
    vocabulary, index = lexicon(), table.words
    extra = {word for word in query.plain if word in index} - phrase.words
    unusual, variants = extra - vocabulary.known | extra & _SPECIAL, extra & vocabulary.variants
    figures = {figure for figure in query.figures if figure in index}
    rows = index.having_all(phrase.words) | table.with_a_phrase_of(phrase.meaning)
    if phrase.strength == "brand":  # Celotex TB4000 is not their GA4000
        rows &= ~index.having_all(words(phrase.text))
    if len(query.plain) > 1 and (extra or query.numbers):
        yield from _named_in_full(table, query, rows)
    rows &= index.having_all(unusual | variants | figures)
    typical = table.typical.get(phrase.meaning.family)
    if typical is not None and rows >> typical & 1:
        return
    if unusual:
        allowed = EVERY_ROW if extra & _SPECIAL else table.unshipped | ~table.special
        for narrowed in table.narrowing(rows & allowed, (*query.plain, *query.numbers)):
            yield from positions_in(narrowed)
    elif figures or variants:
        for at in islice(positions_in(rows & ~table.special), _MOST_CANDIDATES):
            fit = figures or table.entries[at].for_moisture
            if fit and table.meaning_at(at) == phrase.meaning:
                yield at


def _named_in_full(table: SearchTable, query: ParsedQuery, rows: int) -> Iterator[int]:
    """Yield the rows whose name the query gives in full, in any order and but for noise."""
    rows &= table.words.having_all(query.written) & ~table.special
    for at in islice(positions_in(rows), 10):
        name = parse_query(table.entries[at].name, table.words)
        said = set(name.plain) - lexicon().noise <= set(query.plain)
        if said and (query.numbers or not name.numbers):
            yield at


def _by_meaning(table: SearchTable, query: ParsedQuery, meaning: Meaning) -> Iterator[_Group]:
    preferred = (*query.plain, *query.figures, *query.numbers)
    if meaning.family:
        for rows in table.narrowing(table.with_a_phrase_of(meaning), preferred):
            yield rows, meaning
    if meaning.finds:
        found = table.words.having_all(meaning.finds)
        for rows in table.narrowing(found, (*query.plain, *query.figures)):
            yield rows & table.leading.having(meaning.finds[0]), None
            yield rows, None
    # With no row of the right kind, a row that merely shares a word would come first.
    if meaning.finds or meaning.family in table.typical:
        yield from _by_words(table, query)
    else:
        yield table.unshipped & table.words.having_all(query.written), None


def _by_words(table: SearchTable, query: ParsedQuery) -> Iterator[_Group]:
    """Yield the rows with every word that matters: as written, then begun or misspelt."""
    vocabulary, index = lexicon(), table.words
    needed = [word for word in query.plain if word not in vocabulary.noise]
    as_written = index.having_all(query.written) if query.written else 0
    if not needed and query.figures and not query.plain:  # "R-19"
        yield index.having_all(query.figures), None
    if not needed or (len(query.plain) > len(needed) and set(needed) <= vocabulary.details):
        yield as_written & table.unshipped, None  # a placeholder, such as "Default Wall"
        return
    exact = index.having_all(needed)
    loose = EVERY_ROW
    for word in needed:
        # Alone, a three-letter word with a typo could be almost anything.
        with_typos = word not in vocabulary.known and len(word) >= (3 if len(needed) > 1 else 5)
        is_whole = query.phrase and word in query.phrase.words  # PUR is not the start of "pure"
        alike = index.having(word) if is_whole else index.resembling(word, with_typos)
        loose &= alike | table.categories.having(word)
    leading = reduce(or_, map(table.leading.having, needed))
    for found in (as_written, exact):
        for rows in table.narrowing(found, query.numbers):
            yield rows & leading, None
            yield rows, None
    for rows in table.narrowing(loose, query.numbers):
        yield rows, None
