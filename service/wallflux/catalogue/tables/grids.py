"""From the bytes of a delimited text file or a workbook to numbered rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from wallflux import limits
from wallflux.catalogue.tables.columns import (
    NUMBERS,
    Column,
    Named,
    column_of,
    columns_by_letter,
    fields_named,
)
from wallflux.catalogue.tables.property_table import MAP_COLUMNS, listed_headings, with_headings
from wallflux.errors import Json, Refusal, over_limit
from wallflux.messages import Message, message_in
from wallflux.settings import MEGABYTE
from wallflux.user_files import decode, encoding_warning, unreadable

Line = tuple[int, list[object]]  # the row's number in a spreadsheet, and its cells
_TITLE_ROWS = 100
_LONGEST_LINE = 100_000
_SPREADSHEET_ROWS = 2**20
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[^\r\n]*(?:\r\n?|\n)', re.IGNORECASE)
# What other code pages look like when read as Windows-1252: "Ïåíîïëàñò", "lŽgre", "lÃ©g".
_MISREAD = re.compile(
    "[À-ÿ]{4}|[a-z][À-ÞŒŠŽŸƒ‚„†‡ˆ‰‹›˜£¤¥¦§¨¬¯±¶¸¹¼¾¿]|[ÂÃ][\xa0-¿]|[‚ƒ„†‡ˆ‰][^ -~]"
)
_MARKED = re.compile(r"^(\*\*|`)(.+)\1\s*$")
# A blank cell, or a line drawn under the headings.
_RULE = re.compile(r"\s*(:?-+:|:-+|-{3,}|```[a-z]*)?\s*")


@dataclass(frozen=True)
class BrokenCell:
    """A workbook cell with no value to take."""

    fault: Message


@dataclass(frozen=True)
class Sheet:
    titles: list[Line]
    headings: Line
    columns: list[Column]
    lines: list[Line]
    separator: str | None = None  # None: a workbook
    warning: Message | None = None


def read_text(data: bytes, options: Json) -> Sheet:
    (text, assumed), named = decode(data, options.get("encoding")), options["columns"]
    if "\0" in text:
        raise unreadable(Message("table.file.unknown_format"))
    if assumed and (misread := _MISREAD.search(text)):
        sample = text[max(misread.start() - 8, 0) : misread.end() + 8]
        raise unreadable(Message("table.file.wrong_code_page", sample=sample))
    text, separators = text.lstrip("\ufeff").rstrip("\x1a"), ",;\t|"
    if stated := _SEPARATOR_LINE.match(text):
        text, separators = text[stated.end() :], stated[1].replace('"', ",")

    starts = {
        each: list(islice(_filled(_delimited(text[:100_000], each, strict=False)), _TITLE_ROWS))
        for each in separators
    }

    def fit(separator: str) -> tuple[int, bool]:
        rows = [cells for _, cells in starts[separator]]
        if options.get("headings", True):
            return max((len(fields_named(cells, named)) for cells in rows), default=0), False
        # Decimal commas would split a row as well as its semicolons do.
        return sum(len(cells) >= len(named) for cells in rows), separator != ","

    separator = max(separators, key=fit)
    if sheet := _under_headings(_delimited(text, separator, strict=True), separator, options):
        return replace(sheet, warning=encoding_warning(data, text, assumed))
    raise _no_headings([line for start in starts.values() for line in start], named)


def _no_headings(lines: list[Line], named: Named) -> Refusal:
    """Return a refusal that quotes the row that looks most like headings."""

    def likeness(line: Line) -> tuple[int, int]:
        texts = [cell.strip() for cell in line[1] if isinstance(cell, str)]
        worded = sum(bool(re.match(r"\W*[^\W\d]", text)) for text in texts)
        return worded if worded > 1 else 0, -line[0]

    if not lines:
        return unreadable(Message("table.file.no_headings", likeliest=""))
    number, cells = max(lines, key=lambda line: (*likeness(line), len(line[1])))
    columns = [column_of(cell, named) for cell in cells]
    headings = listed_headings(columns)
    row = Message(
        "table.file.likeliest_headings", row=number, headings=headings, advice=MAP_COLUMNS
    )
    return with_headings(unreadable(Message("table.file.no_headings", likeliest=row)), columns)


def _delimited(text: str, separator: str, strict: bool) -> Iterator[Line]:
    def lines() -> Iterator[str]:
        for line in _LINE.finditer(text):
            if line.end() - line.start() > _LONGEST_LINE:
                raise csv.Error(Message("table.file.long_line", most=_LONGEST_LINE))
            yield line[0]

    number = 0
    try:
        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=strict)
        for number, cells in enumerate(reader, start=1):
            if separator == "|" and cells[:1] == [""]:  # Markdown, whose marks are not text
                cells = [_MARKED.sub(r"\2", cell) for cell in cells]
            yield number, list(cells)
    except csv.Error as error:
        detail = Message("table.file.bad_row", row=number + 1, cause=message_in(error))
        raise unreadable(detail) from None


def _filled(lines: Iterable[Line]) -> Iterator[Line]:
    for number, cells in lines:
        if number > _SPREADSHEET_ROWS:
            raise too_many_rows()
        if any(not _RULE.fullmatch(c) if isinstance(c, str) else c is not None for c in cells):
            if any(cell not in (None, "") for cell in cells[limits.TABLE_COLUMNS :]):
                wide = Message("table.file.too_many_columns", row=number, most=limits.TABLE_COLUMNS)
                raise over_limit("", wide)
            yield number, cells[: limits.TABLE_COLUMNS]


def _under_headings(lines: Iterable[Line], separator: str | None, options: Json) -> Sheet | None:
    filled, named = _filled(lines), options["columns"]
    start = list(islice(filled, _TITLE_ROWS))
    if options.get("headings", True):
        fields = [fields_named(cells, named) for _, cells in start]
        # A title such as "Product, Source" gives way to a row that names a figure.
        found = [at for at, each in enumerate(fields) if each & NUMBERS]
        found.sort(key=lambda at: fields[at].isdisjoint({"id", "name"}))
        found += [at for at, each in enumerate(fields) if each]
        if not found:
            return None
        titles, headings, below = start[: found[0]], start[found[0]], start[found[0] + 1 :]
        columns = [column_of(cell, named) for cell in headings[1]]
    elif start:
        [(width, _)] = Counter(len(cells) for _, cells in start).most_common(1)
        width = max(len(cells) for _, cells in start) if separator != "," else width
        titles, headings, below, columns = (
            [],
            (start[0][0], []),
            start,
            columns_by_letter(width, named),
        )
    else:
        return None
    below += islice(filled, limits.TABLE_ROWS + 1 - len(below))
    if len(below) > limits.TABLE_ROWS:
        raise too_many_rows()
    return Sheet(titles, headings, columns, below, separator)


def too_many_rows() -> Refusal:
    return over_limit("", Message("table.file.too_many_rows", most=limits.TABLE_ROWS))


def read_workbook(data: bytes, options: Json) -> Sheet:
    sheet_name = options.get("sheet")
    tables: list[str] = []
    with_conductivity: dict[str, Sheet] = {}
    sheet, other_lines = None, list[Line]()
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other things not read
            for title, lines in _sheets(data, sheet_name):
                start = list(islice(filled := _filled(lines), _TITLE_ROWS))
                if not (found := _under_headings(chain(start, filled), None, options)):
                    other_lines += start
                    continue
                sheet = found
                tables.append(title)
                if _has_conductivities(sheet):
                    with_conductivity[title] = sheet
                if len(with_conductivity) > 1:
                    break
    except Refusal:
        raise
    except Exception:  # openpyxl lets its parsers' own errors through
        raise unreadable(Message("table.file.broken_workbook")) from None
    if sheet is None:
        if sheet_name and not other_lines:
            raise unreadable(Message("table.file.no_such_sheet", sheet=sheet_name))
        raise _no_headings(other_lines, options["columns"])
    if len(tables) == 1:
        return sheet
    if len(with_conductivity) != 1:
        names = list(with_conductivity or tables)
        raise unreadable(Message("table.file.several_sheets", sheets=names))
    [(title, sheet)] = with_conductivity.items()
    return replace(sheet, warning=Message("sheet_chosen", sheet=title))


def _has_conductivities(sheet: Sheet) -> bool:
    columns = enumerate(sheet.columns)
    places = [at for at, c in columns if c.field == "conductivity" and not c.lacks_unit]
    return any(
        cells[at] not in (None, "") for _, cells in sheet.lines for at in places if at < len(cells)
    )


def _sheets(data: bytes, sheet_name: str | None) -> Iterator[tuple[str, Iterator[Line]]]:
    from openpyxl import load_workbook

    most = 2 * limits.TABLE_MEGABYTES
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > most * MEGABYTE:
            raise over_limit("", Message("table.file.large_workbook", megabytes=most))
    written, computed = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (False, True)
    )
    for sheet in written.worksheets:
        if sheet.title == sheet_name if sheet_name else sheet.sheet_state == "visible":
            yield sheet.title, _sheet_lines(sheet, computed[sheet.title])


def _sheet_lines(written: Any, computed: Any) -> Iterator[Line]:
    """Yield a sheet's values. `computed`, with formulas' results, is read only as needed."""
    written.reset_dimensions()  # some writers state them wrongly
    computed.reset_dimensions()
    results = enumerate(computed.iter_rows(), start=1)
    for number, cells in enumerate(written.iter_rows(), start=1):
        shown = cells
        if any(cell.data_type == "f" for cell in cells):
            shown = next(row for at, row in results if at == number)
        yield number, [_value(*pair) for pair in zip(cells, shown, strict=True)]


def _value(written: Any, shown: Any) -> object:
    if written.data_type == "f" and shown.value is None and shown.data_type == "n":
        return BrokenCell(Message("table.cell.no_result"))
    if shown.data_type == "e":
        return BrokenCell(Message("table.cell.error", error=shown.value))
    if shown.value is None or isinstance(shown.value, str | int | float):
        return shown.value
    return BrokenCell(Message("table.cell.date"))
