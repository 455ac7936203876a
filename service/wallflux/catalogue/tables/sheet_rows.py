"""A sheet's lines as rows: its units, sections, totals and merged cells."""

import re
from collections.abc import Iterable, Iterator

from wallflux.catalogue.schemas import SLUG
from wallflux.catalogue.tables.cells import Notation, add_row, decimal_mark
from wallflux.catalogue.tables.columns import NUMBERS, Named, fields_named
from wallflux.catalogue.tables.grids import Line, Sheet
from wallflux.catalogue.tables.layout import (
    FIGURE,
    Layout,
    check_titles,
    choose_columns,
    with_units,
)
from wallflux.catalogue.tables.property_table import PropertyTable, Track
from wallflux.errors import Json
from wallflux.messages import Message

_TOTAL = re.compile(r"\s*(total[es]?|totaal|sum|summe|gesamt|average):?\s*", re.IGNORECASE)


def from_sheet(sheet: Sheet, options: Json, track: Track) -> PropertyTable:
    table = PropertyTable(options["dry_run"])
    if sheet.warning:
        table.warn(None, None, sheet.warning)
    layout, lines = _layout_and_lines(table, sheet, options["columns"])
    numbers = (cells[at] for _, cells in lines for at in layout.numeric if at < len(cells))
    mark = decimal_mark(numbers, sheet.separator)
    notation = Notation(mark, sheet.separator is not None, options.get("ranges"))
    above: list[object] = []
    for number, cells in _padded(table, track(lines, "Reading"), lines, sheet.separator):
        if _inherits_name(cells, above, layout):
            [name, *_] = layout.fields["name"]
            cells[name] = above[name]
            table.warn(number, None, Message("name_from_above"))
        add_row(table, number, layout, cells, notation)
        above = cells
    return table


def _layout_and_lines(
    table: PropertyTable, sheet: Sheet, named: Named
) -> tuple[Layout, list[Line]]:
    """Return the layout and the lines that hold materials, or refuse the whole table."""
    (heading_row, headings), titles, columns = sheet.headings, sheet.titles, sheet.columns
    lines = [line for line in sheet.lines if line[1] != headings]  # repeated on every printed page
    if lines and (updated := with_units(columns, lines[0][1])):
        columns, lines = updated, [line for line in lines if line[1] != lines[0][1]]
    if titles and (updated := with_units(columns, titles[-1][1])):
        columns, titles = updated, titles[:-1]
    layout = choose_columns(table, heading_row, columns, named, [cells for _, cells in lines])
    sections = {number: cells for number, cells in lines if _is_section(cells, layout)}
    check_titles(table, columns, [*titles, *sections.items()])
    if other := next((n for n, cells in lines if _heads_another_table(cells, layout, named)), None):
        table.fault(other, None, Message("table.row.another_table"))
    table.refuse_if_faulty()
    for number, cells in sections.items():
        text = " ".join(str(cell) for cell in cells if not _blank(cell))
        table.warn(number, None, Message("section_row.title", text=text))
    if lines and lines[-1][0] not in sections:
        number, cells = lines[-1]
        short = [each for each, cells in lines if len(cells) < len(columns)]
        if sheet.separator and short == [number]:
            table.warn(number, None, Message("short_row"))
        if _TOTAL.fullmatch(str(next(filter(None, cells), ""))):
            table.warn(lines.pop()[0], None, Message("section_row.totals"))
    # A section stays as an empty line, so that no name is taken from across it.
    return layout, [(number, [] if number in sections else cells) for number, cells in lines]


def _padded(
    table: PropertyTable, tracked: Iterable[Line], lines: list[Line], separator: str | None
) -> Iterator[Line]:
    """Yield the lines with a cell under each heading, and find those that have too many."""
    width = len(table.columns)
    # An unquoted decimal comma adds a cell, and may push only an empty one off the end.
    widest = max(width, min((len(cells) for _, cells in lines if cells), default=0))
    for number, cells in tracked:
        is_pushed = separator == "," and len(cells) > widest
        if is_pushed or any(cell not in (None, "") for cell in cells[width:]):
            message = Message("table.row.too_many_cells", cells=len(cells), headings=width)
            table.fault(number, None, message)
            # Its name still tells which material has a bad row.
            cells = [c if at.is_key else None for c, at in zip(cells, table.columns, strict=False)]
        yield number, cells + [None] * (width - len(cells))


def _heads_another_table(cells: list[object], layout: Layout, named: Named) -> bool:
    worded = any(str(cells[at] or "")[:1].isalpha() for at in layout.numeric if at < len(cells))
    return worded and bool(fields_named(cells, named) & NUMBERS)


def _blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _is_section(cells: list[object], layout: Layout) -> bool:
    """Whether a row is words alone, in a table whose materials need a conductivity."""
    filled = [at for at, cell in enumerate(cells) if not _blank(cell)]
    if not layout.conductivities or not filled:
        return False
    if len(filled) > 1:
        if not layout.conductivities.isdisjoint(filled):
            return False
        # A number before it, or a comment in a column that is left out, is no figure.
        read = layout.conductivities.union(*layout.fields.values())
        filled = [
            at for at in filled if at in read or (at > min(read) and FIGURE.match(str(cells[at])))
        ]
    if len(filled) != 1:
        return False
    [at], text = filled, cells[filled[0]]
    if not isinstance(text, str) or not re.search(r"[^\W\d_]", text):
        return False
    if at in layout.fields.get("id", ()):
        return not SLUG.fullmatch(text.strip())
    return at not in layout.numeric or not text.strip()[0].isdigit()


def _inherits_name(cells: list[object], above: list[object], layout: Layout) -> bool:
    """Whether a row is another density of the name above, as under a merged cell."""
    if not above or "id" in layout.fields or not {"name", "density"} <= layout.fields.keys():
        return False
    name, density = layout.fields["name"][0], layout.fields["density"][0]
    return (
        _blank(cells[name])
        and not (_blank(above[name]) or _blank(cells[density]))
        and cells[density] != above[density]
    )
