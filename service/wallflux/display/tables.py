"""Numbers as people read them, and tables made from the declarations of their members."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import is_typeddict

from wallflux import units
from wallflux.members import Label, Member, Shape, Values, members
from wallflux.units import figure

NamedValue = tuple[str, str, str]  # name, value and unit
NamedItems = Sequence[tuple[str, Values]]


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: range  # the columns that hold them
    note: str = ""


def shown(
    quantity: units.Quantity, value: float | None, system: str, digits: int = 4
) -> tuple[str, str]:
    """Return an SI value as text, and its unit."""
    unit, size = quantity.read_in(system)
    if value is None:
        return "", unit
    value = quantity.converted(value, system) * size
    if quantity is units.TEMPERATURE:
        return f"{round(value, 2) + 0.0:.2f}", unit
    return f"{value:,.0f}" if quantity is units.COUNT else figure(value, digits), unit


def with_unit(quantity: units.Quantity, value: float, system: str) -> str:
    return " ".join(shown(quantity, value, system))


def _cell(member: Member, label: Label, values: Values, system: str) -> tuple[str, str]:
    value = values.get(member.name)
    if value is not None and (words := label.words(value)):
        return words, ""
    if quantity := member.quantity_in(values):
        return shown(quantity, value, system, label.digits)
    return ("yes" if value else "no") if isinstance(value, bool) else value or "", ""


def rows(
    shape: Shape, values: Values | None, system: str, headlines: bool = False
) -> Iterator[NamedValue]:
    """Yield the labelled members that have a value, or only the headlines among them."""
    for member in members(shape).values():
        if not values or not member.label or member.is_list or values.get(member.name) is None:
            continue
        if is_typeddict(member.type):
            yield from rows(member.type, values[member.name], system, True) if headlines else ()
        elif name := member.label.headline if headlines else member.label.text:
            yield name, *_cell(member, member.label, values, system)


def pairs(title: str, found: Sequence[NamedValue], note: str = "") -> Table:
    return Table(title, ["", "", ""], found, range(1, 2), note)


def figure_tables(
    title: str, shape: Shape, values: Values | None, system: str, prefix: str = ""
) -> Iterator[Table]:
    """Yield a table of the labelled members, then one for each labelled object among them."""
    if not values:
        return
    if found := list(rows(shape, values, system)):
        yield pairs(prefix + title, found, values.get("note") or "")
    for name, member in members(shape).items():
        if member.label and is_typeddict(member.type) and not member.is_list:
            inner = values.get(name)
            yield from figure_tables(member.label.text, member.type, inner, system, prefix)


def column_table(
    title: str, first: str, shape: Shape, named: NamedItems, system: str, note: str = ""
) -> Table:
    """Return named items in rows, with a column for each labelled member that any of them has."""
    columns = [
        (member, member.label)
        for name, member in members(shape).items()
        if member.label and any(name in item for _, item in named)
    ]
    headings = [f"{c[1].text}\n{_cell(*c, {}, system)[1]}".strip() for c in columns]
    cells = [[name, *(_cell(*c, item, system)[0] for c in columns)] for name, item in named]
    return Table(title, [first, *headings], cells, range(1, len(columns) + 1), note)


def spread(count: int, most: int) -> list[int]:
    """Return at most so many indices below `count`, evenly spread from the first to the last."""
    taken = min(count, most)
    return [step * (count - 1) // max(taken - 1, 1) for step in range(taken)]
