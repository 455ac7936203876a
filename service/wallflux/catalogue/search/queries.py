"""What a query or a layer's name says: the material that it names, and what else it asks."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass

from wallflux.catalogue.search.lexicon import Phrase, lexicon
from wallflux.catalogue.search.thicknesses import THICKEST_LAYER
from wallflux.catalogue.vocabulary import fold, words
from wallflux.measures import parse_quantity
from wallflux.spelling import near_misses
from wallflux.units import CONDUCTIVITY

_MOST_WORDS, _MOST_LETTERS = 24, 400
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_LENGTH_UNITS = {"mm", "cm", "m", "in", "inch", "inches", "ft", "mil"}
_UNITS = _LENGTH_UNITS | {"kg", "lb", "pcf", "mk"}
_SIGN = r"λ|\b(?:lambda|conductivity|wl[gs]|th(?= ?[234]\d\b)|k.?value|k(?= ?=| ?\d?[.,]\d))"
_NUMBER = r"(?>[0-9]{0,3}[.,]?[0-9]{1,6})(?! ?(?:[cm]?m|in|ft|kg|btu ?/)\b)"
_UNIT = r"(?:(m?w) ?/ ?\(?m\W{0,2}[kc]|(/ ?in|per in|btu\W{0,2}in))"
_FIGURE = re.compile(rf"(?:({_SIGN})[ _]?d?[ =:]*|(?<![\w.,/-])(?:r-?)?)({_NUMBER}) ?{_UNIT}?")


@dataclass(frozen=True, slots=True)
class ParsedQuery:
    written: tuple[str, ...]
    plain: tuple[str, ...]
    """The words in plain English, without numbers, units and stray letters."""
    phrase: Phrase | None
    numbers: tuple[str, ...]
    figures: tuple[str, ...]
    """The numbers that are no thickness: a density, a conductivity or a label R."""


def parse_query(text: str, in_catalogue: Container[str]) -> ParsedQuery:
    """Parse a text. A word that the catalogue has is never taken for a typo."""
    vocabulary, text = lexicon(), text[:_MOST_LETTERS]
    written = words(text)[:_MOST_WORDS]
    strange = [w for w in written if w not in in_catalogue and not vocabulary.translate(w)]
    if any(word.isalpha() for word in strange):
        written = words(_CAMEL.sub(" ", text))[:_MOST_WORDS]
    plain = plain_words(written)
    phrase = vocabulary.best_phrase(plain)
    unknown = [w for w in plain if w.isalpha() and w not in vocabulary.known]
    if unknown := [word for word in unknown if word not in in_catalogue]:
        plain, phrase = _with_typos_mended(unknown, plain, phrase, fold(text))
    return ParsedQuery(
        tuple(written),
        tuple(word for word in plain if word.isalpha() and len(word) > 1 and word not in _UNITS),
        phrase,
        tuple(word for word in written if word[0].isdigit()),
        _figures(written),
    )


def stated_conductivity(text: str, usual: float) -> float | None:
    """Return the λ in a text. A number with no sign or unit must be near the `usual` one."""
    for sign, digits, watts, inches in _FIGURE.findall(fold(text[:_MOST_LETTERS])):
        k = float(digits.replace(",", "."))
        if inches and k:
            unit = CONDUCTIVITY.ip if "btu" in inches else "R/in"
            return parse_quantity(f"{k:f} {unit}", CONDUCTIVITY)
        is_group = digits.isdigit() and not watts and (sign or digits[0] == "0") and usual < 1
        k /= 1000 if is_group or watts == "mw" else 1  # WLG 035, λ38
        if k and (sign or watts or (digits[0] in "0.," and 0.4 < k / usual < 1.6)):
            return k
    return None


def plain_words(written: Sequence[str]) -> list[str]:
    units = lexicon().with_idioms(written)
    return [word for unit in units for word in lexicon().translate(unit) or (unit,)]


def _with_typos_mended(
    unknown: list[str], plain: list[str], phrase: Phrase | None, text: str
) -> tuple[list[str], Phrase | None]:
    """Mend an unknown word if that names a material, or a more specific one. Else pass it over."""
    vocabulary = lexicon()
    for word in unknown[-3:]:
        for guess in _guesses(word, unfinished=word == plain[-1]):
            mended = [w for p in plain for w in (vocabulary.translate(guess) if p == word else [p])]
            better = vocabulary.best_phrase(mended)
            if not better or (phrase and not phrase.words < better.words):
                continue
            # A short word is one typo from too many others, unless its neighbours bear it out.
            borne_out = not better.words <= set(vocabulary.translate(guess))
            sure = len(word) > 5 or (len(plain) == 1 and (len(word) > 4 or guess.startswith(word)))
            if borne_out or sure:
                return mended, better
    # In English the last noun is the thing: "wood preservative" is no wood.
    bare = phrase and phrase.strength == "substance"
    if phrase and bare and any(len(w) > 3 and text == f"{phrase.text} {w}" for w in unknown):
        return plain, None
    return plain, phrase


def _guesses(word: str, unfinished: bool) -> list[str]:
    if len(word) < 3:
        return []
    alike = lexicon().by_initial.get(word[0], [])
    completed = [other for other in alike if other.startswith(word)] if unfinished else []
    return [*completed[:5], *near_misses(word, alike)]


def _figures(written: list[str]) -> tuple[str, ...]:
    figures = []
    for before, word, after in zip(["", *written], written, [*written[1:], ""], strict=False):
        if not word[0].isdigit() or after in _LENGTH_UNITS:
            continue
        if before == "r":
            figures.append(f"r{word}")
        elif after == "kg" or 0 < float(word) < 0.1 or float(word) > THICKEST_LAYER:
            figures.append(word)
    return tuple(figures)
