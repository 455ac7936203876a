"""The tables of two designs as one set, which says once what is the same for both."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from wallflux.display.tables import Table

_LONGEST_FIGURE = 20  # any longer is words, which must be free to wrap


def side_by_side(
    names: Sequence[str], first: Iterable[Table], second: Iterable[Table]
) -> Iterator[Table]:
    """Each table's title begins with the name of its design and a colon."""
    others = list(second)
    for one in first:
        subject = _subject(one, names[0])
        if other := next((each for each in others if _subject(each, names[1]) == subject), None):
            others.remove(other)
            yield from _joined(subject, names, one, other)
        else:
            yield one
    yield from others


def _subject(table: Table, name: str) -> str:
    """A build-up's title ends in its assembly's name, which is no part of its subject."""
    return re.sub("(?<=from the outside): .*", "", table.title.removeprefix(f"{name}: "))


def _joined(subject: str, names: Sequence[str], one: Table, other: Table) -> Iterator[Table]:
    title, other_title = (t.title.removeprefix(n) for t, n in zip((one, other), names, strict=True))
    if replace(one, title=title) == replace(other, title=other_title):
        yield replace(one, title=f"Both designs{title}")
    elif not any(one.headings) and all(len(_by_name(t)) == len(t.rows) for t in (one, other)):
        yield _in_columns(subject, names, one, other)
    elif one.note and one.note == other.note:
        yield from (replace(one, note=""), replace(other, note=f"Both designs: {one.note}"))
    else:
        yield from (one, other)


def _by_name(table: Table) -> dict[str, str]:
    return {name: " ".join(said).strip() for name, *said in table.rows}


def _in_columns(title: str, names: Sequence[str], one: Table, other: Table) -> Table:
    left, right = _by_name(one), _by_name(other)
    rows = [[name, left.get(name, ""), right.get(name, "")] for name in left | right]
    notes = [f"{name}: {t.note}" for name, t in zip(names, (one, other), strict=True) if t.note]
    if one.note == other.note:
        notes = [one.note]
    if same := " · ".join(f"{name}: {a}" for name, a, b in rows if a == b):
        notes.insert(0, f"Both designs · {same}.")
    rows = [row for row in rows if row[1] != row[2]]
    is_wordy = any(len(cell) > _LONGEST_FIGURE for row in rows for cell in row[1:])
    return Table(title, ["", *names], rows, range(1, 1 if is_wordy else 3), " ".join(notes).strip())
