"""Near misses. RapidFuzz is loaded only once there is one to look for."""

from collections.abc import Sequence

from wallflux.messages import Message


def nearest(text: str, ids: Sequence[str]) -> list[str]:
    from rapidfuzz import fuzz, process

    return [found for found, *_ in process.extract(text, ids, scorer=fuzz.ratio, score_cutoff=60)]


def nearest_hint(close: Sequence[str], route: str) -> Message:
    return Message("nearest.ids", ids=close) if close else Message("nearest.none", route=route)


def near_misses(word: str, among: Sequence[str], typos: int | None = None) -> list[str]:
    """Return the words within so many typos, nearest first: by default two in a long word."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    typos = typos or (1 if len(word) < 9 else 2)
    found = process.extract(word, among, scorer=OSA.distance, score_cutoff=typos)
    return [other for other, *_ in found]
