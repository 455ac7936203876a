"""A table as it was read: its rows, and its faults and warnings, grouped by cause."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from wallflux import limits
from wallflux.catalogue.tables.columns import Column
from wallflux.errors import Fault, Json, Refusal, warning
from wallflux.messages import Message

# More rows than this with one cause share a message.
_MOST_FAULTS_ALIKE, _MOST_WARNINGS_ALIKE = 3, 10
MAP_COLUMNS = Message("table.map_columns")
Track = Callable[[Sequence[Any], str], Iterable[Any]]
"""Goes through a sequence, perhaps showing progress under a description."""


def untracked(items: Sequence[Any], _: str) -> Iterable[Any]:
    return items


@dataclass(frozen=True, slots=True)
class TableRow:
    number: int
    values: Json  # by field: None for a blank cell, and nothing for a column that is not there
    valid: bool
    remarks: dict[str, str]  # by field, for the note: how a range was settled


@dataclass(frozen=True, slots=True)
class RowMessage:
    """A fault or a warning, and where in the table it is."""

    row: int | None
    field: str | None
    message: Message


@dataclass
class PropertyTable:
    is_dry_run: bool
    rows: list[TableRow] = field(default_factory=list)
    faults: list[RowMessage] = field(default_factory=list)
    warnings: list[RowMessage] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    headings: dict[str | None, str] = field(default_factory=dict)  # of the columns taken, by field

    def fault(self, row: int, name: str | None, message: Message) -> None:
        self.faults.append(RowMessage(row, name, message))

    def warn(self, row: int | None, name: str | None, message: Message) -> None:
        self.warnings.append(RowMessage(row, name, message))

    def refuse_if_faulty(self) -> None:
        if self.faults:
            raise self.refusal()

    def grouped_warnings(self) -> list[Json]:
        """Faults that were no cause for refusal come first, as rows that were skipped."""
        causes = {each.row: each for each in reversed(self.faults)}
        skipped = [
            self._placed(replace(each, message=Message("row_skipped", cause=each.message)))
            for _, each in sorted(causes.items())
        ]
        kept = [each for each in self.warnings if each.row not in causes]
        grouped = skipped + self._grouped(kept, _MOST_WARNINGS_ALIKE)
        shown = [
            warning(each.message, _pointer(each)) for each in grouped[: limits.LISTED_IN_AN_IMPORT]
        ]
        if more := len(grouped) - len(shown):
            shown.append(warning(Message("more_warnings.table", count=more)))
        return shown

    def refusal(self) -> Refusal:
        found = sorted(self.faults, key=lambda each: each.row or 0)
        faults = [
            Fault(_pointer(each), each.message, each.row, self.headings.get(each.field, each.field))
            for each in self._grouped(found, _MOST_FAULTS_ALIKE)
        ]
        explaining = ("unknown_column", "encoding_assumed")
        causes = [self._placed(w).message for w in self.warnings if w.message.code in explaining]
        rows, warnings = _runs(each.row or 0 for each in found), reduce(_joined, causes[:5], "")
        if self.is_dry_run:
            detail = Message("table.refused_dry_run", rows=rows, warnings=warnings)
        else:
            detail = Message("table.refused", rows=rows, warnings=warnings)
        return with_headings(Refusal(422, "invalid_table", detail, faults), self.columns)

    def _grouped(self, messages: list[RowMessage], most_alike: int) -> list[RowMessage]:
        """Return the messages with their places. Many of one id and field become one."""
        alike = defaultdict(list)
        for each in messages:
            alike[each.message.id, each.field].append(each)
        merged = [one for group in alike.values() for one in self._merged(group, most_alike)]
        return sorted(merged, key=lambda each: each.row or 0)

    def _merged(self, group: list[RowMessage], most_alike: int) -> list[RowMessage]:
        first, rows = group[0], sorted({each.row or 0 for each in group})
        identical = all(each.message == first.message for each in group)
        whole_table = identical and first.field not in self.headings
        if len(rows) <= (1 if whole_table else most_alike):
            return list(map(self._placed, group))
        runs, column = _runs(rows), self._column(first.field)
        if identical:
            place = Message("table.place.rows", rows=runs, column=column)
        else:
            place = Message("table.place.rows_alike", rows=runs, column=column, row=first.row)
        return [RowMessage(first.row, first.field, first.message.within(place))]

    def _placed(self, each: RowMessage) -> RowMessage:
        if each.row is None:
            return each
        place = Message("table.place.row", row=each.row, column=self._column(each.field))
        return RowMessage(each.row, each.field, each.message.within(place))

    def _column(self, name: str | None) -> str:
        if name in self.headings:
            return Message("table.place.column", heading=self.headings[name])
        return Message("table.place.absent_column", field=name) if name else ""


def _joined(first: str, second: Message) -> str:
    return Message("table.two_sentences", first=first, second=second) if first else second


def _pointer(each: RowMessage) -> str:
    row = "" if each.row is None else f"/rows/{each.row}"
    return row + (f"/{each.field}" if each.field else "")


def _runs(rows: Iterable[int]) -> list[str]:
    runs: list[list[int]] = []
    for row in dict.fromkeys(rows):
        if runs and runs[-1][-1] == row - 1:
            runs[-1][1:] = [row]
        else:
            runs.append([row])
    listed = ["–".join(map(str, run)) for run in runs[: limits.LISTED_IN_AN_IMPORT]]
    listed[-1] += "…" * (len(runs) > limits.LISTED_IN_AN_IMPORT)
    return listed


def listed_headings(columns: list[Column]) -> Message:
    headings = [column.heading for column in columns if column.heading]
    return Message("table.headings", headings=headings[:30], ellipsis="…" * (len(headings) > 30))


def with_headings(refusal: Refusal, columns: list[Column]) -> Refusal:
    """Return a refusal that lists the headings, for a program that offers to map them."""
    refusal.headings = described(columns)
    return refusal


def described(columns: list[Column]) -> list[Json]:
    return [
        {"heading": column.heading, "field": column.field, "unit": column.read_in or None}
        for column in columns
    ]
